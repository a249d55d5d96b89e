//! Delivering the levels of a request, and saying how that went.

use std::collections::HashSet;
use std::sync::Arc;

use pcgrl_formats::{Atlas, Exporter, Format, Tileset};
use pcgrl_game::Guarantee::{Beatable, Checked};
use pcgrl_lode_runner::has_guards;
use pcgrl_runtime::{Generator, Monitor, Sampler, Samples};

use crate::{Error, Names, Result};

/// The runtime's sampler, and what the user calls its parts.
#[derive(Clone)]
pub struct Generation {
    pub sampler: Sampler,
    pub names: Names,
    /// If a policy learnt from a designer's maps.
    pub atlas: Option<Arc<Atlas>>,
}

impl Generation {
    /// The tiles of a policy's levels.
    pub fn tileset(&self) -> Tileset {
        tileset(&self.sampler.generator, self.atlas.as_deref())
    }

    /// The tiles that its levels are written with in a `format`.
    pub fn tileset_for(&self, format: Option<Format>) -> Tileset {
        let atlas = self.atlas.as_deref().filter(|_| format.is_some_and(Format::is_map));
        atlas.map_or_else(|| self.tileset(), |atlas| Tileset::Maps(atlas.clone().into()))
    }

    pub fn check_pins(&self) -> Result<()> {
        self.sampler.check_pins().map_err(|refusal| self.names.explain(refusal))
    }

    /// Refuses to write maps if an example, written as one, would not have the roles that were learnt.
    pub fn check_maps(&self, exporter: &Exporter) -> Result<()> {
        let Some((atlas, example)) = exporter.atlas().zip(self.sampler.generator.examples.first())
        else {
            return Ok(());
        };
        atlas.check(example).map_err(Error::cannot("write maps"))
    }

    /// Makes `count` levels, or says what is to blame. `monitor` gives one for a count.
    pub fn sample<M: Monitor>(
        &self,
        count: usize,
        seed: u64,
        monitor: impl Fn(usize) -> M,
    ) -> Result<Samples> {
        let samples = self.sampler.sample(count, seed, &monitor(count));
        samples.error.clone().map_or(Ok(()), |problem| Err(Error::Failed(problem)))?;
        if self.sampler.raw || samples.levels.len() == count || samples.stopped {
            return Ok(samples);
        }
        let culprit = self.sampler.culprit(&samples, |trial| trial.sample(1, seed, &monitor(1)));
        let named = culprit.map(|refusal| self.names.explain(refusal));
        Err(named.unwrap_or_else(|| self.shortfall(&samples, count)))
    }

    /// The error for `samples` that fell short of `count`.
    fn shortfall(&self, samples: &Samples, count: usize) -> Error {
        let clue =
            samples.last_contradiction.map(|at| format!(" In the last contradiction, {at}."));
        let advice = match samples.are_alike() {
            false if samples.were_rejected() => "Ask for less of the levels.".into(),
            false => self.advice(),
            true => "Ask for fewer levels, or a smaller --least-difference.".into(),
        };
        let (fruitless, clue) = (samples.fruitless, clue.unwrap_or_default());
        Error::Failed(format!(
            "gave up short of --count {count}, as {fruitless} attempts in a row gave none: \
             {samples}.{clue} Nothing was written. {advice}"
        ))
    }

    /// How some samples were made.
    pub fn caption(&self, samples: &Samples) -> String {
        let Sampler { generator, requirements, raw, .. } = &self.sampler;
        let met = samples.levels.iter().filter(|level| level.meets_request()).count();
        let asked = requirements.as_ref().map(|asked| {
            let targets = asked.targets.iter().map(|target| format!(", {target}"));
            asked.guarantee.to_string() + &targets.collect::<String>()
        });
        let moved = samples.levels.iter().filter(|level| level.is_rearranged).count();
        let moved = (moved > 0)
            .then(|| format!(". In {moved}, a guard, the start or the exit was changed for that"));
        let how = match (asked, raw) {
            (None, _) if generator.policy.is_none() => self.repeats(samples),
            (Some(asked), true) => format!(". With no backtracking or filter, {met} are {asked}"),
            (Some(asked), false) if self.sampler.endless => format!(
                ". Attempts backtrack and repair their flaws, and every stretch follows the last and is {asked}"
            ),
            (Some(asked), false) => format!(
                ". Attempts backtrack and repair their flaws, and every level kept is new and {asked}"
            ),
            (None, true) => format!(". With no retry or filter, {met} meet the goal"),
            (None, false) if self.sampler.plays_guards => {
                ". Every level kept meets the goal, is beatable, and differs from the others".into()
            }
            (None, false) => {
                ". Every level kept meets the goal, and differs from the others".into()
            }
        };
        let least = self.sampler.least_difference();
        let apart = least.map(|least| format!(". Any two differ by {least} or more"));
        let unplayed = self.unplayed_guards().map(|sentence| format!(". {sentence}"));
        let remarks: String = [moved, apart, unplayed].into_iter().flatten().collect();
        format!("Made {samples}{how}{remarks}")
    }

    /// If a policy's levels are delivered with guards that were not played, a sentence that says so.
    pub fn unplayed_guards(&self) -> Option<String> {
        let Sampler { generator, requirements, raw, plays_guards, .. } = &self.sampler;
        let (method, is_unplayed) =
            (&generator.method, generator.policy.is_some() && !raw && !plays_guards);
        method.game().filter(|game| has_guards(game) && is_unplayed)?;
        let why = match requirements.as_ref().zip(method.rules()) {
            Some((asked, _)) if matches!(asked.guarantee, Beatable | Checked) => return None,
            Some((asked, rules)) => rules.spec.check_guards(&asked.targets).err(),
            None => None,
        };
        let why = why.map(|why| format!(": {why}")).unwrap_or_default();
        Some(format!("The guards were not played, so a level may be lost to them{why}"))
    }

    /// How many levels are an example or an earlier level again, if any are.
    fn repeats(&self, samples: &Samples) -> String {
        let levels = samples.levels.iter().map(|level| level.grid());
        let (copies, others): (Vec<_>, Vec<_>) =
            levels.partition(|it| self.sampler.generator.examples.contains(it));
        let repeats = others.len() - others.iter().collect::<HashSet<_>>().len();
        let counts =
            [(copies.len(), "of them copy an example"), (repeats, "of them repeat an earlier one")];
        let said =
            counts.iter().filter(|it| it.0 > 0).map(|(count, what)| format!("{count} {what}"));
        let said = said.reduce(|first, second| format!("{first}, and {second}"));
        said.map(|said| format!(". {said}; --distinct skips such levels")).unwrap_or_default()
    }

    /// What to do when too few levels come, and there is no culprit.
    pub fn advice(&self) -> String {
        if let Some(editor) = self.sampler.generator.method.editor() {
            let unguarded = " --guarantee playable leaves out the guards.";
            let unguarded = if self.sampler.plays_guards { unguarded } else { "" };
            return format!(
                "The goal is: {}. Check that such a level exists, ask for what is nearer to the \
                 training, or train for longer.{unguarded}",
                editor.goal()
            );
        }
        String::from(match &self.sampler.requirements {
            None if self.sampler.distinct => {
                "Try a larger size or a smaller pattern size, or add examples."
            }
            None => "Try a smaller size or pattern size, or add examples.",
            Some(_) if self.names.after.is_some() => {
                "The last stretch may lead nowhere: make the first with --endless, which leaves a way on."
            }
            Some(_) if self.names.pins.is_some() => {
                "Free more tiles, or ask for less of the levels, as with another --guarantee."
            }
            Some(asked) if !asked.targets.is_empty() => {
                "Ask for fewer targets, or ones nearer the examples, or train over them for longer."
            }
            Some(_) => {
                "Ask for fewer levels, another size or another --guarantee, or train for longer or \
                 on more examples."
            }
        })
    }
}

/// The tiles of a generator's levels, given any maps that it learnt from.
pub(crate) fn tileset(generator: &Generator, atlas: Option<&Atlas>) -> Tileset {
    let Generator { examples, method, .. } = generator;
    let has_skins = examples.iter().any(|level| !level.skins().is_empty());
    match (atlas.filter(|_| has_skins), method.game(), method.editor()) {
        (Some(atlas), ..) => Tileset::Maps(atlas.clone().into()),
        (_, None, Some(editor)) => Tileset::Edited(editor.game()),
        (_, game, _) => Tileset::of(game.cloned(), 1),
    }
}
