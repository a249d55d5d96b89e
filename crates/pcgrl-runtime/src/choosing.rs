//! Choosing the settings that suit some examples.
//!
//! The strictest settings keep the most of an example, but on many they leave only copies or stripes.
//! So each is tried in turn, and the first whose levels have no fault is kept, or else the best.

use std::fmt;

use wfc_core::Rooms;

use crate::trial::Faults;
use crate::{Adjacency, Game, Grid, LearntRules, Size, WfcSettings, WfcSpec};

/// Pattern sizes and contexts, from the strictest.
const CANDIDATES: [(usize, usize); 5] = [(3, 4), (3, 3), (2, 4), (2, 3), (2, 2)];
/// More candidates for maps, in which tiles have so many skins that few windows are seen twice.
/// Any two tiles may then be side by side that are so in an example.
const PAIRS: [(usize, usize); 3] = [(1, 4), (1, 3), (1, 2)];
/// How much better those must do, since they can join pieces of art that do not belong together.
const FOR_PAIRS: f64 = 0.2;
/// The longest side of a trial's levels.
const SIDE: usize = 64;
/// With more patterns, propagation is slow, so a smaller size is preferred.
const MAX_PATTERNS: usize = 1024;
/// The most patterns that are preferred for maps, whose large pieces of art make each step take longer.
const MAX_OF_MAPS: usize = 384;

/// A setting that can be chosen from the examples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is a field of `WfcSettings`")]
pub enum Setting {
    Symmetry,
    PatternSize,
    Context,
    RoomWidth,
    RoomHeight,
    Materials,
    Frame,
}

impl Setting {
    /// Every one.
    pub const ALL: [Self; 7] = [
        Self::Symmetry,
        Self::PatternSize,
        Self::Context,
        Self::RoomWidth,
        Self::RoomHeight,
        Self::Materials,
        Self::Frame,
    ];

    /// Its field in [`WfcSettings`].
    pub fn name(self) -> &'static str {
        ["symmetry", "pattern_size", "context", "room_width", "room_height", "materials", "frame"]
            [self as usize]
    }
}

/// A setting that was chosen, and why. It displays as the reason.
#[derive(Clone, Debug)]
pub struct Reason {
    /// What was chosen.
    pub setting: Setting,
    /// Its value, as a config or a flag has it.
    pub value: String,
    why: String,
}

impl Reason {
    pub(crate) fn new(setting: Setting, value: impl ToString, why: impl Into<String>) -> Self {
        Self { setting, value: value.to_string(), why: why.into() }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.why)
    }
}

type Tried = (WfcSettings, Faults);

impl WfcSpec {
    /// Gives the `open` settings the values that suit the examples. No seed has a part in that.
    pub fn choose(&mut self, open: &[Setting]) -> Vec<Reason> {
        let (resembles, mut reasons) = (self.settings.resemble, Vec::new());
        if open.contains(&Setting::Symmetry) {
            self.settings.symmetry = 1;
        }
        if resembles {
            reasons.extend(self.choose_rooms(open));
            reasons.extend(self.choose_frame(open));
        }
        let is_open = open.contains(&Setting::Materials);
        if self.paints(is_open) {
            let symmetry = self.choose_symmetry(open, true);
            if let Some(later) = self.choose_layout(open) {
                reasons.insert(0, symmetry);
                reasons.retain(|reason| later.iter().all(|it| it.setting != reason.setting));
                reasons.extend(later);
                reasons.retain(|reason| open.contains(&reason.setting));
                return reasons;
            }
            // Whole stacks of such art can join a wall only by copying all that lies within it.
            if open.contains(&Setting::Frame)
                && !self.game.as_ref().is_some_and(Game::scrolls_sideways)
            {
                self.settings.frame = false;
                reasons.retain(|reason| reason.setting != Setting::Frame);
            }
        }
        reasons.insert(0, self.choose_symmetry(open, false));
        if is_open {
            self.settings.materials = 0;
            let why = self.why_not_paint().unwrap_or(
                "layouts in this art often run into contradictions, so whole stacks are placed",
            );
            reasons.extend(
                (resembles && !self.art.is_empty())
                    .then(|| Reason::new(Setting::Materials, 0, why)),
            );
        }
        if resembles && [Setting::PatternSize, Setting::Context].iter().any(|it| open.contains(it))
        {
            let tried = self.try_candidates(open);
            // If all are hopeless, the softest gives the most useful error.
            let hopeful = tried.iter().filter(|(_, faults)| faults.excess < f64::MAX);
            let cost =
                |(it, faults): &Tried| faults.excess + FOR_PAIRS * f64::from(it.pattern_size == 1);
            let best = hopeful.min_by(|a, b| cost(a).total_cmp(&cost(b)));
            let best = best.unwrap_or(&tried[tried.len() - 1]);
            self.settings = best.0;
            let is_tiny = |level: &Grid| level.width().max(level.height()) <= 2;
            if self.game.is_none()
                && open.contains(&Setting::PatternSize)
                && self.positives.iter().all(is_tiny)
            {
                (self.settings.resemble, self.settings.adjacency) = (false, Adjacency::Overlap);
                let why =
                    "the examples are too small to have shapes, so each tile is drawn by itself";
                self.settings.pattern_size = 1;
                reasons.push(Reason::new(Setting::PatternSize, 1, why));
            } else {
                reasons.extend(explain(best, &tried));
            }
        }
        reasons.retain(|reason| open.contains(&reason.setting));
        reasons
    }

    /// Mirrors the examples, or their layouts if they are painted, unless that would spoil them.
    fn choose_symmetry(&mut self, open: &[Setting], is_painted: bool) -> Reason {
        let (symmetry, why) = match &self.game {
            _ if self.has_art && !is_painted => (1, "the art of a map faces one way"),
            _ if self.scrolls_sideways() => (1, "play goes from one side to the other"),
            None if is_painted => (2, "a layout can be mirrored, though its art is not"),
            Some(game) if game.can_mirror() => (2, "the game plays the same in a mirror"),
            Some(_) => (
                1,
                "two tiles have the same roles, and the game has no `mirror` to say if they are a left and a right half",
            ),
            None => (1, "with no game, a tile may be a left or a right half"),
        };
        if open.contains(&Setting::Symmetry) {
            self.settings.symmetry = symmetry;
        }
        Reason::new(Setting::Symmetry, symmetry, why)
    }

    /// Keeps to any grid of rooms that the examples have.
    fn choose_rooms(&mut self, open: &[Setting]) -> Vec<Reason> {
        let settings = &mut self.settings;
        let is_open = [Setting::RoomWidth, Setting::RoomHeight].iter().all(|it| open.contains(it));
        let may_have = is_open
            && settings.materials == 0
            && settings.symmetry <= 2
            && !settings.wrap_input
            && !settings.wrap_output;
        let found = may_have.then(|| Rooms::find(&self.positives)).filter(|&it| it != Rooms::NONE);
        let Some(Rooms { width, height }) = found else { return Vec::new() };
        (settings.room_width, settings.room_height) = (width, height);
        let why = |value, lines| format!("walled rooms repeat every {value} {lines}");
        let reason = |(setting, value, lines)| Reason::new(setting, value, why(value, lines));
        [(Setting::RoomWidth, width, "columns"), (Setting::RoomHeight, height, "rows")]
            .map(reason)
            .into()
    }

    /// Keeps to the examples' frame, where they may have one.
    fn choose_frame(&mut self, open: &[Setting]) -> Option<Reason> {
        let has_walls = self.settings.rooms() == Rooms::NONE;
        let why = match &self.game {
            _ if self.scrolls_sideways() => {
                Some("a side-scroller begins and ends as its example does")
            }
            game if has_walls
                && (!self.art.is_empty() || game.as_ref().is_some_and(Game::is_top_down)) =>
            {
                Some("any outer wall of the example is kept, with its entrances")
            }
            _ => None,
        };
        open.contains(&Setting::Frame).then(|| self.settings.frame = why.is_some())?;
        Some(Reason::new(Setting::Frame, true, why?))
    }

    /// The size of a trial's levels, which is less than its own by whole rooms.
    pub(crate) fn size_on_trial(&self) -> Size {
        let cut = |side: usize, room: usize| {
            let spare = side.saturating_sub(SIDE.max(2 * room));
            side - spare.next_multiple_of(room.max(1))
        };
        let rooms = self.settings.rooms();
        Size::new(cut(self.size.width, rooms.width), cut(self.size.height, rooms.height))
    }

    /// Tries each candidate that the `open` settings allow, and that may do better than those before.
    fn try_candidates(&self, open: &[Setting]) -> Vec<Tried> {
        let size = self.size_on_trial();
        let (mut tried, mut taught) = (Vec::<Tried>::new(), 0);
        let has_skins = self.positives.iter().any(|level| !level.skins().is_empty());
        let pairs = PAIRS.into_iter().filter(|_| has_skins && open.contains(&Setting::PatternSize));
        for (pattern_size, context) in CANDIDATES.into_iter().chain(pairs) {
            let (mut settings, may_shrink) = (self.settings, open.contains(&Setting::PatternSize));
            if may_shrink {
                settings.pattern_size = pattern_size;
            }
            if pattern_size == 1 {
                settings.adjacency = Adjacency::Observed;
            }
            if open.contains(&Setting::Context) {
                settings.context = context;
            }
            // A narrower context cures only a lack of variety.
            let settles = |(earlier, faults): &Tried| {
                let is_as_good =
                    earlier.pattern_size == settings.pattern_size && !faults.lacks_variety;
                *earlier == settings || faults.excess == 0.0 || is_as_good
            };
            if tried.iter().any(settles) {
                continue;
            }
            let is_slow = |rules: &LearntRules| {
                let most = if has_skins { MAX_OF_MAPS } else { MAX_PATTERNS };
                may_shrink && pattern_size > 2 && rules.teacher.patterns().count() > most
            };
            let lessons = |rules: &LearntRules| {
                rules.lessons.iter().filter(|(_, it)| !it.forbidden.is_empty()).count()
            };
            let faults = match (Self { settings, size, pins: None, ..self.clone() }).learn() {
                Ok(rules) if is_slow(&rules) && lessons(&rules) == 0 => {
                    Some(Faults::hopeless("are slow to make, from so many patterns"))
                }
                Ok(rules) if lessons(&rules) < taught => {
                    Some(Faults::hopeless("show what a negative forbids"))
                }
                Ok(rules) => rules.trial().inspect(|_| taught = lessons(&rules)),
                Err(_) => None,
            };
            tried.push((settings, faults.unwrap_or(Faults::hopeless("cannot be made"))));
        }
        tried
    }
}

/// Why the `best` has its pattern size and its context.
fn explain(&(best, faults): &Tried, tried: &[Tried]) -> [Reason; 2] {
    let WfcSettings { pattern_size, context, .. } = best;
    let larger = tried.iter().find(|(it, _)| it.pattern_size == pattern_size + 1);
    let larger = larger.map(|(it, faults)| {
        format!("with {0}x{0} patterns, levels {1}", it.pattern_size, faults.worst)
    });
    let wider =
        tried.iter().find(|(it, _)| it.pattern_size == pattern_size && it.context > context);
    let wider = wider
        .map(|(it, faults)| format!("with a context of {}, levels {}", it.context, faults.worst));
    let strictest = |clean: &str| match faults.excess > 0.0 {
        true => format!("levels {}, but nothing softer does better", faults.worst),
        false => clean.into(),
    };
    let larger = larger.unwrap_or_else(|| strictest("this strict rule still leaves varied levels"));
    let larger = match pattern_size {
        1 => format!(
            "{larger}, so tiles are put side by side as the examples have them (observed adjacency)"
        ),
        _ => larger,
    };
    let wider =
        wider.unwrap_or_else(|| strictest("the widest keeps shapes whole, and does not copy"));
    [
        Reason::new(Setting::PatternSize, pattern_size, larger),
        Reason::new(Setting::Context, context, wider),
    ]
}
