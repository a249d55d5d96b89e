//! Whether a level can be won, and if not, why.

use std::fmt;

use pcgrl_formats::Tileset;
use pcgrl_game::physics::{Keys, Route};
use pcgrl_game::text::place;
use pcgrl_game::{Flaw, Game, Grid, Move, Recording, Size, Solution};
use pcgrl_lode_runner::simulator::TICKS_A_SECOND;
use pcgrl_lode_runner::{Answer, beat, check_beatable, draws_exits, has_guards, has_way_out};
use serde::Serialize;

use crate::{Error, Result, games, levels};

/// The states or the ticks that a search looks at, unless it is told otherwise.
pub const BUDGET: usize = 30_000_000;
/// The ticks of the search against guards that is made unasked, in a game that draws its exits.
const UNASKED_BUDGET: usize = 2_000_000;
pub const MAX_BUDGET: usize = 1_000_000_000;

/// The searches that a check makes, beyond reachability.
#[derive(Clone, Copy, Debug)]
pub struct Searches {
    pub dig: bool,
    pub guards: bool,
    pub budget: usize,
}

#[derive(Serialize)]
pub struct Report {
    file: String,
    playable: bool,
    gold: usize,
    gold_reached: usize,
    reason: Option<String>,
    /// Such as its one player.
    #[serde(skip)]
    lacks_a_part: bool,
    completable: Option<bool>,
    /// Where play starts, as `[x, y]`, if no tile marks it.
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<(usize, usize)>,
    /// Seen from above, whether it is completable and all its floor can be reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    connected: Option<bool>,
    #[serde(skip)]
    cut_off: Vec<(usize, usize)>,
    /// Why no one solution may collect what can be reached.
    #[serde(skip)]
    trap: &'static str,
    #[serde(flatten)]
    physical: Option<Physical>,
    #[serde(flatten)]
    digging: Option<Digging>,
    #[serde(flatten)]
    guarded: Option<Guarded>,
    /// If the guards were played unasked, whether the level has a way out when they are left out.
    #[serde(skip)]
    way_out: Option<bool>,
}

/// How a level is won in a game with physics.
#[derive(Serialize)]
struct Physical {
    /// For each frame.
    keys: Vec<Keys>,
    jumps: usize,
    /// Whether an engine that adds gravity before it moves may not give enough of a jump.
    needs_whole_jump: bool,
}

impl Physical {
    fn of(game: &Game, level: &Grid) -> Option<Self> {
        let found = game.best_moves(level, 0);
        let (keys, needs_whole_jump) = (found.keys?, game.needs_whole_jump(level));
        Some(Self {
            jumps: Route::of(game, level, found.ends[0], &keys).jumps,
            keys,
            needs_whole_jump,
        })
    }
}

impl fmt::Display for Physical {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (frames, jumps, plural) =
            (self.keys.len(), self.jumps, if self.jumps == 1 { "" } else { "s" });
        if frames > 0 {
            write!(formatter, ". Keys win it in {frames} frames and {jumps} jump{plural}")?;
        }
        let doubt = ". It takes nearly the whole jump, which an engine that adds gravity before it moves may not give";
        formatter.write_str(if self.needs_whole_jump { doubt } else { "" })
    }
}

/// A flaw, and the size of any gap that is to blame.
fn explain(game: &Game, level: &Grid, flaw: &Flaw) -> String {
    let reason = games::explain(game, flaw);
    let Some([from, to]) = game.gap(level, flaw) else { return reason };
    let way = if to.1 > from.1 { "down" } else { "up" };
    let (across, upright) = (from.0.abs_diff(to.0), from.1.abs_diff(to.1));
    format!(
        "{reason}. No way leads from {} to the place {across} across and {upright} {way}",
        place(&from)
    )
}

#[derive(Default, Serialize)]
struct Guarded {
    beatable: Option<bool>,
    play: Option<Recording>,
    /// Why no keys win.
    proof: Option<&'static str>,
}

impl From<Answer> for Guarded {
    fn from(answer: Answer) -> Self {
        match answer {
            Answer::Yes(play) => Self { beatable: Some(true), play: Some(play), proof: None },
            Answer::No(proof) => Self { beatable: Some(false), play: None, proof: Some(proof) },
            Answer::Unknown => Self::default(),
        }
    }
}

#[derive(Serialize)]
struct Digging {
    solvable: Option<bool>,
    moves: Option<Vec<Move>>,
}

impl From<Solution> for Digging {
    fn from(solution: Solution) -> Self {
        match solution {
            Solution::Found(moves) => Self { solvable: Some(true), moves: Some(moves) },
            Solution::Impossible => Self { solvable: Some(false), moves: None },
            _ => Self { solvable: None, moves: None },
        }
    }
}

impl Report {
    pub fn of(game: &Game, (path, level): levels::Named, searches: Searches) -> Result<Self> {
        let (level, Searches { dig, guards, budget }) = (level?, searches);
        if guards {
            check_beatable(game, Size::of(&level)).map_err(Error::at(&path))?;
        }
        let (verdict, start) = (game.verdict(&level), game.start(&level).ok());
        let cut_off = start.filter(|_| game.is_top_down()).map(|start| game.cut_off(&level, start));
        let physical = (game.has_physics() && verdict.playable())
            .then(|| Physical::of(game, &level))
            .flatten();
        let completable = match &physical {
            _ if !game.has_physics() => Digging::from(game.complete(&level)).solvable,
            Some(_) => Some(true),
            None => (!verdict.playable()).then_some(false),
        };
        let is_whole = cut_off.as_ref().is_some_and(Vec::is_empty);
        // Reaching its gold does not win such a level, which may have no way to the top row.
        let is_real = has_guards(game) && draws_exits(game) && start.is_some();
        let way_out = (is_real && !guards && !dig).then(|| has_way_out(game, &level));
        let ticks = guards.then_some(budget).or(way_out.and(Some(UNASKED_BUDGET)));
        Ok(Self {
            way_out,
            file: path.display().to_string(),
            playable: verdict.playable(),
            gold: verdict.gold,
            gold_reached: verdict.gold_reached,
            physical,
            reason: verdict.flaw.map(|flaw| explain(game, &level, &flaw)),
            lacks_a_part: start.is_none(),
            start: start.filter(|_| !game.marks_start()),
            connected: game.is_top_down().then_some(completable == Some(true) && is_whole),
            cut_off: cut_off.unwrap_or_default(),
            trap: match game.has_doors() {
                true => "there are too few keys for all of it",
                false => {
                    "a one-way drop strands the player, or gold in mid-air cannot be fallen onto"
                }
            },
            completable,
            digging: dig.then(|| game.solve(&level, budget).into()),
            guarded: ticks.map(|ticks| beat(game, &level, ticks).into()),
        })
    }

    /// The report on the level of a map with some `number`, which fails if something in it is buried.
    pub fn in_map(self, tileset: &Tileset, number: usize) -> Self {
        let Some(reason) = tileset.atlas().and_then(|atlas| atlas.buried(number)) else {
            return self;
        };
        Self {
            playable: false,
            reason: Some(reason.into()),
            completable: Some(false),
            physical: None,
            connected: self.connected.and(Some(false)),
            digging: self.digging.map(|_| Solution::Unknown.into()),
            guarded: self.guarded.map(|_| Answer::Unknown.into()),
            ..self
        }
    }

    /// Whether each search that was asked for found a win, or with none, whether it is playable.
    /// Where guards are played unasked, their answer counts if there is one.
    pub fn passes(&self) -> bool {
        if let Some((guarded, way_out)) = self.guarded.as_ref().zip(self.way_out) {
            return guarded.beatable.unwrap_or(self.playable && way_out);
        }
        let (dug, guarded) = (self.digging.as_ref(), self.guarded.as_ref());
        let answers = [dug.map(|it| it.solvable), guarded.map(|it| it.beatable)];
        let mut answers = answers.into_iter().flatten().peekable();
        (answers.peek().is_some() || self.playable) && answers.all(|answer| answer == Some(true))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let playable = match self.start {
            Some(start) if self.gold == 0 => format!("playable, from {}", place(&start)),
            Some(start) => format!("playable, from {}, with {} gold", place(&start), self.gold),
            None => format!("playable, with {} gold", self.gold),
        };
        let verdict = match (&self.reason, self.completable, self.cut_off.first()) {
            (Some(reason), ..) => format!("not playable: {reason}"),
            _ if self.way_out == Some(false) => {
                "its gold can be reached, but no way to collect it and get to the top row was found"
                    .into()
            }
            (None, Some(true), None) => match &self.physical {
                Some(physical) => format!("{playable}{physical}"),
                None => playable,
            },
            (None, Some(true), Some(first)) => {
                let (count, first) = (self.cut_off.len(), place(first));
                format!(
                    "{playable}, but not connected: {count} of its floor is cut off, the first at {first}"
                )
            }
            (None, Some(false), _) => format!("{playable}, but {}", self.trap),
            (None, None, _) => format!("{playable}, but no one solution for it all was found"),
        };
        write!(formatter, "{}: ", self.file)?;
        match &self.guarded {
            Some(Guarded { play: Some(Recording { keys, .. }), .. }) => {
                let seconds = keys.len().div_ceil(TICKS_A_SECOND);
                write!(formatter, "beatable in {} ticks, or {seconds} s of play", keys.len())?;
                if self.digging.is_none() {
                    return Ok(());
                }
            }
            Some(_) if self.lacks_a_part => return formatter.write_str(&verdict),
            Some(Guarded { proof: Some(proof), .. }) => write!(formatter, "not beatable: {proof}")?,
            Some(_) => write!(
                formatter,
                "unknown with the guards, as the search found no keys and no proof"
            )?,
            None => {}
        }
        if self.guarded.is_some() {
            formatter.write_str(". With the guards left out: ")?;
        }
        match &self.digging {
            None => formatter.write_str(&verdict),
            Some(Digging { moves: Some(moves), .. }) => {
                let spell = |same: &[Move]| match same.len() {
                    1 => same[0].to_string(),
                    count => format!("{} {count}", same[0]),
                };
                let words: Vec<_> = moves.chunk_by(PartialEq::eq).map(spell).collect();
                write!(formatter, "solvable in {} moves: {}", moves.len(), words.join(", "))
            }
            Some(Digging { solvable: Some(_), .. }) => {
                write!(formatter, "no solution wins it; {verdict}")
            }
            Some(_) => write!(
                formatter,
                "unknown, as the search ended with no solution and no proof; {verdict}"
            ),
        }
    }
}
