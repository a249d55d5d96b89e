//! Another program adds a movement, a checker and a target, each in one file, and generates with them.
//! It uses only what the crates make public.

mod checker;
mod measure;
mod movement;

use std::sync::Arc;

use pcgrl_game::Play;
use pcgrl_runtime::{Checker, Game, Generator, Guarantee, Level, Move, Request, Size, WfcSettings};
use serde_json::json;

const GEM: u8 = 2;
const TOWERS: &str = "\
........................
........*...............
.......###.........*....
.......###........###...
..*....###........###...
.###...###...*....###...
.###...###..###...###...
.###...###..###...###...
.###.@.###..###.*.###.*.
########################
";

fn on_foot() -> Game {
    let tiles = json!([
        { "character": '.' },
        { "character": '#', "is": ["solid"] },
        { "character": '*', "is": ["collected"] },
        { "character": '@', "is": ["start"] },
    ]);
    serde_json::from_value(json!({ "name": "towers", "movement": "ladders", "tiles": tiles }))
        .unwrap()
}

fn gecko() -> Game {
    on_foot().with_movement(movement::Gecko).unwrap()
}

/// Ten levels by each method.
fn levels(change: impl Fn(&mut Request)) -> Vec<Level> {
    let mut request = Request::default();
    request.guarantee = Some(Guarantee::Completable);
    change(&mut request);
    let by_method = |resemble| {
        let mut settings = WfcSettings::default();
        (settings.resemble, settings.pattern_size, settings.context, settings.ground) =
            (resemble, 2, 2, true);
        let generator =
            Generator::from_examples(&[TOWERS], Some(&gecko()), settings, Size::new(24, 10));
        generator.unwrap().generate_many(&request, 1, 10).unwrap()
    };
    [true, false].into_iter().flat_map(by_method).collect()
}

fn ascent(level: &Level) -> usize {
    let moves = level.solution().unwrap().iter();
    moves.filter(|it| [Move::Up, Move::UpLeft, Move::UpRight].contains(it)).count()
}

#[test]
fn levels_are_won_by_a_new_movement() {
    let levels = levels(|_| ());
    for level in &levels {
        assert!(Play::wins(&gecko(), level.grid(), level.solution().unwrap()), "{level}");
    }
    let need_it = levels.iter().filter(|level| !on_foot().verdict(level.grid()).playable());
    assert!(need_it.count() >= 10);
}

#[test]
fn levels_pass_a_new_checker_and_hit_a_new_target() {
    let checker = Arc::new(checker::NoneNearTheStart(GEM));
    let usual = levels(|_| ());
    assert!(usual.iter().any(|level| !checker.check(level).passes));
    assert!(usual.iter().any(|level| !(12..=14).contains(&ascent(level))));

    let asked = levels(|request| {
        request.checks.push(checker.clone());
        request.measures.push(Arc::new(measure::Ascent));
        request.ranges.push(("ascent".into(), 12..=14));
    });
    assert_eq!(asked.len(), 20);
    for level in asked {
        assert!(checker.check(&level).passes && (12..=14).contains(&ascent(&level)), "{level}");
        assert!(Play::wins(&gecko(), level.grid(), level.solution().unwrap()), "{level}");
    }
}
