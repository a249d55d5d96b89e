//! The measures of a game's levels that were made from examples.

use std::borrow::Cow;

use pcgrl_env::episode::{Quantity, Requirements, Target};
use pcgrl_env::metrics::{Resemblance, Style, diversity, mean};
use pcgrl_game::{EMPTY, Finding, Game, Guarantee};
use pcgrl_paint::{Art, Copying};
use pcgrl_runtime::{Grid, Level, Measure};
use rayon::prelude::*;

use super::rows::{
    CHECKED, Measures, Row, STYLE_DISTANCE, Scores, Summary, average, percent, playable,
    playable_levels, spell,
};

/// The most maps whose copying is measured.
const SAMPLE: usize = 50;

const COMPLETABLE: &str = "completable";
pub const SOLVABLE: &str = "solvable";
const BEATABLE: &str = "beatable";
const CONNECTED: &str = "connected";
const EXPLORABLE: &str = "explorable";
pub const FINISHED_GOLD: &str = "finished_gold";
pub const FINISHED_DIVERSITY: &str = "finished_diversity";
pub const FINISHED_STYLE: &str = "finished_style_distance";
pub const IN_PLAY: &str = "in_play";

impl Scores {
    /// An attempt that ended in a contradiction has no level. The means are of playable levels, but
    /// a target's miss is of all that have the number.
    pub fn of_levels(
        generator: &str,
        levels: Vec<Option<Level>>,
        game: &Game,
        (examples, art): (&[Grid], &Art),
        asked: &Requirements,
    ) -> Self {
        let style = Style::new(examples, EMPTY);
        let digs = asked.guarantee.digs();
        let [enemies, path] = [Quantity::Enemies, Quantity::Path].map(|it| it.measure(game));
        let score = |made: Option<Level>| {
            let level = made.as_ref().map(|level| level.grid().clone());
            let verdict = level.as_ref().map(|level| game.verdict(level));
            let evaluate = |guarantee| made.as_ref().map(|level| level.check(game, guarantee));
            let (walked, dug) =
                (evaluate(Guarantee::Completable), digs.then(|| evaluate(Guarantee::Solvable)));
            let best = dug.as_ref().unwrap_or(&walked).as_ref();
            let won = best.filter(|best| best.passes);
            let value = |measure: &dyn Measure, found: Option<&Cow<Finding>>| {
                Some(measure.value(level.as_ref()?, found?))
            };
            let miss = |Target { measure, .. }: &Target| {
                value(&**measure, if measure.needs_solution() { won } else { best })
            };
            let missed_by = |target| miss(target).map(|value| target.miss(value).into());
            let misses = asked.targets.iter().map(missed_by).collect();
            let mut measures = vec![
                ("gold", verdict.as_ref().map(|verdict| verdict.gold as f64)),
                ("gold_reached", verdict.as_ref().map(|verdict| verdict.gold_reached as f64)),
                (STYLE_DISTANCE, level.as_ref().map(|level| style.distance(level))),
                ("likeness", level.as_ref().map(|level| style.likeness(level))),
                ("enemies", value(&*enemies, best).map(f64::from)),
                ("path", value(&*path, won).map(f64::from)),
                (COMPLETABLE, walked.as_ref().map(|walked| walked.passes.into())),
            ];
            measures.extend(
                dug.as_ref().map(|dug| (SOLVABLE, dug.as_ref().map(|dug| dug.passes.into()))),
            );
            if let Some(name) = own_column(asked.guarantee) {
                measures.push((name, evaluate(asked.guarantee).map(|it| it.passes.into())));
            }
            measures
                .push((IN_PLAY, level.as_ref().and_then(|level| game.share_in_play(level, digs))));
            let playable = verdict.as_ref().is_some_and(|verdict| verdict.playable());
            let missed = match (asked.guarantee, verdict.and_then(|verdict| verdict.flaw)) {
                (Guarantee::Playable, flaw) => flaw.map(|flaw| flaw.missed().to_vec()),
                _ => best.map(|best| best.flaws.clone()),
            };
            let (reference, missed) =
                (made.as_ref().map_or(0, |it| it.reference), missed.unwrap_or_default());
            (Row { level, playable, measures: Measures(measures), reference, missed }, misses)
        };
        let (rows, misses): (Vec<_>, Vec<Vec<_>>) = levels.into_par_iter().map(score).unzip();
        let measures = vec![
            average(playable(&rows), "gold"),
            ("diversity", diversity(playable_levels(&rows))),
            average(playable(&rows), STYLE_DISTANCE),
            average(playable(&rows), "likeness"),
        ];
        let (play, looks) = (of_play(&rows, &misses, asked), of_looks(&rows, examples, art));
        let mut scores = Self::new(generator, rows, measures, table);
        (scores.summary.play, scores.summary.looks) = (play, looks);
        scores
    }
}

/// The column of a guarantee that is measured only when it is asked for.
fn own_column(guarantee: Guarantee) -> Option<&'static str> {
    [BEATABLE, CONNECTED, EXPLORABLE].into_iter().find(|&name| name == guarantee.name())
}

/// Each row has its `misses`, one for each target.
fn of_play(rows: &[Row], misses: &[Vec<Option<f64>>], asked: &Requirements) -> Measures<String> {
    let share = |name| (name, mean(rows.iter().map(|row| row.measures.get(name).unwrap_or(0.0))));
    let mut named =
        vec![average(playable(rows), "enemies"), average(rows.iter(), "path"), share(COMPLETABLE)];
    named.extend(asked.guarantee.digs().then(|| share(SOLVABLE)));
    named.extend(own_column(asked.guarantee).map(share));
    let misses = asked.targets.iter().enumerate().map(|(at, target)| {
        (format!("{}_miss", target.measure.name()), mean(misses.iter().filter_map(|each| each[at])))
    });
    Measures(named.into_iter().map(|(name, value)| (name.into(), value)).chain(misses).collect())
}

fn of_looks(rows: &[Row], examples: &[Grid], art: &Art) -> Measures<String> {
    let levels = || rows.iter().filter_map(|row| row.level.as_ref());
    let named = [
        (FINISHED_GOLD, average(rows.iter(), "gold").1),
        (FINISHED_DIVERSITY, diversity(levels())),
        (FINISHED_STYLE, average(rows.iter(), STYLE_DISTANCE).1),
        average(rows.iter(), IN_PLAY),
    ];
    let values = Resemblance::of(levels(), examples).map(|it| it.values()).unwrap_or_default();
    let all = named.into_iter().chain(Resemblance::NAMES.into_iter().zip(values));
    let copying = Copying::of(levels().take(SAMPLE), examples, art)
        .map_or([None; 3], |it| it.values().map(Some));
    let of_maps = Copying::NAMES.into_iter().zip(copying).filter(|_| art.describes(examples));
    Measures(all.chain(of_maps).map(|(name, value)| (name.into(), value)).collect())
}

/// Two tables, with a row for each generator: how its attempts play, and how its levels look.
fn table(summaries: &[&Summary]) -> String {
    let looks = |Summary { looks, .. }: &Summary| {
        let cell = |(name, value): &(String, Option<f64>)| match name.as_str() {
            FINISHED_GOLD => (" gold".into(), spell(*value, 1)),
            IN_PLAY => ("in play".into(), percent(*value)),
            "seams" => ("seams".into(), spell(*value, 3)),
            name => (
                format!("{:>4}", name.trim_start_matches("finished_").replace('_', " ")),
                spell(*value, 2),
            ),
        };
        looks.0.iter().map(cell).collect()
    };
    let play = |Summary { attempts, measures, play, .. }: &Summary| {
        let mut cells = vec![
            ("attempts".to_owned(), attempts.to_string()),
            ("playable".into(), percent(measures.get("playable"))),
            ("contradiction".into(), percent(measures.get("contradiction"))),
            (" gold".into(), spell(measures.get("gold"), 1)),
            ("diversity".into(), spell(measures.get("diversity"), 2)),
            ("style distance".into(), spell(measures.get(STYLE_DISTANCE), 2)),
            ("likeness".into(), spell(measures.get("likeness"), 2)),
        ];
        cells.extend(play.0.iter().filter_map(|(name, value)| match name.as_str() {
            COMPLETABLE | SOLVABLE | BEATABLE | CONNECTED | EXPLORABLE | CHECKED => {
                Some((name.clone(), percent(*value)))
            }
            _ => name.ends_with("_miss").then(|| (name.replace('_', " "), spell(*value, 2))),
        }));
        cells
    };
    let (play, looks) = (lay_out(summaries, play), lay_out(summaries, looks));
    format!("{play}\nOver all finished levels, won or not:\n{looks}")
}

fn lay_out(summaries: &[&Summary], cells: impl Fn(&Summary) -> Vec<(String, String)>) -> String {
    let header: String = cells(summaries[0]).iter().map(|(name, _)| format!("  {name}")).collect();
    let line = |summary: &&Summary| {
        let values =
            cells(summary).into_iter().map(|(name, value)| format!("  {value:>0$}", name.len()));
        format!("{:<9}{}\n", summary.generator, values.collect::<String>())
    };
    format!("generator{header}\n{}", summaries.iter().map(line).collect::<String>())
}
