//! The actor-critic's forward pass.
//!
//! A convolution is a matrix product over unfolded patches, with channels last. The first is
//! unfolded on the host, straight from the view's bits, since it needs no gradient.

use burn::tensor::activation::relu;
use burn::tensor::{Device, Tensor};

use crate::backend::{indices, matrix, to_host};
use crate::batch::Situation;
use crate::layout::{Layer, Layout};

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

/// A set of weights on a device.
#[derive(Clone, Debug)]
pub(crate) struct Network<'a> {
    layout: &'a Layout,
    device: Device,
    matrices: Vec<Tensor<2>>,
    /// `[features, actions]`
    features: Option<Tensor<2>>,
}

impl<'a> Network<'a> {
    /// Loads weights for acting. No gradient is recorded, so memory does not grow.
    pub(crate) fn new(layout: &'a Layout, weights: &[f32], device: Device) -> Self {
        let matrices = layout.matrices.iter();
        let matrices =
            matrices.map(|each| matrix(weights[each.range.clone()].to_vec(), each.rows, &device));
        let features = layout.features.map(|_| {
            matrix(layout.spaces.action_features.concat(), layout.spaces.actions, &device)
                .transpose()
        });
        Self { layout, matrices: matrices.collect(), features, device }
    }

    /// The same weights as the leaves of a new autodiff graph, which other threads do not share.
    pub(crate) fn tracked(&self) -> Self {
        Self {
            layout: self.layout,
            device: self.device.clone().autodiff(),
            matrices: self
                .matrices
                .iter()
                .map(|each| each.clone().autodiff().require_grad())
                .collect(),
            features: self.features.clone().map(Tensor::autodiff),
        }
    }

    pub(crate) fn layout(&self) -> &'a Layout {
        self.layout
    }

    /// The gradient of `loss` for a tracked network, in the order of the flat weights.
    pub(crate) fn gradient(&self, loss: &Tensor<1>) -> Vec<f32> {
        let mut gradients = loss.backward();
        let mut flat = Vec::with_capacity(self.layout.weight_count());
        for each in &self.matrices {
            flat.extend(to_host(
                each.grad_remove(&mut gradients).expect("the loss uses every weight"),
            ));
        }
        flat
    }

    /// Logits `[batch, actions]`, without the prior or the mask, and values `[batch, 1]`.
    pub(crate) fn forward(&self, situations: &[Situation]) -> (Tensor<2>, Tensor<2>) {
        let (layout, batch) = (self.layout, situations.len());

        // [batch * positions, kernel area * planes], or [batch, view * planes] with no convolution
        let mut hidden = self.unfold_views(situations);
        for (index, convolution) in layout.convolutions.iter().enumerate() {
            if index > 0 {
                let [rows, channels] = hidden.dims();
                let area = convolution.sources.len() / convolution.positions;
                let sources =
                    indices(convolution.sources.clone(), [convolution.sources.len()], &self.device);
                hidden = hidden
                    .reshape([batch, rows / batch, channels])
                    .select(1, sources)
                    .reshape([batch * convolution.positions, area * channels]);
            }
            hidden = relu(self.apply(convolution.layer, hidden)); // [batch * positions, channels]
        }

        let [rows, channels] = hidden.dims();
        hidden = hidden.reshape([batch, rows / batch * channels]);
        for (index, &layer) in layout.dense.iter().enumerate() {
            hidden = self.apply(layer, hidden);
            if let (0, Some(weight)) = (index, layout.scalars) {
                let scalars =
                    situations.iter().flat_map(|situation| situation.scalars).copied().collect();
                hidden = hidden
                    + matrix(scalars, batch, &self.device).matmul(self.matrices[weight].clone());
            }
            hidden = relu(hidden); // [batch, width]
        }

        let mut logits = self.apply(layout.actor, hidden.clone());
        if let (Some(weight), Some(features)) = (layout.features, &self.features) {
            logits = logits
                + hidden.clone().matmul(self.matrices[weight].clone()).matmul(features.clone());
        }
        (logits, self.apply(layout.critic, hidden))
    }

    fn apply(&self, layer: Layer, input: Tensor<2>) -> Tensor<2> {
        input.matmul(self.matrices[layer.weight].clone()) + self.matrices[layer.bias].clone()
    }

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
        // Planes are written eight at a time; the next place's overwrite the ones too many.
        let length = situations.len() * sources.len() * spaces.planes;
        let mut values = vec![0.0; length + 8];
        let mut at = 0;
        for situation in situations {
            for &source in sources {
                let bytes = situation.view[source as usize].to_le_bytes();
                for (index, &byte) in bytes[..spaces.planes.div_ceil(8)].iter().enumerate() {
                    values[at + 8 * index..][..8].copy_from_slice(&BITS[usize::from(byte)]);
                }
                at += spaces.planes;
            }
        }
        values.truncate(length);
        matrix(values, situations.len() * positions, &self.device)
    }
}

#[cfg(test)]
mod tests {
    use burn::tensor::module::conv2d;
    use burn::tensor::ops::ConvOptions;
    use rand::{RngExt, SeedableRng};
    use rl_env::Spaces;

    use super::*;
    use crate::{Architecture, Backend, Convolution};

    #[test]
    fn matrix_products_equal_burns_convolutions_forward_and_backward() {
        let rng = &mut rand_pcg::Pcg64Mcg::seed_from_u64(0);
        let convolutions = vec![
            Convolution { channels: 4, kernel: 3, stride: 2 },
            Convolution { channels: 5, kernel: 2, stride: 1 },
        ];
        let architecture = Architecture {
            convolutions: convolutions.clone(),
            dense: vec![6],
            ..Default::default()
        };
        let spaces = Spaces { planes: 11, width: 10, height: 7, actions: 3, ..Default::default() };
        let layout = Layout::new(&architecture, spaces).unwrap();
        let weights: Vec<f32> =
            (0..layout.weight_count()).map(|_| rng.random_range(-0.3..0.3)).collect();
        let views: Vec<u32> = (0..2 * 70).map(|_| rng.random_range(0..1 << 11)).collect();
        let situations: Vec<_> =
            views.chunks(70).map(|view| Situation { view, scalars: &[], legal: &[0] }).collect();
        let network = Network::new(&layout, &weights, Backend::default().device());

        let ours = network.tracked();
        let (logits, values) = ours.forward(&situations);
        let our_output = Tensor::cat(vec![logits, values], 1);

        let theirs = network.tracked();
        let bits =
            views.iter().flat_map(|bits| (0..11).map(move |plane| (bits >> plane & 1) as f32));
        let mut image =
            matrix(bits.collect(), 2, &theirs.device).reshape([2, 7, 10, 11]).permute([0, 3, 1, 2]);
        for (each, unfolding) in convolutions.iter().zip(&layout.convolutions) {
            let shape = [each.kernel, each.kernel, image.dims()[1], each.channels];
            let kernels = theirs.matrices[unfolding.layer.weight]
                .clone()
                .reshape(shape)
                .permute([3, 2, 0, 1]);
            let bias = theirs.matrices[unfolding.layer.bias].clone().reshape([each.channels]);
            let options = ConvOptions::new([each.stride; 2], [0; 2], [1; 2], 1);
            image = relu(conv2d(image, kernels, Some(bias), options));
        }
        let hidden = relu(
            theirs.apply(layout.dense[0], image.permute([0, 2, 3, 1]).reshape([2, 2 * 3 * 5])),
        );
        let heads = [layout.actor, layout.critic].map(|layer| theirs.apply(layer, hidden.clone()));
        let their_output = Tensor::cat(heads.into(), 1);

        let [a, b] = [(ours, our_output), (theirs, their_output)].map(|(network, output)| {
            let gradient = network.gradient(&(output.clone() * output.clone()).sum());
            assert!(gradient[..100].iter().any(|value| value.abs() > 1e-3));
            [to_host(output), gradient].concat()
        });
        crate::oracle::assert_close(&a, &b, "outputs and gradients");
    }
}
