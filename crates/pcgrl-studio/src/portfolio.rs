//! The levels that a project gives now, and what the page draws over them.

use std::time::{Duration, Instant};

use pcgrl_env::episode::{Quantity, Targets};
use pcgrl_formats::{Exporter, Format, Tileset};
use pcgrl_game::{Flaw, Game, Guarantee, Role, Verdict};
use pcgrl_project::{Error, Generation, Loaded, Names, Result, lessons, levels};
use pcgrl_runtime::{Constraint, Grid, LearntRules, Level, Monitor, Pins, Request, Size, WfcSpec};
use pcgrl_train::scores::Trial;
use rayon::prelude::*;
use serde_json::{Value, json};
use wfc_core::{Blend, Film, Patch, Symbol};

use crate::folder::{self, Drawer};
use crate::project::Project;
use crate::settings::MAX_WORK;
use crate::shelf::{self, Shelf};
use crate::wire::{self, Keys, Sheet};
use crate::{pins, terminal, trained};

const LEVELS: usize = 12;
/// After this, the page gets the levels that there are.
const ALLOWANCE: Duration = Duration::from_secs(4);
const FRAMES: usize = 150;
/// The raw attempts that a policy and plain WFC are each scored on.
const SCORED: usize = 100;

/// When time is up.
struct Deadline(Instant);

impl Monitor for Deadline {
    fn is_late(&self) -> bool {
        Instant::now() >= self.0
    }
}

/// The project's tiles, and what makes its levels: the chosen run's policy, or unless that
/// `is_scored`, WFC alone. With those go the reasons for any settings that were chosen.
fn prepare(project: &Project, is_scored: bool) -> Result<(Tileset, Generation, Vec<String>)> {
    let settings = &project.stored.settings;
    let (mut tileset, mut examples) = Shelf::read(project)?.examples()?;
    let trained = settings.run.as_ref().map(|run| trained::generator(project, run)).transpose()?;
    if let Some(trained) =
        trained.as_ref().filter(|it| it.atlas.is_some() || tileset.atlas().is_some())
    {
        // A run numbers its skins in its own way, or has none.
        let mut own = trained.tileset();
        examples.negatives = shelf::levels_in(project, Drawer::Negatives, &mut own)?;
        if trained.tileset().atlas().is_some() {
            tileset = trained.tileset();
        } else {
            examples.negatives = examples.negatives.into_iter().map(Grid::without_skins).collect();
        }
    }
    let pins = pins::read(project, &tileset)?;
    let size = pins.as_ref().map_or(settings.size(), Pins::size);
    wire::check_size(&tileset, size)?;
    let mut own = Names::of(&examples);
    own.pins = pins.as_ref().map(|_| pins::name(&tileset).into());
    let mut choices = Vec::new();
    let mut generation = if let Some(mut trained) = trained {
        let mut request = settings.request();
        trained.generator.method.rules().map_or(Ok(()), |rules| check_work(rules, size))?;
        request.raw |= is_scored;
        (request.size, request.pins, request.negatives) = (Some(size), pins, examples.negatives);
        (trained.names.requested, trained.names.pins) = (own.negatives, own.pins);
        trained.prepare(&request)?
    } else if examples.levels.is_empty() {
        return Err(Error::Input("there is nothing to learn from; add a good example".into()));
    } else if is_scored {
        return Err(Error::Input("no run is chosen; choose one".into()));
    } else {
        let symmetry = if settings.chooses() { 1 } else { settings.recipe.symmetry };
        let transforms = levels::transforms(&mut tileset, symmetry)?;
        let mut spec = WfcSpec { pins, transforms, ..examples.spec(settings.recipe, size) };
        // As in the command that the page offers for these levels.
        spec.settings.lazy = true;
        if settings.chooses() {
            // What is too much with the fewest patterns is not worth the trials.
            let mut least = spec.clone();
            let side = if examples.have_skins() { 1 } else { 2 };
            (least.settings.pattern_size, least.settings.symmetry) = (side, 1);
            least.learn().map_or(Ok(()), |rules| check_work(&rules, size))?;
            choices = project.last_choice.choose(&mut spec);
        }
        let rules = spec.learn().map_err(|refusal| own.explain(refusal))?;
        check_work(&rules, size).and_then(|()| {
            Loaded::plain(rules, tileset.legend(), own)?.prepare(&Request::default())
        })?
    };
    generation.keep_fit_for(&Exporter::new(None, &tileset).expect("its own format suits it"));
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
    let (Generation { sampler, names, .. }, seed) = (&generation, settings.seed.into());
    generation.check_pins()?;
    let within = |allowance| Deadline(Instant::now() + allowance);
    let samples = sampler.sample(LEVELS, seed, &within(ALLOWANCE));
    if samples.levels.is_empty() {
        let short = || Error::Failed(format!("Made {samples}. {}", generation.advice()));
        let culprit = sampler.culprit(&samples, |it| it.sample(1, seed, &within(ALLOWANCE / 4)));
        return Err(culprit.map_or_else(short, |refusal| names.explain(refusal)));
    }
    let (method, guarantee) = (&sampler.generator.method, sampler.guarantee());
    let rules @ LearntRules { spec, teacher, .. } =
        method.rules().expect("the studio uses WFC alone");
    let range = |each| Some((each, method.observer().range(each, spec).ok()?));
    let ranges = guarantee.map(|_| Quantity::all().filter_map(range).collect::<Targets<_>>());
    let needs_digging = |game: &Game| spec.positives.iter().any(|level| game.needs_digging(level));
    let is_dug_alone = || spec.settings.resemble && method.game().is_some_and(needs_digging);
    let digs = guarantee.map_or_else(is_dug_alone, |_| sampler.digs());
    let describe = |level: &Level| {
        json!({
            "attempt": level.attempt,
            "novelties": boxes(&rules.novelties(level.grid())),
            "play": method.game().map(|game| play(game, level, digs)),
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
    let (mut keys, is_tmx) = (Keys::new(&tileset), Format::of(&tileset) == Format::Tmx);
    let mut levels: Vec<_> = samples.levels.par_iter().map(describe).collect();
    for (described, level) in levels.iter_mut().zip(&samples.levels) {
        described["picture"] = json!(keys.picture(level.grid()));
    }
    Ok(json!({
        "tiles": keys.all,
        "levels": levels,
        "caption": generation.caption(&samples),
        "lessons": lessons.collect::<Vec<_>>(),
        "inherited": inherited.len(),
        "patterns": teacher.patterns().count(),
        "pattern_size": spec.settings.pattern_size,
        "choices": choices,
        "commands": terminal::script(project, names.pins.as_deref(), (LEVELS, is_tmx)),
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
    let (found, level) = (level.check(game, guarantee), level.grid());
    let Verdict { gold, flaw, .. } = game.verdict(level);
    let flaw = flaw.filter(|_| !found.passes);
    let start = level.find(game.player()).next().or(game.start(level).ok());
    let explored = start.filter(|_| game.exploration().is_some());
    json!({
        "start": start,
        "explored": explored.map(|start| game.explored(level, start).floor),
        "gold": gold,
        "enemies": game.places(level, Role::Enemy).len(),
        "path": found.solution().map(<[_]>::len),
        "reached": start.map(|start| game.reachable(level, start)).unwrap_or_default(),
        "missed": flaw.as_ref().map(Flaw::missed).unwrap_or_default(),
        "flaw": flaw.as_ref().map(Flaw::to_string),
    })
}

/// How a level from the page plays.
pub(crate) fn survey(game: &Game, sheet: &Sheet) -> Result<Value> {
    let level = Level::new(sheet.level(game)?, game.legend().into(), Some(game.clone()));
    Ok(play(game, &level, false))
}

/// The collapse of one of the portfolio's attempts.
pub(crate) fn film(project: &Project, attempt: u32) -> Result<Value> {
    let ((tileset, generation, _), seed) = (prepare(project, false)?, project.stored.settings.seed);
    generation.check_pins()?;
    let film = generation.sampler.film(seed.into(), attempt as usize, Film::new(FRAMES));
    let (mut keys, mut frames) = (Keys::new(&tileset), Vec::new());
    for (frame, skins) in film.frames().iter().zip(film.skins()) {
        let change = |((place, blend), &skin): (&(usize, Blend), _)| {
            let skin = if blend.len() == 1 { skin } else { 0 };
            let shares =
                blend.iter().map(|&(tile, share)| (keys.number(Symbol { tile, skin }), share));
            (*place, shares.collect::<Vec<_>>())
        };
        frames.push(frame.iter().zip(skins).map(change).collect::<Vec<_>>());
    }
    Ok(json!({ "tiles": keys.all, "frames": frames }))
}

/// The chosen policy's raw attempts beside those of plain WFC, both under the negatives.
pub(crate) fn scores(project: &Project) -> Result<Value> {
    let (generation, seed) = (prepare(project, true)?.1, project.stored.settings.seed.into());
    let trial = Trial { attempts: SCORED, seed, collapsed: 0.0 };
    let rows = trial.scores(&generation, 2).into_iter().map(|scores| scores.summary.cells());
    Ok(rows.map(Value::from_iter).collect())
}
