//! Hands a sweep's jobs to Slurm: arrays with a task for each run, and a job that follows them.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use pcgrl_project::platform::Platform;
use pcgrl_project::{Error, Result, console, files, shell};
use pcgrl_train::Device;

use super::job;
use super::options::Options;
use super::resources::Slurm;
use crate::Study;
use crate::study::{LOG, Run, SLURM};

const ARRAY: &str = "pcgrl-sweep";
const REPORT: &str = "pcgrl-report";
/// The variables that `sbatch` reads as options which `slurm.options` may not have.
const RESERVED_VARIABLES: [&str; 2] = ["SBATCH_ARRAY_INX", "SBATCH_CLUSTERS"];
/// Slurm's default for `MaxArraySize`.
const USUAL_ARRAY: usize = 1001;
/// wgpu does not read the variable in which Slurm names a job's GPU. Where cgroups hide the
/// others, that is number 0, which wgpu takes anyway.
const CHOOSE_GPU: &str = r#"case ${CUDA_VISIBLE_DEVICES%%,*} in
'' | 0 | *[!0-9]*) ;;
*) export CUBECL_WGPU_DEFAULT_DEVICE="${CUBECL_WGPU_DEFAULT_DEVICE:-DiscreteGpu(${CUDA_VISIBLE_DEVICES%%,*})}" ;;
esac
"#;

pub(super) fn check_usable() -> Result<()> {
    let is_set = |name: &&str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if let Some(name) = RESERVED_VARIABLES.into_iter().find(is_set) {
        return Err(Error::input(name, "the sweep would lose track of its jobs; unset it"));
    }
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
    let command = command_line(&job::words(&study.path, given.device, slurm.cpus())?)?;
    let (most, mut arrays) = (longest_array(), Vec::<String>::new());
    let should_continue = |error, any_submitted: bool| match any_submitted {
        true => Error::Failed(format!(
            "{error}. The runs that were submitted go on: when they have ended, repeat this command"
        )),
        false => error,
    };
    for runs in pending.chunks(most.max(1)) {
        let mut options = vec![format!("--job-name={ARRAY}")];
        let limit = given.jobs.map(|jobs| format!("%{jobs}")).unwrap_or_default();
        options.extend((most > 0).then(|| format!("--array=0-{}{limit}", runs.len() - 1)));
        options.push(log_option(study, if most > 0 { "%A_%a" } else { "%j" })?);
        // A limit holds within one array, so with one they take turns.
        options.extend(given.jobs.and(arrays.last()).map(|before| after(before)));
        options.extend(slurm.for_runs());
        let answer = sbatch(&study.path, &options, &script(runs, &command));
        if slurm.is_trial() {
            console::print(format_args!("{}\n", answer?.message))?;
            continue;
        }
        let array =
            answer.and_then(Answer::job).map_err(|it| should_continue(it, !arrays.is_empty()))?;
        let part = (runs.len() < pending.len()).then(|| format!("{} of the", runs.len()));
        let which = part.unwrap_or("the".into());
        console::print(format_args!("Submitted {which} runs as job array {array}\n"))?;
        arrays.push(array);
    }
    if slurm.is_trial() {
        return console::print("Slurm would take the runs. With --test-only none was submitted\n");
    }

    let command = command_line(&job::words(&study.path, Device::Cpu, 1)?)?;
    let own = [format!("--job-name={REPORT}"), after(&arrays.join(":")), log_option(study, "%j")?];
    let options = [own.into(), slurm.for_report()].concat();
    let answer = sbatch(&study.path, &options, &format!("exec {command}\n"));
    let report = answer.and_then(Answer::job).map_err(|error| should_continue(error, true))?;
    console::print(format_args!(
        "Submitted job {report}, which then writes the results and the report in {}\n",
        study.path.display()
    ))
}

/// The option that waits for some jobs, however they end: the report is wanted all the more when a run fails.
fn after(jobs: &str) -> String {
    format!("--dependency=afterany:{jobs}")
}

/// The most tasks that the cluster takes in an array. With 0 it takes no arrays.
fn longest_array() -> usize {
    let output = Command::new("scontrol").args(["show", "config"]).output();
    let config = output.map(|output| output.stdout).unwrap_or_default();
    let config = String::from_utf8_lossy(&config).replace(' ', "");
    let limits = config.split(['\n', ',']).filter_map(|setting| {
        let (rest, value) = setting.rsplit_once('=')?;
        let is_limit = rest == "MaxArraySize" || rest.ends_with("max_array_tasks");
        value.parse().ok().filter(|_| is_limit)
    });
    limits.min().unwrap_or(USUAL_ARRAY)
}

/// What each task of an array of `runs` does, given the `command` that takes a run's folder.
fn script(runs: &[Run], command: &str) -> String {
    let task = if runs.len() > 1 { "$SLURM_ARRAY_TASK_ID" } else { "0" };
    let mut script = format!("{CHOOSE_GPU}case {task} in\n");
    for (index, run) in runs.iter().enumerate() {
        let folder = shell::path(Platform::Posix, run.folder().as_ref());
        script += &format!("{index}) run={folder} ;;\n");
    }
    script + &format!("esac\nexec {command} \"$run\" >>\"$run/{LOG}\" 2>&1\n")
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
        Some(_) => Ok(shell::path(Platform::Posix, word.as_ref())),
        None => Err(Error::input(word.display(), "the path is not UTF-8; rename it for Slurm")),
    };
    let program = pcgrl_train::child::program()?.into();
    Ok(std::iter::once(&program).chain(words).map(quote).collect::<Result<Vec<_>>>()?.join(" "))
}

/// What `sbatch` said of a job that it did not refuse.
struct Answer {
    output: String,
    message: String,
}

impl Answer {
    /// The last line is the job's number, and on some clusters then a semicolon and the cluster's name.
    fn job(self) -> Result<String> {
        let number = self.output.lines().last().and_then(|line| line.split(';').next());
        let number = number.map(str::trim).filter(|number| number.parse::<u64>().is_ok());
        number.map(String::from).ok_or_else(|| {
            let fix = "see with `squeue` whether it was submitted, and check slurm.options";
            Error::Failed(format!("sbatch gave no job's number; {fix}:\n{}", self.message))
        })
    }
}

/// Submits a shell script that runs in `folder`.
fn sbatch(folder: &Path, options: &[String], script: &str) -> Result<Answer> {
    let mut command = Command::new("sbatch");
    command.arg("--parsable").args(options).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let output = command.spawn().and_then(|mut child| {
        // If sbatch stops reading, its own message says why.
        let _ = child.stdin.take().map(|mut input| write!(input, "#!/bin/sh\n{script}"));
        child.wait_with_output()
    });
    let output = output.map_err(Error::cannot("run sbatch"))?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes.trim_ascii()).into_owned();
    let answer = Answer { output: text(&output.stdout), message: text(&output.stderr) };
    if output.status.success() {
        return Ok(answer);
    }
    let fix = "check the config's [slurm] keys";
    Err(Error::Failed(format!("Slurm refused the job; {fix}:\n{}", answer.message)))
}
