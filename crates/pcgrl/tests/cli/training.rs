//! What `train` and `export` say of a run, and the targets that it allows.

use crate::scratch::{SHORT, Scratch, TINY};

#[test]
fn training_ends_at_once_if_the_policy_has_no_choice() {
    let scratch = Scratch::of("cases/commands");
    assert!(scratch.ok("init field.csv").contains("train --game game.toml --examples field.csv"));
    let (_, log) = scratch.run("train --game game.toml --examples field.csv --out run", 0);
    assert!(log.contains("nothing to choose") && scratch.metrics("run").is_empty(), "{log}");
    assert_eq!(
        scratch.ok("generate --checkpoint run --count 1").lines().count(),
        scratch.read("field.csv").lines().count()
    );
}

#[test]
fn training_ends_soon_if_the_policy_has_next_to_no_choice() {
    let scratch = Scratch::of("cases/commands");
    scratch.ok("init field.csv");
    scratch.write("field.csv", scratch.read("field.csv").replacen(",2,", ",9,", 1));
    scratch.write(
        "game.toml",
        scratch.read("game.toml").replace("{ property = \"collides\" }]", "{ ids = [9] }]"),
    );
    let short = SHORT.replace("256", "300000");
    let (_, log) = scratch
        .run(&format!("train --game game.toml --examples field.csv {short} --seed 1 --out run"), 0);
    assert!(log.contains("training ends here") && scratch.metrics("run").len() < 5, "{log}");
}

#[test]
fn an_example_that_fails_its_own_explore_is_named_first_with_the_values_that_fit() {
    let scratch = Scratch::new();
    let game = |explore: &str| {
        let tiles = r##"[{ character = "." }, { character = "#", is = ["solid"] }, { character = "@", is = ["start"] }]"##;
        scratch.write(
            "game.toml",
            format!("movement = \"top-down\"\nexplore = {explore}\ntiles = {tiles}"),
        );
        scratch.run(&format!("{TINY} --game game.toml --seed 1 --out run --force"), 0).1
    };
    scratch.write("level.txt", "#########\n#@..#...#\n#...#...#\n#...#...#\n#########\n");
    let (log, fitting) = (game("{ floor = 0.9 }"), "{ area = 0.18, floor = 0.45 }");
    let first = log.lines().next().unwrap();
    assert!(
        first.contains("level.txt fails the game's own `explore`") && first.contains(fitting),
        "{log}"
    );
    assert!(!game(fitting).contains("fails"));
}

#[test]
fn export_says_that_the_file_holds_the_examples() {
    let (_, log) = Scratch::with_run().run("export run --out run.pcgrl", 0);
    assert!(log.contains("It holds your examples"), "{log}");
}

#[test]
fn a_targets_range_holds_the_examples_own_value() {
    let scratch = Scratch::new();
    // Under a high sky, the way across is shorter than a twelfth of the area.
    let hills = include_str!("../../../../levels/hills.txt");
    let sky = "-".repeat(hills.lines().next().unwrap().len()) + "\n";
    scratch.write("level.txt", sky.repeat(10) + hills);
    scratch.ok("eval --levels level.txt --examples level.txt --game mario --out own");
    let path = &scratch.csv("own/levels.csv")[0]["path"];
    scratch.ok("train --game mario --examples level.txt --steps 1 --seed 1 --out run");
    scratch.refuses("generate --checkpoint run --target path=1", &format!("use {path} to "));
    scratch.ok(&format!("generate --checkpoint run --target path={path} --count 1 --seed 1"));

    scratch.write("level.txt", crate::scratch::LEVEL);
    scratch.ok(&format!("{TINY} --set targets.gold={{least=2,most=4}} --out narrow"));
    let gold = crate::scratch::LEVEL.matches('G').count();
    scratch.refuses("generate --checkpoint narrow --target gold=900", &format!("use 2 to {gold},"));
}
