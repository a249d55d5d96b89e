//! The network against burn's own layers and autodiff, and on a GPU against the CPU.

use burn_tensor::module::conv2d;
use burn_tensor::ops::ConvOptions;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rl_env::Spaces;

use super::*;
use crate::actor::Pass;
use crate::layout::{Layer, Matrix};
use crate::train::backend::READS;
use crate::train::batch::{Choice, Transition};
use crate::train::grain::Grain;
use crate::train::learner;
use crate::train::loss::{legal_logits, loss};
use crate::train::oracle::{assert_close, to_host};
use crate::{Actor, Architecture, Convolution, Gpu, Policy, Settings};

/// A view, its scalars, the legal actions, and what came of them.
type Step = (Vec<u32>, Vec<f32>, Vec<u32>, Transition);

/// A network with random weights, and a batch for it.
struct Case {
    architecture: Architecture,
    layout: Layout,
    weights: Vec<f32>,
    steps: Vec<Step>,
}

fn numbers(seed: u64) -> impl FnMut(usize) -> Vec<f32> {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    move |count| (0..count).map(|_| rng.random_range(-1.0..1.0)).collect()
}

impl Case {
    /// The view is `[planes, width, height]`, and a convolution `[channels, kernel, stride]`.
    fn new(
        view: [usize; 3],
        scalars: usize,
        convolutions: &[[usize; 3]],
        dense: &[usize],
        batch: usize,
    ) -> Self {
        Self::with_actions(37, view, scalars, (convolutions, dense), batch)
    }

    fn with_actions(
        actions: usize,
        [planes, width, height]: [usize; 3],
        scalars: usize,
        (convolutions, dense): (&[[usize; 3]], &[usize]),
        batch: usize,
    ) -> Self {
        let mut numbers = numbers(0);
        let action_features = (0..actions).map(|_| numbers(5)).collect();
        let mut spaces = Spaces::new(planes, width, height, actions);
        (spaces.scalars, spaces.action_features) = (scalars, action_features);
        spaces.prior = (1..=actions).map(|weight| weight as f32).collect();
        let convolution =
            |&[channels, kernel, stride]: &[usize; 3]| Convolution { channels, kernel, stride };
        let architecture = Architecture {
            convolutions: convolutions.iter().map(convolution).collect(),
            dense: dense.to_vec(),
            ..Default::default()
        };
        Self::of(architecture, spaces, batch)
    }

    /// A map of 5x3 with three actions for each cell.
    fn by_cell(cell_channels: &[usize], batch: usize) -> Self {
        let mut spaces = Spaces::new(6, 7, 5, 45);
        (spaces.scalars, spaces.cell_actions) = (2, 3);
        let architecture = Architecture {
            cell_channels: cell_channels.to_vec(),
            dense: vec![6, 9],
            ..Default::default()
        };
        Self::of(architecture, spaces, batch)
    }

    fn of(architecture: Architecture, spaces: Spaces, batch: usize) -> Self {
        let Spaces { planes, width, height, scalars, .. } = spaces;
        let mut numbers = numbers(2);
        let layout = Layout::new(&architecture, spaces).unwrap();
        // Biases and the actor start at zero, which would hide faults.
        let mut weights = layout.initial_weights(&mut Pcg64Mcg::seed_from_u64(1));
        let noise = numbers(weights.len());
        let zeros = weights.iter_mut().zip(noise).filter(|(weight, _)| **weight == 0.0);
        zeros.for_each(|(weight, noise)| *weight = noise / 10.0);
        let step = |number: u32| {
            let view =
                numbers(width * height).iter().map(|each| each.to_bits() % (1 << planes)).collect();
            let legal: Vec<_> = (number % 7..37).step_by(3 + number as usize % 5).collect();
            let choice = Choice { action: legal[1], log_probability: -2.0, ..Default::default() };
            let advantage = numbers(1)[0];
            let transition = Transition { choice, reward: 0.0, ended: false, advantage };
            (view, numbers(scalars), legal, transition)
        };
        Self { steps: (0..batch as u32).map(step).collect(), architecture, layout, weights }
    }

    fn policy(&self) -> Policy {
        Policy { layout: self.layout.clone().into(), weights: self.weights.clone() }
    }

    fn minibatch(&self) -> Vec<(Situation<'_>, &Transition)> {
        let steps = self.steps.iter();
        steps
            .map(|(view, scalars, legal, step)| {
                (Situation { view, scalars, legal, log_prior: &self.layout.log_prior }, step)
            })
            .collect()
    }

    /// The logits, the values and the gradient of PPO's loss.
    fn run(&self, backend: &Backend) -> [Vec<f32>; 3] {
        let policy = self.policy();
        let network = Network::of(&policy, backend);
        let minibatch = self.minibatch();
        let situations: Vec<_> = minibatch.iter().map(|step| step.0).collect();
        let reads = READS.get();
        let [logits, values] = network.evaluate(&situations).unwrap();
        let (blocks, _) = learner::gradient(&network, &minibatch, &Settings::default()).unwrap();
        assert_eq!(READS.get(), reads + 2, "one round trip to act, and one to learn");
        [logits, values, blocks.iter().flat_map(|block| block.to_vec()).collect()]
    }

    /// The outputs and gradients that `conv2d` and autodiff give, in one piece.
    fn reference(&self) -> [Vec<f32>; 3] {
        let (layout, spaces, batch) = (&self.layout, &self.layout.spaces, self.steps.len());
        let device = Backend::default().device.autodiff();
        let flat = matrix(self.weights.clone(), 1, &device).require_grad();
        let part = |shape: &Matrix| {
            flat.clone()
                .narrow(1, shape.range.start, shape.range.len())
                .reshape([shape.rows as i32, -1])
        };
        let apply =
            |layer: &Layer, input: Tensor<2>| input.matmul(part(&layer.weight)) + part(&layer.bias);

        let places = self.steps.iter().flat_map(|step| &step.0);
        let bits =
            places.flat_map(|bits| (0..spaces.planes).map(move |plane| (bits >> plane & 1) as f32));
        let mut image = matrix(bits.collect(), batch, &device)
            .reshape([batch, spaces.height, spaces.width, spaces.planes])
            .permute([0, 3, 1, 2]);
        let by_cell = |&channels: &usize| Convolution { channels, kernel: 3, stride: 1 };
        let convolutions = match layout.cells {
            Some(_) => self.architecture.cell_channels.iter().map(by_cell).collect(),
            None => self.architecture.convolutions.clone(),
        };
        for (index, (each, unfolding)) in convolutions.iter().zip(&layout.convolutions).enumerate()
        {
            for axis in [2, 3].into_iter().filter(|_| layout.cells.is_some() && index > 0) {
                let edge = |at| image.clone().narrow(axis, at, 1);
                image =
                    Tensor::cat(vec![edge(0), image.clone(), edge(image.dims()[axis] - 1)], axis);
            }
            let shape = [each.kernel, each.kernel, image.dims()[1], each.channels];
            let kernels = part(&unfolding.layer.weight).reshape(shape).permute([3, 2, 0, 1]);
            let bias = part(&unfolding.layer.bias).reshape([each.channels]);
            let options = ConvOptions::new([each.stride; 2], [0; 2], [1; 2], 1);
            image = relu(conv2d(image, kernels, Some(bias), options));
        }
        let image = image.permute([0, 2, 3, 1]);
        let seen = if layout.cells.is_some() {
            image.clone().mean_dim(1).mean_dim(2)
        } else {
            image.clone()
        };
        let mut hidden = apply(&layout.dense[0], seen.reshape([batch as i32, -1]));
        if let Some(shape) = &layout.scalars {
            let scalars = self.steps.iter().flat_map(|step| step.1.clone()).collect();
            hidden = hidden + matrix(scalars, batch, &device).matmul(part(shape));
        }
        let hidden =
            layout.dense[1..].iter().fold(relu(hidden), |hidden, layer| relu(apply(layer, hidden)));
        let actor = apply(&layout.actor, hidden.clone());
        let logits = if let Some(head) = &layout.cells {
            let channels = head.weight.rows;
            let mixed = relu(image + actor.reshape([batch, 1, 1, channels]));
            apply(head, mixed.reshape([-1, channels as i32])).reshape([batch, spaces.actions])
        } else {
            let features = matrix(spaces.action_features.concat(), spaces.actions, &device);
            let shared = hidden.clone().matmul(part(layout.features.as_ref().unwrap()));
            actor + shared.matmul(features.transpose())
        };
        let values = apply(&layout.critic, hidden);

        let settings = Settings::default();
        let targets = learner::targets(&self.minibatch(), &settings);
        let (each, _) = loss(legal_logits(&logits, &targets), values.clone(), &targets, &settings);
        [logits, values, flat.grad(&each.mean().backward()).unwrap()].map(to_host)
    }
}

/// The largest error in each output, as a share of its largest number if that is below 1.
fn errors(found: &[Vec<f32>; 3], expected: &[Vec<f32>; 3]) -> [f32; 3] {
    std::array::from_fn(|output| {
        let (found, expected) = (&found[output], &expected[output]);
        assert!(found.len() == expected.len() && found.iter().all(|number| number.is_finite()));
        let largest = expected.iter().map(|number| number.abs()).fold(0.0, f32::max);
        assert!(largest > 1e-3);
        found.iter().zip(expected).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
            / largest.min(1.0)
    })
}

#[test]
fn outputs_and_gradients_equal_burns_own_however_the_work_is_cut() {
    let crumbs = |block| Grain { piece: 4, block, ..Grain::CPU };
    for case in [
        Case::new([11, 10, 7], 3, &[[4, 3, 2], [5, 2, 1]], &[6, 9], 11),
        Case::new([20, 6, 6], 0, &[[8, 3, 3]], &[7], 11),
        Case::new([3, 2, 4], 2, &[], &[5], 11),
        Case::by_cell(&[4, 5, 7], 11),
    ] {
        let expected = case.reference();
        for grain in [Grain::CPU, Grain::GPU, crumbs(1), crumbs(50), crumbs(2500)] {
            let errors = errors(&case.run(&Backend { grain, ..Backend::default() }), &expected);
            assert!(errors.iter().all(|&error| error < 1e-5), "{errors:?} with {grain:?}");
        }
    }
}

#[test]
fn with_many_actions_the_legal_logits_and_the_gradients_equal_burns_own() {
    let mut case =
        Case::with_actions(sparse::MANY + 9, [11, 6, 6], 3, (&[[4, 3, 3]], &[6, 21]), 11);
    let actions = case.layout.spaces.actions;
    case.steps.iter_mut().for_each(|step| step.2.push(actions as u32 - 1));
    let mut expected = case.reference();
    for (step, logits) in case.steps.iter().zip(expected[0].chunks_mut(actions)) {
        (0..).zip(logits).filter(|it| !step.2.contains(&it.0)).for_each(|it| *it.1 = 0.0);
    }
    for grain in [Grain::CPU, Grain { piece: 4, block: 50, ..Grain::CPU }] {
        let errors = errors(&case.run(&Backend { grain, ..Backend::default() }), &expected);
        assert!(errors.iter().all(|&error| error < 1e-5), "{errors:?} with {grain:?}");
    }
}

#[test]
fn the_plain_forward_pass_equals_burns_and_has_the_same_bits_with_any_vectors() {
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_mut))]
    let mut archs = vec![pulp::Arch::Scalar, pulp::Arch::new()];
    #[cfg(target_arch = "x86_64")]
    archs.extend(pulp::x86::V3::try_new().map(pulp::Arch::V3));
    for case in [
        Case::new([10, 9, 9], 21, &[[32, 3, 3]], &[128, 128], 11),
        Case::new([11, 10, 7], 3, &[[4, 3, 2], [5, 2, 1]], &[6, 119], 11),
        Case::new([3, 2, 4], 0, &[], &[5], 11),
        Case::by_cell(&[4, 16, 7], 11),
    ] {
        let ([expected, ..], spaces) = (case.reference(), &case.layout.spaces);
        let weights = Actor::from(case.policy()).weights();
        let actor = Actor::new(&case.architecture, spaces.clone(), &weights).unwrap();
        let mut passes =
            Vec::from_iter(archs.iter().map(|_| Pass::new(&actor.policy, &actor.head)));
        for (step, burns) in case.steps.iter().zip(expected.chunks(spaces.actions)) {
            let legal = || step.2.iter().map(|&action| action as usize);
            let logits = |(pass, &arch): (&mut Pass, _)| {
                (pass.view, pass.scalars, pass.legal, _) = step.clone();
                // The second run works out only what one place changes.
                for _ in 0..2 {
                    pass.view[step.0.len() / 2] ^= 1;
                    pass.run(arch);
                }
                Vec::from_iter(legal().map(|action| pass.logits[action]))
            };
            let found: Vec<_> = passes.iter_mut().zip(&archs).map(logits).collect();
            let burns = legal().map(|action| burns[action] + case.layout.log_prior[action]);
            assert_close(&found[0], &Vec::from_iter(burns), "logits");
            assert!(found.iter().all(|each| *each == found[0]), "{found:?}");
        }
    }
}

#[test]
#[ignore = "needs the gpu feature and an adapter: see scripts/check-gpu.sh"]
fn the_gpu_agrees_with_the_cpu() {
    let gpu = Gpu::open().unwrap();
    let paper = [[32, 3, 2], [64, 3, 2], [64, 3, 1]];
    for (name, case) in [
        ("The tuned network", Case::new([10, 9, 9], 21, &[[32, 3, 3]], &[128, 128], 1100)),
        ("The paper's network", Case::new([7, 64, 44], 0, &paper, &[512, 256], 8)),
        ("A network with actions for each cell", Case::by_cell(&[16, 16], 1100)),
    ] {
        let errors = errors(&case.run(&gpu.backend), &case.run(&Backend::default()));
        println!("{name} on {}: logits, values and gradients differ by {errors:?}", gpu.name);
        assert!(errors.iter().all(|&error| error < 1e-3));
    }
}
