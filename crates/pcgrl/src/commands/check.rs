//! `pcgrl check`

use std::process::ExitCode;

use clap::{ArgGroup, Args};
use pcgrl_formats::Tileset;
use pcgrl_game::Size;
use pcgrl_lode_runner::check_beatable;
use pcgrl_project::checking::{BUDGET, MAX_BUDGET, Report, Searches};
use pcgrl_project::{Error, Result, console, levels};
use rayon::prelude::*;

use crate::flags;

/// The levels that are judged together, for each thread, before their lines are printed.
const AT_ONCE: usize = 32;

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("search").multiple(true))]
pub(crate) struct Arguments {
    #[command(flatten)]
    levels: flags::Levels,
    /// Search for a solution, digging where it must, and give its moves
    #[arg(long, group = "search")]
    dig: bool,
    /// Search for keys that win in the real Lode Runner, against the guards
    #[arg(long, group = "search")]
    guards: bool,
    /// The states, or with --guards the ticks, that a search may look at, before it says "unknown"
    #[arg(long, value_name = "N", default_value_t = BUDGET, requires = "search", value_parser = flags::up_to(MAX_BUDGET))]
    budget: usize,
    /// Print a JSON object on a line for each level
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<ExitCode> {
    let (game, paths) = arguments.levels.find()?;
    let &Arguments { dig, guards, budget, .. } = arguments;
    let searches = Searches { dig, guards, budget };
    if guards {
        check_beatable(&game, Size::default())
            .map_err(|problem| Error::input("--guards", problem))?;
    }
    let judged = paths.chunks(AT_ONCE * rayon::current_num_threads()).flat_map(|some| {
        let reports = some.par_iter().with_max_len(1).flat_map(|path| {
            let mut tileset = Tileset::Game(game.clone());
            let levels =
                levels::read_all_in(&mut tileset, &game, path).into_par_iter().with_max_len(1);
            let judge =
                |(number, level)| Ok(Report::of(&game, level, searches)?.in_map(&tileset, number));
            levels.enumerate().map(judge).collect::<Vec<Result<_>>>()
        });
        reports.collect::<Vec<_>>()
    });
    let (mut unreadable, mut status) = (Vec::new(), ExitCode::SUCCESS);
    // One bad file does not hide the verdicts on the others.
    for report in
        judged.flat_map(|report| report.map_err(|error| unreadable.push(error.to_string())))
    {
        if !report.passes() {
            status = ExitCode::FAILURE;
        }
        let json = || serde_json::to_string(&report).expect("a report always encodes");
        let line = if arguments.json { json() } else { report.to_string() };
        match console::print(format_args!("{line}\n")) {
            // The exit status is the verdict on all the levels, whether or not it is being read.
            Ok(()) | Err(Error::ClosedPipe) => {}
            Err(error) => return Err(error),
        }
    }
    if unreadable.is_empty() { Ok(status) } else { Err(Error::Input(unreadable.join("\nerror: "))) }
}
