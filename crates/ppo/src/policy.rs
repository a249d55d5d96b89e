//! A network and its weights, as training has them.

use std::sync::Arc;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use rl_env::Spaces;

use crate::layout::Layout;
use crate::{Architecture, Checkpoint, Error};

/// A network and its weights.
#[derive(Clone, Debug)]
pub struct Policy {
    pub(crate) layout: Arc<Layout>,
    pub(crate) weights: Vec<f32>,
}

impl Policy {
    /// The untrained policy for an environment's `spaces`.
    pub fn new(architecture: &Architecture, spaces: Spaces, seed: u64) -> Result<Self, Error> {
        let layout = Layout::new(architecture, spaces)?;
        let weights = layout.initial_weights(&mut Pcg64Mcg::seed_from_u64(seed));
        Ok(Self { layout: Arc::new(layout), weights })
    }

    /// Takes the weights of a checkpoint that was made with the same architecture and spaces.
    pub fn load(&mut self, checkpoint: &Checkpoint) -> Result<(), Error> {
        if checkpoint.state.weights.len() != self.weights.len() {
            return Err(Error::Mismatch("it has another number of weights"));
        }
        self.weights.clone_from(&checkpoint.state.weights);
        Ok(())
    }

    /// A policy with these weights for other `spaces`, such as those of a larger map.
    pub fn adapted(&self, architecture: &Architecture, spaces: Spaces) -> Result<Self, Error> {
        let layout = Layout::new(architecture, spaces)?;
        if layout.weight_count() != self.weights.len() {
            return Err(Error::Mismatch("it has another number of weights"));
        }
        Ok(Self { layout: Arc::new(layout), weights: self.weights.clone() })
    }
}
