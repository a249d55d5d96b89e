//! Choosing how fine the layout of a map is.
//!
//! A fine layout keeps more of how the example is built, and copies more of it. So a few maps are made with
//! each, from the finest, and the first that seldom lifts a block of the example whole is kept.

use std::collections::BTreeSet;

use pcgrl_paint::Copying;
use wfc_core::Prior;

use crate::{Reason, Setting, Size, WfcSettings, WfcSpec};

/// Maps that have no art and no more kinds of stack than this are their own layouts.
const PLAIN: usize = 12;
/// The pattern sizes and the numbers of materials that are tried. Each role of a game past the second adds one.
const CANDIDATES: [(usize, usize); 5] = [(2, 12), (2, 8), (2, 6), (1, 8), (1, 6)];
/// With more painted patterns, propagation is slow.
const MAX_PATTERNS: usize = 1024;
/// Art with more kinds of stack has too many, unless its patterns are single places.
const RICH: usize = MAX_PATTERNS / 2;
/// The maps of a trial, and the most of them that may contradict.
const MAPS: (usize, usize) = (4, 1);
/// The most of a trial's maps that may be lifted. Those that are delivered have less, since each is the best of a few.
const LIFTED: f64 = 0.3;
/// How many times less like its example a mirrored layout may be, for the variety that it brings.
const MIRRORED: f32 = 1.1;

type Tried = (WfcSettings, Option<Fault>);

/// Why some settings are passed over, from the least fault.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Fault {
    Unlike,
    Lifted(f64),
    Contradicts,
    Slow,
    Impossible,
}

impl Fault {
    /// It goes after "maps".
    fn words(self) -> String {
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
    /// Whether its levels are laid out and then painted, or will be once its materials are chosen, if those `are_open`.
    pub fn paints(&self, are_open: bool) -> bool {
        if are_open { self.why_not_paint().is_none() } else { self.settings.materials > 0 }
    }

    pub(crate) fn why_not_paint(&self) -> Option<&'static str> {
        let is_plain = !self.has_art && self.art.stacks.len() <= PLAIN;
        let plain = "the maps have no art and few kinds of place, so there is nothing to paint";
        self.unpaintable().or(is_plain.then_some(plain))
    }

    /// How unlike their examples the maps of some settings are. If they `may_be_slow`, none are left that have
    /// fewer patterns.
    fn try_layout(&self, settings: WfcSettings, may_be_slow: bool) -> Result<f32, Fault> {
        // Each stack has about two patterns.
        if self.art.stacks.len() > RICH && !may_be_slow {
            return Err(Fault::Slow);
        }
        let spec = Self { settings, size: self.size_on_trial(), pins: None, ..self.clone() };
        let rules = spec.learn().or(Err(Fault::Impossible))?;
        let (prepared, painting) =
            rules.bare_wave().ok().zip(rules.painting.as_ref()).ok_or(Fault::Impossible)?;
        if prepared.rules().patterns().count() > MAX_PATTERNS && !may_be_slow {
            return Err(Fault::Slow);
        }
        let (mut maps, mut unlikeness) = (Vec::new(), 0.0);
        for seed in 0..MAPS.0 {
            let example = seed * self.positives.len() / MAPS.0;
            match rules.attempt(&prepared, example, (seed, true)) {
                Some(map) => {
                    unlikeness += painting.unlikeness(&map, example);
                    maps.push(map);
                }
                None if seed - maps.len() == MAPS.1 => return Err(Fault::Contradicts),
                None => {}
            }
        }
        match Copying::of(&maps, &self.positives, &self.art).map(|found| found.lifted) {
            Some(lifted) if lifted > LIFTED => Err(Fault::Lifted(lifted)),
            _ => Ok(unlikeness / maps.len() as f32),
        }
    }

    /// Tries some settings, and then the same with no mirror if that is `open`. A mirror is no gain where the art
    /// cannot follow it, as when a house has walls for just one side.
    fn try_mirrored(
        &self,
        settings: WfcSettings,
        open: &[Setting],
        may_be_slow: bool,
    ) -> Vec<Tried> {
        let (own, plain) =
            (self.try_layout(settings, may_be_slow), WfcSettings { symmetry: 1, ..settings });
        if plain == settings
            || self.art.stacks.len() > RICH
            || !open.contains(&Setting::Symmetry)
            || matches!(own, Err(Fault::Lifted(_)))
        {
            return vec![(settings, own.err())];
        }
        let without = self.try_layout(plain, may_be_slow);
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
            Some(rules.attempt(&rules.bare_wave().ok()?, 0, (0, true)).is_none())
        };
        materials > 0
            && pattern_size > 1
            && self.size.area() > 2 * tried.area()
            && is_stuck() == Some(true)
    }

    /// The candidates that the `open` settings allow, from the finest.
    fn layouts(&self, open: &[Setting]) -> Vec<WfcSettings> {
        let (reader, given) = (self.reader(), self.settings);
        let symbols =
            self.bare_positives().into_iter().flat_map(|it| it.symbols().collect::<Vec<_>>());
        let roles = symbols.map(|it| reader.ground(it).tile).collect::<BTreeSet<_>>().len();
        let or = |setting, chosen: usize, given: usize| {
            if open.contains(&setting) { chosen } else { given }
        };
        let mut all = Vec::from(CANDIDATES.map(|(pattern_size, materials)| WfcSettings {
            pattern_size: or(Setting::PatternSize, pattern_size, given.pattern_size),
            materials: or(Setting::Materials, materials + roles.saturating_sub(2), given.materials),
            context: or(Setting::Context, Prior::MAX_RADIUS, given.context),
            ..given
        }));
        all.dedup();
        all
    }

    /// Gives the `open` settings of a layout their values. Returns the reason if it is not mirrored after all, and
    /// the reasons for the others. If no layout can be painted and the materials are open, it changes nothing.
    pub(crate) fn choose_layout(
        &mut self,
        open: &[Setting],
    ) -> Option<(Option<Reason>, [Reason; 3])> {
        let (all, mut tried) = (self.layouts(open), Vec::<Tried>::new());
        let is_rich = self.art.stacks.len() > RICH;
        let smallest = all.iter().map(|it| it.pattern_size).min();
        for mut settings in all {
            // Each trial of rich art takes seconds.
            if is_rich && tried.iter().any(|it| it.1 != Some(Fault::Slow)) {
                break;
            }
            // Art that could not follow a mirror in a fine layout does so badly in a coarse one.
            let has_failed =
                |&(it, fault): &Tried| it.symmetry > 1 && fault == Some(Fault::Contradicts);
            if open.contains(&Setting::Symmetry) && tried.iter().any(has_failed) {
                settings.symmetry = 1;
            }
            if tried.iter().all(|(it, fault)| *it != settings && fault.is_some()) {
                tried.extend(self.try_mirrored(
                    settings,
                    open,
                    Some(settings.pattern_size) == smallest,
                ));
            }
        }
        let best = tried.iter().reduce(|best, other| if other.1 < best.1 { other } else { best });
        let &(best, fault) = best?;
        if fault >= Some(Fault::Contradicts) && open.contains(&Setting::Materials) {
            return None;
        }
        self.settings = best;
        if open.contains(&Setting::PatternSize) && self.outgrows_patterns(self.size_on_trial()) {
            tried.push((self.settings, Some(Fault::Contradicts)));
            self.settings.pattern_size = 1;
        }
        let best = self.settings;
        let passed_over = |is_finer: &dyn Fn(&WfcSettings) -> bool| {
            tried
                .iter()
                .rev()
                .find(|it| is_finer(&it.0))
                .and_then(|&(it, fault)| Some((it, fault?.words())))
        };
        let finer = passed_over(&|it| {
            it.pattern_size == best.pattern_size && it.materials > best.materials
        });
        let remark = match fault {
            Some(fault) => Some(format!(". Even so, maps {}; add an example", fault.words())),
            None => finer.map(|(it, fault)| format!(". With {}, maps {fault}", it.materials)),
        };
        let materials = format!(
            "the {} kinds of stack are sorted into at most so many. A layout of those is made first, and then each layer is painted to fit it{}",
            self.art.stacks.len(),
            remark.unwrap_or_default(),
        );
        let pattern_size = passed_over(&|it| it.pattern_size > best.pattern_size).map_or(
            "each such window of a layout is one that an example has".into(),
            |(_, fault)| {
                format!(
                    "with 2x2 patterns, maps {fault}, so only the art says what may be side by side"
                )
            },
        );
        let mirrored = passed_over(&|it| it.symmetry > best.symmetry);
        let unmirrored = |(_, fault)| {
            Reason::new(
                Setting::Symmetry,
                best.symmetry,
                format!("with a mirrored layout, maps {fault}"),
            )
        };
        let others = [
            Reason::new(Setting::Materials, best.materials, materials),
            Reason::new(Setting::PatternSize, best.pattern_size, pattern_size),
            Reason::new(Setting::Context, best.context, "the widest keeps a layout's shapes"),
        ];
        Some((mirrored.map(unmirrored), others))
    }
}
