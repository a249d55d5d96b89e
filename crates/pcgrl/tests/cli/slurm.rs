//! What a sweep says to Slurm, heard by stand-ins. `scripts/check-slurm.sh` tries a real one.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::scratch::{Scratch, finish};
use crate::sweep::{SWEEP, with_grid};

/// Keeps its arguments and its script, and numbers the jobs from 7.
const SBATCH: &str = r#"
[ "$1" != --version ] || exit 0
number=7
while read -r _; do number=$((number + 1)); done <../calls
echo "$*" >>../calls
while read -r line; do printf '%s\n' "$line"; done >"../script-$number"
case $* in *--te*) echo "sbatch: Job $number to start at noon" >&2 ;; *) echo "$number;cluster" ;; esac
"#;

fn stand_in(scratch: &Scratch, name: &str, script: &str) {
    let name = format!("bin/{name}");
    scratch.write(&name, format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(scratch.path(&name), Permissions::from_mode(0o755)).unwrap();
}

fn sweep(scratch: &Scratch, squeue: &str, flags: &str) -> Command {
    stand_in(scratch, "sbatch", SBATCH);
    stand_in(scratch, "squeue", squeue);
    scratch.write("calls", "");
    let mut command = scratch.command(&format!("{SWEEP} --out out --slurm {flags}"));
    command.env("PATH", scratch.path("bin")).env("SQUEUE_STATES", "R");
    command
}

/// Submits the sweep where `squeue` is this script, and returns the output and the log.
fn submit(scratch: &Scratch, squeue: &str, flags: &str, status: i32) -> String {
    let (out, log) = finish(&mut sweep(scratch, squeue, flags), status);
    out + &log
}

fn calls<const COUNT: usize>(scratch: &Scratch) -> [String; COUNT] {
    let calls: Vec<_> = scratch.read("calls").lines().map(|call| format!("{call} ")).collect();
    calls.try_into().unwrap()
}

/// What some `variables` hold when a task of a job starts its run, on a node with these `gpus`.
fn at_start(scratch: &Scratch, (job, task): (usize, usize), gpus: &str, variables: &str) -> String {
    let script = scratch.read(&format!("script-{job}"));
    let script = format!("{}printenv {variables}; true", script.split_once("exec ").unwrap().0);
    let mut shell = Command::new("sh");
    shell.args(["-ac", &script]).env("SLURM_ARRAY_TASK_ID", task.to_string());
    shell.env("CUDA_VISIBLE_DEVICES", gpus).env_remove("CUBECL_WGPU_DEFAULT_DEVICE");
    finish(&mut shell, 0).0.trim().into()
}

#[test]
fn nothing_more_is_submitted_while_the_queue_has_jobs_or_cannot_be_seen() {
    let scratch = with_grid("");
    submit(&scratch, "", "", 0);
    let folder = scratch.path("out").canonicalize().unwrap();
    let pending = format!(r#"[ -n "$SQUEUE_STATES" ] || echo '7 {}'"#, folder.display());
    assert!(submit(&scratch, &pending, "", 2).contains("scancel 7"));
    let log = submit(&scratch, "echo 'Socket timed out' >&2; exit 1", "", 1);
    assert!(
        log.contains("Socket timed out") && !scratch.read("calls").contains("--array"),
        "{log}"
    );
}

#[test]
fn only_the_runs_get_gpus_and_each_takes_the_one_that_it_was_given() {
    let scratch = with_grid("");
    let options = "['--gpus=1','-HG1','--mem-per-g=1G','--mem=1G','--account=gpu-lab']";
    submit(&scratch, "", &format!("--set slurm.options={options}"), 0);
    let [array, report] = calls(&scratch);
    assert!(
        array.ends_with("--gpus=1 -H -G1 --mem-per-g=1G --mem=1G --account=gpu-lab "),
        "{array}"
    );
    assert!(report.ends_with(".txt -H --mem=1G --account=gpu-lab "), "{report}");
    assert!(report.contains("afterany:7 "), "{report}");
    let chosen = |gpus| at_start(&scratch, (7, 0), gpus, "CUBECL_WGPU_DEFAULT_DEVICE");
    assert_eq!(["2,3", "0", "", "GPU-8a2f"].map(chosen), ["DiscreteGpu(2)", "", "", ""]);
}

#[test]
fn no_option_may_hide_the_jobs_however_it_is_spelt() {
    let scratch = with_grid("");
    let options = "--job-name=mine --job=mine --j=mine -Jmine -HJmine --depend=singleton -dsingleton \
        --cluster=other --clusters=other -Mother --ar=0-1 -a0-1 --ch=/ -vD/ --quiet --qui -OQ --wr=true \
        --usage -V --gres=tmp:1G -- --cpus-per-task=0 -c";
    for option in options.split(' ') {
        let flags = format!("--set slurm.gpus=1 --set slurm.options=['{option}']");
        let log = submit(&scratch, "", &flags, 2);
        assert!(log.contains(&format!("slurm.options has {option:?}")), "{log}");
    }
    let (_, log) = finish(sweep(&scratch, "", "").env("SBATCH_CLUSTERS", "other"), 2);
    assert!(log.contains("SBATCH_CLUSTERS") && !scratch.path("out").exists(), "{log}");
    let harmless =
        "['--cluster-constraint=a','--deadline=now','--qos=a','-AJam','-qQ','--gres-flags=a']";
    submit(&scratch, "", &format!("--set slurm.gpus=1 --set slurm.options={harmless}"), 0);
}

#[test]
fn more_runs_than_an_array_holds_are_split_and_the_report_waits_for_all() {
    let scratch = with_grid("");
    let seeds = "--set seeds=[1,2,3,4,5]";
    for config in
        ["MaxArraySize = 3", "MaxArraySize = 9\nSchedulerParameters = a=1,max_array_tasks=3"]
    {
        stand_in(&scratch, "scontrol", &format!("echo '{config}'"));
        submit(&scratch, "", seeds, 0);
        let [first, second, report] = calls(&scratch);
        assert!(first.contains("--array=0-2 ") && second.contains("--array=0-1 "), "{second}");
        assert!(!second.contains("afterany") && report.contains("afterany:7:8 "), "{report}");
    }
    let runs =
        [(7, 0), (7, 1), (7, 2), (8, 0), (8, 1)].map(|task| at_start(&scratch, task, "", "run"));
    assert_eq!(runs, [1, 2, 3, 4, 5].map(|seed| format!("runs/sweep/seed-{seed}")));

    submit(&scratch, "", &format!("{seeds} --jobs 2"), 0);
    let [_, second, _] = calls(&scratch);
    assert!(second.contains("--array=0-1%2 ") && second.contains("afterany:7 "), "{second}");

    stand_in(&scratch, "scontrol", "echo 'MaxArraySize = 0'");
    submit(&scratch, "", "", 0);
    assert!(calls::<3>(&scratch).iter().all(|call| !call.contains("--array")));
    assert_eq!(at_start(&scratch, (8, 5), "", "run"), "runs/sweep/seed-2");
}

#[test]
fn test_only_is_no_refusal_and_submits_no_report() {
    for option in ["--test-only", "--test"] {
        let scratch = with_grid("");
        let said = submit(&scratch, "", &format!("--set slurm.options=['{option}']"), 0);
        assert!(said.contains("to start at noon") && said.contains("none was submitted"), "{said}");
        assert!(calls::<1>(&scratch)[0].contains("--array"));
    }
}

#[test]
fn a_run_uses_the_cores_that_an_option_reserves_and_the_report_takes_one() {
    for option in ["--cpus-per-task=2", "--cpus-per-t=2", "-c2", "-Hc2"] {
        let scratch = with_grid("");
        submit(&scratch, "", &format!("--set slurm.options=['{option}']"), 0);
        let [array, report] = calls(&scratch);
        assert!(array.ends_with("2 ") && !report.ends_with("2 "), "{array}\n{report}");
        assert!(scratch.read("script-7").contains("--threads=2 "), "{option}");
    }
}
