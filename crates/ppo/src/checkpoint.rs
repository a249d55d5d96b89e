//! A trainer's state as bytes.
//!
//! The format is the 8 bytes of [`MAGIC`], the version and the CRC-32 of the rest as little-endian
//! `u32`s, then [`State`] in postcard's encoding. That encoding has no field names, so any change
//! to `State` or to a type within it needs a new version, and a reader for the old one.

use serde::{Deserialize, Serialize};

use crate::adam::Adam;
use crate::rollout::Replay;

const MAGIC: &[u8; 8] = b"PPO-CKPT";
const VERSION: u32 = 1;

/// Why bytes are not a checkpoint that can be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointError {
    /// They do not start as a checkpoint does.
    #[error("this is not a checkpoint")]
    Foreign,
    /// They are in this later format.
    #[error("the checkpoint has format version {0}, and this build reads up to {VERSION}")]
    Newer(u32),
    /// They were cut short or changed.
    #[error("the checkpoint is damaged: it was cut short or changed")]
    Damaged,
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
        [&MAGIC[..], &VERSION.to_le_bytes(), &crc32fast::hash(&body).to_le_bytes(), &body].concat()
    }

    /// Reads a checkpoint, and checks that it is whole.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, CheckpointError> {
        use CheckpointError::{Damaged, Foreign, Newer};

        let rest = bytes.strip_prefix(MAGIC).ok_or(if MAGIC.starts_with(bytes) {
            Damaged
        } else {
            Foreign
        })?;
        let (&version, rest) = rest.split_first_chunk().ok_or(Damaged)?;
        let (&checksum, body) = rest.split_first_chunk().ok_or(Damaged)?;
        match u32::from_le_bytes(version) {
            VERSION if u32::from_le_bytes(checksum) == crc32fast::hash(body) => {
                postcard::from_bytes(body).map(|state| Self { state }).map_err(|_| Damaged)
            }
            version if version > VERSION => Err(Newer(version)),
            _ => Err(Damaged),
        }
    }
}
