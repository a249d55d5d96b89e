//! Parting a designer's maps into layouts and art, so that new layouts can be painted in that art.
//!
//! A place's stack of tiles is nearly unique, so WFC on stacks can only copy. Here each stack is a *swatch*
//! of a *material*, such as grass, road or house, and a map's *layout* is the material at each place. A
//! [`Painting`] has the rules of a wave in which a layout is decided first and painted after. That wave
//! holds only what can be painted with no *seam*: a pair of tiles that no example has side by side in its layer.

mod art;
mod blockout;
mod copying;
mod fits;
mod labelling;
mod likeness;
mod materials;
mod painting;
mod pieces;
mod regions;
mod rules;
mod swatches;

pub use art::{Art, LayerTile, Wang};
pub use blockout::{Blockout, Painted};
pub use copying::Copying;
pub use materials::MAX_MATERIALS;
pub use painting::Painting;
pub use swatches::extra_materials;

type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;
type Set<T> = std::collections::HashSet<T, foldhash::fast::FixedState>;

/// Numbers things in the order that they are first seen, from 0.
fn number<T: std::hash::Hash + Eq>(known: &mut Map<T, usize>, thing: T) -> usize {
    let next = known.len();
    *known.entry(thing).or_insert(next)
}
