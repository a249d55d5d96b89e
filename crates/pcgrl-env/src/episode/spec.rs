//! The environment spec: what all the episodes for one set of examples and one size share.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::fast::FixedState;
use pcgrl_game::text::MAX_SIDE;
use pcgrl_game::{EMPTY, Game, Pins, Reachability, Region, Role, StartArea};
use pcgrl_paint::Painting;
use rand::{Rng, RngExt};
use wfc_core::{Cell, Grid, Heading, Patterns, Prior, Rules, Tile, Tiles, Wave};

use super::margins::Margins;
use super::placing::{Placing, Spot};
use super::reference::Reference;
use super::stretch::Stretch;

/// The most tiles in a level. In a larger one, the search for a solution soon takes gigabytes.
const MAX_AREA: usize = 512 * 512;
/// The most in one with a side over [`MAX_SIDE`], since a step looks along whole rows.
const MAX_STRIP: usize = 256 * 256;

/// Why no episode can be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EnvSpecError {
    /// The patterns could not be learnt, or cannot fill the level.
    #[error(transparent)]
    Wfc(#[from] wfc_core::Error),
    /// The level has too many tiles.
    #[error(
        "a game's level has at most {MAX_AREA} tiles, as in 512x512, or {MAX_STRIP} with a side over {MAX_SIDE}"
    )]
    TooLarge,
    /// The level can be filled, but not with exactly one player in it.
    #[error("the examples' patterns leave no place for exactly one player")]
    NoStart,
    /// The level can be filled, but not with gold in it.
    #[error("the examples' patterns leave no place for gold")]
    NoGold,
    /// The level can be filled, but not with a goal in it.
    #[error("the examples' patterns leave no place for the goal")]
    NoGoal,
}

/// The patterns of some examples, made ready for levels of one size. Clones share their data.
#[derive(Clone, Debug)]
pub struct EnvSpec {
    game: Game,
    prepared: Arc<Wave>,
    player: Arc<Placing>,
    /// If each example has just one goal, so has each level.
    goal: Option<Arc<Placing>>,
    /// The numbers of the starts that were found to contradict. This changes no draw.
    dead_starts: Arc<Mutex<HashSet<usize, FixedState>>>,
    references: Arc<[Reference]>,
    /// With one, the player is placed last, and is in no pattern.
    prior: Option<Arc<Prior>>,
    /// If the patterns are painted.
    painting: Option<Arc<Painting>>,
    starts: Arc<StartArea>,
    stretch: Option<Arc<Stretch>>,
}

impl EnvSpec {
    /// Learns the patterns of a game's `examples`, for levels of `width` x `height` tiles.
    pub fn new(
        game: &Game,
        examples: &[Grid],
        pattern_size: usize,
        width: usize,
        height: usize,
    ) -> Result<Self, EnvSpecError> {
        Self::check_size(width, height)?;
        let rules = Rules::new(Patterns::from_examples(examples, pattern_size)?);
        Self::of_wave(game, Wave::new(rules.into(), width, height)?, examples, None, None)
    }

    /// Refuses a level that is too large, before any work is spent on it.
    pub fn check_size(width: usize, height: usize) -> Result<(), EnvSpecError> {
        let most = if width.max(height) > MAX_SIDE { MAX_STRIP } else { MAX_AREA };
        if width.saturating_mul(height) > most { Err(EnvSpecError::TooLarge) } else { Ok(()) }
    }

    /// The patterns without those that are seen just once, unless they hold the player or a goal:
    /// the paper's *remove rare*.
    pub fn without_rare(game: &Game, patterns: &Patterns) -> Result<Patterns, EnvSpecError> {
        let needed = |&tile: &Tile| game.is(tile, Role::Start) || game.is(tile, Role::Goal);
        let common = |tiles: &[Tile], frequency| frequency > 1 || tiles.iter().any(needed);
        patterns.filter(common).ok_or(EnvSpecError::NoStart)
    }

    /// Has its levels judged by the `painting` whose rules its wave has.
    pub fn painted(self, painting: Arc<Painting>) -> Self {
        Self { painting: Some(painting), ..self }
    }

    /// Makes it the spec of a stretch, whose whole its wave is.
    pub fn for_stretch(mut self, stretch: Arc<Stretch>) -> Self {
        let wave = Arc::make_mut(&mut self.prepared);
        // What is cut off again must not use up a target.
        for entity in self.game.entities().iter().filter(|_| self.prior.is_some()) {
            _ = wave.ban_tile(entity, |x, y| stretch.is_preview((x, y)));
        }
        wave.forget_before(wave.mark());
        self.starts = StartArea { pinned: stretch.entry(), free: self.starts.free.clone() }.into();
        Self { stretch: Some(stretch), ..self }
    }

    /// For levels that start from a wave of the patterns of `examples`, with any rules and any tiles fixed.
    ///
    /// With a `prior` they grow by it. The wave and the prior have then read the examples with the [game's
    /// entities](Game::entities), and [without the player](Game::without_player), who is placed last: where
    /// the wave's `pins` have it, or else where they are free.
    pub fn of_wave(
        game: &Game,
        mut prepared: Wave,
        examples: &[Grid],
        prior: Option<Arc<Prior>>,
        pins: Option<&Pins>,
    ) -> Result<Self, EnvSpecError> {
        let (width, height) = (prepared.width(), prepared.height());
        Self::check_size(width, height)?;
        if examples.is_empty() {
            return Err(wfc_core::Error::NoExamples.into());
        }
        let [start_region, goal_region] = game.regions();
        let is_framed = prior.as_ref().is_some_and(|prior| prior.is_framed());
        let margins = |role| Margins::of(game, role, examples.iter().filter(|_| is_framed), width);
        let is_in =
            |region: Option<Region>, at| region.is_none_or(|it| it.contains(at, (width, height)));
        let pins = pins.filter(|_| prior.is_some());
        let pinned = pins.and_then(|pins| pins.find(game.player()).next());
        let is_free = |(x, y)| !game.marks_start() || pins.is_none_or(|it| it.get(x, y).is_none());
        let may_start =
            |at| pinned.map_or_else(|| is_free(at) && is_in(start_region, at), |it| it == at);
        let mut free: Vec<_> = prepared.places().map(may_start).collect();
        if pinned.is_none() && start_region.is_none() {
            margins(Role::Start).narrow(&mut free, &prepared);
        }
        let starts = StartArea { pinned, free };
        for (role, region, error) in [
            (Role::Start, start_region, EnvSpecError::NoStart),
            (Role::Goal, goal_region, EnvSpecError::NoGoal),
        ] {
            for tile in game.tiles(role).filter(|_| region.is_some()) {
                // One that is pinned elsewhere stays.
                let is_certain = |&(x, y): &_| prepared.tiles_at(x, y).all(|it| it == tile);
                let kept: Vec<_> = prepared.places().filter(is_certain).collect();
                let is_banned = |x, y| !is_in(region, (x, y)) && !kept.contains(&(x, y));
                prepared.ban_tile(tile, is_banned).map_err(|_| error.clone())?;
            }
        }
        let patterns = prepared.rules().patterns();
        let player = Arc::new(Placing::new(patterns, vec![game.player()]));
        let goal = examples
            .iter()
            .all(|example| game.places(example, Role::Goal).len() == 1)
            .then(|| Arc::new(Placing::new(patterns, game.tiles(Role::Goal).collect())));
        let references = Reference::of_each(game, examples, &prepared).into();
        player.settle(&mut prepared).transpose().map_err(|_| EnvSpecError::NoStart)?;
        // With no ladders to them, a start or a goal in the sky would need a tower under it.
        for placing in goal.iter().chain([&player]).filter(|_| game.traits().has_pit) {
            placing.keep_height(&mut prepared, examples);
        }

        for placing in goal.iter().filter(|_| goal_region.is_none()) {
            let margins = margins(Role::Goal);
            placing.keep_within(&mut prepared, |place| margins.hold(place, (width, height)));
        }

        let (mut trial, prepared) = (prepared.clone(), Arc::new(prepared));
        let (game, dead_starts, starts, stretch, painting) =
            (game.clone(), Arc::default(), starts.into(), None, None);
        let spec = Self {
            game,
            prepared,
            player,
            goal,
            dead_starts,
            references,
            prior,
            painting,
            starts,
            stretch,
        };
        let has_start = match spec.has_player_in_patterns() {
            false => !spec.places(Role::Start, false).is_empty(),
            true => (0..spec.player.count(&trial))
                .any(|number| spec.try_start(number, &mut trial, 0).is_some()),
        };
        if !has_start {
            return Err(EnvSpecError::NoStart);
        }
        match spec.game.prize().filter(|&prize| spec.places(prize, false).is_empty()) {
            None => Ok(spec),
            Some(Role::Goal) => Err(EnvSpecError::NoGoal),
            Some(_) => Err(EnvSpecError::NoGold),
        }
    }

    fn has_player_in_patterns(&self) -> bool {
        self.prior.is_none() && self.game.marks_start()
    }

    /// Whether its levels have a tile for the player.
    pub(super) fn marks_start(&self) -> bool {
        self.game.marks_start() || self.starts.pinned.is_some() && self.stretch.is_none()
    }

    /// The game that its levels are of.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// The places `(x, y)` that may have a tile with a role, or that are `certain` to.
    pub fn places(&self, role: Role, certain: bool) -> Vec<(usize, usize)> {
        if role != Role::Start || self.has_player_in_patterns() {
            return self.holding(self.game.tiles(role).collect(), certain);
        }
        let may_start = |&(x, y): &(usize, usize)| {
            let has_room = || !certain && self.prepared.tiles_at(x, y).any(|tile| tile == EMPTY);
            self.starts.free[y * self.prepared.width() + x]
                && (self.starts.pinned.is_some() || has_room())
        };
        self.prepared.places().filter(may_start).collect()
    }

    /// The places that may hold any of some tiles, or that are `certain` to.
    pub fn holding(&self, tiles: Tiles, certain: bool) -> Vec<(usize, usize)> {
        let places = self.prepared.places().filter(|&(x, y)| {
            let mut fits = self.prepared.tiles_at(x, y).map(|tile| tiles.contains(tile));
            if certain { fits.all(|fits| fits) } else { fits.any(|fits| fits) }
        });
        places.collect()
    }

    /// The first place that is certain to hold gold or the only goal, and is out of reach however
    /// the rest is decided, for a player who `digs` or does not.
    pub fn doomed(&self, digs: bool) -> Option<(usize, usize)> {
        let wave = &*self.prepared;
        let mut reach = Reachability::new(&self.game, digs, (wave.width(), wave.height()));
        wave.cells().for_each(|cell| note(&mut reach, wave, cell));
        reach.explore_from(&self.places(Role::Start, false));
        let lost = |&(x, y): &(usize, usize)| !reach.is_maybe(x, y);
        let goals = self.places(Role::Goal, self.goal.is_some());
        let goal = goals.first().copied().filter(|_| goals.iter().all(lost));
        self.places(Role::Collected, true).into_iter().find(lost).or(goal)
    }

    /// The patterns, which in the paper's method are an episode's actions.
    pub fn patterns(&self) -> &Patterns {
        self.prepared.rules().patterns()
    }

    /// Roughly the memory that one episode takes: its wave, and the history of a step.
    pub fn episode_bytes(patterns: &Patterns, width: usize, height: usize) -> usize {
        width * height * (patterns.count().div_ceil(64) * 16 + 64)
    }

    /// Whether a finished level keeps to the patterns and the pins.
    pub fn allows(&self, level: &Grid) -> bool {
        let (mut wave, bare) = (Wave::clone(&self.prepared), self.game.without_player(level));
        let (level, start) = match self.prior {
            Some(_) => (&bare, self.game.start(level).ok()),
            None => (level, None),
        };
        start.is_none_or(|(x, y)| self.starts.free[y * level.width() + x])
            && wave.fix_symbols(|x, y| Some(level.symbol(x, y))).is_ok()
    }

    /// One for each example.
    pub(super) fn references(&self) -> &[Reference] {
        &self.references
    }

    pub(super) fn prior(&self) -> Option<&Arc<Prior>> {
        self.prior.as_ref()
    }

    pub(super) fn painting(&self) -> Option<&Painting> {
        self.painting.as_deref()
    }

    pub(super) fn start_area(&self) -> &StartArea {
        &self.starts
    }

    /// A reachability for its episodes, whose player `digs` or does not.
    pub(super) fn reachability(&self, digs: bool) -> Reachability {
        let reach =
            Reachability::new(&self.game, digs, (self.prepared.width(), self.prepared.height()));
        if self.prior.is_some() { reach.with_frontier(&self.game) } else { reach }
    }

    pub(super) fn stretch(&self) -> Option<&Stretch> {
        self.stretch.as_deref()
    }

    pub(super) fn heading(&self) -> Heading {
        let mut heading = self.game.heading();
        heading.seams = self.stretch().map(Stretch::seams).unwrap_or_default();
        heading
    }

    pub(super) fn prepared(&self) -> &Wave {
        &self.prepared
    }

    /// Resets `wave` and places its one player, evenly among the starts that survive. Then, if
    /// there is to be just one goal, it places that. A game that marks no start has no spot for it.
    pub(super) fn start(&self, wave: &mut Wave, rng: &mut impl Rng) -> Option<Spot> {
        let (tie_break, count) = (rng.random(), self.player.count(wave));
        if !self.game.marks_start() {
            wave.reset(&self.prepared, tie_break);
            self.goal.iter().for_each(|goal| goal.anywhere(wave, rng));
            return None;
        }
        // This ends, because `new` found a start that survives.
        loop {
            if let Some(start) = self.try_start(rng.random_range(0..count), wave, tie_break) {
                self.goal.iter().for_each(|goal| goal.anywhere(wave, rng));
                return Some(start);
            }
        }
    }

    /// Resets `wave` for a level that grows by a `prior`, and returns the example that it follows.
    pub(super) fn start_growth(&self, prior: &Prior, wave: &mut Wave, rng: &mut impl Rng) -> usize {
        let example = rng.random_range(0..self.references.len() as u32) as usize;
        wave.reset(&self.prepared, rng.random());
        prior.keep_edges(example, wave, self.heading(), rng);
        self.goal.iter().for_each(|goal| goal.anywhere(wave, rng));
        example
    }

    fn try_start(&self, number: usize, wave: &mut Wave, tie_break: u64) -> Option<Spot> {
        let dead = || self.dead_starts.lock().unwrap_or_else(PoisonError::into_inner);
        let start =
            self.player.spot(&self.prepared, number).filter(|_| !dead().contains(&number))?;
        wave.reset(&self.prepared, tie_break);
        if self.player.put(wave, start).is_err() {
            dead().insert(number);
            return None;
        }
        Some(start)
    }
}

/// Tells `reach` the tiles that the places of a cell may still hold.
pub(super) fn note(reach: &mut Reachability, wave: &Wave, cell: Cell) {
    for (x, y) in wave.places_of(cell) {
        reach.set(x, y, wave.tile_bits(x, y));
    }
}
