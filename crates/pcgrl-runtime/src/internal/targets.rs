//! The targets and the guarantee that can be asked of a policy that chooses patterns.

use pcgrl_env::episode::{Bound, Bounds, Measure, Quantity, Requirements, Targets};
use pcgrl_env::game::Role;
use pcgrl_env::game::simulator::MAX_GUARDS;

use super::{Observer, WfcSpec};
use crate::error::Result;
use crate::{Error, Game, Grid, Guarantee, Request, Size};

/// How many of a tile can be asked for, beyond three times what an example has.
const FEW: u32 = 12;

type Range = std::result::Result<(u32, u32), String>;

/// The least and the most target that suit some examples, or why there can be no such target.
fn usual_range(quantity: Quantity, WfcSpec { game, positives, size, .. }: &WfcSpec) -> Range {
    let tiles = size.area() as u32;
    let Some(role) = quantity.role() else { return Ok((tiles / 12, tiles / 2)) };
    let count = |level| game.as_ref().map_or(0, |game| game.places(level, role).len());
    let count: usize = positives.iter().map(count).sum();
    if count == 0 {
        return Err(format!("the examples have no {quantity}; leave that target out"));
    }
    let area: usize = positives.iter().map(|level| level.tiles().len()).sum();
    let usual = count as f64 * f64::from(tiles) / area as f64;
    Ok(match quantity {
        Quantity::Gold => ((usual / 5.0).max(1.0) as u32, (usual * 1.5).ceil() as u32),
        _ => (0, (usual * 2.0).ceil() as u32),
    })
}

/// The least and the most that the examples themselves have, at the levels' size.
fn range_of_examples(quantity: Quantity, spec: &WfcSpec) -> Option<(u32, u32)> {
    let game = spec.game.as_ref()?;
    let value = |level: &Grid| {
        let Some(role) = quantity.role() else {
            let solved = Requirements::new(Guarantee::Solvable, Targets::default());
            let solved = solved.evaluate(game, level);
            return Some(solved.solution()?.len() as f64);
        };
        Some(game.places(level, role).len() as f64)
    };
    let scaled = |level: &Grid| {
        let own = value(level)? * spec.size.area() as f64 / Size::of(level).area() as f64;
        Some((own.floor().max(own.ceil().min(1.0)) as u32, own.ceil() as u32))
    };
    spec.positives.iter().filter_map(scaled).reduce(union)
}

fn union(a: (u32, u32), b: (u32, u32)) -> (u32, u32) {
    (a.0.min(b.0), a.1.max(b.1))
}

/// The least and the most target for a count of some tiles, or why there can be no such target.
fn range_of_tiles(
    measure: Measure,
    game: &Game,
    WfcSpec { positives, size, .. }: &WfcSpec,
) -> Range {
    let density = |level| f64::from(measure.count(game, level)) / Size::of(level).area() as f64;
    match positives.iter().map(density).fold(0.0, f64::max) * size.area() as f64 {
        0.0 => Err(format!("the examples have no {}; leave that target out", measure.name(game))),
        usual => Ok((0, ((usual * 3.0).ceil() as u32 + FEW).min(size.area() as u32))),
    }
}

/// What a target's name stands for: a quantity, or the tiles that have that name or character.
fn measure(name: &str, game: &Game) -> std::result::Result<Measure, String> {
    if let Some(quantity) = Quantity::all().find(|quantity| quantity.name() == name) {
        return Ok(Measure::Quantity(quantity));
    }
    let plain = |name: &str| name.to_lowercase().replace([' ', '_'], "-");
    let (legend, tiles) = (game.legend(), 0..game.player());
    let drawn =
        tiles.clone().find(|&tile| name.chars().eq([legend.characters()[usize::from(tile)]]));
    let named = tiles.clone().filter(|&tile| game.tile_name(tile).map(plain) == Some(plain(name)));
    let found: Vec<_> = drawn.map_or_else(|| named.collect(), |tile| vec![tile]);
    if !found.is_empty() {
        return Ok(Measure::Tiles(found.into_iter().collect()));
    }
    let mut names: Vec<_> =
        tiles.map(|it| Measure::Tiles([it].into_iter().collect()).name(game)).collect();
    names.dedup();
    Err(format!(
        "there is no such target; use gold, enemies, path, or a tile: {}",
        names.join(", ")
    ))
}

/// Refuses more guards than the real game plays, whether they are among some `pinned` tiles or `targeted`.
pub(super) fn check_guard_count<'a>(
    game: &Game,
    pinned: impl Iterator<Item = &'a u8>,
    targeted: Option<usize>,
) -> std::result::Result<(), String> {
    let guards =
        pinned.filter(|&&tile| game.is(tile, Role::Enemy)).count().max(targeted.unwrap_or(0));
    let problem = || {
        format!("the real game has at most {MAX_GUARDS} guards, and not {guards}; ask for fewer")
    };
    if guards > MAX_GUARDS { Err(problem()) } else { Ok(()) }
}

impl WfcSpec {
    /// Why none of its levels can be shown to have a guarantee, if that is so.
    pub fn check_guarantee(&self, guarantee: Guarantee) -> std::result::Result<(), String> {
        let Some(game) = &self.game else { return Ok(()) };
        game.check_guarantee(guarantee, self.size)?;
        let is_roofed = |level: &Grid| level.row(0).iter().all(|&tile| game.is(tile, Role::Solid));
        let problem = "the real game is won on the top row, which is solid in every example; leave a gap in it";
        let has_no_exit = guarantee == Guarantee::Beatable && self.positives.iter().all(is_roofed);
        if has_no_exit { Err(problem.into()) } else { Ok(()) }
    }

    /// Why the guards of its levels cannot be played, if that is so and they meet some requirements.
    pub fn check_guards(&self, asked: &Requirements) -> std::result::Result<(), String> {
        let Some(game) = &self.game else { return Ok(()) };
        self.check_guarantee(Guarantee::Beatable)?;
        let is_guard = |tile| game.is(tile, Role::Enemy);
        let of_guards = |bound: &Bound| bound.measure.tiles(game).iter().any(is_guard);
        let targeted = asked.limits().filter(of_guards).map(|it| it.least as usize).max();
        let pins = self.pins.iter().flat_map(|pins| pins.tiles()).flatten();
        check_guard_count(game, pins, targeted)
    }
}

impl Observer {
    /// The targets that can be asked for at a spec's size: those of training, and the examples' own.
    pub fn range(&self, quantity: Quantity, spec: &WfcSpec) -> Range {
        let trained = self.trained_range(quantity, spec)?;
        Ok(range_of_examples(quantity, spec).map_or(trained, |own| union(trained, own)))
    }

    /// The targets that were trained on, or with none, those that would have been. They grow with the area.
    pub fn trained_range(&self, quantity: Quantity, spec: &WfcSpec) -> Range {
        let Some((least, most)) = self.conditioning.ranges[quantity] else {
            return usual_range(quantity, spec);
        };
        let scaled =
            |end: u32| f64::from(end) * spec.size.area() as f64 / self.conditioning.area as f64;
        Ok(((scaled(least) as u32).max(least.min(1)), scaled(most).ceil() as u32))
    }

    /// A request's guarantee and targets, if each of those is in its range.
    pub(crate) fn requirements(&self, request: &Request, spec: &WfcSpec) -> Result<Requirements> {
        let game = spec.game.as_ref().ok_or(Error::Unsupported("targets"))?;
        let trained = Some(self.conditioning.guarantee).filter(|&it| it != Guarantee::Playable);
        let mut asked = Requirements::default();
        let adds_guards = request.guarantee.is_none() && !request.raw;
        let usual = trained.map(|it| if adds_guards { it.in_training() } else { it });
        asked.guarantee = request.guarantee.or(usual).unwrap_or(Guarantee::Completable);
        spec.check_guarantee(asked.guarantee).map_err(Error::Guarantee)?;
        let exact = request.targets.iter().map(|(name, value)| (name, *value, *value));
        let ranges = request.ranges.iter().map(|(name, it)| (name, *it.start(), *it.end()));
        for (name, value, end) in exact.chain(ranges) {
            let refuse = |problem| Error::Target { name: name.clone(), value, problem };
            let mut bound = self
                .bound(measure(name, game).map_err(refuse)?, (value, end), game, spec)
                .map_err(refuse)?;
            if asked.limits().any(|other| other.measure.tiles(game) == bound.measure.tiles(game)) {
                return Err(refuse(format!("{name} has two targets; keep one")));
            }
            if asked.guarantee == Guarantee::Beatable
                && bound.measure == Measure::Quantity(Quantity::Enemies)
            {
                bound.most = bound.most.min(MAX_GUARDS as u32);
                if bound.least > bound.most {
                    return Err(refuse(format!(
                        "a beatable level has at most {MAX_GUARDS} guards, as the real game does; ask for fewer"
                    )));
                }
            }
            match bound.measure {
                Measure::Quantity(quantity) if value == end => {
                    asked.targets[quantity] = Some(value)
                }
                _ if asked.bounds.add(bound) => {}
                _ => {
                    return Err(refuse(format!(
                        "give at most {} ranges and counts of tiles",
                        Bounds::MAX
                    )));
                }
            }
        }
        let is_trained_for_it = trained == Some(Guarantee::Beatable);
        if adds_guards
            && (game.has_guards() || is_trained_for_it)
            && spec.check_guards(&asked).is_ok()
        {
            asked.unguarded = (!is_trained_for_it).then_some(asked.guarantee);
            asked.guarantee = Guarantee::Beatable;
        }
        Ok(asked)
    }

    /// The part of what is asked for that is within the measure's range.
    fn bound(
        &self,
        measure: Measure,
        (from, to): (u32, u32),
        game: &Game,
        spec: &WfcSpec,
    ) -> std::result::Result<Bound, String> {
        let ((least, most), or) = match measure {
            Measure::Quantity(it) => {
                let trained = self.trained_range(it, spec)?;
                // The examples' own paths take a search of each, which most requests can do without.
                let is_within = trained.0 <= from && to <= trained.1;
                let range = if is_within { trained } else { self.range(it, spec)? };
                (range, format!(", or train over another targets.{it}"))
            }
            Measure::Tiles(_) => (range_of_tiles(measure, game, spec)?, String::new()),
        };
        match () {
            _ if from > to => Err(format!("the range ends at {to}; swap its ends")),
            _ if from > most || to < least => Err(format!(
                "it is out of this policy's range at {}; use {least} to {most}{or}",
                spec.size
            )),
            _ => Ok(Bound { measure, least: from.max(least), most: to.min(most) }),
        }
    }
}
