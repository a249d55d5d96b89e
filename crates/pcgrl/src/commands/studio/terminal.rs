//! The commands that do in a terminal what the page does.

use std::path::Path;

use super::folder::Drawer;
use super::project::Project;
use super::runs::RUNS;
use super::settings::Settings;
use crate::cli::spell;
use crate::output::shell_word;
use crate::teaching::Recipe;
use crate::tileset::Pins;

/// The words after `pcgrl` that write the portfolio, with paths from the project's folder.
fn portfolio(settings: &Settings, pins: Option<&Pins>, count: usize) -> Vec<String> {
    let Recipe { pattern_size, symmetry, adjacency, wrap_input, wrap_output, ground } =
        settings.recipe;
    let switches = |all: &[(&str, bool)]| -> String {
        all.iter().filter(|(_, on)| *on).map(|(flag, _)| format!(" --{flag}")).collect()
    };
    let mut words = match &settings.run {
        Some(run) => vec!["generate".into(), "--checkpoint".into(), format!("{RUNS}/{run}")],
        None => split(&format!(
            "wfc --examples {} --pattern-size {pattern_size} --symmetry {symmetry} --adjacency {} {}{}",
            Drawer::Positives.name(),
            spell(adjacency),
            settings.game().map_or(format!("--tile-size {}", settings.tile_size), |game| {
                format!("--game {}", game.name())
            }),
            switches(&[
                ("wrap-input", wrap_input),
                ("wrap-output", wrap_output),
                ("ground", ground)
            ]),
        )),
    };
    if settings.run.is_some() {
        let guarantee = settings.guarantee.map(|guarantee| format!("--guarantee={guarantee}"));
        let targets =
            settings.targets.iter().map(|(name, value)| format!("--target={name}={value}"));
        words.extend(guarantee.into_iter().chain(targets));
    }
    words.extend(split(&format!(
        "--negative {} {} --seed {} --count {count} --out levels{}",
        Drawer::Negatives.name(),
        pins.map_or(format!("--size {}", settings.size()), |pins| format!(
            "--pin {}",
            pins.path.display()
        )),
        settings.seed,
        switches(&[("raw", settings.raw && settings.run.is_some())]),
    )));
    words
}

/// The words that train a new run, but for its `--out`. The studio trains with these very ones.
pub(super) fn training(settings: &Settings) -> Vec<String> {
    let Settings { recipe, width, height, seed, steps, .. } = *settings;
    let Recipe { pattern_size, symmetry, adjacency, wrap_input, ground, .. } = recipe;
    let guarantee = settings.guarantee.map(|guarantee| format!(" --set guarantee={guarantee}"));
    let targets = settings.targets.iter().map(|(name, _)| format!(" --set targets.{name}={{}}"));
    let order: String = guarantee.into_iter().chain(targets).collect();
    split(&format!(
        "train --examples {} --negative {} --steps {steps} --seed {seed} \
         --set wfc.width={width} --set wfc.height={height} --set wfc.pattern_size={pattern_size} \
         --set wfc.symmetry={symmetry} --set wfc.adjacency={} --set wfc.wrap_input={wrap_input} \
         --set wfc.ground={ground}{order}",
        Drawer::Positives.name(),
        Drawer::Negatives.name(),
        spell(adjacency),
    ))
}

/// Lines for a shell: into the project's folder, the portfolio, and in a game, training.
pub(super) fn script(project: &Project, pins: Option<&Pins>, count: usize) -> Vec<String> {
    let line = |words: Vec<String>| {
        let quote = |word: &String| match word.split_once('/') {
            Some(_) => shell_word(Path::new(word)).into_owned(),
            None => word.clone(),
        };
        format!("pcgrl {}", words.iter().map(quote).collect::<Vec<_>>().join(" "))
    };
    let (settings, root) = (&project.stored.settings, &project.folder.root);
    let root = std::path::absolute(root).unwrap_or_else(|_| root.clone());
    let first = [format!("cd {}", shell_word(&root)), line(portfolio(settings, pins, count))];
    first.into_iter().chain(settings.game.map(|_| line(training(settings)))).collect()
}

fn split(words: &str) -> Vec<String> {
    words.split_whitespace().map(String::from).collect()
}
