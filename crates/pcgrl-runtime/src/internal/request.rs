//! Checking a request, and adapting a sampler to it.

use pcgrl_env::episode::View;
use pcgrl_env::game::Role;
use pcgrl_env::game::simulator::MAX_GUARDS;
use pcgrl_env::text;
use ppo::Actor;

use super::{Method, Sampler, WfcSpec, fit_pins};
use crate::error::Result;
use crate::{Error, Guarantee, Request};

impl Sampler {
    pub fn for_request(&self, request: &Request) -> Result<Self> {
        self.check_fields(request)?;
        let mut new = Self { raw: request.raw, ..self.clone() };
        if let Method::Editing(settings, _) = &self.method {
            new.method = Method::editing(settings.clone(), request)?;
            let (size, spaces) = (new.method.size(), new.method.spaces());
            if let Some(actor) = self.policy.as_ref().filter(|_| spaces != self.method.spaces()) {
                let too_large = |error| Error::TooLarge { size, problem: format!("{error}") };
                let adapted = Actor::new(actor.architecture(), spaces, &actor.weights());
                new.policy = Some(adapted.map_err(too_large)?.into());
            }
        }
        let Some(spec) = self.method.rules().map(|rules| &rules.spec) else { return Ok(new) };
        let (observer, pins) = (self.method.observer(), request.pins.clone());
        let size = fit_pins(request.size, pins.as_ref(), spec.size)?;
        if size != spec.size && observer.observation.view == View::Paper {
            return Err(Error::FixedSize { size, only: spec.size });
        }
        // The patterns, which are a policy's actions, stay as they are.
        let asked = WfcSpec { size, requested: request.negatives.clone(), pins, ..spec.clone() };
        if size != spec.size || !asked.requested.is_empty() || asked.pins.is_some() {
            new.method = Method::wfc(asked.clone().learn()?, observer)?;
        }
        if self.policy.is_some() {
            new.requirements = Some(observer.requirements(request, &asked)?);
        }
        Ok(new)
    }

    /// Refuses the parts of a request that a generator would otherwise ignore, or not understand.
    pub fn check_fields(&self, request: &Request) -> Result<()> {
        let (edits, is_plain) = (self.method.editor().is_some(), self.policy.is_none());
        for (field, is_refused) in [
            ("negatives", edits && !request.negatives.is_empty()),
            ("guarantee", (edits || is_plain) && request.guarantee.is_some()),
            ("targets", is_plain && !request.targets.is_empty()),
            ("random_shape", !edits && request.random_shape),
            ("change_percentage", !edits && request.change_percentage.is_some()),
        ] {
            if is_refused {
                return Err(Error::Unsupported(field));
            }
        }
        let mut pinned = request.pins.iter().flat_map(|pins| pins.tiles()).flatten();
        let are_known = pinned.all(|&tile| usize::from(tile) < self.legend.characters().len());
        let problem = "they have a tile that the generator lacks; read them with its legend";
        if are_known { Ok(()) } else { Err(Error::Pins(problem.into())) }
    }

    /// Refuses pins with which no level can meet the requirements.
    pub fn check_pins(&self) -> Result<()> {
        let Method::Wfc(rules, _, episode) = &self.method else { return Ok(()) };
        let (spec, applies) = (episode.spec(), rules.spec.pins.is_some() && !self.raw);
        let Some(requirements) = self.requirements.filter(|_| applies) else { return Ok(()) };
        if let Some(place) = spec.doomed(requirements.guarantee.digs()) {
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
        for (quantity, target) in requirements.targets.iter() {
            let Some(role) = quantity.role() else { continue };
            let [least, most] = [true, false].map(|certain| spec.places(role, certain).len());
            if !(least..=most).contains(&(target as usize)) {
                return Err(Error::Pins(format!(
                    "these pins leave {least} to {most} {quantity}, and the target is {target}; change \
                 it, or free some tiles"
                )));
            }
        }
        Ok(())
    }
}
