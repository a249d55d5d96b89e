//! Choosing how fine the layout of a map is.
//!
//! A fine layout keeps more of how the example is built, and copies more of it. So a few maps are made with
//! each, from the finest, and the first that seldom lifts a block of the example whole is kept.

use std::collections::BTreeSet;

use pcgrl_paint::Copying;
use wfc_core::Prior;

use crate::{Reason, Setting, WfcSettings, WfcSpec};

/// Maps that have no art and no more kinds of stack than this are their own layouts.
const PLAIN: usize = 12;
/// The pattern sizes and the numbers of materials that are tried. Each role of a game past the second adds one.
const CANDIDATES: [(usize, usize); 5] = [(2, 12), (2, 8), (2, 6), (1, 8), (1, 6)];
/// With more painted patterns, propagation is slow.
const MAX_PATTERNS: usize = 1024;
/// The maps of a trial, and the most of them that may contradict.
const MAPS: (usize, usize) = (4, 1);
/// The most of a trial's maps that may be lifted. Those that are delivered have less, since each is the best of a few.
const LIFTED: f64 = 0.3;

/// Why some settings are passed over.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Fault {
    Lifted(f64),
    Slow,
    Contradicts,
    Impossible,
}

impl Fault {
    /// It goes after "maps".
    fn words(self) -> String {
        match self {
            Self::Lifted(share) => format!("are {:.0}% lifted from the example", 100.0 * share),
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

    /// Tries some settings. If they `may_be_slow`, nothing is left that has fewer patterns.
    fn try_layout(&self, settings: WfcSettings, may_be_slow: bool) -> Option<Fault> {
        let spec = Self { settings, size: self.size_on_trial(), pins: None, ..self.clone() };
        let Some((prepared, rules)) =
            spec.learn().ok().and_then(|it| Some((it.bare_wave().ok()?, it)))
        else {
            return Some(Fault::Impossible);
        };
        if prepared.rules().patterns().count() > MAX_PATTERNS && !may_be_slow {
            return Some(Fault::Slow);
        }
        let make = |seed: usize| {
            rules.attempt(&prepared, seed * self.positives.len() / MAPS.0, (seed, true))
        };
        let maps: Vec<_> = (0..MAPS.0).filter_map(make).collect();
        match Copying::of(&maps, &self.positives, &self.art)
            .filter(|_| maps.len() + MAPS.1 >= MAPS.0)
        {
            Some(found) => (found.lifted > LIFTED).then_some(Fault::Lifted(found.lifted)),
            None => Some(Fault::Contradicts),
        }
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
        let mut all = Vec::new();
        for (pattern_size, materials) in CANDIDATES {
            for symmetry in [given.symmetry, or(Setting::Symmetry, 1, given.symmetry)] {
                let settings = WfcSettings {
                    pattern_size: or(Setting::PatternSize, pattern_size, given.pattern_size),
                    materials: or(
                        Setting::Materials,
                        materials + roles.saturating_sub(2),
                        given.materials,
                    ),
                    context: or(Setting::Context, Prior::MAX_RADIUS, given.context),
                    symmetry,
                    ..given
                };
                all.extend((!all.contains(&settings)).then_some(settings));
            }
        }
        all
    }

    /// Gives the `open` settings of a layout their values. Returns the reason if it is not mirrored after all, and
    /// the reasons for the others.
    pub(crate) fn choose_layout(&mut self, open: &[Setting]) -> (Option<Reason>, [Reason; 3]) {
        let (all, mut tried) = (self.layouts(open), Vec::<(WfcSettings, Option<Fault>)>::new());
        let smallest = all.iter().map(|it| it.pattern_size).min();
        for &settings in &all {
            // Doing without a mirror is no cure for copying.
            let is_mirror =
                |it: &WfcSettings| *it == WfcSettings { symmetry: it.symmetry, ..settings };
            if tried.iter().any(|(it, fault)| {
                fault.is_none() || is_mirror(it) && matches!(fault, Some(Fault::Lifted(_)))
            }) {
                continue;
            }
            tried.push((
                settings,
                self.try_layout(settings, Some(settings.pattern_size) == smallest),
            ));
        }
        let best = tried.iter().reduce(|best, other| if other.1 < best.1 { other } else { best });
        let best = best.unwrap_or(&tried[0]).0;
        self.settings = best;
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
        let materials = format!(
            "the {} kinds of stack are sorted into at most so many. A layout of those is made first, and then each layer is painted to fit it{}",
            self.art.stacks.len(),
            finer
                .map(|(it, fault)| format!(". With {}, maps {fault}", it.materials))
                .unwrap_or_default(),
        );
        let pattern_size = passed_over(&|it| it.pattern_size > best.pattern_size).map_or(
            "each such window of a layout is one that an example has".into(),
            |(_, fault)| {
                format!(
                    "with 2x2 patterns, maps {fault}, so only the art says what may be side by side"
                )
            },
        );
        let mirrored =
            passed_over(&|it| *it == WfcSettings { symmetry: best.symmetry + 1, ..best });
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
        (mirrored.map(unmirrored), others)
    }
}
