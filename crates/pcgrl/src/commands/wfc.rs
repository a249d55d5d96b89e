//! `pcgrl wfc`

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};
use pcgrl_env::episode::{Baseline, Episode, Observation, Repair, Reward};
use pcgrl_env::text::Legend;
use pcgrl_env::{derive_seed, lode_runner};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
use wfc_core::{Patterns, Rules, Search, Wave};

use crate::attempts::{Attempt, Chooser, Unfinished};
use crate::cli::{self, Seed, Size};
use crate::error::{Error, Result};
use crate::examples::Examples;
use crate::files;
use crate::harvest::Harvest;
use crate::output::Destination;

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Game {
    LodeRunner,
}

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Example files, or folders of .txt files
    #[arg(long, value_name = "F", num_args = 1.., required = true)]
    examples: Vec<PathBuf>,
    /// Place exactly one player, as training does [default: every character is just a tile]
    #[arg(long, value_name = "NAME")]
    game: Option<Game>,
    /// The levels' size [default: the first example's]
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// Levels to write, or with --raw, attempts to make
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = cli::count())]
    count: usize,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    seed: Seed,
    /// The side of a pattern
    #[arg(long, value_name = "N", default_value_t = 3)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=Patterns::MAX_SIZE as u64))]
    pattern_size: usize,
    /// Do not backtrack or retry: an attempt that contradicts writes nothing
    #[arg(long)]
    raw: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    if let Some(Game::LodeRunner) = arguments.game {
        let examples = Examples::read(&arguments.examples)?;
        let blueprint = examples.blueprint(
            arguments.pattern_size,
            false,
            arguments.size.unwrap_or(examples.size()),
        )?;
        let repair = if arguments.raw { Repair::None } else { Repair::Contradictions };
        let episode = Episode::new(&blueprint, Observation::default(), Reward::default())
            .for_generation(repair);
        let attempt =
            |seed, numbers| Chooser::Baseline(Baseline::PlainWfc).attempt(&episode, seed, numbers);
        return deliver(arguments, &examples, &lode_runner::legend(), attempt);
    }

    let (examples, legend, prepared) = learn_any_tiles(arguments)?;
    deliver(arguments, &examples, &legend, |seed, numbers| {
        let attempt = |wave: &mut Wave, number: usize| {
            let seed = derive_seed(seed, number as u64);
            wave.reset(&prepared, seed);
            let rng = &mut Pcg64Mcg::seed_from_u64(seed);
            let mut search = if arguments.raw { Search::new(0) } else { Search::mending(wave) };
            search.complete(wave, rng).map_err(Unfinished::Contradiction)?;
            Ok(wave.to_grid().expect("a complete search decides every cell"))
        };
        numbers.into_par_iter().map_init(|| prepared.clone(), attempt).collect()
    })
}

/// Reads examples in whatever characters they use, and prepares the wave.
fn learn_any_tiles(arguments: &Arguments) -> Result<(Examples, Legend, Wave)> {
    let mut legend = Legend::default();
    let paths = files::expand_folders(&arguments.examples)?;
    let read = |path: &PathBuf| {
        legend.learn(&files::read_text(path)?).map_err(|error| Error::input(path.display(), error))
    };
    let examples = Examples { levels: paths.iter().map(read).collect::<Result<_>>()?, paths };
    examples.check_sizes(arguments.pattern_size)?;
    let size = arguments.size.unwrap_or(examples.size());
    let wave = Patterns::from_examples(&examples.levels, arguments.pattern_size)
        .and_then(|patterns| Wave::new(Arc::new(Rules::new(patterns)), size.width, size.height))
        .map_err(|error| examples.explain(error, size))?;
    Ok((examples, legend, wave))
}

/// Collects and writes the levels of `attempt`, which takes a seed and the attempts' numbers.
fn deliver(
    arguments: &Arguments,
    examples: &Examples,
    legend: &Legend,
    attempt: impl Fn(u64, Range<usize>) -> Vec<Attempt>,
) -> Result<()> {
    arguments.destination.check(arguments.count, &examples.paths)?;
    let seed = arguments.seed.or_draw();
    let attempt = |numbers| attempt(seed, numbers);
    let harvest = if arguments.raw {
        Harvest::raw(arguments.count, attempt)
    } else {
        let advice = "Try a smaller size or pattern size, or add examples.";
        Harvest::exactly(arguments.count, attempt, |_| None, advice)?
    };
    tracing::info!("Made {harvest}");
    arguments.destination.write(&harvest.levels, legend, seed)
}
