//! A tour of a level, leg by leg: the nearest gold each time, any keys that it needs, and then the goal.
//!
//! A leg may end where the rest cannot be reached from. The next is then searched for from the end of
//! each earlier one, and those after that are given up.

use wfc_core::{Grid, Tile};

use super::body::Body;
use super::course::{Course, DOOR, THING, WALL, WANTED};
use super::leg::{Search, Until};
use crate::physics::Keys;
use crate::physics::abilities::Abilities;
use crate::terrain::GOAL;
use crate::{Game, Place, Role};

/// The times that a gold's leg is given up, before that gold is left until last.
const SETBACKS: u8 = 3;

/// What a tour is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::physics) enum Aim {
    /// All the gold, and then any goal.
    Win,
    /// Coming to rest at a place, or with none, at a goal.
    Arrive(Option<Place>),
    /// Going wherever the player can.
    Explore,
}

/// What a tour came to.
#[derive(Default)]
pub(in crate::physics) struct Attempt {
    /// If it does not arrive, they lead as near as the player gets.
    pub(in crate::physics) keys: Vec<Keys>,
    pub(in crate::physics) has_arrived: bool,
    /// The gold that it leaves.
    pub(in crate::physics) missed: Vec<Place>,
    /// The part of that gold which no way leads to.
    pub(in crate::physics) out_of_reach: Vec<Place>,
    pub(in crate::physics) takes_keys: bool,
    /// If it explores, whether it has been in each cell.
    pub(in crate::physics) reached: Vec<bool>,
}

/// The end of a leg.
#[derive(Clone)]
struct Stop {
    body: Body,
    /// The frames from the start.
    frames: usize,
    /// The cells of all the things that are taken by then, and of the doors that are opened.
    taken: Vec<usize>,
    held: Vec<Tile>,
}

struct Tour<'a> {
    course: Course<'a>,
    /// The cells with nothing taken.
    fresh: Vec<u8>,
    is_neat: bool,
    stops: Vec<Stop>,
    keys: Vec<Keys>,
    setbacks: Vec<u8>,
    takes_keys: bool,
}

/// One player's tour from a `start`. It takes longer to find keys that are `neat` enough to show.
pub(in crate::physics) fn attempt(
    game: &Game,
    level: &Grid,
    player: &Abilities,
    start: Place,
    aim: Aim,
    is_neat: bool,
) -> Attempt {
    let (course, width, area) =
        (Course::new(game, level, player), level.width(), level.tiles().len());
    let cells_of = |role| -> Vec<usize> {
        game.places(level, role).iter().map(|(x, y)| y * width + x).collect()
    };
    let places = |cells: Vec<usize>| {
        cells.into_iter().map(|at| (at % width, at / width)).collect::<Vec<_>>()
    };
    let gold = if aim == Aim::Win { cells_of(Role::Collected) } else { Vec::new() };
    let Some(body) = course.spawn(start) else {
        let missed = places(gold);
        return Attempt {
            out_of_reach: missed.clone(),
            missed,
            reached: vec![false; area],
            ..Attempt::default()
        };
    };
    let stops = vec![Stop { body, frames: 0, taken: Vec::new(), held: Vec::new() }];
    let (fresh, setbacks) = (course.cells.clone(), vec![0; area]);
    let mut tour =
        Tour { course, fresh, is_neat, stops, keys: Vec::new(), setbacks, takes_keys: false };
    if aim == Aim::Explore {
        return Attempt { reached: tour.explore(), ..Attempt::default() };
    }
    let out_of_reach = tour.collect(&gold);
    let (goals, until) = match aim {
        Aim::Arrive(Some((x, y))) => (vec![y * width + x], Until::Rest),
        _ if game.finish().is_some() => {
            (game.terrain(level, start).find(GOAL).collect(), Until::Rest)
        }
        _ => (cells_of(Role::Goal), Until::Touch),
    };
    let has_arrived = goals.is_empty() && game.finish().is_none() || tour.arrive(&goals, until);
    let missed = places(tour.left(&gold));
    let Tour { keys, takes_keys, .. } = tour;
    Attempt {
        keys,
        has_arrived,
        missed,
        out_of_reach: places(out_of_reach),
        takes_keys,
        reached: Vec::new(),
    }
}

impl Tour<'_> {
    fn last(&self) -> &Stop {
        &self.stops[self.stops.len() - 1]
    }

    /// Those of some cells whose things are not taken.
    fn left(&self, cells: &[usize]) -> Vec<usize> {
        let mut is_taken = vec![false; self.fresh.len()];
        self.last().taken.iter().for_each(|&at| is_taken[at] = true);
        cells.iter().copied().filter(|&at| !is_taken[at]).collect()
    }

    /// The cells that still have a key or a door, in a game with doors.
    fn lying(&self, role: Role) -> Vec<usize> {
        let Course { game, level, .. } = self.course;
        let places = game.places(level, role).into_iter().filter(|_| game.has_doors());
        self.left(&places.map(|(x, y)| y * level.width() + x).collect::<Vec<_>>())
    }

    /// The most legs that are spent on so many things, with all the keys and doors.
    fn patience(&self, things: usize) -> usize {
        4 * (things + self.lying(Role::Key).len() + self.lying(Role::Door).len())
    }

    /// Fetches all the gold that one tour is found to, and returns any that cannot be reached at all.
    fn collect(&mut self, gold: &[usize]) -> Vec<usize> {
        let mut out_of_reach = Vec::new();
        for _ in 0..self.patience(gold.len()) {
            let mut left = self.left(gold);
            left.retain(|at| !out_of_reach.contains(at));
            let (easy, hard): (Vec<_>, Vec<_>) =
                left.iter().partition(|&&at| self.setbacks[at] < SETBACKS);
            if !easy.is_empty() {
                if self.go(&easy, Until::Fetched, 0).is_none() {
                    out_of_reach.extend(easy);
                }
            } else if hard.is_empty()
                || self.go(&hard, Until::Fetched, self.stops.len() - 1).is_none()
            {
                break;
            }
        }
        out_of_reach
    }

    /// Goes to one of some goals, or else as near as it can. Returns whether it got there.
    fn arrive(&mut self, goals: &[usize], until: Until) -> bool {
        for _ in 0..self.patience(1) {
            match self.go(goals, until, 0) {
                Some(true) => return true,
                Some(false) => {}
                None => break,
            }
        }
        false
    }

    /// Makes a leg to one of some cells, from the latest stop that has one, back to the `earliest`. If a
    /// stop has none, it may fetch a key or spend one. Returns whether the leg was to a cell, if it made any.
    fn go(&mut self, wanted: &[usize], until: Until, earliest: usize) -> Option<bool> {
        let game = self.course.game;
        let doors = if game.spends_keys() { self.lying(Role::Door) } else { Vec::new() };
        let (keys, mut from, mut nearest) = (self.lying(Role::Key), self.stops.len(), None);
        while from > earliest {
            // Stops that have the same doors open can share a search.
            let shared = if game.has_doors() { from - 1 } else { earliest }..from;
            from = shared.start;
            let errands = [(wanted, until), (&keys, Until::Fetched), (&doors, Until::Fetched)];
            for (errand, (cells, until)) in errands.into_iter().enumerate() {
                if errand > 0 && cells.is_empty() {
                    continue;
                }
                self.lay_out(shared.end - 1);
                // A key that is spent opens one door, so only a leg to a door passes any.
                doors.iter().filter(|_| errand < 2).for_each(|&at| self.course.cells[at] |= WALL);
                cells.iter().for_each(|&at| self.course.cells[at] |= WANTED);
                let mut search = Search::new(&self.course, until, self.is_neat);
                for stop in shared.clone().rev() {
                    if let Some(leg) = search.run(self.stops[stop].body) {
                        self.takes_keys |= errand > 0;
                        return self.follow(stop, &leg).then_some(errand == 0);
                    }
                    if until != Until::Fetched && nearest.is_none() {
                        nearest = Some(search.nearest(&|at| self.remaining(at, wanted)));
                    }
                }
            }
        }
        self.keys.truncate(self.last().frames);
        self.keys.extend(nearest.unwrap_or_default());
        None
    }

    /// How far a cell is from some goals, or from the edge that they are at.
    fn remaining(&self, at: usize, goals: &[usize]) -> usize {
        let Course { game, level, .. } = self.course;
        let (width, place) = (level.width(), |at| (at % level.width(), at / level.width()));
        let apart =
            |&goal: &usize| place(goal).0.abs_diff(at % width) + place(goal).1.abs_diff(at / width);
        match game.definition.goal {
            Some(region) if goals.len() != 1 => {
                region.edges.distance(place(at), (width, level.height()))
            }
            _ => goals.iter().map(apart).min().unwrap_or(0),
        }
    }

    /// Makes the course as it is at a stop.
    fn lay_out(&mut self, stop: usize) {
        let Self { course, fresh, stops, .. } = self;
        course.cells.copy_from_slice(fresh);
        stops[stop].taken.iter().for_each(|&at| course.cells[at] = 0);
        Self::unlock(course, &stops[stop].held);
    }

    /// Makes walls of just the doors whose keys are not `held`.
    fn unlock(course: &mut Course, held: &[Tile]) {
        let doors =
            course.cells.iter_mut().zip(course.level.tiles()).filter(|_| course.game.has_doors());
        for (cell, &tile) in doors.filter(|(cell, _)| **cell & DOOR != 0) {
            let is_open = course.game.key(tile).is_some_and(|key| held.contains(&key));
            *cell = if is_open { DOOR } else { DOOR | WALL };
        }
    }

    /// Plays a leg from a stop, in place of any later ones. Returns whether the player lives.
    fn follow(&mut self, from: usize, leg: &[Keys]) -> bool {
        if let [kept, dropped, ..] = &self.stops[from..] {
            dropped.taken[kept.taken.len()..]
                .iter()
                .for_each(|&at| self.setbacks[at] = self.setbacks[at].saturating_add(1));
        }
        self.lay_out(from);
        let (mut stop, game, level) =
            (self.stops[from].clone(), self.course.game, self.course.level);
        for &keys in leg {
            let mut met = Vec::new();
            if !self.course.advance(&mut stop.body, keys, &mut |at| met.push(at)) {
                return false;
            }
            for at in met {
                let tile = level.tiles()[at];
                if game.is(tile, Role::Goal)
                    || self.course.cells[at] & WALL != 0
                    || self.course.cells[at] & (THING | DOOR) == 0
                {
                    continue;
                }
                stop.taken.push(at);
                self.course.cells[at] = 0;
                let spent = stop
                    .held
                    .iter()
                    .position(|&key| game.spends_keys() && game.key(tile) == Some(key));
                match spent {
                    Some(index) => _ = stop.held.remove(index),
                    None if game.is(tile, Role::Key) => stop.held.push(tile),
                    None => continue,
                }
                Self::unlock(&mut self.course, &stop.held);
            }
        }
        self.keys.truncate(stop.frames);
        self.keys.extend(leg);
        self.stops.truncate(from + 1);
        self.stops.push(Stop { frames: self.keys.len(), ..stop });
        true
    }

    /// For each cell, whether the player gets there, with all the keys that it finds.
    fn explore(&mut self) -> Vec<bool> {
        let mut reached = vec![false; self.fresh.len()];
        for _ in 0..=self.patience(0) {
            self.lay_out(self.stops.len() - 1);
            let mut search = Search::new(&self.course, Until::Touch, false);
            search.run(self.last().body);
            search.mark(&mut reached);
            let keys = self.lying(Role::Key);
            if keys.is_empty() || self.go(&keys, Until::Fetched, self.stops.len() - 1).is_none() {
                break;
            }
        }
        reached
    }
}
