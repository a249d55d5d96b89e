//! Checking a request, and making a generator ready for it.

use std::sync::Arc;

use pcgrl_env::derive_seed;
use pcgrl_env::episode::{Baseline, Stretch, View};
use pcgrl_game::{Role, text};
use pcgrl_lode_runner::{MAX_GUARDS, check_beatable};
use ppo::Actor;

use crate::doors::Doors;
use crate::error::Result;
use crate::guarantees::{check_guard_count, check_unruled};
use crate::runs::LongestRuns;
use crate::variety::Variety;
use crate::{Error, Generator, Grid, Guarantee, Method, Request, Sampler, WfcSpec, fit_pins};

/// The attempts in a row that may give nothing, before a request is given up.
const PATIENCE: usize = 1000;

impl Generator {
    /// Checks a request, and does the work that all its levels share.
    pub fn prepare(&self, request: &Request) -> Result<Sampler> {
        self.check_fields(request)?;
        let mut new = Sampler {
            generator: self.clone(),
            requirements: None,
            plays_guards: false,
            checks: request.checks.clone(),
            raw: request.raw,
            distinct: request.distinct,
            endless: request.endless,
            unguarded: None,
            baseline: Baseline::Prior,
            redraws: request.redraws,
            variety: Variety::of(request, &self.method)?,
            salt: None,
            patience: PATIENCE,
        };
        let LongestRuns(max_runs) = LongestRuns::of(request, self)?;
        if !max_runs.is_empty() {
            new.checks.insert(0, Arc::new(LongestRuns(max_runs.clone())));
        }
        if let Method::Editing(settings, _) = &self.method {
            new.generator.method = Method::editing(settings.clone(), request)?;
            let (size, spaces) = (new.generator.method.size(), new.generator.method.spaces());
            new.plays_guards = new.generator.guards_edited_levels(request)?;
            if let Some(actor) = self.policy.as_ref().filter(|_| spaces != self.method.spaces()) {
                let too_large = |error| Error::TooLarge { size, problem: format!("{error}") };
                let adapted = Actor::new(actor.architecture(), spaces, &actor.weights());
                new.generator.policy = Some(adapted.map_err(too_large)?.into());
            }
        }
        let Some(spec) = self.method.rules().map(|rules| &rules.spec) else { return Ok(new) };
        let (observer, pins) = (self.method.observer(), request.pins.clone());
        let size = fit_pins(request.size, pins.as_ref(), spec.size)?;
        let is_stretch = request.endless || request.after.is_some();
        if (size != spec.size || is_stretch) && observer.observation.view == View::Paper {
            return Err(Error::FixedSize { size, only: spec.size });
        }
        // The patterns, which are a policy's actions, stay as they are.
        let is_usual = size == spec.size
            && request.negatives.is_empty()
            && pins.is_none()
            && max_runs.is_empty();
        let mut asked =
            WfcSpec { size, requested: request.negatives.clone(), pins, max_runs, ..spec.clone() };
        // A policy that paints chooses tiles, and so suits patterns of any size.
        if asked.outgrows_patterns(spec.size) {
            asked.settings.pattern_size = 1;
        }
        if is_stretch {
            new = new.following(asked.clone(), request.after.as_ref())?;
        } else if !is_usual {
            new.generator.method = Method::wfc(asked.clone().learn()?, observer)?;
        }
        let has_targets = !request.targets.is_empty() || !request.ranges.is_empty();
        if self.policy.is_some() || request.guarantee.is_some() || has_targets {
            let (requirements, unguarded) = observer.requirements(request, &asked)?;
            if requirements.guarantee == Guarantee::Checked {
                check_unruled(request, &requirements)?;
                // Dullness is measured by the game's rules.
                new.redraws.get_or_insert(0);
            } else if let Some(doors) =
                new.generator.method.rules().and_then(Doors::of).filter(|_| !request.raw)
            {
                new.checks.insert(0, Arc::new(doors));
            }
            (new.requirements, new.unguarded) = (Some(requirements), unguarded);
        }
        Ok(new)
    }

    /// Whether a request has edited levels played against guards. It does by default, where that can be done.
    fn guards_edited_levels(&self, request: &Request) -> Result<bool> {
        let Some(game) = self.method.game() else { return Ok(false) };
        let pinned = request.pins.iter().flat_map(|pins| pins.tiles()).flatten();
        let targeted = request.targets.iter().find(|(name, _)| name == "enemies");
        let guards = check_guard_count(game, pinned, targeted.map(|&(_, count)| count as usize));
        let check = check_beatable(game, self.method.size()).and(guards);
        match request.guarantee {
            None => Ok(!request.raw && check.is_ok()),
            Some(Guarantee::Playable) => Ok(false),
            Some(Guarantee::Beatable) if !request.raw => check.map(|()| true).map_err(Error::Guarantee),
            Some(_) => Err(Error::Guarantee(
                "edited levels are playable, or unless they are raw, beatable; ask for one of those".into(),
            )),
        }
    }

    /// Refuses the parts of a request that a generator would otherwise ignore, or not understand.
    pub fn check_fields(&self, request: &Request) -> Result<()> {
        let (edits, is_plain) = (self.method.editor().is_some(), self.policy.is_none());
        let is_painted = self.method.rules().is_some_and(|rules| rules.painting.is_some());
        let has_no_game = self.method.game().is_none();
        for (field, is_refused) in [
            ("negatives", edits && !request.negatives.is_empty()),
            ("guarantee", has_no_game && request.guarantee.is_some()),
            ("targets", has_no_game && !edits && !request.targets.is_empty()),
            ("ranges", (edits || has_no_game) && !request.ranges.is_empty()),
            ("after", (edits || is_plain) && request.after.is_some()),
            ("endless", (edits || is_plain) && request.endless),
            ("redraws", (edits || is_plain && !is_painted) && request.redraws.is_some()),
            ("random_shape", !edits && request.random_shape),
            ("change_percentage", !edits && request.change_percentage.is_some()),
        ] {
            if is_refused {
                return Err(Error::Unsupported(field));
            }
        }
        let is_known = |&tile: &u8| usize::from(tile) < self.legend.characters().len();
        let problem = match &request.after {
            Some(last) if !last.tiles().iter().all(is_known) => Some(
                "the last stretch has a tile that the generator lacks; read it with its legend",
            ),
            last if (last.is_some() || request.endless) && request.pins.is_some() => {
                Some("a stretch takes no pins; leave them out")
            }
            _ if request.endless && request.raw => Some(
                "a raw stretch may not be crossed, and so may have no next; ask for one at a time",
            ),
            _ => None,
        };
        problem.map_or(Ok(()), |problem| Err(Error::Stretch(problem.into())))?;
        let mut pinned = request.pins.iter().flat_map(|pins| pins.tiles()).flatten();
        let are_known = pinned.all(is_known);
        let problem = "they have a tile that the generator lacks; read them with its legend";
        if are_known { Ok(()) } else { Err(Error::Pins(problem.into())) }
    }
}

impl Sampler {
    /// The sampler for the stretch of a `spec` that follows the `last`, or with none the first.
    pub(crate) fn following(&self, mut spec: WfcSpec, last: Option<&Grid>) -> Result<Self> {
        let game = spec.game.as_ref().ok_or(Error::Unsupported("after"))?;
        let stretch = Stretch::new(game, spec.size, last, spec.settings.rooms());
        spec.stretch = Some(stretch.map_err(Error::Stretch)?.into());
        let hash =
            |last: &Grid| last.tiles().iter().fold(0, |sum, &it| derive_seed(sum, it.into()));
        let method = Method::wfc(spec.learn()?, self.generator.method.observer())?;
        let generator = Generator { method, ..self.generator.clone() };
        Ok(Self { generator, salt: last.map(hash), ..self.clone() })
    }

    /// Refuses pins with which no level can meet the requirements.
    pub fn check_pins(&self) -> Result<()> {
        let Method::Wfc(rules, _, episode) = &self.generator.method else { return Ok(()) };
        let (spec, applies) = (episode.spec(), rules.spec.pins.is_some() && !self.raw);
        let Some(requirements) = self.requirements.as_ref().filter(|_| applies) else {
            return Ok(());
        };
        if let Some(place) =
            spec.doomed(self.digs()).filter(|_| requirements.guarantee != Guarantee::Checked)
        {
            return Err(Error::Pins(format!(
                "{}: the pins put gold or the goal here, and no way can lead to it; free it, or some \
             tiles between it and the player",
                text::place(&place)
            )));
        }
        if requirements.guarantee == Guarantee::Beatable
            && let guards = spec.places(Role::Enemy, true).len()
            && guards > MAX_GUARDS
        {
            return Err(Error::Pins(format!(
                "they have {guards} guards, and a beatable level has at most {MAX_GUARDS}; free some"
            )));
        }
        for target in &requirements.targets {
            let (name, tiles) = (target.measure.name(), target.measure.tiles());
            let [least, most] =
                [true, false].map(|certain| spec.holding(tiles, certain).len() as u32);
            if tiles.iter().next().is_some() && (target.most < least || target.least > most) {
                let target = &target.to_string()[name.len() + 1..];
                return Err(Error::Pins(format!(
                    "these pins leave {least} to {most} {name}, and the target is {target}; change \
                     it, or free some tiles"
                )));
            }
        }
        Ok(())
    }
}
