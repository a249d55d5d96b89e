//! The convolutions over the view, forward and backward.
//!
//! A convolution is a matrix product over unfolded patches, with channels last. Patches take several
//! times the memory of the image, so they are made for a few views at a time. Only the first layer's
//! are kept for the backward pass.

use burn_tensor::activation::relu;
use burn_tensor::{IndexingUpdateOp, Int, Tensor};

use super::linear::{Linear, add_blocks, before_relu};
use crate::Backend;
use crate::layout::Layout;
use crate::train::backend::{indices, matrix};
use crate::train::batch::Situation;

/// The bits of each byte, lowest first.
static BITS: [[f32; 8]; 256] = {
    let mut table = [[0.0; 8]; 256];
    let mut at = 0;
    while at < 256 * 8 {
        table[at / 8][at % 8] = ((at / 8) >> (at % 8) & 1) as f32;
        at += 1;
    }
    table
};

/// What a few views went through.
pub(super) struct Part {
    /// The first layer's patches.
    patches: Tensor<2>,
    /// Each layer's output, `[views * positions, channels]`.
    outputs: Vec<Tensor<2>>,
}

#[derive(Debug)]
pub(super) struct Convolutions<'a> {
    layout: &'a Layout,
    backend: &'a Backend,
    layers: Vec<Linear>,
    /// The views in a part.
    views: usize,
}

impl<'a> Convolutions<'a> {
    pub(super) fn load(layout: &'a Layout, flat: &[f32], backend: &'a Backend) -> Self {
        let layers =
            layout.convolutions.iter().map(|each| Linear::load(&each.layer, flat, backend));
        let views = (backend.grain.block / layout.most_unfolded.max(1)).max(1);
        Self { layout, backend, layers: layers.collect(), views }
    }

    /// The last layer's output, `[batch, positions * channels]`, or with no layer, the views.
    pub(super) fn forward(&self, situations: &[Situation]) -> (Tensor<2>, Vec<Part>) {
        let part = |situations: &[Situation]| {
            let mut part = Part { patches: self.unfold_views(situations), outputs: Vec::new() };
            for (index, layer) in self.layers.iter().enumerate() {
                let patches = self.patches(&part, index, situations.len());
                part.outputs.push(relu(layer.forward(&patches)));
            }
            let last = part.outputs.last().unwrap_or(&part.patches).clone();
            (last.reshape([situations.len() as i32, -1]), part)
        };
        let (mut outputs, parts): (Vec<_>, _) =
            self.backend.grain.map(situations.chunks(self.views), part).into_iter().unzip();
        (if outputs.len() == 1 { outputs.remove(0) } else { Tensor::cat(outputs, 0) }, parts)
    }

    /// The gradient of the weights, given that of the output.
    pub(super) fn backward(&self, parts: &[Part], output: Tensor<2>) -> Vec<Tensor<2>> {
        let batch = output.dims()[0];
        let part = |(number, part): (usize, &Part)| {
            let (first, mut gradients) = (number * self.views, Vec::new());
            let views = self.views.min(batch - first);
            let mut gradient = output.clone().narrow(0, first, views);
            for (index, (layer, output)) in self.layers.iter().zip(&part.outputs).enumerate().rev()
            {
                gradient = before_relu(output, &gradient.reshape(output.dims()));
                gradients
                    .splice(0..0, layer.gradient(&self.patches(part, index, views), &gradient));
                if index > 0 {
                    let patches = layer.weights.backward(&gradient);
                    gradient = self.fold(patches, index, views, part.outputs[index - 1].dims());
                }
            }
            gradients
        };
        self.backend.grain.sum(parts.iter().enumerate(), part, add_blocks)
    }

    /// A layer's input, `[views * positions, kernel area * depth]`.
    fn patches(&self, part: &Part, layer: usize, views: usize) -> Tensor<2> {
        let Some(image) = layer.checked_sub(1).map(|before| &part.outputs[before]) else {
            return part.patches.clone();
        };
        let rows = views * self.layout.convolutions[layer].positions;
        image.clone().select(0, self.sources(layer, views)).reshape([rows as i32, -1])
    }

    /// Adds the gradients of a layer's patches up into that of its image.
    fn fold(&self, patches: Tensor<2>, layer: usize, views: usize, image: [usize; 2]) -> Tensor<2> {
        let ([rows, depth], device) = (image, &self.backend.device);
        // A GPU walks the indexed axis on one thread, so it needs the views on another axis. On the
        // CPU, burn-flex is quick only with two.
        if self.backend.grain.wide {
            let patches = patches.reshape([views as i32, -1, depth as i32]);
            Tensor::zeros([views, rows / views, depth], device)
                .select_assign(1, self.sources(layer, 1), patches, IndexingUpdateOp::Add)
                .reshape(image)
        } else {
            let patches = patches.reshape([-1, depth as i32]);
            let sources = self.sources(layer, views);
            Tensor::zeros(image, device).select_assign(0, sources, patches, IndexingUpdateOp::Add)
        }
    }

    /// The rows of the layer before that make up a layer's patches.
    fn sources(&self, layer: usize, views: usize) -> Tensor<1, Int> {
        let (before, this) =
            (&self.layout.convolutions[layer - 1], &self.layout.convolutions[layer]);
        let mut rows = Vec::with_capacity(views * this.sources.len());
        for view in 0..views {
            rows.extend(
                this.sources.iter().map(|source| source + (view * before.positions) as i32),
            );
        }
        indices(rows, [views * this.sources.len()], &self.backend.device)
    }

    /// The first layer's patches, made on the host straight from the views' bits.
    fn unfold_views(&self, situations: &[Situation]) -> Tensor<2> {
        let spaces = &self.layout.spaces;
        let whole: Vec<i32>;
        let (sources, positions) = match self.layout.convolutions.first() {
            Some(first) => (&first.sources, first.positions),
            None => {
                whole = (0..(spaces.width * spaces.height) as i32).collect();
                (&whole, 1)
            }
        };
        let values = match spaces.planes.div_ceil(8) {
            1 => spread::<1>(situations, sources, spaces.planes),
            2 => spread::<2>(situations, sources, spaces.planes),
            _ => spread::<4>(situations, sources, spaces.planes),
        };
        matrix(values, situations.len() * positions, &self.backend.device)
    }
}

/// A number for each plane of each of the views' `sources`.
fn spread<const BYTES: usize>(
    situations: &[Situation],
    sources: &[i32],
    planes: usize,
) -> Vec<f32> {
    // Planes are written eight at a time; the next place's overwrite the ones too many.
    let length = situations.len() * sources.len() * planes;
    let mut values = vec![0.0; length + 8 * BYTES];
    let mut at = 0;
    for situation in situations {
        for &source in sources {
            let bytes = situation.view[source as usize].to_le_bytes();
            for (eight, byte) in values[at..][..8 * BYTES].chunks_exact_mut(8).zip(bytes) {
                eight.copy_from_slice(&BITS[usize::from(byte)]);
            }
            at += planes;
        }
    }
    values.truncate(length);
    values
}
