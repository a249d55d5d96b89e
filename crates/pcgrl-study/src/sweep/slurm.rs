//! Hands a sweep's jobs to Slurm: an array with a task for each run, and a job that follows it.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use pcgrl_train::console::{self, shell_word};
use pcgrl_train::{Device, Error, Result, files};
use serde::Deserialize;

use super::job;
use super::options::Options;
use crate::Study;
use crate::study::{LOG, Run, SLURM};

const ARRAY: &str = "pcgrl-sweep";
const REPORT: &str = "pcgrl-report";
/// The options of `sbatch` by which the jobs are started, found and followed.
const RESERVED: &str =
    "--array -a --chdir -D --clusters -M --dependency -d --job-name -J --quiet -Q";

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

    fn try_from(value: toml::Value) -> std::result::Result<Self, Self::Error> {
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
    pub(super) fn validate(&self) -> std::result::Result<(), String> {
        if !(1..=1024).contains(&self.cpus) {
            return Err(format!("slurm.cpus is {}; use 1 to 1024", self.cpus));
        }
        for option in &self.options {
            let is_short = !option.starts_with("--");
            let name = if is_short { option.get(..2) } else { option.split('=').next() };
            let fix = match name.unwrap_or_default() {
                _ if !option.starts_with('-') => r#"write each as one word, as in "--account=lab""#,
                name if RESERVED.split(' ').any(|it| it == name) => {
                    "the sweep would lose track of its jobs; leave it out"
                }
                "--gres" if self.gpus().is_some() => {
                    "it would replace slurm.gpus; ask for the GPUs in it, and leave that key out"
                }
                _ => continue,
            };
            return Err(format!("slurm.options has {option:?}; {fix}"));
        }
        Ok(())
    }

    fn gpus(&self) -> Option<&str> {
        self.gpus.as_ref().map(|gpus| &*gpus.0).filter(|&gpus| gpus != "0")
    }

    /// The arguments of `sbatch` that both jobs have.
    fn common(&self) -> Vec<String> {
        let given = [
            self.partition.as_ref().map(|partition| format!("--partition={partition}")),
            self.time.as_ref().map(|Amount(time)| format!("--time={time}")),
            self.memory.as_ref().map(|Amount(memory)| format!("--mem={memory}")),
        ];
        given.into_iter().flatten().chain(self.options.iter().cloned()).collect()
    }
}

pub(super) fn check_installed() -> Result<()> {
    Command::new("sbatch").arg("--version").output().map(drop).map_err(|error| {
        let fix = "start the sweep on a node that has Slurm, or leave --slurm out";
        Error::input("--slurm", format!("cannot run sbatch: {error}; {fix}"))
    })
}

/// Refuses a sweep's folder that jobs in the queue are still to work in. If the queue cannot be
/// seen, that is a reason not to `submit` more.
pub(super) fn check_idle(out: &Path, submit: bool) -> Result<()> {
    let Ok(folder) = out.canonicalize() else { return Ok(()) };
    let mut squeue = Command::new("squeue");
    // A user's own filters would hide jobs.
    for (name, _) in std::env::vars_os() {
        if name.as_encoded_bytes().starts_with(b"SQUEUE_") {
            squeue.env_remove(name);
        }
    }
    squeue.args(["--all", "--noheader", "--format=%F %Z", &format!("--name={ARRAY},{REPORT}")]);
    // With no Slurm here, the folder was moved from the cluster.
    let Some(Ok(queue)) = folder.join(SLURM).is_dir().then(|| squeue.output()) else {
        return Ok(());
    };
    if !queue.status.success() {
        let (out, cause) = (out.display(), String::from_utf8_lossy(queue.stderr.trim_ascii()));
        let doubt = format!("cannot tell whether Slurm still has jobs for {out}: {cause}");
        if submit {
            return Err(Error::Failed(format!("{doubt}; try again")));
        }
        tracing::warn!("{doubt}");
    }
    let queue = String::from_utf8_lossy(&queue.stdout);
    let listed = queue.lines().filter_map(|line| line.split_once(' '));
    let ours = listed.filter(|&(_, at)| folder == Path::new(at));
    let jobs = Vec::from_iter(ours.map(|(job, _)| job).collect::<BTreeSet<_>>()).join(" ");
    if jobs.is_empty() {
        return Ok(());
    }
    let problem = format!("Slurm still has jobs for it; wait for them, or run `scancel {jobs}`");
    Err(Error::input(out.display(), problem))
}

pub(super) fn submit(study: &Study, pending: &[Run], slurm: &Slurm, given: &Options) -> Result<()> {
    files::create_folder(&study.path.join(SLURM))?;
    if slurm.gpus().is_some() && !Device::HAS_GPU {
        tracing::warn!("slurm.gpus will lie idle: this build has no `--features gpu`");
    }
    let mut script = "case $SLURM_ARRAY_TASK_ID in\n".to_owned();
    for (index, run) in pending.iter().enumerate() {
        script += &format!("{index}) run={} ;;\n", shell_word(run.folder().as_ref()));
    }
    let command = command_line(&job::words(&study.path, given.device, slurm.cpus)?)?;
    script += &format!("esac\nexec {command} \"$run\" >>\"$run/{LOG}\" 2>&1\n");
    let limit = given.jobs.map(|jobs| format!("%{jobs}")).unwrap_or_default();
    let mut options = vec![
        format!("--job-name={ARRAY}"),
        format!("--array=0-{}{limit}", pending.len() - 1),
        format!("--cpus-per-task={}", slurm.cpus),
        log_option(study, "%A_%a")?,
    ];
    options.extend(slurm.gpus().map(|gpus| format!("--gres=gpu:{gpus}")));
    let array = sbatch(&study.path, &[options, slurm.common()].concat(), &script)?;
    console::print(format_args!("Submitted the runs as job array {array}\n"))?;

    let command = command_line(&job::words(&study.path, Device::Cpu, 1)?)?;
    let mut options = vec![
        format!("--job-name={REPORT}"),
        // The report is wanted all the more when a run fails.
        format!("--dependency=afterany:{array}"),
        log_option(study, "%j")?,
    ];
    options.extend(slurm.common().into_iter().filter(|option| !is_for_gpus(option)));
    let report = sbatch(&study.path, &options, &format!("exec {command}\n")).map_err(|error| {
        Error::Failed(format!(
            "{error}. The runs go on: when they have ended, repeat this command for the results"
        ))
    })?;
    console::print(format_args!(
        "Submitted job {report}, which then writes the results and the report in {}\n",
        study.path.display()
    ))
}

fn is_for_gpus(option: &str) -> bool {
    let name = option.split('=').next().unwrap_or_default();
    name.contains("gpu") && name.starts_with("--")
        || name.starts_with("--gres")
        || name.starts_with("-G")
}

/// Where Slurm's own messages go. It reads the whole path as a pattern, the working folder too.
fn log_option(study: &Study, name: &str) -> Result<String> {
    let folder = job::absolute(&study.path.join(SLURM))?.to_string_lossy().replace('%', "%%");
    if folder.contains('\\') {
        return Err(Error::input(folder, "Slurm cannot log to a path with a backslash; rename it"));
    }
    Ok(format!("--output={folder}/{name}.txt"))
}

fn command_line(words: &[OsString]) -> Result<String> {
    let quote = |word: &OsString| match word.to_str() {
        Some(flag) if flag.starts_with("--") => Ok(flag.to_owned()),
        Some(_) => Ok(shell_word(word.as_ref()).into_owned()),
        None => Err(Error::input(word.display(), "the path is not UTF-8; rename it for Slurm")),
    };
    let program = pcgrl_train::child::program()?.into();
    Ok(std::iter::once(&program).chain(words).map(quote).collect::<Result<Vec<_>>>()?.join(" "))
}

/// Submits a shell script that runs in `folder`, and returns the job's number.
fn sbatch(folder: &Path, options: &[String], script: &str) -> Result<String> {
    let mut command = Command::new("sbatch");
    command.arg("--parsable").args(options).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let output = command.spawn().and_then(|mut child| {
        // If sbatch stops reading, its own message says why.
        let _ = child.stdin.take().map(|mut input| write!(input, "#!/bin/sh\n{script}"));
        child.wait_with_output()
    });
    let output = output.map_err(|error| Error::Failed(format!("cannot run sbatch: {error}")))?;
    // Its last line is the number, and on some clusters then a semicolon and the cluster's name.
    let answer = String::from_utf8_lossy(&output.stdout);
    match answer.lines().last().and_then(|line| line.split(';').next()) {
        Some(number) if output.status.success() => Ok(number.trim().into()),
        _ => Err(Error::Failed(format!(
            "Slurm refused the job; check the config's [slurm] keys:\n{}",
            String::from_utf8_lossy(&output.stderr).trim_end()
        ))),
    }
}
