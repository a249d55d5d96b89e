//! A folder to run the binary in.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub(crate) const LEVEL: &str = include_str!("../../../../levels/terraces.txt");
/// A run of a few small updates, by the paper's method.
pub(crate) const TINY: &str = "train --config quickstart --examples level.txt --steps 512 \
    --set ppo.environments=8 --set ppo.rollout_steps=16 --set ppo.minibatch=64 --set network.dense=[16]";

/// The flags that make a run of the default method as short.
pub(crate) const SHORT: &str =
    "--steps 256 --set ppo.environments=8 --set ppo.rollout_steps=16 --set ppo.minibatch=64";

/// The output and the log of a command that must exit with `status`.
pub(crate) fn finish(command: &mut Command, status: i32) -> (String, String) {
    let output = command.output().unwrap();
    let [out, log] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{command:?}\n{log}");
    (out, log)
}

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        fs::copy(from, to).unwrap();
        return;
    }
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}

pub(crate) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub(crate) fn new() -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        scratch.write("level.txt", LEVEL);
        scratch
    }

    /// One with a copy of a folder of `tests/`.
    pub(crate) fn of(folder: &str) -> Self {
        let (scratch, root) = (Self::new(), Path::new(env!("CARGO_MANIFEST_DIR")));
        copy(&root.join("crates/pcgrl/tests").join(folder), &scratch.path(""));
        scratch
    }

    pub(crate) fn with_run() -> Self {
        let scratch = Self::new();
        scratch.ok(&format!("{TINY} --seed 1 --out run"));
        scratch
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn checkpoint(&self, run: &str) -> Vec<u8> {
        fs::read(self.path(run).join("checkpoint.bin")).unwrap()
    }

    pub(crate) fn levels(&self, folder: &str) -> BTreeMap<String, String> {
        let names = fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        names
            .filter(|name| name.ends_with(".txt"))
            .map(|name| (name.clone(), self.read(&format!("{folder}/{name}"))))
            .collect()
    }

    pub(crate) fn csv(&self, name: &str) -> Vec<BTreeMap<String, String>> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// The lines of `check --json`, which must exit with `status`.
    pub(crate) fn check(&self, words: &str, status: i32) -> Vec<serde_json::Value> {
        let (out, _) = self.run(&format!("check --json {words}"), status);
        out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// `metrics.csv` without its timings.
    pub(crate) fn metrics(&self, run: &str) -> Vec<BTreeMap<String, String>> {
        let mut rows = self.csv(&format!("{run}/metrics.csv"));
        rows.iter_mut().for_each(|row| drop(row.remove("seconds").unwrap()));
        rows
    }

    pub(crate) fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pcgrl"));
        command.args(words.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// The command for some words, in a shell that has first run `prelude`.
    #[cfg(unix)]
    pub(crate) fn command_after(&self, prelude: &str, words: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", &format!(r#"{prelude}; exec "$0" "$@""#), env!("CARGO_BIN_EXE_pcgrl")]);
        command.args(words.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Runs a command that must exit with `status`, and returns its output and its log.
    pub(crate) fn run(&self, words: &str, status: i32) -> (String, String) {
        finish(&mut self.command(words), status)
    }

    pub(crate) fn ok(&self, words: &str) -> String {
        self.run(words, 0).0
    }

    pub(crate) fn refuses(&self, words: &str, expected: &str) {
        let (_, log) = self.run(words, 2);
        assert!(log.contains(expected), "{words}\n{log}");
    }

    pub(crate) fn assert_beats_plain_wfc(&self, summary: &str) {
        let rows = self.csv(summary);
        assert_eq!(
            rows.iter().map(|row| &row["generator"]).collect::<Vec<_>>(),
            ["policy", "plain-wfc", "uniform"]
        );
        let ratio = |column: &str| {
            rows[0][column].parse::<f64>().unwrap() / rows[1][column].parse::<f64>().unwrap()
        };
        assert!(ratio("playable") > 2.0 && ratio("gold") > 0.8, "{rows:?}");
        assert!(ratio("diversity") > 0.6 && ratio("style_distance") < 1.5, "{rows:?}");
    }
}

/// A level of random tiles. Other examples seldom show whether propagation is lazy.
pub(crate) fn noise() -> String {
    let mut state = 1_u32;
    let mut tile = |_| {
        state = state.wrapping_mul(1_103_515_245).wrapping_add(12_345);
        char::from(b".....bb#-G"[(state >> 16) as usize % 10])
    };
    let rows: Vec<String> = (0..70).map(|_| (0..70).map(&mut tile).collect()).collect();
    rows.join("\n").replacen('G', "M", 1)
}
