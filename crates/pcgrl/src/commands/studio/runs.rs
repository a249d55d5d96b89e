//! A project's runs: listing them, loading one, and training one in a process of its own.

use std::collections::HashSet;
use std::fs::File;
use std::path::PathBuf;
use std::process::{Child, Stdio};

use pcgrl_env::episode::View;
use pcgrl_env::game::Game;
use serde_json::{Value, json};

use super::edits::{self, Newcomer};
use super::folder::{self, Drawer, name_of, plain_stem};
use super::project::Project;
use super::shelf::{self, Shelf};
use super::{settings, terminal};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::{child, files, metrics, run};

pub(super) const RUNS: &str = "runs";
const LOG: &str = "training.log";
/// The most points of a curve.
const POINTS: usize = 200;

/// The run that this studio is training, if any.
#[derive(Default)]
pub(super) struct Training {
    running: Option<(String, Child)>,
    /// Why the last one failed.
    problem: Option<String>,
}

impl Training {
    pub(super) fn stop(&mut self) {
        if let Some((_, mut child)) = self.running.take() {
            // Waiting closes its input, upon which it saves a checkpoint and ends.
            let _ = child.wait();
        }
    }
}

/// Notes whether training has ended. A run that finished is chosen, with or without a page open.
pub(super) fn poll(project: &mut Project) {
    let Some((name, child)) = &mut project.training.running else { return };
    let (name, Ok(Some(status))) = (name.clone(), child.try_wait()) else { return };
    project.training.running = None;
    project.training.problem = if status.success() {
        let chosen = model(project, &name).and_then(|model| choose(project, &name, &model));
        chosen.err().map(|error| error.to_string())
    } else {
        let log = project.folder.path(&[LOG]).and_then(|log| files::read_text(&log));
        let log = log.unwrap_or_default();
        let said = log.lines().rev().find_map(|line| line.strip_prefix("error: "));
        Some(said.map_or(format!("training ended early ({status}); resume it"), String::from))
    };
}

/// A run's folder, of which no file is a link.
fn path(project: &Project, name: &str) -> Result<PathBuf> {
    let path = project.folder.path(&[RUNS, name])?;
    files::entries(&path)?.iter().try_for_each(|entry| folder::refuse_link(entry))?;
    Ok(path)
}

fn unused_name(project: &Project, stem: &str) -> Result<String> {
    let runs = project.folder.path(&[RUNS])?;
    Ok(files::free_name(stem, |name| runs.join(name).symlink_metadata().is_ok()))
}

/// Each run with its curve, and the state of training.
pub(super) fn list(project: &Project) -> Result<Value> {
    let describe = |entry: &PathBuf| {
        let name = name_of(entry);
        let path = path(project, &name).ok().filter(|path| run::has_checkpoint(path))?;
        // A run that was loaded has only its checkpoint, and so no curve.
        let rows = metrics::read(&path, u64::MAX).unwrap_or_default();
        let steps = run::config(&path).ok().flatten().map(|config| config.whole_steps());
        let each = rows.len() / POINTS + 1;
        let point = |start: usize| {
            let rows = &rows[..rows.len().min(start + each)];
            Some((rows.last()?.step, metrics::mean_of_episodes(rows, start, |row| row.playable)?))
        };
        let curve: Vec<_> = (0..rows.len()).step_by(each).filter_map(point).collect();
        let step = rows.last().map_or(0, |row| row.step);
        Some(json!({ "name": name, "step": step, "steps": steps, "curve": curve }))
    };
    let entries = files::entries(&project.folder.path(&[RUNS])?)?;
    Ok(json!({
        "runs": entries.iter().filter_map(describe).collect::<Vec<_>>(),
        "training": project.training.running.as_ref().map(|(name, _)| name),
        "problem": project.training.problem,
    }))
}

pub(super) fn model(project: &Project, name: &str) -> Result<Model> {
    of_wfc(run::load(&path(project, name)?.join(run::CHECKPOINT))?.1, name)
}

fn of_wfc(model: Model, name: &str) -> Result<Model> {
    let problem = "its policy edits tiles, or is of another game; give a run that was trained on Lode Runner examples";
    let fits =
        model.patterns().is_some() && model.examples.game.as_ref() == Some(Game::lode_runner());
    if fits { Ok(model) } else { Err(Error::input(name, problem)) }
}

fn check_game(project: &Project) -> Result<()> {
    let problem = "policies are for Lode Runner, and these examples are not read as that game; \
                   turn its rules on, or open another project";
    project.stored.settings.game.map(drop).ok_or(Error::Input(problem.into()))
}

/// Keeps a checkpoint from elsewhere as a run of the project, and chooses it.
pub(super) fn load(project: &mut Project, file: &str, bytes: &[u8]) -> Result<()> {
    let model = of_wfc(run::parse(bytes, file.as_ref())?.1, file)?;
    if !shelf::places(project, Drawer::Positives)?.is_empty() {
        check_game(project)?;
    }
    let name = unused_name(project, &plain_stem(file).replace("checkpoint", "loaded"))?;
    let path = path(project, &name)?;
    files::create_folder(&path)?;
    files::replace(&path.join(run::CHECKPOINT), bytes)?;
    choose(project, &name, &model)
}

/// Has a run's policy make the portfolio. An empty project takes its examples.
pub(super) fn choose(project: &mut Project, name: &str, model: &Model) -> Result<()> {
    if shelf::places(project, Drawer::Positives)?.is_empty() {
        let mut seen = HashSet::new();
        let examples = model.examples.paths.iter().zip(&model.examples.levels);
        for (path, level) in examples.filter(|&(_, level)| seen.insert(level)) {
            let text = model.legend().format(level);
            edits::add(
                project,
                &Newcomer::new(Drawer::Positives, &name_of(path), text.as_bytes()),
            )?;
        }
    }
    check_game(project)?;
    let settings = &mut project.stored.settings;
    settings.run = Some(name.into());
    // Such a policy makes no other size.
    if model.config.observation.view == View::Paper {
        settings.width = model.size.width.min(settings::MAX_SIDE);
        settings.height = model.size.height.min(settings::MAX_SIDE);
    }
    project.save()
}

/// Trains a new run on the examples and negatives, or goes on with one that was stopped.
pub(super) fn train(project: &mut Project, resumed: Option<String>) -> Result<()> {
    let log = project.folder.path(&[LOG])?;
    if let Some((name, _)) = &project.training.running {
        return Err(Error::input(name, "it is still training; wait for it, or stop it"));
    }
    let (name, mut words) = if let Some(name) = resumed {
        // Files that an edited config names could lie anywhere.
        let (run, stored) = (path(project, &name)?, model(project, &name)?.config);
        if let Some(written) = run::config(&run)?
            && !(written.corpus.is_none()
                && written.game == stored.game
                && run::are_copies(&written.examples, &stored.examples, &run)
                && run::are_copies(&written.negatives, &stored.negatives, &run))
        {
            return Err(Error::input(name, "its config.toml names other examples; undo that"));
        }
        (name, vec!["train".into(), "--resume".into()])
    } else {
        check_game(project)?;
        Shelf::read(project)?.examples()?;
        (unused_name(project, "run")?, terminal::training(&project.stored.settings))
    };
    words.push(format!("--out={RUNS}/{name}"));
    words.push(format!("--threads={}", rayon::current_num_threads()));

    let log = File::create(&log).map_err(|error| Error::cannot_write(&log, error))?;
    let mut command = child::attached()?;
    command.args(words).current_dir(&project.folder.root).stdout(Stdio::null()).stderr(log);
    let child = command
        .spawn()
        .map_err(|error| Error::Failed(format!("cannot start training: {error}")))?;
    project.training = Training { running: Some((name, child)), problem: None };
    Ok(())
}
