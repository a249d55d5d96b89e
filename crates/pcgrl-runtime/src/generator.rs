//! What other programs call to make levels.

use std::ops::ControlFlow;

#[cfg(doc)]
use crate::Grid;
use crate::error::Result;
use crate::internal::{Sampler, WfcSpec};
use crate::{Error, Game, Legend, Level, Progress, Request, Size, Skin, WfcSettings};

/// All that making levels needs. Threads can share one.
#[derive(Clone, Debug)]
pub struct Generator(Sampler);

impl Generator {
    /// Reads the file that `pcgrl export` wrote, in this release or any earlier one.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Sampler::from_bytes(bytes).map(Self)
    }

    /// Plain WFC, with no policy, from example levels as text. Its levels look like them, and need
    /// not be playable. In a `game`, each has exactly one player.
    pub fn from_examples(
        examples: &[&str],
        game: Option<&Game>,
        settings: WfcSettings,
        size: Size,
    ) -> Result<Self> {
        let mut legend = game.map(Game::legend).unwrap_or_default();
        let read = |(index, text): (usize, &&str)| {
            let level = if game.is_some() { legend.parse(text) } else { legend.learn(text) };
            level.map_err(|error| Error::Example { index, problem: error.to_string() })
        };
        let positives = examples.iter().enumerate().map(read).collect::<Result<_>>()?;
        let (game, transforms) = (game.cloned(), legend.mirror(Legend::HALVES));
        let spec = WfcSpec { game, positives, settings, size, transforms, ..WfcSpec::default() };
        Sampler::plain(spec.learn()?, legend).map(Self)
    }

    /// The size of its levels, unless a request gives another.
    pub fn size(&self) -> Size {
        self.0.method.size()
    }

    /// The character of each tile. It reads the text of pins and negatives too.
    pub fn legend(&self) -> &Legend {
        &self.0.legend
    }

    /// If it learnt from a designer's maps, the names of their layers from the bottom up.
    pub fn layers(&self) -> &[String] {
        &self.0.stacks.layers
    }

    /// What each of those layers holds at a place that has this [skin](Grid::skins): Tiled's global
    /// tile ID, an IntGrid value, one more than LDtk's tile ID, or a table's number. 0 is nothing.
    pub fn stack(&self, skin: Skin) -> Option<&[i64]> {
        self.0.stacks.of(skin)
    }

    /// The tiles' roles and the player's moves. Of the edited games, only Lode Runner has these.
    pub fn game(&self) -> Option<&Game> {
        self.0.method.game()
    }

    /// What its game is called, if it has one. That includes every edited game.
    pub fn game_name(&self) -> Option<&str> {
        self.0.method.game_name()
    }

    /// The level that `seed` names. A policy's level has been checked against the request.
    pub fn generate(&self, request: &Request, seed: u64) -> Result<Level> {
        self.generate_watched(request, seed, |_| ControlFlow::Continue(()))
    }

    /// The same level, with `watch` called before each step. If that breaks, the work ends with
    /// [`Error::Cancelled`]. All of it happens on the caller's thread.
    pub fn generate_watched(
        &self,
        request: &Request,
        seed: u64,
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Level> {
        let level = self.0.levels(request, (seed, 1), &(), Some(&mut watch))?.pop();
        let problem = "the raw attempt ended in a contradiction; try another seed".into();
        level.ok_or(Error::GaveUp { culprit: None, problem })
    }

    /// The levels of `pcgrl generate --count COUNT`, which under a policy all differ. A raw request
    /// makes `count` attempts, and gives those that finished. An endless one gives stretches in order.
    pub fn generate_many(&self, request: &Request, seed: u64, count: usize) -> Result<Vec<Level>> {
        self.0.levels(request, (seed, count), &(), None)
    }
}
