//! A prior that knows context: a tile is as likely as the example has it in like surroundings.
//!
//! Each place of the example votes for its tile. Its vote shrinks exponentially with its *mismatch*:
//! the decided tiles that differ from those round it, each counted by its nearness. So an output goes
//! on with one part of the example until that no longer fits, and then changes to the part that fits
//! best. Compare Bateni, Karth and Smith, "Better Resemblance without Bigger Patterns" (2023).

mod alphabet;
mod caps;
mod choice;
mod context;
mod frame;
mod heading;
mod mix;
mod painter;
mod quota;
mod sheet;
mod votes;

use std::sync::OnceLock;

use self::alphabet::Alphabet;
use self::caps::Caps;
use self::sheet::Sheet;
use crate::error::Narrowed;
use crate::{Grid, Patch, Reader, Reading, Rooms, Skin, Symbol, Tile, Wave, bits};

pub use self::choice::Choice;
pub use self::context::Context;
pub use self::heading::Heading;

/// The tiles of a layout to each side of a place that are compared when it is painted.
const PAINTED_RADIUS: usize = 2;

/// The examples, ready to be compared with an output. Any number of [`Context`]s can share one.
#[derive(Debug)]
pub struct Prior {
    reading: Reader,
    alphabet: Alphabet,
    radius: usize,
    /// Each example, and once an output has followed it, a sheet for each of its variants.
    examples: Vec<(Grid, OnceLock<Vec<Sheet>>)>,
    is_framed: bool,
    caps: Caps,
    /// If the examples are layouts, the prior of their swatches.
    painter: Option<Box<Prior>>,
}

impl Prior {
    /// The largest radius.
    pub const MAX_RADIUS: usize = heading::MAX_RADIUS;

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
        let (is_framed, caps, painter) = Default::default();
        Self { reading, alphabet, radius, examples, is_framed, caps, painter }
    }

    /// Has outputs keep their example's walls too, and if they grow from side to side, begin and end as it does.
    pub fn framed(self) -> Self {
        Self { is_framed: true, ..self }
    }

    /// Whether it is [framed](Self::framed).
    pub fn is_framed(&self) -> bool {
        self.is_framed
    }

    /// Ends each straight run of a terrain `tile` at the `longest`, wherever the rules leave another way.
    pub fn capped(mut self, tile: Tile, longest: usize) -> Self {
        self.caps.asked.insert(tile, longest);
        self
    }

    /// Makes it the prior of a wave of [painted](crate::Patterns::painted) patterns, whose layouts its examples
    /// are. `swatches` has a grid for each of those, with the swatch of each place as its skin.
    pub fn painted(mut self, swatches: &[Grid]) -> Self {
        let skins = || swatches.iter().flat_map(Grid::symbols).map(|it| it.skin);
        let first = skins().max().unwrap_or(0) + 1;
        let mut reader = Reader::from(Reading::new(1));
        reader.grounds = vec![0; first.into()];
        for (swatch, own) in skins().zip(self.examples.iter().flat_map(|it| it.0.symbols())) {
            let material = self.alphabet.code(self.reading.ground(own));
            reader.grounds[usize::from(swatch)] = first + material as Skin;
        }
        self.painter = Some(Self::new(swatches, reader, PAINTED_RADIUS).into());
        self.ending_runs()
    }

    /// Ends each straight run of a terrain about where the examples' longest does.
    pub fn ending_runs(mut self) -> Self {
        for (example, (layout, _)) in self.examples.iter().enumerate() {
            let ground = |x, y| self.reading.ground(layout.symbol(x, y));
            let background = self.background(example);
            self.caps
                .follow(&Grid::from_symbols(layout.width(), layout.height(), ground), background);
        }
        self
    }

    /// The terrain under an example's commonest art.
    fn background(&self, example: usize) -> Symbol {
        let art = &self.painter.as_deref().unwrap_or(self).examples[example].0;
        let (commonest, own) = (art.background(), self.examples[example].0.symbols());
        let found = art.symbols().zip(own).find(|it| it.0 == commonest);
        self.reading.ground(found.unwrap_or_default().1)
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
