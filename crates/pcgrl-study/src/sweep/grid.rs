//! From a sweep's file and flags to the checked config of each experiment.

use std::collections::HashSet;
use std::path::Path;

use pcgrl_game::within;
use pcgrl_project::config::{self, EDITING, MAX_COUNT, merge, override_with};
use pcgrl_project::{Config, Error, Result, migrate};
use toml::{Table, Value};

use super::layer::{Axis, BASE, Choice, Layer, Own};
use super::resources::Slurm;
use crate::scoring::Scoring;
use crate::study::Experiment;

pub const MAX_RUNS: usize = 10_000;
const MAX_AXES: usize = 32;
const STEPS: &str = "steps";
const MAX_SIZES: usize = 32;
/// The keys that an extra experiment takes from the sweep. The others may not fit its method.
const SHARED_KEYS: [&str; 5] = [STEPS, "game", "examples", "negatives", "corpus"];

#[derive(Debug)]
pub(super) struct Grid {
    pub(super) seeds: Vec<u64>,
    pub(super) scoring: Scoring,
    pub(super) slurm: Slurm,
    /// Every combination of the axes' choices. The last axis varies fastest. Then the extras.
    pub(super) experiments: Vec<(Experiment, Config)>,
}

impl Grid {
    pub(super) fn read(path: &Path, assignments: &[String]) -> Result<Self> {
        let with = if assignments.is_empty() { "" } else { " with --set" };
        let source = format!("{}{with}", path.display());
        let refuse = |problem| Error::input(&source, problem);

        let Layer { mut own, mut settings, mut axes, mut extra } = Layer::read(path)?;
        let mut overrides = Table::new();
        for assignment in assignments {
            if narrow(&mut axes, assignment)? {
                continue;
            }
            let layer = Layer::of_assignment(assignment)?;
            merge(&mut own, &layer.own);
            merge(&mut overrides, &layer.settings);
            extra = layer.extra.or(extra);
            for axis in layer.axes {
                match axes.iter_mut().find(|known| known.key == axis.key) {
                    Some(known) => *known = axis,
                    None => axes.push(axis),
                }
            }
        }
        if axes.len() > MAX_AXES {
            let count = axes.len();
            return Err(refuse(format!("the grid has {count} axes; use at most {MAX_AXES}")));
        }
        if overrides.contains_key(STEPS) {
            yield_steps(&mut axes);
        }
        check_apart(&axes, &overrides).map_err(refuse)?;
        override_with(&mut settings, &overrides);

        let own: Own = own.try_into().map_err(|error| refuse(config::problem(&error, &[])))?;
        check_own(&own, &axes, extra.as_ref().map_or(0, Vec::len)).map_err(refuse)?;
        let mut plans = Vec::new();
        for choices in combinations(&axes) {
            let mut settings = settings.clone();
            choices.iter().for_each(|choice| override_with(&mut settings, &choice.settings));
            plans.push((name(&axes, &choices, path), settings));
        }
        for Choice { name, settings: its_own } in extra.unwrap_or_default() {
            if shared(&overrides) != overrides {
                tracing::warn!(
                    "`{name}` is outside the grid, so of the flags it takes only {SHARED_KEYS:?}"
                );
            }
            let mut settings = shared(&settings);
            override_with(&mut settings, &its_own);
            override_with(&mut settings, &shared(&overrides));
            plans.push((Experiment { name, choices: Vec::new() }, settings));
        }

        let (mut folders, mut experiments) = (HashSet::new(), Vec::new());
        for (experiment, settings) in plans {
            let name = &experiment.name;
            // Some file systems do not tell the cases apart.
            if !folders.insert(experiment.plain_name().to_lowercase()) {
                return Err(refuse(format!(
                    "two experiments are named `{name}`; give each choice its own name or value"
                )));
            }
            let config = resolve(settings, &format!("{source}: experiment `{name}`"))?;
            experiments.push((experiment, config));
        }
        let Own { seeds, levels, collapsed, sizes, slurm } = own;
        Ok(Self { seeds, scoring: Scoring { levels, collapsed, sizes }, slurm, experiments })
    }
}

fn shared(settings: &Table) -> Table {
    let is_shared = |key: &str| SHARED_KEYS.contains(&key) || key == "version";
    settings.clone().into_iter().filter(|(key, _)| is_shared(key)).collect()
}

/// Lets a flag shorten the runs of choices that differ in more than their length.
fn yield_steps(axes: &mut [Axis]) {
    for axis in axes {
        if axis.choices.iter().any(|choice| choice.settings.keys().any(|key| key != STEPS)) {
            axis.choices.iter_mut().for_each(|choice| drop(choice.settings.remove(STEPS)));
        }
    }
}

/// Keeps only some choices, if `assignment` lists them by name. Returns whether it does.
fn narrow(axes: &mut [Axis], assignment: &str) -> Result<bool> {
    let (key, value) = config::split_assignment(assignment)?;
    let axis =
        axes.iter_mut().find(|axis| axis.named && key.strip_prefix("grid.") == Some(&axis.key));
    let names =
        value.clone().try_into::<Vec<String>>().or_else(|_| value.try_into().map(|one| vec![one]));
    let (Some(axis), Ok(names)) = (axis, names) else { return Ok(false) };
    let known: Vec<_> = axis.choices.iter().map(|choice| &choice.name).collect();
    if names.is_empty() || !names.iter().all(|name| known.contains(&name)) {
        return Err(Error::input(format!("--set {assignment}"), format!("give some of {known:?}")));
    }
    axis.choices.retain(|choice| names.contains(&choice.name));
    Ok(true)
}

/// A key that both tables set, if there is one.
fn shared_key(a: &Table, b: &Table) -> Option<String> {
    a.iter().find_map(|(key, value)| match (value, b.get(key)?) {
        (Value::Table(a), Value::Table(b)) => Some(format!("{key}.{}", shared_key(a, b)?)),
        _ => Some(key.clone()),
    })
}

/// Refuses a key that is set twice over, since an experiment's name would not say what it is.
fn check_apart(axes: &[Axis], overrides: &Table) -> Result<(), String> {
    let mut earlier = Table::new();
    for Axis { key: axis, choices, .. } in axes {
        let mut varied = Table::new();
        choices.iter().for_each(|choice| merge(&mut varied, &choice.settings));
        if let Some(key) = shared_key(&varied, overrides) {
            return Err(format!(
                "the grid varies {key}; give other choices with --set grid.{axis}=[...]"
            ));
        }
        if let Some(key) = shared_key(&varied, &earlier) {
            return Err(format!("grid.{axis} and another axis both vary {key}; leave it to one"));
        }
        merge(&mut earlier, &varied);
    }
    Ok(())
}

fn check_own(own: &Own, axes: &[Axis], extras: usize) -> Result<(), String> {
    let points = axes.iter().fold(1, |points, axis| axis.choices.len().saturating_mul(points));
    let runs = points.saturating_add(extras).saturating_mul(own.seeds.len());
    let mut seen = HashSet::new();
    if own.seeds.is_empty() {
        Err("seeds is empty; list at least one, as in [1, 2, 3]".into())
    } else if let Some(seed) = own.seeds.iter().find(|&seed| !seen.insert(seed)) {
        Err(format!("seeds has {seed} twice; list each once"))
    } else if runs > MAX_RUNS {
        Err(format!("the grid has more than {MAX_RUNS} runs; use fewer seeds or choices"))
    } else if own.sizes.len() > MAX_SIZES
        || (1..own.sizes.len()).any(|at| own.sizes[..at].contains(&own.sizes[at]))
    {
        Err(format!("sizes has one twice, or more than {MAX_SIZES}; list each once"))
    } else {
        within("levels", own.levels as u64, 1..=MAX_COUNT)?;
        within("collapsed", own.collapsed, 0.0..=1.0)?;
        own.slurm.validate()
    }
}

fn combinations(axes: &[Axis]) -> Vec<Vec<&Choice>> {
    axes.iter().fold(vec![Vec::new()], |starts, axis| {
        let pairs =
            starts.iter().flat_map(|start| axis.choices.iter().map(move |last| (start, last)));
        pairs.map(|(start, last)| [&start[..], &[last]].concat()).collect()
    })
}

/// An experiment is named after its choices, or if none has a name, after the sweep's file.
fn name(axes: &[Axis], choices: &[&Choice], file: &Path) -> Experiment {
    let along = || axes.iter().zip(choices);
    let part = |(axis, choice): (&Axis, &&Choice)| match axis.named {
        true => Some(choice.name.clone()).filter(|name| !name.is_empty()),
        false => Some(format!("{}={}", axis.key, choice.name)),
    };
    let name = along().filter_map(part).reduce(|name, part| format!("{name}+{part}"));
    Experiment {
        name: name.unwrap_or_else(|| file.file_stem().unwrap_or_default().to_string_lossy().into()),
        choices: along().map(|(axis, choice)| (axis.key.clone(), choice.name.clone())).collect(),
    }
}

/// The config that `settings` make, over those of their base.
fn resolve(mut settings: Table, source: &str) -> Result<Config> {
    let mut base = match settings.remove(BASE) {
        Some(Value::String(path)) => Config::read(path.as_ref())?,
        _ => {
            migrate::config(&mut settings);
            Config::defaults(settings.contains_key(EDITING))
        }
    };
    settings.remove("version");
    base.seed = None;
    base.overridden(&settings, source)
}
