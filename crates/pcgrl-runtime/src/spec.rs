//! All that WFC is asked for, and the first constraint that cannot be met.

use std::fmt::Display;
use std::sync::Arc;

use pcgrl_env::episode::{EnvSpec, EnvSpecError, Stretch};
use pcgrl_game::text::MAX_SIDE;
use pcgrl_game::{EMPTY, Flaw, Game, within};
use pcgrl_paint::{Art, MAX_MATERIALS, Painting};
use wfc_core::{
    Edge, Heading, Lesson, Patch, Patterns, Prior, Reader, Rooms, Rules, Symbol, Teacher, Tile,
    Transforms, Wave,
};

use crate::error::Result;
use crate::pins::{self, first_failing};
use crate::{Adjacency, Constraint, Error, Grid, Pins, Size, WfcSettings, ground};

/// With no game, a map that is this many times as wide as it is high is taken for a side-scroller.
const STRIP: usize = 4;

type Outcome<T> = Result<T, EnvSpecError>;

/// All that WFC is asked for.
#[derive(Clone, Debug, Default)]
pub struct WfcSpec {
    /// With none, every tile is just a tile.
    pub game: Option<Game>,
    /// The examples.
    pub positives: Arc<[Grid]>,
    /// Examples of flaws.
    pub negatives: Vec<Grid>,
    /// More negatives, from a request.
    pub requested: Vec<Grid>,
    /// How the examples are read.
    pub settings: WfcSettings,
    /// The size of the levels.
    pub size: Size,
    /// Whether patterns that are seen once are dropped.
    pub remove_rare: bool,
    /// They have the levels' size.
    pub pins: Option<Pins>,
    /// What tiles and skins become in the examples' variants. A game has its own for its tiles.
    pub transforms: Transforms,
    /// Whether the skins are art that faces one way, so that no symmetry is chosen.
    pub has_art: bool,
    /// What the skins have in each layer, for a layout to be painted with.
    pub art: Arc<Art>,
    /// The longest run that a request allows each of some tiles.
    pub max_runs: Vec<(Tile, usize)>,
    /// If the levels are stretches of an endless one. Then there are no pins.
    pub stretch: Option<Arc<Stretch>>,
}

/// A spec whose examples have been learnt.
#[derive(Debug)]
pub struct LearntRules {
    /// What was asked for.
    pub spec: WfcSpec,
    /// The patterns, and which may be neighbours.
    pub teacher: Teacher,
    /// If the levels are to resemble the examples.
    pub prior: Option<Arc<Prior>>,
    /// If the levels are laid out and then painted. The teacher and the prior have then learnt the layouts.
    pub painting: Option<Arc<Painting>>,
    /// What each negative taught.
    pub lessons: Vec<(Constraint, Lesson)>,
}

impl WfcSpec {
    /// Learns the examples.
    pub fn learn(mut self) -> Result<LearntRules> {
        self.check_sizes()?;
        if let Some(game) = self.game.as_mut().filter(|it| it.weakest().is_none_or(<[_]>::is_empty))
        {
            game.player_numbers().check_tile().map_err(|it| Error::Examples(it.into()))?;
            *game = game.fitted(&self.positives);
        }
        if self.size.width.max(self.size.height) > MAX_SIDE {
            let problem = format!("a side has at most {MAX_SIDE} tiles");
            return Err(Error::TooLarge { size: self.size, problem });
        }
        let context = within("the context", self.settings.context, 1..=Prior::MAX_RADIUS);
        context.and(self.check_rooms()).and(self.check_materials()).map_err(Error::Examples)?;
        self.teach(&self.constraints()).map_err(|cause| self.blame(cause, |_| Ok(())))
    }

    /// Why its levels cannot be laid out and then painted, if they cannot.
    pub(crate) fn unpaintable(&self) -> Option<&'static str> {
        let WfcSettings { resemble, symmetry, wrap_input, wrap_output, ground, .. } = self.settings;
        let reasons = [
            (
                !self.art.describes(&self.positives),
                "the examples are no maps, and have no art to paint with",
            ),
            (!resemble, "only levels that resemble their examples are painted"),
            (symmetry > 2, "a layout that is turned cannot be painted"),
            (wrap_input || wrap_output, "a layout that wraps cannot be painted"),
            (ground, "a layout on a row of ground cannot be painted"),
            (self.remove_rare, "a layout that lacks its rare patterns cannot be painted"),
            (self.settings.rooms() != Rooms::NONE, "a grid of rooms is kept in whole stacks"),
        ];
        reasons.into_iter().find(|it| it.0).map(|it| it.1)
    }

    fn check_materials(&self) -> Result<(), String> {
        let materials = self.settings.materials;
        within("the number of materials", materials, 0..=MAX_MATERIALS)?;
        let problem = self.unpaintable().filter(|_| materials > 0);
        problem.map_or(Ok(()), |problem| Err(format!("{problem}; change that, or use 0 materials")))
    }

    fn check_rooms(&self) -> Result<(), String> {
        let (WfcSettings { resemble, symmetry, .. }, rooms) =
            (self.settings, self.settings.rooms());
        let room = Size::new(rooms.width, rooms.height);
        let holds =
            |it: &Grid| room.area() > 0 && it.width() >= room.width && it.height() >= room.height;
        // The next size up that differs from an example's by whole rooms.
        let (size, up) =
            (self.size, |own: usize, theirs: usize, room| own + (theirs + own * (room - 1)) % room);
        let whole = |it: &Grid| {
            let width = up(size.width, it.width(), room.width);
            Size::new(width, up(size.height, it.height(), room.height))
        };
        Err(match () {
            _ if rooms == Rooms::NONE => return Ok(()),
            _ if !resemble => {
                "only levels that resemble their examples keep to rooms; turn that on".into()
            }
            _ if symmetry > 2 => {
                format!("rooms cannot be turned, as a symmetry of {symmetry} does; use 1 or 2")
            }
            _ if !self.positives.iter().all(holds) => {
                format!(
                    "rooms of {room} do not fit every example; give each side 1 to that of the smallest"
                )
            }
            _ if self.stretch.is_some() || self.positives.iter().any(|it| whole(it) == size) => {
                return Ok(());
            }
            _ => format!(
                "{size} is no whole number of its {room} rooms; use a size such as {}, or a room width of 1 for no rooms",
                self.positives.first().map_or(size, whole)
            ),
        })
    }

    /// Names the first positive that cannot hold a pattern.
    pub fn check_sizes(&self) -> Result<()> {
        let size = self.settings.pattern_size;
        for (index, Size { width, height }) in self.positives.iter().map(Size::of).enumerate() {
            if width.min(height) < size {
                let problem = wfc_core::Error::SmallerThanPattern { width, height, size };
                return Err(Error::Example { index, problem: problem.to_string() });
            }
        }
        Ok(())
    }

    /// The negative that a constraint stands for.
    pub fn negative(&self, constraint: Constraint) -> Option<&Grid> {
        match constraint {
            Constraint::Negative(at) => self.negatives.get(at),
            Constraint::RequestedNegative(at) => self.requested.get(at),
            _ => None,
        }
    }

    /// Names the first constraint with which a search finds no level, if it `finds` one without.
    /// Only a policy does without rare patterns, and since they are its actions, that stays.
    pub(crate) fn suspect(&self, mut finds: impl FnMut(Wave) -> bool) -> Option<Error> {
        let (all, kept) = (self.constraints(), usize::from(self.remove_rare));
        let suspects = &all[kept..];
        let mut fails = |count: usize| !self.wave(&all[..kept + count]).is_ok_and(&mut finds);
        if suspects.is_empty() || !fails(suspects.len()) {
            return None;
        }
        let culprit = Some(suspects[first_failing(suspects.len(), fails).checked_sub(1)?]);
        // Rooms are no part of a request, and the examples have them.
        culprit.filter(|&it| it != Constraint::Rooms)?;
        let problem = self.problem(culprit, "was found", &"the search gave up");
        Some(Error::GaveUp { culprit, problem })
    }

    fn constraints(&self) -> Vec<Constraint> {
        let asked = [
            (Constraint::RemoveRare, self.remove_rare),
            (Constraint::ObservedAdjacency, self.settings.adjacency == Adjacency::Observed),
            (Constraint::WrapOutput, self.settings.wrap_output),
            (Constraint::Ground, self.settings.ground),
            (Constraint::Rooms, self.settings.rooms() != Rooms::NONE),
            (Constraint::Seam, self.stretch.is_some()),
            (Constraint::Pins, self.pins.is_some()),
        ];
        let asked = asked.into_iter().filter_map(|(constraint, is)| is.then_some(constraint));
        asked.chain(self.negatives()).collect()
    }

    /// One of its own that is requested again is left out, and so not called a repeat of itself.
    fn negatives(&self) -> impl Iterator<Item = Constraint> {
        let is_own = |&at: &usize| !self.requested.contains(&self.negatives[at]);
        let own = (0..self.negatives.len()).filter(is_own).map(Constraint::Negative);
        own.chain((0..self.requested.len()).map(Constraint::RequestedNegative))
    }

    /// Whether play goes from one side of its levels to the other.
    pub(crate) fn scrolls_sideways(&self) -> bool {
        let is_strip = |it: &Grid| it.width() >= STRIP * it.height();
        let are_strips = || !self.art.is_empty() && self.positives.iter().all(is_strip);
        self.game.as_ref().map_or_else(are_strips, Game::scrolls_sideways)
    }

    /// How its levels grow.
    pub(crate) fn heading(&self) -> Heading {
        let from = (self.settings.frame && self.scrolls_sideways()).then_some(Edge::Left);
        let plain = Heading { from: from.into_iter().collect(), ..Heading::default() };
        self.game.as_ref().map_or(plain, Game::heading)
    }

    /// The game, if its player and its entities are placed after the terrain.
    fn layered(&self) -> Option<&Game> {
        self.game.as_ref().filter(|_| self.settings.resemble)
    }

    /// The game, if its player is in no pattern.
    fn playerless(&self) -> Option<&Game> {
        self.game.as_ref().filter(|game| self.settings.resemble || !game.marks_start())
    }

    pub(crate) fn reader(&self) -> Reader {
        let (mut reading, mut transforms) = (self.settings.reading(), self.transforms.clone());
        reading.entities = self.layered().map(Game::entities).unwrap_or_default();
        if self.settings.materials > 0 {
            // A material is the same in a mirror.
            transforms.mirror.skins.clear();
        }
        if let Some(game) = &self.game {
            transforms.mirror.tiles = game.mirror().mirror.tiles;
        }
        reading.with(transforms)
    }

    /// An example as its patterns are cut from it.
    fn bare(&self, level: &Grid) -> Grid {
        self.playerless().map_or_else(|| level.clone(), |game| game.without_player(level))
    }

    pub(crate) fn bare_positives(&self) -> Vec<Grid> {
        self.positives.iter().map(|level| self.bare(level)).collect()
    }

    fn teach(&self, constraints: &[Constraint]) -> Outcome<LearntRules> {
        let (reading, maps) = (self.reader(), self.bare_positives());
        let WfcSettings { resemble, context, materials, frame, .. } = self.settings;
        let learn = || Painting::learn(&maps, &self.art, materials, reading.clone()).map(Arc::new);
        let painting = (materials > 0).then(learn).transpose()?;
        let positives = painting.as_ref().map_or(&maps[..], |painting| painting.layouts());
        let mut patterns = Patterns::read(positives, reading.clone())?;
        if let (Some(game), true) = (&self.game, constraints.contains(&Constraint::RemoveRare)) {
            patterns = EnvSpec::without_rare(game, &patterns)?;
        }
        let mut teacher = Teacher::new(patterns, positives, reading.clone());
        if constraints.contains(&Constraint::ObservedAdjacency) {
            teacher.allow_only_observed();
        }
        let teach = |&each: &Constraint| {
            let negative = self.bare(self.negative(each)?);
            let layout = painting.as_ref().map(|painting| painting.layout_of(&negative));
            Some((each, teacher.forbid(&layout.unwrap_or(negative))))
        };
        let lessons = constraints.iter().filter_map(teach).collect();
        let prior = resemble.then(|| {
            let prior = Prior::new(positives, reading, context);
            let prior = self.max_runs.iter().fold(prior, |it, &(tile, most)| it.capped(tile, most));
            let prior = painting.iter().fold(prior, |it, own| it.painted(own.swatches()));
            // The flat ends of a side-scroller would lengthen its floors.
            Arc::new(match frame {
                true if self.scrolls_sideways() => prior.framed().ending_runs(),
                true => prior.framed(),
                false => prior,
            })
        });
        Ok(LearntRules { spec: self.clone(), teacher, prior, painting, lessons })
    }

    fn wave(&self, constraints: &[Constraint]) -> Outcome<Wave> {
        self.teach(constraints)?.start(constraints)
    }

    /// Explains why all the constraints together failed. A wave must also pass `finish`.
    fn blame(&self, cause: EnvSpecError, finish: impl Fn(Wave) -> Outcome<()>) -> Error {
        use wfc_core::Error::{Contradiction, SmallerThanPattern};

        let size = self.size;
        match cause {
            EnvSpecError::TooLarge => return Error::TooLarge { size, problem: cause.to_string() },
            EnvSpecError::Wfc(SmallerThanPattern { size: side, .. }) => {
                return Error::TooSmall { size, side };
            }
            EnvSpecError::Wfc(other) if !matches!(other, Contradiction(_)) => {
                return Error::Examples(other.to_string());
            }
            _ => {}
        }
        let all = self.constraints();
        let failure = |count: usize| self.wave(&all[..count]).and_then(&finish).err();
        let count = first_failing(all.len(), |count| failure(count).is_some());
        let culprit = count.checked_sub(1).map(|last| all[last]);
        let pinned = |pins| Self { pins: Some(pins), ..self.clone() };
        let with = |pins| pinned(pins).wave(&all[..count]).and_then(&finish).err();
        let pins = self.pins.as_ref().filter(|_| culprit == Some(Constraint::Pins));
        let pin =
            pins.and_then(|pins| pins::blame(pins, with, &self.wave(&all[..count - 1]).ok()?));
        let cause = pin.unwrap_or_else(|| failure(count).unwrap_or(cause).to_string());
        Error::Infeasible { culprit, problem: self.problem(culprit, "can be made", &cause) }
    }

    fn problem(&self, culprit: Option<Constraint>, verb: &str, cause: &dyn Display) -> String {
        let usual = Size::of(&self.positives[0]);
        let near = format!("try a size nearer the example's {usual}, or add examples");
        let is_first = culprit == self.negatives().next();
        let (with, fix) = match culprit {
            None => ("", &near[..]),
            Some(Constraint::RemoveRare) => {
                (" without the rare patterns", "turn wfc.remove_rare off, or add examples")
            }
            Some(Constraint::ObservedAdjacency) => (
                " from the observed adjacencies alone",
                "use overlap adjacency, wrap the input, or add examples",
            ),
            Some(Constraint::WrapOutput) if self.settings.wrap_input => {
                (" with edges that meet", "try a multiple of the example's size, or do not wrap")
            }
            Some(Constraint::WrapOutput) => {
                (" with edges that meet", "wrap the input too, try another size, or do not wrap")
            }
            Some(Constraint::Ground) => {
                (" on a row of ground", "do without the ground, or add an example that has one")
            }
            Some(Constraint::Rooms) => (
                " of whole rooms",
                "use a size nearer the example's, or a room width of 1 for no rooms",
            ),
            Some(Constraint::Seam) => (
                " to follow this one",
                "follow a stretch that this generator made to be endless, or add the last as an example",
            ),
            Some(Constraint::Pins) => {
                (" with these pins", "free more tiles, or add an example that has them so")
            }
            Some(Constraint::Negative(_) | Constraint::RequestedNegative(_)) => (
                if is_first { " with this negative" } else { " once this negative is added" },
                "crop it closer to the flaw, add a positive that shows what must stay, or leave it out",
            ),
        };
        format!("no {} level {verb}{with}: {cause}; {fix}", self.size)
    }
}

impl LearntRules {
    /// The places of a level that a negative could still forbid.
    pub fn novelties(&self, level: &Grid) -> Vec<Patch> {
        let layout = self.painting.as_ref().map(|painting| painting.layout_of(level));
        self.teacher.novelties(layout.as_ref().unwrap_or(level))
    }

    /// The patterns of its waves, and which may be neighbours.
    pub fn rules(&self) -> Result<Rules, wfc_core::Error> {
        self.painting
            .as_ref()
            .map_or_else(|| Ok(self.teacher.rules()), |it| it.rules(&self.teacher))
    }

    /// The undecided wave, in which every tile is just a tile.
    pub(crate) fn wave(&self) -> Result<Wave> {
        self.prepare(Ok)
    }

    /// The undecided wave, with no search for what is to blame if there is none.
    pub(crate) fn bare_wave(&self) -> Outcome<Wave> {
        self.start(&self.spec.constraints())
    }

    /// What a game's episodes start from.
    pub(crate) fn env_spec(&self, game: &Game) -> Result<EnvSpec> {
        let WfcSpec { positives, size, pins, .. } = &self.spec;
        if let Some(pins) = pins {
            let drawn =
                Grid::from_fn(size.width, size.height, |x, y| pins.get(x, y).unwrap_or(EMPTY));
            if let Err(flaw @ Flaw::SecondPlayer(..)) = game.start(&drawn) {
                return Err(Error::Pins(flaw.to_string()));
            }
        }
        // A few examples of many may lack a player, since the rest show how one starts.
        let most_have_one =
            2 * positives.iter().filter(|it| game.start(it).is_ok()).count() > positives.len();
        for (index, level) in positives.iter().enumerate() {
            match game.start(level) {
                Err(Flaw::NoPlayer(_)) if most_have_one => {}
                Err(flaw) => return Err(Error::Example { index, problem: flaw.to_string() }),
                Ok(_) => {}
            }
        }
        EnvSpec::check_size(size.width, size.height)
            .map_err(|cause| self.spec.blame(cause, |_| Ok(())))?;
        self.prepare(|wave| self.of_wave(game, wave))
    }

    /// What a game's episodes start from, given a wave that is ready.
    pub(crate) fn of_wave(&self, game: &Game, wave: Wave) -> Outcome<EnvSpec> {
        let WfcSpec { positives, pins, stretch, .. } = &self.spec;
        let spec = EnvSpec::of_wave(game, wave, positives, self.prior.clone(), pins.as_ref());
        let spec = self.painting.iter().cloned().fold(spec?, EnvSpec::painted);
        Ok(stretch.iter().cloned().fold(spec, EnvSpec::for_stretch))
    }

    fn prepare<T>(&self, finish: impl Fn(Wave) -> Outcome<T>) -> Result<T> {
        let prepared = self.bare_wave().and_then(&finish);
        prepared.map_err(|cause| self.spec.blame(cause, |wave| finish(wave).map(drop)))
    }

    fn start(&self, constraints: &[Constraint]) -> Outcome<Wave> {
        let WfcSpec { settings, size, ref pins, ref stretch, .. } = self.spec;
        let Size { width, height } = stretch.as_ref().map_or(size, |stretch| stretch.whole());
        let wrap = settings.wrap(constraints.contains(&Constraint::WrapOutput));
        let mut wave = Wave::wrapped(self.rules()?.into(), width, height, wrap)?;
        if constraints.contains(&Constraint::Ground) {
            ground::lay(&mut wave, &self.spec.bare_positives(), &self.spec.reader())
                .map_err(wfc_core::Error::from)?;
        }
        if let Some(prior) =
            self.prior.as_ref().filter(|_| constraints.contains(&Constraint::Rooms))
        {
            prior.keep_rooms(&mut wave).map_err(wfc_core::Error::from)?;
        }
        if let Some(stretch) = stretch.as_ref().filter(|_| constraints.contains(&Constraint::Seam))
        {
            wave.fix_symbols(|x, y| stretch.fixed(x, y)).map_err(wfc_core::Error::from)?;
        }
        if let Some(pins) = pins.as_ref().filter(|_| constraints.contains(&Constraint::Pins)) {
            let player = self.spec.layered().map(Game::player);
            let bare = |it: Symbol| {
                if Some(it.tile) == player { Symbol { tile: EMPTY, ..it } } else { it }
            };
            wave.fix_symbols(|x, y| pins.symbol(x, y).map(bare)).map_err(wfc_core::Error::from)?;
        }
        if let Some(painting) = &self.painting {
            painting.keep_pieces_whole(
                &mut wave,
                stretch.as_deref().map(Stretch::seams).unwrap_or_default(),
            );
            let start = self.spec.heading().from.iter().find(|edge| edge.is_side());
            if let Some(start) = start.filter(|_| settings.frame && stretch.is_none()) {
                painting.keep_finish(&mut wave, start.opposite());
            }
        }
        wave.forget_before(wave.mark());
        if settings.lazy && !settings.resemble {
            wave.propagate_lazily();
        }
        Ok(wave)
    }
}
