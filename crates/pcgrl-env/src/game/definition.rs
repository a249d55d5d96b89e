//! A game as its file gives it, and what makes one fit to use.

use serde::{Deserialize, Serialize};
use wfc_core::Tile;

use crate::art::{self, Colour};

const VERSION: u32 = 1;
/// Each tile is a plane of the observation, and so are a few other things.
const MAX_TILES: usize = 24;
const _: () = assert!(MAX_TILES <= TileSet::BITS as usize);
const USUAL_REFILL: usize = 30;
const MAX_REFILL: usize = 200;
const MAX_JUMP: usize = 12;

/// The tiles that a place may still hold, with tile `t` in bit `t`.
pub(crate) type TileSet = u32;

pub(crate) const fn only(tile: Tile) -> TileSet {
    1 << tile
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Definition {
    #[serde(default = "version")]
    version: u32,
    #[serde(default = "unnamed")]
    pub(super) name: String,
    pub(super) movement: Movement,
    digging: Option<Digging>,
    /// The turns that a hole stays open for. Once [checked](Self::checked), there are none just if
    /// digging is Lode Runner's.
    refill: Option<usize>,
    pub(super) jump: Option<Jump>,
    /// Once [checked](Self::checked), the background is first and the start is last.
    pub(super) tiles: Vec<Kind>,
}

fn version() -> u32 {
    VERSION
}

fn unnamed() -> String {
    "game".into()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Digging {
    Turns,
    LodeRunner,
}

/// How long things take, in ticks, and what forbids a dig.
#[derive(Clone, Copy, Debug)]
pub(super) struct DigRules {
    /// Any move but a dig.
    pub(super) step: u32,
    pub(super) dig: u32,
    /// From the end of a dig until its hole is no longer sure to be open.
    pub(super) open: u32,
    /// From the end of a dig until its hole is sure to be a brick again.
    pub(super) closed: u32,
    pub(super) under_gold: bool,
}

impl DigRules {
    /// A real hole closes after 186 ticks. A step takes at most 5, but one off a ledge takes 3, so
    /// moves can pass in under four fifths of the time that is counted for them.
    const LODE_RUNNER: Self = Self { step: 5, dig: 12, open: 180, closed: 240, under_gold: false };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Movement {
    TopDown,
    Ladders,
    Jumping,
}

/// A jump rises by up to `height` tiles, is steered sideways for up to `length` moves, and
/// then falls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Jump {
    pub(super) height: usize,
    pub(super) length: usize,
}

impl Default for Jump {
    fn default() -> Self {
        Self { height: 4, length: 4 }
    }
}

/// What a tile is to the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Role {
    /// It cannot be entered, and can be stood on.
    Solid,
    /// A solid tile that can be dug through.
    Diggable,
    /// A ladder: it is climbed, hung from and stood on.
    Climbable,
    /// It is hung from.
    Rope,
    /// It can be neither entered nor stood on.
    Deadly,
    /// The game's gold: a solution must visit each.
    Collected,
    /// A solution ends at one, after all the gold.
    Goal,
    /// It is counted. By itself that hinders nobody.
    Enemy,
    /// The player.
    Start,
    /// It looks like a brick. It is fallen through, and cannot be entered from the side or below.
    FalseBrick,
    /// Empty space, which in Lode Runner becomes the way out once all the gold is collected.
    HiddenLadder,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Kind {
    pub(super) character: char,
    pub(super) name: Option<String>,
    #[serde(alias = "color")]
    colour: Option<Hex>,
    #[serde(default)]
    pub(super) is: Vec<Role>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
struct Hex(Colour);

impl TryFrom<String> for Hex {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let digits = text.strip_prefix('#').unwrap_or(&text).chars().map(|each| each.to_digit(16));
        match digits.map(|digit| Some(digit? as u8)).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[red, green, blue]) => Ok(Self([red, green, blue].map(|digit| digit * 17))),
            Some(six @ [_, _, _, _, _, _]) => {
                Ok(Self([0, 2, 4].map(|at| six[at] * 16 + six[at + 1])))
            }
            _ => Err(format!("{text:?} is no colour; write one as \"#b8553a\"")),
        }
    }
}

impl From<Hex> for String {
    fn from(Hex([red, green, blue]): Hex) -> Self {
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}

impl Kind {
    /// The shape that its roles suggest, and its colour.
    pub(super) fn look(&self) -> (&'static str, Colour) {
        let shapes = [
            (Role::Start, art::HERO),
            (Role::Goal, art::GATE),
            (Role::Collected, art::GOLD),
            (Role::Enemy, art::ENEMY),
            (Role::Deadly, art::SPIKES),
            (Role::Diggable, art::BRICK),
            (Role::Solid, art::BLOCK),
            (Role::Climbable, art::LADDER),
            (Role::Rope, art::ROPE),
            (Role::FalseBrick, art::BRICK),
            (Role::HiddenLadder, art::LADDER),
        ];
        let shape = shapes.iter().find(|(role, _)| self.is.contains(role));
        let shape = shape.map_or(art::BLANK, |(_, shape)| shape);
        (shape, self.colour.map_or_else(|| art::main_colour(shape), |Hex(colour)| colour))
    }

    fn check(&self, movement: Movement) -> Result<(), String> {
        let is = |roles: &[Role]| roles.iter().filter(|role| self.is.contains(role)).count();
        let blocks = is(&[Role::Solid, Role::Deadly]).min(1);
        let holds = is(&[Role::Climbable, Role::Rope]).min(1);
        let problem = if self.character.is_control() {
            "a control character does not show; use another"
        } else if blocks + holds + is(&[Role::Collected, Role::Goal, Role::Start]) > 1 {
            "its roles clash; keep one of solid or deadly, climbable or rope, collected, goal and \
             start"
        } else if is(&[Role::FalseBrick, Role::HiddenLadder]) > 0
            && (self.is.len() > 1 || movement != Movement::Ladders)
        {
            "a false brick or a hidden ladder has no other role, and needs the ladders movement"
        } else if is(&[Role::Diggable]) > 0 && movement != Movement::Ladders {
            "only the ladders movement digs; take \"diggable\" out"
        } else {
            return Ok(());
        };
        Err(format!("tile {:?}: {problem}", self.character))
    }
}

impl Definition {
    /// The same with what was left out filled in, and its tiles in order. Or what is wrong.
    pub(super) fn checked(mut self) -> Result<Self, String> {
        if self.version != VERSION {
            let found = self.version;
            return Err(format!("version is {found}, and this build reads version {VERSION}"));
        }
        if self.movement == Movement::Jumping {
            self.jump.get_or_insert_default();
        } else if self.jump.is_some() {
            return Err("`jump` is for the jumping movement; leave it out".into());
        }
        self.check_digging()?;
        let jump = self.jump.unwrap_or_default();
        for (key, value, most) in [
            ("the number of tiles", self.tiles.len(), MAX_TILES),
            ("refill", self.refill.unwrap_or(USUAL_REFILL), MAX_REFILL),
            ("jump.height", jump.height, MAX_JUMP),
            ("jump.length", jump.length, MAX_JUMP),
        ] {
            if !(1..=most).contains(&value) {
                return Err(format!("{key} is {value}; use 1 to {most}"));
            }
        }
        for kind in &mut self.tiles {
            if kind.is.contains(&Role::Diggable) && !kind.is.contains(&Role::Solid) {
                kind.is.insert(0, Role::Solid);
            }
            kind.check(self.movement)?;
        }
        self.arrange().map(|()| self)
    }

    pub(super) fn dig_rules(&self) -> DigRules {
        let in_turns =
            |turns| DigRules { step: 1, dig: 1, open: turns, closed: turns, under_gold: true };
        self.refill.map_or(DigRules::LODE_RUNNER, |turns| in_turns(turns as u32))
    }

    fn check_digging(&mut self) -> Result<(), String> {
        // Runs hold a copy of their game, and in older ones Lode Runner's holes last for 30 turns.
        let is_shipped = self.name == "lode-runner" && self.movement == Movement::Ladders;
        if is_shipped && self.digging.is_none() && self.refill.is_none_or(|it| it == USUAL_REFILL) {
            (self.digging, self.refill) = (Some(Digging::LodeRunner), None);
        }
        if self.digging != Some(Digging::LodeRunner) {
            self.refill.get_or_insert(USUAL_REFILL);
        } else if self.refill.is_some() {
            return Err(
                "`refill` is for digging in turns; leave it out, or leave `digging` out".into()
            );
        }
        Ok(())
    }

    fn arrange(&mut self) -> Result<(), String> {
        let tiles = &mut self.tiles;
        let count = |test: &dyn Fn(&Kind) -> bool| tiles.iter().filter(|kind| test(kind)).count();
        let mut characters = tiles.iter().map(|kind| kind.character);
        if let Some(twice) = characters.find(|&one| count(&|kind| kind.character == one) > 1) {
            return Err(format!("tile {twice:?} is listed twice; keep one"));
        }
        let [starts, gold, goals] = [Role::Start, Role::Collected, Role::Goal]
            .map(|role| count(&|kind| kind.is.contains(&role)));
        if starts != 1 {
            return Err(format!("{starts} tiles are the \"start\"; give that role to just one"));
        }
        if gold + goals == 0 {
            return Err(
                "there is nothing to win by; make a tile \"collected\" or a \"goal\"".into()
            );
        }
        let background = tiles.iter().position(|kind| kind.is.is_empty());
        let background = background.ok_or("no tile is empty space; add one that has no role")?;
        tiles[..=background].rotate_right(1);
        tiles.sort_by_key(|kind| kind.is.contains(&Role::Start));
        Ok(())
    }
}
