//! One piece of a sweep, in a process of its own: a run, or the results once all have ended.

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::assessment::Assessment;
use crate::commands::train;
use crate::device::Device;
use crate::error::{Error, Result};
use crate::study::{Run, State, Study};
use crate::{cli, files, output, scores};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The sweep's folder
    sweep: PathBuf,
    /// The run's folder in it [default: write the results]
    run: Option<String>,
    #[arg(long, default_value = "auto")]
    device: Device,
}

/// The arguments of a job in the sweep at `path`, to which a run's folder can be added.
pub(super) fn words(path: &Path, device: Device, threads: usize) -> Result<Vec<OsString>> {
    Ok(vec![
        "sweep-job".into(),
        format!("--threads={threads}").into(),
        format!("--device={}", cli::spell(device)).into(),
        absolute(path)?.into(),
    ])
}

pub(super) fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map_err(|error| Error::input(path.display(), error))
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let study = Study::open(&arguments.sweep)?;
    let Some(folder) = &arguments.run else { return super::conclude(&study) };
    let run = study.runs().find(|run| &run.folder() == folder).ok_or_else(|| {
        Error::input(folder, "the sweep no longer has this run; start the sweep again")
    })?;
    let _turn = wait_for_turn(&run)?;
    if matches!(run.state()?, State::Finished(_)) {
        return Ok(());
    }
    run.prepare()?;
    train_and_score(&run, arguments.device).or_else(|error| run.fail(&error).and(Err(error)))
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

fn train_and_score(run: &Run, device: Device) -> Result<()> {
    let config = run.study.config_path(run.experiment);
    let (model, folder) = train::finish(&config, run.seed, &run.path(), device)?;
    let (assessment, scores) = Assessment::of(&model, &run.study.scoring, run.seed)?;
    folder.draw(&model.tileset(), &scores[0].samples())?;
    scores::write(&folder.path, &scores)?;
    // Last, since it marks the run as finished.
    assessment.write(&folder.path)?;
    output::print(scores::table(&scores))
}
