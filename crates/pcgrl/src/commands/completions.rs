//! `pcgrl completions`

use clap::{Args, Command};
use clap_complete::Shell;
use pcgrl_project::{Result, console};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The shell to complete commands and flags in
    shell: Shell,
}

pub(crate) fn run(arguments: &Arguments, whole: &Command) -> Result<()> {
    let name = env!("CARGO_BIN_NAME");
    // clap_complete would offer what is hidden too.
    let mut shown = Command::new(name)
        .version(env!("CARGO_PKG_VERSION"))
        .args(whole.get_arguments().filter(|flag| !flag.is_hide_set()))
        .subcommands(whole.get_subcommands().filter(|command| !command.is_hide_set()));
    // It would also panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut shown, name, &mut script);
    console::print(String::from_utf8_lossy(&script))
}
