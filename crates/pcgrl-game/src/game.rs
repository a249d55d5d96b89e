//! A game: its tiles, and what each of them allows.

use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};
use wfc_core::{Edge, Grid, Heading, Tile, Tiles, Transforms};

use crate::art::{self, Sprite};
use crate::definition::{Definition, Keys};
use crate::exploration::Exploration;
use crate::graph::Graph;
use crate::kind::Kind;
use crate::mark::Mark;
use crate::movement::{Movement, Traits};
use crate::physics::{Collider, Physics, Player};
use crate::region::Region;
use crate::role::Role;
use crate::room::has_room;
use crate::terrain::{HOLE, OPEN, Sets, Terrain, TileSet, only};
use crate::text::Legend;
use crate::{MovementName, Place};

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
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Definition", into = "Definition")]
pub struct Game {
    pub(crate) definition: Arc<Definition>,
    pub(crate) sets: Sets,
    pub(crate) movement: Arc<dyn Movement>,
    pub(crate) traits: Traits,
    /// With it, a finished level is judged frame by frame, and the movement only guides one that grows.
    pub(crate) physics: Option<Arc<Physics>>,
    /// The columns and the rows that the player needs.
    pub(crate) body: (usize, usize),
    colliders: Arc<[Collider]>,
}

impl PartialEq for Game {
    fn eq(&self, other: &Self) -> bool {
        self.definition == other.definition && self.movement.name() == other.movement.name()
    }
}

impl TryFrom<Definition> for Game {
    type Error = String;

    fn try_from(mut definition: Definition) -> Result<Self, String> {
        let physics = definition.build_physics()?;
        let movement = definition.build_movement(physics.as_ref())?;
        let game = Self::new(definition, movement)?;
        Ok(physics.into_iter().fold(game, Self::with_physics))
    }
}

impl From<Game> for Definition {
    fn from(game: Game) -> Self {
        Arc::unwrap_or_clone(game.definition).written()
    }
}

impl Game {
    /// The newest version of a game's file.
    pub const VERSION: u32 = Definition::VERSION;

    fn new(definition: Definition, movement: Arc<dyn Movement>) -> Result<Self, String> {
        let traits = movement.traits();
        let definition = definition.checked(traits.roles)?;
        let set = |role| {
            let tiles = (0..).zip(&definition.tiles).filter(|(_, kind)| kind.is.contains(&role));
            tiles.fold(0, |set, (tile, _)| set | only(tile))
        };
        let all = only(definition.tiles.len() as Tile) - 1;
        let open = all & !(set(Role::Solid) | set(Role::Deadly));
        let ladders = if traits.is_top_down { open } else { set(Role::Climbable) };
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
        let colliders = definition.tiles.iter().map(|kind| {
            if traits.is_top_down { Collider::new(None, None) } else { kind.collider() }
        });
        let colliders = colliders.collect::<Result<_, _>>()?;
        let (definition, physics, body) = (definition.into(), None, (1, 1));
        Ok(Self { definition, sets, movement, traits, physics, body, colliders })
    }

    pub(crate) fn with_physics(self, physics: Physics) -> Self {
        Self { body: physics.body(), physics: Some(physics.into()), ..self }
    }

    /// This game with another `[player]`, or what is wrong with that.
    pub fn with_player(&self, player: Player) -> Result<Self, String> {
        self.changed(|definition| definition.player = Some(player))
    }

    pub(crate) fn changed(&self, change: impl FnOnce(&mut Definition)) -> Result<Self, String> {
        let mut definition = Definition::from(self.clone());
        change(&mut definition);
        Self::try_from(definition)
    }

    /// Its `[player]`, which is empty if it has none.
    pub fn player_numbers(&self) -> Player {
        self.definition.player.clone().unwrap_or_default()
    }

    /// Whether its player moves frame by frame, so that its solutions are keys.
    pub fn has_physics(&self) -> bool {
        self.physics.is_some()
    }

    /// The `box` and the `slope` of a tile, as far as it has them.
    pub fn outline(&self, tile: Tile) -> (Option<[f64; 4]>, Option<[f64; 2]>) {
        (self.kind(tile).sides, self.kind(tile).slope)
    }

    pub(crate) fn collider(&self, tile: Tile) -> Collider {
        self.colliders[usize::from(tile)]
    }

    /// This game with a movement that no file can name. It fails if a tile has a role which that
    /// movement lacks. The new game cannot be serialised.
    pub fn with_movement(self, movement: impl Movement + 'static) -> Result<Self, String> {
        let mut definition = Definition::from(self);
        (definition.movement, definition.player) = (MovementName::Other, None);
        Self::new(definition, Arc::new(movement))
    }

    /// What its movement is like.
    pub fn traits(&self) -> Traits {
        self.traits
    }

    /// A finished level as the searches read it, with the player at `start`.
    pub fn terrain(&self, level: &Grid, start: Place) -> Terrain {
        let tiles = level.tiles().iter().map(|&tile| only(tile));
        let sure = self.sure_terrain(level.width(), tiles, start);
        Terrain { falls_for_gold: self.traits.falls_for_gold, ..sure }
    }

    /// An unfinished level, in which each place allows what all its possible `tiles` do.
    pub(crate) fn sure_terrain(
        &self,
        width: usize,
        tiles: impl Iterator<Item = TileSet>,
        (x, y): Place,
    ) -> Terrain {
        let mut terrain = Terrain {
            width,
            flags: self.sets.flags(tiles),
            start: y * width + x,
            wraps: self.definition.wrap,
            dig_rules: self.definition.dig_rules(),
            falls_for_gold: false,
        };
        self.traits.has_pit.then(|| terrain.close_bottom_row());
        if self.body != (1, 1) {
            let (before, size) = (terrain.clone(), terrain.size());
            let is_open = |(x, y): Place| before.has(y * width + x, OPEN);
            let cramped = before
                .find(OPEN)
                .filter(|&at| !has_room(self.body, size, before.position(at), is_open));
            cramped.for_each(|at| terrain.flags[at] &= !HOLE);
        }
        if let Some(finish) = self.finish() {
            finish.board(terrain.size()).places().for_each(|place| terrain.end_at(place));
        }
        terrain
    }

    /// The most tiles that a level may have, for it to be searched.
    pub fn max_area(&self) -> usize {
        Graph::MAX_NODES / self.movement.states()
    }

    /// All the moves through a terrain but digging, unless it is too large for that.
    pub fn graph(&self, terrain: &Terrain) -> Option<Graph> {
        let link = |at, graph: &mut Graph| self.movement.successors(terrain, at, graph);
        Graph::new(terrain, self.movement.states(), link)
    }

    /// Whether any of its tiles can be dug through.
    pub fn has_bricks(&self) -> bool {
        self.sets.bricks != 0
    }

    /// Whether its holes keep the time that those of the real Lode Runner do.
    pub fn digs_as_lode_runner(&self) -> bool {
        self.definition.digs_as_lode_runner()
    }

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

    /// What it is called.
    pub fn name(&self) -> &str {
        &self.definition.name
    }

    /// The characters of its text levels.
    pub fn legend(&self) -> Legend {
        let tiles = &self.definition.tiles;
        let mut legend = Legend::new(&tiles.iter().map(|kind| kind.character).collect::<String>());
        legend
            .aliases
            .extend(tiles.iter().flat_map(|kind| kind.also.chars().map(|it| (it, kind.character))));
        legend
    }

    /// Whether its levels have a tile where the player starts. If not, play starts in a region.
    pub fn marks_start(&self) -> bool {
        self.definition.marks_start()
    }

    /// Whether it is seen from above.
    pub fn is_top_down(&self) -> bool {
        self.traits.is_top_down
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
    pub fn marks(&self, tile: Tile) -> &[Mark] {
        &self.kind(tile).marks
    }

    /// Whether any tile has marks.
    pub fn has_marks(&self) -> bool {
        self.definition.tiles.iter().any(|kind| !kind.marks.is_empty())
    }

    /// How much of a level the player must reach, if the game says.
    pub fn exploration(&self) -> Option<Exploration> {
        self.definition.explore
    }

    /// Whether it has nothing to win by, so that its levels are only explored.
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
    pub fn entities(&self) -> Tiles {
        let is_loose =
            |role: &Role| matches!(role, Role::Collected | Role::Bonus | Role::Key | Role::Enemy);
        let is_entity = |kind: &Kind| !kind.is.is_empty() && kind.is.iter().all(is_loose);
        (0..=self.player()).filter(|&tile| is_entity(self.kind(tile))).collect()
    }

    /// Whether a level's mirror image is one of the game too. The moves always are, but unless
    /// the game says which tiles mirror each other, two with the same roles may be the halves of one thing.
    pub fn can_mirror(&self) -> bool {
        let tiles = &self.definition.tiles;
        let covers = |a: &Kind, b: &Kind| b.is.iter().all(|role| a.is.contains(role));
        let has_twin =
            |(at, a): (usize, &Kind)| tiles[..at].iter().any(|b| covers(a, b) && covers(b, a));
        let has_slopes = tiles.iter().any(|kind| kind.slope.is_some());
        self.definition.mirror.is_some() || !has_slopes && !tiles.iter().enumerate().any(has_twin)
    }

    /// What its tiles become in a mirror.
    pub fn mirror(&self) -> Transforms {
        self.legend().mirror(self.definition.mirror.iter().flatten().map(String::as_str))
    }

    /// Whether play goes from one side to the other, and so is not the same in a mirror.
    pub fn scrolls_sideways(&self) -> bool {
        self.crossing().is_some_and(|(start, _)| start.edges.iter().any(Edge::is_side))
    }

    /// How its levels grow: one that is crossed does so from its start.
    pub fn heading(&self) -> Heading {
        let from = self.crossing().map(|(start, _)| start.edges).unwrap_or_default();
        Heading { from, ..Heading::default() }
    }

    /// The region of the start and that of the goal, as far as it has them.
    pub fn regions(&self) -> [Option<Region>; 2] {
        [self.definition.start, self.definition.goal]
    }

    /// The regions of the start and the goal, if its levels are crossed from one to the other.
    pub fn crossing(&self) -> Option<(Region, Region)> {
        self.definition.start.zip(self.definition.goal)
    }

    /// The region in which any foothold is a goal. A game that has tiles for that has none.
    pub fn finish(&self) -> Option<Region> {
        self.definition.goal.filter(|_| self.sets.goals == 0)
    }

    /// The edge that an endless level goes towards, and the depth of the goal there. Or why it has none.
    pub fn onward(&self) -> Result<(Edge, usize), String> {
        let (name, crossing) = (self.name(), self.crossing().filter(|_| !self.marks_start()));
        let edges =
            crossing.and_then(|(start, goal)| start.edge().and(goal.edge()).zip(self.finish()));
        match edges {
            // Its bottom row is a floor, which it would not be with a stretch below.
            Some((far, _))
                if !far.is_side() && !self.traits.is_top_down && !self.traits.has_pit =>
            {
                let movement = self.movement.name();
                Err(format!("{name} has the {movement} movement, whose levels join only sideways"))
            }
            Some((far, goal)) => Ok((far, goal.depth)),
            None => Err(format!(
                "the levels of {name} do not join up; that takes a game whose `start` and `goal` are \
                 opposite edges, with no tile for either"
            )),
        }
    }

    /// A level with empty space in place of its player.
    pub fn without_player(&self, level: &Grid) -> Grid {
        let tile = |x, y| Some(level.get(x, y)).filter(|&tile| tile != self.player());
        level.with_tiles(|x, y| tile(x, y).unwrap_or(EMPTY))
    }

    /// Whether any of its tiles is a door.
    pub fn has_doors(&self) -> bool {
        self.sets.doors != 0
    }

    /// Whether a key is used up by the door that it opens.
    pub fn spends_keys(&self) -> bool {
        self.definition.keys == Some(Keys::Spent)
    }

    /// The key that opens a tile, if that is a door.
    pub fn key(&self, door: Tile) -> Option<Tile> {
        self.definition.tile(self.kind(door).key?)
    }

    /// The picture of each tile: a shape that tells its role, in its colour.
    pub fn sprites(&self) -> Vec<Sprite> {
        let background = self.kind(EMPTY).look().1;
        let sprite = |kind: &Kind| {
            let (shape, colour) = kind.look();
            // With no shape to colour, a tile is filled with its own.
            let mut sprite =
                art::tinted(shape, colour, if shape == art::BLANK { colour } else { background });
            let outside = |&at: &usize| {
                kind.collider()
                    .is_ok_and(|it| !it.holds((at % art::SIDE, at / art::SIDE), art::SIDE))
            };
            (0..sprite.len()).filter(outside).for_each(|at| sprite[at] = background);
            sprite
        };
        self.definition.tiles.iter().map(sprite).collect()
    }

    /// The shape of a tile's picture.
    pub fn shape(&self, tile: Tile) -> &str {
        self.kind(tile).look().0
    }

    /// The number of its tiles.
    pub fn kinds(&self) -> usize {
        self.definition.tiles.len()
    }

    pub(crate) fn kind(&self, tile: Tile) -> &Kind {
        &self.definition.tiles[usize::from(tile)]
    }
}
