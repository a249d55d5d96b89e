//! What is found of a finished level by its game's physics.

use wfc_core::Grid;

use super::abilities::Abilities;
use super::search::{Aim, Attempt, attempt};
use super::{End, Keys, Physics, Simulation};
use crate::{Bitboard, Finding, Flaw, Game, Move, Place, Role, Verdict};

/// The way that some keys take a player.
#[derive(Clone, Debug, Default)]
pub struct Route {
    /// The middle of its feet after each frame, in tiles, and whether it has footing there.
    pub points: Vec<([f32; 2], bool)>,
    /// The same way, a tile at a time.
    pub moves: Vec<Move>,
    /// The place that it ends at.
    pub end: Place,
    pub jumps: usize,
    /// Whether it ends in a win.
    pub wins: bool,
}

impl Route {
    /// The route of the player as given, until it falls or its keys run out.
    pub fn of(game: &Game, level: &Grid, start: Place, keys: &[Keys]) -> Self {
        Self::played(Simulation::new(game, level, start), level, start, keys)
    }

    fn played(play: Option<Simulation>, level: &Grid, start: Place, keys: &[Keys]) -> Self {
        let (mut route, width) = (Self { end: start, ..Self::default() }, level.width() as isize);
        let Some(mut play) = play else { return route };
        for &each in keys {
            let (was_rising, end) = (play.motion.may_cut, play.step(each));
            route.jumps += usize::from(play.motion.may_cut && !was_rising);
            route.wins = end == End::Won;
            if end == End::Fell {
                break;
            }
            let ([left, top, across, down], (x, y)) = (play.body(), play.place());
            route.points.push(([left + across / 2.0, top + down], play.has_footing()));
            let right = x as isize - route.end.0 as isize;
            // Where the sides meet, a step across them is a short one.
            let mut right =
                if 2 * right.abs() > width.max(2) { right - right.signum() * width } else { right };
            let mut down = y as isize - route.end.1 as isize;
            while (right, down) != (0, 0) {
                route.moves.extend(Move::by((right.signum() as i8, down.signum() as i8)));
                (right, down) = (right - right.signum(), down - down.signum());
            }
            route.end = (x, y);
        }
        route
    }
}

/// One player's attempt, and what the simulation makes of its keys.
struct Trial {
    attempt: Attempt,
    route: Route,
    succeeds: bool,
}

impl Trial {
    fn new(
        game: &Game,
        level: &Grid,
        player: &Abilities,
        (start, aim): (Place, Aim),
        is_neat: bool,
    ) -> Self {
        let attempt = attempt(game, level, player, start, aim, is_neat);
        let route =
            Route::played(Simulation::of(player, game, level, start), level, start, &attempt.keys);
        let lives = route.points.len() == attempt.keys.len();
        let succeeds = attempt.has_arrived
            && match aim {
                Aim::Arrive(Some(place)) => lives && route.end == place,
                Aim::Arrive(None) => {
                    lives
                        && game.finish().is_some_and(|it| {
                            it.contains(route.end, (level.width(), level.height()))
                        })
                }
                _ => route.wins || attempt.keys.is_empty() && game.is_only_explored(),
            };
        Self { attempt, route, succeeds }
    }
}

impl Physics {
    /// The trial of the player as given if all succeed, or else that of one who does not.
    fn try_all(&self, game: &Game, level: &Grid, errand: (Place, Aim)) -> Trial {
        let mut others =
            self.players[1..].iter().map(|player| Trial::new(game, level, player, errand, false));
        let failed = others.find(|trial| !trial.succeeds);
        failed.unwrap_or_else(|| Trial::new(game, level, &self.players[0], errand, true))
    }

    /// The best that is found from a `start`. It passes if each player's keys win in the simulation.
    pub(crate) fn prove(&self, game: &Game, level: &Grid, start: Place) -> Finding {
        let Trial { attempt, route, succeeds } = self.try_all(game, level, (start, Aim::Win));
        let (mut found, size) = (Finding::from(succeeds), (level.width(), level.height()));
        found.flaws = attempt.missed;
        if !attempt.has_arrived {
            let goals = game.places(level, Role::Goal);
            let apart = |goal: &Place| goal.0.abs_diff(route.end.0) + goal.1.abs_diff(route.end.1);
            let region = game.definition.goal.map(|it| it.edges.distance(route.end, size));
            found.shortfall = region.or(goals.iter().map(apart).min()).unwrap_or(0);
            found.flaws.push(route.end);
            found.flaws.extend(goals.into_iter().filter(|_| region.is_none()));
        }
        (found.ends, found.takes_keys) = ([start, route.end], attempt.takes_keys);
        (found.moves, found.keys) = (Some(route.moves), succeeds.then_some(attempt.keys));
        found
    }

    /// The moves and the keys from rest at one place `to` rest at another, or with none at a goal, if each player gets there.
    pub(crate) fn way(
        &self,
        game: &Game,
        level: &Grid,
        from: Place,
        to: Option<Place>,
    ) -> Option<(Vec<Move>, Vec<Keys>)> {
        let trial = self.try_all(game, level, (from, Aim::Arrive(to)));
        trial.succeeds.then_some((trial.route.moves, trial.attempt.keys))
    }

    /// Whether each player can reach each gold and a goal, and the route of the first who cannot, or else
    /// of the player as given.
    pub(crate) fn verdict(&self, game: &Game, level: &Grid, start: Place) -> (Verdict, Route) {
        let (gold, mut first) = (game.places(level, Role::Collected).len(), None);
        for (number, player) in self.players.iter().enumerate() {
            let Trial { attempt, route, .. } =
                Trial::new(game, level, player, (start, Aim::Win), number == 0);
            let gold_reached = gold - attempt.out_of_reach.len();
            let flaw = match game.finish() {
                _ if Simulation::of(player, game, level, start).is_none() => Flaw::NoRoom(start),
                Some(finish) if !attempt.has_arrived => {
                    Flaw::Blocked(route.end, finish.to_string())
                }
                _ if gold_reached < gold => Flaw::OutOfReach(attempt.out_of_reach, false),
                _ if !attempt.has_arrived => Flaw::GoalOutOfReach(game.places(level, Role::Goal)),
                _ => {
                    first.get_or_insert(route);
                    continue;
                }
            };
            let has_numbers = game.weakest().is_none();
            let flaw = if number == 0 { flaw } else { Flaw::Tight(flaw.into(), has_numbers) };
            return (Verdict { gold, gold_reached, flaw: Some(flaw) }, route);
        }
        (Verdict { gold, gold_reached: gold, flaw: None }, first.unwrap_or_default())
    }

    /// The places that each player gets to. The first can do all that any others can, and so is left out.
    pub(crate) fn reached_by_each(
        &self,
        game: &Game,
        level: &Grid,
        start: Place,
    ) -> impl Iterator<Item = Bitboard> {
        self.players[usize::from(self.players.len() > 1)..].iter().map(move |player| {
            let reached = attempt(game, level, player, start, Aim::Explore, false).reached;
            Bitboard::from_fn((level.width(), level.height()), |(x, y)| {
                reached[y * level.width() + x]
            })
        })
    }

    /// The places that all its players get to.
    pub(crate) fn reached(&self, game: &Game, level: &Grid, start: Place) -> Bitboard {
        let both = |mut all: Bitboard, own: Bitboard| {
            all.blocks.iter_mut().zip(own.blocks).for_each(|(all, own)| *all &= own);
            all
        };
        self.reached_by_each(game, level, start).reduce(both).expect("there is a player")
    }
}

impl Game {
    /// In a game with physics, the route that wins a level, or else that of a player who is stopped.
    pub fn route(&self, level: &Grid) -> Option<Route> {
        Some(self.physics.as_ref()?.verdict(self, level, self.start(level).ok()?).1)
    }

    /// In a game with physics, the keys from rest at one place to rest at another.
    pub fn keys_between(&self, level: &Grid, from: Place, to: Place) -> Option<Vec<Keys>> {
        Some(self.physics.as_ref()?.way(self, level, from, Some(to))?.1)
    }

    /// In a game with physics, the gap that keeps the player from what a `flaw` names. It is from a
    /// foothold that is reached to the nearest place beyond that is not.
    pub fn gap(&self, level: &Grid, flaw: &Flaw) -> Option<[Place; 2]> {
        let applies = self.has_physics()
            && !self.is_top_down()
            && matches!(
                flaw.cause(),
                Flaw::Blocked(..) | Flaw::OutOfReach(..) | Flaw::GoalOutOfReach(_)
            );
        let start = self.start(level).ok().filter(|_| applies)?;
        let (reached, terrain) = (self.reached(level, start), self.terrain(level, start));
        let footholds = terrain.standing().map(|at| terrain.position(at));
        let (near, mut far): (Vec<_>, Vec<_>) =
            footholds.partition(|&(x, y)| reached.contains(x, y));
        let apart = |a: Place, b: Place| a.0.abs_diff(b.0).pow(2) + a.1.abs_diff(b.1).pow(2);
        let (&first, region) = (
            flaw.missed().first()?,
            self.finish().filter(|_| matches!(flaw.cause(), Flaw::Blocked(..))),
        );
        let remaining = |place| {
            region.map_or(apart(place, first), |it| it.edges.distance(place, terrain.size()))
        };
        let from =
            near.iter().copied().min_by_key(|&place| (remaining(place), apart(place, first)))?;
        far.extend(region.is_none().then_some(first));
        far.retain(|&place| remaining(place) < remaining(from));
        Some([from, far.into_iter().min_by_key(|&place| apart(from, place))?])
    }
}
