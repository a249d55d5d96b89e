//! What is delivered with no flag can be won, and nothing says so of a level that was not proved.

use serde_json::Value;

use crate::scratch::{SHORT, Scratch, TINY};

fn with_default_run() -> Scratch {
    let scratch = Scratch::new();
    scratch.ok(&format!("train --examples level.txt {SHORT} --seed 1 --out run"));
    scratch
}

/// Whether keys win each level of a folder, in a short search.
fn beatable(scratch: &Scratch, words: &str) -> Vec<bool> {
    let lines =
        scratch.command(&format!("check --json --guards --budget 2000000 {words}")).output();
    let lines = String::from_utf8(lines.unwrap().stdout).unwrap();
    lines.lines().map(|line| line.parse::<Value>().unwrap()["beatable"] == true).collect()
}

#[test]
fn lode_runners_levels_are_won_against_their_guards_and_those_that_were_stay_as_they_were() {
    let scratch = with_default_run();
    let generate = "generate --checkpoint run --count 40 --seed 5 --target enemies=5";
    let (_, log) = scratch.run(&format!("{generate} --out usual"), 0);
    assert!(log.contains("new and beatable") && !log.contains("not played"), "{log}");
    assert_eq!(beatable(&scratch, "usual"), [true; 40]);
    assert!(scratch.check("usual", 0).iter().all(|report| report["completable"] == true));

    let (_, log) = scratch.run(&format!("{generate} --guarantee completable --out plain"), 0);
    assert!(log.contains("The guards were not played"), "{log}");
    let (usual, plain) = (scratch.levels("usual"), scratch.levels("plain"));
    scratch.ok("eval --levels plain --examples level.txt --guarantee beatable --out scores");
    let rows = scratch.csv("scores/levels.csv");
    let were: Vec<_> = rows.iter().map(|row| row["beatable"] == "1").collect();
    let kept = usual.values().zip(plain.values()).map(|(usual, plain)| usual == plain);
    assert_eq!(kept.collect::<Vec<_>>(), were);
    assert!(were.contains(&false), "no level needed a change");
}

#[test]
fn where_guards_cannot_be_played_the_message_says_what_was_proved() {
    let scratch = with_default_run();
    for (flags, why) in
        [("--size 65x64", "at most 4096 tiles"), ("--target enemies=6", "at most 5 guards")]
    {
        let (_, log) =
            scratch.run(&format!("generate --checkpoint run --count 1 --seed 1 {flags}"), 0);
        assert!(
            log.contains("new and completable") && log.contains("The guards were not played"),
            "{log}"
        );
        assert!(
            log.contains(why) && !log.contains("can be won") && !log.contains("beatable"),
            "{log}"
        );
    }
    let (_, log) = scratch.run("generate --checkpoint run --raw --count 3 --seed 1", 0);
    assert!(log.contains("are completable"), "{log}");
    scratch.ok("eval --checkpoint run --count 3 --out scores");
    assert!(!scratch.csv("scores/summary.csv")[0].contains_key("beatable"));

    assert!(scratch.ok(&format!("{TINY} --out small")).contains("levels that are all beatable:"));
    scratch.write("level.txt", "b".repeat(32) + "\n" + &scratch.read("level.txt"));
    let out = scratch.ok(&format!("{TINY} --out roofed"));
    assert!(
        out.contains("all completable, with the guards left out") && !out.contains("be won"),
        "{out}"
    );
}

#[test]
fn levels_of_total_recall_have_a_way_out_and_check_rejects_one_that_has_none() {
    let scratch = Scratch::of("cases/commands");
    scratch.ok(&format!(
        "train --game total-recall --examples total-recall {SHORT} --seed 1 --out run"
    ));
    scratch.ok("generate --checkpoint run --count 30 --seed 1 --out new");
    assert!(scratch.check("new --game total-recall", 0).iter().all(|it| it["beatable"] == true));

    let shut = scratch.read("total-recall/levels-002.txt").replace('S', " ");
    scratch.write("shut.txt", shut);
    let (out, _) = scratch.run("check shut.txt --game total-recall", 1);
    assert!(out.contains("not beatable: no ladder leads to the top row"), "{out}");
}

#[test]
fn a_new_game_that_is_called_lode_runner_digs_as_its_file_says() {
    let scratch = Scratch::new();
    let shipped = include_str!("../../../pcgrl-game/games/lode-runner.toml");
    scratch.write("own.toml", shipped.replace("digging = \"lode-runner\"", "refill = 30"));
    scratch.ok(&format!("{TINY} --game own.toml --out run"));
    assert!(scratch.read("run/game.toml").contains("digging = \"turns\"\nrefill = 30"));
    scratch.ok("export run --out run.pcgrl");
    for stored in ["run", "run.pcgrl"] {
        let (_, log) = scratch.run(&format!("generate --checkpoint {stored} --count 1"), 0);
        assert!(log.contains("new and completable") && !log.contains("guards"), "{log}");
    }
    // A run of the first release stored the shipped game in just that form.
    let (_, log) = Scratch::of("stored/v1").run("generate --checkpoint run --count 1", 0);
    assert!(log.contains("new and beatable"), "{log}");
}

#[test]
fn edited_levels_of_lode_runner_are_won_against_their_guards_too() {
    let scratch = Scratch::new();
    let small = "--set editing.width=6 --set editing.height=4 --steps 100000 --seed 1";
    scratch.ok(&format!("train --config lode-runner-editing {small} --out run"));
    let generate = "generate --checkpoint run --count 20 --seed 1";
    assert!(scratch.run(&format!("{generate} --out usual"), 0).1.contains("is beatable"));
    assert_eq!(beatable(&scratch, "usual"), [true; 20]);
    let (_, log) = scratch.run(&format!("{generate} --guarantee playable --out plain"), 0);
    assert!(
        log.contains("The guards were not played") && beatable(&scratch, "plain").contains(&false)
    );
    scratch.refuses(&format!("{generate} --guarantee solvable"), "ask for one of those");
}
