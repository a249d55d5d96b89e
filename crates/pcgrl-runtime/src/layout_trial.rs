//! Trying one kind of layout on its examples, with no policy, and naming what is wrong with its maps.

use pcgrl_paint::Copying;

use crate::trial::STUCK;
use crate::{Setting, Size, WfcSettings, WfcSpec};

/// With more painted patterns, propagation is slow.
const MAX_PATTERNS: usize = 1024;
/// The most examples that a trial follows.
const FOLLOWED: usize = 4;
/// Maps up to this area are tried at their own size. A long one that is cut short seems to copy less than it does.
const WHOLE: usize = 100 * 100;
/// The most of a trial's maps that may be lifted. Those that are delivered have less, since each is the best of a few.
const LIFTED: f64 = 0.3;
/// How many times less like its example a mirrored layout may be, for the variety that it brings.
const MIRRORED: f32 = 1.1;

/// How much a trial puts up with.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    /// The work for each cell of a map.
    pub(crate) work: usize,
    /// The maps that are enough to judge by.
    pub(crate) maps: usize,
    /// The work for each cell that may be lost on those that contradict. Each loses at least [`STUCK`].
    pub(crate) lost: usize,
    /// The most patterns that are not too slow.
    pub(crate) patterns: usize,
}

pub(crate) const QUICK: Patience =
    Patience { work: STUCK, maps: 4, lost: 2 * STUCK, patterns: MAX_PATTERNS };
pub(crate) const PATIENT: Patience =
    Patience { work: 5 * STUCK, maps: 2, lost: 20 * STUCK, patterns: usize::MAX };

pub(crate) type Tried = (WfcSettings, Option<Fault>);

/// Why some settings are passed over, from the least fault.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Fault {
    Unlike,
    Lifted(f64),
    Contradicts,
    Slow,
    Impossible,
}

impl Fault {
    /// It goes after "maps".
    pub(crate) fn words(self) -> String {
        match self {
            Self::Lifted(share) => format!("are {:.0}% lifted from the example", 100.0 * share),
            Self::Unlike => "are less like the example".into(),
            Self::Slow => "are slow to make".into(),
            Self::Contradicts => "often run into contradictions".into(),
            Self::Impossible => "cannot be made".into(),
        }
    }
}

impl WfcSpec {
    /// Whether its art has too many patterns, unless they are single places. Each stack has about two.
    pub(crate) fn is_rich(&self) -> bool {
        2 * self.art.stacks.len() > MAX_PATTERNS
    }

    /// The size of a trial's maps.
    pub(crate) fn size_of_layouts(&self) -> Size {
        if self.size.area() <= WHOLE { self.size } else { self.size_on_trial() }
    }

    /// How unlike their examples the maps of some settings are.
    pub(crate) fn try_layout(
        &self,
        settings: WfcSettings,
        patience: Patience,
    ) -> Result<f32, Fault> {
        if self.is_rich() && patience.patterns <= MAX_PATTERNS {
            return Err(Fault::Slow);
        }
        let spec = Self { settings, size: self.size_of_layouts(), pins: None, ..self.clone() };
        let rules = spec.learn().or(Err(Fault::Impossible))?;
        let (prepared, painting) =
            rules.bare_wave().ok().zip(rules.painting.as_ref()).ok_or(Fault::Impossible)?;
        if prepared.rules().patterns().count() > patience.patterns {
            return Err(Fault::Slow);
        }
        let (mut maps, mut unlikeness, mut lost) = (Vec::new(), 0.0, 0);
        for seed in 0.. {
            let example = seed % FOLLOWED * self.positives.len() / FOLLOWED;
            match rules.attempt(&prepared, example, (seed, true), patience.work) {
                Ok(map) => {
                    unlikeness += painting.unlikeness(&map, example);
                    maps.push(map);
                }
                Err(work) => lost += work.clamp(STUCK, patience.work),
            }
            if lost >= patience.lost {
                return Err(Fault::Contradicts);
            }
            if maps.len() == patience.maps {
                break;
            }
        }
        match Copying::of(&maps, &self.positives, &self.art).map(|found| found.lifted) {
            Some(lifted) if lifted > LIFTED => Err(Fault::Lifted(lifted)),
            _ => Ok(unlikeness / maps.len() as f32),
        }
    }

    /// Tries some settings, and then the same with no mirror if that is `open`. A mirror is no gain where the art
    /// cannot follow it, as when a house has walls for just one side.
    pub(crate) fn try_mirrored(
        &self,
        settings: WfcSettings,
        open: &[Setting],
        patience: Patience,
    ) -> Vec<Tried> {
        let (own, plain) =
            (self.try_layout(settings, patience), WfcSettings { symmetry: 1, ..settings });
        if plain == settings
            || self.is_rich()
            || !open.contains(&Setting::Symmetry)
            || matches!(own, Err(Fault::Lifted(_)))
        {
            return vec![(settings, own.err())];
        }
        let without = self.try_layout(plain, patience);
        let is_worse =
            own.ok().zip(without.ok()).is_some_and(|(own, without)| own > MIRRORED * without);
        vec![(settings, own.err().or(is_worse.then_some(Fault::Unlike))), (plain, without.err())]
    }

    /// Whether painted levels of its size need patterns of one place, though those of a size that was `tried` did
    /// not. The chance of a contradiction that no repair mends grows with the area.
    pub(crate) fn outgrows_patterns(&self, tried: Size) -> bool {
        let WfcSettings { materials, pattern_size, .. } = self.settings;
        let is_stuck = || {
            let rules = Self { pins: None, ..self.clone() }.learn().ok()?;
            Some(rules.attempt(&rules.bare_wave().ok()?, 0, (0, true), STUCK).is_err())
        };
        materials > 0
            && pattern_size > 1
            && self.size.area() > 2 * tried.area()
            && is_stuck() == Some(true)
    }
}
