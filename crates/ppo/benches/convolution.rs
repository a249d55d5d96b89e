//! A first layer and its gradient: by burn's `conv2d`, and as we do it, by a matrix product of the
//! unfolded views.

use std::time::Instant;

use burn_tensor::module::conv2d;
use burn_tensor::ops::ConvOptions;
use burn_tensor::{Device, Tensor, TensorData};
use rl_env::derive_seed;

const KERNEL: usize = 3;
const CHANNELS: usize = 32;
const REPEATS: usize = 15;

/// The shortest time that `gradient` takes in milliseconds, and what it gives.
fn time(gradient: impl Fn() -> Vec<f32>) -> (f64, Vec<f32>) {
    let once = |_| {
        let started = Instant::now();
        let result = gradient();
        (started.elapsed().as_secs_f64() * 1000.0, result)
    };
    (0..REPEATS).map(once).min_by(|a, b| a.0.total_cmp(&b.0)).expect("it is repeated")
}

fn compare(name: &str, shape @ [batch, planes, height, width]: [usize; 4], stride: usize) {
    let device = Device::flex().autodiff();
    let numbers = |count: usize| -> Vec<f32> {
        (0..count as u64).map(|index| (derive_seed(1, index) % 2) as f32).collect()
    };
    let (views, patch) = (numbers(shape.iter().product()), planes * KERNEL * KERNEL);
    let weights = || {
        let data = TensorData::new(numbers(patch * CHANNELS), [patch, CHANNELS]);
        Tensor::<2>::from_data(data, &device).require_grad()
    };
    let gradient = |weights: Tensor<2>, loss: Tensor<1>| {
        let data = weights.grad(&loss.backward()).expect("the loss depends on them").into_data();
        data.as_slice::<f32>().expect("floats are f32").to_vec()
    };

    let (burns, expected) = time(|| {
        let weights = weights();
        let kernels = weights.clone().transpose().reshape([CHANNELS, planes, KERNEL, KERNEL]);
        let images = Tensor::from_data(TensorData::new(views.clone(), shape), &device);
        let options = ConvOptions::new([stride; 2], [0; 2], [1; 2], 1);
        gradient(weights, conv2d(images, kernels, None, options).square().mean())
    });
    let (ours, found) = time(|| {
        let mut unfolded = Vec::new();
        for view in views.chunks(planes * height * width) {
            for top in (0..=height - KERNEL).step_by(stride) {
                for left in (0..=width - KERNEL).step_by(stride) {
                    for plane in view.chunks(height * width) {
                        let rows = plane[top * width..].chunks(width).take(KERNEL);
                        rows.for_each(|row| unfolded.extend(&row[left..left + KERNEL]));
                    }
                }
            }
        }
        let (weights, rows) = (weights(), unfolded.len() / patch);
        let patches =
            Tensor::from_data(TensorData::new::<f32, _>(unfolded, [rows, patch]), &device);
        gradient(weights.clone(), patches.matmul(weights).square().mean())
    });
    assert!(found.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= 1e-3 * b.abs()));
    let ratio = burns / ours;
    println!("{name}, {batch} views: conv2d {burns:.2} ms, product {ours:.2} ms, ratio {ratio:.1}");
}

fn main() {
    compare("The tuned network", [1024, 10, 9, 9], 3);
    compare("The paper's network", [64, 7, 44, 64], 2);
}
