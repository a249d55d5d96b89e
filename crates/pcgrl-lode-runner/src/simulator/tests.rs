//! The simulator beside plays that the real game recorded, and the moves of solutions within it.

use std::collections::HashSet;

use pcgrl_game::Move::{DigLeft, DigRight, Down, Left, Right, Wait};
use pcgrl_game::{Game, Grid, Move, Play, Recording, Solution};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, from_value, json};

use super::*;
use crate::real_level;

/// A level in the corpus's characters, with its rows parted by `/`.
fn level(rows: &str) -> Grid {
    Game::lode_runner().legend().parse(&rows.replace('/', "\n")).unwrap()
}

/// The moves that can be made tick by tick, and the gold that is then left.
fn drive(level: &Grid, moves: &[Move]) -> (usize, usize) {
    let mut now = Simulation::new(level).unwrap();
    let made = moves.iter().take_while(|&&each| now.make(each, &mut Dice::new(0), &mut Vec::new()));
    (made.count(), now.gold_left())
}

/// What playing some moves gives, once it is known that the rules of whole moves allow just as many.
fn legal(rows: &str, moves: &[Move]) -> (usize, usize) {
    let (game, level) = (Game::lode_runner(), level(rows));
    let mut play = Play::new(game, &level).unwrap();
    let driven = drive(&crate::real_level(game, &level), moves);
    assert_eq!(moves.iter().take_while(|&&each| play.make(each)).count(), driven.0, "{rows}");
    driven
}

fn assert_solution_replays(rows: &str) -> Vec<Move> {
    let Solution::Found(moves) = Game::lode_runner().solve(&level(rows), 100_000) else {
        panic!("{rows} has a solution")
    };
    assert_eq!(legal(rows, &moves), (moves.len(), 0), "{moves:?}");
    moves
}

#[test]
fn every_recorded_play_matches_at_every_tick() {
    let plays = include_str!("../../tests/total-recall/plays.jsonl").lines();
    assert_eq!(plays.clone().count(), 64);
    for (number, line) in (1..).zip(plays) {
        let play: Value = serde_json::from_str(line).unwrap();
        let [level, keys, counters, respawns] =
            ["level", "keys", "counters", "respawns"].map(|key| play[key].clone());
        let (mut replay, keys) = Replay::of(&Recording {
            level: from_value(level).unwrap(),
            keys: from_value(keys).unwrap(),
            counters: from_value(counters).unwrap(),
            respawns: from_value(respawns).unwrap(),
        })
        .unwrap();
        assert_eq!(keys.len(), play["ticks"].as_array().unwrap().len());
        for (tick, key) in keys.into_iter().enumerate() {
            replay.tick(key);
            assert_eq!(replay.describe(), play["ticks"][tick], "play {number}, tick {tick}");
        }
        assert_eq!(json!(replay.simulation.end()), play["end"], "play {number}");
    }
}

#[test]
fn gold_in_mid_air_is_missed_from_the_side() {
    assert_eq!(legal("MG/B.", &[Right, Down]), (2, 1));
    assert_eq!(Game::lode_runner().solve(&level("MG/B."), 1000), Solution::Impossible);
}

#[test]
fn every_sequence_of_keys_dies_by_tick_4_beside_a_guard() {
    let mut states =
        vec![Simulation::new(&real_level(Game::lode_runner(), &level("ME.G"))).unwrap()];
    let survivors = [1, 2, 3, 4].map(|_| {
        states = states.iter().flat_map(|state| Key::ALL.map(|_| state.clone())).collect();
        let both = states.iter_mut().zip(Key::ALL.into_iter().cycle());
        both.for_each(|(state, key)| state.tick(key, &mut Dice::new(0)));
        states.retain(|state| state.end() == End::Playing);
        !states.is_empty()
    });
    assert_eq!(survivors, [true, true, true, false]);
}

#[test]
fn a_hole_is_no_floor_after_30_moves() {
    let rows = "#Mb..B/#bG#bB/#bbGbB";
    let start = [Left, DigRight, Down, Right, Right, Left, Left];
    let too_soon =
        [&start[..], &[Wait; 25], &[Move::Up, DigRight, Down, Right, Right, Right, Down]];
    let (made, gold) = legal(rows, &too_soon.concat());
    assert!(made < 39 && gold == 1);
    assert_solution_replays(rows);
    let across = |waits| [vec![DigRight], vec![Wait; waits], vec![Right, Right]].concat();
    assert_eq!(legal("M.G/BbB/BBB", &across(30)), (32, 1));
    assert_eq!(legal("M.G/BbB/BBB", &across(47)), (50, 0));
}

#[test]
fn gold_is_taken_before_the_brick_under_it_is_dug() {
    assert_eq!(legal("MG./BbB/.G.", &[DigRight]).0, 0);
    assert_eq!(assert_solution_replays("MG./BbB/.G."), [Right, Left, DigRight, Right, Down, Down]);
    assert_solution_replays("#bB.M#B/#bBGbbB/#G.bb.B");
}

#[test]
fn seven_digs_within_30_moves_outlast_the_first_hole() {
    let rows = "..M.......G/BBbbbbbbbbB/BBBBBBBBBBB";
    let moves = [vec![Right, DigLeft], [Right, DigLeft].repeat(6), vec![Wait; 17]].concat();
    let mut now = Simulation::new(&real_level(Game::lode_runner(), &level(rows))).unwrap();
    let level = level(rows);
    let mut play = Play::new(Game::lode_runner(), &level).unwrap();
    for each in moves {
        assert!(play.make(each) && now.make(each, &mut Dice::new(0), &mut Vec::new()));
    }
    assert_eq!([now.scene().row(1)[2], now.scene().row(1)[3]], [1, 0]);
    assert_eq!([play.scene().row(1)[2], play.scene().row(1)[3]], [1, 0]);
}

#[test]
fn whatever_moves_the_rules_allow_can_be_made_tick_by_tick() {
    let (game, moves) =
        (Game::total_recall(), [Left, Right, Move::Up, Down, Wait, DigLeft, DigRight]);
    let (mut dug, mut solved) = (0, 0);
    for seed in 0..600 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let [air, floor] =
            ["            H-X$", "##########  H@X"].map(|it| game.legend().parse(it).unwrap());
        let (start, storey) = ((rng.random_range(0..6), 0), rng.random_range(2..4));
        let level = Grid::from_fn(6, 9, |x, y| match (x, y) {
            place if place == start => game.player(),
            (0, _) => Kind::Ladder as u8,
            _ => *(if y % storey == 1 { &floor } else { &air }).tiles().choose(rng).unwrap(),
        });
        let Some(mut play) = Play::new(game, &level) else { continue };
        if let Solution::Found(moves) = game.solve(&level, 2000) {
            assert_eq!(drive(&level, &moves).1, 0, "seed {seed}");
            solved += usize::from(moves.contains(&DigLeft));
        }
        let mut now = Simulation::new(&level).unwrap();
        for each in (0..600).map(|_| *moves.choose(rng).unwrap()) {
            let mut next = play.clone();
            if next.make(each) && !next.is_won() {
                assert!(now.make(each, &mut Dice::new(0), &mut Vec::new()), "seed {seed}");
                let gold = next.scene().find(Kind::Gold as u8).count();
                assert_eq!(now.place(), next.player(), "seed {seed}");
                assert!(now.gold_left() == gold || now.must_fall(), "seed {seed}");
                (play, dug) = (next, dug + usize::from(each == DigLeft));
            }
        }
    }
    assert!(dug > 400 && solved > 40, "{dug} {solved}");
}

#[test]
fn dice_give_every_counter_and_deal_each_column_once_in_a_round() {
    let (dice, field) = (&mut Dice::new(1), Field::new(&Grid::from_fn(28, 16, |_, _| 0)));
    let counters: HashSet<_> = (0..1000).filter_map(|_| dice.counter()).collect();
    assert_eq!(counters, COUNTERS.collect());
    let places: HashSet<_> = (0..28).filter_map(|_| dice.respawn(&field)).collect();
    assert_eq!(places, (0..28).map(|x| (x, 1)).collect());
    assert_eq!(dice.respawn(&Field::new(&Grid::from_fn(4, 4, |_, _| 1))), None);
}
