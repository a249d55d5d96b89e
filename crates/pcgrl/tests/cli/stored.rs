//! What a release stored opens, whole, in every later one. `tests/stored/README.md` lists the files.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::scratch::Scratch;
use crate::studio::Studio;

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        fs::copy(from, to).unwrap();
        return;
    }
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}

fn version_1() -> Scratch {
    let scratch = Scratch::new();
    copy(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("crates/pcgrl/tests/stored/v1"),
        &scratch.path(""),
    );
    scratch
}

#[test]
fn runs_of_version_1_give_the_same_levels_and_train_on_as_they_would_have() {
    let scratch = version_1();
    for run in ["run", "own-game", "paper-view", "narrow", "turtles", "wide"] {
        let levels = scratch.ok(&format!("generate --checkpoint {run} --raw --count 3 --seed 1"));
        assert_eq!(levels, scratch.read(&format!("expected/{run}.txt")), "{run}");
        scratch.ok(&format!("export {run} --out {run}.pcgrl"));
        let exported = format!("generate --checkpoint {run}.pcgrl --raw --count 3 --seed 1");
        assert_eq!(scratch.ok(&exported), levels, "{run}");
        scratch.ok(&format!("report {run}"));

        scratch.ok(&format!("train --resume --steps 2000 --out {run}"));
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
}

#[test]
fn a_sweep_of_version_1_keeps_its_finished_runs() {
    let scratch = version_1();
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

#[test]
fn a_project_of_version_1_has_its_examples_policy_pins_history_and_painting() {
    let scratch = version_1();
    let studio = Studio::start(&scratch);
    let project = studio.get("project");
    let names = |project: &serde_json::Value| -> Vec<_> {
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
