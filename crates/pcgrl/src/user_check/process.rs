//! Running the check's command once, within its limits.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use pcgrl_train::stopping;

/// The variable that holds the file's name. The name is never part of the command, so no shell runs it.
const VARIABLE: &str = "PCGRL_LEVEL";
/// The most that a call may print.
pub(super) const MAX_MEGABYTES: u64 = 16;
/// The lines from the end of its output that a message shows, and the most characters of each.
const SHOWN: (usize, usize) = (20, 300);

pub(super) enum End {
    Exited(ExitStatus),
    /// It was ended after this time.
    Late(Duration),
    Flooded,
    /// Ctrl-C came.
    Stopped,
}

pub(super) struct Ran {
    pub(super) end: End,
    pub(super) output: String,
    pub(super) errors: String,
}

impl Ran {
    /// What it printed, as the end of a sentence. Nothing in it can steer a terminal.
    pub(super) fn shown(&self) -> String {
        let all: Vec<_> = self.output.lines().chain(self.errors.lines()).collect();
        let plain = |it: char| if it.is_control() { ' ' } else { it };
        let quote = |line: &&str| {
            format!("\n  | {}", line.chars().take(SHOWN.1).map(plain).collect::<String>())
        };
        let last: String = all[all.len().saturating_sub(SHOWN.0)..].iter().map(quote).collect();
        if last.is_empty() { "printed nothing".into() } else { format!("printed:{last}") }
    }
}

/// Output goes to files, since a pipe stays open for as long as any program that the command leaves running.
pub(super) fn run(command: &str, file: &Path, limit: Duration) -> io::Result<Ran> {
    let (output, errors, started) = (tempfile::tempfile()?, tempfile::tempfile()?, Instant::now());
    let mut shell = shell(command);
    let input = if cfg!(unix) { Stdio::piped() } else { Stdio::null() };
    shell.env(VARIABLE, std::path::absolute(file)?).stdin(input);
    let mut child = shell.stdout(output.try_clone()?).stderr(errors.try_clone()?).spawn()?;
    let lifeline = child.stdin.take();
    let length = |file: &File| file.metadata().map_or(0, |it| it.len());
    let end = loop {
        match child.try_wait()? {
            _ if length(&output) + length(&errors) > MAX_MEGABYTES << 20 => break End::Flooded,
            Some(status) => break End::Exited(status),
            None if stopping::ASKED.load(SeqCst) => break End::Stopped,
            None if started.elapsed() >= limit => break End::Late(limit),
            None => std::thread::sleep((started.elapsed() / 8).min(Duration::from_millis(20))),
        }
    };
    if let End::Exited(_) = end {
        // What it has left running, such as a build server, may stay.
        _ = lifeline.map(|mut pipe| pipe.write_all(b"\n"));
    } else {
        drop(lifeline);
        #[cfg(windows)]
        let _ =
            Command::new("taskkill").args(["/T", "/F", "/PID", &child.id().to_string()]).output();
        _ = child.kill().and_then(|()| child.wait());
    }
    Ok(Ran { end, output: text(output)?, errors: text(errors)? })
}

fn text(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.take(MAX_MEGABYTES << 20).read_to_end(&mut bytes))?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

/// The command with each `{}` as `word` spells the variable, given the quote that is open there.
fn with_variable(command: &str, word: impl Fn(Option<char>) -> String) -> String {
    // A `$(` begins afresh, and its `)` goes back to the quote that was open outside it.
    let (mut quote, mut outer, mut is_escaped, mut last) = (None, Vec::new(), false, ' ');
    let follow = |part: &str| {
        for found in part.chars() {
            let follows_dollar = std::mem::replace(&mut last, found) == '$' && cfg!(unix);
            match (quote, found) {
                _ if std::mem::take(&mut is_escaped) => {}
                (None | Some('"'), '\\') if cfg!(unix) => is_escaped = true,
                (Some('"'), '(') if follows_dollar => outer.push(quote.take()),
                (None, '(') => outer.push(None),
                (None, ')') => quote = outer.pop().flatten(),
                (Some(open), _) if open == found => quote = None,
                (None, '"') => quote = Some(found),
                (None, '\'') if cfg!(unix) => quote = Some(found),
                _ => {}
            }
        }
        part.strip_suffix("{}").map_or(part.into(), |before| format!("{before}{}", word(quote)))
    };
    let ends = command.match_indices("{}").map(|(at, _)| at + 2).chain([command.len()]);
    ends.scan(0, |start, end| Some(&command[std::mem::replace(start, end)..end]))
        .map(follow)
        .collect()
}

#[cfg(unix)]
fn shell(command: &str) -> Command {
    use std::os::unix::process::CommandExt;

    // This spelling is one word both within double quotes and outside them.
    let word = format!("${{{VARIABLE}+\"${VARIABLE}\"}}");
    let script = with_variable(command, |quote| {
        if quote == Some('\'') { format!("'{word}'") } else { word.clone() }
    });
    // If its input closes with no line, as it does however pcgrl ends, it kills all that it has started.
    let watchdog = "exec 3<&0 </dev/null; ({ read -r _ || kill -s KILL 0; } <&3 &); exec 3<&-; ";
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", &format!("{watchdog}{script}")]).process_group(0);
    shell
}

#[cfg(windows)]
fn shell(command: &str) -> Command {
    use std::os::windows::process::CommandExt;

    let script = with_variable(command, |quote| {
        quote.map_or(format!("\"%{VARIABLE}%\""), |_| format!("%{VARIABLE}%"))
    });
    let mut shell = Command::new("cmd");
    shell.args(["/D", "/S", "/C"]).raw_arg(format!("\"{script}\""));
    shell
}
