//! The gradient of one minibatch, worked out on all threads.

use std::ops::Add;

use super::backend::{Numbers, read};
use super::batch::{Situation, Transition};
use super::loss::{Target, legal_logits, loss, normalise_advantages};
use super::network::Network;
use crate::{Error, Settings};

/// The gradient of the minibatch's mean loss, in blocks that follow the flat weights, and the sums of
/// the loss's terms. It takes one round trip to the device.
pub(crate) fn gradient(
    network: &Network,
    minibatch: &[(Situation, &Transition)],
    settings: &Settings,
) -> Result<(Vec<Numbers>, Numbers), Error> {
    let situations: Vec<_> = minibatch.iter().map(|&(situation, _)| situation).collect();
    let targets = targets(minibatch, settings);
    let piece = |(situations, targets)| {
        let pass = network.forward(situations);
        let [logits, values] =
            [&pass.logits, &pass.values].map(|output| output.clone().autodiff().require_grad());
        let legal =
            if network.is_sparse() { logits.clone() } else { legal_logits(&logits, targets) };
        let (each, terms) = loss(legal, values.clone(), targets, settings);
        let mut gradients = (each.sum() / minibatch.len() as f32).backward();
        let [logits, values] = [logits, values]
            .map(|output| output.grad_remove(&mut gradients).expect("the loss uses both outputs"));
        let mut gradient = network.backward((pass, situations), logits, values);
        gradient.blocks.insert(0, terms);
        gradient
    };
    let pieces = situations.chunks(network.piece()).zip(targets.chunks(network.piece()));
    let sum = network.backend.grain.sum(pieces, piece, Add::add);
    let mut gradient = read(network.complete(sum))?;
    let terms = gradient.remove(0);
    Ok((gradient, terms))
}

/// What the loss needs to know about each step.
pub(crate) fn targets<'a>(
    minibatch: &[(Situation<'a>, &Transition)],
    settings: &Settings,
) -> Vec<Target<'a>> {
    let target = |&(situation, transition): &(Situation<'a>, &Transition)| Target {
        legal: situation.legal,
        log_prior: situation.log_prior,
        action: transition.choice.action,
        old_log_probability: transition.choice.log_probability,
        old_value: transition.choice.value,
        value_target: transition.value_target(),
        advantage: transition.advantage,
    };
    let mut targets: Vec<_> = minibatch.iter().map(target).collect();
    if settings.normalise_advantages {
        normalise_advantages(&mut targets);
    }
    targets
}
