//! Training and scoring a grid of experiments.

mod grid;
pub mod job;
mod layer;
mod local;
mod options;
mod resources;
mod results;
mod set_up;
mod slurm;

use std::path::Path;

use pcgrl_project::Result;

use self::grid::Grid;
use crate::study::State;

pub use self::grid::MAX_RUNS;
pub use self::options::{Meter, Options};

pub fn run<M: Meter>(options: &Options) -> Result<()> {
    let grid = Grid::read(&options.config, &options.set)?;
    if options.slurm {
        slurm::check_usable()?;
    } else {
        options.device.check()?;
    }
    slurm::check_idle(&options.out, options.slurm)?;
    let (study, _lock) = set_up::folder(&grid, &options.out)?;
    let mut pending = Vec::new();
    for run in study.runs() {
        if !matches!(run.state()?, State::Finished(_)) {
            run.prepare()?;
            pending.push(run);
        }
    }
    let (experiments, seeds) = (study.experiments.len(), study.seeds.len());
    let (left, all) = (pending.len(), study.runs().count());
    tracing::info!("Experiments: {experiments}. Seeds: {seeds}. Runs left: {left} of {all}");
    results::update(&study)?;
    if options.slurm && !pending.is_empty() {
        return slurm::submit(&study, &pending, &grid.slurm, options);
    }
    local::run::<M>(&study, &pending, options)?;
    results::conclude(&study)
}

/// Reads a sweep's config, and does no more. It is for fuzzing.
pub fn read(config: &Path, assignments: &[String]) -> Result<()> {
    Grid::read(config, assignments).map(drop)
}
