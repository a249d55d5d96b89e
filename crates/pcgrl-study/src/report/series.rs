//! From the numbers of an experiment's runs to the points of a curve.

use std::ops::Range;

use pcgrl_env::metrics::mean;
use pcgrl_project::metrics::{Metrics, mean_of_episodes};

use super::curves::Curve;
use super::interval::Interval;
use super::measure::Measure;
use super::subject::{Entry, Side};
use crate::assessment::Showing;

const FEWEST_POINTS: usize = 50;

/// A showing's value for each step of an episode, and the value after its last.
pub(super) type ByStep = fn(&Showing) -> (&[f32], f32);

pub(super) fn by_step(entry: &Entry, side: Side, series: ByStep) -> Curve {
    let seeds: Vec<_> = entry.showings(side).map(series).collect();
    let steps = seeds.iter().map(|(values, _)| values.len()).max().unwrap_or(0);
    let point = |span: Range<usize>| {
        let over_span = |(values, after): &(&[f32], f32)| {
            mean(span.clone().map(|step| f64::from(*values.get(step).unwrap_or(after))))
        };
        let middle = mean(span.clone().map(|step| step as f64))?;
        Some((middle, Interval::of(seeds.iter().filter_map(over_span))?))
    };
    (side, spans(steps).filter_map(point).collect())
}

pub(super) fn learning(entry: &Entry, column: fn(&Metrics) -> Option<f32>) -> Curve {
    let updates = entry.runs.iter().map(|(_, metrics)| metrics.len()).max().unwrap_or(0);
    let each = updates.div_ceil(FEWEST_POINTS).max(1);
    let point = |start: usize| {
        let seeds =
            || entry.runs.iter().map(|(_, metrics)| &metrics[..metrics.len().min(start + each)]);
        let step = seeds().filter_map(|rows| rows.last()).map(|row| row.step).max()?;
        let means = seeds().filter_map(|rows| mean_of_episodes(rows, start, column));
        Some((step as f64, Interval::of(means)?))
    };
    (Side::Policy, (0..updates).step_by(each).filter_map(point).collect())
}

/// Cuts an episode's steps into the spans that a curve's points are means of. The first is one step
/// alone, and each is a tenth longer than the last up to a limit, since most happens early.
fn spans(count: usize) -> impl Iterator<Item = Range<usize>> {
    let after = move |start: usize| {
        let length = (1 + start / 10).min(count.div_ceil(FEWEST_POINTS));
        (start < count).then(|| start..count.min(start + length))
    };
    std::iter::successors(after(0), move |span| after(span.end))
}

/// The baseline's playable share, as a level line.
pub(super) fn baseline_playable(entry: &Entry) -> Curve {
    let [_, side] = entry.sides();
    let share = Interval::of(entry.values(side, Measure::PLAYABLE, None));
    (side, share.into_iter().flat_map(|y| [(0.0, y), (entry.steps as f64, y)]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_learning_curve_weighs_each_update_by_the_episodes_that_it_ended() {
        let row = |episodes, playable| Metrics { episodes, playable, ..Metrics::default() };
        let rows = [row(0, None), row(1, Some(1.0)), row(5, Some(0.25))];
        let from = |start| mean_of_episodes(&rows, start, |row| row.playable);
        assert_eq!([from(0), from(2), from(3)], [Some(0.4), Some(0.25), None]);
    }

    #[test]
    fn spans_cover_each_step_once_and_keep_the_first_apart() {
        for count in [0, 1, 49, 437, 60_000] {
            assert!(spans(count).flatten().eq(0..count) && spans(count).count() < 130);
        }
        assert_eq!(spans(437).next(), Some(0..1));
    }
}
