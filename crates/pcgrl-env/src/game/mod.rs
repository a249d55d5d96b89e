//! A game: its tiles, how its player moves, and whether a level of it can be won.
//!
//! A game is data, which serde reads from any format. The crate's `games/` has those that are shipped.
//!
//! ```
//! use pcgrl_env::game::{Game, Play, Solution};
//!
//! let game = Game::lode_runner();
//! let level = game.legend().parse("M.\nbb\n.G")?;
//! assert!(!game.verdict(&level).playable());
//! let Solution::Found(moves) = game.solve(&level, 1000) else { panic!("one hole is enough") };
//! assert!(Play::wins(game, &level, &moves));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
pub mod beat;
mod definition;
mod dig;
mod exploration;
mod exploring;
mod frontier;
mod graph;
mod jump;
mod kind;
mod locks;
mod mark;
mod moves;
mod play;
mod reach;
mod reachability;
mod region;
mod route;
#[doc(hidden)]
pub mod simulator;
mod solution;
mod survey;
mod tally;
mod terrain;
#[cfg(test)]
mod tests;
mod verdict;

use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Deserializer, Serialize};
use wfc_core::{Edge, Grid, Layout, Tile, Tiles, Transforms};

use self::definition::{Definition, Keys};
use self::jump::{Branch, Jump};
use self::kind::{Kind, Movement};
use crate::art::{self, Sprite};
use crate::text::Legend;

pub(crate) use definition::{TileSet, only};
#[doc(hidden)]
pub use exploration::Exploration;
pub(crate) use exploring::NAMED;
pub(crate) use frontier::ARRIVED;
pub use kind::Role;
#[doc(hidden)]
pub use mark::Mark;
pub use moves::Move;
pub use play::Play;
pub(crate) use reachability::{Gold, Reachability};
pub(crate) use region::Region;
pub use simulator::Recording;
pub(crate) use solution::{Candidate, short_budget};
pub use solution::{Guarantee, Solution};
pub(crate) use survey::{Land, Room, Survey};
pub use verdict::{Flaw, Verdict};

/// The tile that is empty space in every game.
pub const EMPTY: Tile = 0;

/// `build.rs` writes these from the files in `games/`.
static SHIPPED: LazyLock<Vec<Game>> = LazyLock::new(|| {
    let games = include_bytes!(concat!(env!("OUT_DIR"), "/games.json"));
    serde_json::from_slice(games).expect("the shipped games are sound")
});

/// The rules of a game. Clones share their data.
///
/// # Panics
/// Whatever is given a game and a level may panic on a tile that the game lacks, or on a place
/// outside the level.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Definition", into = "Definition")]
pub struct Game {
    definition: Arc<Definition>,
    sets: Sets,
    /// The first moves of a jump.
    jumps: Arc<[Branch]>,
}

/// The tiles that allow each thing.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Sets {
    /// The player can be in them. For a door, that takes its key.
    open: TileSet,
    /// They can be entered from above.
    downward: TileSet,
    /// They can be entered from the side and from below.
    sideways: TileSet,
    /// The player goes up from them. Seen from above, that is all of them.
    ladders: TileSet,
    /// They hold the player up from within.
    holds: TileSet,
    /// They hold up a player above them.
    floors: TileSet,
    bricks: TileSet,
    gold: TileSet,
    goals: TileSet,
    doors: TileSet,
}

impl TryFrom<Definition> for Game {
    type Error = String;

    fn try_from(definition: Definition) -> Result<Self, String> {
        let definition = definition.checked()?;
        let set = |role| {
            let tiles = (0..).zip(&definition.tiles).filter(|(_, kind)| kind.is.contains(&role));
            tiles.fold(0, |set, (tile, _)| set | only(tile))
        };
        let all = only(definition.tiles.len() as Tile) - 1;
        let open = all & !(set(Role::Solid) | set(Role::Deadly));
        let from_above = definition.movement == Movement::TopDown;
        let ladders = if from_above { open } else { set(Role::Climbable) };
        let sets = Sets {
            open,
            downward: open & !set(Role::Platform),
            sideways: open & !set(Role::FalseBrick),
            ladders,
            holds: ladders | set(Role::Rope),
            floors: ladders | set(Role::Platform) | set(Role::Solid) & !set(Role::Deadly),
            bricks: set(Role::Diggable),
            gold: set(Role::Collected),
            goals: set(Role::Goal),
            doors: set(Role::Door),
        };
        let jumps = definition.jump.as_ref().map(Jump::tree).unwrap_or_default().into();
        Ok(Self { definition: definition.into(), sets, jumps })
    }
}

impl From<Game> for Definition {
    fn from(game: Game) -> Self {
        Arc::unwrap_or_clone(game.definition).written()
    }
}

impl Game {
    /// The games that are built in.
    pub fn shipped() -> &'static [Self] {
        &SHIPPED
    }

    /// Lode Runner, in the characters of the Video Game Level Corpus.
    pub fn lode_runner() -> &'static Self {
        &SHIPPED[0]
    }

    /// Lode Runner, in the characters of LodeRunner_TotalRecall.
    pub fn total_recall() -> &'static Self {
        &SHIPPED[3]
    }

    /// Reads the copy of a game that a run or a generator stores.
    #[doc(hidden)]
    pub fn deserialize_stored<'de, D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Definition::deserialize(from)?.migrated().try_into().map_err(serde::de::Error::custom)
    }

    /// What it is called.
    pub fn name(&self) -> &str {
        &self.definition.name
    }

    /// The characters of its text levels.
    pub fn legend(&self) -> Legend {
        Legend::new(&self.definition.tiles.iter().map(|kind| kind.character).collect::<String>())
    }

    /// Whether its levels have a tile where the player starts. If not, play starts in a region.
    #[doc(hidden)]
    pub fn marks_start(&self) -> bool {
        !self.definition.is_unmarked
    }

    /// Whether it is seen from above.
    pub fn is_top_down(&self) -> bool {
        self.definition.movement == Movement::TopDown
    }

    /// The tile of the player, which is the last.
    pub fn player(&self) -> Tile {
        (self.kinds() - 1) as Tile
    }

    /// What a tile is called, if the game says.
    pub fn tile_name(&self, tile: Tile) -> Option<&str> {
        self.kind(tile).name.as_deref()
    }

    /// What stands for a tile in a designer's maps.
    #[doc(hidden)]
    pub fn marks(&self, tile: Tile) -> &[Mark] {
        &self.kind(tile).marks
    }

    /// Whether any tile has marks.
    #[doc(hidden)]
    pub fn has_marks(&self) -> bool {
        self.definition.tiles.iter().any(|kind| !kind.marks.is_empty())
    }

    /// How much of a level the player must reach, if the game says.
    #[doc(hidden)]
    pub fn exploration(&self) -> Option<Exploration> {
        self.definition.explore
    }

    /// Whether it has nothing to win by, so that its levels are only explored.
    #[doc(hidden)]
    pub fn is_only_explored(&self) -> bool {
        self.sets.gold | self.sets.goals == 0 && self.definition.goal.is_none()
    }

    /// The roles of a tile.
    pub fn roles(&self, tile: Tile) -> &[Role] {
        &self.kind(tile).is
    }

    /// Whether a tile has a role.
    pub fn is(&self, tile: Tile, role: Role) -> bool {
        self.roles(tile).contains(&role)
    }

    /// The tiles that have a role.
    pub fn tiles(&self, role: Role) -> impl Iterator<Item = Tile> + '_ {
        (0..=self.player()).filter(move |&tile| self.is(tile, role))
    }

    /// The places `(x, y)` of a level whose tiles have a role, in reading order.
    pub fn places(&self, level: &Grid, role: Role) -> Vec<(usize, usize)> {
        let found = (0..).zip(level.tiles()).filter(|&(_, &tile)| self.is(tile, role));
        found.map(|(at, _)| (at % level.width(), at / level.width())).collect()
    }

    /// The tiles that are no part of the terrain: what is picked up, and enemies that have no other role.
    #[doc(hidden)]
    pub fn entities(&self) -> Tiles {
        let is_entity = |kind: &Kind| {
            !kind.is.is_empty()
                && kind.is.iter().all(|role| {
                    matches!(role, Role::Collected | Role::Bonus | Role::Key | Role::Enemy)
                })
        };
        (0..=self.player()).filter(|&tile| is_entity(self.kind(tile))).collect()
    }

    /// Whether a level's mirror image is one of the game too. The moves always are, but unless
    /// the game says which tiles mirror each other, two with the same roles may be the halves of one thing.
    #[doc(hidden)]
    pub fn can_mirror(&self) -> bool {
        let tiles = &self.definition.tiles;
        let covers = |a: &Kind, b: &Kind| b.is.iter().all(|role| a.is.contains(role));
        let has_twin =
            |(at, a): (usize, &Kind)| tiles[..at].iter().any(|b| covers(a, b) && covers(b, a));
        self.definition.mirror.is_some() || !tiles.iter().enumerate().any(has_twin)
    }

    /// What its tiles become in a mirror.
    #[doc(hidden)]
    pub fn mirror(&self) -> Transforms {
        self.legend().mirror(self.definition.mirror.iter().flatten().map(String::as_str))
    }

    /// Whether play goes from one side to the other, and so is not the same in a mirror.
    #[doc(hidden)]
    pub fn scrolls_sideways(&self) -> bool {
        self.crossing().is_some_and(|(start, _)| start.edges.iter().any(Edge::is_side))
    }

    /// How its levels grow: one that is crossed does so from its start.
    #[doc(hidden)]
    pub fn layout(&self) -> Layout {
        let mut layout = Layout::default();
        layout.from = self.crossing().map(|(start, _)| start.edges).unwrap_or_default();
        layout
    }

    /// The region of the start and that of the goal, as far as it has them.
    pub(crate) fn regions(&self) -> [Option<Region>; 2] {
        [self.definition.start, self.definition.goal]
    }

    /// Both, if its levels are crossed from one to the other.
    pub(crate) fn crossing(&self) -> Option<(Region, Region)> {
        self.definition.start.zip(self.definition.goal)
    }

    /// The region in which any foothold is a goal. A game that has tiles for that has none.
    pub(crate) fn finish(&self) -> Option<Region> {
        self.definition.goal.filter(|_| self.sets.goals == 0)
    }

    /// The edge that an endless level goes towards, and the depth of the goal there. Or why it has none.
    pub(crate) fn onward(&self) -> Result<(Edge, usize), String> {
        let (name, crossing) = (self.name(), self.crossing().filter(|_| !self.marks_start()));
        let edges =
            crossing.and_then(|(start, goal)| start.edge().and(goal.edge()).zip(self.finish()));
        match edges {
            // Its bottom row is a floor, which it would not be with a stretch below.
            Some((far, _)) if !far.is_side() && self.definition.movement == Movement::Ladders => {
                Err(format!("{name} has the ladders movement, whose levels join only sideways"))
            }
            Some((far, goal)) => Ok((far, goal.depth)),
            None => Err(format!(
                "the levels of {name} do not join up; that takes a game whose `start` and `goal` are \
                 opposite edges, with no tile for either"
            )),
        }
    }

    /// A level with empty space in place of its player.
    #[doc(hidden)]
    pub fn without_player(&self, level: &Grid) -> Grid {
        let tile = |x, y| Some(level.get(x, y)).filter(|&tile| tile != self.player());
        level.with_tiles(|x, y| tile(x, y).unwrap_or(EMPTY))
    }

    pub(crate) fn has_doors(&self) -> bool {
        self.sets.doors != 0
    }

    pub(crate) fn spends_keys(&self) -> bool {
        self.definition.keys == Some(Keys::Spent)
    }

    /// The key that opens a tile, if that is a door.
    pub(crate) fn key(&self, door: Tile) -> Option<Tile> {
        self.definition.tile(self.kind(door).key?)
    }

    /// The picture of each tile: a shape that tells its role, in its colour.
    pub fn sprites(&self) -> Vec<Sprite> {
        let background = self.kind(EMPTY).look().1;
        let sprite = |kind: &Kind| {
            let (shape, colour) = kind.look();
            // With no shape to colour, a tile is filled with its own.
            art::tinted(shape, colour, if shape == art::BLANK { colour } else { background })
        };
        self.definition.tiles.iter().map(sprite).collect()
    }

    /// The shape of a tile's picture.
    pub(crate) fn shape(&self, tile: Tile) -> &str {
        self.kind(tile).look().0
    }

    pub(crate) fn kinds(&self) -> usize {
        self.definition.tiles.len()
    }

    fn kind(&self, tile: Tile) -> &Kind {
        &self.definition.tiles[usize::from(tile)]
    }

    /// Whether gold that nothing holds up is taken only by falling onto it.
    fn falls_for_gold(&self) -> bool {
        self.definition.movement == Movement::Ladders
    }

    /// Whether its player jumps.
    pub(crate) fn jumps(&self) -> bool {
        self.jump().is_some()
    }

    /// The bottom row of a level is a pit to a player who jumps, and a floor to any other.
    fn pit(&self, height: usize) -> Option<usize> {
        self.jumps().then(|| height - 1)
    }

    fn jump(&self) -> Option<&Jump> {
        self.definition.jump.as_ref()
    }
}
