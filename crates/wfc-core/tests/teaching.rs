//! Teaching, against a checker that only compares rectangles of tiles and shares no code with it.

use std::collections::HashSet;
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wfc_core::{Film, Grid, Patch, Patterns, Reading, Search, Teacher, Wave, Wrap};

type Rows = Vec<Vec<u8>>;

const FLAT: Wrap = Wrap { x: false, y: false };

fn rows(grid: &Grid) -> Rows {
    (0..grid.height()).map(|y| grid.row(y).to_vec()).collect()
}

fn grid(rows: &Rows) -> Grid {
    Grid::from_fn(rows[0].len(), rows.len(), |x, y| rows[y][x])
}

fn drawn(text: &str) -> Grid {
    grid(&text.split(' ').map(|row| row.bytes().map(|digit| digit - b'0').collect()).collect())
}

/// The rectangles of these shapes in the first variants of some pictures. Wrapping is done by
/// laying copies side by side.
fn pieces(
    pictures: &[Grid],
    shapes: &[(usize, usize)],
    symmetry: usize,
    wrap: Wrap,
) -> HashSet<Rows> {
    let mut found = HashSet::new();
    for picture in pictures {
        let mut picture = rows(picture);
        if wrap.x {
            picture = picture.iter().map(|row| row.repeat(2)).collect();
        }
        if wrap.y {
            picture.extend(picture.clone());
        }
        for variant in 0..symmetry {
            let mut seen = picture.clone();
            for _ in 0..variant / 2 {
                let column = |x: usize| seen.iter().map(|row| row[x]).collect();
                seen = (0..seen[0].len()).rev().map(column).collect();
            }
            if variant % 2 == 1 {
                seen.iter_mut().for_each(|row| row.reverse());
            }
            for &(width, height) in shapes {
                for band in seen.windows(height) {
                    for x in 0..(band[0].len() + 1).saturating_sub(width) {
                        found.insert(band.iter().map(|row| row[x..x + width].to_vec()).collect());
                    }
                }
            }
        }
    }
    found
}

fn noise(rng: &mut Pcg64Mcg, sides: std::ops::Range<usize>) -> Grid {
    let (kinds, density) = (rng.random_range(2..4), rng.random_range(0.1..0.7));
    Grid::from_fn(rng.random_range(sides.clone()), rng.random_range(sides), |_, _| {
        if rng.random_bool(density) { rng.random_range(0..kinds) } else { 0 }
    })
}

fn teacher(positives: &[Grid], reading: Reading) -> Teacher {
    Teacher::new(Patterns::read(positives, reading).unwrap(), positives, reading)
}

fn output(teacher: &Teacher, wrap: Wrap, rng: &mut Pcg64Mcg) -> Option<Grid> {
    let (width, height) = (rng.random_range(4..16), rng.random_range(4..16));
    let mut wave = Wave::wrapped(Arc::new(teacher.rules()), width, height, wrap).ok()?;
    Search::repairing(&wave).complete(&mut wave, rng).ok()?;
    wave.to_grid().inspect(|made| assert_eq!((made.width(), made.height()), (width, height)))
}

fn can_make(teacher: &Teacher, picture: &Grid) -> bool {
    Wave::new(Arc::new(teacher.rules()), picture.width(), picture.height())
        .is_ok_and(|mut wave| wave.fix_tiles(|x, y| Some(picture.get(x, y))).is_ok())
}

#[test]
fn no_output_has_a_forbidden_adjacency_or_a_foreign_window_and_positives_stay_allowed() {
    let (mut outputs, mut forbidden_in_all, mut novel, mut sparse) = (0, 0, 0, 0);
    for seed in 0..300 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut reading = Reading::new(rng.random_range(1..=3));
        reading.symmetry = rng.random_range(1..=8);
        reading.wrap = Wrap { x: rng.random(), y: rng.random() };
        let Reading { size, symmetry, wrap, .. } = reading;
        // Over 1,024 patterns, the solver has other tables.
        let sides = if seed % 12 == 1 { 14..17 } else { 4..11 };
        let positives: Vec<_> =
            (0..rng.random_range(1..4)).map(|_| noise(rng, sides.clone())).collect();
        let mut teacher = teacher(&positives, reading);
        let observed = seed % 5 == 0;
        if observed {
            teacher.allow_only_observed();
        }
        sparse += usize::from(teacher.patterns().count() > 1024);

        let long = [(size + 1, size), (size, size + 1)];
        let windows = pieces(&positives, &[(size, size)], symmetry, wrap);
        let shown = pieces(&positives, &long, symmetry, wrap);
        assert_eq!(teacher.patterns().count(), windows.len(), "seed {seed}");
        let mut forbidden = HashSet::new();
        for _ in 0..5 {
            let joined = Wrap { x: rng.random(), y: rng.random() };
            let mut negative = noise(rng, 3..7);
            if let Some(made) = output(&teacher, joined, rng) {
                let own = |shapes: &[_]| pieces(std::slice::from_ref(&made), shapes, 1, joined);
                assert!(own(&[(size, size)]).is_subset(&windows), "seed {seed}");
                assert!(own(&long).is_disjoint(&forbidden), "seed {seed}");
                assert!(!observed || own(&long).is_subset(&shown), "seed {seed}");
                novel += own(&long).difference(&shown).count();
                outputs += 1;
                let (width, height) = (rng.random_range(3..=made.width()), rng.random_range(3..5));
                negative = Patch { x: 0, y: 0, width, height }.cut(&made);
            }
            forbidden_in_all += teacher.forbid(&negative).forbidden.len();
            forbidden.extend(&pieces(&[negative], &long, symmetry, FLAT) - &shown);
        }

        // Of all that the windows could make, exactly what was forbidden is refused.
        let rules = Arc::new(teacher.rules());
        let allowed = |piece: &Rows| {
            Wave::new(rules.clone(), piece[0].len(), piece.len())
                .is_ok_and(|mut wave| wave.fix_tiles(|x, y| Some(piece[y][x])).is_ok())
        };
        assert!(shown.iter().all(allowed), "seed {seed}");
        assert!(!forbidden.iter().any(allowed), "seed {seed}");
        for piece in pieces(&[noise(rng, 6..9)], &long, 1, FLAT).difference(&forbidden) {
            let known = pieces(&[grid(piece)], &[(size, size)], 1, FLAT).is_subset(&windows);
            let expected = if observed { shown.contains(piece) } else { known };
            assert_eq!(allowed(piece), expected, "seed {seed}");
        }
    }
    assert!(outputs > 1000 && forbidden_in_all > 1000, "{outputs} {forbidden_in_all}");
    assert!(novel > 1000 && sparse > 0, "{novel} {sparse}");
}

#[test]
fn a_lesson_says_what_became_of_each_adjacency() {
    // Bars of two and of three, whose windows can also make a bar of any length.
    let positives = [drawn("00110111000 00000000000")];
    let mut teacher = teacher(&positives, Reading::new(2));
    let mut forbid = |text| {
        let lesson = teacher.forbid(&drawn(text));
        let places: Vec<_> = lesson.forbidden.iter().map(|at| (at.x, at.y, at.width)).collect();
        (places, lesson.shown, lesson.repeated, lesson.foreign)
    };
    assert_eq!(forbid("00100 00000"), (vec![(1, 0, 3)], 2, 0, 0));
    assert_eq!(forbid("010 000"), (vec![], 0, 1, 0));
    assert_eq!(forbid("111 000"), (vec![], 1, 0, 0));
    assert_eq!(forbid("012 000"), (vec![], 0, 0, 1));
    assert_eq!(forbid("01 00"), (vec![], 0, 0, 0));
    assert!(can_make(&teacher, &drawn("011110 000000")) && !can_make(&teacher, &drawn("010 000")));
}

#[test]
fn the_novelties_of_a_level_are_the_places_that_a_negative_would_forbid() {
    let mut teacher = teacher(&[drawn("00110111000 00000000000")], Reading::new(2));
    let level = drawn("01001101 00000000");
    assert_eq!(teacher.novelties(&level), [Patch { x: 0, y: 0, width: 3, height: 2 }]);
    teacher.forbid(&level);
    assert_eq!(teacher.novelties(&level), []);
}

#[test]
fn a_film_starts_with_the_blend_of_the_patterns_and_ends_with_the_output() {
    let rules = teacher(&[drawn("0001")], Reading::new(1)).rules();
    let (mut wave, mut film) = (Wave::new(Arc::new(rules), 10, 10).unwrap(), Film::new(20));
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    let shoot = |wave: &Wave| {
        film.shoot(wave);
        true
    };
    Search::new(0).complete_watched(&mut wave, rng, shoot).unwrap();
    assert_eq!((film.frames().len(), film.frames()[0].len()), (21, 100));
    assert_eq!(film.frames()[0][7], (7, vec![(0, 191), (1, 63)]));
    let mut shown = vec![Vec::new(); 100];
    film.frames().iter().flatten().for_each(|(place, blend)| shown[*place].clone_from(blend));
    let output = wave.to_grid().unwrap();
    assert!(shown.iter().zip(output.tiles()).all(|(blend, &tile)| *blend == [(tile, 255)]));
}
