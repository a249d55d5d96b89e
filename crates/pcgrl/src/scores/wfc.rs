//! The measures of Lode Runner levels that were made from examples.

use pcgrl_env::Grid;
use pcgrl_env::lode_runner::{self, Verdict};
use pcgrl_env::metrics::{Style, diversity};
use rayon::prelude::*;

use super::{
    Measures, Row, STYLE_DISTANCE, Scores, Summary, average, percent, playable, playable_levels,
    spell,
};

impl Scores {
    /// An attempt that ended in a contradiction has no level. The means are of playable levels.
    pub(crate) fn of_levels(generator: &str, levels: Vec<Option<Grid>>, examples: &[Grid]) -> Self {
        let style = Style::new(examples, lode_runner::EMPTY);
        let score = |level: Option<Grid>| {
            let verdict = level.as_ref().map(Verdict::of);
            let measures = Measures(vec![
                ("gold", verdict.as_ref().map(|verdict| verdict.gold as f64)),
                ("gold_reached", verdict.as_ref().map(|verdict| verdict.gold_reached as f64)),
                (STYLE_DISTANCE, level.as_ref().map(|level| style.distance(level))),
                ("likeness", level.as_ref().map(|level| style.likeness(level))),
            ]);
            Row { level, playable: verdict.is_some_and(|verdict| verdict.playable()), measures }
        };
        let rows: Vec<_> = levels.into_par_iter().map(score).collect();
        let measures = vec![
            average(playable(&rows), "gold"),
            ("diversity", diversity(playable_levels(&rows))),
            average(playable(&rows), STYLE_DISTANCE),
            average(playable(&rows), "likeness"),
        ];
        Self::new(generator, rows, measures, table)
    }
}

/// A row for each generator.
fn table(summaries: &[&Summary]) -> String {
    let header = "generator  attempts  playable  contradiction   gold  diversity  style distance  likeness\n";
    let line = |Summary { generator, attempts, measures, .. }: &&Summary| {
        format!(
            "{generator:<9}  {attempts:>8}  {:>8}  {:>13}  {:>5}  {:>9}  {:>14}  {:>8}\n",
            percent(measures.get("playable")),
            percent(measures.get("contradiction")),
            spell(measures.get("gold"), 1),
            spell(measures.get("diversity"), 2),
            spell(measures.get(STYLE_DISTANCE), 2),
            spell(measures.get("likeness"), 2),
        )
    };
    header.to_owned() + &summaries.iter().map(line).collect::<String>()
}
