//! What is asked of a map's statistics: the terms of the reward, and the conditions of the goal.

use rand::{Rng, RngExt};

use super::game::{ANY, Game, Goal, Statistic, Values};
use super::refusal::{MAX_WEIGHT, Refusal, refuse_if, within};
use super::{Settings, Target, Term};

/// The highest end of a range, or target, that a setting can give.
const MAX_VALUE: u32 = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Demand {
    pub(super) statistic: usize,
    weight: f32,
    /// With none, more is better.
    range: Option<(i32, i32)>,
    /// If it is a condition of the goal, how far outside its range it may be.
    tolerance: Option<i32>,
    pub(super) source: Source,
}

/// Where an episode gets a demand's range from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Fixed,
    /// This much above the first map, or more.
    Rise(i32),
    /// One value, drawn from these two and those between.
    Target(i32, i32),
}

impl Demand {
    fn fixed(statistic: usize, weight: f32, range: Option<(i32, i32)>) -> Self {
        Self { statistic, weight, range, tolerance: None, source: Source::Fixed }
    }

    /// Sets the range for an episode whose first map has these `values`.
    pub(super) fn begin(&mut self, values: &Values, rng: &mut impl Rng) {
        match self.source {
            Source::Fixed => {}
            Source::Rise(by) => self.range = Some((values[self.statistic] + by, ANY)),
            Source::Target(least, most) => {
                let target = rng.random_range(least..=most);
                self.range = Some((target, target));
            }
        }
    }

    /// What must be added to the statistic to bring it into the range, if there is one.
    pub(super) fn shortfall(&self, values: &Values) -> Option<i32> {
        let value = values[self.statistic];
        self.range.map(|(least, most)| value.clamp(least, most) - value)
    }

    /// The reward for a change of the map. It is a difference of potentials, so an episode's return
    /// depends on its first and last maps alone.
    pub(super) fn reward(&self, before: &Values, after: &Values) -> f32 {
        let worth =
            |values| self.shortfall(values).map_or(values[self.statistic], |gap| -gap.abs());
        self.weight * (worth(after) - worth(before)) as f32
    }

    /// Its condition in words, if it is a part of the goal.
    pub(super) fn condition(&self, game: &Game) -> Option<String> {
        let (name, tolerance) = (game.statistics[self.statistic].name, self.tolerance?);
        let wanted = match (self.source, self.range) {
            (Source::Rise(by), _) => format!("{by} or more above the first map's"),
            (Source::Target(least, most), _) if least < most => {
                format!("at a target from {least} to {most}")
            }
            (Source::Target(value, _), _) => value.to_string(),
            (_, Some((least, ANY))) => format!("{least} or more"),
            (_, Some((least, most))) if least < most => format!("from {least} to {most}"),
            (_, range) => range?.0.to_string(),
        };
        let slack =
            if tolerance > 0 { format!(", give or take {tolerance}") } else { String::new() };
        Some(format!("{name} is {wanted}{slack}"))
    }

    pub(super) fn allows(&self, values: &Values) -> bool {
        self.tolerance.zip(self.shortfall(values)).is_none_or(|(allowed, gap)| gap.abs() <= allowed)
    }
}

/// The game's own demands as the settings change them, and then those of shaping.
pub(super) fn of(game: &Game, settings: &Settings) -> Result<Vec<Demand>, Refusal> {
    let mut statistics = game.statistics.to_vec();
    for (name, &weight) in &settings.weights {
        within(&format!("weights.{name}"), weight, -MAX_WEIGHT..=MAX_WEIGHT)?;
        statistics[find(game, "weights", name)?].weight = weight;
    }
    let mut targets = vec![None; statistics.len()];
    for (name, target) in &settings.targets {
        let at = find(game, "targets", name)?;
        targets[at] = Some(controlled(at, &statistics[at], target, game, settings)?);
    }
    let mut demands = Vec::new();
    for (at, (statistic, target)) in statistics.iter().zip(targets).enumerate() {
        demands.extend(target.map_or_else(|| usual(at, statistic), |target| vec![target]));
    }
    for (name, term) in &settings.shaping {
        demands.push(shaped(game, name, term)?);
    }
    Ok(demands)
}

fn usual(at: usize, &Statistic { weight, range, goal, .. }: &Statistic) -> Vec<Demand> {
    let paid = Demand::fixed(at, weight, range);
    let needed = Demand { weight: 0.0, tolerance: Some(0), ..paid };
    let condition = match goal {
        Some(Goal::Within(least, most)) if range == Some((least, most)) => {
            return vec![Demand { weight, ..needed }];
        }
        Some(Goal::Within(least, most)) => Some(Demand { range: Some((least, most)), ..needed }),
        Some(Goal::Rise(by)) => Some(Demand { source: Source::Rise(by), ..needed }),
        None => None,
    };
    (weight != 0.0).then_some(paid).into_iter().chain(condition).collect()
}

/// A target takes the place of both the statistic's range and its condition in the goal.
fn controlled(
    at: usize,
    statistic: &Statistic,
    target: &Target,
    game: &Game,
    settings: &Settings,
) -> Result<Demand, Refusal> {
    let (name, (width, height)) = (statistic.name, settings.size());
    let (lowest, bound) = statistic.bounds.ok_or_else(|| {
        let able = game.traits().collect::<Vec<_>>().join(", ");
        Refusal(format!("editing.targets: {name} cannot be given a target; use one of {able}"))
    })?;
    refuse_if(
        statistic.weight <= 0.0,
        format_args!(
            "editing.targets: nothing pays for {name}; give editing.weights.{name} a value above 0"
        ),
    )?;
    let most = target.most.unwrap_or(bound(width as i32, height as i32) as u32 - 1);
    let least = target.least.unwrap_or(lowest);
    within(&format!("targets.{name}.most"), most, lowest..=MAX_VALUE)?;
    within(&format!("targets.{name}.least"), least, lowest..=most)?;
    within(&format!("targets.{name}.tolerance"), target.tolerance, 0..=MAX_VALUE)?;
    Ok(Demand {
        tolerance: Some(target.tolerance as i32),
        source: Source::Target(least as i32, most as i32),
        ..Demand::fixed(at, statistic.weight, None)
    })
}

fn shaped(game: &Game, name: &str, term: &Term) -> Result<Demand, Refusal> {
    let key = format!("shaping.{name}");
    let at = find(game, &key, term.statistic.as_deref().unwrap_or(name))
        .map_err(|refusal| Refusal(format!("{refusal}, as the term's `statistic`")))?;
    let (least, most) = (term.least.unwrap_or(0), term.most.unwrap_or(MAX_VALUE));
    within(&format!("{key}.weight"), term.weight, -MAX_WEIGHT..=MAX_WEIGHT)?;
    within(&format!("{key}.most"), most, 0..=MAX_VALUE)?;
    within(&format!("{key}.least"), least, 0..=most)?;
    let range =
        term.least.or(term.most).map(|_| (least as i32, term.most.map_or(ANY, |most| most as i32)));
    refuse_if(
        term.required && range.is_none(),
        format_args!("editing.{key} is required, but has no range; give it `least` or `most`"),
    )?;
    Ok(Demand { tolerance: term.required.then_some(0), ..Demand::fixed(at, term.weight, range) })
}

fn find(game: &Game, key: &str, name: &str) -> Result<usize, Refusal> {
    game.position(name).ok_or_else(|| {
        let (own, known) = (game.name, game.statistics().collect::<Vec<_>>().join(", "));
        Refusal(format!("editing.{key}: {own} has no statistic `{name}`; use one of {known}"))
    })
}
