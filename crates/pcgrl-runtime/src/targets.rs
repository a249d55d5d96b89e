//! The targets and the guarantee that can be asked of WFC in a game.

use std::sync::Arc;

use pcgrl_env::episode::{Quantity, Requirements, Target};
use pcgrl_env::{Count, Measure};
use pcgrl_lode_runner::{MAX_GUARDS, has_guards};
use wfc_core::Tile;

use crate::error::Result;
use crate::guarantees::way_out;
use crate::{Error, Finding, Game, Grid, Guarantee, Observer, Request, Size, WfcSpec};

/// How many of a tile can be asked for, beyond three times what an example has.
const FEW: u32 = 12;

type Range = Result<(u32, u32), String>;
/// A measure, and the quantity that it is, if it is one.
type Named = (Arc<dyn Measure>, Option<Quantity>);

/// The least and the most that the examples themselves have, at the levels' size.
fn range_of_examples(measure: &dyn Measure, game: &Game, spec: &WfcSpec) -> Option<(u32, u32)> {
    let solver = Requirements::new(game, Guarantee::Solvable, Vec::new()).checker;
    let scaled = |level: &Grid| {
        let found = if measure.needs_solution() { solver.check(level) } else { true.into() };
        let value = f64::from(found.passes.then(|| measure.value(level, &found))?);
        let own = value * spec.size.area() as f64 / Size::of(level).area() as f64;
        Some((own.floor().max(own.ceil().min(1.0)) as u32, own.ceil() as u32))
    };
    spec.positives.iter().filter_map(scaled).reduce(union)
}

fn union(a: (u32, u32), b: (u32, u32)) -> (u32, u32) {
    (a.0.min(b.0), a.1.max(b.1))
}

/// The least and the most target for a count of some tiles, or why there can be no such target.
fn range_of_tiles(measure: &dyn Measure, WfcSpec { positives, size, .. }: &WfcSpec) -> Range {
    let density =
        |it| f64::from(measure.value(it, &Finding::default())) / Size::of(it).area() as f64;
    match positives.iter().map(density).fold(0.0, f64::max) * size.area() as f64 {
        0.0 => Err(format!("the examples have no {}; leave that target out", measure.name())),
        usual => Ok((0, ((usual * 3.0).ceil() as u32 + FEW).min(size.area() as u32))),
    }
}

/// What a target's name stands for: one of a request's `own` measures, a quantity, or the tiles that
/// have that name or character.
fn measure(name: &str, game: &Game, own: &[Arc<dyn Measure>]) -> Result<Named, String> {
    if let Some(measure) = own.iter().find(|measure| measure.name() == name) {
        return Ok((measure.clone(), None));
    } else if let Some(quantity) = Quantity::all().find(|quantity| quantity.name() == name) {
        return Ok((quantity.measure(game), Some(quantity)));
    }
    let plain = |name: &str| name.to_lowercase().replace([' ', '_'], "-");
    let (legend, tiles) = (game.legend(), 0..game.player());
    let character = |tile: Tile| legend.characters()[usize::from(tile)].to_string();
    let spell = |tile| game.tile_name(tile).map_or_else(|| character(tile), String::from);
    let drawn = tiles.clone().find(|&tile| name == character(tile));
    let named = tiles.clone().filter(|&tile| game.tile_name(tile).map(plain) == Some(plain(name)));
    let found: Vec<_> = drawn.map_or_else(|| named.collect(), |tile| vec![tile]);
    if let Some(&first) = found.first() {
        return Ok((Arc::new(Count(spell(first), found.into_iter().collect())), None));
    }
    let mut names: Vec<_> = tiles.map(spell).collect();
    names.dedup();
    let others: String = Quantity::all().map(|quantity| format!("{quantity}, ")).collect();
    Err(format!("there is no such target; use {others}or a tile: {}", names.join(", ")))
}

impl Observer {
    /// The targets that can be asked for at a spec's size: those of training, and the examples' own.
    pub fn range(&self, quantity: Quantity, spec: &WfcSpec) -> Range {
        let trained = self.trained_range(quantity, spec)?;
        let game = spec.game.as_ref();
        let own = game.and_then(|game| range_of_examples(&*quantity.measure(game), game, spec));
        Ok(own.map_or(trained, |own| union(trained, own)))
    }

    /// The targets that were trained on, or with none, those that would have been. They grow with the area.
    pub fn trained_range(&self, quantity: Quantity, spec: &WfcSpec) -> Range {
        let Some((least, most)) = self.conditioning.ranges[quantity] else {
            let game = spec.game.as_ref().ok_or("only a game's levels have targets")?;
            return quantity.usual_range(game, &spec.positives, spec.size.area());
        };
        let scaled =
            |end: u32| f64::from(end) * spec.size.area() as f64 / self.conditioning.area as f64;
        Ok(((scaled(least) as u32).max(least.min(1)), scaled(most).ceil() as u32))
    }

    /// A request's guarantee and targets, if each of those is in its range. Where guards are played
    /// unasked, the second is what a level is built for before that.
    pub(crate) fn requirements(
        &self,
        request: &Request,
        spec: &WfcSpec,
    ) -> Result<(Requirements, Option<Requirements>)> {
        let game = spec.game.as_ref().ok_or(Error::Unsupported("targets"))?;
        let trained = self.conditioning.guarantee;
        let adds_guards =
            request.guarantee.is_none() && !request.raw && trained != Guarantee::Checked;
        let guarantee = request.guarantee.unwrap_or(match trained {
            Guarantee::Playable => Guarantee::Completable,
            Guarantee::Checked if request.raw && request.checks.is_empty() => Guarantee::Playable,
            _ if adds_guards => trained.in_training(),
            _ => trained,
        });
        spec.check_guarantee(guarantee).map_err(Error::Guarantee)?;
        let targets = self.targets(request, guarantee, game, spec)?;
        let is_trained_for_it = trained == Guarantee::Beatable;
        let adds_guards = adds_guards
            && (has_guards(game) || is_trained_for_it)
            && spec.check_guards(&targets).is_ok();
        let own = Requirements::new(game, guarantee, targets.clone());
        if !adds_guards && guarantee != Guarantee::Beatable {
            return Ok((own, None));
        }
        let unguarded = (adds_guards && !is_trained_for_it).then_some(own);
        Ok((way_out(game, guarantee, trained, targets), unguarded))
    }

    /// A request's targets. The exact ones of quantities come first, and are repaired first.
    fn targets(
        &self,
        request: &Request,
        guarantee: Guarantee,
        game: &Game,
        spec: &WfcSpec,
    ) -> Result<Vec<Target>> {
        let exact = request.targets.iter().map(|(name, value)| (name, *value, *value));
        let ranges = request.ranges.iter().map(|(name, it)| (name, *it.start(), *it.end()));
        let mut targets = Vec::<(usize, Target)>::new();
        for (name, value, end) in exact.chain(ranges) {
            let refuse = |problem| Error::Target { name: name.clone(), value, problem };
            let named = measure(name, game, &request.measures).map_err(refuse)?;
            let mut target = self.within_range(named, (value, end), spec).map_err(refuse)?;
            let (own, tiles) = (&target.measure, target.measure.tiles());
            let is_twin = |(_, Target { measure, .. }): &(_, Target)| {
                measure.tiles() == tiles
                    && (tiles.iter().next().is_some() || measure.name() == own.name())
            };
            if targets.iter().any(is_twin) {
                return Err(refuse(format!("{name} has two targets; keep one")));
            }
            if guarantee == Guarantee::Beatable && target.quantity == Some(Quantity::Enemies) {
                target.most = target.most.min(MAX_GUARDS as u32);
                if target.least > target.most {
                    return Err(refuse(format!(
                        "a beatable level has at most {MAX_GUARDS} guards, as the real game does; ask for fewer"
                    )));
                }
            }
            let rank =
                target.quantity.filter(|_| value == end).map_or(usize::MAX, |it| it as usize);
            targets.push((rank, target));
        }
        targets.sort_by_key(|&(rank, _)| rank);
        Ok(targets.into_iter().map(|(_, target)| target).collect())
    }

    /// The part of what is asked for that is within a measure's range.
    fn within_range(
        &self,
        (measure, quantity): Named,
        (from, to): (u32, u32),
        spec: &WfcSpec,
    ) -> Result<Target, String> {
        let ((least, most), or) = match quantity {
            Some(it) => {
                let trained = self.trained_range(it, spec)?;
                // The examples' own paths take a search of each, which most requests can do without.
                let is_within = trained.0 <= from && to <= trained.1;
                let range = if is_within { trained } else { self.range(it, spec)? };
                (range, format!(", or train over another targets.{it}"))
            }
            None if measure.tiles().iter().next().is_none() => ((0, u32::MAX), String::new()),
            None => (range_of_tiles(&*measure, spec)?, String::new()),
        };
        match () {
            _ if from > to => Err(format!("the range ends at {to}; swap its ends")),
            _ if from > most || to < least => Err(format!(
                "it is out of this policy's range at {}; use {least} to {most}{or}",
                spec.size
            )),
            _ => Ok(Target { measure, quantity, least: from.max(least), most: to.min(most) }),
        }
    }
}
