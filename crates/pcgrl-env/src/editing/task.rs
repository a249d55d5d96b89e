//! All that stays the same from one episode to the next.

use pcgrl_game::{Pins, Size, text};
use wfc_core::Tile;

use super::analysis::Analysis;
use super::board::{BORDER, Board, FROZEN, MAIN, MAX_TILES, PATH};
use super::demands::{self, Demand, Source};
use super::game::Values;
use super::refusal::{CHANGE_SHARES, MIN_SIDE, Refusal, refuse_if};
use super::{Game, Representation, Settings};
use crate::editing::options::Options;

/// PCGRL allows a scan of the map for each change. On a large map, an agent that has given up
/// would skip for millions of steps, so this caps it. The usual sizes stay below the cap.
const MOST_SCANS: usize = 200;

/// A list of tiles. It has one size, so that it is copied with no branch.
#[derive(Clone, Debug)]
pub(super) struct Tiles {
    pub(super) padded: [u32; MAX_TILES],
    pub(super) count: usize,
}

impl Tiles {
    fn of(mut tiles: impl Iterator<Item = u32> + Clone) -> Self {
        let count = tiles.clone().count();
        Self { count, padded: std::array::from_fn(|_| tiles.next().unwrap_or(0)) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Task {
    pub(super) game: &'static Game,
    /// They are resolved, and describe these episodes, which need not be those of training.
    pub(super) settings: Settings,
    pub(super) demands: Vec<Demand>,
    pub(super) pins: Option<Pins>,
    /// The tiles that are placed at the start, and never written.
    pub(super) pinpoints: &'static [Tile],
    /// The tiles that an agent may write.
    pub(super) writable: Vec<Tile>,
    /// For each tile, those of them that differ from it.
    replacements: Vec<Tiles>,
    /// The marks on the board that the policy was trained to see.
    pub(super) visible: u32,
    /// Whether to measure even the statistics that nothing is asked of.
    pub(super) measures_all: bool,
}

impl Task {
    pub(super) fn for_training(settings: &Settings) -> Result<Self, Refusal> {
        let (game, settings) = (settings.game()?, settings.resolved()?);
        let pinpoints = if settings.pinpoints { game.unique } else { &[] };
        let writable: Vec<_> =
            (0..game.tiles.len() as Tile).filter(|tile| !pinpoints.contains(tile)).collect();
        let others =
            |old| writable.iter().filter(move |&&tile| tile != old).map(|&tile| tile.into());
        let replacements =
            (0..game.tiles.len() as Tile).map(|old| Tiles::of(others(old))).collect();
        // A pinpoint needs no mark, since its tile is always frozen.
        let visible = BORDER
            | if settings.hints { MAIN | PATH } else { 0 }
            | if settings.freezes() { FROZEN } else { 0 };
        let demands = demands::of(game, &settings)?;
        let (pins, measures_all) = (None, false);
        Ok(Self {
            game,
            settings,
            demands,
            pins,
            pinpoints,
            writable,
            replacements,
            visible,
            measures_all,
        })
    }

    pub(super) fn for_request(settings: &Settings, request: &Options) -> Result<Self, Refusal> {
        let mut task = Self::for_training(settings)?;
        let pinned = request.pins.map(Pins::size);
        let sides = |size: Size| (size.width, size.height);
        let (width, height) = pinned.or(request.size).map_or(task.settings.size(), sides);
        let (name, most) = (task.game.name, task.game.max_side);
        refuse_if(
            width.min(height) < MIN_SIDE || width.max(height) > most,
            format_args!(
                "a {name} level cannot be {width}x{height}; give each side {MIN_SIDE} to {most} tiles"
            ),
        )?;
        refuse_if(
            request.size.is_some_and(|size| sides(size) != (width, height))
                || pinned.is_some() && request.random_shape,
            format_args!(
                "the pins make every level {width}x{height}; ask for no other size or shape"
            ),
        )?;
        refuse_if(
            request.change_percentage.is_some_and(|share| !CHANGE_SHARES.contains(&share)),
            format_args!("use a change percentage of {} to 1", CHANGE_SHARES.start()),
        )?;
        task.settings = Settings {
            width: Some(width),
            height: Some(height),
            change_percentage: request.change_percentage.or(task.settings.generation_percentage),
            random_shape: request.random_shape,
            frozen_share: 0.0,
            frozen_rectangles: 0,
            ..task.settings
        };
        request.targets.iter().try_for_each(|(name, value)| task.set_target(name, *value))?;
        request.pins.iter().try_for_each(|pins| task.pin(pins))?;
        Ok(task)
    }

    fn set_target(&mut self, name: &str, value: u32) -> Result<(), Refusal> {
        let statistic = self.game.position(name);
        let mut targeted =
            self.demands.iter_mut().filter(|demand| matches!(demand.source, Source::Target(..)));
        let Some(demand) = targeted.find(|demand| Some(demand.statistic) == statistic) else {
            let known = self.settings.targets.keys().cloned().reduce(|all, it| all + " or " + &it);
            let others = known.map(|known| format!("use {known}, or ")).unwrap_or_default();
            return Err(Refusal(format!(
                "this policy was not trained with targets for `{name}`; {others}train one with [editing.targets]"
            )));
        };
        let (width, height) = self.settings.size();
        if let Some((lowest, _)) = self.game.statistics[demand.statistic].bounds {
            // No statistic counts more than two ways through every cell.
            let most = (2 * width * height) as u32;
            let problem =
                format_args!("no {width}x{height} level has that {name}; use {lowest} to {most}");
            refuse_if(!(lowest..=most).contains(&value), problem)?;
        }
        demand.source = Source::Target(value as i32, value as i32);
        Ok(())
    }

    fn pin(&mut self, pins: &Pins) -> Result<(), Refusal> {
        let is_known = |&tile: &Tile| usize::from(tile) < self.game.tiles.len();
        let pins = Pins::from_fn(pins.size(), |x, y| pins.get(x, y).filter(is_known));
        for &tile in self.game.unique {
            if let Some(second) = pins.find(tile).nth(1) {
                let character = self.game.tiles[usize::from(tile)].character;
                let place = text::place(&second);
                return Err(Refusal(format!("there is a second {character} at {place}; keep one")));
            }
        }
        let needed =
            1 + self.pinpoints.iter().filter(|&&tile| pins.find(tile).next().is_none()).count();
        refuse_if(
            free(&pins) < needed,
            format_args!("the pins leave too little to edit; free at least {needed} of the cells"),
        )?;
        self.pins = Some(pins);
        Ok(())
    }

    /// The tiles that would change a cell.
    pub(super) fn changes_to(&self, board: &Board, place: usize) -> &Tiles {
        const NONE: &Tiles = &Tiles { padded: [0; MAX_TILES], count: 0 };
        let others = || &self.replacements[usize::from(board.tile(place))];
        if board.has(place, FROZEN) { NONE } else { others() }
    }

    pub(super) fn may_write(&self, board: &Board, place: usize, tile: Tile) -> bool {
        !board.has(place, FROZEN | BORDER) && !self.pinpoints.contains(&tile)
    }

    /// The statistics that an episode needs.
    pub(super) fn measure(&self, analysis: &mut Analysis) -> Values {
        let is_paid = |at| self.demands.iter().any(|demand| demand.statistic == at);
        self.game.measure(analysis, |at| self.measures_all || is_paid(at))
    }

    /// The changes and the steps that end an episode. They are those of the full map, whatever
    /// shape is drawn.
    pub(super) fn limits(&self) -> (usize, usize) {
        let Settings { change_percentage, scans, representation, .. } = self.settings;
        let (width, height) = self.settings.size();
        let area = width * height;
        // Without the nudge, 0.29 of 100 cells would be 28.
        let times = |share: f64| ((share * area as f64 + 1e-9) as usize).max(1);
        let changes = change_percentage.map_or(usize::MAX, times);
        let strides = if representation == Representation::Turtle { 2.0 } else { 1.0 };
        let editable = self.pins.as_ref().map_or(area, free);
        let usual = changes.min(MOST_SCANS) * editable.max(width + height);
        (changes, scans.map_or(usual, |scans| times(scans * strides)))
    }
}

fn free(pins: &Pins) -> usize {
    pins.tiles().iter().filter(|tile| tile.is_none()).count()
}
