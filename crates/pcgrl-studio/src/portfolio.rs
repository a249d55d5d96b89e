//! The levels that a project gives now, and what the page draws over them.

use std::time::{Duration, Instant};

use pcgrl_env::episode::{Quantity, Targets};
use pcgrl_env::game::{Flaw, Game, Guarantee, Verdict};
use pcgrl_formats::Tileset;
use pcgrl_runtime::internal::{LearntRules, Monitor, WfcSpec};
use pcgrl_runtime::{Constraint, Level, Pins, Size};
use pcgrl_train::scores::Trial;
use pcgrl_train::{Error, Generation, Names, Result, lessons};
use rayon::prelude::*;
use serde_json::{Value, json};
use wfc_core::{Film, Patch};

use crate::project::Project;
use crate::shelf::Shelf;
use crate::wire::{self, Picture};
use crate::{folder, pins, runs, terminal};

const LEVELS: usize = 12;
/// After this, the page gets the levels that there are.
const ALLOWANCE: Duration = Duration::from_secs(4);
/// The most patterns times tiles of a level. Time grows with it, and all else waits meanwhile.
const MAX_WORK: usize = 8_000_000;
const FRAMES: usize = 150;
/// The raw attempts that a policy and plain WFC are each scored on.
const SCORED: usize = 100;

/// Time is up at this moment.
struct Deadline(Instant);

impl Monitor for Deadline {
    fn is_late(&self) -> bool {
        Instant::now() >= self.0
    }
}

/// The project's tiles, and what makes its levels: the chosen run's policy, or unless one is
/// `needed`, WFC alone. With those go the reasons for any settings that were chosen.
fn prepare(project: &Project, needed: bool) -> Result<(Tileset, Generation, Vec<String>)> {
    let settings = &project.stored.settings;
    let (tileset, examples) = Shelf::read(project)?.examples()?;
    let pins = pins::read(project, &tileset)?;
    let size = pins.as_ref().map_or(settings.size(), Pins::size);
    wire::check_size(&tileset, size)?;
    let mut own = Names::of(&examples);
    own.pins = pins.as_ref().map(|_| pins::name(&tileset).into());
    let mut choices = Vec::new();
    let generation = if let Some(run) = &settings.run {
        let (mut trained, mut request) = (runs::generator(project, run)?, settings.request());
        trained.sampler.method.rules().map_or(Ok(()), |rules| check_work(rules, size))?;
        (request.size, request.pins, request.negatives) = (Some(size), pins, examples.negatives);
        (trained.names.requested, trained.names.pins) = (own.negatives, own.pins);
        trained.for_request(&request)?
    } else if examples.levels.is_empty() {
        return Err(Error::Input("there is nothing to learn from; add a good example".into()));
    } else if needed {
        return Err(Error::Input("no run is chosen; choose one".into()));
    } else {
        let mut spec = WfcSpec { pins, ..examples.spec(settings.recipe, size) };
        if settings.chooses() {
            // What is too much with the fewest patterns is not worth the trials.
            let mut least = spec.clone();
            (least.settings.pattern_size, least.settings.symmetry) = (2, 1);
            least.learn().map_or(Ok(()), |rules| check_work(&rules, size))?;
            choices = project.last_choice.choose(&mut spec);
        }
        let rules = spec.learn().map_err(|refusal| own.explain(refusal))?;
        check_work(&rules, size).and_then(|()| Generation::plain(rules, &tileset, own))?
    };
    Ok((tileset, generation, choices))
}

fn check_work(rules: &LearntRules, size: Size) -> Result<()> {
    let patterns = rules.teacher.patterns().count();
    let most = MAX_WORK / patterns;
    let problem = format!(
        "{size} levels from {patterns} patterns would take too long here; make them {most} tiles or \
         fewer, use a smaller pattern size or less symmetry, or use the command line"
    );
    if size.area() > most { Err(Error::Input(problem)) } else { Ok(()) }
}

pub(crate) fn make(project: &Project) -> Result<Value> {
    let ((tileset, generation, choices), settings) =
        (prepare(project, false)?, &project.stored.settings);
    let (Generation { sampler, names }, seed) = (&generation, settings.seed.into());
    generation.check_pins()?;
    let within = |allowance| Deadline(Instant::now() + allowance);
    let samples = sampler.sample(LEVELS, seed, &within(ALLOWANCE));
    if samples.levels.is_empty() {
        let short = || Error::Failed(format!("Made {samples}. {}", generation.advice()));
        let culprit = sampler.culprit(&samples, |it| it.sample(1, seed, &within(ALLOWANCE / 4)));
        return Err(culprit.map_or_else(short, |refusal| names.explain(refusal)));
    }
    let (method, guarantee) = (&sampler.method, sampler.requirements.map(|it| it.guarantee));
    let rules @ LearntRules { spec, teacher, .. } =
        method.rules().expect("the studio uses WFC alone");
    let range = |each| Some((each, method.observer().range(each, spec).ok()?));
    let ranges = guarantee.map(|_| Quantity::all().filter_map(range).collect::<Targets<_>>());
    let needs_digging = |game: &Game| spec.positives.iter().any(|level| game.needs_digging(level));
    let is_dug_alone = || spec.settings.resemble && settings.game().is_some_and(needs_digging);
    let digs = guarantee.map_or_else(is_dug_alone, Guarantee::digs);
    let describe = |level: &Level| {
        json!({
            "picture": Picture::of(level.grid()),
            "attempt": level.attempt,
            "novelties": boxes(&teacher.novelties(level.grid())),
            "play": settings.game().map(|game| play(game, level, digs)),
            "beatable": (guarantee == Some(Guarantee::Beatable)).then(|| level.meets_request()),
        })
    };
    // The negatives that a policy was trained with are not the project's.
    let (inherited, own): (Vec<_>, Vec<_>) = lessons::verdicts(rules).partition(|verdict| {
        guarantee.is_some() && matches!(verdict.negative, Constraint::Negative(_))
    });
    let lessons = own.iter().map(|verdict| {
        json!({
            "name": folder::name_of(names.source(Some(verdict.negative)).as_ref()),
            "verdict": verdict.text,
            "forbidden": verdict.lesson.forbidden.len(),
        })
    });
    Ok(json!({
        "tiles": wire::keys(&tileset),
        "levels": samples.levels.par_iter().map(describe).collect::<Vec<_>>(),
        "caption": generation.caption(&samples),
        "lessons": lessons.collect::<Vec<_>>(),
        "inherited": inherited.len(),
        "patterns": teacher.patterns().count(),
        "pattern_size": spec.settings.pattern_size,
        "choices": choices,
        "commands": terminal::script(project, names.pins.as_deref(), LEVELS),
        "guarantee": guarantee,
        "ranges": ranges,
    }))
}

fn boxes(patches: &[Patch]) -> Vec<[usize; 4]> {
    patches.iter().map(|patch| [patch.x, patch.y, patch.width, patch.height]).collect()
}

/// A level that is won by a player who `digs` has no flaw for one.
fn play(game: &Game, level: &Level, digs: bool) -> Value {
    let guarantee = if digs { Guarantee::Solvable } else { Guarantee::Completable };
    let (found, level) = (level.evaluate(game, guarantee), level.grid());
    let Verdict { gold, flaw, .. } = game.verdict(level);
    let flaw = flaw.filter(|_| !found.is_sound());
    let start = level.find(game.player()).next();
    json!({
        "gold": gold,
        "enemies": found.value(Quantity::Enemies),
        "path": found.is_sound().then(|| found.value(Quantity::Path)),
        "reached": start.map(|start| game.reachable(level, start)).unwrap_or_default(),
        "missed": flaw.as_ref().map(Flaw::missed).unwrap_or_default(),
        "flaw": flaw.as_ref().map(Flaw::to_string),
    })
}

/// The collapse of one of the portfolio's attempts.
pub(crate) fn film(project: &Project, attempt: u32) -> Result<Value> {
    let ((tileset, generation, _), seed) = (prepare(project, false)?, project.stored.settings.seed);
    generation.check_pins()?;
    let film = generation.sampler.film(seed.into(), attempt as usize, Film::new(FRAMES));
    Ok(json!({ "tiles": wire::keys(&tileset), "frames": film.frames() }))
}

/// The chosen policy's raw attempts beside those of plain WFC, both under the negatives.
pub(crate) fn scores(project: &Project) -> Result<Value> {
    let (generation, seed) = (prepare(project, true)?.1, project.stored.settings.seed.into());
    let trial = Trial { attempts: SCORED, seed, collapsed: 0.0 };
    let rows = generation.scores(2, trial).into_iter().map(|scores| scores.summary.cells());
    Ok(rows.map(Value::from_iter).collect())
}
