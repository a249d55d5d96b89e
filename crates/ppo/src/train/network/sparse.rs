//! The actor's layer for thousands of actions, of which a step has a few that are legal.
//!
//! A matrix product would work out the logits of them all. On the CPU it is far quicker to leave
//! burn, and take just the rows of the legal ones, as the [`Actor`](crate::Actor) does.

use burn_tensor::{Device, Tensor};

use crate::Policy;
use crate::actor::{Head, add_scaled, transposed};
use crate::train::backend::{Numbers, matrix};
use crate::train::batch::Situation;

/// With more actions than this, it is quicker than a matrix product.
pub(super) const MANY: usize = 256;

#[derive(Debug)]
pub(super) struct Sparse<'a> {
    policy: &'a Policy,
    head: Head,
}

/// What one pass adds to the layer's gradient.
pub(crate) struct Share {
    /// `[batch, width]`
    inputs: Numbers,
    /// For each legal action of each step: the step, the action and the gradient of its logit.
    terms: Vec<(usize, usize, f32)>,
}

impl<'a> Sparse<'a> {
    pub(super) fn new(policy: &'a Policy) -> Self {
        Self { policy, head: Head::of(policy) }
    }

    fn width(&self) -> usize {
        self.policy.layout.actor.weight.rows
    }

    /// The logits of each step's legal actions, in their order: `[batch, most that are legal]`.
    pub(super) fn forward(&self, inputs: &Tensor<2>, situations: &[Situation]) -> Tensor<2> {
        let widest = situations.iter().map(|it| it.legal.len()).max().unwrap_or(1);
        let mut logits = vec![0.0; situations.len() * widest];
        let numbers = Numbers::of_cpu(inputs);
        let steps = situations.iter().zip(numbers.chunks(self.width()));
        for ((situation, input), logits) in steps.zip(logits.chunks_mut(widest)) {
            for (&action, logit) in situation.legal.iter().zip(logits) {
                *logit = self.head.logit(self.policy, action as usize, input);
            }
        }
        matrix(logits, situations.len(), &inputs.device())
    }

    /// The gradient of the `inputs`, given that of those `logits`.
    pub(super) fn backward(
        &self,
        inputs: &Tensor<2>,
        situations: &[Situation],
        logits: &Tensor<2>,
    ) -> (Tensor<2>, Share) {
        let (width, numbers, mut terms) = (self.width(), Numbers::of_cpu(logits), Vec::new());
        for (step, logits) in numbers.chunks(logits.dims()[1]).enumerate() {
            let legal = situations[step].legal.iter().zip(logits);
            terms.extend(legal.map(|(&action, &gradient)| (step, action as usize, gradient)));
        }
        let mut gradient = vec![0.0; situations.len() * width];
        for &(step, action, scale) in &terms {
            add_scaled(&mut gradient[step * width..][..width], scale, self.head.row(action, width));
        }
        let gradient = matrix(gradient, situations.len(), &inputs.device());
        (gradient, Share { inputs: Numbers::of_cpu(inputs), terms })
    }

    /// The gradients of the weights, the bias and any features' weights.
    pub(super) fn gradient(&self, shares: &[Share], device: &Device) -> Vec<Tensor<2>> {
        let (layout, width) = (&self.policy.layout, self.width());
        let mut rows = vec![0.0; layout.spaces.actions * width];
        let mut bias = vec![0.0; layout.spaces.actions];
        for Share { inputs, terms } in shares {
            for &(step, action, scale) in terms {
                add_scaled(&mut rows[action * width..][..width], scale, &inputs[step * width..]);
                bias[action] += scale;
            }
        }
        let features = layout.features.as_ref().map(|shape| {
            let mut sums = vec![0.0; shape.range.len()];
            for (features, row) in layout.spaces.action_features.iter().zip(rows.chunks(width)) {
                let terms = features.iter().zip(sums.chunks_mut(width));
                terms
                    .filter(|it| *it.0 != 0.0)
                    .for_each(|(&value, sum)| add_scaled(sum, value, row));
            }
            matrix(transposed(&sums, width), width, device)
        });
        let own = [matrix(transposed(&rows, width), width, device), matrix(bias, 1, device)];
        own.into_iter().chain(features).collect()
    }
}
