//! What is fuzzed: each of our parsers, with the first use of what it reads.
//!
//! `scripts/fuzz.sh` drives the targets with libFuzzer, and the tests with a few seeded mutations.

#[cfg(test)]
mod mutations;
mod targets;

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::files;

const STORED: &str = "crates/pcgrl/tests/stored/v1";

struct Target {
    name: &'static str,
    /// Its seeds are the files in these folders of the repository whose names end so.
    seeds: (&'static [&'static str], &'static [&'static str]),
    /// Reads some bytes, with a folder that it may write in. Only a panic is a failure.
    read: fn(&[u8], &Path) -> Result<()>,
}

const SEEDS: &str = "crates/pcgrl/tests/seeds";

const TARGETS: [Target; 10] = [
    Target { name: "level", seeds: (&["levels", SEEDS], &[".txt"]), read: targets::level },
    Target { name: "map", seeds: (&[SEEDS], &[".tmx"]), read: targets::map },
    Target { name: "picture", seeds: (&["levels", SEEDS], &[".png"]), read: targets::picture },
    Target { name: "game", seeds: (&["crates/pcgrl-env/games"], &[".toml"]), read: targets::game },
    Target { name: "legend", seeds: (&[SEEDS], &["legend.json"]), read: targets::legend },
    Target {
        name: "config",
        seeds: (&["configs", STORED, SEEDS], &[".toml"]),
        read: targets::config,
    },
    Target {
        name: "sweep",
        seeds: (
            &["configs", SEEDS],
            &["sweep.toml", "ablation.toml", "pcgrl.toml", "quickstart.toml"],
        ),
        read: targets::sweep,
    },
    Target { name: "checkpoint", seeds: (&[STORED], &[".bin"]), read: targets::checkpoint },
    Target {
        name: "results",
        seeds: (&[STORED], &["metrics.csv", "assessment.json", "sweep.json"]),
        read: targets::results,
    },
    Target {
        name: "project",
        seeds: (&[STORED, SEEDS], &["project.json", "request.json"]),
        read: targets::project,
    },
];

impl Target {
    fn seeds(&self) -> Vec<Vec<u8>> {
        let (folders, ends) = self.seeds;
        let is_seed = |path: &PathBuf| ends.iter().any(|end| path.to_string_lossy().ends_with(end));
        let paths = folders.iter().flat_map(|folder| all_in(&in_repository(folder)));
        paths.filter(is_seed).map(|path| fs::read(path).expect("a seed can be read")).collect()
    }
}

pub(crate) fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Our own files in a folder, at any depth.
pub(crate) fn all_in(path: &Path) -> Vec<PathBuf> {
    match files::entries(path) {
        _ if path.ends_with("vglc") => Vec::new(),
        Ok(entries) => entries.iter().flat_map(|entry| all_in(entry)).collect(),
        Err(_) => vec![path.into()],
    }
}

/// The target that `PCGRL_FUZZ` names. It works in the working folder, and seeds `corpus` there.
#[cfg(fuzzing)]
static CHOSEN: std::sync::LazyLock<&Target> = std::sync::LazyLock::new(|| {
    let name = std::env::var("PCGRL_FUZZ").unwrap_or_default();
    let Some(target) = TARGETS.iter().find(|target| target.name == name) else {
        println!("{}", TARGETS.map(|target| target.name).join(" "));
        std::process::exit(2);
    };
    for (index, seed) in target.seeds().iter().enumerate() {
        fs::write(format!("corpus/seed-{index}"), seed).expect("the script makes the folder");
    }
    target
});

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(init: { std::sync::LazyLock::force(&CHOSEN); }, |bytes: &[u8]| {
    let _ = (CHOSEN.read)(bytes, Path::new("scratch"));
});
