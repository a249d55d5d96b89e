//! Drawing an action from logits, in training and in play alike.

/// The action at `quantile` of the softmax over the `legal` actions alone, and its log probability.
/// Whatever the logits are, even NaN, the action is a legal one.
pub(crate) fn sample(
    legal: &[u32],
    logit: impl Fn(u32) -> f32,
    exp: impl Fn(f32) -> f32,
    quantile: f32,
) -> (u32, f32) {
    let highest = legal.iter().map(|&action| logit(action)).fold(f32::NEG_INFINITY, f32::max);
    let weight = |action: u32| f64::from(exp(logit(action) - highest));
    let total: f64 = legal.iter().map(|&action| weight(action)).sum();
    let mut rest = f64::from(quantile) * total;
    let drawn = legal.iter().find(|&&action| {
        rest -= weight(action);
        rest < 0.0
    });
    let action = *drawn.unwrap_or(&legal[0]);
    (action, logit(action) - highest - total.ln() as f32)
}

#[cfg(all(test, feature = "train"))]
mod tests {
    use super::sample;
    use crate::train::oracle::{assert_close, batch, numbers};

    #[test]
    fn sampling_follows_the_references_masked_distribution() {
        let (logits, probabilities) = (numbers("/batch/logits"), numbers("/distribution/probs"));
        for (row, legal) in batch().iter().enumerate() {
            let mut below = 0.0;
            for &action in legal {
                let expected = probabilities[row * 5 + action as usize];
                let logit = |action: u32| logits[row * 5 + action as usize];
                for share in [0.01, 0.99] {
                    let (drawn, log_probability) =
                        sample(legal, logit, f32::exp, below + expected * share);
                    assert_eq!(drawn, action);
                    assert_close(&[log_probability.exp()], &[expected], "probability");
                }
                below += expected;
            }
        }
    }

    #[test]
    fn many_actions_and_wild_logits_still_give_a_legal_action() {
        let legal: Vec<u32> = (1..=5000).collect();
        let (action, log_probability) = sample(&legal, |_| 1e4, f32::exp, 0.999_999);
        assert_eq!(action, 5000);
        assert_close(&[log_probability], &[-(5000_f32.ln())], "log probability");
        assert_eq!(sample(&legal, |_| f32::NAN, f32::exp, 0.5).0, 1);
    }
}
