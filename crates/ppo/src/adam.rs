//! Adam over the flat weights.
//!
//! burn's optimisers clip each tensor's gradient alone, where PPO clips the norm of all together,
//! and their stored state changes with burn's version.

use serde::{Deserialize, Serialize};

const MEAN_DECAY: f32 = 0.9;
const SQUARE_DECAY: f32 = 0.999;
const EPSILON: f32 = 1e-5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Adam {
    steps: u64,
    means: Vec<f32>,
    squares: Vec<f32>,
}

impl Adam {
    pub(crate) fn new(weights: usize) -> Self {
        Self { steps: 0, means: vec![0.0; weights], squares: vec![0.0; weights] }
    }

    pub(crate) fn fits(&self, weights: usize) -> bool {
        self.means.len() == weights && self.squares.len() == weights
    }

    /// Steps against `gradient`, scaled down to a norm of at most `max_norm`. Returns false, and
    /// changes nothing, if the gradient is not finite.
    pub(crate) fn step(
        &mut self,
        weights: &mut [f32],
        gradient: &[f32],
        rate: f32,
        max_norm: f32,
    ) -> bool {
        let norm = gradient.iter().map(|&each| f64::from(each).powi(2)).sum::<f64>().sqrt() as f32;
        if !norm.is_finite() {
            return false;
        }
        let scale = (max_norm / (norm + 1e-6)).min(1.0);
        self.steps += 1;
        let [mean_bias, square_bias] =
            [MEAN_DECAY, SQUARE_DECAY].map(|decay| 1.0 - decay.powf(self.steps as f32));
        let (rate, square_scale) = (rate / mean_bias, square_bias.recip());
        // The moments of a weight that gets no gradient decay to subnormal numbers, which are slow.
        let flush = |moment: f32| if moment.abs() < 1e-30 { 0.0 } else { moment };
        let moments = self.means.iter_mut().zip(&mut self.squares);
        for ((weight, gradient), (mean, square)) in weights.iter_mut().zip(gradient).zip(moments) {
            let gradient = gradient * scale;
            *mean = flush(MEAN_DECAY * *mean + (1.0 - MEAN_DECAY) * gradient);
            *square = flush(SQUARE_DECAY * *square + (1.0 - SQUARE_DECAY) * gradient * gradient);
            *weight -= rate * *mean / ((*square * square_scale).sqrt() + EPSILON);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::assert_close;

    #[test]
    fn the_whole_gradient_is_clipped_as_one_and_the_first_step_is_the_rate() {
        let (mut adam, mut weights) = (Adam::new(2), [0.0; 2]);
        assert!(adam.step(&mut weights, &[30.0, -40.0], 0.1, 0.5));
        assert_close(&adam.means, &[0.03, -0.04], "means");
        assert_close(&weights, &[-0.1, 0.1], "weights");
    }

    #[test]
    fn a_gradient_that_is_not_a_number_changes_nothing() {
        let (mut adam, mut weights) = (Adam::new(2), [1.0; 2]);
        assert!(!adam.step(&mut weights, &[1.0, f32::NAN], 0.1, 0.5));
        assert_eq!((adam, weights), (Adam::new(2), [1.0; 2]));
    }
}
