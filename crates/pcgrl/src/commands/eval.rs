//! `pcgrl eval`

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use clap::{ArgGroup, Args};
use pcgrl_env::episode::Requirements;
use pcgrl_formats::maps::GENERATED;
use pcgrl_formats::{Atlas, Format};
use pcgrl_project::fitness::fits;
use pcgrl_project::{
    Error, Examples, Generation, NO_WFC, Names, Result, console, files, folders, generators, levels,
};
use pcgrl_runtime::{Checker, Grid, Guarantee, Level, Size, check_guarantee};
use pcgrl_train::scores::{self, Row, Scores, Trial};
use rayon::prelude::*;

use crate::flags::{self, GameChoice, Seed};
use crate::progress::Counter;
use crate::request::RequestFlags;
use crate::user_check::{CheckFlags, UserCheck};
use crate::{output, signals};

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("subject").required(true))]
#[command(group = ArgGroup::new("rules").args(["checkpoint", "game"]))]
pub(crate) struct Arguments {
    /// Score the raw attempts of this run folder or generator file, beside plain and uniform WFC, or a random agent
    #[arg(long, value_name = "RUN|F", group = "subject")]
    checkpoint: Option<PathBuf>,
    /// Score the levels in this folder
    #[arg(long, value_name = "DIR", group = "subject", requires = "examples")]
    levels: Option<PathBuf>,
    /// The levels that --levels is compared with
    #[arg(long, value_name = "F", num_args = 1.., conflicts_with = "checkpoint")]
    examples: Vec<PathBuf>,
    #[command(flatten)]
    game: GameChoice,
    /// Attempts by each generator [default: 300], or the most --levels to score [default: all]
    #[arg(long, value_name = "N", value_parser = flags::count())]
    count: Option<usize>,
    /// Start each attempt with this share of the level, from 0 to 1, decided by plain WFC
    #[arg(long, value_name = "SHARE", value_parser = flags::share, conflicts_with = "levels")]
    collapsed: Option<f64>,
    #[command(flatten)]
    request: RequestFlags,
    #[command(flatten)]
    check: CheckFlags,
    /// The form in which --check is given each attempt [default: that of the examples]
    #[arg(long, value_name = "NAME", requires = "check", conflicts_with = "levels", value_parser = flags::one_of(flags::FORMATS))]
    format: Option<Format>,
    #[command(flatten)]
    seed: Seed,
    /// The folder to write levels.csv and summary.csv to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace those two files, if an earlier `eval` wrote them
    #[arg(long)]
    force: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut existing = files::entries(&arguments.out)?;
    existing.retain(|path| scores::paths(&arguments.out).contains(path));
    files::refuse_to_replace("--out", &existing, arguments.force)?;
    files::refuse_foreign(&existing, |old| old.starts_with(b"generator,"))?;
    files::check_writable(&arguments.out)?;

    let flags = arguments.request.unread(Names::default()).1.flags;
    let (check, mut request) = (arguments.check.read(), arguments.request.clone());
    request.check = check.clone().map(|it| it as _);
    request.size = request.size.or(arguments.format.and_then(Format::size));
    let scores = if let Some(run) = &arguments.checkpoint {
        let load = if check.is_some() { generators::load_for_maps } else { generators::load };
        let generation = request.prepare(load(run)?, true)?;
        if arguments.collapsed.is_some() && generation.sampler.generator.method.editor().is_some() {
            return Err(Error::input("--collapsed", NO_WFC));
        }
        let (attempts, seed) = (arguments.count.unwrap_or(300), arguments.seed.or_draw());
        let trial = Trial { attempts, seed, collapsed: arguments.collapsed.unwrap_or(0.0) };
        match &check {
            Some(check) => checked(arguments, check, &generation, trial)?,
            None => trial.scores(&generation, usize::MAX),
        }
    } else if flags.len() > usize::from(arguments.request.guarantee.is_some()) {
        return Err(Error::input(flags.join(" "), "that is for a --checkpoint; leave it out"));
    } else if request.guarantee == Some(Guarantee::Checked) && check.is_none() {
        let problem = "only your own check judges that; give --check";
        return Err(Error::input("--guarantee checked", problem));
    } else {
        let (game, guarantee) =
            (arguments.game.read()?, arguments.request.guarantee.unwrap_or_default());
        check_guarantee(&game, guarantee, Size::default())
            .map_err(|it| Error::input(format!("--guarantee {guarantee}"), it))?;
        let examples = Examples::read(&game, &arguments.examples)?;
        let game = examples.game.clone().unwrap_or(game);
        let asked = Requirements::new(&game, guarantee, Vec::new());
        let paths = folders::expand(arguments.levels.as_slice(), folders::OF_GAMES)?;
        let mut tileset = examples.tileset().expect("they have a game");
        let (count, mut grids, mut sources) =
            (arguments.count.unwrap_or(usize::MAX), Vec::new(), Vec::new());
        for path in paths.iter().take(count) {
            let own = levels::read_each(&mut tileset, path)?;
            // A copy of a project holds its examples too.
            let is_new = |(name, _): &(PathBuf, Grid)| {
                name.to_string_lossy()
                    .rsplit_once('#')
                    .is_some_and(|it| it.1.starts_with(GENERATED))
            };
            let has_new = own.iter().any(is_new);
            grids.extend(own.into_iter().filter(|it| !has_new || is_new(it)).map(|it| it.1));
            sources.resize(grids.len(), (path, Arc::new(OnceLock::new())));
        }
        let mut examples = examples.levels;
        if grids.iter().chain(&examples).any(|level| level.skins().is_empty()) {
            [grids, examples] =
                [grids, examples].map(|all| all.into_iter().map(Grid::without_skins).collect());
        }
        let legend = Arc::new(game.legend());
        let levels =
            grids.into_iter().take(count).map(|it| Some(Level::new(it, legend.clone(), None)));
        let art = tileset.atlas().map(Atlas::to_art).unwrap_or_default();
        let mut scores =
            vec![Scores::of_levels("levels", levels.collect(), &game, (&examples, &art), &asked)];
        if let Some(check) = &check {
            // The levels of one file share its verdict.
            add_check(check, &mut scores, |at, level| {
                *sources[at].1.get_or_init(|| check.run(sources[at].0, Size::of(level)).passes)
            })?;
        }
        scores
    };

    files::create_folder(&arguments.out)?;
    scores::write(&arguments.out, &scores)?;
    console::print(scores::table(&scores))
}

/// The scores of a trial, with a check's column. A level that the format cannot hold does not pass.
fn checked(
    Arguments { out, format, .. }: &Arguments,
    check: &UserCheck,
    generation: &Generation,
    trial: Trial,
) -> Result<Vec<Scores>> {
    let (sampler, mut tileset) = (&generation.sampler, generation.tileset_for(*format));
    let exporter = output::exporter_in(out, *format, &mut tileset, sampler.generator.size())?;
    check.write_with(&exporter)?;
    let mut scores = trial.scores(generation, usize::MAX);
    let passes = |_, grid: &Grid| {
        let level = sampler.level(grid.clone());
        fits(&level, &exporter) && check.check(&level).passes
    };
    add_check(check, &mut scores, passes).map(|()| scores)
}

/// Adds a check's column to some scores, given whether the level of a row with an index `passes`.
fn add_check(
    check: &UserCheck,
    scores: &mut [Scores],
    passes: impl Fn(usize, &Grid) -> bool + Sync,
) -> Result<()> {
    signals::finishing_first(|| {
        let counter = Counter::new(scores.iter().map(|each| each.rows.len()).sum());
        let judge = |(at, row): (usize, &Row)| {
            counter.add(1);
            row.level.as_ref().is_some_and(|level| passes(at, level))
        };
        for each in scores {
            each.add_check(&each.rows.par_iter().enumerate().map(judge).collect::<Vec<_>>());
        }
        check.conclude(Ok(()))
    })
}
