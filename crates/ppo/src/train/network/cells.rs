//! The head for actions that belong to a map's cells, forward and backward.
//!
//! The dense layers see the mean of the cells' channels. What they make of it, the context, is added
//! to every cell, and one small layer then gives each cell's logits. No weight depends on the map's
//! size.

use burn_tensor::Tensor;
use burn_tensor::activation::relu;

use super::linear::{Linear, before_relu};
use crate::Backend;
use crate::layout::Layout;

#[derive(Debug)]
pub(super) struct Cells {
    head: Linear,
    count: usize,
    channels: usize,
}

/// The gradients that follow from that of the logits.
pub(super) struct Gradients {
    pub(super) weights: Vec<Tensor<2>>,
    /// `[batch, channels]`
    pub(super) context: Tensor<2>,
    /// `[batch, cells, channels]`
    map: Tensor<3>,
}

impl Cells {
    pub(super) fn load(layout: &Layout, flat: &[f32], backend: &Backend) -> Option<Self> {
        layout.cells.as_ref().map(|layer| Self {
            head: Linear::load(layer, flat, backend),
            count: layout.convolutions[0].positions,
            channels: layer.weight.rows,
        })
    }

    /// `[batch, cells * channels]` to `[batch, channels]`
    pub(super) fn pool(&self, map: &Tensor<2>) -> Tensor<2> {
        self.by_cell(map.clone()).sum_dim(1).squeeze_dim(1) / self.count as f32
    }

    /// The logits, and the head's input, `[batch * cells, channels]`.
    pub(super) fn forward(&self, map: Tensor<2>, context: Tensor<2>) -> (Tensor<2>, Tensor<2>) {
        let batch = map.dims()[0];
        let mixed = relu(self.by_cell(map) + context.unsqueeze_dim(1));
        let mixed = mixed.reshape([batch * self.count, self.channels]);
        (self.head.forward(&mixed).reshape([batch as i32, -1]), mixed)
    }

    pub(super) fn backward(&self, mixed: &Tensor<2>, logits: &Tensor<2>) -> Gradients {
        let logits = logits.clone().reshape([mixed.dims()[0] as i32, -1]);
        let map = self.by_cell(before_relu(mixed, &self.head.weights.backward(&logits)));
        let context = map.clone().sum_dim(1).squeeze_dim(1);
        Gradients { weights: self.head.gradient(mixed, &logits), context, map }
    }

    fn by_cell(&self, tensor: Tensor<2>) -> Tensor<3> {
        tensor.reshape([-1, self.count as i32, self.channels as i32])
    }
}

impl Gradients {
    /// The whole gradient of the map, `[batch, cells * channels]`, given that of its mean.
    pub(super) fn of_map(&self, pooled: Tensor<2>) -> Tensor<2> {
        let [batch, cells, channels] = self.map.dims();
        (self.map.clone() + (pooled / cells as f32).unsqueeze_dim(1))
            .reshape([batch, cells * channels])
    }
}
