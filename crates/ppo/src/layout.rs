//! The network's plan for one environment: its matrices, and where each convolution looks.
//!
//! All weights live in one flat list on the host, so the optimiser and the checkpoint depend on no
//! backend, and the first weights come from our own seeded generator.

use std::ops::Range;

use rand::{Rng, RngExt};
use rl_env::{MAX_PLANES, Spaces};

use crate::{Architecture, Convolution, Error};

const MAX_LAYERS: usize = 32;
const MAX_WIDTH: usize = 4096;
const MAX_WEIGHTS: usize = 50_000_000;
/// The most numbers that one observation may unfold into at one convolution.
const MAX_UNFOLDED: usize = 1 << 20;

/// A matrix of weights.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    pub(crate) rows: usize,
    /// Its part of the flat list.
    pub(crate) range: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layer {
    pub(crate) weight: Matrix,
    pub(crate) bias: Matrix,
}

/// A convolution as a matrix product.
#[derive(Clone, Debug)]
pub(crate) struct Unfolding {
    /// For each output position, the input positions under its kernel.
    pub(crate) sources: Vec<i32>,
    pub(crate) positions: usize,
    pub(crate) layer: Layer,
}

/// The matrices are in the order of the flat list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub(crate) architecture: Architecture,
    pub(crate) spaces: Spaces,
    pub(crate) convolutions: Vec<Unfolding>,
    /// The weights from the scalars into the first dense layer.
    pub(crate) scalars: Option<Matrix>,
    pub(crate) dense: Vec<Layer>,
    /// It gives the logits, or with `cells`, what is added to the channels of every cell.
    pub(crate) actor: Layer,
    /// The weights from the last dense layer to the actions' features.
    pub(crate) features: Option<Matrix>,
    pub(crate) critic: Layer,
    /// From a cell's channels to the logits of its actions.
    pub(crate) cells: Option<Layer>,
    /// Each matrix's part of the flat list, and the standard deviation of its first weights.
    deviations: Vec<(Range<usize>, f32)>,
    /// The most numbers that one observation unfolds into at a convolution.
    pub(crate) most_unfolded: usize,
    /// What is added to each action's logit.
    pub(crate) log_prior: Vec<f32>,
}

impl Layout {
    pub(crate) fn new(architecture: &Architecture, spaces: Spaces) -> Result<Self, Error> {
        check_spaces(&spaces).map_err(Error::Spaces)?;
        validate(architecture)?;
        let mut layout = Self { log_prior: vec![0.0; spaces.actions], ..Self::default() };

        if architecture.prior {
            let pairs = layout.log_prior.iter_mut().zip(&spaces.prior);
            pairs.for_each(|(log, weight)| *log = weight.ln());
        }

        let by_cell = spaces.cell_actions > 0;
        let mut inputs = if by_cell {
            layout.add_cell_convolutions(&architecture.cell_channels, &spaces)?
        } else {
            layout.add_convolutions(&architecture.convolutions, &spaces)?
        };
        let channels = inputs;
        if spaces.scalars > 0 {
            layout.scalars = Some(layout.add(spaces.scalars, architecture.dense[0], 1.0));
        }
        for &outputs in &architecture.dense {
            let layer = layout.add_layer(inputs, outputs, 2.0);
            layout.dense.push(layer);
            inputs = outputs;
        }
        // The last layer starts at zero, so that the untrained policy is exactly the prior.
        let (outputs, gain) = if by_cell { (channels, 0.5) } else { (spaces.actions, 0.0) };
        layout.actor = layout.add_layer(inputs, outputs, gain);
        let features = spaces.action_features.first().map_or(0, Vec::len);
        if architecture.action_features && features > 0 && !by_cell {
            layout.features = Some(layout.add(inputs, features, 0.0));
        }
        layout.critic = layout.add_layer(inputs, 1, 0.1);
        layout.cells = by_cell.then(|| layout.add_layer(channels, spaces.cell_actions, 0.0));
        (layout.architecture, layout.spaces) = (architecture.clone(), spaces);

        let found = format!("{} weights", layout.weight_count());
        let fix = format!("narrow its layers to at most {MAX_WEIGHTS}");
        Error::unless(layout.weight_count() <= MAX_WEIGHTS, "network", found, fix)?;
        Ok(layout)
    }

    /// Returns the numbers that the last convolution gives.
    fn add_convolutions(
        &mut self,
        layers: &[Convolution],
        spaces: &Spaces,
    ) -> Result<usize, Error> {
        let (mut width, mut height, mut depth) = (spaces.width, spaces.height, spaces.planes);
        for &Convolution { channels, kernel, stride } in layers {
            let refuse_unless = |valid, fix| {
                let found = format!("a kernel of {kernel} on an input of {width}x{height}x{depth}");
                Error::unless(valid, "network.convolutions", found, fix)
            };
            refuse_unless(
                kernel <= width.min(height),
                "use smaller kernels or strides, or a larger view",
            )?;
            let (columns, rows) = ((width - kernel) / stride + 1, (height - kernel) / stride + 1);
            // What the strides do not reach is left out evenly, so the centre stays the centre.
            let margin = |side: usize| (side - kernel) % stride / 2;
            let origin = margin(height) * width + margin(width);
            let source = |position: usize, at: usize| {
                let corner = origin + (position / columns * width + position % columns) * stride;
                corner + at / kernel * width + at % kernel
            };
            refuse_unless(
                self.add_unfolding(columns * rows, kernel, [depth, channels], source),
                "that takes too much memory: use a larger stride or a smaller view",
            )?;
            (width, height, depth) = (columns, rows, channels);
        }
        Ok(width * height * depth)
    }

    /// Returns the channels of the last convolution. The first takes in the ring round the map,
    /// and for the others the map's edge is repeated.
    fn add_cell_convolutions(&mut self, layers: &[usize], spaces: &Spaces) -> Result<usize, Error> {
        let (width, height, mut depth) = (spaces.width - 2, spaces.height - 2, spaces.planes);
        assert_eq!(width * height * spaces.cell_actions, spaces.actions, "each cell has actions");
        for (index, &channels) in layers.iter().enumerate() {
            let source = |position: usize, at: usize| {
                let (x, y) = (position % width + at % 3, position / width + at / 3);
                match index {
                    0 => y * spaces.width + x,
                    _ => (y.clamp(1, height) - 1) * width + x.clamp(1, width) - 1,
                }
            };
            Error::unless(
                self.add_unfolding(width * height, 3, [depth, channels], source),
                "network.cell_channels",
                format!("{layers:?} on a map of {width}x{height}"),
                "that takes too much memory: use fewer channels or a smaller map",
            )?;
            depth = channels;
        }
        Ok(depth)
    }

    /// Adds a convolution whose `source` is the input position under a place of its kernel at an
    /// output position. Returns whether it fits in memory.
    fn add_unfolding(
        &mut self,
        positions: usize,
        kernel: usize,
        [depth, channels]: [usize; 2],
        source: impl Fn(usize, usize) -> usize,
    ) -> bool {
        let area = kernel * kernel;
        let unfolded = positions.saturating_mul((area * depth).max(channels));
        if unfolded > MAX_UNFOLDED {
            return false;
        }
        self.most_unfolded = self.most_unfolded.max(unfolded);
        let sources = (0..positions * area).map(|at| source(at / area, at % area) as i32).collect();
        let layer = self.add_layer(area * depth, channels, 2.0);
        self.convolutions.push(Unfolding { sources, positions, layer });
        true
    }

    /// The most numbers that one step has at any layer after the convolutions.
    pub(crate) fn width(&self) -> usize {
        let inputs = self.dense.iter().chain([&self.actor]).map(|layer| layer.weight.rows);
        let map = self.cells.iter().map(|cells| cells.weight.rows * self.convolutions[0].positions);
        inputs.chain(map).fold(self.spaces.actions, usize::max)
    }

    /// The numbers in the prior that each step brings. With none, all have [`Self::log_prior`].
    pub(crate) fn step_prior(&self) -> usize {
        if self.architecture.prior && self.spaces.prior_varies { self.spaces.actions } else { 0 }
    }

    /// The critic's part of the flat list.
    pub(crate) fn critic_range(&self) -> Range<usize> {
        self.critic.weight.range.start..self.critic.bias.range.end
    }

    pub(crate) fn weight_count(&self) -> usize {
        self.deviations.last().map_or(0, |(range, _)| range.end)
    }

    pub(crate) fn initial_weights(&self, rng: &mut impl Rng) -> Vec<f32> {
        let deviations =
            self.deviations.iter().flat_map(|(range, deviation)| range.clone().map(|_| *deviation));
        deviations
            .map(|deviation| rng.random_range(-1.0..1.0_f32) * deviation * 3_f32.sqrt())
            .collect()
    }

    /// Adds a matrix that at first multiplies the variance of its input by `gain`.
    fn add(&mut self, rows: usize, columns: usize, gain: f32) -> Matrix {
        let start = self.weight_count();
        let range = start..start.saturating_add(rows.saturating_mul(columns));
        self.deviations.push((range.clone(), (gain / rows as f32).sqrt()));
        Matrix { rows, range }
    }

    fn add_layer(&mut self, inputs: usize, outputs: usize, gain: f32) -> Layer {
        Layer { weight: self.add(inputs, outputs, gain), bias: self.add(1, outputs, 0.0) }
    }
}

fn check_spaces(spaces: &Spaces) -> Result<(), &'static str> {
    let &Spaces { width, height, actions, cell_actions, ref prior, .. } = spaces;
    let features = &spaces.action_features;
    let is_for_each_action = |length| length == 0 || length == actions;
    let cells = width.saturating_sub(2) * height.saturating_sub(2);
    Err(if [spaces.agents, width, height, actions].contains(&0) {
        "they need an agent, a view and an action"
    } else if !(1..=MAX_PLANES).contains(&spaces.planes) {
        "the view needs 1 to 32 planes"
    } else if cell_actions > 0 && actions != cells * cell_actions {
        "the actions are not those of the cells inside the view's ring"
    } else if !is_for_each_action(prior.len())
        || !prior.iter().all(|&it| it.is_normal() && it > 0.0)
    {
        "a prior needs a positive weight for each action"
    } else if !is_for_each_action(features.len())
        || features.iter().any(|row| row.len() != features[0].len())
    {
        "features need a row of one length for each action"
    } else {
        return Ok(());
    })
}

fn validate(architecture: &Architecture) -> Result<(), Error> {
    let Architecture { convolutions, cell_channels, dense, .. } = architecture;
    let sized = |size: &usize| (1..=MAX_WIDTH).contains(size);
    for (key, widths) in [("network.dense", dense), ("network.cell_channels", cell_channels)] {
        let valid = (1..=MAX_LAYERS).contains(&widths.len()) && widths.iter().all(sized);
        let fix = format!("give 1 to {MAX_LAYERS} widths, each from 1 to {MAX_WIDTH}");
        Error::unless(valid, key, format!("{widths:?}"), fix)?;
    }

    let sizes: Vec<_> =
        convolutions.iter().map(|layer| [layer.channels, layer.kernel, layer.stride]).collect();
    let valid = sizes.len() <= MAX_LAYERS && sizes.iter().flatten().all(sized);
    let fix = format!(
        "give at most {MAX_LAYERS}, with channels, kernel and stride from 1 to {MAX_WIDTH}"
    );
    Error::unless(valid, "network.convolutions", format!("{sizes:?}"), fix)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_view_that_the_strides_do_not_fill_is_cropped_round_its_centre() {
        let spaces = Spaces::new(1, 11, 11, 2);
        let layout = Layout::new(&Architecture::default(), spaces).unwrap();
        let sources = &layout.convolutions[0].sources;
        assert_eq!([sources[0], sources[40], sources[80]], [12, 60, 108]);
    }
}
