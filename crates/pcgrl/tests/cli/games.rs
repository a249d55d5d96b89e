//! Games other than Lode Runner, and games in files.

use std::fs;

use crate::scratch::{Scratch, TINY};

const CAVE: &str = r##"
movement = "top-down"
tiles = [
    { character = "S", is = ["start"] },
    { character = "X", is = ["solid"], color = "#444" },
    { character = " " },
    { character = "1", is = ["collected"] },
    { character = "2", is = ["collected"] },
]
"##;
const CAVE_LEVEL: &str =
    "XXXXXXXXX\nX   X   X\nX S   1 X\nX   X   X\nXX XX   X\nX   X 2 X\nX   X   X\nXXXXXXXXX\n";

#[test]
fn each_shipped_game_learns_from_its_own_levels_to_fail_half_as_often_as_plain_wfc() {
    for (game, steps, player, goal) in
        [("dungeon", 500_000, '@', '>'), ("platformer", 150_000, 'P', 'D')]
    {
        let scratch = Scratch::new();
        scratch.ok(&format!("train --game {game} --steps {steps} --seed 1 --out run"));
        scratch.check(&format!("run/examples --game {game} --dig"), 0);
        scratch.ok("eval --checkpoint run --count 200 --seed 1 --out scores");
        let rows = scratch.csv("scores/summary.csv");
        let failures = |row: usize| 1.0 - rows[row]["playable"].parse::<f64>().unwrap();
        assert!(failures(0) < failures(1) / 2.0, "{rows:?}");

        scratch.ok("generate --checkpoint run --count 20 --seed 1 --out out");
        assert_eq!(scratch.check(&format!("out --game {game} --dig"), 0).len(), 20);
        for level in scratch.levels("out").values() {
            assert_eq!([player, goal].map(|tile| level.matches(tile).count()), [1, 1], "{level}");
        }
        scratch.ok("report run");
    }
}

#[test]
fn a_run_keeps_its_own_copy_of_a_game_in_a_file() {
    let scratch = Scratch::new();
    scratch.write("mine/cave.toml", CAVE);
    scratch.write("mine/train.toml", "game = 'cave.toml'\nwfc.pattern_size = 2");
    scratch.write("level.txt", CAVE_LEVEL);
    let train = TINY.replace("quickstart", "mine/train.toml") + " --seed 1 --out run";
    scratch.ok(&train);
    scratch.ok(&format!("{train} --resume"));
    scratch.write("mine/cave.toml", CAVE.replace("#444", "#555"));
    scratch.refuses(&format!("{train} --resume"), "another game");
    scratch.refuses("train --out run --resume --game dungeon", "another game");
    fs::remove_dir_all(scratch.path("mine")).unwrap();

    scratch.ok("train --config run/config.toml --out again");
    assert!(scratch.checkpoint("run") == scratch.checkpoint("again"));
    fs::remove_file(scratch.path("run/game.toml")).unwrap();
    scratch.ok("train --out run --resume --steps 640");
    scratch.ok("generate --checkpoint run --count 5 --seed 1 --target gold=3 --out out");
    assert!(
        scratch.check("out --game again/game.toml", 0).iter().all(|report| report["gold"] == 3)
    );
    scratch.write("again/game.toml", CAVE);
    scratch
        .ok(&format!("{TINY} --game again/game.toml --set wfc.pattern_size=2 --out again --force"));
    assert_eq!(scratch.read("again/game.toml"), CAVE);
    // Spaces at the edge of pins are tiles.
    scratch.write("pins.txt", "       \n?????? \n".to_owned() + &"???????\n".repeat(4));
    let level = scratch.ok("generate --checkpoint run --pin pins.txt --count 1 --seed 1");
    assert!(level.starts_with("       \n") && level.lines().count() == 6, "{level}");
    scratch.ok("wfc --examples level.txt --game again/game.toml --pattern-size 2 --out plain");
    scratch.ok("eval --levels plain --examples level.txt --game again/game.toml --out scores");
}

#[test]
fn a_legend_of_the_corpus_is_a_game() {
    let scratch = Scratch::new();
    let tiles = r##""tiles": {
        "B": ["solid", "ground"], "b": ["solid", "diggable"], ".": ["passable"], "M": ["spawn"],
        "-": ["climbable", "rope"], "#": ["climbable"], "G": ["pickupable"], "E": ["damaging", "enemy"]
    }"##;
    scratch.write("legend.json", format!("{{{tiles}}}"));
    scratch.write("hard.txt", "M-E-..\nb.b.bb\n..G..#\nBBBBBB");
    let levels = "level.txt hard.txt --dig";
    assert_eq!(scratch.check(&format!("{levels} --game legend.json"), 0), scratch.check(levels, 0));

    let jumper = r#""tiles": { "-": ["empty"], "X": ["solid", "ground"], "?": ["solid"], "*": ["start"], "!": ["goal"] }"#;
    scratch.write("step.txt", "-!\n-?\n*X\nXX");
    scratch.write("legend.json", format!("{{{jumper}}}"));
    scratch.check("step.txt --game legend.json", 0);
    scratch.write("legend.json", format!(r#"{{{jumper}, "jump": {{ "height": 1 }} }}"#));
    scratch.check("step.txt --game legend.json", 1);
}

#[test]
fn a_bad_game_is_refused_with_its_place_and_fix() {
    let scratch = Scratch::new();
    for (text, expected) in [
        (
            CAVE.replace("\"solid\"", "\"sold\""),
            "line 5, column 30: tiles.is: unknown variant `sold`",
        ),
        (
            CAVE.replace("movement", "movment"),
            "line 2, column 1: unknown key `movment`; did you mean `movement`?",
        ),
        (CAVE.replace("\"start\"", ""), "game.toml: 0 tiles are the \"start\""),
        (CAVE.replace("\"X\"", "\"XY\""), "line 5, column 19"),
        (format!("version = 3\nnew = 1\n{CAVE}"), "version is 3"),
        (r#"{"tiles": {"X": "solid"}}"#.into(), "line 1 column 23; write a legend as"),
    ] {
        scratch.write("game.toml", text);
        scratch.refuses("check level.txt --game game.toml", expected);
    }
    scratch.refuses("check level.txt --game sonic", "give lode-runner, dungeon, platformer");
    scratch.write("game.toml", CAVE);
    scratch.refuses("train --game game.toml", "this game has no examples");
    scratch.refuses("train --game dungeon --examples level.txt", "level.txt: line");
    scratch.refuses("train --set editing.game=zelda --game dungeon", "`game` is for WFC");
}
