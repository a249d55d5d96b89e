//! A request's caps on the straight runs of a tile.

use pcgrl_game::Checker;
use wfc_core::{Run, Tile};

use crate::error::Result;
use crate::{Error, Finding, Generator, Level, Request};

/// The longest run that each of some tiles may have, across or down.
pub(crate) struct LongestRuns(pub(crate) Vec<(Tile, usize)>);

impl LongestRuns {
    /// Those that a request asks of a generator.
    pub(crate) fn of(request: &Request, generator: &Generator) -> Result<Self> {
        let characters = generator.legend().characters();
        let cap = |(name, longest): &(String, u32)| {
            let is_called = |&tile: &Tile| {
                generator.game().and_then(|game| game.tile_name(tile)) == Some(name)
                    || name.parse() == Ok(characters[usize::from(tile)])
            };
            let known =
                || characters.iter().map(|it| format!("{it:?}")).collect::<Vec<_>>().join(", ");
            match (0..characters.len()).map(|it| it as Tile).find(is_called) {
                Some(tile) if *longest > 0 => Ok((tile, *longest as usize)),
                Some(_) => Err(format!("a run of {name} cannot be capped at 0; allow 1 or more")),
                None if characters.is_empty() => {
                    Err("these levels' tiles have no names to cap a run by; give a game".into())
                }
                None => Err(format!(
                    "there is no tile {name:?} to cap; use a tile's name, or one of {}",
                    known()
                )),
            }
        };
        request.max_runs.iter().map(cap).collect::<Result<_, _>>().map(Self).map_err(Error::MaxRun)
    }
}

impl Checker<Level> for LongestRuns {
    /// A run along the level's edge does not count, so a floor and an outer wall can stay.
    fn check(&self, level: &Level) -> Finding {
        let tiles = level.grid().clone().without_skins();
        let is_over = |&Run { symbol, start: (x, y), is_down, length }: &Run| {
            let (line, lines) = if is_down { (x, tiles.width()) } else { (y, tiles.height()) };
            let is_capped =
                |&(tile, longest): &(Tile, usize)| tile == symbol.tile && length > longest;
            line != 0 && line + 1 != lines && self.0.iter().any(is_capped)
        };
        let middle = |run: Run| run.place(run.length / 2);
        Finding::of_flaws(tiles.runs().filter(is_over).map(middle).collect())
    }

    fn fault(&self) -> &'static str {
        "had a run that was too long"
    }
}
