//! The actor-critic, forward and backward.
//!
//! The backward pass is written out in burn's tensor operations. An autodiff graph is walked by one
//! thread and keeps every input, where these layers share their work out and stay in the cache.

mod cells;
mod convolutions;
mod linear;
#[cfg(test)]
mod tests;

use burn_tensor::Tensor;
use burn_tensor::activation::relu;

use self::cells::Cells;
use self::convolutions::{Convolutions, Part};
use self::linear::{Linear, Weights, before_relu};
use crate::layout::Layout;
use crate::train::backend::{matrix, read};
use crate::train::batch::Situation;
use crate::{Backend, Error, Policy};

pub(crate) use self::linear::add_blocks;

/// A set of weights on a device.
#[derive(Debug)]
pub(crate) struct Network<'a> {
    pub(crate) layout: &'a Layout,
    pub(crate) backend: &'a Backend,
    convolutions: Convolutions<'a>,
    scalars: Option<Weights>,
    dense: Vec<Linear>,
    /// Its weights include what they get through the actions' features.
    actor: Linear,
    /// `[actions, features]`
    features: Option<Tensor<2>>,
    critic: Linear,
    cells: Option<Cells>,
}

/// One forward pass.
pub(crate) struct Pass {
    /// `[batch, actions]`, without the prior or the mask.
    pub(crate) logits: Tensor<2>,
    /// `[batch, 1]`
    pub(crate) values: Tensor<2>,
    parts: Vec<Part>,
    scalars: Option<Tensor<2>>,
    /// The input of each dense layer, and then the last one's output: `[batch, width]`.
    hidden: Vec<Tensor<2>>,
    /// What [`Cells::forward`] kept.
    mixed: Option<Tensor<2>>,
}

impl<'a> Network<'a> {
    pub(crate) fn of(policy: &'a Policy, backend: &'a Backend) -> Self {
        let (layout, flat) = (&*policy.layout, &policy.weights[..]);
        let (spaces, device) = (&layout.spaces, &backend.device);
        let mut actor = Linear::load(&layout.actor, flat, backend);
        let mut features = None;
        if let Some(shape) = &layout.features {
            let table = matrix(spaces.action_features.concat(), spaces.actions, device);
            let weights = matrix(flat[shape.range.clone()].to_vec(), shape.rows, device);
            actor.weights.add_product(&weights, &table.clone().transpose());
            features = Some(table);
        }
        Self {
            layout,
            backend,
            convolutions: Convolutions::load(layout, flat, backend),
            scalars: layout.scalars.as_ref().map(|shape| Weights::load(shape, flat, backend)),
            dense: layout.dense.iter().map(|layer| Linear::load(layer, flat, backend)).collect(),
            actor,
            features,
            critic: Linear::load(&layout.critic, flat, backend),
            cells: Cells::load(layout, flat, backend),
        }
    }

    /// The most steps to give to one pass.
    pub(crate) fn piece(&self) -> usize {
        self.backend.grain.piece_for(self.layout.width())
    }

    pub(crate) fn forward(&self, situations: &[Situation]) -> Pass {
        let (map, parts) = self.convolutions.forward(situations);
        let mut last = self.cells.as_ref().map_or_else(|| map.clone(), |cells| cells.pool(&map));
        let scalars = self.scalars.as_ref().map(|_| {
            let rows: Vec<_> = situations.iter().map(|situation| situation.scalars).collect();
            matrix(rows.concat(), situations.len(), &self.backend.device)
        });
        let mut hidden = vec![last.clone()];
        for (index, layer) in self.dense.iter().enumerate() {
            last = layer.forward(&last);
            if let (0, Some(weights), Some(scalars)) = (index, &self.scalars, &scalars) {
                last = last + weights.forward(scalars);
            }
            last = relu(last);
            hidden.push(last.clone());
        }
        let (logits, values) = (self.actor.forward(&last), self.critic.forward(&last));
        let (logits, mixed) = match &self.cells {
            Some(cells) => {
                let (logits, mixed) = cells.forward(map, logits);
                (logits, Some(mixed))
            }
            None => (logits, None),
        };
        Pass { logits, values, parts, scalars, hidden, mixed }
    }

    /// The logits and the values on the host, after one round trip to the device.
    pub(crate) fn evaluate(&self, situations: &[Situation]) -> Result<[Vec<f32>; 2], Error> {
        let passes = situations.chunks(self.piece()).map(|piece| self.forward(piece));
        let outputs = read(passes.flat_map(|pass| [pass.logits, pass.values]))?;
        Ok([0, 1].map(|kind| {
            outputs[kind..].iter().step_by(2).map(|part| &**part).collect::<Vec<_>>().concat()
        }))
    }

    /// The gradient of the weights, in blocks that follow the flat list, given the gradients of a
    /// pass's `logits` and `values`. [`Self::complete`] must follow.
    pub(crate) fn backward(
        &self,
        pass: Pass,
        logits: Tensor<2>,
        values: Tensor<2>,
    ) -> Vec<Tensor<2>> {
        let last = &pass.hidden[self.dense.len()];
        let by_cell = self.cells.as_ref().zip(pass.mixed.as_ref());
        let by_cell = by_cell.map(|(cells, mixed)| cells.backward(mixed, &logits));
        let actor = by_cell.as_ref().map_or(&logits, |gradients| &gradients.context);
        let mut layers =
            vec![self.actor.gradient(last, actor), self.critic.gradient(last, &values)];
        let mut gradient =
            self.actor.weights.backward(actor) + self.critic.weights.backward(&values);
        for (index, layer) in self.dense.iter().enumerate().rev() {
            gradient = before_relu(&pass.hidden[index + 1], &gradient);
            layers.insert(0, layer.gradient(&pass.hidden[index], &gradient));
            if index > 0 {
                gradient = layer.weights.backward(&gradient);
            }
        }
        if let (Some(weights), Some(scalars)) = (&self.scalars, &pass.scalars) {
            layers.insert(0, weights.gradient(scalars, &gradient));
        }
        if !self.layout.convolutions.is_empty() {
            let mut output = self.dense[0].weights.backward(&gradient);
            if let Some(gradients) = by_cell {
                output = gradients.of_map(output);
                layers.push(gradients.weights);
            }
            layers.insert(0, self.convolutions.backward(&pass.parts, output));
        }
        layers.concat()
    }

    /// Inserts the gradient of the features' weights into a sum of [`Self::backward`]'s results. It
    /// follows from the actor's, so it is worked out once and not for each pass.
    pub(crate) fn complete(&self, gradient: &mut Vec<Tensor<2>>) {
        if let Some(features) = &self.features {
            // The list ends with the actor's blocks and bias, then the critic's.
            let critic = gradient.len() - self.critic.weights.blocks() - 1;
            let actor = gradient[critic - 1 - self.actor.weights.blocks()..critic - 1].to_vec();
            gradient.splice(
                critic..critic,
                actor.into_iter().map(|block| block.matmul(features.clone())),
            );
        }
    }
}
