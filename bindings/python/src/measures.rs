//! Checking levels, and measuring them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pcgrl_env::editing::{self, solve_sokoban};
use pcgrl_env::metrics::{Outline, Resemblance, Style, diversity, mean};
use pcgrl_formats::Tileset;
use pcgrl_game::{EMPTY, Grid, Size};
use pcgrl_lode_runner::check_beatable;
use pcgrl_project::checking::{BUDGET, MAX_BUDGET, Report, Searches};
use pyo3::prelude::*;
use serde_json::json;

use crate::errors::{of_argument, of_input};
use crate::levels::{Given, in_game, read_all};
use crate::work::interruptible;

type Statistics = Vec<(&'static str, i32)>;

/// The verdict of `pcgrl check`, as its JSON.
#[pyfunction]
pub(crate) fn check(
    py: Python,
    level: Given,
    game: PathBuf,
    dig: bool,
    guards: bool,
    budget: Option<usize>,
) -> PyResult<String> {
    let budget = budget.unwrap_or(BUDGET);
    if budget > MAX_BUDGET {
        return Err(of_argument("budget")(format!("it is {budget}; use 1 to {MAX_BUDGET}")));
    }
    interruptible(py, move |_| {
        let (grid, tileset) = in_game(Some(&game), |tileset| level.read(tileset, "level"))?;
        let Some(game) = tileset.game() else {
            let problem =
                format!("{} has no digging and no guards; leave that out", game.display());
            if dig || guards {
                return Err(of_argument("game")(problem));
            }
            return edited(&tileset, &grid);
        };
        if guards {
            check_beatable(game, Size::default()).map_err(of_argument("guards"))?;
        }
        let report = Report::of(game, ("level".into(), Ok(grid)), Searches { dig, guards, budget });
        Ok(json!(report.map_err(of_input)?.in_map(&tileset, 0)).to_string())
    })
}

/// The verdict in a game that only the tile editors know. A maze is playable if it is one region.
fn edited(tileset: &Tileset, level: &Grid) -> PyResult<String> {
    let game = edited_game(tileset).expect("tiles with no game of WFC are an edited game's");
    let all = game.statistics_of(level).map_err(of_argument("level"))?;
    let value = |name| all.iter().find(|(known, _)| *known == name).map(|&(_, value)| value);
    let playable = value("winnable").or(value("regions")) == Some(1);
    let spelt: Vec<_> = all.iter().map(|(name, value)| format!("{name} is {value}")).collect();
    let is_solved = playable && game.name() == "sokoban";
    let moves = is_solved.then(|| solve_sokoban(&game.legend().format(level)));
    let reason = (!playable).then(|| spelt.join(", "));
    let verdict =
        json!({ "playable": playable, "completable": playable, "reason": reason, "moves": moves });
    Ok(verdict.to_string())
}

fn edited_game(tileset: &Tileset) -> Option<&'static editing::Game> {
    if let Tileset::Edited(game) = tileset { Some(game) } else { None }
}

#[pyfunction]
pub(crate) fn statistics(py: Python, level: Given, game: String) -> PyResult<Statistics> {
    let mut settings = editing::Settings::default();
    settings.game = game;
    let game = settings.game().map_err(of_argument("game"))?;
    interruptible(py, move |_| {
        let level = level.read(&mut Tileset::Edited(game), "level")?;
        game.statistics_of(&level).map_err(of_argument("level"))
    })
}

#[pyfunction]
pub(crate) fn difference(
    py: Python,
    level: Given,
    other: Given,
    game: Option<PathBuf>,
) -> PyResult<f64> {
    interruptible(py, move |_| {
        let (pair, tileset) = in_game(game.as_deref(), |tileset| {
            Ok([level.read(tileset, "level")?, other.read(tileset, "other")?])
        })?;
        let [ours, theirs] = pair.map(|level| Outline::of(&level, edited_game(&tileset)));
        Ok(ours.difference(&theirs))
    })
}

/// The measures of some levels, by their names in `pcgrl eval`. Most need examples.
#[pyfunction]
pub(crate) fn measure(
    py: Python,
    levels: Vec<Given>,
    examples: Vec<Given>,
    game: Option<PathBuf>,
) -> PyResult<BTreeMap<&'static str, f64>> {
    interruptible(py, move |_| {
        let ([mut examples, mut levels], tileset) = in_game(game.as_deref(), |tileset| {
            Ok([read_all(&examples, tileset, "examples")?, read_all(&levels, tileset, "levels")?])
        })?;
        if levels.iter().chain(&examples).any(|level| level.skins().is_empty()) {
            [levels, examples] =
                [levels, examples].map(|all| all.into_iter().map(Grid::without_skins).collect());
        }
        let outlines = levels.iter().map(|level| Outline::of(level, edited_game(&tileset)));
        let mut all =
            vec![("diversity", diversity(&levels)), ("nearest", Outline::nearest(outlines))];
        if let Some(resemblance) = Resemblance::of(&levels, &examples) {
            let style = Style::new(&examples, EMPTY);
            all.push(("style_distance", mean(levels.iter().map(|level| style.distance(level)))));
            all.push(("likeness", mean(levels.iter().map(|level| style.likeness(level)))));
            all.extend(Resemblance::NAMES.into_iter().zip(resemblance.values()));
        }
        Ok(all.into_iter().filter_map(|(name, value)| Some((name, value?))).collect())
    })
}
