//! `--check`: the user's own command judges each level.
#![cfg(unix)]

use std::fs;
use std::process::Command;

use crate::scratch::{SHORT, Scratch, finish};

/// Prints the place of each gold in the left third, and rejects a level that has any. It counts its calls.
const LEFT: &str = r#"echo >>calls; awk '{ for (x = 1; 3 * x <= length; x++) if (substr($0, x, 1) == "G") { print x - 1 "," NR - 1; bad = 1 } } END { exit bad }' {}"#;
const GENERATE: &str = "generate --checkpoint run --seed 1 --guarantee completable";

fn with_default_run() -> Scratch {
    let scratch = Scratch::new();
    scratch.ok(&format!("train --examples level.txt {SHORT} --seed 1 --out run"));
    scratch
}

fn checking(scratch: &Scratch, words: &str, check: &str) -> Command {
    let mut command = scratch.command(words);
    command.args(["--check", check]);
    command
}

fn has_gold_left(level: &str) -> bool {
    level.lines().any(|row| row[..row.len() / 3].contains('G'))
}

#[test]
fn named_places_are_repaired_in_few_calls_by_either_method_on_any_threads() {
    for scratch in [with_default_run(), Scratch::with_run()] {
        assert!(scratch.ok(GENERATE).split("\n\n").filter(|it| has_gold_left(it)).count() >= 5);
        let made = |words| finish(&mut checking(&scratch, &format!("{GENERATE} {words}"), LEFT), 0);
        let (_, log) = made("--out out --threads 4");
        let (levels, calls) = (scratch.levels("out"), scratch.read("calls").len());
        assert!(levels.len() == 10 && !levels.values().any(|it| has_gold_left(it)));
        assert!(calls <= 60 && log.contains(&format!("called {calls} times")), "{calls}: {log}");
        assert!(scratch.check("out", 0).iter().all(|it| it["completable"] == true));
        assert_eq!(made("--threads 1").0, Vec::from_iter(levels.into_values()).join("\n"));
    }
}

#[test]
fn repair_keeps_pins_targets_and_the_guards_beaten() {
    let scratch = with_default_run();
    let first = scratch.ok("generate --checkpoint run --seed 2 --count 1");
    let keep = |(y, row): (usize, &str)| if y == 21 { row.into() } else { "?".repeat(row.len()) };
    scratch.write("pins.txt", first.lines().enumerate().map(keep).collect::<Vec<_>>().join("\n"));
    let words =
        "generate --checkpoint run --seed 1 --count 3 --target gold=5 --pin pins.txt --out out";
    finish(&mut checking(&scratch, words, LEFT), 0);
    for level in scratch.levels("out").values() {
        assert!(!has_gold_left(level) && level.matches('G').count() == 5, "{level}");
        assert_eq!(level.lines().last(), first.lines().last());
    }
    assert_eq!(scratch.check("out --guards", 0).len(), 3);
}

#[test]
fn with_no_place_a_level_is_made_again_and_one_that_passes_is_as_it_would_have_been() {
    let scratch = with_default_run();
    let usual = scratch.ok(&format!("{GENERATE} --count 40"));
    let is_kept = |level: &&str| level.lines().any(|row| row[..16].contains('M'));
    let expected: Vec<_> = usual.split("\n\n").filter(is_kept).take(10).map(str::trim).collect();
    let (kept, log) = finish(&mut checking(&scratch, GENERATE, "cut -c 1-16 {} | grep -q M"), 0);
    assert_eq!(kept.trim(), expected.join("\n\n"));
    assert!(log.contains("failed the check"), "{log}");
}

#[test]
fn the_check_gets_the_delivered_bytes_under_one_word_however_it_is_quoted() {
    let scratch = Scratch::new();
    scratch.ok("unpack");
    scratch.ok("init levels/grove/grove.tmx");
    scratch.ok("train --game game.toml --examples levels/grove/grove.tmx --steps 1 --out run");
    let out = "Bob's $(touch hacked) \"maps\"; */new";
    for check in [
        "cp {} seen",
        "cp \"{}\" seen",
        "cp '{}' seen",
        "test \"$(cp {} seen)\" = ''",
        "test \"$(cp '{}' seen)\" = ''",
    ] {
        let words = "generate --checkpoint run --count 1 --seed 1 --force";
        finish(checking(&scratch, words, check).args(["--out", out]), 0);
        assert_eq!(scratch.read("seen"), scratch.read(&format!("{out}/0000.tmx")));
        fs::remove_file(scratch.path("seen")).unwrap();
    }
    assert!(!scratch.path("hacked").exists());
    assert_eq!(fs::read_dir(scratch.path(out)).unwrap().count(), 3);
    finish(&mut checking(&scratch, "generate --checkpoint run --out a/b", "exit 3 {}"), 1);
    assert!(!scratch.path("a").exists());

    let beside = "test -f \"$(dirname {})/tileset.png\" && grep -q '<map' {}";
    let scratch = Scratch::with_run();
    finish(
        &mut checking(&scratch, &format!("{GENERATE} --count 1 --format tmx --out o"), beside),
        0,
    );
}

#[test]
fn a_check_that_fails_is_told_with_its_output_and_nothing_is_written() {
    let scratch = Scratch::with_run();
    let crash = "echo 'Traceback (most recent call last):' >&2; echo Oops >&2; exit 1";
    for (check, status, expected) in [
        ("no-such-game", 2, ["could not be started", "no-such-game"]),
        ("echo Oops; exit 3", 1, ["exit status: 3", "| Oops"]),
        ("echo Oops; kill -SEGV $$", 1, ["SIGSEGV", "| Oops"]),
        (crash, 1, ["it crashed", "| Oops"]),
        ("echo Oops; (sleep 2; touch late) & sleep 100", 1, ["not ended after 1 s", "| Oops"]),
        ("yes $(printf %0999d)", 1, ["over 16 MB", "| 000"]),
        ("echo No module named game >&2; exit 1", 1, ["it crashed", "| No module"]),
        ("echo 640,128; exit 1", 1, ["640,128 is far outside the 32x22", "in tiles"]),
        ("printf 'Lost\\033[2J'; exit 1", 1, ["250 failed the check", "| Lost [2J"]),
        ("echo 3,3; exit 1", 1, ["failed the check", "| 3,3"]),
    ] {
        let words = format!("{GENERATE} --out out --check-timeout 1");
        let (_, log) = finish(&mut checking(&scratch, &words, &format!("{check} # {{}}")), status);
        assert!(expected.iter().all(|it| log.contains(it)), "{check}: {log}");
        assert!(!scratch.path("out").exists());
    }
    std::thread::sleep(std::time::Duration::from_secs(2));
    assert!(!scratch.path("late").exists());
    scratch.refuses(&format!("{GENERATE} --check true"), "put {} where");
    scratch.refuses(&format!("{GENERATE} --check {{}} --raw"), "cannot be used with");
    scratch.refuses(&format!("{GENERATE} --check {{}} --format gif --out o"), "animation");
    scratch.refuses("train --set check=true", "unknown key `check`");
}

#[test]
fn a_check_can_judge_alone_what_our_rules_would_never_pass() {
    let scratch = Scratch::new();
    // Its gold floats far above the ground, where only a player who flies gets it.
    let sky = ["................", "..G....G.....G..", "................", "....G.....G....."];
    let ground = "................\n................\n..M.............\nBBBBBBBBBBBBBBBB\n";
    scratch.write("sky.txt", format!("{}\n{ground}", sky.join("\n")));
    let said = scratch.ok("train --examples sky.txt --set guarantee=checked --seed 1 --out run");
    assert!(said.contains("--check \"COMMAND {}\"") && scratch.metrics("run").is_empty(), "{said}");
    scratch.refuses("generate --checkpoint run", "your own check alone");
    let words = "generate --checkpoint run --seed 1 --count 5 --out out";
    finish(&mut checking(&scratch, words, "test $(tr -cd G <{} | wc -c) -ge 4"), 0);
    let verdicts = scratch.check("out", 1);
    assert!(verdicts.len() == 5 && verdicts.iter().all(|it| it["gold"].as_u64() >= Some(4)));
    assert!(verdicts.iter().all(|it| it["playable"] == false));
    scratch.ok("generate --checkpoint run --raw");
}

#[test]
fn eval_scores_the_policy_each_baseline_and_any_files_by_the_check() {
    let scratch = with_default_run();
    let check = "cut -c 1-16 {} | grep -q M";
    let (table, _) = finish(
        &mut checking(&scratch, "eval --checkpoint run --count 20 --seed 1 --out a", check),
        0,
    );
    let shares: Vec<f64> =
        scratch.csv("a/summary.csv").iter().map(|it| it["checked"].parse().unwrap()).collect();
    assert!(table.contains("checked") && shares.len() == 4, "{table}");

    scratch.ok("generate --checkpoint run --raw --count 20 --seed 1 --out raw");
    let passes = |level: &&String| level.lines().any(|row| row[..16].contains('M'));
    let passed = scratch.levels("raw").values().filter(passes).count();
    assert!((1..20).contains(&passed) && shares[0] == passed as f64 / 20.0);
    finish(&mut checking(&scratch, "eval --levels raw --examples level.txt --out b", check), 0);
    assert_eq!(
        scratch.csv("b/levels.csv").iter().filter(|it| it["checked"] == "1").count(),
        passed
    );
    let (_, log) = finish(
        &mut checking(&scratch, "eval --checkpoint run --count 1 --out d", "echo Oops; false {}"),
        0,
    );
    assert!(log.contains("passed no level") && log.contains("| Oops"), "{log}");
    finish(&mut checking(&scratch, "eval --checkpoint run --count 2 --out c", "exit 9 {}"), 1);
    assert!(!scratch.path("c").exists());
}

#[test]
fn a_check_ends_with_pcgrl_however_that_ends_and_ctrl_c_leaves_nothing() {
    let scratch = Scratch::new();
    scratch.ok("unpack");
    scratch.ok("init levels/grove/grove.tmx");
    scratch.ok("train --game game.toml --examples levels/grove/grove.tmx --steps 1 --out run");
    for signal in ["INT", "KILL"] {
        let check = format!("kill -s {signal} $PPID; sleep 1; touch late # {{}}");
        let words = format!("generate --checkpoint run --count 1 --out {signal}/new");
        let output = checking(&scratch, &words, &check).output().unwrap();
        assert!(
            output.status.code().is_none()
                && !String::from_utf8_lossy(&output.stderr).contains("failed the check")
        );
    }
    std::thread::sleep(std::time::Duration::from_secs(2));
    assert!(!scratch.path("late").exists() && !scratch.path("INT").exists());
}
