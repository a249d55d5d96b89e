//! The solver against a naive one, on seeded random examples.

use std::collections::HashSet;
use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wfc_core::{Cell, Error, Grid, Pair, Patterns, Rules, Search, Validity, Wave, Wrap};

/// Lists of patterns, made consistent by comparing tiles until nothing changes.
#[derive(Clone)]
struct Naive<'a> {
    patterns: &'a Patterns,
    forbidden: &'a HashSet<Pair>,
    wrap: Wrap,
    columns: usize,
    cells: Vec<Vec<usize>>,
}

impl Naive<'_> {
    fn agree(&self, a: usize, b: usize, dx: isize, dy: isize) -> bool {
        let n = self.patterns.size() as isize;
        let (first, second) = if dx + dy > 0 { (a, b) } else { (b, a) };
        let overlap_agrees = (0..n * n).all(|place| {
            let (x, y) = (place % n - dx, place / n - dy);
            !(0..n).contains(&x)
                || !(0..n).contains(&y)
                || self.patterns.tiles(a)[place as usize]
                    == self.patterns.tiles(b)[(y * n + x) as usize]
        });
        overlap_agrees && !self.forbidden.contains(&Pair { first, second, vertical: dy != 0 })
    }

    fn settle(&mut self) -> bool {
        let (columns, rows) = (self.columns as isize, (self.cells.len() / self.columns) as isize);
        loop {
            let before = self.cells.clone();
            for index in 0..columns * rows {
                for (dx, dy) in [(-1, 0), (1, 0), (0, -1), (0, 1)] {
                    let (x, y) = (index % columns + dx, index / columns + dy);
                    let x = if self.wrap.x { x.rem_euclid(columns) } else { x };
                    let y = if self.wrap.y { y.rem_euclid(rows) } else { y };
                    if (0..columns).contains(&x) && (0..rows).contains(&y) {
                        let others = &self.cells[(y * columns + x) as usize];
                        let mut kept = self.cells[index as usize].clone();
                        kept.retain(|&a| others.iter().any(|&b| self.agree(a, b, dx, dy)));
                        self.cells[index as usize] = kept;
                    }
                }
            }
            if before == self.cells {
                return self.cells.iter().all(|cell| !cell.is_empty());
            }
        }
    }
}

fn random_example(rng: &mut Pcg64Mcg) -> Grid {
    let (kinds, noise) = (rng.random_range(2..5), rng.random_range(0.1..0.9));
    let (width, height) = (rng.random_range(5..16), rng.random_range(5..16));
    Grid::from_fn(width, height, |_, _| {
        if rng.random_bool(noise) { rng.random_range(0..kinds) } else { 0 }
    })
}

fn rules(example: &Grid, size: usize) -> Arc<Rules> {
    Arc::new(Rules::new(Patterns::from_examples(std::slice::from_ref(example), size).unwrap()))
}

fn windows(grid: &Grid) -> HashSet<Vec<u8>> {
    let mut windows = HashSet::new();
    grid.for_each_window(3, |window| windows.extend([window.to_vec()]));
    windows
}

fn contents(wave: &Wave) -> Vec<Vec<usize>> {
    wave.cells().map(|cell| wave.patterns_at(cell).collect()).collect()
}

fn tiles(wave: &Wave) -> Vec<Vec<u8>> {
    let places = 0..wave.width() * wave.height();
    places.map(|at| wave.tiles_at(at % wave.width(), at / wave.width()).collect()).collect()
}

#[test]
fn propagation_equals_the_naive_fixed_point() {
    let (mut changes, mut contradictions, mut words) = (0, 0, HashSet::new());
    for seed in 0..320 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        // Sets of each length in words have code of their own, so the last seeds go through them.
        let (size, example, side) = match seed.checked_sub(300) {
            None => (rng.random_range(1..=4), random_example(rng), 1..7),
            Some(step) => {
                let width = 8 * step as usize + 8;
                (3, Grid::from_fn(width, 10, |_, _| rng.random_range(0..4)), 2..3)
            }
        };
        let patterns = &Patterns::from_examples(&[example], size).unwrap();
        let mut forbidden = HashSet::new();
        if seed % 2 == 1 {
            let count = patterns.count();
            forbidden.extend((0..count * count / 3).map(|_| Pair {
                first: rng.random_range(0..count),
                second: rng.random_range(0..count),
                vertical: rng.random(),
            }));
        }
        let rules = Rules::with_validity(patterns.clone(), &Validity::all_but(forbidden.clone()));
        let (columns, rows) = (rng.random_range(side.clone()), rng.random_range(side));
        let wrap = Wrap { x: seed % 3 == 0 && columns >= size, y: seed % 5 == 0 && rows >= size };
        let tiles = |cells, wraps| if wraps { cells } else { cells + size - 1 };
        let cells = vec![(0..patterns.count()).collect(); columns * rows];
        let mut naive = Naive { patterns, forbidden: &forbidden, wrap, columns, cells };
        let wave = Wave::wrapped(rules.into(), tiles(columns, wrap.x), tiles(rows, wrap.y), wrap);
        assert_eq!(wave.is_ok(), naive.settle(), "seed {seed}");
        let Ok(mut wave) = wave else { continue };
        words.insert(patterns.count().div_ceil(64));

        for _ in 0..10 {
            let cell = Cell { x: rng.random_range(0..columns), y: rng.random_range(0..rows) };
            let index = cell.y * columns + cell.x;
            let pattern = *naive.cells[index].choose(rng).unwrap();
            let mut next = naive.clone();
            let result = match rng.random_range(0..3) {
                0 => {
                    next.cells[index] = vec![pattern];
                    wave.collapse(cell, pattern)
                }
                1 => {
                    next.cells[index].retain(|&other| other != pattern);
                    wave.ban(cell, pattern)
                }
                _ => {
                    let tile = patterns.tiles(pattern)[0];
                    next.cells[index].retain(|&other| patterns.tiles(other)[0] != tile);
                    wave.ban_tile(tile, |x, y| (x, y) == (cell.x, cell.y))
                }
            };
            assert_eq!(result.is_ok(), next.settle(), "seed {seed}");
            if result.is_ok() {
                naive = next;
                changes += 1;
            } else {
                contradictions += 1;
            }
            assert_eq!(contents(&wave), naive.cells, "seed {seed}");
            let open = || naive.cells.iter().map(Vec::len).filter(|&count| count > 1);
            assert_eq!(wave.next_cell().map(|cell| wave.patterns_at(cell).count()), open().min());
            assert_eq!(wave.undecided(), open().count());
        }
    }
    assert!(changes > 500 && contradictions > 100, "{changes} {contradictions}");
    assert!((1..=18).all(|length| words.contains(&length)), "{words:?}");
}

#[test]
fn a_change_is_reported_and_can_be_undone() {
    let mut steps = 0;
    for seed in 0..100 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let Ok(mut wave) = Wave::new(rules(&random_example(rng), 3), 9, 7) else { continue };
        let mut history = Vec::new();
        while let Some(cell) = wave.next_cell() {
            let (mark, before) = (wave.mark(), tiles(&wave));
            history.push((mark, cell, contents(&wave)));
            if wave.collapse(cell, wave.draw(cell, rng)).is_err() {
                break;
            }
            let reported: HashSet<_> =
                wave.changed_since(mark).flat_map(|cell| wave.places_of(cell)).collect();
            for (at, now) in tiles(&wave).iter().enumerate() {
                let bits: u32 = now.iter().map(|tile| 1 << tile).sum();
                assert_eq!(wave.tile_bits(at % 9, at / 9), bits);
                assert!(*now == before[at] || reported.contains(&(at % 9, at / 9)));
            }
        }
        for (mark, cell, before) in history.into_iter().rev() {
            wave.undo(mark);
            assert_eq!((wave.next_cell(), contents(&wave)), (Some(cell), before));
            steps += 1;
        }
    }
    assert!(steps > 300);
}

/// Rules whose classes have one pattern or dozens, and whose sets have parts of several words.
fn many_patterns() -> (Grid, Arc<Rules>) {
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    let example =
        Grid::from_fn(
            130,
            130,
            |_, _| if rng.random_bool(0.4) { rng.random_range(0..5) } else { 0 },
        );
    let rules = rules(&example, 3);
    assert!(rules.patterns().count() > 64 * 64);
    (example, rules)
}

#[test]
fn with_thousands_of_patterns_every_one_left_has_neighbours_and_each_change_can_be_undone() {
    let (rules, rng) = (many_patterns().1, &mut Pcg64Mcg::seed_from_u64(2));
    let patterns = rules.patterns();
    let part = |pattern, places: [usize; 6]| places.map(|place| patterns.tiles(pattern)[place]);
    let (across, down) =
        ([[1, 2, 4, 5, 7, 8], [0, 1, 3, 4, 6, 7]], [[3, 4, 5, 6, 7, 8], [0, 1, 2, 3, 4, 5]]);
    let mut wave = Wave::new(rules.clone(), 7, 6).unwrap();
    let (mut history, mut expected) = (Vec::new(), contents(&wave));
    while let Some(cell) = wave.next_cell() {
        let (mark, pattern) = (wave.mark(), wave.draw(cell, rng));
        history.push((mark, expected.clone()));
        wave.collapse(cell, pattern).unwrap();
        expected[cell.y * 5 + cell.x] = vec![pattern];
        let mut before = Vec::new();
        while before != expected {
            before.clone_from(&expected);
            let pairs = (0..20).filter(|at| at % 5 < 4).map(|at| ([at, at + 1], across));
            for (cells, places) in pairs.chain((0..15).map(|at| ([at, at + 5], down))) {
                for (from, to) in [(0, 1), (1, 0)] {
                    let shown = expected[cells[from]].iter().map(|&it| part(it, places[from]));
                    let shown: HashSet<_> = shown.collect();
                    expected[cells[to]].retain(|&it| shown.contains(&part(it, places[to])));
                }
            }
        }
        assert_eq!(contents(&wave), expected);
    }
    assert!(history.len() > 8);
    wave.forget_before(history[2].0);
    for (mark, before) in history.drain(2..).rev() {
        wave.undo(mark);
        assert_eq!(wave.patterns_left(), before.iter().map(Vec::len).sum());
        assert_eq!(contents(&wave), before);
    }
}

#[test]
fn lazy_propagation_leaves_more_to_undecided_cells_and_adds_no_window() {
    let (example, rules) = many_patterns();
    let full = Wave::new(rules, 12, 10).unwrap();
    let mut lazy = full.clone();
    lazy.propagate_lazily();
    let left = [&full, &lazy].map(|prepared| {
        let mut wave = full.clone();
        wave.reset(prepared, 0);
        wave.collapse(Cell { x: 4, y: 4 }, 0).unwrap();
        contents(&wave)
    });
    assert_ne!(left[0], left[1]);
    assert!(
        left[0].iter().zip(&left[1]).all(|(a, b)| a.iter().all(|it| b.binary_search(it).is_ok()))
    );
    for seed in 0..5 {
        let mut wave = lazy.clone();
        Search::repairing(&lazy).complete(&mut wave, &mut Pcg64Mcg::seed_from_u64(seed)).unwrap();
        assert!(windows(&wave.to_grid().unwrap()).is_subset(&windows(&example)));
    }
}

#[test]
fn backtracking_finishes_what_plain_collapse_cannot_and_adds_no_window() {
    let mut finished = [0, 0];
    for seed in 0..200 {
        let example = random_example(&mut Pcg64Mcg::seed_from_u64(seed));
        let Ok(prepared) = Wave::new(rules(&example, 3), 14, 14) else { continue };
        for (finished, budget) in finished.iter_mut().zip([0, 500]) {
            let mut wave = prepared.clone();
            if Search::new(budget).complete(&mut wave, &mut Pcg64Mcg::seed_from_u64(seed)).is_ok() {
                assert!(windows(&wave.to_grid().unwrap()).is_subset(&windows(&example)));
                *finished += 1;
            }
        }
    }
    assert!(finished[0] > 20 && finished[1] > finished[0] + 5, "{finished:?}");
}

#[test]
fn repairing_finishes_what_its_backtracking_cannot_and_keeps_the_windows_and_earlier_bans() {
    let mut repaired = 0;
    for seed in 0..150 {
        let rng = || Pcg64Mcg::seed_from_u64(seed);
        // The patterns of this much noise often contradict.
        let mut noise = rng();
        let example = Grid::from_fn(15, 15, |_, _| noise.random_range(0..2));
        let Ok(mut wave) = Wave::new(rules(&example, 3), 30, 24) else { continue };
        if wave.ban_tile(1, |x, y| x == 15 && y % 4 == 0).is_ok()
            && Search::new(32).complete(&mut wave.clone(), &mut rng()).is_err()
            && Search::repairing(&wave).complete(&mut wave, &mut rng()).is_ok()
        {
            let (output, known) = (wave.to_grid().unwrap(), windows(&example));
            assert!(windows(&output).is_subset(&known), "seed {seed}");
            assert!(output.find(1).all(|(x, y)| x != 15 || y % 4 != 0), "seed {seed}");
            repaired += 1;
        }
    }
    assert!(repaired > 5, "{repaired}");
}

#[test]
fn a_search_forgets_only_what_its_budget_cannot_reach() {
    let coin = Grid::from_fn(2, 1, |x, _| x as u8);
    for decisions in 3..20 {
        let (mut wave, mut search) = (Wave::new(rules(&coin, 1), 20, 1).unwrap(), Search::new(3));
        for x in 0..decisions {
            assert_eq!(search.decide(&mut wave, Cell { x, y: 0 }, 0), Ok(true));
        }
        assert_eq!([(); 4].map(|()| search.retreat(&mut wave)), [true, true, true, false]);
        let mut expected = vec![vec![0]; decisions - 3];
        expected.push(vec![1]);
        expected.resize(20, vec![0, 1]);
        assert_eq!(contents(&wave), expected);
    }
}

#[test]
fn patterns_are_drawn_by_their_frequency() {
    let wave = Wave::new(rules(&Grid::from_fn(4, 1, |x, _| u8::from(x == 0)), 1), 1, 1).unwrap();
    let rng = &mut Pcg64Mcg::seed_from_u64(0);
    let rare: usize = (0..4000).map(|_| wave.draw(Cell { x: 0, y: 0 }, rng)).sum();
    assert!((900..1100).contains(&rare), "{rare}");
}

#[test]
fn impossible_requests_are_refused_with_their_cause() {
    let unique = Grid::from_fn(3, 3, |x, y| (3 * y + x) as u8);
    let learn = |size| Patterns::from_examples(std::slice::from_ref(&unique), size);
    assert_eq!(learn(0), Err(Error::PatternSize(0)));
    assert_eq!(learn(4), Err(Error::SmallerThanPattern { width: 3, height: 3, size: 4 }));
    assert!(matches!(Wave::new(rules(&unique, 2), 4, 3), Err(Error::Contradiction(_))));
    assert!(matches!(Wave::new(rules(&unique, 2), usize::MAX, 9), Err(Error::TooLarge { .. })));

    let rng = &mut Pcg64Mcg::seed_from_u64(0);
    let noise = Grid::from_fn(200, 200, |_, _| rng.random());
    assert_eq!(Patterns::from_examples(&[noise], 3), Err(Error::TooManyPatterns));
}
