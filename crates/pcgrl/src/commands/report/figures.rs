//! What each figure shows. Those with numbers are the paper's.

use std::ops::Range;

use pcgrl_env::metrics::mean;

use super::canvas::Drawn;
use super::curves::{Curve, Scale};
use super::interval::Interval;
use super::subject::{Entry, Measure, Side, Subject};
use super::{bars, curves};
use crate::assessment::Showing;
use crate::run::Metrics;
use crate::scores::Summary;

const FEWEST_POINTS: usize = 50;

pub(super) struct Figure {
    /// Its file's name, and its anchor in the page.
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    pub(super) caption: String,
    pub(super) svg: String,
}

pub(super) fn draw(subject: &Subject) -> Drawn<Vec<Figure>> {
    use Measure as M;
    let entries = &subject.entries[..];
    let figure = |name, title, caption: &str, draw: &dyn Fn(&str) -> Drawn<String>| {
        Ok(Figure { name, title, caption: caption.into(), svg: draw(title)? })
    };
    let from_empty =
        |title: &str, measures: &[M]| scores(title, entries, measures, |of| &of.summary);
    let collapsed = format!(
        "The same policies, when plain WFC has already decided {:.0}% of each level. Some of those \
         starts are lost before the policy moves, so 100% is out of reach.",
        subject.scoring.collapsed * 100.0
    );
    [
        figure(
            "07-playable",
            "Figure 7. Playable levels",
            "The share of the attempts in which all the gold can be reached, and the gold in those.",
            &|title| from_empty(title, &[M::PLAYABLE, M::GOLD]),
        ),
        figure("07-part-collapsed", "Figure 7b. From a part-collapsed start", &collapsed, &|title| {
            scores(title, entries, &M::HEADLINE, |of| &of.collapsed)
        }),
        figure(
            "08-failures",
            "Figure 8. Failures",
            "An attempt fails when no pattern fits a cell, or when it ends with gold out of reach \
             or with none.",
            &|title| from_empty(title, &[M::CONTRADICTION, M::UNPLAYABLE]),
        ),
        figure(
            "09-cells-collapsed",
            "Figure 9. Cells collapsed at each step",
            "The mean over the attempts, on a logarithmic scale. Step 0 places the player. An \
             attempt that has ended collapses no more.",
            &|title| by_step(title, entries, Scale::Log(0.1), |of| (&of.cells_collapsed, 0.0)),
        ),
        figure(
            "10-patterns-available",
            "Figure 10. Patterns still available in a cell",
            "The mean over the whole map and the attempts, after each step, on a logarithmic \
             scale. A finished level has 1, and a contradiction keeps what it had.",
            &|title| {
                by_step(title, entries, Scale::Log(1.0), |of| {
                    (&of.patterns_left, of.patterns_left.last().copied().unwrap_or(1.0))
                })
            },
        ),
        figure(
            "11-diversity",
            "Figure 11. Diversity",
            "The mean TP-KLDiv between two playable levels, and from one to the examples. A \
             higher diversity is more varied, and a lower style distance is closer.",
            &|title| from_empty(title, &[M::DIVERSITY, M::STYLE]),
        ),
        figure(
            "12-patterns",
            "Figure 12. Number of patterns",
            "These are the policy's actions. Plain WFC and every seed have the same.",
            &|title| patterns(title, entries),
        ),
        figure(
            "learning-playable",
            "Learning: playable episodes, %",
            "The episodes of training, beside plain WFC from an empty start. With random collapse, \
             some episodes are lost before their first step.",
            &|title| {
                lines(title, "training steps", Scale::Percent, &Side::BOTH, entries, |entry| {
                    let playable = learning(entry, |row| Some(100.0 * row.playable?));
                    vec![playable, plain_playable(entry)]
                })
            },
        ),
        figure(
            "learning-return",
            "Learning: return",
            "The mean reward of an episode. Experiments with other examples or rewards are on \
             other scales.",
            &|title| {
                lines(title, "training steps", Scale::Linear, &[Side::Policy], entries, |entry| {
                    vec![learning(entry, |row| row.total_reward)]
                })
            },
        ),
    ]
    .into_iter()
    .collect()
}

fn names(entries: &[Entry]) -> Vec<&str> {
    entries.iter().map(|entry| &*entry.name).collect()
}

fn scores(
    title: &str,
    entries: &[Entry],
    measures: &[Measure],
    start: fn(&Showing) -> &Summary,
) -> Drawn<String> {
    let panel = |measure: &Measure| {
        let bar = |entry: &Entry, side| {
            Interval::of(entry.showings(side).map(start).filter_map(measure.of))
        };
        bars::Panel {
            name: measure.name,
            limit: measure.limit,
            digits: measure.digits,
            rows: entries
                .iter()
                .map(|entry| Side::BOTH.map(|side| bar(entry, side)).into())
                .collect(),
        }
    };
    bars::draw(title, &names(entries), &Side::BOTH, &measures.iter().map(panel).collect::<Vec<_>>())
}

fn patterns(title: &str, entries: &[Entry]) -> Drawn<String> {
    let bar = |entry: &Entry| Interval::of(entry.runs.first().map(|(run, _)| run.patterns as f64));
    let rows = entries.iter().map(|entry| vec![bar(entry)]).collect();
    let panel = bars::Panel { name: "Patterns", limit: f64::INFINITY, digits: 0, rows };
    bars::draw(title, &names(entries), &[Side::Policy], &[panel])
}

fn lines(
    title: &str,
    across: &str,
    scale: Scale,
    sides: &[Side],
    entries: &[Entry],
    curves: impl Fn(&Entry) -> Vec<Curve>,
) -> Drawn<String> {
    let panels: Vec<_> = entries
        .iter()
        .map(|entry| curves::Panel { name: &entry.name, curves: curves(entry) })
        .collect();
    curves::draw(title, across, scale, sides, &panels)
}

/// `series` gives a value for each step, and the value after its last.
fn by_step(
    title: &str,
    entries: &[Entry],
    scale: Scale,
    series: fn(&Showing) -> (&[f32], f32),
) -> Drawn<String> {
    let curve = |entry: &Entry, side| {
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
    };
    lines(title, "step of the episode", scale, &Side::BOTH, entries, |entry| {
        Side::BOTH.map(|side| curve(entry, side)).into()
    })
}

fn learning(entry: &Entry, column: fn(&Metrics) -> Option<f32>) -> Curve {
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

/// A column's mean over the episodes that ended from the update `start` on. An early update may
/// end just one, and must not count as much as an update that ends fifty.
fn mean_of_episodes(
    rows: &[Metrics],
    start: usize,
    column: fn(&Metrics) -> Option<f32>,
) -> Option<f64> {
    let totals = std::iter::once(0).chain(rows.iter().map(|row| row.episodes));
    let weighted = rows.iter().zip(totals).skip(start).filter_map(|(row, before)| {
        Some((f64::from(column(row)?), row.episodes.saturating_sub(before) as f64))
    });
    let (sum, count) = weighted
        .fold((0.0, 0.0), |(sum, count), (value, ended)| (sum + value * ended, count + ended));
    (count > 0.0).then(|| sum / count)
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

/// Plain WFC's playable share, as a level line.
fn plain_playable(entry: &Entry) -> Curve {
    let summaries = entry.showings(Side::PlainWfc).map(|showing| &showing.summary);
    let share = Interval::of(summaries.filter_map(Measure::PLAYABLE.of));
    (Side::PlainWfc, share.into_iter().flat_map(|y| [(0.0, y), (entry.steps as f64, y)]).collect())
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
