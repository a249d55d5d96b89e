//! The actor's forward pass, for one observation.

use super::kernel::{Inputs, add_scaled, dot, relu, transposed};
use crate::Policy;
use crate::layout::{Layer, Matrix, Unfolding};

/// The last layer, with a row for each action, so that only the legal ones cost anything.
#[derive(Clone, Debug)]
pub(crate) struct Head {
    /// They include what an action gets through its features. Actions on cells have none.
    rows: Vec<f32>,
    log_prior: Vec<f32>,
}

impl Head {
    pub(crate) fn of(Policy { layout, weights }: &Policy) -> Self {
        let (spaces, width) = (&layout.spaces, layout.actor.weight.rows);
        let columns = |matrix: &Matrix| {
            transposed(&weights[matrix.range.clone()], matrix.range.len() / matrix.rows)
        };
        let mut rows = if layout.cells.is_none() { columns(&layout.actor.weight) } else { vec![] };
        if let Some(shared) = layout.features.as_ref().map(columns) {
            for (features, row) in spaces.action_features.iter().zip(rows.chunks_mut(width)) {
                let terms = features.iter().zip(shared.chunks(width)).filter(|it| *it.0 != 0.0);
                terms.for_each(|(&value, weights)| add_scaled(row, value, weights));
            }
        }
        // The platform's logarithm and exponential do not round alike everywhere, and libm's do.
        let prior = |action| spaces.prior.get(action).filter(|_| layout.architecture.prior);
        let log_prior = |action| prior(action).map_or(0.0, |&weight| libm::logf(weight));
        Self { rows, log_prior: (0..spaces.actions).map(log_prior).collect() }
    }

    /// The weights from a last layer of this `width` to an action.
    #[inline(always)]
    pub(crate) fn row(&self, action: usize, width: usize) -> &[f32] {
        &self.rows[action * width..][..width]
    }

    /// An action's logit, without the prior.
    #[inline(always)]
    pub(crate) fn logit(&self, policy: &Policy, action: usize, last: &[f32]) -> f32 {
        let bias = policy.weights[policy.layout.actor.bias.range.start + action];
        dot(self.row(action, last.len()), last) + bias
    }
}

/// An observation, its logits, and the lists between them, which are kept from step to step.
pub(crate) struct Pass<'a> {
    policy: &'a Policy,
    head: &'a Head,
    pub(crate) view: Vec<u32>,
    pub(crate) scalars: Vec<f32>,
    pub(crate) legal: Vec<u32>,
    pub(crate) log_prior: Vec<f32>,
    /// For each action, with the prior. Only those of the legal ones are worked out.
    pub(crate) logits: Vec<f32>,
    layers: Layers,
}

/// What a pass works out between the observation and the logits.
#[derive(Default)]
struct Layers {
    inputs: Inputs,
    /// The last pass's view, and each convolution's output for it, with channels last.
    seen: (Vec<u32>, Vec<Vec<f32>>),
    /// The places of a convolution's input, and of its output, that differ from the last pass's.
    changed: [Vec<bool>; 2],
    /// The outputs of two dense layers.
    outputs: [Vec<f32>; 2],
}

impl<'a> Pass<'a> {
    pub(crate) fn new(policy: &'a Policy, head: &'a Head) -> Self {
        let spaces = &policy.layout.spaces;
        let seen = (Vec::new(), vec![Vec::new(); policy.layout.convolutions.len()]);
        Self {
            policy,
            head,
            view: vec![0; spaces.width * spaces.height],
            scalars: vec![0.0; spaces.scalars],
            legal: Vec::new(),
            log_prior: vec![0.0; policy.layout.step_prior()],
            logits: vec![0.0; spaces.actions],
            layers: Layers { seen, ..Layers::default() },
        }
    }

    pub(crate) fn run(&mut self, arch: pulp::Arch) {
        assert!(!self.legal.is_empty(), "an environment with no legal action must end its episode");
        arch.dispatch(self);
    }
}

impl pulp::WithSimd for &mut Pass<'_> {
    type Output = ();

    /// This is compiled for each width of vector, with all that it calls.
    #[inline(always)]
    fn with_simd<V: pulp::Simd>(self, _: V) {
        let Pass { policy, head, view, scalars, legal, log_prior, logits, layers } = self;
        let Layers { inputs, seen, changed: [before, after], outputs: [last, next] } = layers;
        let Policy { layout, weights } = *policy;
        let part = |matrix: &Matrix| &weights[matrix.range.clone()];
        let (planes, mut map, mut depth) = (layout.spaces.planes, &[][..], 0);

        // An edit changes little of a view that stands still, so most outputs are as they were.
        after.clear();
        after.extend((0..view.len()).map(|at| seen.0.get(at) != Some(&view[at])));
        seen.0.clone_from(view);
        for (Unfolding { sources, positions, layer }, output) in
            layout.convolutions.iter().zip(&mut seen.1)
        {
            std::mem::swap(before, after);
            after.clear();
            let (area, bias) = (sources.len() / positions, part(&layer.bias));
            output.resize(positions * bias.len(), 0.0);
            for (sources, sums) in sources.chunks(area).zip(output.chunks_mut(bias.len())) {
                let sources = sources.iter().map(|&source| source as usize);
                let is_stale = sources.clone().any(|at| before[at]);
                after.push(is_stale);
                if !is_stale {
                    continue;
                }
                let inputs = match depth {
                    0 => inputs.of_bits(sources.map(|at| view[at]), planes),
                    _ => inputs.of(sources.map(|at| &map[at * depth..][..depth])),
                };
                sums.copy_from_slice(bias);
                inputs.add_rows(part(&layer.weight), sums);
                relu(sums);
            }
            (map, depth) = (output, bias.len());
        }

        last.clear();
        if layout.cells.is_some() {
            let sum = |channel| map[channel..].iter().step_by(depth).sum::<f32>();
            last.extend((0..depth).map(|channel| sum(channel) / (map.len() / depth) as f32));
        }
        for (index, layer) in layout.dense.iter().enumerate() {
            let entering = match (last.len(), depth) {
                (0, 0) => inputs.of_bits(view.iter().copied(), planes),
                (0, _) => inputs.of([map]),
                _ => inputs.of([&last[..]]),
            };
            next.clear();
            apply(layer, weights, entering, next);
            if let (0, Some(matrix)) = (index, &layout.scalars) {
                inputs.of([&scalars[..]]).add_rows(part(matrix), next);
            }
            relu(next);
            std::mem::swap(last, next);
        }

        if let Some(cells) = &layout.cells {
            next.clear();
            logits.clear();
            apply(&layout.actor, weights, inputs.of([&last[..]]), next);
            for cell in map.chunks_exact(depth) {
                last.clear();
                last.extend(cell.iter().zip(&*next).map(|(value, context)| value + context));
                relu(last);
                apply(cells, weights, inputs.of([&last[..]]), logits);
            }
        }
        for action in legal.iter().map(|&action| action as usize) {
            if layout.cells.is_none() {
                logits[action] = head.logit(policy, action, last);
            }
            logits[action] += log_prior.get(action).unwrap_or(&head.log_prior[action]);
        }
    }
}

/// Appends a layer's outputs to a list.
#[inline(always)]
fn apply(layer: &Layer, weights: &[f32], inputs: &Inputs, list: &mut Vec<f32>) {
    let start = list.len();
    list.extend_from_slice(&weights[layer.bias.range.clone()]);
    inputs.add_rows(&weights[layer.weight.range.clone()], &mut list[start..]);
}
