//! Starting this program again, for work that should be a process of its own.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use pcgrl_project::{Error, Result};

pub fn program() -> Result<PathBuf> {
    std::env::current_exe().map_err(Error::cannot("find this program to start its jobs"))
}

/// A command for this program that stops when its `Child` is
/// dropped or waited for, or this process dies.
pub fn attached() -> Result<Command> {
    let mut command = this_build()?;
    command.arg("--attached").stdin(Stdio::piped());
    Ok(command)
}

/// This very build, where the system can start it even after a rebuild has replaced its file.
fn this_build() -> Result<Command> {
    #[cfg(unix)]
    if std::path::Path::new("/proc/self/exe").exists() {
        let mut command = Command::new("/proc/self/exe");
        std::os::unix::process::CommandExt::arg0(&mut command, "pcgrl");
        return Ok(command);
    }
    program().map(Command::new)
}
