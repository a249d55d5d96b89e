//! Reading pins in any tileset.

use pcgrl_game::{EMPTY, Pins, Size, text};
use wfc_core::Symbol;

use crate::maps::{Atlas, Syntax, several};
use crate::{Source, Tileset};

const FREE: char = Pins::FREE;

impl Tileset {
    /// Reads a level of known tiles, in which `?`, a transparent tile or a map's lack of one is free.
    pub fn pins(&self, source: Source) -> Result<Pins, String> {
        let mut text = self.text_in(source)?.unwrap_or_default();
        match (self.syntax(source.path, &text), self) {
            (Some(syntax), Self::Maps(atlas)) => return of_map(atlas, (&text, syntax), source),
            (Some(syntax), _) => {
                text = Atlas::spell((&text, syntax), source, self.game(), Some(FREE))?
            }
            (None, Self::Maps(atlas)) if atlas.game().is_none() => {
                let problem =
                    "the examples are maps; draw the pins as one, and leave free places empty";
                return Err(problem.into());
            }
            (None, _) => {}
        }
        let (mut legend, known) = (self.legend().unwrap_or_default(), self.characters());
        let pins = match self {
            Self::Pixels(palette) => return palette.pins(source.bytes),
            Self::Game(_) | Self::Edited(_) | Self::Maps(_) => Pins::parse(&text, &legend),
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

fn of_map(atlas: &Atlas, file: (&str, Syntax), source: Source) -> Result<Pins, String> {
    let mut wider = atlas.clone();
    let [(_, level)]: [_; 1] = wider.learn(file, source)?.try_into().map_err(several)?;
    let pinned = |x, y| match level.symbol(x, y) {
        Symbol { tile, skin } if wider.is_blank(skin) => (tile != EMPTY).then(|| tile.into()),
        symbol => Some(symbol),
    };
    let mut places = (0..level.height()).flat_map(|y| (0..level.width()).map(move |x| (x, y)));
    match places.find(|&(x, y)| pinned(x, y).is_some_and(|it| usize::from(it.skin) > atlas.skins()))
    {
        Some(place) => Err(format!(
            "{}: no example has this stack of tiles; copy all the layers of a place from an example, \
             or empty them all to leave it free",
            text::place(&place)
        )),
        None => Ok(Pins::from_symbols(Size::of(&level), pinned)),
    }
}
