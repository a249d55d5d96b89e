//! What is fuzzed: each of our parsers, with the first use of what it reads.
//!
//! `scripts/fuzz.sh` drives the targets with libFuzzer, and the tests with a few seeded mutations.

mod maps;
#[cfg(test)]
mod mutations;
mod repository;
mod targets;

use std::fs;
use std::path::{Path, PathBuf};

use pcgrl_project::Result;

use self::repository::STORED;

pub(crate) use self::repository::{all_in, in_repository};

/// Reads some bytes, with a folder that it may write in. Only a panic is a failure.
type Read = fn(&[u8], &Path) -> Result<()>;

/// A name, the folders of the repository that hold its seeds, the ends of their names, and a reader.
struct Target(&'static str, &'static [&'static str], &'static [&'static str], Read);

const SEEDS: &str = "crates/pcgrl/tests/seeds";
const MAPS: &str = "crates/pcgrl/tests/maps";
const REAL_GAME: &str = "crates/pcgrl-lode-runner/tests/total-recall";
const SWEEPS: &[&str] = &["sweep.toml", "ablation.toml", "pcgrl.toml", "quickstart.toml"];
const RESULTS: &[&str] = &["metrics.csv", "assessment.json", "sweep.json"];

const TARGETS: [Target; 15] = [
    Target("level", &["levels", SEEDS, REAL_GAME], &[".txt", ".lrwg"], targets::level),
    Target("tmx", &[SEEDS, MAPS], &[".tmx"], maps::tmx),
    Target("tmj", &[MAPS], &[".tmj", ".json"], maps::tmj),
    Target("ldtk", &[MAPS], &[".ldtk"], maps::ldtk),
    Target("table", &[MAPS], &[".csv"], maps::table),
    Target("picture", &["levels", SEEDS], &[".png"], targets::picture),
    Target("play", &[SEEDS], &["play.json"], targets::play),
    Target("game", &["crates/pcgrl-game/games"], &[".toml"], targets::game),
    Target("legend", &[SEEDS], &["legend.json"], targets::legend),
    Target("config", &["configs", STORED, SEEDS], &[".toml"], targets::config),
    Target("sweep", &["configs", SEEDS], SWEEPS, targets::sweep),
    Target("checkpoint", &[STORED], &[".bin"], targets::checkpoint),
    Target("generator", &["crates/pcgrl/tests/stored"], &[".pcgrl"], targets::generator),
    Target("results", &[STORED], RESULTS, targets::results),
    Target("project", &[STORED, SEEDS], &["project.json", "request.json"], targets::project),
];

impl Target {
    fn seeds(&self) -> Vec<Vec<u8>> {
        pcgrl_project::shipped::provide(crate::shipped::FILES);
        let Self(_, folders, ends, _) = self;
        let is_seed = |path: &PathBuf| ends.iter().any(|end| path.to_string_lossy().ends_with(end));
        let paths = folders.iter().flat_map(|folder| all_in(&in_repository(folder)));
        paths.filter(is_seed).map(|path| fs::read(path).expect("a seed can be read")).collect()
    }
}

/// The target that `PCGRL_FUZZ` names. It works in the working folder, and seeds `corpus` there.
#[cfg(fuzzing)]
static CHOSEN: std::sync::LazyLock<&Target> = std::sync::LazyLock::new(|| {
    let name = std::env::var("PCGRL_FUZZ").unwrap_or_default();
    let Some(target) = TARGETS.iter().find(|Target(known, ..)| **known == *name) else {
        println!("{}", TARGETS.map(|Target(known, ..)| known).join(" "));
        std::process::exit(2);
    };
    for (index, seed) in target.seeds().iter().enumerate() {
        fs::write(format!("corpus/seed-{index}"), seed).expect("the script makes the folder");
    }
    target
});

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(init: { std::sync::LazyLock::force(&CHOSEN); }, |bytes: &[u8]| {
    let _ = (CHOSEN.3)(bytes, Path::new("scratch"));
});
