//! The actor-critic, forward and backward.
//!
//! The backward pass is written out in burn's tensor operations. An autodiff graph is walked by one
//! thread and keeps every input, where these layers share their work out and stay in the cache.

mod cells;
mod convolutions;
mod linear;
mod sparse;
#[cfg(test)]
mod tests;

use std::ops::Add;

use burn_tensor::Tensor;
use burn_tensor::activation::relu;

use self::cells::Cells;
use self::convolutions::{Convolutions, Part};
use self::linear::{Linear, Weights, add_blocks, before_relu};
use self::sparse::{Share, Sparse};
use crate::layout::Layout;
use crate::train::backend::{matrix, read};
use crate::train::batch::Situation;
use crate::{Backend, Error, Policy};

/// A set of weights on a device.
#[derive(Debug)]
pub(crate) struct Network<'a> {
    pub(crate) layout: &'a Layout,
    pub(crate) backend: &'a Backend,
    convolutions: Convolutions<'a>,
    scalars: Option<Weights>,
    dense: Vec<Linear>,
    actor: Actor<'a>,
    critic: Linear,
    cells: Option<Cells>,
}

#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "a network has just one")]
enum Actor<'a> {
    /// Weights that include what they get through the actions' features, and those: `[actions, features]`.
    Dense(Linear, Option<Tensor<2>>),
    Sparse(Sparse<'a>),
}

/// One forward pass.
pub(crate) struct Pass {
    /// `[batch, actions]`, without the prior or the mask. A [sparse](Network::is_sparse) network has
    /// just each step's legal ones, in their order.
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
        let is_sparse =
            spaces.actions > sparse::MANY && layout.cells.is_none() && !backend.grain.wide;
        let actor = if is_sparse {
            Actor::Sparse(Sparse::new(policy))
        } else {
            let mut actor = Linear::load(&layout.actor, flat, backend);
            let features = layout.features.as_ref().map(|shape| {
                let table = matrix(spaces.action_features.concat(), spaces.actions, device);
                let weights = matrix(flat[shape.range.clone()].to_vec(), shape.rows, device);
                actor.weights.add_product(&weights, &table.clone().transpose());
                table
            });
            Actor::Dense(actor, features)
        };
        Self {
            layout,
            backend,
            convolutions: Convolutions::load(layout, flat, backend),
            scalars: layout.scalars.as_ref().map(|shape| Weights::load(shape, flat, backend)),
            dense: layout.dense.iter().map(|layer| Linear::load(layer, flat, backend)).collect(),
            actor,
            critic: Linear::load(&layout.critic, flat, backend),
            cells: Cells::load(layout, flat, backend),
        }
    }

    /// Whether it works out only the logits of the legal actions.
    pub(crate) fn is_sparse(&self) -> bool {
        matches!(self.actor, Actor::Sparse(_))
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
        let logits = match &self.actor {
            Actor::Dense(actor, _) => actor.forward(&last),
            Actor::Sparse(actor) => actor.forward(&last, situations),
        };
        let values = self.critic.forward(&last);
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
        let pieces = || situations.chunks(self.piece());
        let passes = pieces().map(|piece| self.forward(piece));
        let outputs = read(passes.flat_map(|pass| [pass.logits, pass.values]))?;
        let whole = |kind: usize| {
            outputs[kind..].iter().step_by(2).map(|part| &**part).collect::<Vec<_>>().concat()
        };
        if !self.is_sparse() {
            return Ok([0, 1].map(whole));
        }
        let mut logits = vec![0.0; situations.len() * self.layout.spaces.actions];
        let parts = pieces().zip(outputs.iter().step_by(2));
        let steps =
            parts.flat_map(|(piece, all)| piece.iter().zip(all.chunks(all.len() / piece.len())));
        for ((situation, own), row) in steps.zip(logits.chunks_mut(self.layout.spaces.actions)) {
            let legal = situation.legal.iter().zip(own);
            legal.for_each(|(&action, &logit)| row[action as usize] = logit);
        }
        Ok([logits, whole(1)])
    }

    /// The gradient of the weights, given the gradients of the `logits` and the `values` of a pass
    /// over some `situations`. [`Self::complete`] must follow.
    pub(crate) fn backward(
        &self,
        (pass, situations): (Pass, &[Situation]),
        logits: Tensor<2>,
        values: Tensor<2>,
    ) -> Gradient {
        let last = &pass.hidden[self.dense.len()];
        let by_cell = self.cells.as_ref().zip(pass.mixed.as_ref());
        let by_cell = by_cell.map(|(cells, mixed)| cells.backward(mixed, &logits));
        let output = by_cell.as_ref().map_or(&logits, |gradients| &gradients.context);
        let (through_actor, own, shares) = match &self.actor {
            Actor::Dense(actor, _) => {
                (actor.weights.backward(output), actor.gradient(last, output), Vec::new())
            }
            Actor::Sparse(actor) => {
                let (gradient, share) = actor.backward(last, situations, output);
                (gradient, Vec::new(), vec![share])
            }
        };
        let mut layers = vec![own, self.critic.gradient(last, &values)];
        let mut gradient = through_actor + self.critic.weights.backward(&values);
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
        Gradient { blocks: layers.concat(), shares }
    }

    /// The blocks of a sum of [`Self::backward`]'s results, with those that are worked out once and
    /// not for each pass: the features', and a sparse actor's.
    pub(crate) fn complete(&self, Gradient { mut blocks, shares }: Gradient) -> Vec<Tensor<2>> {
        // The list ends with any blocks and bias of the actor, and then the critic's.
        let critic = blocks.len() - self.critic.weights.blocks() - 1;
        let missing = match &self.actor {
            Actor::Dense(_, None) => return blocks,
            Actor::Dense(actor, Some(features)) => {
                let own = &blocks[critic - 1 - actor.weights.blocks()..critic - 1];
                own.iter().map(|block| block.clone().matmul(features.clone())).collect()
            }
            Actor::Sparse(actor) => actor.gradient(&shares, &self.backend.device),
        };
        blocks.splice(critic..critic, missing);
        blocks
    }
}

/// What some passes give towards the gradient.
pub(crate) struct Gradient {
    /// They follow the flat list.
    pub(crate) blocks: Vec<Tensor<2>>,
    shares: Vec<Share>,
}

impl Add for Gradient {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.shares.extend(other.shares);
        Self { blocks: add_blocks(self.blocks, other.blocks), shares: self.shares }
    }
}
