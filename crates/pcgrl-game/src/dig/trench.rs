//! The digs that need no search: a trench that is one brick narrower in each layer.

use crate::Move;
use crate::graph::Graph;
use crate::terrain::{BRICK, DigRules, FLOOR, HOLD, SIDEWAYS, Terrain};

/// Links each place to those that a trench from it leads to. An edge stands for many moves, so the
/// graph then tells where the player can go, and no longer how.
pub(crate) fn add_trenches(terrain: &Terrain, graph: &mut Graph) {
    let (width, height) = (terrain.width, terrain.flags.len() / terrain.width);
    // A trench takes about the square of its layers in moves, and twice as many moves more. A third
    // of those are digs.
    let DigRules { step, dig, open, .. } = terrain.dig_rules;
    let moves = (3 * open / (2 * step + dig)) as usize;
    let deepest = (moves + 1).isqrt().saturating_sub(1).max(1);
    for from in terrain.standing() {
        let (x, y) = terrain.position(from);
        for (dig, way) in [(Move::DigLeft, -1), (Move::DigRight, 1)] {
            for depth in 1..=deepest.min(height - 1 - y) {
                let Some(column) =
                    x.checked_add_signed(way * depth as isize).filter(|&it| it < width)
                else {
                    break;
                };
                let (top, hole) = (y * width + column, (y + depth) * width + column);
                let is_clear = terrain.has(top, SIDEWAYS) && !terrain.has(top, HOLD);
                if !is_clear || !(1..=depth).all(|layer| terrain.has(top + layer * width, BRICK)) {
                    break;
                }
                // The player stands in the last hole of the layer above, to dig this one.
                if depth > 1 && !terrain.has(hole.wrapping_add_signed(-way), FLOOR) {
                    break;
                }
                terrain.steps(hole).for_each(|(_, to)| graph.link(from, dig, to));
            }
        }
    }
}
