//! A prior that knows context: a tile is as likely as the example has it in like surroundings.
//!
//! Each place of the example votes for its tile. Its vote shrinks exponentially with its *mismatch*:
//! the decided tiles that differ from those round it, each counted by its nearness. So an output goes
//! on with one part of the example until that no longer fits, and then changes to the part that fits
//! best. Compare Bateni, Karth and Smith, "Better Resemblance without Bigger Patterns" (2023).

mod alphabet;
mod choice;
mod context;
mod layout;
mod mix;
mod quota;
mod sheet;
mod votes;

use std::sync::OnceLock;

use self::alphabet::Alphabet;
use self::sheet::Sheet;
use crate::error::Narrowed;
use crate::{Edge, Grid, Patch, Reader, Rooms, Wave, bits};

pub use self::choice::Choice;
pub use self::context::Context;
pub use self::layout::Layout;

/// The examples, ready to be compared with an output. Any number of [`Context`]s can share one.
#[derive(Debug)]
pub struct Prior {
    reading: Reader,
    alphabet: Alphabet,
    radius: usize,
    /// Each example, and once an output has followed it, a sheet for each of its variants.
    examples: Vec<(Grid, OnceLock<Vec<Sheet>>)>,
}

impl Prior {
    /// The largest radius.
    pub const MAX_RADIUS: usize = layout::MAX_RADIUS;

    /// The prior that looks `radius` tiles round a place. A wider one keeps larger shapes whole, and
    /// copies more.
    ///
    /// # Panics
    /// If there is no example, or the radius is over [`Self::MAX_RADIUS`].
    pub fn new(examples: &[Grid], reading: impl Into<Reader>, radius: usize) -> Self {
        assert!(!examples.is_empty() && radius <= Self::MAX_RADIUS);
        let reading = reading.into();
        let alphabet = Alphabet::new(examples, &reading);
        let examples = examples.iter().map(|example| (example.clone(), OnceLock::new())).collect();
        Self { reading, alphabet, radius, examples }
    }

    /// Where an `example`, which is its index, has one terrain all along an edge, as a floor or an
    /// outer wall is, gives the wave that edge too. A place that cannot have it is left free, and
    /// so is a seam.
    pub fn keep_edges(&self, example: usize, wave: &mut Wave, layout: Layout) {
        let (grid, lattice) = (&self.examples[example].0, *wave.lattice());
        let edge = |(width, height): (usize, usize), side: usize| {
            let place = move |at| [(0, at), (width - 1, at), (at, 0), (at, height - 1)][side];
            (0..if side < 2 { height } else { width }).map(place)
        };
        let wraps = |side: usize| [lattice.across, lattice.down][side / 2].position(0).is_none();
        let is_edge = |&side: &usize| !wraps(side) && !layout.seams.contains(Edge::ALL[side]);
        for side in (0..4).filter(is_edge).filter(|_| self.is_upright()) {
            let theirs: Vec<_> = edge((grid.width(), grid.height()), side)
                .map(|(x, y)| self.reading.ground(grid.symbol(x, y)))
                .collect();
            if theirs.iter().any(|it| it.tile != theirs[0].tile) {
                continue;
            }
            let has_one_skin =
                self.alphabet.has_skins() && theirs.iter().all(|&it| it == theirs[0]);
            for place in edge((wave.width(), wave.height()), side) {
                _ = match has_one_skin {
                    true => {
                        wave.keep_symbols([place], |_, it| self.reading.ground(it) == theirs[0])
                    }
                    false => {
                        wave.keep_tiles(place, |it| self.reading.terrain(it) == theirs[0].tile)
                    }
                };
            }
        }
    }

    /// Whether its examples repeat on a grid of rooms.
    pub fn has_rooms(&self) -> bool {
        self.reading.rooms != Rooms::NONE
    }

    /// Keeps each pattern to the places within a [room](crate::Reading::rooms) at which an example has it.
    pub fn keep_rooms(&self, wave: &mut Wave) -> Narrowed {
        let (reading, patterns, words) =
            (&self.reading, wave.rules().patterns(), wave.rules().words());
        // A room may be larger than the output, whose own places are all that need a set.
        let Rooms { width, height } = reading.rooms;
        let kept = Rooms { width: width.min(wave.width()), height: height.min(wave.height()) };
        let mut shown = vec![0; kept.width * kept.height * words];
        for variant in self.examples.iter().flat_map(|(grid, _)| reading.variants(grid.clone())) {
            let patches = Patch::all(&variant, (reading.size, reading.size), reading.wrap);
            for patch in
                patches.filter(|it| it.x % width < kept.width && it.y % height < kept.height)
            {
                let set = &mut shown[kept.phase(patch.x % width, patch.y % height) * words..];
                let windows = reading.thinned(patch.cut(&variant)).into_iter().flatten();
                let found = windows.filter_map(|window| patterns.find_window(&window));
                found.for_each(|pattern| bits::insert(set, pattern));
            }
        }
        wave.keep_patterns(|cell| &shown[kept.phase(cell.x, cell.y) * words..][..words])
    }

    fn sheets(&self, example: usize) -> &[Sheet] {
        let (grid, sheets) = &self.examples[example];
        let sheet =
            |variant: Grid| Sheet::new(&variant, &self.reading, &self.alphabet, self.radius);
        sheets.get_or_init(|| self.reading.variants(grid.clone()).map(sheet).collect())
    }

    /// Whether a tile's height in the example says anything.
    fn is_upright(&self) -> bool {
        self.reading.symmetry <= 2 && !self.reading.wrap.y
    }
}
