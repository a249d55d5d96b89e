//! `pcgrl studio`

use std::path::PathBuf;

use clap::Args;
use pcgrl_project::Result;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The project's folder, which is made if it is new
    #[arg(value_name = "PROJECT", default_value = "studio-project")]
    project: PathBuf,
    /// The port on localhost; 0 takes any free one
    #[arg(long, value_name = "N", default_value_t = 8642)]
    port: u16,
}

pub(crate) fn run(Arguments { project, port }: &Arguments) -> Result<()> {
    pcgrl_studio::serve(project, *port)
}
