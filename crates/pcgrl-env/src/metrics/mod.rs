//! How levels look: beside their examples, and beside each other.

mod agreement;
mod difference;
mod labels;
mod resemblance;

use std::collections::BTreeMap;

use wfc_core::{Grid, Tile};

use self::labels::Labels;

pub use self::difference::Outline;
pub use self::resemblance::Resemblance;

/// Metrics count 3x3 windows whatever the size of the generator's patterns.
const WINDOW: usize = 3;
/// The count that a missing window is given, so that its logarithm is finite.
const SMOOTHING: f64 = 1e-5;
/// The share that the reward-shaping study's scale gives a missing window.
const ABSENT: f64 = 1e-10;
/// Diversity compares all pairs, so it looks at no more levels than this.
const DIVERSITY_SAMPLE: usize = 100;

/// How often each window is seen. The map is ordered so that sums repeat to the last bit.
#[derive(Clone, Debug, Default)]
struct WindowCounts {
    counts: BTreeMap<[Tile; WINDOW * WINDOW], f64>,
    total: f64,
}

impl WindowCounts {
    fn of<'a>(levels: impl IntoIterator<Item = &'a Grid>) -> Self {
        let mut windows = Self::default();
        for level in levels {
            level.for_each_window(WINDOW, |tiles| {
                *windows.counts.entry(std::array::from_fn(|at| tiles[at])).or_default() += 1.0;
                windows.total += 1.0;
            });
        }
        windows
    }

    fn share(&self, count: f64) -> f64 {
        (count + SMOOTHING) / ((self.total + SMOOTHING) * (1.0 + SMOOTHING))
    }

    fn raw_share(&self, count: f64) -> f64 {
        if count > 0.0 { count / self.total } else { ABSENT }
    }

    /// The tile-pattern KL divergence (TP-KLDiv), as the mean of both directions.
    fn divergence(&self, other: &Self) -> f64 {
        self.divergence_by(other, Self::share)
    }

    fn divergence_by(&self, other: &Self, share: fn(&Self, f64) -> f64) -> f64 {
        let one_way = |from: &Self, to: &Self| -> f64 {
            let terms = from.counts.iter().map(|(window, &count)| {
                let (p, q) =
                    (share(from, count), share(to, *to.counts.get(window).unwrap_or(&0.0)));
                p * (p / q).ln()
            });
            terms.sum()
        };
        (one_way(self, other) + one_way(other, self)) / 2.0
    }
}

/// Examples to measure levels against.
#[derive(Clone, Debug)]
pub struct Style {
    examples: Vec<Grid>,
    pooled: WindowCounts,
    empty: Tile,
    labels: Labels,
}

impl Style {
    /// The style of `examples`, in a game whose background tile is `empty`.
    pub fn new(examples: &[Grid], empty: Tile) -> Self {
        let labels = Labels::of(examples);
        let examples = labels.apply_to_all(examples);
        Self { pooled: WindowCounts::of(&examples), examples, empty, labels }
    }

    /// The TP-KLDiv from a level to the pooled examples. Lower is closer.
    pub fn distance(&self, level: &Grid) -> f64 {
        WindowCounts::of([&*self.labels.apply(level)]).divergence(&self.pooled)
    }

    /// Among the places that are not empty in one level or the other, the share that agree with
    /// the nearest example. Near 1 means a copy. Levels of unlike size meet at the top left.
    pub fn likeness(&self, level: &Grid) -> f64 {
        let level = self.labels.apply(level);
        let to_example = |example: &Grid| {
            let rows = 0..level.height().min(example.height());
            let pairs = rows.flat_map(|y| level.row(y).iter().zip(example.row(y)));
            let (agreeing, all) = pairs
                .filter(|&pair| pair != (&self.empty, &self.empty))
                .fold((0_u32, 0_u32), |(same, all), (a, b)| (same + u32::from(a == b), all + 1));
            if all == 0 { 1.0 } else { f64::from(agreeing) / f64::from(all) }
        };
        self.examples.iter().map(to_example).fold(0.0, f64::max)
    }
}

/// The mean TP-KLDiv over all pairs of the first 100 levels, or `None` with fewer than two.
pub fn diversity<'a>(levels: impl IntoIterator<Item = &'a Grid>) -> Option<f64> {
    mean_divergence(levels, WindowCounts::share)
}

/// [`diversity`] with no smoothing, where a missing window has a share of 1e-10. That is about the
/// scale of the reward-shaping study.
pub fn raw_diversity<'a>(levels: impl IntoIterator<Item = &'a Grid>) -> Option<f64> {
    mean_divergence(levels, WindowCounts::raw_share)
}

fn mean_divergence<'a>(
    levels: impl IntoIterator<Item = &'a Grid>,
    share: fn(&WindowCounts, f64) -> f64,
) -> Option<f64> {
    let levels: Vec<_> = levels.into_iter().take(DIVERSITY_SAMPLE).collect();
    let labels = Labels::of(levels.iter().copied());
    let sample: Vec<_> = levels.iter().map(|it| WindowCounts::of([&*labels.apply(it)])).collect();
    let pairs =
        sample.iter().enumerate().flat_map(|(at, a)| sample[..at].iter().map(move |b| (a, b)));
    mean(pairs.map(|(a, b)| a.divergence_by(b, share)))
}

/// The TP-KLDiv between each two levels, as a row for each level.
pub fn divergences(levels: &[Grid]) -> Vec<Vec<f64>> {
    let labels = Labels::of(levels);
    let windows: Vec<_> = levels.iter().map(|it| WindowCounts::of([&*labels.apply(it)])).collect();
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for (at, level) in windows.iter().enumerate() {
        let known = rows.iter().map(|row| row[at]);
        rows.push(known.chain(windows[at..].iter().map(|other| level.divergence(other))).collect());
    }
    rows
}

/// How many there are of each tile.
pub fn tally<'a>(tiles: impl IntoIterator<Item = &'a Tile>) -> [usize; 256] {
    let mut counts = [0; 256];
    tiles.into_iter().for_each(|&tile| counts[usize::from(tile)] += 1);
    counts
}

/// The mean of some values, or `None` if there are none.
pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_with_no_window_in_common_are_as_far_apart_as_smoothing_allows() {
        let [blank, full] = [0, 1].map(|tile| Grid::from_fn(3, 3, |_, _| tile));
        let apart = (1.0 / SMOOTHING + 1.0).ln() / (1.0 + SMOOTHING);
        let style = Style::new(std::slice::from_ref(&blank), 0);
        assert_eq!(style.distance(&blank), 0.0);
        assert!((style.distance(&full) - apart).abs() < 1e-9);
        assert!((diversity([&blank, &blank, &full]).unwrap() - apart * 2.0 / 3.0).abs() < 1e-9);
        assert_eq!(diversity([&blank]), None);
        assert!((raw_diversity([&blank, &full]).unwrap() - 1e10_f64.ln()).abs() < 1e-9);
    }

    #[test]
    fn likeness_ignores_shared_emptiness_and_takes_the_nearest_example() {
        let row = |tiles: [Tile; 5]| Grid::from_fn(5, 1, |x, _| tiles[x]);
        let style = Style::new(&[row([2, 2, 2, 2, 2]), row([0, 1, 1, 0, 2])], 0);
        assert_eq!(style.likeness(&row([0, 1, 1, 1, 0])), 0.5);
    }
}
