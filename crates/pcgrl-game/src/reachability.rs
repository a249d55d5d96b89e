//! What is known about the play of a level that is not finished.

use std::ops::Range;

use crate::bitboard::Bitboard;
use crate::frontier::Frontier;
use crate::reach::{Reach, Reading};
use crate::survey::{Land, StartArea, Survey};
use crate::tally::{Tally, widen};
use crate::terrain::Sets;
use crate::{Game, Place, Region, TileSet};

/// The blocks of a [`Bitboard`] past which a level is large.
const LARGE: usize = 128;
/// The rows to each side of a change that are then explored again: for *sure*, which only grows
/// unless a dig is lost, and for *maybe*.
const NEAR: [usize; 2] = [1, 8];
/// The whole is explored once in as many steps as it has this many blocks.
const BLOCKS_PER_STEP: usize = 16;

// What is counted: places, gold, the secured gold by thirds, and then whether a goal and the finish
// are *sure*, and are *maybe*.
const SURE: usize = 0;
const MAYBE: usize = 1;
const GOLD: usize = 2;
const HOPEFUL: usize = 3;
const SECURED: usize = 4;
const GOAL: usize = 7;
const FINISH: usize = 9;
const COUNTS: usize = 11;

/// The gold that is certain to be in the level, by its prospects. Until it is sure to be reached,
/// a game's goal counts as one more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gold {
    /// Reached, however the rest of the level is decided.
    pub secured: usize,
    /// Neither secured nor doomed.
    pub pending: usize,
    /// Out of reach, however the rest of the level is decided.
    pub doomed: usize,
}

/// The tiles still possible at each place, and the places that the player is *sure* to reach and
/// *may* reach. In a finished level the two are the same.
#[derive(Clone, Debug)]
pub struct Reachability {
    width: usize,
    tiles: Vec<TileSet>,
    /// For each tile, the places that are certain to hold it.
    certain: Vec<usize>,
    sets: Sets,
    gold: Bitboard,
    /// The places that are certain to hold a goal, and those that may, if the game has goals.
    goals: Option<[Bitboard; 2]>,
    /// The region in which any foothold is a goal.
    finish: Option<Bitboard>,
    sure: Reach,
    maybe: Reach,
    tally: Tally<COUNTS>,
    /// In a large level, the rows that have changed for *sure* and for *maybe* since the last exploration.
    changed: [Range<usize>; 2],
    /// Whether the next is to keep near those, and how many have since the last whole one.
    stays_near: bool,
    near_fills: usize,
    /// The last one, in a level whose player is placed last.
    survey: Option<Survey>,
    /// In such a level that is crossed, it stands in for surveys while the terrain grows.
    frontier: Option<Box<Frontier>>,
}

impl Reachability {
    /// Every place must be [`set`](Self::set) before it is read.
    pub fn new(game: &Game, digs: bool, (width, height): (usize, usize)) -> Self {
        let board = Bitboard::new(width, height);
        Self {
            width,
            tiles: vec![0; width * height],
            certain: vec![0; game.kinds()],
            sets: game.sets,
            goals: (game.sets.goals != 0).then(|| [board.clone(), board.clone()]),
            gold: board,
            finish: game.finish().map(|region| region.board((width, height))),
            sure: Reach::new(game, Reading::Sure, digs, (width, height)),
            maybe: Reach::new(game, Reading::Maybe, digs, (width, height)),
            tally: Tally::new(height),
            changed: Default::default(),
            stays_near: false,
            near_fills: 0,
            survey: None,
            frontier: None,
        }
    }

    /// Has it keep a frontier, if the game's levels are crossed.
    pub fn with_frontier(self, game: &Game) -> Self {
        Self { frontier: Frontier::new(game, (self.width, self.height())).map(Box::new), ..self }
    }

    pub fn frontier(&mut self) -> Option<&mut Frontier> {
        self.frontier.as_deref_mut()
    }

    /// The slack that its frontier would have if some places held just these tiles.
    pub fn slack_with(&mut self, changes: &[((usize, usize), TileSet)]) -> usize {
        let now = |(x, y): (usize, usize)| self.tiles[y * self.width + x];
        self.frontier.as_mut().map_or(0, |frontier| frontier.slack_with(changes, now))
    }

    /// The times that the way across has been broken.
    pub fn breaks(&self) -> usize {
        self.frontier.as_ref().map_or(0, |frontier| frontier.breaks())
    }

    /// Has any frontier start again, with the player at a `pinned` place or else in its region.
    pub fn restart(&mut self, pinned: Option<(usize, usize)>) {
        if let Some(frontier) = &mut self.frontier {
            frontier.restart(pinned);
            self.survey = None;
            self.sure.fill([]);
            self.maybe.adopt(None);
            self.tally.touch_all();
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.tiles.len() / self.width
    }

    #[inline]
    pub fn set(&mut self, x: usize, y: usize, tiles: TileSet) {
        let before = std::mem::replace(&mut self.tiles[y * self.width + x], tiles);
        if before != tiles {
            if before.is_power_of_two() {
                self.certain[before.ilog2() as usize] -= 1;
            }
            if tiles.is_power_of_two() {
                self.certain[tiles.ilog2() as usize] += 1;
            }
            self.gold.set(x, y, tiles & !self.sets.gold == 0);
            if let Some([certain, possible]) = &mut self.goals {
                certain.set(x, y, tiles & !self.sets.goals == 0);
                possible.set(x, y, tiles & self.sets.goals != 0);
            }
            // A floor bears on the row above it.
            self.tally.touch(y.saturating_sub(1)..y + 1);
            for (reach, rows) in [&self.sure, &self.maybe].into_iter().zip(&mut self.changed) {
                if self.gold.blocks.len() > LARGE && reach.differs(before, tiles) {
                    widen(rows, y..y + 1);
                }
            }
            self.sure.set(x, y, tiles);
            self.maybe.set(x, y, tiles);
            self.frontier.iter_mut().for_each(|frontier| frontier.set((x, y), before, tiles));
        }
    }

    /// Works out *sure* and *maybe* for the tiles as they are now, and a player at any of `starts`.
    pub fn explore_from(&mut self, starts: &[(usize, usize)]) {
        self.explore(|_| starts.to_vec());
    }

    /// Works out what a player can reach from any foothold of a region.
    pub fn explore_region(&mut self, region: Region) {
        let places = region.board((self.width, self.height()));
        self.explore(|reach| reach.footholds(&places));
    }

    /// In a large level, has the next exploration look only at the rows near the changes since the
    /// last, unless the whole is due. Those must have taken tiles away, and given none back.
    ///
    /// A tall part that was shut off at its side is then *maybe* for a few steps more.
    pub fn keep_near(&mut self) {
        let blocks = self.gold.blocks.len();
        self.stays_near = blocks > LARGE && self.near_fills < blocks / BLOCKS_PER_STEP;
    }

    fn explore(&mut self, starts: impl Fn(&Reach) -> Vec<(usize, usize)>) {
        let (changed, height) = (std::mem::take(&mut self.changed), self.height());
        let is_near = std::mem::take(&mut self.stays_near);
        self.near_fills = if is_near { self.near_fills + 1 } else { 0 };
        for (at, reach) in [&mut self.sure, &mut self.maybe].into_iter().enumerate() {
            let rows = match &changed[at] {
                _ if !is_near => 0..height,
                rows if rows.is_empty() => continue,
                rows => rows.start.saturating_sub(NEAR[at])..height.min(rows.end + NEAR[at]),
            };
            self.tally.touch(reach.refill(rows, &starts(reach)));
        }
    }

    /// The tiles as they are now, for a survey.
    pub fn land<'a>(&'a self, game: &'a Game, digs: bool, starts: &'a StartArea) -> Land<'a> {
        Land { game, width: self.width, tiles: &self.tiles, digs, starts }
    }

    /// Counts what is in play as *sure*. Until a survey `is_final`, any open place is *maybe*.
    pub fn adopt(&mut self, survey: Survey, is_final: bool) {
        self.sure.adopt(Some(&survey.in_play));
        self.maybe.adopt(is_final.then_some(&survey.in_play));
        self.survey = Some(survey);
        self.tally.touch_all();
    }

    /// Whether a place is *sure*, is *maybe*, and has gold or a goal that is not secured. With a
    /// survey: whether it is in play, can be reached from there, and leads there.
    #[inline]
    pub fn marks(&self, x: usize, y: usize) -> [bool; 3] {
        let sure = self.is_sure(x, y);
        match (&self.survey, &self.frontier) {
            (Some(survey), _) => {
                [sure, survey.reached.contains(x, y), survey.leading.contains(x, y)]
            }
            (None, Some(frontier)) => frontier.marks(x, y),
            (None, None) => [sure, self.is_maybe(x, y), self.is_prize(x, y) && !sure],
        }
    }

    pub fn tiles(&self, x: usize, y: usize) -> TileSet {
        self.tiles[y * self.width + x]
    }

    /// For each tile, the number of places that are certain to hold it.
    pub fn certain(&self) -> &[usize] {
        &self.certain
    }

    /// Whether a place is certain to hold gold or a goal.
    fn is_prize(&self, x: usize, y: usize) -> bool {
        self.tiles(x, y) & !(self.sets.gold | self.sets.goals) == 0
    }

    pub fn is_sure(&self, x: usize, y: usize) -> bool {
        self.sure.reached().contains(x, y)
    }

    pub fn is_maybe(&self, x: usize, y: usize) -> bool {
        self.maybe.reached().contains(x, y)
    }

    /// Brings its counts of gold and of certain tiles up to date.
    pub fn count(&mut self) {
        let Self { sure, maybe, gold, goals, finish, tally, .. } = self;
        let (per_row, height) = (gold.blocks_per_row, self.tiles.len() / self.width);
        tally.update(|y| {
            let (mut counts, third) = ([0; COUNTS], (3 * y + 2) / height);
            for block in y * per_row..(y + 1) * per_row {
                let [own, hopeful] = [&sure, &maybe].map(|reach| reach.reached().blocks[block]);
                counts[SURE] += own.count_ones();
                counts[MAYBE] += hopeful.count_ones();
                counts[GOLD] += gold.blocks[block].count_ones();
                counts[HOPEFUL] += (gold.blocks[block] & hopeful).count_ones();
                counts[SECURED + third] += (gold.blocks[block] & own).count_ones();
                if let Some([certain, possible]) = &*goals {
                    counts[GOAL] += u32::from(certain.blocks[block] & own != 0);
                    counts[GOAL + 1] += u32::from(possible.blocks[block] & hopeful != 0);
                }
                if let Some(finish) = &*finish {
                    counts[FINISH] += u32::from(sure.stands_at(block, finish));
                    counts[FINISH + 1] += u32::from(maybe.stands_at(block, finish));
                }
            }
            counts
        });
    }

    /// The shares of the level that are *sure* and *maybe*.
    pub fn reached_shares(&self) -> [f32; 2] {
        [SURE, MAYBE].map(|at| self.tally.sums()[at] as f32 / self.tiles.len() as f32)
    }

    /// The secured gold in the top, middle and bottom thirds of the level.
    pub fn secured_by_third(&self) -> [usize; 3] {
        [0, 1, 2].map(|third| self.tally.sums()[SECURED + third])
    }

    pub fn gold(&self) -> Gold {
        let (sums, secured) = (self.tally.sums(), self.secured_by_third().iter().sum());
        let mut gold =
            Gold { secured, pending: sums[HOPEFUL] - secured, doomed: sums[GOLD] - sums[HOPEFUL] };
        if self.goals.is_some() {
            if sums[GOAL + 1] == 0 {
                gold.doomed += 1;
            } else if sums[GOAL] == 0 {
                gold.pending += 1;
            }
        }
        if self.finish.is_some() && sums[FINISH] == 0 {
            *(if sums[FINISH + 1] > 0 { &mut gold.pending } else { &mut gold.doomed }) += 1;
        }
        gold
    }

    /// The moves of a route from `player` that collects what gold it is sure to, with no digging.
    pub fn path(&self, game: &Game, player: Place) -> usize {
        let terrain = game.sure_terrain(self.width, self.tiles.iter().copied(), player);
        game.walk(&terrain).map_or(0, |route| route.moves.len())
    }
}
