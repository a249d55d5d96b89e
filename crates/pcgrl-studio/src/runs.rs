//! A project's runs: listing them, loading one, and training one in a process of its own.

use std::collections::HashSet;
use std::fs::File;
use std::path::PathBuf;
use std::process::Stdio;

use pcgrl_env::episode::View;
use pcgrl_project::platform::plain_stem;
use pcgrl_project::{Error, Loaded, Result, files, generators, metrics, run};
use pcgrl_train::child;
use serde_json::{Value, json};

use crate::edits::{self, Newcomer};
use crate::folder::{Drawer, RUNS, name_of};
use crate::project::{Project, Training};
use crate::shelf::{self, Shelf};
use crate::terminal;
use crate::trained::{self, check_fit, path};

const LOG: &str = "training.log";
/// The most points of a curve.
const POINTS: usize = 200;

/// Notes whether training has ended. A run that finished is chosen, with or without a page open.
pub(crate) fn poll(project: &mut Project) {
    let Some((name, child)) = &mut project.training.running else { return };
    let (name, Ok(Some(status))) = (name.clone(), child.try_wait()) else { return };
    project.training.running = None;
    project.training.problem = if status.success() {
        choose(project, &name).err().map(|error| error.to_string())
    } else {
        let log = project.folder.path(&[LOG]).and_then(|log| files::read_text(&log));
        let log = log.unwrap_or_default();
        let said = log.lines().rev().find_map(|line| line.strip_prefix("error: "));
        Some(said.map_or(format!("training ended early ({status}); resume it"), String::from))
    };
}

fn unused_name(project: &Project, stem: &str) -> Result<String> {
    let runs = project.folder.path(&[RUNS])?;
    Ok(files::free_name(stem, |name| runs.join(name).symlink_metadata().is_ok()))
}

/// Each run with its curve, and the state of training.
pub(crate) fn list(project: &Project) -> Result<Value> {
    let describe = |entry: &PathBuf| {
        let name = name_of(entry);
        let path = path(project, &name).ok().filter(|path| generators::is_in(path))?;
        // A run that was loaded has only its one file, and so no curve.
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

/// Keeps a checkpoint or a generator file from elsewhere as a run of the project, and chooses it.
pub(crate) fn load(project: &mut Project, file: &str, bytes: &[u8]) -> Result<()> {
    let method = generators::parse(bytes, file.as_ref())?.generator.method;
    trained::game_of(&method, file)?;
    if !shelf::places(project, Drawer::Positives)?.is_empty() {
        check_fit(project, &method, file)?;
    }
    let name = unused_name(project, &plain_stem(file).replace("checkpoint", "loaded"))?;
    let path = path(project, &name)?;
    files::create_folder(&path)?;
    let is_exported = generators::is_file(file.as_ref(), bytes);
    let kept_as = if is_exported { generators::IN_FOLDER } else { run::CHECKPOINT };
    files::replace(&path.join(kept_as), bytes)?;
    choose(project, &name)
}

/// Has a run's policy make the portfolio. An empty project takes its examples.
pub(crate) fn choose(project: &mut Project, name: &str) -> Result<()> {
    let loaded = trained::load(project, name)?;
    let (Loaded { generator, names, .. }, tileset) = (&loaded, loaded.tileset());
    let own = trained::game_of(&generator.method, name)?;
    if shelf::places(project, Drawer::Positives)?.is_empty() {
        let mut seen = HashSet::new();
        let examples = names.examples.iter().zip(&*generator.examples);
        for (path, level) in examples.filter(|&(_, level)| seen.insert(level)) {
            let name = format!("{}.{}", plain_stem(&name_of(path)), tileset.extension());
            let file = tileset.encode(level);
            let new = Newcomer::new(Drawer::Positives, &name, &file);
            edits::add(project, &Newcomer { game: Some(own), ..new })?;
        }
    }
    check_fit(project, &generator.method, name)?;
    let settings = &mut project.stored.settings;
    settings.run = Some(name.into());
    // Such a policy makes no other size.
    if generator.method.observer().observation.view == View::Paper {
        settings.resize(generator.size());
    }
    project.save()
}

/// Trains a new run on the examples and negatives, or goes on with one that was stopped.
pub(crate) fn train(project: &mut Project, resumed: Option<String>) -> Result<()> {
    let log = project.folder.path(&[LOG])?;
    if let Some((name, _)) = &project.training.running {
        return Err(Error::input(name, "it is still training; wait for it, or stop it"));
    }
    let (name, mut words) = if let Some(name) = resumed {
        // Files that an edited config names could lie anywhere.
        let run = path(project, &name)?;
        let model = run::load(&run.join(run::CHECKPOINT))?.1;
        let stored = check_fit(project, &model.method, &name).map(|()| model.config)?;
        if let Some(written) = run::config(&run)?
            && !(written.corpus.is_none()
                && [stored.game.clone(), run.join(&stored.game)].contains(&written.game)
                && run::are_copies(&written.examples, &stored.examples, &run)
                && run::are_copies(&written.negatives, &stored.negatives, &run))
        {
            return Err(Error::input(name, "its config.toml names other examples; undo that"));
        }
        (name, vec!["train".into(), "--resume".into()])
    } else {
        let problem =
            "a policy makes a game's levels playable; choose a game, or give the tiles roles";
        project.game()?.ok_or(Error::Input(problem.into()))?;
        Shelf::read(project)?.examples()?;
        (unused_name(project, "run")?, terminal::training(&project.stored.settings))
    };
    words.push(format!("--out={RUNS}/{name}"));
    words.push(format!("--threads={}", rayon::current_num_threads()));

    let log = File::create(&log).map_err(|error| Error::cannot_write(&log, error))?;
    let mut command = child::attached()?;
    command.args(words).current_dir(&project.folder.root).stdout(Stdio::null()).stderr(log);
    let child = command.spawn().map_err(Error::cannot("start training"))?;
    project.training = Training { running: Some((name, child)), problem: None };
    Ok(())
}
