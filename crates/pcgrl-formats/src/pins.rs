//! Reading pins in any tileset.

use pcgrl_env::{Pins, text};

use crate::{Source, Tileset};

const FREE: char = Pins::FREE;

impl Tileset {
    /// Reads a level of known tiles, in which `?`, a transparent tile or a map's lack of one is free.
    pub fn pins(&self, source: Source) -> Result<Pins, String> {
        let text = self.text_in(source, Some(FREE))?.unwrap_or_default();
        let (mut legend, known) = (self.legend().unwrap_or_default(), self.characters());
        let pins = match self {
            Self::Pixels(palette) => return palette.pins(source.bytes),
            Self::Game(_) | Self::Edited(_) => Pins::parse(&text, &legend),
            _ => legend.learn(&text).map(|level| Pins::of_level(&level, &legend)),
        };
        let pins = pins.map_err(|error| error.to_string())?;
        self.note_spaces(source.path, &text, pins.size());
        if known.contains(&FREE) {
            tracing::warn!("{FREE} is one of the tiles, but in the pins it means a free place");
        }
        let unknown = |(at, &tile): (usize, &Option<u8>)| {
            Some((at, usize::from(tile?))).filter(|&(_, tile)| tile >= known.len())
        };
        let Some((at, tile)) = pins.tiles().iter().enumerate().find_map(unknown) else {
            return Ok(pins);
        };
        Err(format!(
            "{}: no example has the tile {:?}; use one that they have, or {FREE} to leave it free",
            text::place(&(at % pins.size().width, at / pins.size().width)),
            legend.characters()[tile],
        ))
    }
}
