use pcgrl_game::Move::*;
use pcgrl_game::{Game, Grid, Move, Play, Role};
use serde_json::{Value, json};

use crate::keys::meant;

fn ask(kind: &str, question: Value) -> Result<Value, String> {
    crate::answer(kind, question.to_string().as_bytes())
}

fn shipped(name: &str) -> &'static Game {
    Game::shipped().iter().find(|game| game.name() == name).unwrap()
}

/// A game in turns with some `jump`.
fn jumper(jump: Value) -> Game {
    let tiles = json!([{ "character": "." }, { "character": "#", "is": ["solid"] }, { "character": "D", "is": ["goal"] }, { "character": "P", "is": ["start"] }]);
    serde_json::from_value(
        json!({ "movement": "jumping", "steer": true, "jump": jump, "tiles": tiles }),
    )
    .unwrap()
}

fn in_arcs() -> Game {
    jumper(
        json!({ "arcs": [[[0, -1], [0, -2], [1, -3]], [[1, -1], [1, -2], [2, -2], [3, -2], [4, -1]]] }),
    )
}

/// The places that holding some keys leads through, until the player has landed.
fn flight(game: &Game, level: &str, held: &str) -> Vec<(usize, usize)> {
    let level = game.legend().parse(level).unwrap();
    let (mut play, mut places) = (Play::new(game, &level).unwrap(), Vec::new());
    while places.is_empty() || !play.has_footing() {
        assert!(play.make(meant(held, game, &play).unwrap()));
        places.push(play.player());
    }
    places
}

#[test]
fn some_keys_mean_each_legal_move() {
    const MOVES: [Move; 11] =
        [Left, Right, Up, Down, Wait, DigLeft, DigRight, UpLeft, UpRight, DownLeft, DownRight];
    const HELD: [&str; 11] = ["l", "r", "u", "d", "", "z", "x", "ul", "ur", "dl", "dr"];
    let (mut draws, mut seen) = (0.., Vec::new());
    let mut draw = |below: usize| pcgrl_env::derive_seed(1, draws.next().unwrap()) as usize % below;
    let jumpers = [in_arcs(), jumper(json!({ "height": 4, "length": 3 }))];
    for game in
        Game::shipped().iter().filter(|it| !it.has_physics()).chain(&jumpers).cycle().take(1400)
    {
        let kinds = usize::from(game.player());
        let level = Grid::from_fn(16, 12, |_, _| if draw(4) > 0 { 0 } else { draw(kinds) as u8 });
        let mut play = Play::from_place(game, &level, (draw(16), draw(8)));
        for _ in 0..60 {
            let legal: Vec<_> = MOVES.into_iter().filter(|&it| play.clone().make(it)).collect();
            for &each in &legal {
                let held = HELD[MOVES.iter().position(|&it| it == each).unwrap()];
                assert_eq!(meant(held, game, &play), Some(each), "{held} in {}", game.name());
            }
            let Some(&chosen) = legal.get(draw(legal.len().max(1))) else { break };
            play.make(chosen);
            seen.push(chosen);
        }
    }
    assert!(MOVES.iter().all(|each| seen.contains(each)));
}

#[test]
fn jump_and_a_side_make_the_longest_jump() {
    let level = ".......D\n".repeat(5) + "P.......\n########\n";
    let places = flight(&in_arcs(), &level, "ur");
    assert_eq!((places.iter().map(|it| it.1).min(), places.last()), (Some(3), Some(&(5, 5))));

    // Of two jumps that go as far, the higher is made.
    let level = ".....D\n".repeat(5) + "P.....\n######\n";
    let places = flight(&jumper(json!({ "height": 4, "length": 3 })), &level, "ur");
    assert_eq!([places[3], places[6]], [(0, 1), (3, 1)]);
}

#[test]
fn play_can_start_at_any_place_of_the_level() {
    let level = "------\n------\nXXXXXX\n";
    let step =
        |x| json!({ "game": shipped("mario"), "level": level, "from": [x, 1], "moves": "4" });
    assert_eq!(ask("step", step(3)).unwrap()["player"], json!([2, 1]));
    assert!(ask("step", step(6)).unwrap_err().contains("outside the level"));
}

#[test]
fn a_hole_is_told_until_its_brick_bears_weight() {
    let after = |waits: usize, last: &str| {
        let moves = format!("x{}{last}", "5".repeat(waits));
        let question =
            json!({ "game": Game::lode_runner(), "level": "M.G\nbbb\nBBB", "moves": moves });
        ask("step", question).unwrap()
    };
    assert_eq!(after(0, "62")["under"], ".");
    assert_eq!(after(40, "")["changes"], json!([]));
    assert_eq!(after(40, "")["holes"], json!([[1, 1]]));
    assert_eq!(after(48, "6")["has_footing"], true);
    assert_eq!(after(48, "")["holes"], json!([]));
}

#[test]
fn each_edited_game_is_won_by_the_moves_that_it_comes_with() {
    for (name, level, kind, length) in [
        ("binary", "#..#\n..#.\n.#..\n...#\n", "step", 10),
        ("zelda", "A1+\nww.\ng..\n", "step", 6),
        ("dungeon", "A1+\n...\ngww\n", "step", 8),
        ("sokoban", "#  \n@$ \n#. \n", "push", 0),
        ("sokoban", "   \n@$ \n#. \n", "push", 3),
    ] {
        let mut set = ask("puzzle", json!({ "name": name, "level": level })).unwrap();
        assert_eq!(set["moves"].as_str().map_or(0, str::len), length, "{name}");
        set["game"] = json!(crate::puzzles::game(name));
        assert!(length == 0 || ask(kind, set).unwrap()["end"] == "won", "{name}");
    }
    assert!(crate::puzzles::game("binary").unwrap().is(2, Role::Goal));
}

#[test]
fn a_crate_is_pushed_only_onto_free_floor() {
    let push = |level, held| ask("push", json!({ "level": level, "moves": "", "held": held }));
    for blocked in ["@$$..", "@$#.", ".@$"] {
        assert_eq!(push(blocked, "r").unwrap()["made"], Value::Null);
    }
    let frame = push("@$.", "r").unwrap();
    assert_eq!(frame["changes"], json!([[0, " "], [1, " "], [2, "*"]]));
    assert_eq!(frame["end"], "won");
}

#[test]
fn a_run_goes_on_from_each_answer_as_if_it_had_been_one() {
    let level = "........\n........\n...o....\nP......D\n###.####\n";
    let start = json!({ "game": shipped("platformer"), "level": level });
    let with = |more: Value| {
        let mut question = start.clone();
        question.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        ask("run", question)
    };
    let keys = ask("keys", start.clone()).unwrap();
    let mut frame = with(json!({})).unwrap();
    for each in keys.as_array().unwrap() {
        assert_eq!(frame["end"], "playing");
        frame =
            with(json!({ "motion": frame["motion"], "cleared": frame["cleared"], "keys": [each] }))
                .unwrap();
    }
    assert_eq!(json!([frame["end"], frame["cleared"]]), json!(["won", [[3, 2]]]));
    assert_eq!(frame, with(json!({ "keys": keys })).unwrap());
    frame["motion"]["speed"][0] = i32::MAX.into();
    assert!(with(json!({ "motion": frame["motion"], "keys": [2] })).is_err());
}
