//! Standing levels on the examples' ground.

use std::collections::{BTreeMap, BTreeSet};

use wfc_core::{Grid, Narrowed, Patch, Patterns, Reader, Symbol, Wave};

/// Fills the bottom row with the commonest tile of the examples' own. If it can, it then gives each
/// row of windows up to the ground's surface just the patterns that the examples have at that height.
pub(crate) fn lay(wave: &mut Wave, examples: &[Grid], reader: &Reader) -> Narrowed {
    let (height, size) = (wave.height(), reader.size);
    let row = |level: &Grid, up: usize| {
        let y = level.height() - 1 - up;
        (0..level.width()).map(|x| level.symbol(x, y)).collect::<Vec<_>>()
    };
    let mut counts = BTreeMap::<Symbol, usize>::new();
    examples.iter().flat_map(|it| row(it, 0)).for_each(|it| *counts.entry(it).or_default() += 1);
    let ground = counts.into_iter().max_by_key(|&(_, count)| count).map(|(symbol, _)| symbol);
    wave.fix_symbols(|_, y| ground.filter(|_| y + 1 == height))?;

    let thickness = |level: &Grid| {
        let is_ground = |&up: &usize| {
            2 * row(level, up).into_iter().filter(|&it| Some(it) == ground).count() > level.width()
        };
        (0..level.height()).take_while(is_ground).count()
    };
    let thinnest = examples.iter().map(thickness).min().unwrap_or(0);
    let lowest = examples.iter().map(Grid::height).fold(height, usize::min);
    // One row of ground is laid already, and no window can show more of it than that.
    let rows = if thinnest > 1 { (thinnest + 2).saturating_sub(size).max(1) } else { 0 };
    let mut upright = **reader;
    (upright.symmetry, upright.wrap.y) = (reader.symmetry.min(2), false);
    let upright = upright.with(reader.transforms().clone());
    for up in 0..rows.min(lowest + 1 - size) {
        let band = |level: &Grid| {
            let y = level.height() - size - up;
            Patch { x: 0, y, width: level.width(), height: size }.cut(level)
        };
        let bands: Vec<_> = examples.iter().map(band).collect();
        let Ok(found) = Patterns::read(&bands, upright.clone()) else { break };
        let known = wave.rules().patterns();
        let shown: BTreeSet<_> =
            (0..found.count()).filter_map(|it| known.find_window(&found.window(it))).collect();
        let cells: Vec<_> = wave.cells().filter(|cell| cell.y + size + up == height).collect();
        if wave.keep_patterns_at(cells, |_, pattern| shown.contains(&pattern)).is_err() {
            break;
        }
    }
    Ok(())
}
