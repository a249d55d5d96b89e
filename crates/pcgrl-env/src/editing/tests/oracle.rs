//! Every case that gym-pcgrl gave, in `tests/gym-pcgrl`.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use rl_env::{Environment, Outcome};
use serde_json::Value;

use crate::editing::{Editor, Representation, Settings};

const GAMES: [&str; 3] = ["binary", "zelda", "sokoban"];

fn cases(game: &str, kind: &str) -> Vec<Value> {
    let path = format!("{}/tests/gym-pcgrl/{game}-{kind}.jsonl", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn number(value: &Value) -> i32 {
    value.as_i64().unwrap() as i32
}

/// A wide episode that has begun on a case's map.
fn editor(game: &str, case: &Value, hints: bool) -> Editor {
    let (game, representation) = (game.into(), Representation::Wide);
    let settings = Settings { game, representation, hints, ..Settings::default() };
    let mut editor = Editor::for_training(&settings).unwrap();
    let rows = case["map"].as_array().unwrap().iter();
    let rows: Vec<_> = rows.map(|row| row.as_str().unwrap().as_bytes()).collect();
    assert_eq!(editor.size(), (rows[0].len(), rows.len()));
    editor.analysis.board.fill(rows[0].len(), rows.len(), |x, y| rows[y][x] - b'0');
    editor.values = editor.game().measure(&mut editor.analysis, |_| true);
    editor
}

fn assert_statistics(editor: &Editor, case: &Value) {
    for (name, expected) in case["stats"].as_object().unwrap() {
        // Its weight is 0, and it describes the reference's solver rather than the level.
        if name == "dist-win" {
            continue;
        }
        let (found, expected) =
            (editor.values[editor.game().position(name).unwrap()], number(expected));
        if name == "sol-length" && case["solver"].as_str().unwrap().starts_with("astar") {
            assert!((1..=expected).contains(&found), "{found} moves in {case}");
        } else {
            assert_eq!(found, expected, "{name} of {case}");
        }
    }
}

#[test]
fn statistics_match_the_reference() {
    for game in GAMES {
        let cases = cases(game, "stats");
        assert_eq!(cases.len(), 60);
        for case in &cases {
            for hints in [false, true] {
                assert_statistics(&editor(game, case, hints), case);
            }
        }
    }
}

#[test]
fn rewards_and_endings_match_the_reference() {
    for game in GAMES {
        let cases = cases(game, "rewards");
        assert_eq!(cases.len(), 40);
        for case in &cases {
            let mut editor = editor(game, &case["before"], true);
            assert_statistics(&editor, &case["before"]);
            let mut first = editor.values;
            if let Some(length) = case.get("start-path-length") {
                first[editor.game().position("path-length").unwrap()] = number(length);
            }
            let rng = &mut Pcg64Mcg::seed_from_u64(0);
            editor.demands.iter_mut().for_each(|demand| demand.begin(&first, rng));

            let [x, y, tile] = ["x", "y", "tile"].map(|key| number(&case["edit"][key]) as usize);
            let action = (y * editor.size().0 + x) * editor.game().tiles.len() + tile;
            let step = editor.step(&[action as u32]);
            assert_statistics(&editor, &case["after"]);
            assert_eq!(step.reward, number(&case["reward"]) as f32, "{case}");
            let is_done = case["done"].as_bool().unwrap();
            assert_eq!(step.outcome, is_done.then_some(Outcome::Success), "{case}");
        }
    }
}
