//! Runs that are killed, told to stop, short of disk or numerically broken, and `--resume`.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};

use crate::scratch::{LEVEL, Scratch, TINY, finish};
use crate::sweep::{SWEEP, with_grid};

/// The tiny run, made this many updates long.
fn updates(count: usize) -> String {
    TINY.replace("512", &(128 * count).to_string()) + " --seed 1 --threads 1"
}

pub(crate) fn start(mut command: Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

pub(crate) fn send(signal: &str, child: &Child) {
    finish(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]), 0);
}

fn wait_for_rows(scratch: &Scratch, run: &str, child: &mut Child, rows: usize) {
    let text = || fs::read_to_string(scratch.path(run).join("metrics.csv")).unwrap_or_default();
    while text().lines().count() <= rows {
        assert!(child.try_wait().unwrap().is_none(), "training ended");
        sleep(Duration::from_millis(2));
    }
}

fn assert_same(scratch: &Scratch, run: &str, other: &str) {
    assert!(scratch.checkpoint(run) == scratch.checkpoint(other));
    assert_eq!(scratch.metrics(run), scratch.metrics(other));
    for file in ["config.toml", "examples/level.txt"] {
        assert_eq!(
            scratch.read(&format!("{run}/{file}")),
            scratch.read(&format!("{other}/{file}"))
        );
    }
}

fn saved_steps(log: &str) -> usize {
    let (_, rest) = log.split_once("The last good checkpoint is of step ").expect(log);
    rest.split(';').next().unwrap().replace(',', "").parse().unwrap()
}

#[test]
fn a_run_that_is_killed_a_hundred_times_ends_as_an_unbroken_one() {
    kill_often(&Scratch::new(), &updates(60), 100);
}

#[test]
fn a_run_with_no_config_that_is_killed_often_ends_as_an_unbroken_one() {
    let scratch = Scratch::new();
    scratch.write("level.txt", include_str!("../../../../levels/styles/pyramids.txt"));
    kill_often(&scratch, &updates(60).replace("--config quickstart", ""), 30);
    let config = scratch.read("whole/config.toml");
    assert!(config.contains("resemble = true") && config.contains("solvable"), "{config}");
}

fn kill_often(scratch: &Scratch, train: &str, times: usize) {
    let started = Instant::now();
    scratch.ok(&format!("{train} --out whole"));
    let latest = started.elapsed() / 4;
    let train = format!("{train} --out run --checkpoint-every 0.001 --resume");
    let (rng, mut kills, mut resumed) = (&mut rand_pcg::Pcg64Mcg::seed_from_u64(1), 0, 0);
    while kills < times || resumed < times / 5 {
        assert!(kills < 2000, "only {resumed} runs went on from a checkpoint");
        let mut child = start(scratch.command(&train));
        // Choosing the settings may outlast the wait, so some runs are first left to get that far.
        while kills % 10 > 2 && !scratch.path("run/checkpoint.bin").exists() {
            assert!(
                child.try_wait().unwrap().is_none() || scratch.path("run/checkpoint.bin").exists()
            );
            sleep(Duration::from_millis(2));
        }
        sleep(latest.mul_f64(rng.random()));
        child.kill().unwrap();
        let ended = child.wait_with_output().unwrap();
        let log = String::from_utf8_lossy(&ended.stderr);
        assert!(ended.status.success() || ended.status.signal() == Some(9), "{log}");
        kills += usize::from(!log.contains("Trained in"));
        resumed += usize::from(log.contains("Resuming"));
        // Runs are begun afresh, so that kills fall on their start and their end too.
        if log.contains("Trained in") || kills % 10 == 0 {
            scratch.ok(&train);
            assert_same(scratch, "run", "whole");
            fs::remove_dir_all(scratch.path("run")).unwrap();
        }
    }
}

#[test]
fn a_run_with_only_its_first_checkpoint_or_none_goes_on_but_a_slip_starts_nothing() {
    let scratch = Scratch::with_run();
    // Such a run fails in its first update, before a second checkpoint.
    let doomed = format!("{} --set ppo.learning_rate=1e30", updates(4));
    scratch.run(&format!("{doomed} --out first"), 1);
    scratch.write("bare/checkpoint.bin", scratch.checkpoint("first"));
    scratch.run("train --out bare --resume", 1);
    assert_same(&scratch, "bare", "first");

    scratch.ok(&format!("{} --out new --resume", updates(4)));
    assert_same(&scratch, "new", "run");
    scratch.refuses("train --out slip --resume --steps 9", "slip: there is no checkpoint here");
    fs::remove_file(scratch.path("run/checkpoint.bin")).unwrap();
    scratch.refuses(&format!("{} --out run --resume", updates(4)), "metrics.csv: it is one of");
}

#[test]
fn ctrl_c_sigterm_and_the_end_of_a_parent_save_the_last_update() {
    for (name, number) in [("INT", Some(2)), ("TERM", Some(15)), ("parent", None)] {
        let scratch = Scratch::new();
        let flags = "--set ppo.anneal=false --checkpoint-every 1e6 --out";
        let mut child =
            start(scratch.command(&format!("--attached {} {flags} run", updates(1 << 30))));
        wait_for_rows(&scratch, "run", &mut child, 3);
        let input = child.stdin.take().filter(|_| number.is_some());
        if input.is_some() {
            send(name, &child);
        }
        let ended = child.wait_with_output().unwrap();
        let log = String::from_utf8(ended.stderr).unwrap();
        assert!(ended.status.signal() == number && log.contains("--out run --resume"), "{log}");
        let saved = saved_steps(&log) / 128;
        assert!(saved >= 2, "{log}");

        let (_, log) = scratch.run(&format!("{} {flags} run --resume", updates(saved + 2)), 0);
        assert!(log.contains("Resuming run at step"), "{log}");
        scratch.ok(&format!("{} {flags} whole", updates(saved + 2)));
        assert_same(&scratch, "run", "whole");
    }
}

#[test]
fn a_sweep_that_is_told_to_stop_ends_only_once_its_run_is_saved() {
    let scratch = with_grid("");
    let sweep = format!("{SWEEP} --out out --set seeds=[1] --set steps=1000000000");
    let (mut child, run) = (start(scratch.command(&sweep)), "out/runs/sweep/seed-1");
    wait_for_rows(&scratch, run, &mut child, 3);
    send("TERM", &child);
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert!(saved_steps(&scratch.read(&format!("{run}/log.txt"))) >= 256);
    assert!(!scratch.path(run).join("failure.txt").exists());
}

#[test]
fn a_level_that_does_not_fit_on_the_disk_is_not_left_cut_short() {
    let scratch = Scratch::new();
    let mut wfc = scratch.command_after("ulimit -f 1", "wfc --examples level.txt --out out");
    assert!(finish(&mut wfc, 1).1.contains("0000.txt: cannot write"));
    assert!(scratch.levels("out").is_empty());
}

#[test]
fn a_full_disk_leaves_the_last_good_checkpoint() {
    let scratch = Scratch::new();
    let train = format!("{} --set ppo.anneal=false --checkpoint-every 0.001", updates(12));
    scratch.ok(&format!("{train} --out whole"));
    scratch.ok(&format!("{} --out run", train.replace("1536", "128")));
    // Episodes in progress make the checkpoint grow, and no file may grow by 512 bytes.
    let full = format!("ulimit -f {}", (scratch.checkpoint("run").len() + 1).div_ceil(512));
    let train = format!("{train} --out run --resume");
    let (_, log) = finish(&mut scratch.command_after(&full, &train), 1);
    assert!(log.contains("checkpoint.bin: cannot write") && log.contains("free space"), "{log}");
    assert!(saved_steps(&log) >= 128 && !scratch.path("run/checkpoint.bin.partial").exists());
    scratch.ok(&train);
    assert_same(&scratch, "run", "whole");
}

#[test]
fn a_forced_run_that_cannot_be_written_leaves_the_earlier_checkpoint_and_examples() {
    let scratch = Scratch::with_run();
    let before = scratch.checkpoint("run");
    let again = "train --config run/config.toml --out run --force";
    finish(&mut scratch.command_after("ulimit -f 8", again), 1);
    assert!(scratch.checkpoint("run") == before && scratch.read("run/examples/level.txt") == LEVEL);
}

#[test]
fn metrics_that_were_edited_are_kept_or_refused_before_anything_changes() {
    let scratch = Scratch::with_run();
    let (checkpoint, metrics) = (scratch.checkpoint("run"), scratch.read("run/metrics.csv"));
    scratch.write("run/metrics.csv", metrics.replace("\n256,", "\nx,"));
    scratch.refuses("train --out run --resume --steps 640", r#"line 3: step is "x""#);
    assert!(scratch.checkpoint("run") == checkpoint);

    let noted = metrics.replace('\n', ",note\n");
    scratch.write("run/metrics.csv", &noted);
    scratch.ok("train --out run --resume --steps 640");
    scratch.ok("train --out run --resume --steps 768");
    assert!(scratch.read("run/metrics.csv").starts_with(&metrics));
    assert_eq!(scratch.read("run/metrics-edited.csv"), noted);
    assert!(!scratch.path("run/metrics-edited-2.csv").exists());
}

#[test]
fn a_numeric_fault_says_why_and_leaves_a_checkpoint_that_works() {
    let scratch = Scratch::new();
    let (_, log) = scratch.run(&format!("{TINY} --set ppo.learning_rate=1e30 --out run"), 1);
    assert!(log.contains("stopped being a finite number") && !log.contains("--resume"), "{log}");
    assert_eq!(saved_steps(&log), 128 * scratch.metrics("run").len());
    scratch.ok("generate --checkpoint run --count 1");
}

#[test]
fn runs_that_start_together_each_get_a_folder() {
    let scratch = Scratch::new();
    let children = [(); 4].map(|()| start(scratch.command(TINY)));
    assert!(children.into_iter().all(|child| child.wait_with_output().unwrap().status.success()));
    assert_eq!(fs::read_dir(scratch.path("runs")).unwrap().count(), 4);
}

/// burn's users have seen it grow by a graph or a buffer with each step.
#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it reads /proc")]
fn memory_does_not_grow_over_a_long_run() {
    let scratch = Scratch::new();
    let train = format!("{} --set network.dense=[128] --out run", updates(1 << 30));
    let mut child = start(scratch.command(&train));
    let [early, late] = [100, 1100].map(|rows| {
        wait_for_rows(&scratch, "run", &mut child, rows);
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        peak.trim_end_matches("kB").trim().parse::<usize>().unwrap()
    });
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(late < early + 20_000, "from {early} kB to {late} kB");
}

#[test]
fn a_resumed_run_equals_an_unbroken_one() {
    let scratch = Scratch::new();
    let train = format!("{TINY} --seed 1 --set ppo.anneal=false");
    scratch.ok(&format!("{train} --out whole"));
    scratch.ok(&format!("{} --out broken", train.replace("512", "256")));
    // A killed run has rows beyond its checkpoint, the last of them cut short.
    scratch.write("broken/metrics.csv", scratch.read("broken/metrics.csv") + "384,0.");
    scratch.refuses(
        "train --out broken --resume --set ppo.epochs=3",
        "has `ppo.epochs = 1`, not `ppo.epochs = 3`",
    );
    scratch.refuses("train --out broken --resume --steps 1", "has taken 256 steps");
    scratch.write("examples/level.txt", LEVEL.replacen('E', ".", 1));
    scratch.refuses("train --out broken --resume --examples examples/level.txt", "other examples");
    let config = scratch.read("broken/config.toml");
    scratch.write("broken/config.toml", config.replace("epochs = 1", "epochs = 2"));
    scratch.refuses("train --out broken --resume", "not `ppo.epochs = 2`");
    scratch.write("broken/config.toml", config);
    scratch.ok(&format!("{train} --out broken --resume"));
    assert!(scratch.checkpoint("whole") == scratch.checkpoint("broken"));
    assert_eq!(scratch.metrics("whole"), scratch.metrics("broken"));
}

#[test]
fn a_damaged_or_later_checkpoint_is_named_and_left_alone() {
    let scratch = Scratch::with_run();
    let mut later = scratch.checkpoint("run");
    later[8] = 200;
    for (bytes, expected) in [
        (&scratch.checkpoint("run")[..5000], "checkpoint.bin: the checkpoint is damaged"),
        (&later, "checkpoint.bin: the checkpoint has format version 200"),
    ] {
        scratch.write("run/checkpoint.bin", bytes);
        for words in [
            "generate --checkpoint",
            "eval --out scores --checkpoint",
            "report",
            "train --resume --out",
        ] {
            scratch.refuses(&format!("{words} run"), expected);
        }
        assert!(scratch.checkpoint("run") == bytes);
    }
}

#[test]
fn a_folder_that_another_process_is_training_in_is_left_alone() {
    let scratch = Scratch::with_run();
    let before = scratch.checkpoint("run");
    let lock = fs::File::open(scratch.path("run/.lock")).unwrap();
    lock.lock().unwrap();
    for flags in ["", "--seed 2 --force", "--resume"] {
        scratch.refuses(&format!("{TINY} --out run {flags}"), "another process is training here");
    }
    assert!(scratch.checkpoint("run") == before);
}
