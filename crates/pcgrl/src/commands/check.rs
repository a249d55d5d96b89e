//! `pcgrl check`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use pcgrl_env::lode_runner::Verdict;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::examples::read_level;
use crate::{files, output};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Level files, or folders of .txt levels
    #[arg(required = true, value_name = "LEVEL")]
    levels: Vec<PathBuf>,
    /// Print a JSON object on a line for each level
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    file: String,
    playable: bool,
    gold: usize,
    gold_reached: usize,
    reason: Option<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<ExitCode> {
    let (mut unreadable, mut status) = (Vec::new(), ExitCode::SUCCESS);
    for path in files::expand_folders(&arguments.levels, &[files::TEXT])? {
        // One bad file does not hide the verdicts on the others.
        let Ok(level) = read_level(&path).map_err(|error| unreadable.push(error.to_string()))
        else {
            continue;
        };
        let verdict = Verdict::of(&level);
        let report = Report {
            file: path.display().to_string(),
            playable: verdict.playable(),
            gold: verdict.gold,
            gold_reached: verdict.gold_reached,
            reason: verdict.flaw.map(|flaw| flaw.to_string()),
        };
        if !report.playable {
            status = ExitCode::FAILURE;
        }
        let line = match &report.reason {
            _ if arguments.json => serde_json::to_string(&report).expect("a report always encodes"),
            Some(reason) => format!("{}: not playable: {reason}", report.file),
            None => format!("{}: playable, with {} gold", report.file, report.gold),
        };
        match output::print(format_args!("{line}\n")) {
            // The exit status is the verdict on all the levels, whether or not it is being read.
            Ok(()) | Err(Error::ClosedPipe) => {}
            Err(error) => return Err(error),
        }
    }
    if unreadable.is_empty() { Ok(status) } else { Err(Error::Input(unreadable.join("\nerror: "))) }
}
