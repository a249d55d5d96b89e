//! What the user sees when training ends: samples, scores and the next command.

use std::path::Path;

use pcgrl_env::Grid;
use pcgrl_train::console::{print, shell_word};
use pcgrl_train::run::RunFolder;
use pcgrl_train::scores::{self, PICTURED, Row, Trial};
use pcgrl_train::{Model, Result, files};

const ATTEMPTS: usize = 200;
const PRINTED: usize = 2;

pub(crate) fn show(model: &Model, folder: &RunFolder) -> Result<()> {
    // A very short run is a trial, and scoring it should not take longer than training it.
    let affordable = model.config.steps / model.method.size().area() as u64;
    let attempts = affordable.clamp(PICTURED as u64, ATTEMPTS as u64) as usize;
    let trial = Trial { attempts, seed: model.config.seed.unwrap_or_default(), collapsed: 0.0 };
    let scores = model.as_trained()?.scores(2, trial);
    let (samples, edited) = (scores[0].samples(), model.method.editor().is_some());
    let picture = folder.draw(&model.tileset(), &samples)?;

    let finished = || scores[0].rows.iter().filter_map(|row| Some((row, row.level.as_ref()?)));
    for (row, level) in finished().take(PRINTED) {
        let caption = caption(model, row, level);
        print(format_args!("\nA raw sample, {caption}\n{}", model.legend().format(level)))?;
    }
    let (table, drawn, picture) = (scores::table(&scores), samples.len(), picture.display());
    print(format_args!("\nRaw attempts, with no backtracking or filter:\n{table}"))?;
    print(format_args!("\nThe first {drawn} finished attempts are drawn in {picture}\n"))?;
    let is_won = |row: &Row| row.playable || row.measures.get("solvable") == Some(1.0);
    if attempts == ATTEMPTS && !finished().take(PICTURED).any(|(row, _)| is_won(row)) {
        let or_else = ", or if the examples' gold is reached only by digging, add an example with gold in the open, or train with --set guarantee=solvable";
        let or_else = if edited { "" } else { or_else };
        tracing::warn!("None of those is playable. Train for longer{or_else}.");
    }
    print(format_args!(
        "Next, for levels that can all be won:\n  {} generate --checkpoint {} --count 20 --out {}\n",
        shell_word(Path::new(&std::env::args_os().next().unwrap_or("pcgrl".into()))),
        shell_word(&folder.path),
        shell_word(&files::unused_name(&folder.path, "levels")),
    ))
}

fn caption(model: &Model, row: &Row, level: &Grid) -> String {
    let Some(game) = model.method.rules().and(model.method.game()) else {
        return format!("which {} the goal", if row.playable { "meets" } else { "misses" });
    };
    let verdict = game.verdict(level);
    match verdict.flaw {
        None => format!("playable, with {} gold", verdict.gold),
        Some(flaw) => format!("not playable: {flaw}"),
    }
}
