//! Guarantees, targets, pins and sizes, and the search that digs.

use serde_json::{Value, json};

use crate::scratch::{LEVEL, Scratch, TINY};

/// Gold lies in pits that cannot be left, and under bricks.
const PITS: &str = "..........\n.G..M...G.\nbbbbb.bbbb\n..G.b.b...\nbbbbbGbbbb\n";

fn count(level: &str, tile: char) -> usize {
    level.matches(tile).count()
}

/// Pins for a 32x22 level, each at a row and a column from 1.
fn pins(fixed: &[(usize, usize, &str)]) -> String {
    let mut rows = vec!["?".repeat(32); 22];
    for &(row, column, tiles) in fixed {
        rows[row - 1].replace_range(column - 1..column - 1 + tiles.len(), tiles);
    }
    rows.join("\n")
}

#[test]
fn check_with_digging_says_true_false_or_unknown() {
    let scratch = Scratch::new();
    scratch.write("dig.txt", "M.\nbb\n.G");
    scratch.write("deep.txt", "M....\nbbbbb\nbbbbb\nbbbbb\n..G..");
    scratch.write("sealed.txt", "M..\nBBB\nBGB");
    scratch.write("drops.txt", ".M.\nGBG");
    let [dug] = &scratch.check("dig.txt --dig", 0)[..] else { panic!() };
    assert_eq!((&dug["playable"], &dug["solvable"]), (&json!(false), &json!(true)));
    assert_eq!(dug["moves"], json!(["dig-right", "right", "down", "down"]));
    assert!(scratch.ok("check dig.txt --dig").ends_with("in 4 moves: dig-right, right, down 2\n"));
    for report in scratch.check("sealed.txt drops.txt --dig", 1) {
        assert_eq!((&report["solvable"], &report["moves"]), (&json!(false), &Value::Null));
    }
    assert_eq!(
        scratch.check("deep.txt --dig --budget 1", 1)[0].get("solvable"),
        Some(&Value::Null)
    );
    assert!(scratch.run("check deep.txt --dig --budget 1", 1).0.contains("unknown"));
    let plain = &scratch.check("drops.txt", 0)[0];
    assert_eq!((&plain["completable"], plain.get("solvable")), (&json!(false), None));
}

#[test]
fn each_guarantee_is_kept_and_allows_what_a_stricter_one_does_not() {
    let scratch = Scratch::new();
    scratch.write("level.txt", PITS);
    scratch.ok(&format!("{TINY} --seed 1 --set wfc.pattern_size=2 --set wfc.width=12 --out run"));
    let shares = |flags: &str, status| {
        scratch.ok(&format!(
            "generate --checkpoint run --count 300 --seed 1 --out out --force {flags}"
        ));
        let reports = scratch.check("out --dig", status);
        ["playable", "completable", "solvable"]
            .map(|key| reports.iter().filter(|report| report[key] == true).count())
    };
    assert_eq!(shares("", 0), [300; 3]);
    assert!(matches!(shares("--guarantee playable", 1), [300, ..300, _]));
    assert!(matches!(shares("--guarantee solvable", 0), [..300, _, 300]));

    scratch.ok(&format!(
        "{TINY} --seed 1 --set wfc.pattern_size=2 --set guarantee=solvable --out digger"
    ));
    let (_, log) = scratch.run("generate --checkpoint digger --count 1", 0);
    assert!(log.contains("new and beatable"), "{log}");
    let (_, log) = scratch.run("generate --checkpoint digger --count 1 --raw", 0);
    assert!(log.contains("are solvable"), "{log}");
    scratch.ok("eval --checkpoint digger --count 100 --seed 1 --out scores");
    let row = &scratch.csv("scores/summary.csv")[1];
    assert!(
        row["solvable"].parse::<f64>().unwrap() > row["completable"].parse().unwrap(),
        "{row:?}"
    );
}

#[test]
fn a_policy_learns_to_heed_its_target() {
    let scratch = Scratch::new();
    scratch
        .ok("train --examples level.txt --steps 350000 --seed 1 --set targets.gold={} --out run");
    let mean = |target: usize| {
        scratch.ok(&format!(
            "eval --checkpoint run --target gold={target} --count 100 --seed 1 --out scores --force"
        ));
        let rows = scratch.csv("scores/summary.csv");
        let number = |row: usize, column: &str| rows[row][column].parse::<f64>().unwrap();
        assert!(number(0, "gold_miss") < 0.7 * number(1, "gold_miss"), "{rows:?}");
        number(0, "gold")
    };
    assert!(mean(18) > mean(4) + 8.0);
}

#[test]
fn delivered_levels_hit_their_targets_and_those_out_of_range_are_refused_with_it() {
    let scratch = Scratch::new();
    let train = format!("{TINY} --seed 1 --set targets.gold={{least=5,most=12}} --out run");
    scratch.ok(&train);
    scratch.ok(&format!("{train} --resume"));
    let generate = "generate --checkpoint run --count 5 --seed 1";
    scratch
        .ok(&format!("{generate} --target gold=7 --target enemies=2 --target path=90 --out out"));
    assert!(
        scratch
            .levels("out")
            .values()
            .all(|level| (count(level, 'G'), count(level, 'E')) == (7, 2))
    );
    let lengths: Vec<_> = scratch
        .check("out --dig", 0)
        .iter()
        .map(|report| report["moves"].as_array().unwrap().len())
        .collect();
    assert_eq!(lengths, [90; 5]);

    // The range is that of training, widened to hold the example's own gold.
    let own = count(&scratch.read("level.txt"), 'G');
    scratch.refuses(&format!("{generate} --target gold=4"), &format!("use 5 to {own}"));
    scratch.refuses(
        &format!("{generate} --target gold=13 --size 64x44"),
        &format!("use 20 to {}", 4 * own),
    );
    scratch.refuses(&format!("{generate} --target coins=1"), "use gold, enemies, path");
    scratch.refuses(&format!("{generate} --target gold=6 --target gold=7"), "two targets");
    scratch.refuses(&format!("{TINY} --set targets.gold={{least=9,most=2}}"), "from 9 to 2");
    scratch.refuses(
        &format!("{TINY} --set targets.gold={{}} --set observation.view=paper"),
        "cannot show",
    );
}

#[test]
fn a_small_policy_fills_a_large_level() {
    let scratch = Scratch::with_run();
    scratch.ok("generate --checkpoint run --count 2 --seed 1 --size 128x88 --out out");
    for report in scratch.check("out", 0) {
        assert!(report["completable"] == true && report["gold"].as_u64() > Some(50), "{report}");
    }
}

#[test]
fn pins_are_kept_in_every_level_raw_or_not() {
    let scratch = Scratch::with_run();
    let (y, row) = LEVEL.lines().enumerate().find(|(_, row)| row.contains('M')).unwrap();
    let fixed = pins(&[(y + 1, row.find('M').unwrap() + 1, "M"), (8, 10, "G"), (15, 20, "#")]);
    scratch.write("pins.txt", &fixed);
    for flags in ["", "--raw", "--target gold=8"] {
        scratch.ok(&format!(
            "generate --checkpoint run --pin pins.txt --count 40 --seed 1 --out out --force {flags}"
        ));
        assert!(scratch.levels("out").len() > 30);
        for level in scratch.levels("out").values() {
            assert!(fixed.chars().zip(level.chars()).all(|(pin, tile)| pin == '?' || pin == tile));
            assert_eq!(count(level, 'M'), 1);
        }
    }
}

#[test]
fn impossible_pins_get_the_place_and_the_cause() {
    let scratch = Scratch::new();
    scratch.write("level.txt", LEVEL.replace('B', "b"));
    scratch.ok(&format!("{TINY} --seed 1 --out run"));
    let refuses = |fixed: &[_], flags: &str, expected: &str| {
        scratch.write("pins.txt", pins(fixed));
        scratch.refuses(&format!("generate --checkpoint run --pin pins.txt {flags}"), expected);
    };
    refuses(&[(3, 4, "G"), (9, 9, "B")], "", "row 9, column 9: no example has this tile");
    refuses(
        &[(2, 20, "."), (8, 10, "G"), (9, 10, "-"), (15, 3, "#")],
        "",
        "row 9, column 10: the examples' patterns cannot put this tile together with the pin at row 8, column 10;",
    );
    refuses(
        &[(9, 9, "M")],
        "",
        "row 9, column 9: the examples' patterns cannot put this tile here, only within rows 21 to 22",
    );
    refuses(&[(3, 4, "M"), (9, 9, "M")], "", "second player at row 9, column 9");
    refuses(&[(3, 4, "x")], "", "line 3, column 4: unknown tile 'x'");
    refuses(&[], "--size 20x20", "the pins are 32x22");
    let much: Vec<_> = (0..5).map(|at| (8, 3 + 6 * at, "G")).collect();
    refuses(&much, "--target gold=3", "these pins leave 5 to");

    scratch.write("level.txt", "..........\n.G..M.....\nbbbbbbbbbb\n..G.......\nbbbbbbbbbb");
    scratch.ok(&format!("{TINY} --seed 1 --set wfc.pattern_size=2 --out pits"));
    scratch.write("pins.txt", "??????????\n????M?????\nbbbbbbbbbb\n??G???????\n??????????");
    scratch
        .refuses("generate --checkpoint pits --pin pins.txt", "row 4, column 3: the pins put gold");
    scratch.ok("generate --checkpoint pits --pin pins.txt --guarantee solvable --count 1");
    let (_, log) =
        scratch.run("generate --checkpoint pits --pin level.txt --guarantee solvable", 1);
    assert!(log.contains("repeated a level or an example"), "{log}");
}

#[test]
fn an_exported_generator_answers_requests_as_its_run_does() {
    let scratch = Scratch::with_run();
    scratch.ok("export run --out ship/caves.pcgrl");
    for flags in ["generate --size 20x12 --target gold=4", "eval --out scores --force"] {
        let by = |source| scratch.ok(&format!("{flags} --checkpoint {source} --count 3 --seed 2"));
        assert_eq!(by("ship/caves.pcgrl"), by("run"));
    }
    scratch.refuses("export run --out ship/caves.pcgrl", "caves.pcgrl: it exists");
    scratch.refuses("export run --out run/checkpoint.bin --force", "this input would be replaced");
    scratch.write("cut.pcgrl", "PCGRLGEN\x01");
    scratch.refuses("generate --checkpoint cut.pcgrl", "cut.pcgrl: the generator file is damaged");
}
