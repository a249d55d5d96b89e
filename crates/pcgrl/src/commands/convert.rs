//! `pcgrl convert`

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::PathBuf;

use clap::Args;
use pcgrl_env::Size;
use pcgrl_env::game::Solution;
use pcgrl_formats::{Format, Tileset};
use pcgrl_train::{Error, Result, files, levels};
use rayon::prelude::*;

use super::check::BUDGET;
use crate::{flags, output};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    levels: flags::Levels,
    /// The form to write them in
    #[arg(long, value_name = "NAME", value_parser = flags::one_of(flags::FORMATS))]
    format: Format,
    /// The folder to write them to, under their own names
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace the files of those names that the folder already holds
    #[arg(long)]
    force: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (game, paths) = arguments.levels.find()?;
    let tileset = Tileset::Game(game.clone());
    let exporter = output::exporter(Some(arguments.format), &tileset)?;

    let (mut targets, mut sources) = (Vec::new(), HashMap::new());
    for path in &paths {
        let stem = path.file_stem().unwrap_or_default();
        targets.push(arguments.out.join(stem).with_added_extension(exporter.extension()));
        if let Some(twin) = sources.insert(stem.to_string_lossy().to_lowercase(), path) {
            let problem =
                format!("{} has the same name; rename one, or list just one", twin.display());
            return Err(Error::input(path.display(), problem));
        }
    }
    let mut doomed: Vec<_> = targets.iter().filter(|target| target.exists()).cloned().collect();
    doomed.extend(output::other_companion(&arguments.out, &exporter));
    output::spare_inputs(&doomed, paths.iter())?;
    files::refuse_to_replace(&doomed, arguments.force)?;

    files::create_folder(&arguments.out)?;
    let convert = |(path, target): (&PathBuf, &PathBuf)| {
        let unfit = |cause: &str| Error::Failed(format!("{}: {cause}", path.display()));
        let level = levels::read(&mut tileset.clone(), path)?;
        exporter.check_size(Size::of(&level)).map_err(|cause| unfit(&cause))?;
        let found = OnceCell::new();
        let solve = || match found.get_or_init(|| game.solve(&level, BUDGET)) {
            Solution::Found(moves) => Some(&moves[..]),
            _ => None,
        };
        files::write(target, exporter.file(&level, solve, |empty| empty).map_err(unfit)?)
    };
    // One bad file does not keep the others from being written.
    let failures: Vec<_> =
        paths.par_iter().zip(&targets).filter_map(|each| convert(each).err()).collect();
    output::write_companion(&arguments.out, &exporter)?;
    let written = paths.len() - failures.len();
    tracing::info!("Wrote {written} of {} to {}", paths.len(), arguments.out.display());
    let message = failures.iter().map(Error::to_string).collect::<Vec<_>>().join("\nerror: ");
    match &failures[..] {
        [] => Ok(()),
        some if some.iter().any(|error| matches!(error, Error::Input(_))) => {
            Err(Error::Input(message))
        }
        _ => Err(Error::Failed(message)),
    }
}
