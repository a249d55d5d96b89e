//! Choosing how fine the layout of a map is.
//!
//! A fine layout keeps more of how the example is built, and copies more of it. So a few maps are made with
//! each, from the finest, and the first that seldom lifts a block of the example whole is kept.

use pcgrl_paint::extra_materials;
use wfc_core::Prior;

use crate::layout_trial::{Fault, PATIENT, Patience, QUICK, Tried};
use crate::{Reason, Setting, WfcSettings, WfcSpec};

/// Maps that have no art and no more kinds of stack than this are their own layouts.
const PLAIN: usize = 12;
/// The pattern sizes and the numbers of materials that are tried. Each role of a game past the second adds one.
const CANDIDATES: [(usize, usize); 5] = [(2, 12), (2, 8), (2, 6), (1, 8), (1, 6)];
/// If no quick trial passes, these candidates get a patient one: in most art, and in rich art.
const LAST_RESORTS: [[usize; 2]; 2] = [[1, 3], [3, 4]];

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

    /// The candidates that the `open` settings allow, from the finest.
    fn layouts(&self, open: &[Setting]) -> [WfcSettings; CANDIDATES.len()] {
        let (extra, given) =
            (extra_materials(&self.bare_positives(), &self.reader()), self.settings);
        let or = |setting, chosen: usize, given: usize| {
            if open.contains(&setting) { chosen } else { given }
        };
        CANDIDATES.map(|(pattern_size, materials)| WfcSettings {
            pattern_size: or(Setting::PatternSize, pattern_size, given.pattern_size),
            materials: or(Setting::Materials, materials + extra, given.materials),
            context: or(Setting::Context, Prior::MAX_RADIUS, given.context),
            ..given
        })
    }

    /// Tries `all` the candidates quickly, until one has no fault.
    fn try_quickly(&self, all: &[WfcSettings], open: &[Setting]) -> Vec<Tried> {
        let mut tried = Vec::<Tried>::new();
        let smallest = all.iter().map(|it| it.pattern_size).min();
        for mut settings in all.iter().copied() {
            // Each trial of rich art takes seconds, and a coarser layout of it cures only copying.
            if self.is_rich() && tried.iter().any(|it| it.1 == Some(Fault::Contradicts)) {
                break;
            }
            // Art that could not follow a mirror in a fine layout does so badly in a coarse one.
            let has_failed =
                |&(it, fault): &Tried| it.symmetry > 1 && fault == Some(Fault::Contradicts);
            if open.contains(&Setting::Symmetry) && tried.iter().any(has_failed) {
                settings.symmetry = 1;
            }
            if tried.iter().all(|(it, fault)| *it != settings && fault.is_some()) {
                let is_last = Some(settings.pattern_size) == smallest;
                let patterns = if is_last { usize::MAX } else { QUICK.patterns };
                tried.extend(self.try_mirrored(settings, open, Patience { patterns, ..QUICK }));
            }
        }
        tried
    }

    /// Tries the last resorts patiently, and then one with no frame, unless one that was `tried` has no fault.
    /// Slow maps are better than copies. Much trouble is at a frame, where all that runs into it must end.
    /// Maps that are larger than a trial's get no patience, since their chance of a contradiction grows with the area.
    fn try_patiently(&self, all: &[WfcSettings], open: &[Setting], tried: &mut Vec<Tried>) {
        let is_judged = |own: &WfcSettings| {
            let is_own = |it: &WfcSettings| WfcSettings { symmetry: own.symmetry, ..*it } == *own;
            tried.iter().any(|(it, fault)| is_own(it) && *fault < Some(Fault::Contradicts))
        };
        let symmetry = if open.contains(&Setting::Symmetry) { 1 } else { self.settings.symmetry };
        let resorts =
            LAST_RESORTS[usize::from(self.is_rich())].map(|at| WfcSettings { symmetry, ..all[at] });
        let mut resorts: Vec<_> = resorts.into_iter().filter(|it| !is_judged(it)).collect();
        resorts.dedup();
        let may_unframe =
            self.settings.frame && open.contains(&Setting::Frame) && !self.scrolls_sideways();
        let unframed =
            resorts.first().filter(|_| may_unframe).map(|&it| WfcSettings { frame: false, ..it });
        for settings in resorts.into_iter().chain(unframed) {
            if self.size_of_layouts() != self.size || tried.iter().any(|it| it.1.is_none()) {
                return;
            }
            tried.retain(|it| it.0 != settings);
            tried.push((settings, self.try_layout(settings, PATIENT).err()));
        }
    }

    /// Gives the `open` settings of a layout their values, and returns the reasons. Those for its symmetry and
    /// its frame are there only if they changed. If no layout can be painted and the materials are open, it
    /// changes nothing.
    pub(crate) fn choose_layout(&mut self, open: &[Setting]) -> Option<Vec<Reason>> {
        let all = self.layouts(open);
        let mut tried = self.try_quickly(&all, open);
        self.try_patiently(&all, open, &mut tried);
        let best = tried.iter().reduce(|best, other| if other.1 < best.1 { other } else { best });
        let &(best, fault) = best?;
        if fault >= Some(Fault::Contradicts) && open.contains(&Setting::Materials) {
            return None;
        }
        self.settings = best;
        if open.contains(&Setting::PatternSize) && self.outgrows_patterns(self.size_of_layouts()) {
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
        let unmirrored = passed_over(&|it| it.symmetry > best.symmetry).map(|(_, fault)| {
            Reason::new(
                Setting::Symmetry,
                best.symmetry,
                format!("with a mirrored layout, maps {fault}"),
            )
        });
        let unframed = passed_over(&|it| it.frame && !best.frame).map(|(_, fault)| {
            let why =
                format!("within the example's frame, maps {fault}, so an outer wall may be open");
            Reason::new(Setting::Frame, false, why)
        });
        let others = [
            Reason::new(Setting::Materials, best.materials, materials),
            Reason::new(Setting::PatternSize, best.pattern_size, pattern_size),
            Reason::new(Setting::Context, best.context, "the widest keeps a layout's shapes"),
        ];
        Some(unmirrored.into_iter().chain(unframed).chain(others).collect())
    }
}
