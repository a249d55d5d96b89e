//! One piece of a sweep, in a process of its own: a run, or the results once all have ended.

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};

use pcgrl_project::{Error, Result, console, files};
use pcgrl_train::training::{self, CHECKPOINT_SECONDS, Options, Progress};
use pcgrl_train::{Device, scores};

use super::results;
use crate::Study;
use crate::assessment::Assessment;
use crate::study::{Run, State};

/// The arguments of a job in the sweep at `path`, to which a run's folder can be added.
pub(super) fn words(path: &Path, device: Device, threads: usize) -> Result<Vec<OsString>> {
    let (threads, device) = (format!("--threads={threads}"), format!("--device={}", device.name()));
    Ok(vec!["sweep-job".into(), threads.into(), device.into(), absolute(path)?.into()])
}

pub(super) fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map_err(|error| Error::input(path.display(), error))
}

/// Does the run in a `folder` of the sweep, or with none, writes the results.
pub fn run(sweep: &Path, folder: Option<&str>, device: Device, progress: Progress) -> Result<()> {
    let study = Study::open(sweep)?;
    let Some(folder) = folder else { return results::conclude(&study) };
    let run = study.runs().find(|run| run.folder() == folder).ok_or_else(|| {
        Error::input(folder, "the sweep no longer has this run; start the sweep again")
    })?;
    let _turn = wait_for_turn(&run)?;
    if matches!(run.state()?, State::Finished(_)) {
        return Ok(());
    }
    run.prepare()?;
    train_and_score(&run, device, progress).or_else(|error| run.fail(&error).and(Err(error)))
}

/// Waits while another job has this run, as one of a sweep that was just killed may.
fn wait_for_turn(run: &Run) -> Result<File> {
    let path = run.path().join(".job");
    files::create_folder(&run.path())?;
    let file = File::create(&path).map_err(|error| Error::cannot_write(&path, error))?;
    // A file system with no locks should not stop a run.
    let _ = file.lock();
    Ok(file)
}

fn train_and_score(run: &Run, device: Device, progress: Progress) -> Result<()> {
    // It goes on from wherever an earlier try stopped.
    let resume = pcgrl_project::run::has_checkpoint(&run.path());
    let options = Options {
        config: Some(run.study.config_path(run.experiment)),
        out: Some(run.path()),
        seed: Some(run.seed),
        device,
        checkpoint_every: CHECKPOINT_SECONDS,
        resume,
        force: !resume,
        ..Options::default()
    };
    let (model, folder) = training::fit(&options, progress)?;
    let (assessment, scores) = Assessment::of(&model, &run.study.scoring, run.seed)?;
    scores[0].draw(&model, &folder.path)?;
    scores::write(&folder.path, &scores)?;
    // Last, since it marks the run as finished.
    assessment.write(&folder.path)?;
    console::print(scores::table(&scores))
}
