//! Learns from one pond, and draws a field with as many as it likes.

use std::sync::Arc;

use rand::SeedableRng;
use wfc_core::{Grid, Patterns, Rules, Search, Wave};

fn main() -> Result<(), wfc_core::Error> {
    let drawing = [
        "........", "........", "..####..", "..#~~#..", "..#~~#..", "..####..", "........",
        "........",
    ];
    let example = Grid::from_fn(8, 8, |x, y| drawing[y].as_bytes()[x]);
    let rules = Arc::new(Rules::new(Patterns::from_examples(&[example], 2)?));

    let mut wave = Wave::new(rules, 40, 12)?;
    Search::new(1000).complete(&mut wave, &mut rand_pcg::Pcg64Mcg::seed_from_u64(1))?;

    let field = wave.to_grid().expect("every cell is decided");
    for row in (0..field.height()).map(|y| String::from_utf8_lossy(field.row(y))) {
        println!("{row}");
        assert!(!row.contains(".~"), "the example always has a bank before the water");
    }
    Ok(())
}
