//! The search with guards, and its proofs, beside trying every key.

use pcgrl_game::{Game, Recording};
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use crate::simulator::{Chance, Dice, End, Replay, Simulation};
use crate::*;

const BUDGET: usize = 300_000;

/// Rows are parted by `/`.
fn answer(game: &Game, rows: &str) -> Answer {
    beat(game, &game.legend().parse(&rows.replace('/', "\n")).unwrap(), BUDGET)
}

fn won(answer: Answer) -> Recording {
    let Answer::Yes(recording) = answer else { panic!("{answer:?}") };
    let (mut replay, keys) = Replay::of(&recording).unwrap();
    assert_eq!(keys.into_iter().map(|key| replay.tick(key)).last(), Some(End::Won));
    recording
}

#[test]
fn early_death_missed_gold_and_walls_are_proved() {
    let wide = format!("{0}/ME.G{1}", ".".repeat(28), ".".repeat(24));
    for rows in ["ME.G", "M...E.G", &wide, "MG/B.", "BBB/M.G", "bbb/M.G", "M.BGB/E.BBB", "..G"] {
        assert!(matches!(answer(Game::lode_runner(), rows), Answer::No(_)), "{rows}");
    }
}

#[test]
fn a_guard_in_the_way_is_trapped_and_walked_over_and_gives_up_its_gold() {
    let over = won(answer(Game::lode_runner(), "........./M.....E.G/bbbbbbbbb/BBBBBBBBB"));
    assert!(over.keys.contains('x') && over.level[0].contains('S'));
    let robbed = won(answer(Game::lode_runner(), "........./M.....G.E/bbbbbbbbb/BBBBBBBBB"));
    assert_eq!(robbed.counters.len(), 1);
}

#[test]
fn only_a_game_with_no_hidden_ladders_has_an_exit_added() {
    assert_eq!(won(answer(Game::lode_runner(), ".../M.G")).level, [" S ", "&S$"]);
    assert!(matches!(answer(Game::total_recall(), "@ @/& $"), Answer::No(_)));
    won(answer(Game::total_recall(), "@S@/&S$"));
    won(answer(Game::total_recall(), "H /H&"));
    let forgotten = format!("{:28}/&{:12}$H{:12}0/{}", "", "", "", "#".repeat(28));
    let no_ladder = answer(Game::total_recall(), &format!("{:28}/{forgotten}", ""));
    assert!(matches!(no_ladder, Answer::No(proof) if proof.starts_with("no ladder leads")));
}

#[test]
fn a_spent_budget_proves_nothing() {
    let game = Game::lode_runner();
    let level = game.legend().parse(".........\nM.....E.G\nbbbbbbbbb\nBBBBBBBBB").unwrap();
    assert_eq!(beat(game, &level, 20), Answer::Unknown);
}

#[test]
fn the_three_draws_differ() {
    let [a, b, c] = SEEDS.map(|seed| Dice::new(seed).counter());
    assert!(a != b && b != c && a != c);
}

#[test]
fn the_answers_agree_with_trying_every_key() {
    let (game, mut tally) = (Game::total_recall(), [0; 3]);
    for seed in 0..800 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut tiles: Vec<_> = (0..16).map(|_| *b"     HHH-@XS#".choose(rng).unwrap()).collect();
        let actors = if seed % 2 == 0 { &b"&$0"[..] } else { b"&$$" };
        let places = rand::seq::index::sample(rng, 16, actors.len());
        places.iter().zip(actors).for_each(|(at, &actor)| tiles[at] = actor);
        let text = String::from_utf8(tiles.chunks(4).collect::<Vec<_>>().join(&b'\n')).unwrap();
        let level = game.legend().parse(&text).unwrap();
        let can_win = std::cell::Cell::new(false);
        let wins = |now: &Simulation| {
            can_win.set(now.end() == End::Won);
            can_win.get()
        };
        let is_lost = proof::exhausts(&Simulation::new(&level).unwrap(), 20_000, wins);
        match beat(game, &level, 20_000) {
            Answer::Yes(_) if !is_lost => tally[0] += 1,
            Answer::No(_) if !can_win.get() => tally[1] += 1,
            Answer::Unknown => tally[2] += usize::from(can_win.get()),
            wrong => panic!("{wrong:?}:\n{text}"),
        }
    }
    let [found, proved, missed] = tally;
    assert!(found > 30 && proved > 400 && missed * 10 < found, "{tally:?}");
}
