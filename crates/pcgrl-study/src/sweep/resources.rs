//! A sweep's `[slurm]` keys, and the arguments of `sbatch` that they become.

use pcgrl_game::within;
use serde::Deserialize;

const MAX_CPUS: usize = 1024;
/// An option's long name, and its letter if it has one.
type Name = (&'static str, Option<char>);
/// The options by which the jobs are started, found and followed, and those that start none.
const RESERVED: [Name; 10] = [
    ("array", Some('a')),
    ("chdir", Some('D')),
    ("clusters", Some('M')),
    ("dependency", Some('d')),
    ("job-name", Some('J')),
    ("quiet", Some('Q')),
    ("wrap", None),
    ("help", Some('h')),
    ("usage", None),
    ("version", Some('V')),
];
const CPUS: Name = ("cpus-per-task", Some('c'));
const GRES: Name = ("gres", None);
const GPUS: Name = ("gpus", Some('G'));
const TEST_ONLY: Name = ("test-only", None);
/// The letters that take no value, so that another option may follow in the same word.
const SWITCHES: &str = "hHOQsvVW";

/// What each job asks of the cluster. What is left out is the cluster's default.
#[derive(Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Slurm {
    partition: Option<String>,
    time: Option<Amount>,
    memory: Option<Amount>,
    /// A number, or a type and a number as in "a100:1".
    gpus: Option<Amount>,
    cpus: usize,
    /// More arguments for `sbatch`.
    options: Vec<String>,
}

/// A value that Slurm takes as a bare number too. TOML reads an unquoted 01:30:00 as a time.
#[derive(Debug, Deserialize)]
#[serde(try_from = "toml::Value")]
struct Amount(String);

impl TryFrom<toml::Value> for Amount {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        match value {
            toml::Value::String(text) => Ok(Self(text)),
            toml::Value::Integer(number @ 0..) => Ok(Self(number.to_string())),
            toml::Value::Datetime(time) if time.time.is_some_and(|time| time.second.is_some()) => {
                Ok(Self(time.to_string()))
            }
            _ => Err(
                r#"give a whole number, or text as sbatch takes it, such as "01:30:00" or "2G""#,
            ),
        }
    }
}

impl Default for Slurm {
    fn default() -> Self {
        Self { partition: None, time: None, memory: None, gpus: None, cpus: 1, options: Vec::new() }
    }
}

impl Slurm {
    pub(super) fn validate(&self) -> Result<(), String> {
        within("slurm.cpus", self.cpus, 1..=MAX_CPUS)?;
        for word in &self.options {
            let has = |name| unbundle(word).iter().any(|option| value(option, name).is_some());
            let fix = if !word.starts_with('-') || word.trim_matches('-').is_empty() {
                r#"write each as one word, as in "--account=lab""#
            } else if RESERVED.into_iter().any(has) {
                "the sweep would lose track of its jobs; leave it out"
            } else if has(GRES) && self.gpus().is_some() {
                "it would replace slurm.gpus; ask for the GPUs in it, and leave that key out"
            } else if has(CPUS) && !unbundle(word).iter().any(|option| cpus(option).is_some()) {
                &format!(r#"give it 1 to {MAX_CPUS}, as in "--cpus-per-task=2""#)
            } else {
                continue;
            };
            return Err(format!("slurm.options has {word:?}; {fix}"));
        }
        Ok(())
    }

    pub(super) fn gpus(&self) -> Option<&str> {
        self.gpus.as_ref().map(|gpus| &*gpus.0).filter(|&gpus| gpus != "0")
    }

    /// The cores of a run. As in `sbatch`, the last word on them counts.
    pub(super) fn cpus(&self) -> usize {
        self.options().filter_map(|option| cpus(&option)).last().unwrap_or(self.cpus)
    }

    /// Whether Slurm is only asked when the runs would start.
    pub(super) fn is_trial(&self) -> bool {
        self.options().any(|option| value(&option, TEST_ONLY).is_some())
    }

    pub(super) fn for_runs(&self) -> Vec<String> {
        let gpus = self.gpus().map(|gpus| format!("--gres=gpu:{gpus}"));
        let own = std::iter::once(format!("--cpus-per-task={}", self.cpus)).chain(gpus);
        own.chain(self.common()).collect()
    }

    /// The report needs one core and no GPU.
    pub(super) fn for_report(&self) -> Vec<String> {
        self.common().filter(|option| cpus(option).is_none() && !is_for_gpus(option)).collect()
    }

    fn common(&self) -> impl Iterator<Item = String> {
        let given = [
            self.partition.as_ref().map(|partition| format!("--partition={partition}")),
            self.time.as_ref().map(|Amount(time)| format!("--time={time}")),
            self.memory.as_ref().map(|Amount(memory)| format!("--mem={memory}")),
        ];
        given.into_iter().flatten().chain(self.options())
    }

    fn options(&self) -> impl Iterator<Item = String> {
        self.options.iter().flat_map(|word| unbundle(word))
    }
}

/// The options in a word, such as `-H` and `-c2` in `-Hc2`.
fn unbundle(word: &str) -> Vec<String> {
    let Some(letters) = word.strip_prefix('-') else { return vec![word.into()] };
    let rest = letters.trim_start_matches(|letter| SWITCHES.contains(letter));
    let switches = letters[..letters.len() - rest.len()].chars().map(|letter| format!("-{letter}"));
    switches.chain((!rest.is_empty()).then(|| format!("-{rest}"))).collect()
}

/// An option's value, if it is the one of that name. `sbatch` takes any start of a long name.
fn value(option: &str, (name, letter): Name) -> Option<&str> {
    let Some(long) = option.strip_prefix("--") else {
        return option.strip_prefix('-')?.strip_prefix(letter?);
    };
    let (given, value) = long.split_once('=').unwrap_or((long, ""));
    name.starts_with(given).then_some(value)
}

fn cpus(option: &str) -> Option<usize> {
    value(option, CPUS)?.trim().parse().ok().filter(|cpus| (1..=MAX_CPUS).contains(cpus))
}

fn is_for_gpus(option: &str) -> bool {
    let name = option.split('=').next().unwrap_or_default();
    let is_long = name.starts_with("--");
    // Such as `--gpu-bind`, and `--mem-per-gpu` however it is cut short.
    is_long && ["gpu", "gres", "-per-g"].iter().any(|part| name.contains(part))
        || value(option, GPUS).is_some()
}
