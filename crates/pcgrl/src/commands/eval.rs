//! `pcgrl eval`

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use serde::Serialize;

use crate::cli::{self, Seed};
use crate::error::{Error, Result};
use crate::examples::Examples;
use crate::scores::{self, PLAIN_WFC, Scores, UNIFORM};
use crate::{files, output, run};

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("subject").required(true))]
pub(crate) struct Arguments {
    /// Score this run's raw attempts, beside plain and uniform WFC
    #[arg(long, value_name = "RUN", group = "subject")]
    checkpoint: Option<PathBuf>,
    /// Score the .txt levels in this folder
    #[arg(long, value_name = "DIR", group = "subject", requires = "examples")]
    levels: Option<PathBuf>,
    /// The levels that --levels is compared with
    #[arg(long, value_name = "F", num_args = 1.., conflicts_with = "checkpoint")]
    examples: Vec<PathBuf>,
    /// Attempts by each generator [default: 300], or the most --levels to score [default: all]
    #[arg(long, value_name = "N", value_parser = cli::count())]
    count: Option<usize>,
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
    let [levels_csv, summary_csv] =
        ["levels.csv", "summary.csv"].map(|name| arguments.out.join(name));
    let mut existing = files::entries(&arguments.out)?;
    existing.retain(|path| [&levels_csv, &summary_csv].contains(&path));
    files::refuse_to_replace(&existing, arguments.force)?;

    let scores = if let Some(run) = &arguments.checkpoint {
        let (_, model) = run::load(run)?;
        let count = arguments.count.unwrap_or(300);
        Scores::of_model(&model, &[PLAIN_WFC, UNIFORM], count, arguments.seed.or_draw())
    } else {
        let examples = Examples::read(&arguments.examples)?;
        let levels = Examples::read(arguments.levels.as_slice())?.levels;
        let levels =
            levels.into_iter().take(arguments.count.unwrap_or(usize::MAX)).map(Some).collect();
        vec![Scores::of_levels("levels", levels, &examples.levels)]
    };

    files::create_folder(&arguments.out)?;
    write_csv(&levels_csv, scores.iter().flat_map(|each| &each.rows))?;
    write_csv(&summary_csv, scores.iter().map(|each| &each.summary))?;
    output::print(scores::table(&scores))
}

fn write_csv(path: &Path, mut rows: impl Iterator<Item = impl Serialize>) -> Result<()> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.try_for_each(|row| writer.serialize(row))
        .map_err(|error| Error::cannot_write(path, error))?;
    files::replace(path, writer.into_inner().map_err(|error| Error::cannot_write(path, error))?)
}
