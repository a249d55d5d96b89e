//! The gradient of one minibatch, worked out on all threads.

use rayon::prelude::*;

use crate::batch::Situation;
use crate::loss::{Target, loss, normalise_advantages};
use crate::rollout::Transition;
use crate::{Losses, Policy, Settings};

/// The most steps that go through the network together. A small piece stays in the processor's
/// cache, and a fixed size makes the sum the same at any number of threads.
const MAX_PIECE: usize = 128;
/// The most gradients that are held at once.
const PIECES_IN_FLIGHT: usize = 16;

/// The gradient of the minibatch's mean loss, and the loss's terms.
pub(crate) fn gradient(
    policy: &Policy,
    minibatch: &[(Situation, &Transition)],
    settings: &Settings,
) -> (Vec<f32>, Losses) {
    let (situations, mut targets): (Vec<_>, Vec<_>) = minibatch
        .iter()
        .map(|&(situation, transition)| (situation, target(situation, transition)))
        .unzip();
    if settings.normalise_advantages {
        normalise_advantages(&mut targets);
    }

    let network = policy.network();
    let size = minibatch.len().div_ceil(2).min(MAX_PIECE);
    let pieces: Vec<_> = situations.chunks(size).zip(targets.chunks(size)).collect();
    let (mut gradient, mut losses) = (vec![0.0; policy.weights.len()], Losses::default());
    for pieces in pieces.chunks(PIECES_IN_FLIGHT) {
        let parts = pieces.par_iter().map(|(situations, targets)| {
            let network = network.tracked();
            let (logits, values) = network.forward(situations);
            let (total, losses) = loss(logits, values, targets, &policy.layout.log_prior, settings);
            (network.gradient(&total), losses, targets.len() as f32 / minibatch.len() as f32)
        });
        for (part, part_losses, share) in parts.collect::<Vec<_>>() {
            gradient.iter_mut().zip(part).for_each(|(sum, part)| *sum += part * share);
            losses.add(part_losses, share);
        }
    }
    (gradient, losses)
}

fn target<'a>(situation: Situation<'a>, transition: &Transition) -> Target<'a> {
    Target {
        legal: situation.legal,
        action: transition.choice.action,
        old_log_probability: transition.choice.log_probability,
        old_value: transition.choice.value,
        value_target: transition.value_target(),
        advantage: transition.advantage,
    }
}
