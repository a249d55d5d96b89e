//! `pcgrl check`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgGroup, Args};
use pcgrl_formats::Tileset;
use pcgrl_formats::routes::Traced;
use pcgrl_game::Size;
use pcgrl_game::physics::Jumper;
use pcgrl_lode_runner::check_beatable;
use pcgrl_project::checking::{BUDGET, MAX_BUDGET, Report, Searches};
use pcgrl_project::{Error, Result, console, disk, files, games, levels};
use rayon::prelude::*;

use crate::{flags, output};

/// The levels that are judged together, for each thread, before their lines are printed.
const AT_ONCE: usize = 32;
/// The most files that one picture shows, and the pixels after which it takes no more levels.
const DRAWN: (usize, usize) = (24, 1 << 25);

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
    /// Draw the route through each level, and the gap that stops it
    #[arg(long, value_name = "FILE.png")]
    draw: Option<PathBuf>,
    /// Replace that picture
    #[arg(long, requires = "draw")]
    force: bool,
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
    if let Some(picture) = arguments.draw.as_ref().filter(|it| it.exists()) {
        output::spare_inputs(std::slice::from_ref(picture), paths.iter())?;
        files::refuse_to_replace("--draw", std::slice::from_ref(picture), arguments.force)?;
    }
    if game.weakest().is_some_and(<[_]>::is_empty) {
        tracing::warn!(
            "The game has no numbers and no examples, so levels are judged by {}. Give its numbers under \
             [player], or have `pcgrl init` find them",
            games::spell_jumpers(&[Jumper::USUAL])
        );
    }
    let drawn = &paths[..arguments.draw.as_ref().map_or(0, |_| paths.len().min(DRAWN.0))];
    let judged = paths.chunks(AT_ONCE * rayon::current_num_threads()).flat_map(|some| {
        let reports = some.par_iter().with_max_len(1).flat_map(|path| {
            let mut tileset = Tileset::Game(game.clone());
            let levels =
                levels::read_all_in(&mut tileset, &game, path).into_par_iter().with_max_len(1);
            let is_drawn = drawn.contains(path);
            is_drawn.then(|| disk::load_art(&mut tileset));
            let judge = |(number, (name, level)): (usize, levels::Named)| {
                let level = level?;
                let game = tileset.game().unwrap_or(&game);
                let picture =
                    (is_drawn && number < DRAWN.0).then(|| Traced::new(&tileset, game, &level));
                Ok((
                    Report::of(game, (name, Ok(level)), searches)?.in_map(&tileset, number),
                    picture,
                ))
            };
            levels.enumerate().map(judge).collect::<Vec<Result<_>>>()
        });
        reports.collect::<Vec<_>>()
    });
    let (mut unreadable, mut status, mut pictures) = (Vec::new(), ExitCode::SUCCESS, Vec::new());
    let mut undrawn = 0;
    // One bad file does not hide the verdicts on the others.
    for (report, picture) in
        judged.flat_map(|report| report.map_err(|error| unreadable.push(error.to_string())))
    {
        let picture =
            picture.filter(|_| pictures.iter().map(Traced::area).sum::<usize>() < DRAWN.1);
        undrawn += usize::from(picture.is_none());
        pictures.extend(picture);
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
    if let Some(path) = arguments.draw.as_ref().filter(|_| !pictures.is_empty()) {
        path.parent().into_iter().try_for_each(files::create_folder)?;
        files::replace(path, Traced::sheet(&pictures))?;
        if undrawn > 0 {
            tracing::warn!(
                "{} shows {} levels, and has no room for {undrawn} more",
                path.display(),
                pictures.len()
            );
        }
    }
    if unreadable.is_empty() { Ok(status) } else { Err(Error::Input(unreadable.join("\nerror: "))) }
}
