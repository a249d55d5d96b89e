//! The fuzz targets as a quick test that is the same every time.

use std::panic::catch_unwind;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{TARGETS, Target};

const MUTANTS: usize = 400;
const WORDS: [&str; 12] =
    ["0", "-1", "nan", "1e39", "99999999999999999999", "\"\"", "[]", "{}", "\n", " ", "é", "\0"];

fn mutate(bytes: &mut Vec<u8>, rng: &mut Pcg64Mcg) {
    // Where a file has settings and then data, the settings are the part to change.
    let reach = if rng.random() { bytes.len().min(2000) } else { bytes.len() };
    let start = rng.random_range(0..=reach);
    let end = bytes.len().min(start + rng.random_range(0..12));
    let (end, new) = match rng.random_range(0..4) {
        0 => (end, Vec::new()),
        1 => (start, bytes[start..end].to_vec()),
        2 => (bytes.len().min(start + 1), vec![rng.random_range(b' '..=b'~')]),
        _ => (end, WORDS.choose(rng).unwrap().as_bytes().into()),
    };
    bytes.splice(start..end, new);
}

#[test]
fn no_parser_panics_on_our_own_files_a_little_changed() {
    for target @ Target(name, .., read) in &TARGETS {
        let (seeds, scratch) = (target.seeds(), tempfile::tempdir().unwrap());
        let reads = |bytes: &[u8]| {
            let result = catch_unwind(|| read(bytes, scratch.path()).is_ok());
            result.unwrap_or_else(|_| panic!("{name}: b\"{}\"", bytes.escape_ascii()))
        };
        let rng = &mut Pcg64Mcg::seed_from_u64(1);
        let mutant = |_| {
            let mut bytes = seeds.choose(rng).unwrap().clone();
            (0..rng.random_range(1..3)).for_each(|_| mutate(&mut bytes, rng));
            bytes
        };
        let accepted = (0..MUTANTS).map(mutant).filter(|bytes| reads(bytes)).count();
        assert!(0 < accepted && accepted < MUTANTS, "{name}: {accepted} were read");
    }
}
