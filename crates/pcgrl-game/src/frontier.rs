//! Whether there is still a way across a level that grows from its start towards its goal.
//!
//! The player is followed as if nothing more were built. The *slack* is the number of undecided
//! places that would then give a new foothold. When there is none, the way is *broken*. The
//! player is then followed from just past the break, so that each later one is seen too.

use std::sync::Arc;

use wfc_core::Edge;

use crate::bitboard::Bitboard;
use crate::reach::{Reach, Reading};
use crate::region::Region;
use crate::terrain::Sets;
use crate::{Game, Place, TileSet};

/// The slack of a way that leads to the goal already.
pub const ARRIVED: usize = 64;
/// The most places of a line that are reached, if it is narrow.
const NARROW: usize = 3;

#[derive(Clone, Debug)]
pub struct Frontier {
    sets: Sets,
    start: Region,
    size: (usize, usize),
    /// The places at each distance from the start's edges. A level grows by one such *line* after another.
    lines: Arc<[Vec<Place>]>,
    /// The line that is being decided. All those before it are.
    line: usize,
    /// The lines from which one move or jump can reach it.
    range: usize,
    /// Where the player may start, and the first line that has no bearing on that.
    entry: (Bitboard, usize),
    is_pinned: bool,
    /// What was sure to be reached at the start of this line, once the entry is decided. It only
    /// grows, so a fill need look just at its `live` part.
    sure: Reach,
    has_sure: bool,
    live: Bitboard,
    bare: Reach,
    is_stale: bool,
    /// The undecided places that may become a floor, and a ladder or a rope.
    sites: [Bitboard; 2],
    goal: Bitboard,
    slack: usize,
    breaks: usize,
}

impl Frontier {
    /// There is one if the game's levels are crossed, and its movement has bounds.
    /// Every place must be [`set`](Self::set).
    pub(crate) fn new(game: &Game, size: (usize, usize)) -> Option<Self> {
        let ((start, goal), board) = (game.crossing()?, Bitboard::new(size.0, size.1));
        let mut lines = vec![Vec::new(); size.0 + size.1];
        for place in (0..size.1).flat_map(|y| (0..size.0).map(move |x| (x, y))) {
            lines[start.edges.distance(place, size)].push(place);
        }
        Some(Self {
            sets: game.sets,
            start,
            size,
            lines: lines.into(),
            line: 0,
            range: game.movement.bounds()?.range + 1 + game.body.0.max(game.body.1),
            entry: (board.clone(), 0),
            is_pinned: false,
            sure: Reach::new(game, Reading::Sure, false, size),
            has_sure: false,
            live: board.clone(),
            bare: Reach::new(game, Reading::Bare, false, size),
            is_stale: true,
            sites: [board.clone(), board],
            goal: goal.board(size),
            slack: ARRIVED,
            breaks: 0,
        })
    }

    pub(crate) fn set(&mut self, (x, y): Place, before: TileSet, tiles: TileSet) {
        self.sure.set(x, y, tiles);
        self.suppose((x, y), before, tiles);
    }

    /// Changes a place for all but what is sure.
    fn suppose(&mut self, (x, y): Place, before: TileSet, tiles: TileSet) {
        let Sets { floors, holds, goals, .. } = self.sets;
        if self.bare.read(before) != self.bare.read(tiles) {
            self.bare.set(x, y, tiles);
            // A place matters if the player is in it or on it, or passes its corner.
            let is_reached = |&(x, y): &Place| self.bare.reached().contains(x, y);
            let (left, right) = ((x + self.size.0 - 1) % self.size.0, (x + 1) % self.size.0);
            let (above, below) = (y.max(1) - 1, (y + 1).min(self.size.1 - 1));
            let near = [(x, y), (x, above), (x, below), (left, y), (right, y)];
            let is_near = self.bare.has_body() || near.iter().any(is_reached);
            self.is_stale |= !self.has_sure || before & tiles != tiles || is_near;
        }
        for (sites, kinds) in self.sites.iter_mut().zip([floors, holds]) {
            sites.set(x, y, tiles & kinds != 0 && tiles & !kinds != 0 && !self.bare.is_top_down);
        }
        if goals != 0 {
            self.goal.set(x, y, tiles & goals != 0);
        }
    }

    /// Forgets all that was reached. The player starts at a `pinned` place, or else in its region.
    pub(crate) fn restart(&mut self, pinned: Option<Place>) {
        let (start, size) = (self.start, self.size);
        let is_entry = |place| pinned.map_or_else(|| start.contains(place, size), |it| it == place);
        self.enter(Bitboard::from_fn(size, is_entry));
        self.live.blocks.fill(u64::MAX);
        (self.is_pinned, self.line, self.slack, self.breaks) = (pinned.is_some(), 0, ARRIVED, 0);
    }

    fn enter(&mut self, places: Bitboard) {
        let last = places.places().map(|place| self.start.edges.distance(place, self.size)).max();
        (self.entry, self.has_sure, self.is_stale) = ((places, last.unwrap_or(0) + 2), false, true);
    }

    /// Of the footholds at the entry, those in the row where play would start.
    fn starts(&self) -> Vec<Place> {
        if self.is_pinned {
            return self.entry.0.places().collect();
        }
        let (mut starts, row) =
            (self.bare.footholds(&self.entry.0), |&it: &Place| self.start.rank(it, self.size)[0]);
        let first = starts.iter().map(row).min();
        starts.retain(|place| Some(row(place)) == first);
        starts
    }

    /// Goes on to the `next` place to decide, and counts a break if the last choice made one.
    pub fn advance(&mut self, next: Place) {
        let line = self.start.edges.distance(next, self.size);
        let is_new = line != self.line;
        if is_new && line >= self.entry.1 {
            match std::mem::replace(&mut self.has_sure, true) {
                true => self.sure.resume(&self.sure.reached().clone(), &self.live),
                false => self.sure.fill(self.starts()),
            }
            let passed = self.line.saturating_sub(self.range)..line.saturating_sub(self.range);
            self.lines[passed].iter().flatten().for_each(|&(x, y)| self.live.set(x, y, false));
        }
        self.line = line;
        let (before, mut slack) = (self.slack, self.measure());
        if slack == 0 && (before > 0 || is_new) {
            let mut beyond = Bitboard::new(self.size.0, self.size.1);
            let lines = self.lines.iter().skip(line + 1).take(self.start.depth);
            lines.flatten().for_each(|&(x, y)| beyond.set(x, y, true));
            self.enter(beyond);
            (self.is_pinned, self.breaks) = (false, self.breaks + usize::from(before > 0));
            slack = self.measure();
        }
        self.slack = slack;
    }

    /// The slack that there would be after some changes to the tiles as they `now` are.
    pub(crate) fn slack_with(
        &mut self,
        changes: &[(Place, TileSet)],
        now: impl Fn(Place) -> TileSet,
    ) -> usize {
        let changes =
            || changes.iter().map(|&(at, tiles)| (at, now(at), tiles)).filter(|it| it.1 != it.2);
        changes().for_each(|(place, before, after)| self.suppose(place, before, after));
        let reached = self.is_stale.then(|| self.bare.reached().clone());
        let slack = self.measure();
        changes().for_each(|(place, before, after)| self.suppose(place, after, before));
        reached.iter().for_each(|reached| self.bare.adopt(Some(reached)));
        self.is_stale = false;
        slack
    }

    /// The slack with the tiles as they now are, up to [`ARRIVED`].
    fn measure(&mut self) -> usize {
        match (std::mem::take(&mut self.is_stale), self.has_sure) {
            (true, true) => self.bare.resume(self.sure.reached(), &self.live),
            (true, false) => self.bare.fill(self.starts()),
            _ => {}
        }
        let (reached, [floors, holds]) = (self.bare.reached(), &self.sites);
        let has_arrived = match self.sets.goals {
            0 => self.bare.stands_in(&self.goal),
            _ => reached.count_within(&self.goal) > 0,
        };
        // Until there is a foothold to start from, any floor under the entry would be one.
        let from = if reached.blocks.iter().any(|&it| it != 0) { reached } else { &self.entry.0 };
        let (mut slack, below) = (0, &floors.blocks[floors.blocks_per_row..]);
        for (block, places) in from.blocks.iter().enumerate() {
            let sites = below.get(block).unwrap_or(&0) | holds.blocks[block];
            slack += (places & sites).count_ones() as usize;
        }
        if has_arrived { ARRIVED } else { slack.min(ARRIVED) }
    }

    /// The slack when it last [advanced](Self::advance).
    pub fn slack(&self) -> usize {
        self.slack
    }

    /// Whether one tile might close this line. Much of a row can be reached by falling back from a
    /// single gap, so only a column is ever safe.
    pub fn is_narrow(&self) -> bool {
        let mut reached =
            self.lines[self.line].iter().filter(|&&(x, y)| self.bare.reached().contains(x, y));
        !self.start.edge().is_some_and(Edge::is_side) || reached.nth(NARROW).is_none()
    }

    pub fn breaks(&self) -> usize {
        self.breaks
    }

    /// Whether a place is reached, whether a floor there would give a foothold, and whether it is a goal.
    pub(crate) fn marks(&self, x: usize, y: usize) -> [bool; 3] {
        let reached = self.bare.reached();
        let is_site = y > 0 && reached.contains(x, y - 1) && self.sites[0].contains(x, y);
        [reached.contains(x, y), is_site, self.goal.contains(x, y)]
    }
}
