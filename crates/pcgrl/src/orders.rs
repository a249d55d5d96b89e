//! The targets that a policy is trained over, and what can be ordered of it.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use pcgrl_env::episode::{Blueprint, Order, Quantity, Targets};
use pcgrl_env::game::{Game, Guarantee};
use pcgrl_env::text;
use serde::{Deserialize, Serialize};

use crate::cli::Size;
use crate::error::{Error, Result};
use crate::examples::Examples;
use crate::model::Model;

const GUARANTEES: [(Guarantee, &str); 3] = [
    (Guarantee::Playable, "Each gold can be reached from the start"),
    (Guarantee::Completable, "One run collects it all"),
    (Guarantee::Solvable, "One run collects it all, and may dig"),
];

/// Reads a `--guarantee`.
pub(crate) fn guarantee() -> impl TypedValueParser<Value = Guarantee> {
    let values =
        GUARANTEES.map(|(guarantee, help)| PossibleValue::new(guarantee.name()).help(help));
    PossibleValuesParser::new(values).map(|given| {
        GUARANTEES.iter().find(|(known, _)| known.name() == given).expect("clap has checked it").0
    })
}

/// The targets that training draws. An end that is left out follows from the examples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Span {
    pub(crate) least: Option<u32>,
    pub(crate) most: Option<u32>,
}

impl Span {
    /// Its ends for levels of `size`, or why there can be no such target.
    pub(crate) fn ends(
        self,
        quantity: Quantity,
        examples: &Examples,
        size: Size,
    ) -> std::result::Result<(u32, u32), String> {
        let (least, most) = match quantity.role() {
            Some(role) => {
                let count = |game: &Game| {
                    examples.levels.iter().map(|level| game.places(level, role).len()).sum()
                };
                let count: usize = examples.game.as_ref().map_or(0, count);
                if count == 0 {
                    return Err(format!("the examples have no {quantity}; leave that target out"));
                }
                let area: usize = examples.levels.iter().map(|level| level.tiles().len()).sum();
                let usual = (count * size.area()) as f64 / area as f64;
                match quantity {
                    Quantity::Gold => ((usual / 5.0).max(1.0), (usual * 1.5).ceil()),
                    _ => (0.0, (usual * 2.0).ceil()),
                }
            }
            None => (size.area() as f64 / 12.0, size.area() as f64 / 2.0),
        };
        let least = self.least.unwrap_or((least as u32).min(self.most.unwrap_or(u32::MAX)));
        let most = self.most.unwrap_or((most as u32).max(least));
        if least > most {
            return Err(format!("targets.{quantity} is from {least} to {most}; swap them"));
        }
        Ok((least, most))
    }
}

impl Model {
    /// The targets that can be asked for at the present size: those trained on, or with none, those
    /// that would have been. They grow with the area.
    pub(crate) fn range(&self, quantity: Quantity) -> std::result::Result<(u32, u32), String> {
        let Some((least, most)) = self.brief.ranges[quantity] else {
            return Span::default().ends(quantity, &self.examples, self.size);
        };
        let scaled = |end: u32| f64::from(end) * self.size.area() as f64 / self.brief.area as f64;
        Ok(((scaled(least) as u32).max(least.min(1)), scaled(most).ceil() as u32))
    }

    /// The order for a guarantee and some named targets, if each is in its range. Unless it is
    /// given, the guarantee is *completable*, or *solvable* for a policy that was trained for that.
    pub(crate) fn order(
        &self,
        guarantee: Option<Guarantee>,
        named: &[(String, u32)],
    ) -> Result<Order> {
        let mut targets = Targets::default();
        for (name, value) in named {
            let refuse = |problem| Error::input(format!("target {name}={value}"), problem);
            let Some(quantity) = Quantity::all().find(|quantity| quantity.name() == name) else {
                let names: Vec<_> = Quantity::all().map(Quantity::name).collect();
                return Err(refuse(format!("there is no such target; use {}", names.join(", "))));
            };
            let (least, most) = self.range(quantity).map_err(refuse)?;
            if !(least..=most).contains(value) {
                return Err(refuse(format!(
                    "it is out of this policy's range at {}; use {least} to {most}, or train over \
                     another targets.{quantity}",
                    self.size
                )));
            }
            if targets[quantity].replace(*value).is_some() {
                return Err(refuse(format!("{quantity} has two targets; keep one")));
            }
        }
        let digs = self.brief.guarantee == Guarantee::Solvable;
        let usual = if digs { Guarantee::Solvable } else { Guarantee::Completable };
        Ok(Order::new(guarantee.unwrap_or(usual), targets))
    }

    /// The targets of its order that it was not trained to heed.
    pub(crate) fn untrained_targets(&self) -> impl Iterator<Item = Quantity> {
        let asked = self.order.targets.iter().map(|(quantity, _)| quantity);
        asked.filter(|&quantity| self.brief.ranges[quantity].is_none())
    }

    /// Refuses pins with which no level can meet its order.
    pub(crate) fn check_pins(&self, blueprint: &Blueprint) -> Result<()> {
        let Some(pins) = &self.pins else { return Ok(()) };
        let refuse = |problem| Err(Error::input(pins.path.display(), problem));
        if let Some(place) = blueprint.doomed(self.order.guarantee == Guarantee::Solvable) {
            return refuse(format!(
                "{}: the pins put gold or the goal here, and no way can lead to it; free it, or \
                 some tiles between it and the player",
                text::place(&place)
            ));
        }
        for (quantity, target) in self.order.targets.iter() {
            let Some(role) = quantity.role() else { continue };
            let [least, most] = [true, false].map(|certain| blueprint.places(role, certain).len());
            if !(least..=most).contains(&(target as usize)) {
                return refuse(format!(
                    "these pins leave {least} to {most} {quantity}, and the target is {target}; \
                     change it, or free some tiles"
                ));
            }
        }
        Ok(())
    }
}
