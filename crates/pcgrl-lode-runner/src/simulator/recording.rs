//! A play as it is written down, and playing it again.

use pcgrl_game::{Game, Grid, Recording};

use super::chance::{COUNTERS, Chance, Dice};
use super::field::Field;
use super::simulation::{End, Key, Simulation};

/// The most tiles in a level that is played.
pub const MAX_AREA: usize = 64 * 64;

/// A play in progress, and the draws of chance that it has used.
#[derive(Clone, Debug)]
pub struct Replay {
    pub simulation: Simulation,
    draws: Draws,
}

/// The draws that are given, and after them any that the dice throw.
#[derive(Clone, Debug)]
struct Draws {
    counters: Vec<u8>,
    respawns: Vec<(usize, usize)>,
    used: [usize; 2],
    dice: Option<Dice>,
    problem: Option<String>,
}

/// The level that a recording's rows show. Short ones are filled out with spaces.
pub fn read_level(rows: &[String]) -> Result<Grid, String> {
    let width = rows.iter().map(|row| row.chars().count()).max().unwrap_or(0);
    if width * rows.len() > MAX_AREA {
        return Err(format!("it has over {MAX_AREA} tiles; give one of 64x64 or less"));
    }
    let text: String = rows.iter().map(|row| format!("{row:width$}\n")).collect();
    let level = Game::total_recall().legend().parse(&text);
    level.map_err(|error| error.to_string().replacen("line", "row", 1))
}

/// The rows that a recording shows a level by.
pub fn write_level(level: &Grid) -> Vec<String> {
    Game::total_recall().legend().format(level).lines().map(String::from).collect()
}

impl Replay {
    /// With chance drawn from a seed. There is none if the level has no runner.
    pub fn seeded(level: &Grid, seed: u64) -> Option<Self> {
        let mut replay = Self::given(level, Vec::new(), Vec::new())?;
        replay.draws.dice = Some(Dice::new(seed));
        Some(replay)
    }

    /// With these draws, and no others.
    pub fn given(level: &Grid, counters: Vec<u8>, respawns: Vec<(usize, usize)>) -> Option<Self> {
        let draws = Draws { counters, respawns, used: [0; 2], dice: None, problem: None };
        Some(Self { simulation: Simulation::new(level)?, draws })
    }

    /// The start of a recording, and its keys.
    pub fn of(recording: &Recording) -> Option<(Self, Vec<Key>)> {
        let level = read_level(&recording.level).ok()?;
        let replay = Self::given(&level, recording.counters.clone(), recording.respawns.clone())?;
        Some((replay, Key::read_all(&recording.keys).ok()?))
    }

    /// Plays a tick, unless play has ended.
    pub fn tick(&mut self, key: Key) -> End {
        self.simulation.tick(key, &mut self.draws);
        self.simulation.end()
    }

    /// Whether a key would do anything in the next tick.
    pub fn obeys(&self, key: Key) -> bool {
        let [mut pressed, mut idle] = [self.clone(), self.clone()];
        pressed.tick(key);
        idle.tick(Key::Stop);
        pressed.simulation != idle.simulation
    }

    /// What was wrong with the given draws, if they halted play.
    pub fn problem(&self) -> Option<&str> {
        self.draws.problem.as_deref()
    }

    /// The counters and the respawns, as a recording has them.
    pub fn draws(&self) -> (Vec<u8>, Vec<(usize, usize)>) {
        (self.draws.counters.clone(), self.draws.respawns.clone())
    }

    /// Plays some keys until play ends, and writes that down. `level` must be the one in play.
    pub(crate) fn record(&mut self, level: &Grid, keys: &[Key]) -> Recording {
        let ticks = keys.iter().position(|&key| self.tick(key) != End::Playing);
        let keys = &keys[..ticks.map_or(keys.len(), |last| last + 1)];
        let (counters, respawns) = self.draws();
        let keys = keys.iter().map(|key| key.letter()).collect();
        Recording { level: write_level(level), keys, counters, respawns }
    }

    /// The gold left, and then `x,y,ox,oy` for the runner and for each guard.
    pub fn describe(&self) -> String {
        let now = &self.simulation;
        let actors = [now.runner].into_iter().chain(now.guards().iter().map(|guard| guard.actor));
        actors.fold(now.gold_left().to_string(), |line, actor| {
            let ((x, y), [right, down]) = (now.field.position(actor.at), actor.offset);
            format!("{line} {x},{y},{right},{down}")
        })
    }
}

impl Chance for Draws {
    fn counter(&mut self) -> Option<u8> {
        self.counters.extend(self.dice.as_mut().and_then(Dice::counter));
        self.used[0] += 1;
        let (least, most) = COUNTERS.into_inner();
        self.problem = Some(match self.counters.get(self.used[0] - 1) {
            Some(counter) if COUNTERS.contains(counter) => return Some(*counter),
            Some(counter) => format!("`counters` gives {counter}; use {least} to {most}"),
            None => {
                format!("a guard takes gold, and `counters` is spent; add one of {least} to {most}")
            }
        });
        None
    }

    fn respawn(&mut self, field: &Field) -> Option<(usize, usize)> {
        if let Some(dice) = &mut self.dice {
            self.respawns.push(dice.respawn(field)?);
        }
        self.used[1] += 1;
        self.problem = Some(match self.respawns.get(self.used[1] - 1) {
            Some(&place) if field.admits_respawn(place) => return Some(place),
            Some((x, y)) => {
                format!("`respawns` gives [{x}, {y}]; use an empty tile below the top row")
            }
            None => "a guard dies, and `respawns` is spent; add a tile as [x, y]".into(),
        });
        None
    }
}
