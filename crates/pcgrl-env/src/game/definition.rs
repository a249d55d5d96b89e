//! A game as its file gives it, and what makes one fit to use.

use serde::{Deserialize, Serialize};
use wfc_core::Tile;

use super::exploration::Exploration;
use super::jump::Jump;
use super::kind::{Kind, Movement, Role};
use super::region::Region;

const VERSION: u32 = 1;
/// Each tile is a plane of the observation, and so are a few other things.
const MAX_TILES: usize = 24;
const _: () = assert!(MAX_TILES <= TileSet::BITS as usize);
const USUAL_REFILL: usize = 30;
const MAX_REFILL: usize = 200;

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
    /// Whether a fall can go diagonally.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) steer: bool,
    /// Whether the left side meets the right.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) wrap: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) start: Option<Region>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) goal: Option<Region>,
    /// How much of a level the player must reach.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) explore: Option<Exploration>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) keys: Option<Keys>,
    /// Pairs of characters whose tiles are each other's mirror image.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) mirror: Option<Vec<String>>,
    /// Whether the file has no tile for the start, so that the last was added to draw the player with.
    #[serde(skip)]
    pub(super) is_unmarked: bool,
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

/// What becomes of a key that opens a door.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Keys {
    Kept,
    Spent,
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

impl Definition {
    /// The same with what was left out filled in, and its tiles in order. Or what is wrong.
    pub(super) fn checked(mut self) -> Result<Self, String> {
        if self.version != VERSION {
            let found = self.version;
            return Err(format!("version is {found}, and this build reads version {VERSION}"));
        }
        if self.movement == Movement::Jumping {
            self.jump.get_or_insert_default().check()?;
        } else if self.jump.is_some() || self.steer {
            let key = if self.steer { "steer" } else { "jump" };
            return Err(format!("`{key}` is for the jumping movement; leave it out"));
        }
        for (key, value, most) in [
            ("the number of tiles", self.tiles.len(), MAX_TILES),
            ("refill", self.refill.unwrap_or(USUAL_REFILL), MAX_REFILL),
        ] {
            if !(1..=most).contains(&value) {
                return Err(format!("{key} is {value}; use 1 to {most}"));
            }
        }
        self.tiles.iter_mut().try_for_each(|kind| kind.check(self.movement))?;
        self.explore.map_or(Ok(()), Exploration::check)?;
        self.check_digging()?;
        self.check_regions()?;
        self.check_doors()?;
        self.check_mirror()?;
        self.arrange().map(|()| self)
    }

    /// The same as its file would have it.
    pub(super) fn written(mut self) -> Self {
        self.tiles.truncate(self.tiles.len() - usize::from(self.is_unmarked));
        self
    }

    /// The game that was stored so in a checkpoint or a generator file. Before `digging` was a key, the
    /// shipped Lode Runner was stored with holes that last for 30 turns.
    pub(super) fn migrated(mut self) -> Self {
        let is_shipped = self.name == "lode-runner" && self.movement == Movement::Ladders;
        if is_shipped && self.digging.is_none() && self.refill.is_none_or(|it| it == USUAL_REFILL) {
            (self.digging, self.refill) = (Some(Digging::LodeRunner), None);
        }
        self
    }

    pub(super) fn digs_as_lode_runner(&self) -> bool {
        self.digging == Some(Digging::LodeRunner)
    }

    pub(super) fn tile(&self, character: char) -> Option<Tile> {
        (0..).zip(&self.tiles).find(|(_, kind)| kind.character == character).map(|(tile, _)| tile)
    }

    fn having(&self, role: Role) -> impl Iterator<Item = &Kind> {
        self.tiles.iter().filter(move |kind| kind.is.contains(&role))
    }

    pub(super) fn dig_rules(&self) -> DigRules {
        let in_turns =
            |turns| DigRules { step: 1, dig: 1, open: turns, closed: turns, under_gold: true };
        self.refill.map_or(DigRules::LODE_RUNNER, |turns| in_turns(turns as u32))
    }

    fn check_digging(&mut self) -> Result<(), String> {
        let others = [
            ("`wrap`", self.wrap),
            ("a `start` or a `goal` region", self.start.or(self.goal).is_some()),
            ("`explore`", self.explore.is_some()),
            ("doors", self.having(Role::Door).next().is_some()),
        ];
        if let Some((other, _)) = others.iter().find(|it| it.1)
            && let Some(brick) = self.having(Role::Diggable).next()
        {
            let brick = brick.character;
            return Err(format!(
                "digging does not go with {other}; make tile {brick:?} just \"solid\""
            ));
        }
        // It is written out, so that a game which is stored now is never taken for an old one.
        if self.having(Role::Diggable).next().is_some() {
            self.digging.get_or_insert(Digging::Turns);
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

    fn check_regions(&self) -> Result<(), String> {
        let Some((start, goal)) = self.start.zip(self.goal) else { return Ok(()) };
        if !start.edges.iter().any(|edge| goal.edges.contains(edge.opposite())) {
            return Err(format!(
                "the start is at the {start} and the goal at the {goal}; put them across from each other"
            ));
        }
        if self.wrap && start.edge().is_some_and(|edge| edge.is_side()) {
            return Err(
                "with `wrap`, one step leads from the start to the goal; leave it out".into()
            );
        }
        Ok(())
    }

    fn check_doors(&mut self) -> Result<(), String> {
        let keys: Vec<_> = self.having(Role::Key).map(|kind| kind.character).collect();
        for door in self.tiles.iter_mut().filter(|kind| kind.is.contains(&Role::Door)) {
            door.key = door.key.or(keys.first().copied().filter(|_| keys.len() == 1));
            let fix = match keys.first() {
                _ if door.key.is_some_and(|key| keys.contains(&key)) => continue,
                Some(key) => format!("name a tile that is a \"key\", as in key = \"{key}\""),
                None => "give another tile the role \"key\"".into(),
            };
            return Err(format!("tile {:?} is a door with no key; {fix}", door.character));
        }
        Ok(())
    }

    fn check_mirror(&self) -> Result<(), String> {
        let pairs = self.mirror.as_deref().unwrap_or_default();
        for pair in pairs {
            let is_once = |each| pairs.iter().flat_map(|it| it.matches(each)).count() == 1;
            if pair.chars().count() != 2
                || !pair.chars().all(|it| self.tile(it).is_some() && is_once(it))
            {
                return Err(format!(
                    "{pair:?} in `mirror` is no pair; write the characters of two tiles that are in no \
                     other pair, as in \"<>\""
                ));
            }
        }
        Ok(())
    }

    fn arrange(&mut self) -> Result<(), String> {
        let mut characters = (0..).zip(&self.tiles).map(|(tile, kind)| (tile, kind.character));
        if let Some((_, twice)) = characters.find(|&(tile, one)| self.tile(one) != Some(tile)) {
            return Err(format!("tile {twice:?} is listed twice; keep one"));
        }
        let [starts, gold, goals] =
            [Role::Start, Role::Collected, Role::Goal].map(|role| self.having(role).count());
        self.is_unmarked = starts == 0 && self.start.is_some();
        if self.is_unmarked {
            let unused = ('@'..='z').find(|&character| self.tile(character).is_none());
            self.tiles.push(Kind::player(unused.expect("there are more letters than tiles")));
        } else if starts != 1 {
            let or = if starts == 0 { ", or add the line start = \"left\"" } else { "" };
            return Err(format!(
                "{starts} tiles are the \"start\"; give that role to just one{or}"
            ));
        }
        if gold + goals == 0 && self.goal.is_none() && self.explore.is_none() {
            return Err(
                "there is nothing to win by; make a tile \"collected\" or a \"goal\", or add \
                        the line goal = \"right\" or explore = { floor = 0.8 }"
                    .into(),
            );
        }
        let background = self.tiles.iter().position(|kind| kind.is.is_empty());
        let background = background.ok_or("no tile is empty space; add one that has no role")?;
        self.tiles[..=background].rotate_right(1);
        self.tiles.sort_by_key(|kind| kind.is.contains(&Role::Start));
        Ok(())
    }
}
