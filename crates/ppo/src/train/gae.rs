//! Generalised advantage estimation.

use super::batch::Transition;
use crate::Settings;

/// Sets the advantage of each transition. They are listed step by step, with every agent in
/// each step, and `last_values` are the critic's estimates after the final step.
pub(crate) fn estimate(transitions: &mut [Transition], last_values: &[f32], settings: &Settings) {
    let mut later: Vec<_> = last_values.iter().map(|&value| (value, 0.0)).collect();
    for step in transitions.chunks_exact_mut(last_values.len()).rev() {
        for (transition, later) in step.iter_mut().zip(&mut later) {
            let (next_value, next_advantage) = if transition.ended { (0.0, 0.0) } else { *later };
            let surprise =
                transition.reward + settings.gamma * next_value - transition.choice.value;
            transition.advantage = surprise + settings.gamma * settings.gae_lambda * next_advantage;
            *later = (transition.choice.value, transition.advantage);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::train::batch::Choice;
    use crate::train::oracle::{assert_close, numbers};

    #[test]
    fn advantages_and_returns_match_the_reference() {
        let ended = [&numbers("/gae/episode_starts")[3..], &numbers("/gae/last_dones")].concat();
        let (rewards, values) = (numbers("/gae/rewards"), numbers("/gae/values"));
        let mut transitions: Vec<_> = (0..24)
            .map(|at| Transition {
                choice: Choice { value: values[at], ..Default::default() },
                reward: rewards[at],
                ended: ended[at] > 0.0,
                advantage: 0.0,
            })
            .collect();
        let (gamma, gae_lambda) = (numbers("/gae/gamma")[0], numbers("/gae/gae_lambda")[0]);
        let settings = Settings { gamma, gae_lambda, ..Default::default() };
        estimate(&mut transitions, &numbers("/gae/last_values"), &settings);

        let advantages: Vec<_> = transitions.iter().map(|each| each.advantage).collect();
        assert_close(&advantages, &numbers("/gae/advantages"), "advantages");
        let returns: Vec<_> = transitions.iter().map(Transition::value_target).collect();
        assert_close(&returns, &numbers("/gae/returns"), "returns");
    }
}
