//! `pcgrl eval`

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use pcgrl_env::episode::{Order, Targets};

use crate::cli::{self, Seed};
use crate::error::{Error, Result};
use crate::examples::Examples;
use crate::scores::{self, Scores, Trial};
use crate::tileset::Tileset;
use crate::wishes::Wishes;
use crate::{files, folders, games, output, run};

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("subject").required(true))]
#[command(group = ArgGroup::new("rules").args(["checkpoint", "game"]))]
pub(crate) struct Arguments {
    /// Score this run's raw attempts, beside plain and uniform WFC, or a random agent
    #[arg(long, value_name = "RUN", group = "subject")]
    checkpoint: Option<PathBuf>,
    /// Score the levels in this folder
    #[arg(long, value_name = "DIR", group = "subject", requires = "examples")]
    levels: Option<PathBuf>,
    /// The levels that --levels is compared with
    #[arg(long, value_name = "F", num_args = 1.., conflicts_with = "checkpoint")]
    examples: Vec<PathBuf>,
    #[command(flatten)]
    game: games::Choice,
    /// Attempts by each generator [default: 300], or the most --levels to score [default: all]
    #[arg(long, value_name = "N", value_parser = cli::count())]
    count: Option<usize>,
    /// Start each attempt with this share of the level, from 0 to 1, decided by plain WFC
    #[arg(long, value_name = "SHARE", value_parser = cli::share, conflicts_with = "levels")]
    collapsed: Option<f64>,
    #[command(flatten)]
    wishes: Wishes,
    #[command(flatten)]
    seed: Seed,
    /// The folder to write levels.csv and summary.csv to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace those two files if they exist
    #[arg(long)]
    force: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut existing = files::entries(&arguments.out)?;
    existing.retain(|path| scores::paths(&arguments.out).contains(path));
    files::refuse_to_replace(&existing, arguments.force)?;

    let scores = if let Some(run) = &arguments.checkpoint {
        let model = arguments.wishes.grant(run::load(run)?.1)?;
        if arguments.collapsed.is_some() && model.config.editing.is_some() {
            return Err(Error::input(
                "--collapsed",
                "this policy edits tiles, with no WFC; leave it out",
            ));
        }
        let trial = Trial {
            attempts: arguments.count.unwrap_or(300),
            seed: arguments.seed.or_draw(),
            collapsed: arguments.collapsed.unwrap_or(0.0),
        };
        Scores::of_all(&model, trial)
    } else if arguments.wishes.flags().len() > usize::from(arguments.wishes.guarantee.is_some()) {
        return Err(Error::input(&arguments.wishes, "that is for a --checkpoint; leave it out"));
    } else {
        let game = arguments.game.read()?;
        let order = Order::new(arguments.wishes.guarantee.unwrap_or_default(), Targets::default());
        let examples = Examples::read(&game, &arguments.examples)?;
        let paths = folders::expand(arguments.levels.as_slice(), folders::OF_GAMES)?;
        let (mut tileset, count) =
            (Tileset::Game(game.clone()), arguments.count.unwrap_or(usize::MAX));
        let levels = paths.iter().take(count).map(|path| tileset.read(path).map(Some));
        let levels = levels.collect::<Result<_>>()?;
        vec![Scores::of_levels("levels", levels, &game, &examples.levels, order)]
    };

    files::create_folder(&arguments.out)?;
    scores::write(&arguments.out, &scores)?;
    output::print(scores::table(&scores))
}
