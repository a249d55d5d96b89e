//! The targets and the guarantee that can be asked of a policy that chooses patterns.

use pcgrl_env::episode::{Quantity, Requirements, Targets};
use pcgrl_env::game::Role;
use pcgrl_env::game::simulator::MAX_GUARDS;

use super::{Observer, WfcSpec};
use crate::error::Result;
use crate::{Error, Grid, Guarantee, Request};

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

impl WfcSpec {
    /// Why none of its levels can be shown to be beatable, if that is so.
    pub fn check_beatable(&self) -> std::result::Result<(), String> {
        let Some(game) = &self.game else { return Ok(()) };
        game.check_beatable(self.size)?;
        let is_roofed = |level: &Grid| level.row(0).iter().all(|&tile| game.is(tile, Role::Solid));
        let problem = "the real game is won on the top row, which is solid in every example; leave a gap in it";
        if self.positives.iter().all(is_roofed) { Err(problem.into()) } else { Ok(()) }
    }
}

impl Observer {
    /// The targets that can be asked for at a spec's size: those trained on, or with none, those
    /// that would have been. They grow with the area.
    pub fn range(&self, quantity: Quantity, spec: &WfcSpec) -> Range {
        let Some((least, most)) = self.conditioning.ranges[quantity] else {
            return usual_range(quantity, spec);
        };
        let scaled =
            |end: u32| f64::from(end) * spec.size.area() as f64 / self.conditioning.area as f64;
        Ok(((scaled(least) as u32).max(least.min(1)), scaled(most).ceil() as u32))
    }

    /// A request's guarantee and targets, if each of those is in its range.
    pub(crate) fn requirements(&self, request: &Request, spec: &WfcSpec) -> Result<Requirements> {
        let mut targets = Targets::default();
        for &(ref name, value) in &request.targets {
            let refuse = |problem| Error::Target { name: name.clone(), value, problem };
            let Some(quantity) = Quantity::all().find(|quantity| quantity.name() == name) else {
                let names: Vec<_> = Quantity::all().map(Quantity::name).collect();
                return Err(refuse(format!("there is no such target; use {}", names.join(", "))));
            };
            let (least, most) = self.range(quantity, spec).map_err(refuse)?;
            if !(least..=most).contains(&value) {
                return Err(refuse(format!(
                    "it is out of this policy's range at {}; use {least} to {most}, or train over \
                     another targets.{quantity}",
                    spec.size
                )));
            }
            if targets[quantity].replace(value).is_some() {
                return Err(refuse(format!("{quantity} has two targets; keep one")));
            }
        }
        let trained = Some(self.conditioning.guarantee).filter(|it| it.digs());
        let guarantee = request.guarantee.or(trained).unwrap_or(Guarantee::Completable);
        if guarantee == Guarantee::Beatable {
            spec.check_beatable().map_err(Error::Guarantee)?;
            if let Some(value) = targets[Quantity::Enemies].filter(|&it| it as usize > MAX_GUARDS) {
                let problem = format!(
                    "a beatable level has at most {MAX_GUARDS} guards, as the real game does; ask for fewer"
                );
                return Err(Error::Target { name: Quantity::Enemies.to_string(), value, problem });
            }
        }
        Ok(Requirements::new(guarantee, targets))
    }
}
