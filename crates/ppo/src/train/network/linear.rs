//! A product with a matrix of weights, forward and backward.

use std::ops::Add;

use burn_tensor::Tensor;

use crate::Backend;
use crate::layout::{Layer, Matrix};
use crate::train::backend::matrix;
use crate::train::grain::Grain;

/// Weights `[inputs, outputs]`, cut into blocks of rows. A large layer is thus shared between
/// threads, and each weight is fetched from memory once for the whole batch.
#[derive(Debug)]
pub(super) struct Weights {
    blocks: Vec<Tensor<2>>,
    /// The rows of each block but the last.
    rows: usize,
    grain: Grain,
}

impl Weights {
    pub(super) fn load(shape: &Matrix, flat: &[f32], backend: &Backend) -> Self {
        let (grain, columns) = (backend.grain, shape.range.len() / shape.rows);
        // With fewer rows than a piece has steps, the blocks' products would outweigh the blocks.
        let rows = (grain.block / columns).max(grain.piece);
        let blocks = grain.map(flat[shape.range.clone()].chunks(rows * columns), |block| {
            matrix(block.to_vec(), block.len() / columns, &backend.device)
        });
        Self { blocks, rows, grain }
    }

    pub(super) fn blocks(&self) -> usize {
        self.blocks.len()
    }

    /// Adds `left` times `right` to the weights.
    pub(super) fn add_product(&mut self, left: &Tensor<2>, right: &Tensor<2>) {
        self.blocks = self.grain.map(0..self.blocks(), |number| {
            self.share(left, 0, number).matmul(right.clone()) + self.blocks[number].clone()
        });
    }

    /// `[batch, inputs]` to `[batch, outputs]`
    pub(super) fn forward(&self, input: &Tensor<2>) -> Tensor<2> {
        let product = |number| self.share(input, 1, number).matmul(self.blocks[number].clone());
        self.grain.sum(0..self.blocks(), product, Add::add)
    }

    /// The gradient of each block, given the gradient of the output.
    pub(super) fn gradient(&self, input: &Tensor<2>, output: &Tensor<2>) -> Vec<Tensor<2>> {
        let product = |number| self.share(input, 1, number).transpose().matmul(output.clone());
        self.grain.map(0..self.blocks(), product)
    }

    /// The gradient of the input, given that of the output.
    pub(super) fn backward(&self, output: &Tensor<2>) -> Tensor<2> {
        if let [whole] = &self.blocks[..] {
            return output.clone().matmul(whole.clone().transpose());
        }
        // A product copies its right side if that is transposed, so the smaller matrix goes there.
        let output = transposed_copy(output.clone());
        let product =
            |number: usize| transposed_copy(self.blocks[number].clone().matmul(output.clone()));
        Tensor::cat(self.grain.map(0..self.blocks(), product), 1)
    }

    /// The part of `tensor` along `axis` that goes with a block's rows.
    fn share(&self, tensor: &Tensor<2>, axis: usize, block: usize) -> Tensor<2> {
        tensor.clone().narrow(axis, block * self.rows, self.blocks[block].dims()[0])
    }
}

/// Weights and a bias.
#[derive(Debug)]
pub(super) struct Linear {
    pub(super) weights: Weights,
    /// `[1, outputs]`
    bias: Tensor<2>,
}

impl Linear {
    pub(super) fn load(layer: &Layer, flat: &[f32], backend: &Backend) -> Self {
        let bias = matrix(flat[layer.bias.range.clone()].to_vec(), 1, &backend.device);
        Self { weights: Weights::load(&layer.weight, flat, backend), bias }
    }

    pub(super) fn forward(&self, input: &Tensor<2>) -> Tensor<2> {
        self.weights.forward(input) + self.bias.clone()
    }

    /// The gradients of the weights' blocks and then of the bias.
    pub(super) fn gradient(&self, input: &Tensor<2>, output: &Tensor<2>) -> Vec<Tensor<2>> {
        let mut gradient = self.weights.gradient(input, output);
        gradient.push(output.clone().sum_dim(0));
        gradient
    }
}

/// The gradient before a ReLU, given its output and the gradient after it.
pub(super) fn before_relu(output: &Tensor<2>, gradient: &Tensor<2>) -> Tensor<2> {
    // burn-flex fills a shared tensor with vector instructions, and its own with a branch a number.
    gradient.clone().mask_fill(output.clone().lower_equal_elem(0.0), 0.0)
}

/// Adds two gradients, block by block.
pub(super) fn add_blocks(left: Vec<Tensor<2>>, right: Vec<Tensor<2>>) -> Vec<Tensor<2>> {
    left.into_iter().zip(right).map(|(left, right)| left + right).collect()
}

/// The transpose, with its rows in order in memory.
fn transposed_copy(tensor: Tensor<2>) -> Tensor<2> {
    let [rows, columns] = tensor.dims();
    tensor.transpose().reshape([rows * columns]).reshape([columns, rows])
}
