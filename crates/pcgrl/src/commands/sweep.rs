//! `pcgrl sweep`, and the hidden `sweep-job`

use std::path::PathBuf;

use clap::Args;
use pcgrl_project::Result;
use pcgrl_study::sweep::{self, MAX_RUNS, Options};
use pcgrl_train::Device;

use crate::{flags, progress, signals};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A TOML config with `seeds` and a [grid], or a shipped one's name, such as ablation
    #[arg(long, value_name = "NAME|F")]
    config: PathBuf,
    /// The sweep's folder; what is finished there is skipped, and the rest is resumed
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Runs at a time [default: one for each thread, or with --slurm, no limit]
    #[arg(long, value_name = "N", value_parser = flags::up_to(MAX_RUNS))]
    jobs: Option<usize>,
    /// Submit the runs as a Slurm job array, and a job that then writes the results
    #[arg(long)]
    slurm: bool,
    /// Override a key of the config, as in --set steps=200000 --set seeds=[1,2]
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Where the networks run
    #[arg(long, value_name = "DEVICE", default_value = "auto", value_parser = flags::one_of(flags::DEVICES))]
    device: Device,
}

#[derive(Debug, Args)]
pub(crate) struct Job {
    /// The sweep's folder
    sweep: PathBuf,
    /// The run's folder in it [default: write the results]
    run: Option<String>,
    #[arg(long, default_value = "auto", value_parser = flags::one_of(flags::DEVICES))]
    device: Device,
}

pub(crate) fn run(Arguments { config, out, jobs, slurm, set, device }: Arguments) -> Result<()> {
    signals::stop_on_signals()?;
    sweep::run::<progress::Sweep>(&Options { config, out, jobs, slurm, set, device })
}

pub(crate) fn run_job(job: &Job) -> Result<()> {
    signals::stop_on_signals()?;
    sweep::job::run(&job.sweep, job.run.as_deref(), job.device, progress::training)
}
