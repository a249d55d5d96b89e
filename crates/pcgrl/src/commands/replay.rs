//! `pcgrl replay`

use std::path::PathBuf;

use clap::Args;
use pcgrl_lode_runner::SEEDS;
use pcgrl_lode_runner::simulator::{End, Key, Replay, read_level};
use pcgrl_project::{Error, Result, console, files};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// Half a day of play.
const MAX_KEYS: usize = 1_000_000;
/// The version of a play, which is also that of one that names none.
const VERSION: u32 = 1;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// JSON Lines, each with a `level` and `keys`, or those of `check --guards --json`
    #[arg(value_name = "F.jsonl")]
    plays: PathBuf,
}

#[derive(Deserialize, Serialize)]
#[serde(expecting = "a play")]
struct Line {
    level: Vec<String>,
    keys: String,
    counters: Option<Vec<u8>>,
    respawns: Option<Vec<(usize, usize)>>,
    #[serde(flatten)]
    others: Map<String, Value>,
}

pub(crate) fn run(Arguments { plays: path }: &Arguments) -> Result<()> {
    let text = files::read_json_text(path)?;
    if text.trim().is_empty() {
        return Err(Error::input(path.display(), "there is no play in it; write one on each line"));
    }
    let mut problems = Vec::new();
    // One bad line does not hide the others.
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        match play(line) {
            Ok(played) => console::print(format_args!("{played}\n"))?,
            Err(problem) => {
                problems.push(Error::input(format!("{}: line {number}", path.display()), problem));
            }
        }
    }
    let problems: Vec<_> = problems.iter().map(Error::to_string).collect();
    if problems.is_empty() { Ok(()) } else { Err(Error::Input(problems.join("\nerror: "))) }
}

/// The line again, with its `end` and `ticks` worked out.
pub(crate) fn play(text: &str) -> Result<String, String> {
    let read = serde_json::from_str(text).map(|mut value: Value| {
        let checked = value.as_object_mut().and_then(|report| report.remove("play"));
        checked.unwrap_or(value)
    });
    let version = read.as_ref().ok().and_then(|play| play["version"].as_i64());
    if let Some(found) = version.filter(|&found| found != i64::from(VERSION)) {
        return Err(Error::version("the play", found, VERSION).to_string());
    }
    let mut line: Line = read.and_then(serde_json::from_value).map_err(|error| {
        let cause = error.to_string().replace("at line 1 column", "at column");
        let cause =
            cause.replace("expected u8", "expected 12 to 37").replace("usize", "a whole number");
        format!(r#"{cause}; write a whole play on it, as {{"level": ["& $"], "keys": "rrr"}}"#)
    })?;
    let level = read_level(&line.level).map_err(|problem| format!("`level`: {problem}"))?;
    if line.keys.len() > MAX_KEYS {
        return Err(format!("it has over {MAX_KEYS} `keys`; give fewer"));
    }
    let keys = Key::read_all(&line.keys)?;
    let replay = match (line.counters.take(), line.respawns.take()) {
        (None, None) => Replay::seeded(&level, SEEDS[0]),
        (counters, respawns) => {
            Replay::given(&level, counters.unwrap_or_default(), respawns.unwrap_or_default())
        }
    };
    let (mut replay, mut ticks) =
        (replay.ok_or("`level` has no runner; put a & in it")?, Vec::new());
    for key in keys {
        let end = replay.tick(key);
        ticks.push(replay.describe());
        if let Some(problem) = replay.problem() {
            return Err(format!("tick {}: {problem}", ticks.len()));
        } else if end != End::Playing {
            break;
        }
    }
    let (counters, respawns) = replay.draws();
    (line.counters, line.respawns) = (Some(counters), Some(respawns));
    line.others.insert("end".into(), serde_json::json!(replay.simulation.end()));
    line.others.insert("ticks".into(), ticks.into());
    Ok(serde_json::to_string(&line).expect("what was read as JSON encodes"))
}
