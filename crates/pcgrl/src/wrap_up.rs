//! What the user sees when training ends: samples, scores and the next command.

use pcgrl_project::console::print;
use pcgrl_project::platform::Platform;
use pcgrl_project::run::RunFolder;
use pcgrl_project::{Model, Result, files, shell};
use pcgrl_runtime::{Grid, Guarantee, Request};
use pcgrl_train::scores::{self, PICTURED, Row, SOLVABLE, Trial};

use crate::output;

const ATTEMPTS: usize = 200;
const PRINTED: usize = 2;
/// The columns between an example and a sample, and the most for both.
const GAP: usize = 4;
const TERMINAL_WIDTH: usize = 100;

pub(crate) fn show(model: &Model, folder: &RunFolder) -> Result<()> {
    // A very short run is a trial, and scoring it should not take longer than training it.
    let affordable = model.config.steps / model.method.size().area() as u64;
    let (contenders, most) =
        if model.config.wfc.settings.resemble { (usize::MAX, ATTEMPTS / 2) } else { (2, ATTEMPTS) };
    let attempts = affordable.clamp(PICTURED as u64, most as u64) as usize;
    let trial = Trial { attempts, seed: model.config.seed.unwrap_or_default(), collapsed: 0.0 };
    let scores = trial.scores(&model.as_trained()?, contenders);
    let (picture, edited) = (scores[0].draw(model, &folder.path)?, model.method.editor().is_some());

    let finished = || scores[0].rows.iter().filter_map(|row| Some((row, row.level.as_ref()?)));
    let (legend, shown) = (model.legend(), finished().take(PRINTED));
    for (row, level) in shown {
        let (caption, sample) = (caption(model, row, level), legend.format(level));
        let example = model.examples.levels.get(row.reference).filter(|_| !edited);
        match example.filter(|it| it.width() + GAP + level.width() <= TERMINAL_WIDTH) {
            Some(example) => {
                let both = side_by_side(&legend.format(example), &sample);
                print(format_args!(
                    "\nThe example, and beside it a raw sample, {caption}\n{both}"
                ))?;
            }
            None => print(format_args!("\nA raw sample, {caption}\n{sample}"))?,
        }
    }
    let (table, picture) = (scores::table(&scores), picture.display());
    print(format_args!("\nRaw attempts, with no backtracking or filter:\n{table}"))?;
    let beside = if edited { "" } else { ", beside the examples in their blue frames" };
    print(format_args!("\nThe first finished attempts are drawn in {picture}{beside}\n"))?;
    let complaints = scores[0].complaints(model);
    if !complaints.is_empty() {
        tracing::warn!("These levels are poor.\n  {}", complaints.join("\n  "));
    } else if edited
        && attempts == ATTEMPTS
        && !finished().take(PICTURED).any(|(row, _)| row.playable)
    {
        tracing::warn!("None of those is playable. Train for longer.");
    }
    let is_checked = model.config.guarantee == Guarantee::Checked;
    let check = if is_checked { " --check \"COMMAND {}\"" } else { "" };
    let usual = model.loaded().prepare(&Request::default());
    let promise = match usual.as_ref().map(|it| (it.sampler.guarantee(), it.unplayed_guards())) {
        Ok((Some(asked), None)) => format!("are all {asked}"),
        Ok((Some(asked), Some(_))) => {
            format!("are all {asked}, with the guards left out")
        }
        _ if edited => "all meet the goal".into(),
        _ if is_checked => "pass your own check".into(),
        _ => "are checked".into(),
    };
    print(format_args!(
        "Next, for levels that {promise}:\n  {} generate --checkpoint {} --count 20 --out {}{check}\n",
        output::program(),
        shell::path(Platform::THIS, &folder.path),
        shell::path(Platform::THIS, &files::unused_name(&folder.path, "levels")),
    ))
}

/// Two levels as text, with their top rows level.
fn side_by_side(left: &str, right: &str) -> String {
    let width = left.lines().next().unwrap_or_default().chars().count() + GAP;
    let rows = left.lines().count().max(right.lines().count());
    let [left, right] = [left, right].map(|text| text.lines().chain(std::iter::repeat("")));
    left.zip(right).take(rows).map(|(left, right)| format!("{left:width$}{right}\n")).collect()
}

fn caption(model: &Model, row: &Row, level: &Grid) -> String {
    let Some(game) = model.method.rules().and(model.method.game()) else {
        return format!("which {} the goal", if row.playable { "meets" } else { "misses" });
    };
    let verdict = game.verdict(level);
    match verdict.flaw {
        None if game.is_only_explored() => "explorable".into(),
        None if verdict.gold == 0 => "playable".into(),
        None => format!("playable, with {} gold", verdict.gold),
        Some(_) if row.measures.get(SOLVABLE) == Some(1.0) => {
            format!("won by digging, with {} gold", verdict.gold)
        }
        Some(flaw) => format!("not playable: {flaw}"),
    }
}
