//! A trainer's state as bytes.
//!
//! The format is an envelope round [`State`] in postcard's encoding. That encoding has no field names,
//! so any change to `State` or to a type within it needs a new version, and a reader for the old one.

use serde::{Deserialize, Serialize};

use crate::CheckpointError;
use crate::envelope::CHECKPOINT;

/// An episode in progress, as all that it takes to replay it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Replay {
    pub(crate) seed: u64,
    /// Step by step, with every agent in each step.
    pub(crate) actions: Vec<u32>,
}

/// The optimiser's state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Adam {
    pub(crate) steps: u64,
    pub(crate) means: Vec<f32>,
    pub(crate) squares: Vec<f32>,
}

/// Every random draw of an update derives from `seed` and `updates`: they are the random state.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Counters {
    pub(crate) seed: u64,
    pub(crate) updates: u64,
    pub(crate) steps: u64,
    pub(crate) episodes: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct State {
    pub(crate) metadata: String,
    pub(crate) counters: Counters,
    pub(crate) weights: Vec<f32>,
    pub(crate) adam: Adam,
    pub(crate) replays: Vec<Replay>,
}

/// Weights, optimiser, counters, random state and episodes in progress.
#[derive(Clone, Debug, PartialEq)]
pub struct Checkpoint {
    pub(crate) state: State,
}

impl Checkpoint {
    /// What the caller stored beside the trainer's state.
    pub fn metadata(&self) -> &str {
        &self.state.metadata
    }

    /// The environment steps that the policy was trained for.
    pub fn steps(&self) -> u64 {
        self.state.counters.steps
    }

    /// The checkpoint in the newest format.
    pub fn to_bytes(&self) -> Vec<u8> {
        let body =
            postcard::to_stdvec(&self.state).expect("postcard encodes lists of known length");
        CHECKPOINT.seal(&body)
    }

    /// Reads a checkpoint, and checks that it is whole.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, CheckpointError> {
        let state = postcard::from_bytes(CHECKPOINT.open(bytes)?.1);
        state.map(|state| Self { state }).map_err(|_| CheckpointError::Damaged)
    }
}
