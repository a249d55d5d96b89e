//! Each kind of text file, as people really save it.

use crate::scratch::{LEVEL, Scratch, TINY, finish};

fn spellings(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let wide = |mark: &str, unit: fn(u16) -> [u8; 2]| {
        (mark.to_owned() + &clean.replace('\n', "\r\n")).encode_utf16().flat_map(unit).collect()
    };
    vec![
        ("CRLF", clean.replace('\n', "\r\n").into()),
        ("CR", clean.replace('\n', "\r").into()),
        ("a byte-order mark", format!("\u{feff}{clean}").into()),
        ("UTF-16", wide("\u{feff}", u16::to_le_bytes)),
        ("UTF-16, big end first", wide("\u{feff}", u16::to_be_bytes)),
        ("no final newline", clean.trim_end().into()),
        ("blank lines around", format!("\n \n{clean}\n\t\n").into()),
        ("trailing spaces", clean.replace('\n', " \t \n").into()),
    ]
}

#[test]
fn every_ordinary_spelling_gives_the_clean_result() {
    let scratch = Scratch::with_run();
    scratch.ok("convert level.txt --format tmx --out .");
    let pins = LEVEL.replace(|tile| !"M\n".contains(tile), "?");
    let game = include_str!("../../../pcgrl-game/games/lode-runner.toml");
    let wfc = "wfc --seed 1 --count 1";
    let brief = "--set steps=1 --set ppo.rollout_steps=8 --force --out again";
    for (end, clean, words) in [
        ("txt", LEVEL, format!("{wfc} --examples")),
        ("txt", LEVEL, format!("{wfc} --game lode-runner --examples")),
        ("txt", &pins, "generate --checkpoint run --seed 1 --count 1 --pin".into()),
        ("txt", "....\nG..G\nbbbb\n", format!("{wfc} --examples level.txt --negative")),
        ("tmx", &scratch.read("level.tmx"), format!("{wfc} --examples")),
        ("toml", game, "check level.txt --dig --game".into()),
        (
            "json",
            r##"{"tiles": {".": [], "b": ["solid"], "B": ["solid"], "#": ["ladder"],
                    "-": ["rope"], "G": ["collected"], "E": [], "M": ["spawn"]}}"##,
            "check level.txt --dig --game".into(),
        ),
        ("toml", "seed = 7\n[network]\ndense = [4] # é\n", format!("train {brief} --config")),
    ] {
        let path = format!("Zoë's 关卡/my file (1).{end}");
        let result = |content: &[u8]| {
            scratch.write(&path, content);
            finish(scratch.command(&words).arg(&path), 0).0
        };
        let expected = result(clean.as_bytes());
        for (name, content) in spellings(clean) {
            assert_eq!(result(&content), expected, "{words}, with {name}");
        }
    }
}

#[test]
fn where_a_space_is_a_tile_a_level_that_may_have_lost_or_gained_some_is_named() {
    let scratch = Scratch::new();
    let game = include_str!("../../../pcgrl-game/games/lode-runner.toml");
    scratch.write("game.toml", game.replace("\".\"", "\" \""));
    let clean = "  M  \nbb bb\n G G \n";
    for (text, size) in [
        (clean.to_owned(), None),
        (format!(" \n{clean} \n"), Some("5x3")),
        (clean.replace(" \n", "\n"), Some("5x3")),
        (clean.replace('\n', " \n"), Some("6x3")),
    ] {
        scratch.write("level.txt", &text);
        let (_, log) = scratch.run("check level.txt --game game.toml", 0);
        assert_eq!(log.split_once("meant to be ").map(|(_, size)| size.trim()), size, "{text:?}");
    }
}

#[test]
fn a_title_above_a_level_is_named() {
    let scratch = Scratch::new();
    for title in ["Level 1\n", "# The terraces\n\n"] {
        scratch.write("titled.txt", format!("{title}{LEVEL}"));
        for words in
            ["check", "wfc --examples", "train --examples", "wfc --examples level.txt --pin"]
        {
            scratch.refuses(
                &format!("{words} titled.txt"),
                "titled.txt: line 1: this looks like a title",
            );
        }
    }
}

#[test]
fn a_folder_works_wherever_a_list_of_levels_does() {
    let scratch = Scratch::with_run();
    scratch.write("good/level.TXT", LEVEL);
    scratch.write("good/notes.md", "mine");
    scratch.write("bad/flaw.txt", "....\nG..G\nbbbb");
    let train = TINY.replace("--examples level.txt", "--seed 1 --force --out again");
    for words in [
        &format!("{train} --examples GOOD --negative BAD"),
        &format!("{train} --set examples=['GOOD'] --set negatives=['BAD']"),
        "wfc --seed 1 --examples GOOD --negative BAD",
        "generate --seed 1 --count 1 --checkpoint run --negative BAD",
        "eval --levels GOOD --examples GOOD --force --out scores",
        "check GOOD",
    ] {
        let with = |good, bad| scratch.ok(&words.replace("GOOD", good).replace("BAD", bad));
        assert_eq!(with("good", "bad"), with("good/level.TXT", "bad/flaw.txt"), "{words}");
    }
    scratch.write("other/flaw.lvl", "....\nG..G\nbbbb");
    assert!(scratch.run("wfc --examples good --negative other", 0).1.contains("gives no levels"));
}
