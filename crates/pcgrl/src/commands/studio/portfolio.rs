//! The levels that a project gives now, and what the page draws over them.

use std::time::Duration;

use pcgrl_env::Grid;
use pcgrl_env::episode::{Order, Quantity, Targets};
use pcgrl_env::game::{Flaw, Game, Guarantee, Verdict};
use rayon::prelude::*;
use serde_json::{Value, json};
use wfc_core::{Film, Patch};

use super::project::Project;
use super::shelf::Shelf;
use super::wire::{self, Picture};
use super::{folder, pins, runs, terminal};
use crate::cli::Size;
use crate::error::{Error, Result};
use crate::examples::Examples;
use crate::harvest::PATIENCE;
use crate::maker::Maker;
use crate::model::{Method, Model};
use crate::scores::{self, Scores, Trial};
use crate::teaching::{Syllabus, Taught};
use crate::tileset::{Pins, Tileset};

const LEVELS: usize = 12;
/// After this, the page gets the levels that there are.
const ALLOWANCE: Duration = Duration::from_secs(4);
/// The most patterns times tiles of a level. Time grows with it, and all else waits meanwhile.
const MAX_WORK: usize = 8_000_000;
const FRAMES: usize = 150;
/// The raw attempts that a policy and plain WFC are each scored on.
const SCORED: usize = 100;

/// What a project's levels are made from.
struct Bench<'a> {
    project: &'a Project,
    tileset: Tileset,
    examples: Examples,
    pins: Option<Pins>,
    size: Size,
    /// The chosen run's, with the project's negatives after its own.
    model: Option<Model>,
}

impl<'a> Bench<'a> {
    fn of(project: &'a Project) -> Result<Self> {
        let settings = &project.stored.settings;
        let (tileset, examples) = Shelf::read(project)?.examples()?;
        let pins = pins::read(project, &tileset)?;
        let size = pins.as_ref().map_or(settings.size(), |pins| pins.size);
        tileset.check_size(size)?;
        let retaught = |name: &String| {
            let mut model = runs::model(project, name)?;
            check_work(model.patterns().unwrap_or_default(), size)?;
            model.reteach(size, examples.negatives.clone(), pins.clone())?;
            let targets = settings.targets.iter().map(|(name, value)| (name.to_string(), value));
            model.order = model.order(settings.guarantee, &targets.collect::<Vec<_>>())?;
            Ok(model)
        };
        let model = settings.run.as_ref().map(retaught).transpose()?;
        if model.is_none() && examples.levels.is_empty() {
            return Err(Error::Input("there is nothing to learn from; add a good example".into()));
        }
        Ok(Self { project, tileset, examples, pins, size, model })
    }

    fn learn(&self) -> Result<(Taught<'_>, Maker<'_>)> {
        let settings = &self.project.stored.settings;
        if let Some(model @ Model { method: Method::Wfc(blueprint), .. }) = &self.model {
            return Ok((
                model.syllabus().learn()?,
                Maker::of_policy(model, blueprint, settings.raw)?,
            ));
        }
        let taught = Syllabus {
            pins: self.pins.as_ref(),
            ..Syllabus::new(&self.examples, settings.recipe, self.size)
        }
        .learn()?;
        check_work(taught.teacher.patterns().count(), self.size)?;
        Maker::plain(&taught, false).map(|maker| (taught, maker))
    }

    fn seed(&self) -> u64 {
        self.project.stored.settings.seed.into()
    }
}

fn check_work(patterns: usize, size: Size) -> Result<()> {
    let most = MAX_WORK / patterns.max(1);
    let problem = format!(
        "{size} levels from {patterns} patterns would take too long here; make them {most} tiles or \
         fewer, use a smaller pattern size or less symmetry, or use the command line"
    );
    if size.area() > most { Err(Error::Input(problem)) } else { Ok(()) }
}

pub(super) fn make(project: &Project) -> Result<Value> {
    let bench = Bench::of(project)?;
    let (taught, maker) = bench.learn()?;
    let maker = maker.within(ALLOWANCE);
    let harvest = maker.harvest(LEVELS, bench.seed(), PATIENCE);
    if harvest.levels.is_empty() {
        let short = || Error::Failed(format!("Made {harvest}. {}", maker.advice()));
        return Err(maker.culprit(&harvest, bench.seed()).unwrap_or_else(short));
    }
    let game = project.stored.settings.game();
    let guarantee = bench.model.as_ref().map(|model| model.order.guarantee);
    let ranges = bench.model.as_ref().map(|model| {
        Quantity::all()
            .filter_map(|each| Some((each, model.range(each).ok()?)))
            .collect::<Targets<_>>()
    });
    let describe = |(level, attempt): (&Grid, &usize)| {
        json!({
            "picture": Picture::of(level),
            "attempt": attempt,
            "novelties": boxes(&taught.teacher.novelties(level)),
            "play": game.map(|game| play(game, level, guarantee == Some(Guarantee::Solvable))),
        })
    };
    let inherited = taught.lessons.len() - bench.examples.negatives.len();
    let own = taught.lessons.iter().zip(taught.verdicts()).skip(inherited);
    let lessons = bench.examples.negatives.iter().zip(own).map(|(negative, (lesson, verdict))| {
        json!({
            "name": folder::name_of(&negative.path),
            "verdict": verdict,
            "forbidden": lesson.forbidden.len(),
        })
    });
    Ok(json!({
        "tiles": wire::keys(&bench.tileset),
        "levels": harvest.levels.par_iter().zip(&harvest.numbers).map(describe).collect::<Vec<_>>(),
        "caption": maker.caption(&harvest),
        "lessons": lessons.collect::<Vec<_>>(),
        "inherited": inherited,
        "patterns": taught.teacher.patterns().count(),
        "pattern_size": taught.syllabus.recipe.pattern_size,
        "commands": terminal::script(project, bench.pins.as_ref(), LEVELS),
        "guarantee": guarantee,
        "ranges": ranges,
    }))
}

fn boxes(patches: &[Patch]) -> Vec<[usize; 4]> {
    patches.iter().map(|patch| [patch.x, patch.y, patch.width, patch.height]).collect()
}

/// A level that is won by a player who `digs` has no flaw for one.
fn play(game: &Game, level: &Grid, digs: bool) -> Value {
    let guarantee = if digs { Guarantee::Solvable } else { Guarantee::Completable };
    let run = Order::new(guarantee, Targets::default()).appraise(game, level);
    let Verdict { gold, flaw, .. } = game.verdict(level);
    let flaw = flaw.filter(|_| !run.is_sound());
    let start = level.find(game.player()).next();
    json!({
        "gold": gold,
        "enemies": run.value(Quantity::Enemies),
        "path": run.is_sound().then(|| run.value(Quantity::Path)),
        "reached": start.map(|start| game.reachable(level, start)).unwrap_or_default(),
        "missed": flaw.as_ref().map(Flaw::missed).unwrap_or_default(),
        "flaw": flaw.as_ref().map(Flaw::to_string),
    })
}

/// The collapse of one of the portfolio's attempts.
pub(super) fn film(project: &Project, attempt: u32) -> Result<Value> {
    let bench = Bench::of(project)?;
    let film = bench.learn()?.1.film(bench.seed(), attempt as usize, Film::new(FRAMES));
    Ok(json!({ "tiles": wire::keys(&bench.tileset), "frames": film.frames() }))
}

/// The chosen policy's raw attempts beside those of plain WFC, both under the negatives.
pub(super) fn scores(project: &Project) -> Result<Value> {
    let bench = Bench::of(project)?;
    let model = bench.model.as_ref().ok_or(Error::Input("no run is chosen; choose one".into()))?;
    let trial = Trial { attempts: SCORED, seed: bench.seed(), collapsed: 0.0 };
    let score = |generator| -> serde_json::Map<_, _> {
        let cells = Scores::of_model(model, generator, trial).summary.cells();
        cells.into_iter().map(|(column, value)| (column, value.into())).collect()
    };
    Ok(scores::generators(model).into_iter().take(2).map(score).collect())
}
