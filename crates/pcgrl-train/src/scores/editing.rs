//! The measures of levels that were made by editing tiles.

use std::collections::HashSet;

use pcgrl_env::editing::{Draft, Game};
use pcgrl_env::metrics::{Outline, Style, diversity, mean, raw_diversity};
use pcgrl_game::{EMPTY, Grid};
use rayon::prelude::*;

use super::rows::{
    CHECKED, Measures, Row, STYLE_DISTANCE, Scores, Summary, average, percent, playable,
    playable_levels, spell,
};

/// The measures of an episode's work.
const WORK: [&str; 3] = ["return", "changed", "action_variance"];
/// The measures that compare a level with examples.
const LOOK: [&str; 2] = [STYLE_DISTANCE, "likeness"];

/// Statistics are means of all attempts, as the papers' are. How levels look is of playable ones.
pub(super) fn score(generator: &str, game: &Game, drafts: Vec<Draft>, examples: &[Grid]) -> Scores {
    let style = (!examples.is_empty()).then(|| Style::new(examples, EMPTY));
    let look = if style.is_some() { &LOOK[..] } else { &[] };
    let is_last = |name: &&str| game.listed_last().any(|last| last == *name);
    let score = |draft: Draft| {
        let statistics = draft.statistics.iter().map(|&value| value.into());
        let work = [draft.total_reward.into(), draft.changed, deviation(&draft.writes)];
        let looks = style
            .iter()
            .flat_map(|style| [style.distance(&draft.level), style.likeness(&draft.level)]);
        let values = statistics.chain(work).chain(looks).map(Some);
        let mut measures =
            Measures(game.statistics().chain(WORK).chain(LOOK).zip(values).collect());
        measures.0.sort_by_key(|(name, _)| is_last(name));
        let (level, playable) = (Some(draft.level), draft.meets_goal);
        Row { level, playable, measures, reference: 0, missed: Vec::new() }
    };
    let rows: Vec<_> = drafts.into_par_iter().map(score).collect();

    let averages = game.statistics().chain(WORK).map(|name| average(rows.iter(), name));
    let (last, mut measures): (Vec<_>, Vec<_>) = averages.partition(|(name, _)| is_last(name));
    let mut seen = HashSet::new();
    measures.extend([
        ("distinct", mean(playable_levels(&rows).map(|level| seen.insert(level).into()))),
        ("diversity", diversity(playable_levels(&rows))),
        ("raw_diversity", raw_diversity(playable_levels(&rows))),
    ]);
    measures.extend(look.iter().map(|name| average(playable(&rows), name)));
    let outlines = playable_levels(&rows).map(|level| Outline::of(level, Some(game)));
    let last = last.into_iter().chain([("nearest", Outline::nearest(outlines))]);
    let mut scores = Scores::new(generator, rows, measures, table);
    scores.summary.play.0.extend(last.map(|(name, value)| (name.into(), value)));
    scores
}

/// The population standard deviation.
fn deviation(counts: &[u32]) -> f64 {
    let values = || counts.iter().map(|&count| f64::from(count));
    let middle = mean(values()).unwrap_or(0.0);
    mean(values().map(|value| (value - middle).powi(2))).unwrap_or(0.0).sqrt()
}

/// A column for each generator, since a game has many statistics.
fn table(summaries: &[&Summary]) -> String {
    let line = |name: &str, cell: &dyn Fn(&Summary) -> String| {
        let cells: String = summaries.iter().map(|each| format!("  {:>8}", cell(each))).collect();
        format!("{name:<15}{cells}\n")
    };
    let mut table = line("generator", &|each| each.generator.clone())
        + &line("attempts", &|each| each.attempts.to_string());
    for (name, _) in summaries[0].measures.0.iter().chain(&summaries[0].play.0) {
        table += &match name.as_str() {
            "unplayable" | "contradiction" => continue,
            "playable" | "changed" | "distinct" | "winnable" | CHECKED => {
                line(name, &|each| percent(each.get(name)))
            }
            _ => line(name, &|each| spell(each.get(name), 2)),
        };
    }
    table
}
