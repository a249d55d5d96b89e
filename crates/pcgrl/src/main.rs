//! The `pcgrl` command.

// scripts/fuzz.sh builds it with libFuzzer's `main`.
#![cfg_attr(fuzzing, no_main, allow(dead_code))]

mod cli;
mod commands;
mod companion;
mod flags;
#[cfg(any(test, fuzzing))]
mod fuzz;
mod output;
mod progress;
mod request;
mod shipped;
mod signals;
mod user_check;
mod web;
mod wrap_up;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use pcgrl_project::{Error, Result};

use crate::cli::{Cli, Command};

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
        ExitCode::from(match error {
            Error::ClosedPipe => 0,
            Error::Failed(_) => 1,
            Error::Input(_) => 2,
        })
    })
}

fn execute(cli: Cli) -> Result<ExitCode> {
    pcgrl_project::shipped::provide(shipped::FILES);
    signals::survive_a_file_limit();
    if cli.attached {
        signals::stop_with_parent();
    }
    rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.unwrap_or(0))
        .use_current_thread()
        .build_global()
        .map_err(|error| {
            Error::Failed(format!("cannot start threads: {error}; lower --threads"))
        })?;
    match cli.command {
        Command::Train(arguments) => commands::train::run(arguments)?,
        Command::Init(arguments) => commands::init::run(&arguments)?,
        Command::Generate(arguments) => commands::generate::run(&arguments)?,
        Command::Export(arguments) => commands::export::run(&arguments)?,
        Command::Eval(arguments) => commands::eval::run(&arguments)?,
        Command::Wfc(arguments) => commands::wfc::run(&arguments)?,
        Command::Paint(arguments) => commands::paint::run(&arguments)?,
        Command::Replay(arguments) => commands::replay::run(&arguments)?,
        Command::Convert(arguments) => commands::convert::run(&arguments)?,
        Command::Studio(arguments) => commands::studio::run(&arguments)?,
        Command::Sweep(arguments) => commands::sweep::run(arguments)?,
        Command::Report(arguments) => commands::report::run(&arguments)?,
        Command::Unpack(arguments) => commands::unpack::run(&arguments)?,
        Command::Completions(arguments) => commands::completions::run(&arguments, &Cli::command())?,
        Command::SweepJob(arguments) => commands::sweep::run_job(&arguments)?,
        Command::Check(arguments) => return commands::check::run(&arguments),
    }
    Ok(ExitCode::SUCCESS)
}
