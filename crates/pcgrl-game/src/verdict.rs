//! Whether a finished level can be won, and if not, why.

use wfc_core::{Grid, Tiles};

use crate::bitboard::Bitboard;
use crate::exploration::Exploration;
use crate::locks::{self, Unlocked};
use crate::physics::Physics;
use crate::reach::Reach;
use crate::text::place;
use crate::{Game, Place, Role, TileSet, exploring, only};

/// Why a level is not playable. Places are `(x, y)` from 0; messages count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    /// The level has no player, whose character this is.
    #[error("there is no player; put one {0} where play starts")]
    NoPlayer(char),
    /// The level has a second player, at this place.
    #[error("there is a second player at {}; keep one {}", place(.0), .1)]
    SecondPlayer((usize, usize), char),
    /// The game has no goal, and the level has no gold, such as this.
    #[error("there is no gold; add at least one {0}")]
    NoGold(char),
    /// The game has a goal, such as this, and the level has none.
    #[error("there is no goal; put a {0} where play ends")]
    NoGoal(char),
    /// No goal can be reached. These are their places.
    #[error("the goal at {} cannot be reached", first(.0))]
    GoalOutOfReach(Vec<(usize, usize)>),
    /// The gold at these places is out of reach. The flag says whether the game has digging.
    #[error(
        "{} gold cannot be reached{}, the first at {}",
        .0.len(),
        if *.1 { " without digging" } else { "" },
        first(.0)
    )]
    OutOfReach(Vec<(usize, usize)>, bool),
    /// Play starts in a region of this name and depth, which has no foothold.
    #[error(
        "there is nowhere to stand within {1} tiles of the {0}, where play starts; put a floor there"
    )]
    NoFoothold(String, usize),
    /// No foothold in the goal's region, of this name, can be reached. This is the nearest that can.
    #[error("the way to the {} ends at {}", .1, place(.0))]
    Blocked((usize, usize), String),
    /// It would be playable if the doors at these places were open.
    #[error("the door at {} stays locked, as there is no key for it to be had first", first(.0))]
    Locked(Vec<(usize, usize)>),
    /// The player reaches too little of the level, by this many places. These are some that are near.
    #[error("too little can be explored: {} more places must be reached, as at {}", .1, first(.0))]
    Unexplored(Vec<(usize, usize)>, usize),
    /// The player is too large to start at this place.
    #[error("the player has no room at {}, where play starts; clear the tiles round it", place(.0))]
    NoRoom((usize, usize)),
    /// The player as given wins, and this stops a weaker one. The flag says whether that one is weaker
    /// by the game's margin, or else is among the weakest who win its examples.
    #[error("{}, {}", if *.1 {
        "it is too tight to be sure of. For a player who is weaker and larger by `player.margin`"
    } else {
        "it is harder than the examples. For one of the `weakest` who win those"
    }, .0)]
    Tight(Box<Flaw>, bool),
}

fn first(places: &[(usize, usize)]) -> String {
    places.first().map(place).unwrap_or_default()
}

impl Flaw {
    /// Whether the level lacks a part, or has one too many, however its player moves.
    pub(crate) fn is_of_parts(&self) -> bool {
        use Flaw::{NoGoal, NoGold, NoPlayer, SecondPlayer};
        matches!(self, NoPlayer(_) | SecondPlayer(..) | NoGold(_) | NoGoal(_))
    }

    /// What stops the player, whichever player that is.
    pub(crate) fn cause(&self) -> &Self {
        if let Self::Tight(flaw, _) = self { flaw } else { self }
    }

    /// The gold or the goals that cannot be reached, or where the way ends. A level that lacks a part
    /// has none.
    pub fn missed(&self) -> &[(usize, usize)] {
        match self {
            Self::OutOfReach(places, _) | Self::Unexplored(places, _) => places,
            Self::GoalOutOfReach(places) | Self::Locked(places) => places,
            Self::Blocked(place, _) | Self::NoRoom(place) => std::slice::from_ref(place),
            Self::Tight(flaw, _) => flaw.missed(),
            _ => &[],
        }
    }
}

/// How a finished level plays.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// The gold in the level.
    pub gold: usize,
    /// The gold that the player can reach: none, unless there is exactly one player.
    pub gold_reached: usize,
    /// What makes the level unplayable, if anything.
    pub flaw: Option<Flaw>,
}

impl Verdict {
    /// Whether the level has its start, from which the player can reach each gold and, if the game has
    /// one, a goal. In a game with no goal it must have some gold, unless that game is only explored.
    pub fn playable(&self) -> bool {
        self.flaw.is_none()
    }
}

impl Game {
    /// Judges a finished level.
    pub fn verdict(&self, level: &Grid) -> Verdict {
        match (self.start(level), &self.physics) {
            (Ok(start), None) => self.verdict_from(level, start, &mut self.reach(level)),
            (Ok(start), Some(physics)) => self.verdict_by(physics, level, start),
            (Err(flaw), _) => {
                let gold = self.places(level, Role::Collected).len();
                Verdict { gold, gold_reached: 0, flaw: Some(flaw) }
            }
        }
    }

    /// A verdict by physics, with any doors that are to blame, or with too little explored.
    fn verdict_by(&self, physics: &Physics, level: &Grid, start: Place) -> Verdict {
        let verdict = physics.verdict(self, level, start).0;
        let flaw = match verdict.flaw {
            None if self.definition.explore.is_some() => {
                let (mut reach, size) = (self.reach(level), (level.width(), level.height()));
                physics.reached_by_each(self, level, start).find_map(|reached| {
                    reach.adopt(Some(&reached));
                    self.unexplored(&reach, start, size)
                })
            }
            Some(flaw) if self.has_doors() => {
                let by_tiles = self.verdict_from(level, start, &mut self.reach(level)).flaw;
                by_tiles.filter(|it| matches!(it, Flaw::Locked(_))).or(Some(flaw))
            }
            other => other,
        };
        Verdict { flaw, ..verdict }
    }

    /// Leaves what is reached from the `start` in the level's `reach`.
    fn verdict_from(&self, level: &Grid, start: Place, reach: &mut Reach) -> Verdict {
        reach.fill([start]);
        let with_doors_open = self.judge(level, start, reach);
        if !self.has_doors() {
            return with_doors_open;
        }
        let reached = self.through_doors(level, start, true);
        let mut locked = self.places(level, Role::Door);
        let is_met = |(x, y): Place| {
            let near = [(x + 1, y), (x.max(1) - 1, y), (x, y + 1), (x, y.max(1) - 1)];
            near.iter()
                .any(|&(x, y)| x < level.width() && y < level.height() && reached.contains(x, y))
        };
        locked.retain(|&(x, y)| !reached.contains(x, y) && is_met((x, y)));
        reach.adopt(Some(&reached));
        let mut verdict = self.judge(level, start, reach);
        if with_doors_open.playable() && !verdict.playable() && !locked.is_empty() {
            verdict.flaw = Some(Flaw::Locked(locked));
        }
        verdict
    }

    /// What is reached if each key that is reached opens its doors. Keys that are spent open fewer,
    /// which counts where a search can tell.
    fn through_doors(&self, level: &Grid, start: Place, until_won: bool) -> Bitboard {
        let can_tell = self.spends_keys() && self.is_top_down();
        let found = can_tell.then(|| self.unlock(level, start, until_won)).flatten();
        if let Some(Unlocked { reached, gave_up: false, .. }) = found {
            return reached;
        }
        let (mut reach, mut locked) = (self.reach(level), self.places(level, Role::Door));
        // An undecided place has no certain role, so a locked door is neither open nor a floor.
        locked.iter().for_each(|&(x, y)| reach.set(x, y, TileSet::MAX));
        loop {
            reach.fill([start]);
            let held: Tiles = reach.reached().places().map(|(x, y)| level.get(x, y)).collect();
            let opens = |&mut (x, y): &mut Place| {
                self.key(level.get(x, y)).is_some_and(|it| held.contains(it))
            };
            let opened: Vec<_> = locked.extract_if(.., opens).collect();
            if opened.is_empty() {
                return reach.reached().clone();
            }
            opened.into_iter().for_each(|(x, y)| reach.set(x, y, only(level.get(x, y))));
        }
    }

    fn judge(&self, level: &Grid, start: Place, reach: &Reach) -> Verdict {
        let (mut missed, reached) = (self.places(level, Role::Collected), reach.reached());
        let gold = missed.len();
        missed.retain(|&(x, y)| !reached.contains(x, y));
        let (gold_reached, goals) = (gold - missed.len(), self.places(level, Role::Goal));
        let size = (level.width(), level.height());
        let flaw = if let Some(finish) =
            self.finish().filter(|it| !reach.stands_in(&it.board(size)))
        {
            let end = self.furthest(reach, size).unwrap_or(start);
            Some(Flaw::Blocked(end, finish.to_string()))
        } else if gold_reached < gold {
            Some(Flaw::OutOfReach(missed, self.sets.bricks != 0))
        } else {
            let cut_off = !goals.is_empty() && goals.iter().all(|&(x, y)| !reached.contains(x, y));
            cut_off.then_some(Flaw::GoalOutOfReach(goals))
        };
        Verdict { gold, gold_reached, flaw: flaw.or_else(|| self.unexplored(reach, start, size)) }
    }

    fn unexplored(&self, reach: &Reach, start: Place, size: (usize, usize)) -> Option<Flaw> {
        let lacking = self.definition.explore?.lacking(reach, size);
        (lacking > 0).then(|| Flaw::Unexplored(exploring::border(reach, start, size), lacking))
    }

    /// How much of a level is reached from a `start`.
    pub fn explored(&self, level: &Grid, start: (usize, usize)) -> Exploration {
        let mut reach = self.reach(level);
        reach.adopt(Some(&self.reached(level, start)));
        Exploration::of(&reach, (level.width(), level.height()))
    }

    /// The foothold that is reached and is nearest to the goal's region, if there is one.
    pub(crate) fn furthest(&self, reach: &Reach, size: (usize, usize)) -> Option<Place> {
        let edges = self.definition.goal?.edges;
        let footholds = reach.footholds(reach.reached());
        footholds.into_iter().min_by_key(|&place| edges.distance(place, size))
    }

    /// The search through a level's doors, unless it is too large.
    pub(crate) fn unlock(&self, level: &Grid, start: Place, until_won: bool) -> Option<Unlocked> {
        let tiles: Vec<_> = level.tiles().iter().map(|&tile| only(tile)).collect();
        locks::unlock(self, &self.terrain(level, start), &tiles, until_won)
    }

    pub fn reached(&self, level: &Grid, start: Place) -> Bitboard {
        if let Some(physics) = &self.physics {
            return physics.reached(self, level, start);
        }
        if self.has_doors() {
            return self.through_doors(level, start, false);
        }
        let mut reach = self.reach(level);
        reach.fill([start]);
        reach.reached().clone()
    }

    /// The places `(x, y)` that are reached from `start` with no digging, in reading order.
    pub fn reachable(&self, level: &Grid, start: (usize, usize)) -> Vec<(usize, usize)> {
        self.reached(level, start).places().collect()
    }

    /// The places `(x, y)` that the player could be in, and cannot reach from `start`. Doors are not
    /// among them.
    pub fn cut_off(&self, level: &Grid, start: (usize, usize)) -> Vec<(usize, usize)> {
        let (reached, mut all) = (self.reached(level, start), self.reach(level));
        all.adopt(None);
        let is_cut_off =
            |&(x, y): &Place| !reached.contains(x, y) && !self.is(level.get(x, y), Role::Door);
        all.reached().places().filter(is_cut_off).collect()
    }

    /// The place of the player, if the level has all the parts that play needs. With no tile for it,
    /// that is the lowest foothold in the start's region from which the level is playable.
    pub fn start(&self, level: &Grid) -> Result<(usize, usize), Flaw> {
        let character = |tile| self.kind(tile).character;
        let mut players = level.find(self.player());
        let (marked, region) =
            (players.next(), self.definition.start.filter(|_| !self.marks_start()));
        if marked.is_none() && region.is_none() {
            return Err(Flaw::NoPlayer(character(self.player())));
        }
        if let Some(second) = players.next() {
            return Err(Flaw::SecondPlayer(second, character(self.player())));
        }
        if let Some(role) = self.prize()
            && let Some(wanted) = self.tiles(role).next().map(character)
            && !level.tiles().iter().any(|&tile| self.is(tile, role))
        {
            let lack = if role == Role::Goal { Flaw::NoGoal } else { Flaw::NoGold };
            return Err(lack(wanted));
        }
        marked.or_else(|| self.foothold(level)).ok_or_else(|| {
            let (name, depth) = region.map(|it| (it.to_string(), it.depth)).unwrap_or_default();
            Flaw::NoFoothold(name, depth)
        })
    }

    /// The first foothold in the start's region from which a level is playable, or else the very first.
    /// With physics, that is judged by the arcs which stand in for it.
    pub fn foothold(&self, level: &Grid) -> Option<Place> {
        let region = self.definition.start?;
        let (size, mut reach) = ((level.width(), level.height()), self.reach(level));
        let terrain = self.terrain(level, (0, 0));
        let mut footholds: Vec<_> =
            self.movement.starts(&terrain).into_iter().map(|at| terrain.position(at)).collect();
        footholds.retain(|&(x, y)| {
            region.contains((x, y), size) && !self.is(level.get(x, y), Role::Door)
        });
        footholds.sort_by_key(|&place| std::cmp::Reverse(region.rank(place, size)));
        let first = *footholds.last()?;
        while let Some(start) = footholds.pop() {
            if self.verdict_from(level, start, &mut reach).playable() {
                return Some(start);
            }
            // What it reaches does no better.
            footholds.retain(|&(x, y)| !reach.reached().contains(x, y));
        }
        Some(first)
    }

    /// The tile that no level can do without: the goal, or in a game with none, gold.
    pub fn prize(&self) -> Option<Role> {
        let role = if self.sets.goals == 0 { Role::Collected } else { Role::Goal };
        (self.finish().is_none() && !self.is_only_explored()).then_some(role)
    }
}
