//! A game as its file gives it, and what makes one fit to use.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use wfc_core::Tile;

use crate::exploration::Exploration;
use crate::kind::Kind;
use crate::limit::within;
use crate::movement::{Jump, Movement, MovementName};
use crate::physics::{Jumper, Physics, Player};
use crate::region::Region;
use crate::role::Role;
use crate::terrain::{DigRules, TileSet};

/// Each tile is a plane of the observation, and so are a few other things.
const MAX_TILES: usize = 28;
const _: () = assert!(MAX_TILES <= TileSet::BITS as usize);
const USUAL_REFILL: usize = 30;
const MAX_REFILL: usize = 200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Definition {
    #[serde(default = "version")]
    version: u32,
    #[serde(default = "unnamed")]
    pub(crate) name: String,
    pub(crate) movement: MovementName,
    digging: Option<Digging>,
    /// The turns that a hole stays open for. Once [checked](Self::checked), there are none just if
    /// digging is Lode Runner's.
    refill: Option<usize>,
    jump: Option<Jump>,
    /// Whether a fall can go diagonally.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    steer: bool,
    /// Whether the left side meets the right.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) wrap: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) start: Option<Region>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) goal: Option<Region>,
    /// How much of a level the player must reach.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) explore: Option<Exploration>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) keys: Option<Keys>,
    /// Pairs of characters whose tiles are each other's mirror image.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) mirror: Option<Vec<String>>,
    /// Whether the file has no tile for the start, so that the last was added to draw the player with.
    #[serde(skip)]
    is_start_added: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) player: Option<Player>,
    /// For a player with no numbers, the weakest who win the examples.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) weakest: Vec<Jumper>,
    /// Once [checked](Self::checked), the background is first and the start is last.
    pub(crate) tiles: Vec<Kind>,
}

fn version() -> u32 {
    Definition::VERSION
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
pub(crate) enum Keys {
    Kept,
    Spent,
}

impl Definition {
    /// Version 2 has all the keys of version 1, and a stored game of version 1 is migrated before it is read.
    pub(crate) const VERSION: u32 = 2;

    /// The physics of its player, if that moves frame by frame.
    pub(crate) fn build_physics(&self) -> Result<Option<Physics>, String> {
        match (self.movement, &self.player) {
            (MovementName::Physics, player) => {
                Physics::new(&player.clone().unwrap_or_default(), &self.weakest, false)
            }
            (MovementName::TopDown, Some(player)) => Physics::new(player, &[], true),
            (_, None) => Ok(None),
            (_, Some(_)) => {
                Err("`player` is for the physics movement, or for its size from above; \
                                 write movement = \"physics\", or leave it out"
                    .into())
            }
        }
    }

    /// The movement that it names, with its keys checked and filled in.
    pub(crate) fn build_movement(
        &mut self,
        physics: Option<&Physics>,
    ) -> Result<Arc<dyn Movement>, String> {
        if !(1..=Self::VERSION).contains(&self.version) {
            let (found, known) = (self.version, Self::VERSION);
            return Err(format!("version is {found}, and this build reads version {known}"));
        }
        self.version = Self::VERSION;
        self.movement.build(&mut self.jump, self.steer, physics)
    }

    /// Fills in what was left out and puts its tiles in order, or says what is wrong. Its movement
    /// knows the `special` roles.
    pub(crate) fn checked(mut self, special: &[Role]) -> Result<Self, String> {
        within("the number of tiles", self.tiles.len(), 1..=MAX_TILES)?;
        within("refill", self.refill.unwrap_or(USUAL_REFILL), 1..=MAX_REFILL)?;
        self.tiles.iter_mut().try_for_each(|kind| kind.check(special))?;
        self.explore.map_or(Ok(()), Exploration::check)?;
        self.check_digging()?;
        self.check_regions()?;
        self.check_doors()?;
        self.check_mirror()?;
        self.arrange().map(|()| self)
    }

    /// Takes out the tile that was added to draw the player with, which no file has.
    pub(crate) fn written(mut self) -> Self {
        self.tiles.truncate(self.tiles.len() - usize::from(self.is_start_added));
        self
    }

    /// Whether its levels must have a tile where the player starts.
    pub(crate) fn marks_start(&self) -> bool {
        !self.is_start_added && self.tiles.last().is_some_and(|start| !start.optional)
    }

    pub(crate) fn digs_as_lode_runner(&self) -> bool {
        self.digging == Some(Digging::LodeRunner)
    }

    pub(crate) fn tile(&self, character: char) -> Option<Tile> {
        (0..).zip(&self.tiles).find(|(_, kind)| kind.character == character).map(|(tile, _)| tile)
    }

    fn having(&self, role: Role) -> impl Iterator<Item = &Kind> {
        self.tiles.iter().filter(move |kind| kind.is.contains(&role))
    }

    pub(crate) fn dig_rules(&self) -> DigRules {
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
            let fix = format!("make tile {:?} just \"solid\"", brick.character);
            return Err(format!("digging does not go with {other}; {fix}"));
        }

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
        let all = || self.tiles.iter().flat_map(|kind| kind.also.chars().chain([kind.character]));
        if let Some(twice) = all().find(|&one| all().filter(|&it| it == one).nth(1).is_some()) {
            return Err(format!(
                "{twice:?} is in an `also`, and is listed elsewhere too; keep one"
            ));
        }
        if self.start.is_none() && self.tiles.iter().any(|kind| kind.optional) {
            return Err(
                "the start is `optional`, and has no region; add the line start = \"left\"".into(),
            );
        }
        let [starts, gold, goals] =
            [Role::Start, Role::Collected, Role::Goal].map(|role| self.having(role).count());
        self.is_start_added = starts == 0 && self.start.is_some();
        if self.is_start_added {
            let unused = ('@'..).find(|&character| all().all(|used| used != character));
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
