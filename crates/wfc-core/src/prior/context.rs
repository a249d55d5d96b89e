//! One output as the prior sees it: what is decided, which place is next, and what is likely there.

use std::sync::Arc;

use rand::{Rng, RngExt};

use super::Prior;
use super::alphabet::Code;
use super::choice::{Choice, NEGLIGIBLE, normalise};
use super::heading::{Heading, Span};
use super::mix::Mix;
use super::painter::Painter;
use super::quota::Quota;
use super::votes::{Clue, Question, Votes};
use crate::error::Narrowed;
use crate::tiles::BARE;
use crate::{Cell, Mark, Reader, Search, Symbol, Tile, Tiles, Wave};

/// The nats that a vote loses for a next neighbour that differs: for terrain, and for entities.
const SHARPNESS: [f32; 2] = [8.0, 3.0];
/// The sharpness for a layout that is to be painted. Its art keeps things whole, so it can stray further.
const FOR_LAYOUTS: f32 = 5.0;
/// Where there is doubt, the least chance of any tile, so that a chooser can learn to take it: for terrain, and
/// for entities.
const LEAST_CHANCES: [f32; 2] = [0.001, 0.01];
/// The odds that an entity has where nothing votes for it.
const LEAST_ODDS: f32 = 1e-6;
/// The fewest and the most of an entity that an output wants, beside the example's density.
const QUOTAS: (f32, f32) = (0.85, 1.1);

/// An output that follows one example of a [`Prior`]. It grows as its [`Heading`] says, a tile at a
/// time: first all its terrain, and then its [entities](crate::Reading::entities). If the prior is
/// [painted](Prior::painted), those make its layout, and last each place gets its art.
///
/// # Panics
/// If it is given a wave of another size than before.
#[derive(Clone, Debug)]
pub struct Context {
    prior: Arc<Prior>,
    example: usize,
    width: usize,
    heading: Heading,
    spans: [Span; 2],
    /// The places, numbered in reading order, in the order of growth.
    order: Vec<u32>,
    /// The rank in that order before which all is decided.
    rank: usize,
    /// Each place's terrain and its tile, as far as they are known.
    known: Vec<[Option<Code>; 2]>,
    terrain_left: usize,
    mix: Mix,
    quotas: Vec<Quota>,
    has_sites: bool,
    votes: Votes,
    clues: Vec<Clue>,
    /// What the place that was last looked at may hold, in ascending order.
    legal: Vec<Symbol>,
    choice: Choice,
    /// The chances of that choice, before any was passed over.
    weights: Vec<(Tile, f32)>,
    painter: Option<Painter>,
    /// Once the layout is finished, the cell of the choice.
    unpainted: Option<Cell>,
}

impl Context {
    /// Starts on a wave, to follow an `example`, which is its index.
    pub fn new(
        prior: &Arc<Prior>,
        example: usize,
        wave: &Wave,
        heading: Heading,
        rng: &mut impl Rng,
    ) -> Self {
        let (width, height) = (wave.width(), wave.height());
        let order = heading.order((width, height), rng);
        let spans = heading.spans((width, height), prior.examples[example].0.height(), rng);
        let tiles = prior.examples[example].0.tiles();
        let quota = |tile| {
            let share =
                tiles.iter().filter(|&&each| each == tile).count() as f32 / tiles.len() as f32;
            let wanted = share * order.len() as f32 * rng.random_range(QUOTAS.0..QUOTAS.1);
            Quota::new(tile, (wanted.round() as usize).max(usize::from(share > 0.0)))
        };
        let mut context = Self {
            prior: prior.clone(),
            example,
            width,
            heading,
            spans,
            rank: 0,
            known: vec![[None; 2]; order.len()],
            terrain_left: 0,
            mix: Mix::new(prior, example, (width, height), spans[1]),
            quotas: prior.reading.entities.iter().map(quota).collect(),
            has_sites: false,
            votes: Votes::new(prior),
            clues: Vec::new(),
            legal: Vec::new(),
            choice: Choice { chances: vec![(BARE, 1.0)], ..Choice::default() },
            weights: Vec::new(),
            painter: prior.painter.as_ref().map(|swatches| Painter::new(swatches, example, wave)),
            unpainted: None,
            order,
        };
        context.update(wave, None);
        context
    }

    /// Wants just `count` of some tiles together, in the example's proportions. If any is terrain, the
    /// whole wave must be [noted](Self::update) next.
    pub fn ask_for(&mut self, tiles: Tiles, mut count: usize) {
        if tiles.iter().any(|tile| !self.prior.reading.entities.contains(tile)) {
            let asked = |code| tiles.contains(self.prior.alphabet.tile(code));
            return self.mix.ask_for(asked, count, self.width);
        }
        let asked = |quota: &&mut Quota| tiles.contains(quota.tile);
        let mut usual: usize =
            self.quotas.iter_mut().filter(asked).map(|it| it.wanted.max(1)).sum();
        for quota in self.quotas.iter_mut().filter(asked) {
            let own = count * quota.wanted.max(1) / usual;
            (count, usual) = (count - own, usual - quota.wanted.max(1));
            quota.ask_for(own);
        }
    }

    /// Takes note of the changes to the wave since a mark, or with none, of the whole wave.
    pub fn update(&mut self, wave: &Wave, since: Option<Mark>) {
        if let Some(mark) = since {
            let places = wave.changed_since(mark).flat_map(|cell| wave.places_of(cell));
            return places.for_each(|place| self.note(wave, place));
        }
        self.known.fill([None; 2]);
        self.mix.clear();
        self.painter.iter_mut().for_each(Painter::restart);
        self.quotas.iter_mut().for_each(|quota| quota.laid = 0);
        (self.rank, self.terrain_left, self.has_sites) = (0, self.known.len(), false);
        wave.places().for_each(|place| self.note(wave, place));
    }

    /// The places whose terrain is not decided.
    pub fn terrain_left(&self) -> usize {
        self.terrain_left
    }

    /// Once the terrain is decided, the places that may yet get an entity, with the chance of that.
    pub fn sites(&mut self, wave: &Wave, entity: Tile) -> Vec<((usize, usize), f32)> {
        self.find_sites(wave);
        let quota = self.quotas.iter().filter(|quota| quota.tile == entity);
        let sites = quota
            .flat_map(|quota| quota.sites.iter().map(|&(rank, odds)| (rank, odds * quota.favour)));
        sites.map(|(rank, odds)| (self.place(rank), odds / (1.0 + odds))).collect()
    }

    /// Expects an entity to be chosen only at the places that are `usable`. Its number is then made
    /// up evenly over those, and not at the last ones to come.
    pub fn expect_at(&mut self, entity: Tile, usable: impl Fn(usize, usize) -> bool) {
        let (order, width) = (&self.order, self.width);
        for quota in self.quotas.iter_mut().filter(|quota| quota.tile == entity) {
            quota.count_on(|rank| {
                usable(order[rank] as usize % width, order[rank] as usize / width)
            });
        }
    }

    /// What [`Self::advance`] last found.
    pub fn choice(&self) -> &Choice {
        &self.choice
    }

    /// Goes on to the next place to decide, unless the output is finished.
    pub fn advance(&mut self, wave: &Wave) -> Option<&Choice> {
        self.find_sites(wave);
        let is_terrain = self.terrain_left > 0;
        let is_open = |&at: &u32| self.known[at as usize][usize::from(!is_terrain)].is_none();
        let left = &self.order[self.rank..];
        self.rank += left.iter().position(is_open).unwrap_or(left.len());
        self.unpainted = None;
        if self.rank == self.order.len() {
            return self.advance_painting(wave);
        }
        let (x, y) = self.place(self.rank);
        let legal = self.find_legal(wave, (x, y));
        self.choice.place = (x, y);
        self.choice.open = if is_terrain { self.prior.reading.entities } else { Tiles::default() };
        self.choice.chances.clear();
        self.choice.skins.clear();
        if is_terrain {
            self.weigh_terrain(wave)
        } else {
            self.weigh_entities(wave, legal)
        }

        let chances = &mut self.choice.chances;
        normalise(chances);
        self.weights.clone_from(chances);
        if let Some(&(tile, _)) = chances.iter().find(|(_, chance)| *chance > 1.0 - NEGLIGIBLE)
            && (is_terrain || tile == BARE)
        {
            chances.retain(|&(each, _)| each == tile);
        }
        raise(chances, LEAST_CHANCES[usize::from(!is_terrain)]);
        Some(&self.choice)
    }

    /// Goes on to the next place to paint. No tile is laid there, so the choice has just tile 0.
    fn advance_painting(&mut self, wave: &Wave) -> Option<&Choice> {
        let cell = self.painter.as_mut()?.next(wave, &self.order)?;
        self.unpainted = Some(cell);
        self.weights = vec![(BARE, 1.0)];
        self.choice.chances.clone_from(&self.weights);
        self.choice.place = (cell.x, cell.y);
        Some(&self.choice)
    }

    /// Opens the choice to all its legal tiles, each with about the `least` chance or more.
    pub fn doubt(&mut self, least: f32) {
        self.choice.chances.clone_from(&self.weights);
        raise(&mut self.choice.chances, least.max(LEAST_CHANCES[0]));
    }

    /// Takes the tiles that are `unwanted` out of the choice, unless that is all of them.
    pub fn pass_over(&mut self, unwanted: impl Fn(Tile) -> bool) {
        if !self.choice.chances.iter().all(|&(tile, _)| unwanted(tile)) {
            self.choice.chances.retain(|&(tile, _)| !unwanted(tile));
            normalise(&mut self.choice.chances);
        }
    }

    /// Gives the place of the choice a tile, as [`Search::decide_tiles`] does. If that is to have a
    /// skin, one is drawn from those that do not contradict at once.
    pub fn decide(
        &mut self,
        (wave, search): (&mut Wave, &mut Search),
        tile: Tile,
        rng: &mut impl Rng,
    ) -> Narrowed<bool> {
        if let (Some(cell), Some(painter), Some(swatches)) =
            (self.unpainted, &mut self.painter, &self.prior.painter)
        {
            let pattern = painter.draw((swatches, self.example), wave, cell, rng);
            return search.decide(wave, cell, pattern);
        }
        let choice = &mut self.choice;
        loop {
            let (skin, may_retreat) = (choice.draw_skin(tile, rng), search.has_budget());
            let decided = search.decide_tiles(wave, choice.place, (choice.kept(tile), skin));
            choice
                .skins
                .retain(|it| decided.is_ok() || (it.0.tile, Some(it.0.skin)) != (tile, skin));
            if decided.is_ok() || may_retreat || choice.skins.iter().all(|it| it.0.tile != tile) {
                return decided;
            }
        }
    }

    /// Decides every place by its chances. `watch` is as in [`Search::complete_watched`].
    pub fn complete(
        &mut self,
        (wave, search): (&mut Wave, &mut Search),
        rng: &mut impl Rng,
        mut watch: impl FnMut(&Wave) -> bool,
    ) -> Narrowed {
        while watch(wave)
            && let Some(choice) = self.advance(wave)
        {
            let (mark, tile) = (wave.mark(), choice.draw(rng));
            let stood = self.decide((wave, search), tile, rng)?;
            self.update(wave, stood.then_some(mark));
        }
        Ok(())
    }

    fn place(&self, rank: usize) -> (usize, usize) {
        let at = self.order[rank] as usize;
        (at % self.width, at / self.width)
    }

    fn note(&mut self, wave: &Wave, (x, y): (usize, usize)) {
        self.painter.iter_mut().for_each(|painter| painter.note(wave, (x, y)));
        let [terrain, tile @ None] = &mut self.known[y * self.width + x] else { return };
        let Prior { reading, alphabet, .. } = &*self.prior;
        let decided = match alphabet.has_skins() {
            true => one_terrain(reading, wave.symbols_at(x, y)),
            false => one_terrain(reading, wave.tiles_at(x, y).map(Symbol::from)),
        };
        let Some((first, is_alone)) = decided else { return };
        let ground = alphabet.code(reading.ground(first));
        if terrain.replace(ground).is_none() {
            self.terrain_left -= 1;
            self.mix.add(y, ground);
        }
        if is_alone {
            *tile = Some(alphabet.code(first));
            let own = self.quotas.iter_mut().filter(|quota| quota.tile == first.tile);
            own.for_each(|quota| quota.laid += 1);
        }
    }

    /// Lists what a place may hold, with no entities until the terrain is decided, and gives its tiles.
    fn find_legal(&mut self, wave: &Wave, (x, y): (usize, usize)) -> Tiles {
        let (Prior { reading, alphabet, .. }, is_terrain) = (&*self.prior, self.terrain_left > 0);
        let layer = |symbol| if is_terrain { reading.ground(symbol) } else { symbol };
        self.legal.clear();
        if let Some(painter) = self.painter.as_ref().filter(|_| is_terrain) {
            let (patterns, decided) =
                (wave.rules().patterns(), self.known.len() - self.terrain_left);
            let wanted = wave.patterns_at(Cell { x, y }).filter(|&it| painter.wants(it, decided));
            self.legal.extend(wanted.map(|pattern| layer(patterns.symbol(pattern, 0))));
        }
        match alphabet.has_skins() {
            _ if !self.legal.is_empty() => {}
            true => self.legal.extend(wave.symbols_at(x, y).map(layer)),
            false => self.legal.extend(wave.tiles_at(x, y).map(|tile| layer(tile.into()))),
        }
        self.legal.dedup();
        self.legal.sort_unstable();
        self.legal.dedup();
        if is_terrain && !self.prior.caps.is_empty() {
            self.end_runs((x, y));
        }
        self.legal.iter().map(|symbol| symbol.tile).collect()
    }

    /// Takes what would make a run too long out of what is legal at a place, unless that is all of it.
    fn end_runs(&mut self, (x, y): (usize, usize)) {
        let Prior { alphabet, caps, .. } = &*self.prior;
        let known = |[across, down]: [isize; 2]| {
            let x = x.checked_add_signed(across).filter(|&x| x < self.width)?;
            let code = self.known.get(y.checked_add_signed(down)? * self.width + x)?[0]?;
            Some((alphabet.tile(code), code))
        };
        let fits = |symbol: &Symbol| caps.allow((*symbol, alphabet.code(*symbol)), known);
        let fitting: Vec<_> = self.legal.iter().copied().filter(fits).collect();
        if !fitting.is_empty() {
            self.legal = fitting;
        }
    }

    /// Has the example's places vote on what is legal at a place.
    fn vote(&mut self, wave: &Wave, (x, y): (usize, usize)) {
        let (radius, is_terrain) = (self.prior.radius, self.terrain_left > 0);
        let (across, down) = (wave.lattice().across, wave.lattice().down);
        self.clues.clear();
        for (row, y) in down.near(y, radius) {
            for (column, x) in
                across.near(x, radius).filter(|&(it, _)| (it, row) != (radius, radius))
            {
                let [terrain, tile] = self.known[y * self.width + x];
                let whole = tile.filter(|_| !is_terrain);
                let clue = |tile| Clue { at: (column, row), tile, is_terrain: whole.is_none() };
                self.clues.extend(whole.or(terrain).map(|it| clue(self.prior.alphabet.byte(it))));
            }
        }
        let within = |(at, _), (before, whole): Span| (before + at, whole);
        let position = [(across.position(x), self.spans[0]), (down.position(y), self.spans[1])]
            .map(|(own, span)| Some(within(own?, span)));
        let climbed =
            self.heading.climbed((x, y), (wave.width(), wave.height())).filter(|_| is_terrain);
        let ends = self.heading.ends(x, self.width).filter(|_| self.prior.is_framed && is_terrain);
        let is_layout = is_terrain && self.painter.is_some();
        let sharpness = if is_layout { FOR_LAYOUTS } else { SHARPNESS[usize::from(!is_terrain)] };
        let legal: &Vec<_> = &self.legal.iter().map(|&it| self.prior.alphabet.code(it)).collect();
        let (clues, place) = (&self.clues, (x, y));
        let question =
            Question { clues, position, place, climbed, ends, legal, is_terrain, sharpness };
        self.votes.count(&self.prior, self.example, &question);
    }

    fn weigh_terrain(&mut self, wave: &Wave) {
        self.vote(wave, self.choice.place);
        let (Choice { chances, skins, .. }, alphabet) = (&mut self.choice, &self.prior.alphabet);
        for &symbol in &self.legal {
            let code = alphabet.code(symbol);
            let weight = self.votes.of(code) * self.mix.favour(code);
            match chances.last_mut() {
                Some((tile, sum)) if *tile == symbol.tile => *sum += weight,
                _ => chances.push((symbol.tile, weight)),
            }
            skins.extend(alphabet.has_skins().then_some((symbol, weight)));
        }
    }

    fn weigh_entities(&mut self, wave: &Wave, legal: Tiles) {
        let rank = self.rank;
        let mut quotas = self.quotas.iter_mut().filter(|quota| legal.contains(quota.tile));
        let is_unlikely =
            quotas.all(|quota| quota.odds(rank) < NEGLIGIBLE * NEGLIGIBLE && !quota.is_asked_for());
        if is_unlikely && legal.contains(BARE) {
            return self.choice.chances.push((BARE, 1.0));
        }
        self.vote(wave, self.choice.place);
        let odds = |tile| odds(&self.prior, &self.votes, &self.legal, tile);
        self.choice.chances.extend(legal.contains(BARE).then_some((BARE, 1.0)));
        for quota in self.quotas.iter_mut().filter(|quota| legal.contains(quota.tile)) {
            quota.balance(rank);
            self.choice.chances.push((quota.tile, odds(quota.tile) * quota.favour));
        }
    }

    /// Once the terrain is decided, finds the odds of each entity at each place.
    fn find_sites(&mut self, wave: &Wave) {
        if self.terrain_left > 0 || std::mem::replace(&mut self.has_sites, true) {
            return;
        }
        self.rank = 0;
        self.quotas.iter_mut().for_each(Quota::clear);
        for rank in 0..self.order.len() {
            if self.known[self.order[rank] as usize][1].is_none() {
                let (x, y) = self.place(rank);
                let legal = self.find_legal(wave, (x, y));
                self.vote(wave, (x, y));
                for quota in self.quotas.iter_mut().filter(|quota| legal.contains(quota.tile)) {
                    quota.add(rank, odds(&self.prior, &self.votes, &self.legal, quota.tile));
                }
            }
        }
        self.quotas.iter_mut().for_each(|quota| quota.balance(0));
    }
}

/// The first of some symbols if all have one terrain, and whether all are the same.
#[inline]
fn one_terrain(reading: &Reader, mut all: impl Iterator<Item = Symbol>) -> Option<(Symbol, bool)> {
    let first = all.next().expect("no cell is ever empty");
    all.try_fold((first, true), |(_, is_alone), other| {
        (reading.ground(other) == reading.ground(first))
            .then_some((first, is_alone && other == first))
    })
}

/// An entity's votes beside those for none, at a place where it is `legal`.
fn odds(prior: &Prior, votes: &Votes, legal: &[Symbol], entity: Tile) -> f32 {
    let [own, bare] = [entity, BARE].map(|tile| {
        let symbol = legal.iter().find(|symbol| symbol.tile == tile);
        symbol.map_or(0.0, |&symbol| votes.of(prior.alphabet.code(symbol)))
    });
    (own / bare.max(NEGLIGIBLE)).max(LEAST_ODDS)
}

fn raise(chances: &mut [(Tile, f32)], least: f32) {
    chances.iter_mut().for_each(|(_, chance)| *chance = chance.max(least));
    normalise(chances);
}
