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
    pub(crate) spaces: Spaces,
    pub(crate) convolutions: Vec<Unfolding>,
    /// The weights from the scalars into the first dense layer.
    pub(crate) scalars: Option<Matrix>,
    pub(crate) dense: Vec<Layer>,
    pub(crate) actor: Layer,
    /// The weights from the last dense layer to the actions' features.
    pub(crate) features: Option<Matrix>,
    pub(crate) critic: Layer,
    /// Each matrix's part of the flat list, and the standard deviation of its first weights.
    deviations: Vec<(Range<usize>, f32)>,
    /// The most numbers that one observation unfolds into at a convolution.
    pub(crate) most_unfolded: usize,
    /// What is added to each action's logit.
    pub(crate) log_prior: Vec<f32>,
}

impl Layout {
    pub(crate) fn new(architecture: &Architecture, spaces: Spaces) -> Result<Self, Error> {
        assert!((1..=MAX_PLANES).contains(&spaces.planes), "the view has {} planes", spaces.planes);
        validate(architecture)?;
        let mut layout = Self { log_prior: vec![0.0; spaces.actions], ..Self::default() };
        if architecture.prior {
            layout
                .log_prior
                .iter_mut()
                .zip(&spaces.prior)
                .for_each(|(log, weight)| *log = weight.ln());
        }

        let (mut width, mut height, mut depth) = (spaces.width, spaces.height, spaces.planes);
        for &Convolution { channels, kernel, stride } in &architecture.convolutions {
            let refuse_unless = |valid, fix| {
                let found = format!("a kernel of {kernel} on an input of {width}x{height}x{depth}");
                Error::unless(valid, "network.convolutions", found, fix)
            };
            refuse_unless(
                kernel <= width.min(height),
                "use smaller kernels or strides, or a larger view",
            )?;
            let (columns, rows) = ((width - kernel) / stride + 1, (height - kernel) / stride + 1);
            let (positions, inputs) = (columns * rows, kernel * kernel * depth);
            let unfolded = positions.saturating_mul(inputs.max(channels));
            layout.most_unfolded = layout.most_unfolded.max(unfolded);
            refuse_unless(
                unfolded <= MAX_UNFOLDED,
                "that takes too much memory: use a larger stride or a smaller view",
            )?;
            // What the strides do not reach is left out evenly, so the centre stays the centre.
            let margin = |side: usize| (side - kernel) % stride / 2;
            let origin = margin(height) * width + margin(width);
            let sources = (0..positions).flat_map(|position| {
                let corner = origin + (position / columns * width + position % columns) * stride;
                (0..kernel * kernel)
                    .map(move |at| (corner + at / kernel * width + at % kernel) as i32)
            });
            let layer = layout.add_layer(inputs, channels, 2.0);
            layout.convolutions.push(Unfolding { sources: sources.collect(), positions, layer });
            (width, height, depth) = (columns, rows, channels);
        }

        let mut inputs = width * height * depth;
        if spaces.scalars > 0 {
            layout.scalars = Some(layout.add(spaces.scalars, architecture.dense[0], 1.0));
        }
        for &outputs in &architecture.dense {
            let layer = layout.add_layer(inputs, outputs, 2.0);
            layout.dense.push(layer);
            inputs = outputs;
        }
        // The actor starts at zero, so that the untrained policy is exactly the prior.
        layout.actor = layout.add_layer(inputs, spaces.actions, 0.0);
        let features = spaces.action_features.first().map_or(0, Vec::len);
        if architecture.action_features && features > 0 {
            layout.features = Some(layout.add(inputs, features, 0.0));
        }
        layout.critic = layout.add_layer(inputs, 1, 0.1);
        layout.spaces = spaces;

        let found = format!("{} weights", layout.weight_count());
        let fix = format!("narrow its layers to at most {MAX_WEIGHTS}");
        Error::unless(layout.weight_count() <= MAX_WEIGHTS, "network", found, fix)?;
        Ok(layout)
    }

    /// The most numbers that one step has at any layer after the convolutions.
    pub(crate) fn width(&self) -> usize {
        let inputs = self.dense.iter().chain([&self.actor]).map(|layer| layer.weight.rows);
        inputs.fold(self.spaces.actions, usize::max)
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
        let range = self.weight_count()..self.weight_count() + rows * columns;
        self.deviations.push((range.clone(), (gain / rows as f32).sqrt()));
        Matrix { rows, range }
    }

    fn add_layer(&mut self, inputs: usize, outputs: usize, gain: f32) -> Layer {
        Layer { weight: self.add(inputs, outputs, gain), bias: self.add(1, outputs, 0.0) }
    }
}

fn validate(architecture: &Architecture) -> Result<(), Error> {
    let Architecture { convolutions, dense, .. } = architecture;
    let sized = |size: &usize| (1..=MAX_WIDTH).contains(size);
    let valid = (1..=MAX_LAYERS).contains(&dense.len()) && dense.iter().all(sized);
    let fix = format!("give 1 to {MAX_LAYERS} widths, each from 1 to {MAX_WIDTH}");
    Error::unless(valid, "network.dense", format!("{dense:?}"), fix)?;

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
        let spaces = Spaces { planes: 1, width: 11, height: 11, actions: 2, ..Spaces::default() };
        let layout = Layout::new(&Architecture::default(), spaces).unwrap();
        let sources = &layout.convolutions[0].sources;
        assert_eq!([sources[0], sources[40], sources[80]], [12, 60, 108]);
    }
}
