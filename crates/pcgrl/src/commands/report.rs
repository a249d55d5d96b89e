//! `pcgrl report`

use std::path::PathBuf;

use clap::Args;
use pcgrl_project::Result;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The folder of a run or a sweep, where report.html and figures/ are written
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(crate) fn run(Arguments { folder }: &Arguments) -> Result<()> {
    pcgrl_study::report::of_folder(folder)
}
