//! What a sweep says to Slurm, heard by stand-ins. `scripts/check-slurm.sh` tries a real one.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use crate::scratch::{Scratch, finish};
use crate::sweep::{SWEEP, with_grid};

/// Submits the sweep where `squeue` is this script, and returns the log.
fn submit(scratch: &Scratch, squeue: &str, flags: &str, status: i32) -> String {
    let sbatch = format!("echo \"$*\" >>'{}'; echo '7;cluster'", scratch.path("calls").display());
    for (name, script) in [("bin/sbatch", &sbatch[..]), ("bin/squeue", squeue)] {
        scratch.write(name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(scratch.path(name), Permissions::from_mode(0o755)).unwrap();
    }
    scratch.write("calls", "");
    let mut command = scratch.command(&format!("{SWEEP} --out out --slurm {flags}"));
    finish(command.env("PATH", scratch.path("bin")).env("SQUEUE_STATES", "R"), status).1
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
fn only_the_runs_get_gpus_and_no_option_may_hide_the_jobs() {
    let scratch = with_grid("");
    submit(&scratch, "", "--set slurm.options=['--gpus=1','--account=gpu-lab']", 0);
    let calls = scratch.read("calls");
    let [_, array, report] = calls.lines().collect::<Vec<_>>()[..] else { panic!("{calls}") };
    assert!(array.contains("--gpus=1") && !report.contains("--gpus"), "{calls}");
    assert!(report.contains("afterany:7 ") && report.contains("--account=gpu-lab"), "{calls}");
    for option in ["-Jmine", "--chdir=/", "--quiet", "--gres=tmp:1G"] {
        let log = submit(
            &scratch,
            "",
            &format!("--set slurm.gpus=1 --set slurm.options=['{option}']"),
            2,
        );
        assert!(log.contains(option), "{log}");
    }
}
