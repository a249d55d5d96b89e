//! The commands that do in a terminal what the page does.

use std::path::Path;

use pcgrl_project::platform::Platform;
use pcgrl_project::shell;
use pcgrl_runtime::{Game, WfcSettings};

use crate::folder::{Drawer, RUNS};
use crate::project::Project;
use crate::settings::Settings;

const POSITIVES: &str = Drawer::Positives.name();
const NEGATIVES: &str = Drawer::Negatives.name();

/// The words after `pcgrl` that write the portfolio, with paths from the project's folder.
fn portfolio(settings: &Settings, pins: Option<&Path>, levels: (usize, bool)) -> Vec<String> {
    let (count, is_tmx) = levels;
    let (Settings { recipe: wfc, seed, .. }, mut words) = (settings, Vec::new());
    if let Some(run) = &settings.run {
        words.extend(["generate".into(), "--checkpoint".into(), format!("{RUNS}/{run}")]);
        words.extend(settings.guarantee.map(|guarantee| format!("--guarantee={guarantee}")));
        words.extend(settings.targets.iter().map(|(name, it)| format!("--target={name}={it}")));
    } else {
        let (size, symmetry, adjacency) = (wfc.pattern_size, wfc.symmetry, wfc.adjacency.name());
        let pixels = format!("--tile-size {}", settings.tile_size);
        let tiles = if settings.game.is_none() { pixels } else { String::new() };
        let given = format!("--pattern-size {size} --symmetry {symmetry}");
        let reading = match (wfc.resemble, settings.choose) {
            (true, true) => "--resemble".into(),
            (true, false) => format!("--resemble --context {} {given}", wfc.context),
            (false, _) => given,
        };
        words.extend(split(&format!(
            "wfc --examples {POSITIVES} {reading} --adjacency {adjacency} {tiles}"
        )));
        words.extend(game(settings));
        words.extend(wfc.wrap_input.then(|| "--wrap-input".into()));
        words.extend(wfc.wrap_output.then(|| "--wrap-output".into()));
        words.extend(wfc.ground.then(|| "--ground".into()));
    }
    let size = format!("--size {}", settings.size());
    let size = pins.map_or(size, |pins| format!("--pin {}", pins.display()));
    let rest = format!("--negative {NEGATIVES} {size} --seed {seed} --count {count} --out levels");
    words.extend(split(&rest));
    words.extend(is_tmx.then(|| "--format=tmx".into()));
    words.extend((settings.raw && settings.run.is_some()).then(|| "--raw".into()));
    words
}

/// The words that train a new run, but for its `--out`. The studio trains with these very ones.
pub(crate) fn training(settings: &Settings) -> Vec<String> {
    let Settings { recipe, width, height, seed, steps, .. } = *settings;
    let WfcSettings { pattern_size, symmetry, adjacency, wrap_input, ground, .. } = recipe;
    let guarantee = settings.guarantee.map(|guarantee| format!(" --set guarantee={guarantee}"));
    let targets = settings.targets.iter().map(|(name, _)| format!(" --set targets.{name}={{}}"));
    let request: String = guarantee.into_iter().chain(targets).collect();
    let given = format!("--set wfc.pattern_size={pattern_size} --set wfc.symmetry={symmetry}");
    let reading = match (recipe.resemble, settings.choose) {
        (true, true) => String::new(),
        (true, false) => format!("{given} --set wfc.context={}", recipe.context),
        (false, _) => format!("{given} --config quickstart"),
    };
    let mut words = split(&format!(
        "train --examples {POSITIVES} --negative {NEGATIVES} --steps {steps} --seed {seed} \
         --set wfc.width={width} --set wfc.height={height} {reading} --set wfc.adjacency={} \
         --set wfc.wrap_input={wrap_input} --set wfc.ground={ground}{request}",
        adjacency.name(),
    ));
    words.extend(
        game(settings).filter(|_| settings.game.as_deref() != Some(Game::lode_runner().name())),
    );
    words
}

fn game(settings: &Settings) -> impl Iterator<Item = String> {
    settings.game.iter().flat_map(|name| ["--game".into(), name.clone()])
}

/// Lines for a shell: into the project's folder, the portfolio, and in a game, training. `levels` is how
/// many the portfolio has, and whether they are maps in XML.
pub(crate) fn script(project: &Project, pins: Option<&Path>, levels: (usize, bool)) -> Vec<String> {
    let line = |words: Vec<String>| {
        let quote = |word: &String| match word.contains('/') || word.ends_with(".toml") {
            true => shell::path(Platform::THIS, word.as_ref()),
            false => shell::word(Platform::THIS, word),
        };
        format!("pcgrl {}", words.iter().map(quote).collect::<Vec<_>>().join(" "))
    };
    let (settings, root) = (&project.stored.settings, &project.folder.root);
    let root = std::path::absolute(root).unwrap_or_else(|_| root.clone());
    let first = [shell::enter(Platform::THIS, &root), line(portfolio(settings, pins, levels))];
    first.into_iter().chain(settings.game.as_ref().map(|_| line(training(settings)))).collect()
}

fn split(words: &str) -> Vec<String> {
    words.split_whitespace().map(String::from).collect()
}
