//! The prior that knows context.

use std::sync::Arc;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use wfc_core::{
    Context, Error, Grid, Heading, Patterns, Prior, Reading, Rules, Search, Teacher, Tile, Wave,
    Wrap,
};

const WALL: Tile = 1;
const FLOOR: Tile = 2;
const COIN: Tile = 3;

/// Four squares of 4x4 over a floor, each with a coin on its first column.
fn squares() -> Grid {
    let corners = [(2, 2), (12, 3), (5, 10), (16, 11)];
    Grid::from_fn(24, 20, |x, y| {
        let is_inside = |&(left, top): &(usize, usize)| {
            (left..left + 4).contains(&x) && (top..top + 4).contains(&y)
        };
        match () {
            _ if y == 19 => FLOOR,
            _ if corners.contains(&(x, y + 1)) => COIN,
            _ => Tile::from(corners.iter().any(is_inside)),
        }
    })
}

fn with_coins(size: usize) -> Reading {
    let mut reading = Reading::new(size);
    reading.entities = [COIN].into_iter().collect();
    reading
}

fn wave(example: &Grid, reading: Reading, (width, height): (usize, usize), wrap: Wrap) -> Wave {
    let patterns = Patterns::read(std::slice::from_ref(example), reading).unwrap();
    Wave::wrapped(Rules::new(patterns).into(), width, height, wrap).unwrap()
}

fn grow(prior: &Arc<Prior>, mut wave: Wave, seed: u64, coins: Option<usize>) -> Grid {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    prior.keep_edges(0, &mut wave, Heading::default(), rng);
    let (mut context, mut search) =
        (Context::new(prior, 0, &wave, Heading::default(), rng), Search::repairing(&wave));
    coins.into_iter().for_each(|count| context.ask_for([COIN].into_iter().collect(), count));
    context.complete((&mut wave, &mut search), rng, |_| true).unwrap();
    wave.to_grid().unwrap()
}

/// The share of the runs of wall across some levels that are 4 long.
fn share_of_four(levels: &[Grid]) -> f64 {
    let rows = levels.iter().flat_map(|level| level.tiles().chunks(level.width()));
    let runs: Vec<_> =
        rows.flat_map(|row| row.chunk_by(Tile::eq)).filter(|run| run[0] == WALL).collect();
    runs.iter().filter(|run| run.len() == 4).count() as f64 / runs.len() as f64
}

#[test]
fn it_keeps_shapes_larger_than_a_pattern_and_the_floor_and_the_mix_where_plain_wfc_does_not() {
    let (example, reading) = (squares(), with_coins(2));
    let prepared = wave(&example, reading, (30, 20), Wrap::default());
    let prior = Prior::new(&[example], reading, 4).into();
    let grown: Vec<_> = (0..20).map(|seed| grow(&prior, prepared.clone(), seed, None)).collect();
    let plain = |seed| {
        let mut wave = prepared.clone();
        Search::repairing(&wave).complete(&mut wave, &mut Pcg64Mcg::seed_from_u64(seed)).unwrap();
        wave.to_grid().unwrap()
    };
    let shares = [share_of_four(&grown), share_of_four(&(0..20).map(plain).collect::<Vec<_>>())];
    assert!(shares[0] > 0.75 && shares[1] < 0.3, "{shares:?}");
    for level in &grown {
        assert_eq!(level.row(19), [FLOOR; 30]);
        assert!((40..=130).contains(&level.find(WALL).count()), "{}", level.find(WALL).count());
        assert!((1..=6).contains(&level.find(COIN).count()));
    }
    assert!(grown[1..].iter().all(|level| *level != grown[0]));
    assert_eq!(grow(&prior, prepared, 0, None), grown[0]);
}

#[test]
fn it_lays_as_many_entities_as_are_asked_for() {
    let (example, reading) = (squares(), with_coins(2));
    let prepared = wave(&example, reading, (40, 30), Wrap::default());
    let prior = Prior::new(&[example], reading, 4).into();
    for (seed, count) in [0, 1, 3, 5].into_iter().enumerate() {
        let level = grow(&prior, prepared.clone(), seed as u64, Some(count));
        assert_eq!(level.find(COIN).count(), count);
    }
}

#[test]
fn every_window_is_a_pattern_whatever_the_reading_and_the_sizes() {
    let small = squares();
    // It has more places than are compared at once.
    let large = Grid::from_fn(240, 60, |x, y| small.get(x % 24, y % 19));
    let (around, flat) = (Wrap { x: true, y: true }, Wrap::default());
    for (example, size, symmetry, radius, wrap, output) in [
        (&small, 3, 8, 4, flat, (17, 31)),
        (&small, 2, 2, 1, around, (12, 12)),
        (&small, 2, 1, 4, around, (3, 3)),
        (&small, 1, 1, 3, flat, (1, 9)),
        (&large, 3, 2, 4, flat, (20, 70)),
    ] {
        let mut reading = with_coins(size);
        (reading.symmetry, reading.wrap) = (symmetry, wrap);
        let prepared = wave(example, reading, output, wrap);
        let level = grow(
            &Prior::new(std::slice::from_ref(example), reading, radius).into(),
            prepared.clone(),
            1,
            None,
        );
        level.for_each_window(size, |window| {
            assert!(prepared.rules().patterns().find(window).is_some())
        });
    }
}

#[test]
fn a_window_counts_with_any_of_its_entities_left_out() {
    let example = [Grid::from_fn(3, 2, |_, y| if y == 0 { COIN } else { WALL })];
    let patterns = Patterns::read(&example, with_coins(2)).unwrap();
    let frequency =
        |top: [Tile; 2]| patterns.find(&[top, [WALL; 2]].concat()).map(|it| patterns.frequency(it));
    assert_eq!([[COIN; 2], [COIN, 0], [0, COIN], [0; 2]].map(frequency), [2, 1, 1, 1].map(Some));
    assert_eq!(patterns.count(), 4);

    let gapped =
        Grid::from_fn(3, 2, |x, y| if (x, y) == (1, 0) { 0 } else { example[0].get(x, y) });
    assert_eq!(Teacher::new(patterns, &example, with_coins(2)).forbid(&gapped).shown, 1);
    let heap = [Grid::from_fn(9, 9, |_, _| COIN)];
    assert_eq!(Patterns::read(&heap, with_coins(9)), Err(Error::TooManyPatterns));
}

#[test]
fn a_choice_of_tiles_that_contradicts_is_taken_back_and_banned() {
    let mut wave = wave(&squares(), Reading::new(2), (6, 6), Wrap::default());
    let only = |tile| ([tile].into_iter().collect(), None);
    let mut search = Search::new(4);
    assert_eq!(search.decide_tiles(&mut wave, (2, 2), only(WALL)), Ok(true));
    assert_eq!(search.decide_tiles(&mut wave, (2, 3), only(COIN)), Ok(false));
    assert_eq!(wave.tiles_at(2, 2).collect::<Vec<_>>(), [WALL]);
    assert!(search.retreat(&mut wave));
    assert!(wave.tiles_at(2, 2).all(|tile| tile != WALL));
}
