//! The tile-editing generators, through every command.

use std::collections::HashSet;

use crate::scratch::{LEVEL, Scratch};

const TINY: &str = "--steps 256 --seed 1 --set ppo.environments=8 --set ppo.rollout_steps=16 \
                    --set ppo.minibatch=64 --set network.dense=[16]";
const CONFIGS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/configs");

/// A folder that has a copy of some shipped configs.
fn with_configs(names: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    for name in names {
        scratch.write(
            &format!("{name}.toml"),
            std::fs::read(format!("{CONFIGS}/{name}.toml")).unwrap(),
        );
    }
    scratch
}

fn numbers(scratch: &Scratch, file: &str, column: &str) -> Vec<f64> {
    scratch.csv(file).iter().map(|row| row[column].parse().unwrap()).collect()
}

/// Whether the empty cells of a binary level are one region.
fn connected(level: &str) -> bool {
    let rows = (0_i32..).zip(level.lines());
    let cells =
        rows.flat_map(|(y, row)| (0_i32..).zip(row.chars()).map(move |(x, tile)| (x, y, tile)));
    let mut open: HashSet<_> = cells.filter(|cell| cell.2 == '.').map(|(x, y, _)| (x, y)).collect();
    let mut todo: Vec<_> = open.iter().take(1).copied().collect();
    while let Some((x, y)) = todo.pop() {
        if open.remove(&(x, y)) {
            todo.extend([(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)]);
        }
    }
    open.is_empty() && level.contains('.')
}

#[test]
fn a_short_run_beats_the_random_agent_and_generates_only_what_meets_the_goal() {
    let scratch = with_configs(&["binary"]);
    scratch.ok("train --config binary.toml --steps 250000 --seed 1 --out run");
    scratch.ok("eval --checkpoint run --count 100 --seed 2 --out scores");
    let rows = scratch.csv("scores/summary.csv");
    assert_eq!([&rows[0]["generator"], &rows[1]["generator"]], ["policy", "random"]);
    let shares = numbers(&scratch, "scores/summary.csv", "playable");
    assert!((0.3..1.0).contains(&shares[0]) && shares[1] < 0.05, "{shares:?}");

    // The raw levels are the attempts that were scored.
    scratch.ok("generate --checkpoint run --raw --count 100 --seed 2 --out raw");
    let regions = numbers(&scratch, "scores/levels.csv", "regions");
    let raw: Vec<_> = scratch.levels("raw").values().map(|level| connected(level)).collect();
    assert_eq!(raw, regions[..100].iter().map(|&count| count == 1.0).collect::<Vec<_>>());
    assert!(raw.contains(&false));

    scratch.ok("generate --checkpoint run --count 30 --seed 2 --out kept");
    let outcomes =
        scratch.csv("scores/levels.csv").into_iter().map(|row| row["outcome"] == "playable");
    let good = scratch.levels("raw").into_values().zip(outcomes).filter(|(_, good)| *good);
    assert!(scratch.levels("kept").into_values().eq(good.map(|(level, _)| level).take(30)));

    let larger = scratch.ok("generate --checkpoint run --count 1 --seed 2 --size 20x16");
    assert!(larger.len() == 21 * 16 && connected(&larger), "{larger}");
}

#[test]
fn levels_keep_a_least_difference_from_each_other_and_from_earlier_ones() {
    let scratch = Scratch::new();
    scratch.ok("train --config binary --steps 250000 --seed 1 --out run");
    let least = |folders: &[&str]| {
        let all: Vec<_> = folders.iter().flat_map(|it| scratch.levels(it).into_values()).collect();
        let apart = |a: &str, b: &str| a.chars().zip(b.chars()).filter(|(a, b)| a != b).count();
        let pairs = (0..all.len()).flat_map(|at| (0..at).map(move |other| (at, other)));
        pairs.map(|(a, b)| apart(&all[a], &all[b])).min().unwrap()
    };
    let generate = "generate --checkpoint run --count 8 --seed 2";
    scratch.ok(&format!("{generate} --out any"));
    scratch.ok(&format!("{generate} --least-difference 0.35 --out first"));
    scratch.ok(&format!("{generate} --least-difference 0.35 --unlike first --out more"));
    assert!(least(&["any"]) < 69 && least(&["first", "more"]) >= 69);
    let (_, error) = scratch.run(&format!("{generate} --least-difference 1 --out none"), 1);
    assert!(error.contains("a smaller --least-difference"), "{error}");

    // The columns of the first release keep their places.
    scratch.ok("eval --checkpoint run --count 20 --seed 2 --out scores");
    let summary = scratch.read("scores/summary.csv");
    assert!(summary.contains(",path-length,return,") && summary.contains(",asked,solid,nearest"));
    assert!(scratch.read("scores/levels.csv").contains(",action_variance,solid"));
}

#[test]
fn every_representation_trains_on_every_game_and_makes_levels_of_another_size() {
    let games = [
        ("binary", ".#"),
        ("zelda", ".wA+g123"),
        ("sokoban", " #@$."),
        ("dungeon", ".wA+g123"),
        ("lode-runner", ".bB#-GEM"),
    ];
    let scratch = Scratch::new();
    for (game, characters) in games {
        for representation in ["narrow", "turtle", "wide"] {
            scratch.ok(&format!(
                "train {TINY} --out run --force --set editing.game={game} --set editing.width=6 \
                 --set editing.height=5 --set editing.representation={representation}"
            ));
            let level = scratch.ok("generate --checkpoint run --raw --count 1 --seed 1 --size 8x7");
            assert_eq!(level.lines().map(str::len).collect::<Vec<_>>(), [8; 7]);
            assert!(level.lines().flat_map(str::chars).all(|tile| characters.contains(tile)));
        }
        scratch.ok("report run");
        let page = scratch.read("run/report.html");
        assert!(page.contains(&format!("{game}: the goal")) && page.contains("<h4>Random</h4>"));
        assert!(page.matches("data:image/png").count() >= 12 && !page.contains("no level"));
    }
}

#[test]
fn each_shipped_config_trains_and_a_resumed_run_equals_an_unbroken_one() {
    let names = [
        "zelda",
        "sokoban",
        "shaping-quantity",
        "shaping-locality",
        "shaping-structure",
        "benchmark-binary",
        "benchmark-sokoban",
        "benchmark-zelda",
        "multi-agent-binary",
        "multi-agent-dungeon",
        "lode-runner-editing",
    ];
    let scratch = with_configs(&names);
    for name in names {
        let train = format!("train --config {name}.toml {TINY} --set ppo.anneal=false");
        scratch.ok(&format!("{train} --out whole --force --threads 1"));
        scratch.ok(&format!("{} --out part --force", train.replace("256", "128")));
        scratch.ok(&format!("{train} --out part --resume"));
        scratch.ok("train --config whole/config.toml --out again --force");
        assert!(
            ["part", "again"]
                .iter()
                .all(|run| scratch.checkpoint(run) == scratch.checkpoint("whole")),
            "{name}"
        );
    }
    scratch
        .refuses("train --out part --resume --set editing.scans=4", "`editing.scans = 3.0`, not");
}

#[test]
fn pins_and_targets_are_kept_or_refused() {
    let scratch = Scratch::new();
    scratch.ok(&format!(
        "train {TINY} --out run --set editing.game=binary --set editing.frozen_share=0.1 \
         --set editing.targets.path-length={{}}"
    ));
    scratch.write("pins.txt", "\u{feff}#???\r\n?.??\r\n???#\r\n");
    let generate = "generate --checkpoint run --seed 1";
    scratch.ok(&format!("{generate} --pin pins.txt --target path-length=5 --count 5 --out levels"));
    for level in scratch.levels("levels").values() {
        assert!(
            connected(level) && [0, 6, 13].map(|at| level.as_bytes()[at]) == *b"#.#",
            "{level}"
        );
    }
    scratch.ok("eval --checkpoint run --seed 1 --pin pins.txt --target path-length=5 --out scores");
    assert_eq!(scratch.csv("scores/summary.csv")[0]["asked"], "pin pins.txt; target path-length=5");
    let rows = scratch.csv("scores/levels.csv");
    let lengths =
        rows.iter().filter(|row| row["outcome"] == "playable").map(|row| &*row["path-length"]);
    assert_eq!(lengths.collect::<HashSet<_>>(), ["5"].into());

    scratch.write("typo.txt", "???\n?w?\n???");
    scratch.write("full.txt", "...\n...\n...");
    for (flags, expected) in [
        ("--pin typo.txt", "typo.txt: line 2, column 2: unknown tile 'w'"),
        ("--pin full.txt", "--pin full.txt: the pins leave too little to edit"),
        ("--pin pins.txt --size 9x9", "the pins make every level 4x3"),
        ("--size 500x9", "--size 500x9: a binary level cannot be 500x9"),
        ("--target regions=2", "not trained with targets for `regions`; use path-length"),
        ("--target path-length=500", "no 14x14 level has that path-length"),
        ("--change-percentage 0", "use a change percentage of 0.001 to 1"),
        ("--target path-length", "as in gold=20"),
    ] {
        scratch.refuses(&format!("{generate} {flags}"), expected);
    }
    let (_, log) = scratch.run(&format!("{generate} --pin pins.txt --target path-length=20"), 1);
    assert!(
        log.contains("1000 did not meet the goal")
            && log.contains("regions is 1; path-length is 20"),
        "{log}"
    );
}

#[test]
fn stray_or_lost_spaces_do_not_change_sokobans_pins() {
    let scratch = Scratch::new();
    scratch.ok(&format!("train {TINY} --out run --set editing.game=sokoban"));
    let levels = ["#?? \n ?@?\n????\n", "  \n#??\n ?@?   \n????\t\n \n"].map(|pins| {
        scratch.write("pins.txt", pins);
        scratch.ok("generate --checkpoint run --raw --count 1 --seed 1 --pin pins.txt")
    });
    assert!(
        levels[0] == levels[1] && levels[0].len() == 15 && &levels[0][3..6] == " \n ",
        "{levels:?}"
    );
}

#[test]
fn what_belongs_to_the_other_method_is_refused() {
    let scratch = Scratch::with_run();
    scratch.refuses("generate --checkpoint run --random-shape", "are for tile editing");
    scratch.write("mixed.toml", "editing.game = 'zelda'\nwfc.pattern_size = 2");
    scratch.refuses("train --config mixed.toml", "mixed.toml: [wfc] is for WFC");
    scratch.refuses("train --set editing.game=zelda --examples level.txt", "made with no examples");
    scratch.refuses(
        "train --config run/config.toml --set editing.game=zelda",
        "the config is for WFC",
    );
    scratch.refuses("train --set network.cell_channels=[8]", "is for the wide representation");
    scratch.write("typo.toml", "[editing]\nagent = 2");
    scratch.refuses(
        "train --config typo.toml",
        "line 2, column 1: unknown key `agent`; did you mean `agents`?",
    );
    scratch.ok(&format!("train {TINY} --set editing.game=zelda --out zelda"));
    scratch.refuses("eval --checkpoint zelda --collapsed 0.5 --out scores", "edits tiles");
    assert!(!scratch.path("runs").exists());
}

#[test]
fn a_sweep_scores_other_sizes_and_sets_tile_editing_beside_wfc() {
    let scratch = Scratch::new();
    let tiny = "ppo = { environments = 8, rollout_steps = 16, minibatch = 64 }";
    scratch.write("small.txt", LEVEL);
    scratch.write(
        "sweep.toml",
        format!(
            "steps = 128\nlevels = 8\nexamples = ['small.txt']\nsizes = ['11x9']\n{tiny}\n\
             [[extra]]\nname = 'plain'\nediting = {{ game = 'lode-runner', scans = 1 }}\n{tiny}\n\
             [[extra]]\nname = 'box'\nexamples = []\nediting.game = 'sokoban'\n{tiny}"
        ),
    );
    scratch.refuses(
        "sweep --config sweep.toml --out out --set sizes=['12x9']",
        "experiment `box`: sizes",
    );
    scratch.ok("sweep --config sweep.toml --out out");
    let rows = scratch.csv("out/results.csv");
    let generators: Vec<_> = rows.iter().map(|row| &row["generator"]).collect();
    assert_eq!(
        generators,
        ["policy", "plain-wfc", "uniform", "policy", "random", "policy", "random"]
    );
    assert_eq!([&rows[0]["sol-length"], &rows[5]["gold"], &rows[3]["examples"]], ["", "", "small"]);

    scratch.ok("eval --checkpoint out/runs/box/seed-1 --count 8 --seed 1 --size 11x9 --out larger");
    assert_eq!(rows[5]["11x9_return"], scratch.csv("larger/summary.csv")[0]["return"]);
    assert_ne!(rows[5]["11x9_return"], rows[5]["return"]);

    let page = scratch.read("out/report.html");
    let figure = page
        .split("id=\"13-tile-editing\"")
        .nth(1)
        .unwrap()
        .split("class=\"chart\"")
        .next()
        .unwrap();
    assert!(figure.contains("sweep: choosing WFC") && figure.contains("plain: editing tiles"));
    let distance = &numbers(&scratch, "out/runs/plain/seed-1/levels.csv", "style_distance")[0];
    assert!(figure.contains(&format!("style distance {distance:.2}")));
}

#[test]
fn each_papers_sweep_has_its_experiments() {
    for (name, experiments) in [("pcgrl", 12), ("shaping", 4), ("multi-agent", 12)] {
        let scratch = Scratch::new();
        let mut command = scratch.command(
            "sweep --out out --set steps=1 --set seeds=[1] --set levels=1 --set ppo.environments=8",
        );
        let output =
            command.arg("--config").arg(format!("{CONFIGS}/sweeps/{name}.toml")).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        assert_eq!(scratch.csv("out/results.csv").len(), 2 * experiments);
    }
}
