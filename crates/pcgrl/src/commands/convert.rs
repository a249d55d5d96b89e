//! `pcgrl convert`

use std::collections::HashMap;
use std::path::PathBuf;

use clap::Args;
use rayon::prelude::*;

use crate::cli::Size;
use crate::error::{Error, Result};
use crate::examples::Examples;
use crate::formats::{Exporter, Format};
use crate::tileset::Tileset;
use crate::{files, games, output};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Levels as text or Tiled maps: files, or folders of them
    #[arg(required = true, value_name = "LEVEL")]
    levels: Vec<PathBuf>,
    #[command(flatten)]
    game: games::Choice,
    /// The form to write them in
    #[arg(long, value_name = "NAME")]
    format: Format,
    /// The folder to write them to, under their own names
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace the files of those names that the folder already holds
    #[arg(long)]
    force: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut tileset = Tileset::Game(arguments.game.read()?);
    let Examples { paths, levels, .. } = Examples::read_in(&mut tileset, &arguments.levels)?;
    let exporter = Exporter::new(Some(arguments.format), &tileset)?;

    let (mut targets, mut sources) = (Vec::new(), HashMap::new());
    for (path, level) in paths.iter().zip(&levels) {
        let refuse = |problem| Error::input(path.display(), problem);
        exporter.check_size(Size::of(level)).map_err(refuse)?;
        let stem = path.file_stem().unwrap_or_default();
        targets.push(arguments.out.join(stem).with_added_extension(exporter.extension()));
        if let Some(twin) = sources.insert(stem.to_string_lossy().to_lowercase(), path) {
            return Err(refuse(format!("{} has the same name; rename one", twin.display())));
        }
    }
    let mut doomed: Vec<_> = targets.iter().filter(|target| target.exists()).cloned().collect();
    doomed.extend(output::other_companion(&arguments.out, &exporter));
    output::spare_inputs(&doomed, paths.iter())?;
    files::refuse_to_replace(&doomed, arguments.force)?;

    let contents: Vec<_> =
        levels.par_iter().map(|level| exporter.file(level, |empty| empty)).collect();
    files::create_folder(&arguments.out)?;
    let mut failures = Vec::new();
    for ((path, target), content) in paths.iter().zip(&targets).zip(contents) {
        match content {
            Ok(content) => files::write(target, content)?,
            Err(cause) => failures.push(format!("{}: {cause}", path.display())),
        }
    }
    output::write_companion(&arguments.out, &exporter)?;
    tracing::info!(
        "Wrote {} of {} to {}",
        paths.len() - failures.len(),
        paths.len(),
        arguments.out.display()
    );
    if failures.is_empty() { Ok(()) } else { Err(Error::Failed(failures.join("\nerror: "))) }
}
