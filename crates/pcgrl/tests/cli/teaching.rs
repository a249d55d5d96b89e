//! Negatives, and the settings of `wfc`.

use std::collections::HashSet;

use crate::scratch::{LEVEL, Scratch, TINY};

const CROWDED_GOLD: &str = include_str!("../../../../levels/negatives/crowded-gold.txt");
/// Runs of two, whose patterns also make longer runs.
const BARS: &str = "abbc\nabbc\n";

fn pieces(level: &str, width: usize, height: usize) -> HashSet<String> {
    let rows: Vec<_> = level.lines().collect();
    let piece = |band: &[&str], x: usize| {
        band.iter().map(|row| &row[x..x + width]).collect::<Vec<_>>().join("/")
    };
    let bands = rows.windows(height);
    bands.flat_map(|band| (0..=band[0].len() - width).map(move |x| piece(band, x))).collect()
}

fn adjacencies(level: &str) -> HashSet<String> {
    &pieces(level, 4, 3) | &pieces(level, 3, 4)
}

fn crowded(levels: &str) -> usize {
    levels.split("\n\n").filter(|level| pieces(level, 4, 3).contains("..../G..G/bbbb")).count()
}

#[test]
fn each_negative_says_what_it_forbade_or_why_it_can_teach_nothing() {
    let scratch = Scratch::new();
    scratch.write("bars.txt", BARS);
    scratch.write("bad/1 long.txt", "abbb\r\nabbb");
    scratch.write("bad/2 again.txt", "bbb\nbbb\n");
    scratch.write("bad/3 good.txt", BARS);
    scratch.write("bad/4 alien.txt", "axb\naxb\n");
    scratch.write("bad/5 small.txt", "b\nb\n");
    let words = "wfc --examples bars.txt --negative bad --pattern-size 2 --size 3x2 --count 30";
    let (out, log) = scratch.run(words, 0);
    assert!(!out.contains("bbb") && out.contains("abb") && out.contains("bbc"));
    for expected in [
        "1 long.txt forbids 1 adjacency\n  3x2 at row 1, column 2: [bbb][bbb]\n",
        "2 again.txt can teach nothing: an earlier negative",
        "3 good.txt can teach nothing: the positives show every adjacency",
        "4 alien.txt can teach nothing: where it differs from the positives it has 2x2 windows",
        "anyway. No positive has its tile at row 1, column 2",
        "5 small.txt can teach nothing: it holds no two patterns; crop at least 2x3 or 3x2",
    ] {
        assert!(log.contains(expected), "{expected}\n{log}");
    }
}

#[test]
fn whatever_makes_generation_impossible_is_named() {
    let scratch = Scratch::new();
    scratch.write("bars.txt", BARS);
    scratch.write("long.txt", "bbb\nbbb\n");
    scratch.write("pins.txt", "?c?\n???\n");
    let bars = "wfc --examples bars.txt --pattern-size 2";
    for (flags, expected) in [
        (
            "--size 9x2 --negative bars.txt long.txt bars.txt",
            "error: long.txt: no 9x2 level can be made once this negative is added: no pattern fits the window at row 1, column ",
        ),
        ("--size 9x2 --adjacency observed", "no 9x2 level can be made from the observed"),
        ("--pin pins.txt --negative long.txt", "pins.txt: no 3x2 level can be made with these"),
        ("--pin pins.txt --size 4x2", "pins.txt: the pins are 3x2, and the levels are to be 4x2"),
        ("--pin level.txt", "level.txt: row 1, column 1: no example has the tile '.'"),
    ] {
        scratch.refuses(&format!("{bars} {flags}"), expected);
    }

    // Only a search shows that a ring of three cannot be coloured in turn.
    scratch.write("turns.txt", "aba\naba\n");
    scratch.write("same.txt", "aa\naa\n");
    scratch.write("same-too.txt", "bb\nbb\n");
    let ring = "wfc --examples turns.txt --pattern-size 1 --size 3x1 --wrap-output --negative";
    scratch.ok(&format!("{ring} same.txt"));
    let (_, log) = scratch.run(&format!("{ring} same.txt same-too.txt turns.txt"), 1);
    assert!(log.contains("same-too.txt: no 3x1 level was found once this negative is"), "{log}");
}

#[test]
fn the_settings_of_wfc_shape_its_levels() {
    let scratch = Scratch::new();
    let levels = |flags: &str| -> Vec<String> {
        let out = scratch.ok(&format!("wfc --examples level.txt --seed 1 {flags}"));
        out.split("\n\n").map(String::from).collect()
    };
    let all = |levels: Vec<String>, of: fn(&str) -> HashSet<String>| -> HashSet<_> {
        levels.iter().flat_map(|level| of(level)).collect()
    };
    let windows: fn(&str) -> _ = |level| pieces(level, 3, 3);
    let tiled = |level: &str| -> String {
        level.lines().map(|row| row.repeat(2) + "\n").collect::<String>().repeat(2)
    };

    assert!(!all(levels(""), adjacencies).is_subset(&adjacencies(LEVEL)));
    assert!(all(levels("--adjacency observed"), adjacencies).is_subset(&adjacencies(LEVEL)));

    let mirrored: String = LEVEL.lines().flat_map(|row| row.chars().rev().chain(['\n'])).collect();
    for (flags, other) in [("--symmetry 2", mirrored), ("--wrap-input", tiled(LEVEL))] {
        let seen = all(levels(flags), windows);
        assert!(!seen.is_subset(&windows(LEVEL)), "{flags}");
        assert!(seen.is_subset(&(&windows(LEVEL) | &windows(&other))), "{flags}");
    }

    for game in ["", "--game lode-runner"] {
        for level in levels(&format!("--wrap-input --wrap-output {game}")) {
            assert!(windows(&tiled(&level)).is_subset(&windows(&tiled(LEVEL))));
            assert!(game.is_empty() || level.matches('M').count() == 1);
        }
        for level in levels(&format!("--ground {game}")) {
            assert_eq!(level.lines().last(), Some(&"b".repeat(32)[..]));
        }
        let free = "?".repeat(20) + "\n";
        let pins =
            format!("{0}????G???????????????\n{0}????????????M???????\n{free}", free.repeat(4));
        scratch.write("pins.txt", &pins);
        let completed = levels(&format!("--pin pins.txt {game}"));
        for level in &completed {
            assert_eq!(level.trim_end().len(), pins.trim_end().len());
            assert!(pins.chars().zip(level.chars()).all(|(pin, tile)| pin == '?' || pin == tile));
            assert!(game.is_empty() || level.matches('M').count() == 1);
        }
        assert!(completed.iter().collect::<HashSet<_>>().len() > 5);
    }
}

#[test]
fn stray_spaces_do_not_change_pins_even_where_a_space_is_a_tile() {
    let scratch = Scratch::new();
    scratch.write("sky.txt", "    \n ## \n    \n    \n");
    scratch.write("pins.txt", "???? \n?#??\n????\n \n");
    let level = scratch.ok("wfc --examples sky.txt --pin pins.txt --pattern-size 2 --count 1");
    assert_eq!((level.len(), &level[6..7]), (15, "#"));
}

#[test]
fn a_trained_policy_obeys_a_new_negative_and_its_levels_are_playable() {
    let scratch = Scratch::new();
    scratch.write("crowded.txt", CROWDED_GOLD);
    scratch.ok("train --steps 150000 --seed 1 --out run");
    let generate = "generate --checkpoint run --count 50 --seed 1";
    assert!(crowded(&scratch.ok(generate)) > 20);

    let (_, log) = scratch.run(&format!("{generate} --negative crowded.txt --out taught"), 0);
    assert!(log.contains("crowded.txt forbids 3 adjacencies"), "{log}");
    let levels = scratch.levels("taught");
    assert_eq!((levels.len(), levels.values().map(|level| crowded(level)).sum()), (50, 0));
    scratch.ok("check taught");
    assert_eq!(crowded(&scratch.ok(&format!("{generate} --negative crowded.txt --raw"))), 0);
}

#[test]
fn a_run_keeps_the_negatives_of_its_config() {
    let scratch = Scratch::new();
    scratch.write("mine/bad/crowded.txt", CROWDED_GOLD);
    scratch.write("mine/taught.toml", "negatives = ['bad']\nwfc.symmetry = 2");
    scratch.ok(&(TINY.replace("quickstart", "mine/taught.toml") + " --seed 1 --out run"));
    assert_eq!(scratch.read("run/negatives/crowded.txt"), CROWDED_GOLD);
    scratch.ok("train --config run/config.toml --out again");
    assert_eq!(scratch.checkpoint("again"), scratch.checkpoint("run"));
    scratch.refuses("train --out run --resume --negative level.txt", "has other negatives");
    scratch.refuses("train --out run --resume --set negatives=[]", "has other negatives");
    let config = scratch.read("run/config.toml");
    for (copy, expected) in [("negatives/crowded", "negatives"), ("examples/level", "examples")] {
        scratch.write("run/config.toml", config.replace(copy, "../other"));
        scratch.write("other.txt", LEVEL.replace('E', "."));
        scratch.refuses("train --out run --resume", &format!("has other {expected}"));
    }

    scratch.write("alone/checkpoint.bin", scratch.checkpoint("run"));
    scratch.ok("train --out alone --resume --steps 640");
    scratch.ok(&format!("{TINY} --set wfc.symmetry=2 --seed 1 --out untaught"));
    let raw = |run| crowded(&scratch.ok(&format!("generate --checkpoint {run} --raw --count 40")));
    assert!(raw("alone") == 0 && raw("untaught") > 0);

    scratch.refuses(
        "train --set editing.game=lode-runner --negative level.txt",
        "`negatives` is for WFC",
    );
}

#[test]
fn a_sweep_can_vary_the_negatives() {
    let scratch = Scratch::new();
    scratch.write("mine/crowded.txt", CROWDED_GOLD);
    let config = "steps = 64\nlevels = 2\nppo = { environments = 4, rollout_steps = 16, \
                  minibatch = 64 }\n[grid]\nnegatives = [[], ['crowded.txt']]";
    scratch.write("mine/sweep.toml", config);
    scratch.ok("sweep --config mine/sweep.toml --out sweep");
    let rows = scratch.csv("sweep/results.csv");
    let named: HashSet<_> = rows.iter().map(|row| &row["negatives"][..]).collect();
    assert_eq!(named, ["", "crowded"].into());

    scratch.write("mine/crowded.txt", LEVEL);
    scratch.refuses("sweep --config mine/sweep.toml --out sweep", "have other negatives");
}
