//! What other programs call to make levels.

use std::ops::{ControlFlow, Range};

#[cfg(doc)]
use crate::Grid;
use crate::error::Result;
use crate::internal::{Sampler, WfcSpec};
use crate::{Error, Game, Legend, Level, Request, Size, Skin, WfcSettings};

/// All that making levels needs. Threads can share one.
#[derive(Clone, Debug)]
pub struct Generator(Sampler);

/// How far the work on a request has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps taken, in all attempts together.
    pub steps: u64,
    /// The attempts that have ended.
    pub attempts: usize,
}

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
        self.0.stacks.cells.get(usize::from(skin).checked_sub(1)?).map(Vec::as_slice)
    }

    /// The tiles' roles and the player's moves. Of the edited games, only Lode Runner has these.
    pub fn game(&self) -> Option<&Game> {
        self.0.method.game()
    }

    /// What its game is called, if it has one. That includes every edited game.
    pub fn game_name(&self) -> Option<&str> {
        self.game().map(Game::name).or(self.0.method.editor().map(|editor| editor.game().name()))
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
        let level = levels(&self.0, request, seed, 1, Some(&mut watch))?.pop();
        let problem = "the raw attempt ended in a contradiction; try another seed".into();
        level.ok_or(Error::GaveUp { culprit: None, problem })
    }

    /// The levels of `pcgrl generate --count COUNT`, which under a policy all differ. A raw request
    /// makes `count` attempts, and gives those that finished. An endless one gives stretches in order.
    pub fn generate_many(&self, request: &Request, seed: u64, count: usize) -> Result<Vec<Level>> {
        levels(&self.0, request, seed, count, None)
    }
}

fn levels(
    sampler: &Sampler,
    request: &Request,
    seed: u64,
    count: usize,
    mut watch: Option<&mut dyn FnMut(Progress) -> ControlFlow<()>>,
) -> Result<Vec<Level>> {
    let (sampler, budget) = (sampler.for_request(request)?, request.budget);
    sampler.check_pins()?;
    let (mut progress, mut stop) = (Progress::default(), None);
    let mut sample = |sampler: &Sampler, count| {
        if watch.is_none() && budget.is_none() {
            return sampler.sample(count, seed, &());
        }
        // Steps are counted in one attempt after another, so a budget ends at the same one anywhere.
        sampler.gather(count, &(), |sampler: &Sampler, numbers: Range<usize>| {
            let attempt = sampler.attempt(seed, numbers.start, &(), &mut || {
                if budget == Some(progress.steps) {
                    stop.get_or_insert(Error::OutOfBudget);
                } else if let (None, Some(watch)) = (&stop, &mut watch) {
                    stop = watch(progress).is_break().then_some(Error::Cancelled);
                }
                progress.steps += u64::from(stop.is_none());
                stop.is_none()
            });
            progress.attempts += 1;
            vec![attempt]
        })
    };
    let samples = sample(&sampler, count);
    let shortfall = (!sampler.raw && !samples.stopped && samples.levels.len() < count).then(|| {
        let problem = format!("gave up with {samples}; ask for less, or train for longer");
        let culprit = sampler.culprit(&samples, |trial| sample(trial, 1));
        culprit.unwrap_or(Error::GaveUp { culprit: None, problem })
    });
    stop.or(shortfall).map_or(Ok(samples.levels), Err)
}
