//! `pcgrl export`

use std::path::{Path, PathBuf};

use clap::Args;
use pcgrl_train::{Error, Generation, Result, disk, files, generators, maps, run};

use crate::output;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The run folder of a trained policy
    #[arg(value_name = "RUN")]
    run: PathBuf,
    /// The file to write, such as caves.pcgrl
    #[arg(long, value_name = "F")]
    out: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
}

pub(crate) fn run(Arguments { run, out, force }: &Arguments) -> Result<()> {
    if out.is_dir() {
        return Err(Error::input(
            out.display(),
            "it is a folder; give a file's name, such as caves.pcgrl",
        ));
    }
    let existing = Vec::from_iter(out.exists().then(|| out.clone()));
    output::spare_inputs(&existing, [run, &run.join(run::CHECKPOINT)].into_iter())?;
    files::refuse_to_replace(&existing, *force)?;
    let Generation { mut sampler, atlas, .. } = generators::load(run)?;
    if let Some(atlas) = atlas {
        sampler.stacks = maps::stacks(&atlas, &disk::folder_of(out)).into();
    }
    let bytes = sampler.to_bytes().expect("a trained generator has a file");
    files::create_folder(out.parent().unwrap_or(Path::new("")))?;
    files::replace(out, &bytes)?;
    tracing::info!("Wrote {} ({} KB)", out.display(), bytes.len().div_ceil(1000));
    Ok(())
}
