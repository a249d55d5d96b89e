//! Adam over the flat weights.
//!
//! burn's optimisers clip each tensor's gradient alone, where PPO clips the norm of all together,
//! and their stored state changes with burn's version.

use std::ops::{Add, Deref};

use super::threads;
use crate::checkpoint::Adam;

const MEAN_DECAY: f32 = 0.9;
const SQUARE_DECAY: f32 = 0.999;
const EPSILON: f32 = 1e-5;
/// The most weights that a thread takes at a time.
const SPAN: usize = 1 << 15;

impl Adam {
    pub(crate) fn new(weights: usize) -> Self {
        Self { steps: 0, means: vec![0.0; weights], squares: vec![0.0; weights] }
    }

    pub(crate) fn fits(&self, weights: usize) -> bool {
        self.means.len() == weights && self.squares.len() == weights
    }

    /// Steps against `gradient`, whose blocks follow the weights, scaled down to a norm of at most
    /// `max_norm`. Returns false, and changes nothing, if the gradient is not finite.
    pub(crate) fn step(
        &mut self,
        weights: &mut [f32],
        gradient: &[impl Deref<Target = [f32]> + Sync],
        rate: f32,
        max_norm: f32,
    ) -> bool {
        let spans: Vec<_> = gradient.iter().flat_map(|block| block.chunks(SPAN)).collect();
        let norm = threads::sum(&spans, |span| sum_of_squares(span), Add::add).sqrt() as f32;
        if !norm.is_finite() {
            return false;
        }
        self.steps += 1;
        let [mean_bias, square_bias] =
            [MEAN_DECAY, SQUARE_DECAY].map(|decay| 1.0 - decay.powf(self.steps as f32));
        let mut rest = [weights, &mut self.means, &mut self.squares];
        let steps = spans.iter().map(|&gradient| {
            let [weights, means, squares] = rest.each_mut().map(|rest| {
                rest.split_off_mut(..gradient.len()).expect("there is a gradient for each weight")
            });
            Step {
                weights,
                means,
                squares,
                gradient,
                scale: (max_norm / (norm + 1e-6)).min(1.0),
                rate: rate / mean_bias,
                square_scale: square_bias.recip(),
            }
        });
        threads::map(steps, |step| pulp::Arch::new().dispatch(step));
        true
    }
}

/// The step of one span of the weights.
struct Step<'a> {
    weights: &'a mut [f32],
    means: &'a mut [f32],
    squares: &'a mut [f32],
    gradient: &'a [f32],
    scale: f32,
    rate: f32,
    square_scale: f32,
}

impl pulp::WithSimd for Step<'_> {
    type Output = ();

    /// This is compiled for each width of vector, and gives the same numbers with all.
    #[inline(always)]
    fn with_simd<V: pulp::Simd>(self, _: V) {
        // The moments of a weight that gets no gradient decay to subnormal numbers, which are slow.
        let flush = |moment: f32| if moment.abs() < 1e-30 { 0.0 } else { moment };
        let moments = self.means.iter_mut().zip(self.squares);
        for ((weight, gradient), (mean, square)) in
            self.weights.iter_mut().zip(self.gradient).zip(moments)
        {
            let gradient = gradient * self.scale;
            *mean = flush(MEAN_DECAY * *mean + (1.0 - MEAN_DECAY) * gradient);
            *square = flush(SQUARE_DECAY * *square + (1.0 - SQUARE_DECAY) * gradient * gradient);
            *weight -= self.rate * *mean / ((*square * self.square_scale).sqrt() + EPSILON);
        }
    }
}

/// Keeps many running sums, since the compiler may not reorder one into vectors.
fn sum_of_squares(numbers: &[f32]) -> f64 {
    let (rows, rest) = numbers.as_chunks::<32>();
    let mut sums = [0.0; 32];
    for row in rows {
        sums.iter_mut().zip(row).for_each(|(sum, number)| *sum += number * number);
    }
    sums.into_iter().chain(rest.iter().map(|number| number * number)).map(f64::from).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::train::oracle::assert_close;

    #[test]
    fn the_whole_gradient_is_clipped_as_one_and_the_first_step_is_the_rate() {
        let (mut adam, mut weights) = (Adam::new(2), [0.0; 2]);
        assert!(adam.step(&mut weights, &[vec![30.0], vec![-40.0]], 0.1, 0.5));
        assert_close(&adam.means, &[0.03, -0.04], "means");
        assert_close(&weights, &[-0.1, 0.1], "weights");
    }

    #[test]
    fn a_gradient_that_is_not_a_number_changes_nothing() {
        let (mut adam, mut weights) = (Adam::new(2), [1.0; 2]);
        assert!(!adam.step(&mut weights, &[vec![1.0, f32::NAN]], 0.1, 0.5));
        assert_eq!((adam, weights), (Adam::new(2), [1.0; 2]));
    }
}
