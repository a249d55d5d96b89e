//! All that is asked of some levels, and the first thing asked that cannot be had.

use std::fmt::Display;

use pcgrl_env::episode::{Blueprint, BlueprintError};
use pcgrl_env::game::{EMPTY, Flaw, Game};
use wfc_core::{Lesson, Patterns, Teacher, Tile, Wave};

use super::{Adjacency, Recipe, pins};
use crate::cli::Size;
use crate::error::{Error, Result};
use crate::examples::{Examples, check_fit};
use crate::tileset::{Pins, tally};

type Outcome<T> = std::result::Result<T, BlueprintError>;

#[derive(Clone, Copy)]
pub(crate) struct Syllabus<'a> {
    pub(crate) examples: &'a Examples,
    pub(crate) recipe: Recipe,
    pub(crate) size: Size,
    pub(crate) remove_rare: bool,
    /// They have the levels' size.
    pub(crate) pins: Option<&'a Pins>,
}

/// Something that leaves fewer levels than the examples' patterns alone allow.
#[derive(Clone, Copy, PartialEq)]
enum Demand {
    RemoveRare,
    Observed,
    WrapOutput,
    Ground,
    Pins,
    Negative(usize),
}

/// A syllabus whose examples have been learnt.
pub(crate) struct Taught<'a> {
    pub(crate) syllabus: Syllabus<'a>,
    pub(crate) teacher: Teacher,
    /// One for each negative.
    pub(crate) lessons: Vec<Lesson>,
}

impl<'a> Syllabus<'a> {
    pub(crate) fn new(examples: &'a Examples, recipe: Recipe, size: Size) -> Self {
        Self { examples, recipe, size, remove_rare: false, pins: None }
    }

    pub(crate) fn learn(self) -> Result<Taught<'a>> {
        self.examples.check_sizes(self.recipe.pattern_size)?;
        self.teach(&self.demands()).map_err(|cause| self.blame(cause, |_| Ok(())))
    }

    /// Names the first demand with which a search finds no level, if it `finds` one without.
    pub(crate) fn suspect(&self, finds: impl Fn(Wave) -> bool) -> Option<Error> {
        let demands = self.demands();
        let fails = |count: usize| !self.wave(&demands[..count]).is_ok_and(&finds);
        if demands.is_empty() || !fails(demands.len()) {
            return None;
        }
        let culprit = demands[first_failing(demands.len(), fails).checked_sub(1)?];
        let refusal = self.refusal(Some(culprit), "was found", &"the search gave up");
        Some(Error::Failed(refusal.to_string()))
    }

    fn demands(&self) -> Vec<Demand> {
        let asked = [
            (Demand::RemoveRare, self.remove_rare),
            (Demand::Observed, self.recipe.adjacency == Adjacency::Observed),
            (Demand::WrapOutput, self.recipe.wrap_output),
            (Demand::Ground, self.recipe.ground),
            (Demand::Pins, self.pins.is_some()),
        ];
        let negatives = (0..self.examples.negatives.len()).map(Demand::Negative);
        asked.into_iter().filter_map(|(demand, is)| is.then_some(demand)).chain(negatives).collect()
    }

    fn teach(self, demands: &[Demand]) -> Outcome<Taught<'a>> {
        let (positives, reading) = (&self.examples.levels, self.recipe.reading());
        let mut patterns = Patterns::read(positives, reading)?;
        if let Some(game) =
            self.examples.game.as_ref().filter(|_| demands.contains(&Demand::RemoveRare))
        {
            patterns = Blueprint::without_rare(game, &patterns)?;
        }
        let (mut teacher, mut lessons) = (Teacher::new(patterns, positives, reading), Vec::new());
        for &demand in demands {
            match demand {
                Demand::Observed => teacher.allow_only_observed(),
                Demand::Negative(at) => {
                    lessons.push(teacher.forbid(&self.examples.negatives[at].level));
                }
                _ => {}
            }
        }
        Ok(Taught { syllabus: self, teacher, lessons })
    }

    fn wave(&self, demands: &[Demand]) -> Outcome<Wave> {
        self.teach(demands)?.start(demands)
    }

    /// The commonest tile in the examples' bottom rows.
    fn ground(&self) -> Option<Tile> {
        let rows = self.examples.levels.iter().map(|level| level.row(level.height() - 1));
        let counts = tally(rows.flatten());
        (0..=Tile::MAX).max_by_key(|&tile| counts[usize::from(tile)])
    }

    /// Explains why all the demands together failed. A wave must also pass `finish`.
    fn blame(&self, cause: BlueprintError, finish: impl Fn(Wave) -> Outcome<()>) -> Error {
        use wfc_core::Error::{Contradiction, SmallerThanPattern};

        let wrong_size = |cause: &dyn Display, better: &str| {
            let fix =
                format!("use a {better} size (--size, or a config's wfc.width and wfc.height)");
            Error::input(format!("level size {}", self.size), format!("{cause}; {fix}"))
        };
        match &cause {
            BlueprintError::TooLarge => return wrong_size(&cause, "smaller"),
            BlueprintError::Wfc(SmallerThanPattern { size, .. }) => {
                return wrong_size(&format!("it cannot hold a {size}x{size} pattern"), "larger");
            }
            BlueprintError::Wfc(other) if !matches!(other, Contradiction(_)) => {
                return Error::input(self.examples.describe(), other);
            }
            _ => {}
        }
        let demands = self.demands();
        let failure = |count: usize| self.wave(&demands[..count]).and_then(&finish).err();
        let count = first_failing(demands.len(), |count| failure(count).is_some());
        let culprit = count.checked_sub(1).map(|last| demands[last]);
        let with = |pins: &Pins| {
            Syllabus { pins: Some(pins), ..*self }.wave(&demands[..count]).and_then(&finish).err()
        };
        let pins = self.pins.filter(|_| culprit == Some(Demand::Pins));
        let pin =
            pins.and_then(|pins| pins::blame(pins, with, &self.wave(&demands[..count - 1]).ok()?));
        let cause = pin.unwrap_or_else(|| failure(count).unwrap_or(cause).to_string());
        self.refusal(culprit, "can be made", &cause)
    }

    fn refusal(&self, culprit: Option<Demand>, verb: &str, cause: &dyn Display) -> Error {
        let mut source = self.examples.describe();
        let near =
            format!("try a size nearer the example's {}, or add examples", self.examples.size());
        let (with, fix) = match culprit {
            None => ("", &near[..]),
            Some(Demand::RemoveRare) => {
                (" without the rare patterns", "turn wfc.remove_rare off, or add examples")
            }
            Some(Demand::Observed) => (
                " from the observed adjacencies alone",
                "use overlap adjacency, wrap the input, or add examples",
            ),
            Some(Demand::WrapOutput) if self.recipe.wrap_input => {
                (" with edges that meet", "try a multiple of the example's size, or do not wrap")
            }
            Some(Demand::WrapOutput) => {
                (" with edges that meet", "wrap the input too, try another size, or do not wrap")
            }
            Some(Demand::Ground) => {
                (" on a row of ground", "do without the ground, or add an example that has one")
            }
            Some(Demand::Pins) => {
                source = self.pins.map_or(source, |pins| pins.path.display().to_string());
                (" with these pins", "free more tiles, or add an example that has them so")
            }
            Some(Demand::Negative(at)) => {
                source = self.examples.negatives[at].path.display().to_string();
                (
                    if at == 0 { " with this negative" } else { " once this negative is added" },
                    "crop it closer to the flaw, add a positive that shows what must stay, or \
                     leave it out",
                )
            }
        };
        Error::input(source, format!("no {} level {verb}{with}: {cause}; {fix}", self.size))
    }
}

/// The least count of demands that `fails`, given that `all` of them do.
pub(super) fn first_failing(all: usize, fails: impl Fn(usize) -> bool) -> usize {
    (0..all).collect::<Vec<_>>().partition_point(|&count| !fails(count))
}

impl Taught<'_> {
    /// The undecided wave, in which every tile is just a tile.
    pub(crate) fn wave(&self) -> Result<Wave> {
        self.prepare(Ok)
    }

    /// The same for a game's episodes.
    pub(crate) fn blueprint(&self, game: &Game) -> Result<Blueprint> {
        let Syllabus { examples, size, pins, .. } = self.syllabus;
        if let Some(pins) = pins
            && let Err(flaw @ Flaw::SecondPlayer(..)) = game.start(&pins.level(EMPTY))
        {
            return Err(Error::input(pins.path.display(), flaw));
        }
        examples
            .paths
            .iter()
            .zip(&examples.levels)
            .try_for_each(|(at, it)| check_fit(game, at, it))?;
        Blueprint::check_size(size.width, size.height)
            .map_err(|cause| self.syllabus.blame(cause, |_| Ok(())))?;
        self.prepare(|wave| Blueprint::of_wave(game, wave, &examples.levels))
    }

    fn prepare<T>(&self, finish: impl Fn(Wave) -> Outcome<T>) -> Result<T> {
        let prepared = self.start(&self.syllabus.demands()).and_then(&finish);
        prepared.map_err(|cause| self.syllabus.blame(cause, |wave| finish(wave).map(drop)))
    }

    fn start(&self, demands: &[Demand]) -> Outcome<Wave> {
        let Syllabus { recipe, size: Size { width, height }, pins, .. } = self.syllabus;
        let wrap = recipe.wrap(demands.contains(&Demand::WrapOutput));
        let mut wave = Wave::wrapped(self.teacher.rules().into(), width, height, wrap)?;
        if demands.contains(&Demand::Ground) {
            let ground = self.syllabus.ground();
            let fixed = wave.fix_tiles(|_, y| ground.filter(|_| y + 1 == height));
            fixed.map_err(wfc_core::Error::from)?;
        }
        if let Some(pins) = pins.filter(|_| demands.contains(&Demand::Pins)) {
            wave.fix_tiles(|x, y| pins.tiles[y * width + x]).map_err(wfc_core::Error::from)?;
        }
        wave.forget_before(wave.mark());
        Ok(wave)
    }
}
