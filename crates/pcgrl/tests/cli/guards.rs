//! The real Lode Runner: replays, levels that are won against their guards, and that game's files.

use std::collections::HashSet;

use serde_json::{Value, json};

use crate::formats::gif;
use crate::scratch::{Scratch, TINY};
use crate::studio::Studio;

const PLAYS: &str = include_str!("../../../pcgrl-lode-runner/tests/total-recall/plays.jsonl");
const THREE: &str = include_str!("../../../pcgrl-lode-runner/tests/total-recall/three.txt");
const BACKUP: &str = include_str!("../../../pcgrl-lode-runner/tests/total-recall/three.lrwg");
const AMBUSH: &str = ".........\nM.....E.G\nbbbbbbbbb\nBBBBBBBBB\n";

fn replay(scratch: &Scratch, plays: impl IntoIterator<Item = Value>) -> Vec<Value> {
    scratch.write("plays.jsonl", plays.into_iter().map(|it| format!("{it}\n")).collect::<String>());
    scratch.ok("replay plays.jsonl").lines().map(|it| serde_json::from_str(it).unwrap()).collect()
}

/// The levels of a `check` that must pass, once each play has been replayed to a win.
fn beaten(scratch: &Scratch, words: &str) -> Vec<String> {
    let plays = scratch.check(&format!("{words} --guards"), 0);
    let rows = |play: Value| {
        assert_eq!(play["end"], "won");
        play["level"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| format!("{}\n", row.as_str().unwrap()))
            .collect()
    };
    replay(scratch, plays).into_iter().map(rows).collect()
}

#[test]
fn replay_works_out_what_the_real_game_recorded_and_names_a_bad_line() {
    let scratch = Scratch::new();
    let recorded: Vec<Value> =
        PLAYS.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let blanked = recorded.iter().cloned().map(|mut play| {
        (play["end"], play["ticks"]) = (json!("?"), json!([]));
        play
    });
    assert!(replay(&scratch, blanked) == recorded);
    let drawn =
        &replay(&scratch, [json!({"level": ["0$   &"], "keys": ".".repeat(20), "id": 7})])[0];
    assert_eq!((drawn["counters"].as_array().unwrap().len(), &drawn["id"]), (1, &json!(7)));

    for (line, expected) in [
        (r#"{"level": ["& $"]}"#, "missing field `keys`"),
        (r#"{"level": ["& $"], "keys": "rq"}"#, "key 2 is 'q'"),
        (r#"{"level": ["& $", "b"], "keys": ""}"#, "`level`: row 2, column 1: unknown tile"),
        (r#"{"level": [], "keys": ""}"#, "`level`: there is no level"),
        (r#"{"level": ["$"], "keys": ""}"#, "`level` has no runner"),
        (
            r#"{"level": ["0$  &"], "keys": "..........", "counters": []}"#,
            "tick 9: a guard takes gold",
        ),
        (
            r#"{"level": ["0$  &"], "keys": "..........", "counters": [99]}"#,
            "tick 9: `counters` gives 99",
        ),
    ] {
        scratch
            .write("bad.jsonl", format!("{{\"level\": [\"&\"], \"keys\": \".\"}}\r\n\r\n{line}"));
        let (out, log) = scratch.run("replay bad.jsonl", 2);
        assert!(
            log.contains(&format!("bad.jsonl: line 3: {expected}")) && out.contains("won"),
            "{log}"
        );
    }
}

#[test]
fn check_gives_keys_that_win_or_a_proof_or_neither() {
    let scratch = Scratch::new();
    scratch.write("ambush.txt", AMBUSH);
    assert!(beaten(&scratch, "ambush.txt")[0].contains('S'));
    assert!(scratch.check("ambush.txt --guards --budget 9", 1)[0]["beatable"].is_null());
    scratch.write("doomed.txt", "ME.G");
    let report = &scratch.check("doomed.txt --guards --dig", 1)[0];
    assert_eq!(
        json!([report["solvable"], report["beatable"], report["play"]]),
        json!([true, false, null])
    );
    assert!(scratch.run("check doomed.txt --guards", 1).0.contains("not beatable: every sequence"));
    assert!(scratch.check("doomed.txt", 0)[0].get("beatable").is_none());

    scratch.refuses("check doomed.txt --guards --game dungeon", "only Lode Runner's guards");
    scratch
        .write("huge.txt", format!("M{}\n{}", "G".repeat(64), format!("{:.<65}\n", "").repeat(64)));
    scratch.refuses("check huge.txt --guards", "huge.txt: guards are played in at most 4096 tiles");
}

#[test]
fn beatable_levels_keep_their_guards_and_pins_and_are_repaired_rather_than_dropped() {
    let scratch = Scratch::new();
    scratch.ok("train --examples level.txt --steps 3000 --seed 1 --out run");
    let asked = "generate --checkpoint run --size 28x16 --target enemies=4 --count 24 --seed 1";
    scratch.ok(&format!("{asked} --guarantee beatable --out out"));
    let (_, log) =
        scratch.run(&format!("{asked} --guarantee beatable --format totalrecall --out real"), 0);
    assert!(log.contains("a guard, the start or the exit was changed"), "{log}");
    let levels = beaten(&scratch, "out");
    assert!(levels.iter().all(|level| level.matches('0').count() == 4) && levels.len() == 24);
    assert!(scratch.levels("real").into_values().eq(levels.clone()));

    scratch.ok(&format!("{asked} --format lrwg --out pack"));
    scratch.ok("convert pack/levels.lrwg --game total-recall --format txt --out unpacked");
    assert!(scratch.levels("unpacked").into_values().eq(levels));

    let top: String =
        scratch.levels("out")["0000.txt"].lines().take(12).map(|row| format!("{row}\n")).collect();
    scratch.write("pins.txt", top.clone() + &format!("{:?<28}\n", "").repeat(4));
    scratch.ok("generate --checkpoint run --pin pins.txt --guarantee beatable --count 5 --seed 2 --out pinned");
    assert!(scratch.levels("pinned").values().all(|level| level.starts_with(&top)));

    scratch.ok("generate --checkpoint run --size 56x40 --guarantee beatable --count 1 --seed 1 --out large");
    assert_eq!(beaten(&scratch, "large")[0].matches('0').count(), 5);

    scratch.ok("eval --levels out --examples level.txt --guarantee beatable --out scores");
    assert_eq!(scratch.csv("scores/summary.csv")[0]["beatable"].parse(), Ok(1.0));
    let beatable = "generate --checkpoint run --guarantee beatable";
    scratch.refuses(&format!("{beatable} --size 48x32 --target enemies=6"), "at most 5 guards");
    scratch.refuses(&format!("{beatable} --size 65x64"), "at most 4096 tiles");
    scratch.refuses("train --game dungeon --set guarantee=beatable", "only Lode Runner's guards");
}

#[test]
fn a_policy_that_was_trained_for_it_delivers_beatable_levels_by_the_papers_method_too() {
    let scratch = Scratch::new();
    scratch.ok(&format!("{TINY} --set guarantee=beatable --seed 1 --out run"));
    scratch.ok("generate --checkpoint run --count 6 --seed 1 --out out");
    assert_eq!(beaten(&scratch, "out").len(), 6);
}

#[test]
fn backups_are_the_games_own_and_hold_120_levels_each() {
    let scratch = Scratch::new();
    scratch.write("three.txt", THREE);
    let convert = "convert --game total-recall --format lrwg";
    let (_, log) = scratch.run(&format!("{convert} three.txt --out out"), 0);
    assert!(log.contains("three-001.txt: it cannot be won"), "{log}");
    assert!(scratch.read("out/levels.lrwg").lines().skip(1).eq(BACKUP.lines().skip(1)));
    scratch.refuses("train --game total-recall --examples three.txt", "it holds 3 levels");
    scratch.refuses("train --game total-recall", "this game has no examples");

    let flat = |floor: &str| format!("{:.<28}\n", "").repeat(15) + &format!("{floor:.<28}\n");
    (0..121).for_each(|number| scratch.write(&format!("many/{number}.txt"), flat("M.G")));
    scratch.write("many/doomed.txt", flat("ME.G"));
    scratch.write("many/crowded.txt", flat("MG......BEEEEEE"));
    let (_, log) = scratch.run("convert many --format lrwg --out out --force", 1);
    assert!(
        log.contains("doomed.txt: no keys") && log.contains("crowded.txt: it has more"),
        "{log}"
    );
    let lines =
        ["levels", "levels-2"].map(|it| scratch.read(&format!("out/{it}.lrwg")).lines().count());
    assert_eq!(lines, [121, 2]);
    scratch.refuses("convert many/0.txt --format lrwg --out out", "one of 2 files in the way");
    scratch.ok("convert many/0.txt --format lrwg --out out --force");
    assert_eq!(scratch.check("out --game total-recall", 0).len(), 2);
    scratch.refuses("check out/levels.lrwg", "give --game total-recall");
    scratch.refuses("check three.txt", "give --game total-recall");
}

#[test]
fn levels_in_the_games_own_characters_are_learnt_and_get_an_exit_that_works() {
    let scratch = Scratch::new();
    scratch.write(
        "mine.txt",
        THREE
            .lines()
            .skip(17)
            .take(16)
            .map(|row| format!("{}\n", row.trim_end()))
            .collect::<String>(),
    );
    scratch.ok("train --game total-recall --examples mine.txt --steps 3000 --seed 1 --out run");
    scratch.ok("generate --checkpoint run --guarantee beatable --count 12 --seed 1 --out out");
    assert!(
        beaten(&scratch, "out --game total-recall")
            .into_iter()
            .eq(scratch.levels("out").into_values())
    );
    scratch
        .refuses("generate --checkpoint run --format lrwg --count 121", "a file holds 120 levels");
}

#[test]
fn a_solution_shows_the_guard_moving() {
    let scratch = Scratch::new();
    scratch.write("ambush.txt", AMBUSH);
    scratch.ok("convert ambush.txt --format solution --out out");
    let is_guard = |pixel: &[u8; 3]| *pixel == [0xd8, 0x6b, 0xf2];
    let places: HashSet<_> =
        gif(&scratch, "out/ambush.gif").iter().map(|it| it.iter().position(is_guard)).collect();
    assert!(places.len() > 8 && !places.contains(&None), "{places:?}");
}

#[test]
fn the_studio_plays_a_tick_at_a_time_and_presses_the_first_key_that_does_anything() {
    let scratch = Scratch::new();
    let studio = Studio::start(&scratch);
    let tiles = [".", "M", "E", "G", "b", "B"];
    let cells = AMBUSH.chars().filter_map(|each| tiles.iter().position(|it| it.contains(each)));
    let sheet = json!({"tiles": tiles, "pictures": [{"width": 9, "height": 4, "cells": cells.collect::<Vec<_>>()}]});
    let (bare, mut solved) = (studio.ask("play", sheet.clone()), studio.ask("beat", sheet));
    assert!(bare["keys"].is_null() && bare["level"] == solved["level"]);
    assert_eq!(studio.ask("tick", solved.clone())["end"], "won");
    (solved["keys"], solved["held"]) = (json!(""), json!("ulr"));
    let frame = studio.ask("tick", solved.clone());
    assert_eq!(json!([frame["pressed"], frame["gold"], frame["end"]]), json!(["r", 1, "playing"]));
    solved["keys"] = json!("r".repeat(99));
    assert_eq!(studio.ask("tick", solved.clone())["end"], "caught");
    solved["level"] = json!(["?"]);
    assert!(studio.ask("tick", solved)["error"].as_str().unwrap().contains("unknown tile"));
}
