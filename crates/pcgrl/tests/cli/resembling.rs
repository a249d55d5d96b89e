//! Levels that are built like their examples: `train` with no config, and `wfc --resemble`.

use std::collections::BTreeMap;

use serde_json::json;

use crate::scratch::{LEVEL, SHORT, Scratch, TINY};
use crate::studio::Studio;

const PYRAMIDS: &str = include_str!("../../../../levels/styles/pyramids.txt");

fn number(row: &BTreeMap<String, String>, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn with_no_config_a_short_run_wins_buried_gold_in_levels_that_are_built_like_the_example() {
    let scratch = Scratch::new();
    scratch.write("pyramids.txt", PYRAMIDS);
    let (out, log) =
        scratch.run("train --examples pyramids.txt --steps 80000 --seed 1 --out run", 0);
    assert!(
        log.contains(r#"guarantee = "solvable": pyramids.txt cannot be won without digging"#),
        "{log}"
    );
    assert!(
        log.contains("wfc.symmetry = 2: ")
            && log.contains("wfc.context = ")
            && !log.contains("poor"),
        "{log}"
    );
    assert!(
        out.contains("The example, and beside it a raw sample")
            && out.contains(PYRAMIDS.lines().nth(4).unwrap())
    );

    scratch.ok("eval --checkpoint run --count 50 --seed 1 --out scores");
    let rows = scratch.csv("scores/summary.csv");
    let [policy, plain, _, prior] = &rows[..] else { panic!("{rows:?}") };
    assert_eq!([&plain["generator"], &prior["generator"]], ["plain-wfc", "prior"]);
    assert!(number(policy, "solvable") >= 0.9 && number(prior, "solvable") < 0.7, "{rows:?}");
    assert!(number(policy, "finished_gold") > 9.0 && number(policy, "copy") < 0.55, "{rows:?}");
    for column in ["mix", "edges", "runs"] {
        assert!(number(policy, column) < number(plain, column), "{column}: {rows:?}");
    }
    scratch.ok("generate --checkpoint run --count 10 --seed 1 --out levels");
    let checked = scratch.check("levels --dig", 0);
    assert!(checked.iter().filter(|level| level["completable"] == false).count() >= 9);

    scratch.ok("export run --out run.pcgrl");
    let exported = scratch.ok("generate --checkpoint run.pcgrl --count 1 --seed 1 --threads 1");
    assert_eq!(exported, scratch.read("levels/0000.txt"));
    scratch.ok("report run");
    assert!(scratch.read("run/report.html").contains("overgrown"));

    let levels = |flags| scratch.ok(&format!("generate --checkpoint run --seed 1 {flags}"));
    assert_eq!(levels("--redraws 4"), levels(""));
    assert_ne!(levels("--redraws 0"), levels(""));
}

#[test]
fn a_key_that_is_given_is_not_chosen_and_the_papers_keys_bring_its_method() {
    let scratch = Scratch::new();
    let train = |flags: &str| {
        let (_, log) = scratch
            .run(&format!("train --examples level.txt {SHORT} --out run --force {flags}"), 0);
        (log, scratch.read("run/config.toml"))
    };
    let (log, config) = train("--set wfc.pattern_size=4 --set guarantee=playable");
    assert!(
        log.contains("wfc.context = ")
            && !log.contains("pattern_size = ")
            && !log.contains("guarantee = "),
        "{log}"
    );
    for line in ["pattern_size = 4", r#"guarantee = "playable""#, "resemble = true", "choose = []"]
    {
        assert!(config.contains(line), "{config}");
    }
    for flags in ["--set wfc.remove_rare=true", "--set wfc.resemble=false", "--config lode-runner"]
    {
        let (log, config) = train(flags);
        assert!(!log.contains("chosen") && config.contains("resemble = false"), "{flags}");
        assert!(config.contains("pattern_size = 3\nsymmetry = 1"), "{config}");
    }
    let (log, _) = train("");
    assert!(log.contains("no example needs digging"), "{log}");
    scratch.refuses("train --set wfc.context=5", "wfc.context is 5; use 1 to 4");
    scratch.refuses("train --set choose=['steps']", "`wfc.context`");
}

#[test]
fn a_stopped_run_goes_on_as_an_unbroken_one_with_or_without_its_command() {
    let scratch = Scratch::new();
    let command =
        format!("train --config auto --examples level.txt --seed 1 --set ppo.anneal=false {SHORT}");
    let longer = command.replace("--steps 256", "--steps 768");
    scratch.ok(&format!("{longer} --out whole --threads 1"));
    scratch.ok(&format!("{command} --out parts"));
    scratch.ok("train --out parts --resume --steps 512");
    scratch.ok(&format!("{longer} --out parts --resume"));
    assert_eq!(scratch.checkpoint("parts"), scratch.checkpoint("whole"));
}

#[test]
fn its_levels_meet_requests_for_pins_targets_sizes_and_negatives() {
    let scratch = Scratch::new();
    scratch.ok(&format!("train --examples level.txt --seed 1 --out run {SHORT}"));
    let generate = |flags: &str| {
        scratch.ok(&format!(
            "generate --checkpoint run --count 4 --seed 1 --out levels --force {flags}"
        ));
        assert!(scratch.check("levels", 0).iter().all(|level| level["completable"] == true));
        scratch.levels("levels").into_values().collect::<Vec<_>>()
    };
    for level in generate("--size 50x30 --target gold=17 --target enemies=1") {
        assert_eq!(
            [level.len(), level.matches('G').count(), level.matches('E').count()],
            [51 * 30, 17, 1]
        );
    }
    // The player stands where no example has it, and the gold is beside it.
    let mut pins = vec!["?".repeat(32); 22];
    (pins[4], pins[5]) = (format!("{:?<32}", "???M?G"), format!("{:?<32}", "???bbb"));
    scratch.write("pins.txt", pins.join("\n"));
    for level in generate("--pin pins.txt") {
        let row = level.lines().nth(4).unwrap();
        assert_eq!((&row[3..4], &row[5..6], level.matches('M').count()), ("M", "G", 1));
    }
    // Nor is the player put on a place that is pinned as empty.
    let kept: Vec<_> = LEVEL.lines().skip(6).map(|row| row.replace('M', ".")).collect();
    scratch.write("pins.txt", format!("{}\n", "?".repeat(32)).repeat(6) + &kept.join("\n"));
    for level in generate("--pin pins.txt") {
        assert!(level.lines().skip(6).eq(&kept), "{level}");
    }
    scratch.write("negative.txt", include_str!("../../../../levels/negatives/crowded-gold.txt"));
    let is_crowded = |level: &String| {
        let rows: Vec<_> = level.lines().collect();
        rows.windows(2).any(|pair| {
            (0..29).any(|x| &pair[0][x..x + 4] == "G..G" && &pair[1][x..x + 4] == "bbbb")
        })
    };
    assert!(generate("--target gold=18").iter().any(is_crowded));
    assert!(!generate("--target gold=18 --negative negative.txt").iter().any(is_crowded));
}

#[test]
fn train_says_when_its_levels_are_poor_and_what_to_try() {
    let scratch = Scratch::new();
    scratch.write("level.txt", PYRAMIDS);
    let train = format!("{TINY} --seed 1").replace("--steps 512", "--steps 36000");
    let (_, log) = scratch.run(&train, 0);
    assert!(
        log.contains("These levels are poor") && log.contains("with no --config, which digs"),
        "{log}"
    );
    let (_, log) = scratch.run(&format!("{train} --set guarantee=solvable"), 0);
    assert!(log.contains("are solvable. Train for longer") && !log.contains("which digs"), "{log}");
    assert!(!log.contains("guarantee"), "{log}");
}

#[test]
fn wfc_follows_the_example_with_resemble_and_stays_plain_without() {
    let scratch = Scratch::new();
    scratch.write("level.txt", PYRAMIDS);
    let measure = |flags: &str| {
        let (_, log) = scratch.run(
            &format!("wfc --examples level.txt --count 20 --seed 1 --out levels --force {flags}"),
            0,
        );
        scratch.ok("eval --levels levels --examples level.txt --out scores --force");
        (log, scratch.csv("scores/summary.csv").remove(0))
    };
    let (log, plain) = measure("--game lode-runner");
    assert!(!log.contains("Chose"));
    for (flags, symmetry) in [("--resemble", 1), ("--resemble --game lode-runner", 2)] {
        let (log, own) = measure(flags);
        assert!(log.contains(&format!("Chose --symmetry {symmetry}: ")), "{log}");
        for column in ["mix", "edges", "runs"] {
            assert!(number(&own, column) < 0.7 * number(&plain, column), "{column}: {own:?}");
        }
    }
    assert!(scratch.levels("levels").values().all(|level| level.matches('M').count() == 1));
    assert!(!measure("--resemble --pattern-size 2 --context 3").0.contains("Chose --pattern-size"));
    scratch.refuses("wfc --examples level.txt --context 3", "--resemble");
}

#[test]
fn a_new_project_resembles_its_examples_and_chooses_until_a_setting_is_given() {
    let scratch = Scratch::new();
    let studio = Studio::start(&scratch);
    studio.upload("upload?name=terraces.txt", LEVEL);
    let portfolio = studio.get("portfolio");
    assert_eq!(portfolio["choices"].as_array().unwrap().len(), 3, "{}", portfolio["error"]);
    assert!(portfolio["commands"][1].as_str().unwrap().contains("--resemble --adjacency"));

    let settings = &studio.ask("settings", json!({ "recipe": { "pattern_size": 2 } }))["settings"];
    assert_eq!(json!([settings["choose"], settings["recipe"]["resemble"]]), json!([false, true]));
    assert_eq!(studio.get("portfolio")["pattern_size"], 2);
    studio.ask("settings", json!({ "recipe": { "resemble": false } }));
    assert!(
        studio.get("portfolio")["commands"][2].as_str().unwrap().contains("--config quickstart")
    );
}

#[test]
fn an_example_with_no_player_is_learnt_from_if_most_have_one() {
    let scratch = Scratch::new();
    scratch.write("twin.txt", scratch.read("level.txt").replace('E', "."));
    scratch.write("empty.txt", scratch.read("level.txt").replace('M', "."));
    let (_, log) =
        scratch.run("train --examples level.txt twin.txt empty.txt --steps 1 --out run", 0);
    assert!(
        log.contains("empty.txt has no player") && log.contains("no example needs digging"),
        "{log}"
    );
    assert!(scratch.path("run/examples/empty.txt").exists());
    scratch.ok("generate --checkpoint run --count 9 --seed 1 --out levels");
    scratch.ok("check levels");
}
