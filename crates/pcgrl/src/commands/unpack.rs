//! `pcgrl unpack`

use std::path::PathBuf;

use clap::Args;
use pcgrl_project::{Result, files, shipped};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The folder to write configs/ and levels/ in
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    /// Replace the files there that differ from the shipped ones, and keep copies in replaced/
    #[arg(long)]
    force: bool,
}

pub(crate) fn run(Arguments { out, force }: &Arguments) -> Result<()> {
    let all = shipped::all().iter().map(|&(path, content)| (out.join(path), content));
    let is_there = |(path, content): &(PathBuf, &[u8])| {
        files::read(path, content.len() as u64).is_ok_and(|own| own == *content)
    };
    let wanted: Vec<_> = all.filter(|file| !is_there(file)).collect();
    let existing = wanted.iter().map(|(path, _)| path.clone()).filter(|path| path.exists());
    let existing: Vec<_> = existing.collect();
    files::refuse_to_replace("--out", &existing, *force)?;
    files::keep_copies(out, &existing)?;
    for (path, content) in wanted {
        files::create_folder(path.parent().unwrap_or(out))?;
        files::replace(&path, content)?;
    }
    let [configs, levels] = ["configs", "levels"].map(|folder| out.join(folder));
    tracing::info!("The shipped files are in {} and {}", configs.display(), levels.display());
    Ok(())
}
