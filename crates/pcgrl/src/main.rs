//! The `pcgrl` command.

// scripts/fuzz.sh builds it with libFuzzer's `main`.
#![cfg_attr(fuzzing, no_main, allow(dead_code))]

mod assessment;
mod attempts;
mod child;
mod cli;
mod commands;
mod config;
mod corpus;
mod device;
mod error;
mod examples;
mod files;
mod folders;
mod formats;
#[cfg(any(test, fuzzing))]
mod fuzz;
mod games;
mod harvest;
mod maker;
mod metrics;
mod model;
mod orders;
mod output;
mod picture;
mod progress;
mod run;
mod scores;
mod shipped;
mod stopping;
mod study;
mod tables;
mod teaching;
mod tileset;
mod training;
mod wishes;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use crate::cli::{Cli, Command};
use crate::error::{Error, Result};

// burn allocates a buffer for every operation, and the system allocator hands the large ones back
// to the kernel each time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let level = if cli.verbose { tracing::Level::DEBUG } else { tracing::Level::INFO };
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .log_internal_errors(false)
        .with_max_level(level)
        .without_time()
        .with_target(false)
        .with_level(false)
        .init();

    execute(cli).unwrap_or_else(|error| {
        if !matches!(error, Error::ClosedPipe) {
            // If standard error is closed too, the exit status is all that is left to say.
            let _ = writeln!(std::io::stderr(), "error: {error}");
        }
        error.exit_code()
    })
}

fn execute(cli: Cli) -> Result<ExitCode> {
    stopping::not_at_a_file_limit();
    if cli.attached {
        stopping::with_parent();
    }
    rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.unwrap_or(0))
        .use_current_thread()
        .build_global()
        .map_err(|error| {
            Error::Failed(format!("cannot start threads: {error}; lower --threads"))
        })?;
    match cli.command {
        Command::Train(arguments) => commands::train::run(&arguments)?,
        Command::Generate(arguments) => commands::generate::run(&arguments)?,
        Command::Eval(arguments) => commands::eval::run(&arguments)?,
        Command::Wfc(arguments) => commands::wfc::run(&arguments)?,
        Command::Convert(arguments) => commands::convert::run(&arguments)?,
        Command::Studio(arguments) => commands::studio::run(&arguments)?,
        Command::Sweep(arguments) => commands::sweep::run(&arguments)?,
        Command::Report(arguments) => commands::report::run(&arguments)?,
        Command::Unpack(arguments) => commands::unpack::run(&arguments)?,
        Command::Completions(arguments) => commands::completions::run(&arguments)?,
        Command::SweepJob(arguments) => commands::sweep::job::run(&arguments)?,
        Command::Check(arguments) => return commands::check::run(&arguments),
    }
    Ok(ExitCode::SUCCESS)
}
