//! `pcgrl sweep`

mod grid;
pub(crate) mod job;
mod layer;
mod local;
mod results;
mod set_up;
mod slurm;

use std::path::PathBuf;

use clap::Args;

use self::grid::Grid;
use crate::cli;
use crate::commands::report;
use crate::device::Device;
use crate::error::{Error, Result};
use crate::study::{State, Study};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A TOML config with `seeds` and a [grid], or a shipped one's name, such as ablation
    #[arg(long, value_name = "NAME|F")]
    config: PathBuf,
    /// The sweep's folder; what is finished there is skipped, and the rest is resumed
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Runs at a time [default: one for each thread, or with --slurm, no limit]
    #[arg(long, value_name = "N", value_parser = cli::up_to(grid::MAX_RUNS))]
    jobs: Option<usize>,
    /// Submit the runs as a Slurm job array, and a job that then writes the results
    #[arg(long)]
    slurm: bool,
    /// Override a key of the config, as in --set steps=200000 --set seeds=[1,2]
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Where the networks run
    #[arg(long, value_name = "DEVICE", default_value = "auto")]
    device: Device,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let grid = Grid::read(&arguments.config, &arguments.set)?;
    if arguments.slurm {
        slurm::check_installed()?;
    } else {
        arguments.device.check()?;
    }
    slurm::check_idle(&arguments.out, arguments.slurm)?;
    let (study, _lock) = set_up::folder(&grid, &arguments.out)?;
    let mut pending = Vec::new();
    for run in study.runs() {
        if !matches!(run.state()?, State::Finished(_)) {
            run.prepare()?;
            pending.push(run);
        }
    }
    tracing::info!(
        "Experiments: {}. Seeds: {}. Runs left: {} of {}",
        study.experiments.len(),
        study.seeds.len(),
        pending.len(),
        study.runs().count(),
    );
    results::write(&study)?;
    if arguments.slurm && !pending.is_empty() {
        return slurm::submit(&study, &pending, &grid.slurm, arguments);
    }
    local::run(&study, &pending, arguments)?;
    conclude(&study)
}

/// Reads a sweep's config, and does no more.
#[cfg(any(test, fuzzing))]
pub(crate) fn read(config: &std::path::Path, assignments: &[String]) -> Result<()> {
    Grid::read(config, assignments).map(drop)
}

/// Writes the results and the report, and fails unless every run finished.
fn conclude(study: &Study) -> Result<()> {
    results::write(study)?;
    // A closed pipe must not hide a failed run from the exit status.
    match report::of_study(study) {
        Ok(()) | Err(Error::ClosedPipe) => {}
        error => return error,
    }
    let mut missing = String::new();
    for run in study.runs() {
        match run.state()? {
            State::Finished(_) => {}
            State::Failed(cause) => missing += &format!("\n  {run}: {cause}"),
            State::Unfinished => {
                missing += &format!("\n  {run}: it was stopped; see the logs in {}/", slurm::FOLDER)
            }
        }
    }
    if missing.is_empty() {
        return Ok(());
    }
    Err(Error::Failed(format!(
        "these runs did not finish, and the same sweep command will try them again:{missing}"
    )))
}
