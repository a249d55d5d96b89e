//! What a release stored opens, whole, in every later one. `tests/stored/README.md` lists the files.

use std::fs;

use pcgrl_runtime::Generator;
use serde_json::{Value, json};

use crate::scratch::{Scratch, noise};
use crate::studio::Studio;

const LATER: &str = "version is 9, and this build reads version";

fn stored(folder: &str) -> Scratch {
    Scratch::of(&format!("stored/{folder}"))
}

fn assert_gives_expected(scratch: &Scratch, policy: &str, run: &str) {
    let levels = scratch.ok(&format!("generate --checkpoint {policy} --raw --count 3 --seed 1"));
    assert_eq!(levels, scratch.read(&format!("expected/{run}.txt")), "{policy}");
}

/// Has a run generate, export, report, train on to so many `steps`, and begin again from its config.
fn assert_opens(scratch: &Scratch, run: &str, steps: usize) {
    assert_gives_expected(scratch, run, run);
    scratch.ok(&format!("export {run} --out {run}.pcgrl"));
    assert_gives_expected(scratch, &format!("{run}.pcgrl"), run);
    scratch.ok(&format!("report {run}"));

    scratch.ok(&format!("train --resume --steps {steps} --out {run}"));
    let (found, expected) = (scratch.metrics(run), scratch.csv(&format!("expected/{run}.csv")));
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        // Another processor rounds differently.
        for (column, value) in expected.iter().filter(|(column, _)| *column != "seconds") {
            let [a, b] = [&found[column], value].map(|cell| cell.parse().unwrap_or(f64::MAX));
            assert!((a - b).abs() <= 1e-5 + 1e-3 * b.abs(), "{run}: {column} is {a}, not {b}");
        }
    }
    scratch.ok(&format!("train --config {run}/config.toml --steps 1 --out {run}-again"));
}

#[test]
fn runs_of_version_1_give_the_same_levels_and_train_on_as_they_would_have() {
    let scratch = stored("v1");
    for run in ["run", "own-game", "paper-view", "narrow", "turtles", "wide"] {
        assert_opens(&scratch, run, 2000);
    }
}

#[test]
fn so_do_runs_and_generators_of_the_default_method_and_of_maps() {
    let scratch = stored("v1-resemble");
    for run in
        ["digging", "rooms", "crossing", "wrapped", "grove", "json", "cave", "table", "benchmark"]
    {
        assert_gives_expected(&scratch, &format!("generators/{run}.pcgrl"), run);
        assert_opens(&scratch, run, 1024);
    }
}

#[test]
fn so_does_a_lazy_run_and_an_older_one_goes_on_as_it_began() {
    let scratch = stored("v1-lazy");
    assert_gives_expected(&scratch, "generator.pcgrl", "lazy");
    assert_opens(&scratch, "lazy", 1024);
    scratch.write("noise.txt", noise());
    let [lazy, full] = [true, false].map(|lazy| {
        let settings = format!("--set wfc.symmetry=2 --set wfc.lazy={lazy} --steps 1 --out {lazy}");
        scratch.ok(&format!("train --config lazy/config.toml --examples noise.txt {settings}"));
        scratch.ok(&format!("generate --raw --count 100 --seed 1 --checkpoint {lazy}"))
    });
    assert_ne!(lazy, full);

    let scratch = stored("v1");
    let (_, log) = scratch.run("train --resume --set wfc.lazy=true --steps 2000 --out run", 0);
    assert!(log.contains("began without wfc.lazy"), "{log}");
    assert!(scratch.read("run/config.toml").contains("lazy = false"));
}

#[test]
fn a_sweep_of_version_1_keeps_its_finished_runs() {
    for scratch in ["v1", "v1-resemble"].map(stored) {
        let before = scratch.csv("sweep/results.csv");
        let (_, log) = scratch.run("sweep --config small.toml --out sweep", 0);
        assert!(
            log.contains("Runs left: 0 of 1") && scratch.path("sweep/report.html").exists(),
            "{log}"
        );
        let after = scratch.csv("sweep/results.csv");
        assert_eq!(after.len(), before.len());
        for (after, before) in after.iter().zip(&before) {
            assert!(before.iter().all(|(column, value)| after[column] == *value), "{after:?}");
        }
    }
}

#[test]
fn a_project_of_version_1_has_its_examples_policy_pins_history_and_painting() {
    let scratch = stored("v1");
    let studio = Studio::start(&scratch);
    let project = studio.get("project");
    let names = |project: &Value| -> Vec<_> {
        let examples = project["examples"].as_array().unwrap().iter();
        examples
            .filter(|each| each["picture"].is_object())
            .map(|each| each["place"]["name"].clone())
            .collect()
    };
    assert_eq!(names(&project), ["terraces.txt", "crowded-gold.txt"]);
    let settings = &project["settings"];
    assert_eq!(
        json!([settings["run"], settings["seed"], settings["guarantee"]]),
        json!(["first", 7, "playable"])
    );
    assert_eq!(json!([settings["recipe"]["resemble"], settings["choose"]]), json!([false, false]));
    assert_eq!(project["sketch"]["sheet"]["pictures"][0]["cells"], json!([0, 0, 1, 1]));
    assert_eq!(json!([project["pins"]["cells"][0], project["pins"]["cells"][1]]), json!([0, null]));

    let portfolio = studio.get("portfolio");
    assert_eq!(portfolio["levels"][0]["play"]["gold"], 10, "{}", portfolio["error"]);
    scratch.ok("export project/runs/first --out first.pcgrl");
    studio.upload("load?name=first.pcgrl", fs::read(scratch.path("first.pcgrl")).unwrap());
    assert_eq!(studio.get("project")["settings"]["run"], "first-2");
    assert_eq!(studio.get("portfolio")["levels"], portfolio["levels"]);
    assert!(names(&studio.get("redo")).contains(&"rope-bridges.txt".into()));
    studio.get("undo");
    assert!(names(&studio.get("undo")).contains(&"vaults.txt".into()));
}

fn open_project(name: &str) -> (Studio, Scratch) {
    let scratch = stored("v1-resemble");
    fs::rename(scratch.path(name), scratch.path("project")).unwrap();
    (Studio::start(&scratch), scratch)
}

#[test]
fn a_project_of_maps_has_its_art_game_policy_and_painting() {
    let (studio, scratch) = &open_project("project-of-maps");
    let project = studio.get("project");
    assert_eq!(json!([project["missing"], project["settings"]["run"]]), json!([[], "first"]));
    let known =
        &project["tiles"][project["examples"][0]["picture"]["cells"][0].as_u64().unwrap() as usize];
    assert_eq!(&project["sketch"]["sheet"]["tiles"][0], known);
    assert_eq!(studio.get("rules")["name"], "grove");
    let levels = &studio.get("portfolio")["levels"];
    let expected: Value = scratch.read("expected/project-of-maps.json").parse().unwrap();
    assert_eq!(json!([levels[0]["picture"]["cells"], levels[1]["picture"]["cells"]]), expected);
}

#[test]
fn a_project_of_another_game_has_its_game_recipe_pins_and_history() {
    let (studio, _) = &open_project("project-of-rooms");
    let (project, rules) = (studio.get("project"), studio.get("rules"));
    assert_eq!(json!([rules["name"], rules["keys"]]), json!(["own-keep", "spent"]));
    let (settings, pins) = (&project["settings"], &project["pins"]["cells"]);
    assert_eq!(json!([settings["recipe"]["resemble"], settings["choose"]]), json!([true, true]));
    assert_eq!(json!([pins[0], pins[1]]), json!([1, null]));
    let picture = &studio.get("portfolio")["levels"][0]["picture"];
    assert_eq!(json!([picture["width"], picture["cells"][0]]), json!([17, 1]));
    assert_eq!(studio.get("redo")["examples"][1]["name"], "undercroft.txt");
}

#[test]
fn a_stored_play_still_wins() {
    let played: Value = stored("v1-resemble").ok("replay plays.jsonl").parse().unwrap();
    let ticks = played["ticks"].as_array().unwrap();
    assert_eq!(json!([played["end"], ticks.len()]), json!(["won", 1309]));
    assert_eq!(ticks[1308], "0 0,0,0,0 2,10,16,0 13,10,8,0 2,7,0,15");
}

#[test]
fn a_later_version_of_maps_a_game_or_a_play_is_refused_as_such() {
    let scratch = stored("v1-resemble");
    for (file, old, words) in [
        ("grove/checkpoint.bin", r#""version":1}}"#, "generate --checkpoint"),
        ("generators/grove.pcgrl", r#""version":1}}"#, "generate --checkpoint"),
        ("rooms/game.toml", "version = 1", "check rooms/examples --game"),
        ("digging/config.toml", "version = 1", "train --config"),
    ] {
        let mut bytes = fs::read(scratch.path(file)).unwrap();
        let start = bytes.windows(old.len()).position(|it| it == old.as_bytes()).expect(file);
        bytes[start + old.find('1').unwrap()] = b'9';
        if !file.ends_with(".toml") {
            let checksum = crc32fast::hash(&bytes[16..]);
            bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
        }
        scratch.write(file, bytes);
        scratch.refuses(&format!("{words} {file}"), LATER);
    }
    scratch.write("later.jsonl", r#"{"version": 9, "moves": []}"#);
    scratch.refuses("replay later.jsonl", LATER);
}

#[test]
fn a_run_of_a_shipped_game_that_jumped_in_turns_now_has_its_physics() {
    let scratch = stored("v1-jumping");
    for game in ["mario", "kid-icarus", "platformer"] {
        for policy in [game.to_string(), format!("{game}.pcgrl")] {
            let levels = format!("{policy}-levels");
            scratch
                .ok(&format!("generate --checkpoint {policy} --count 10 --seed 1 --out {levels}"));
            let reports = scratch.check(&format!("--game {game} {levels}"), 0);
            assert!(reports.len() == 10 && reports.iter().all(|it| it["keys"].is_array()));
            scratch.ok(&format!("export {policy} --force --out again.pcgrl"));
            let bytes = fs::read(scratch.path("again.pcgrl")).unwrap();
            assert!(Generator::from_bytes(&bytes).unwrap().game().unwrap().has_physics());
        }
        scratch.ok(&format!("train --resume --steps 1024 --out {game}"));
    }
}
