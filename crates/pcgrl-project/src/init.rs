//! Guessing a game from a designer's own maps or levels.

use std::collections::HashSet;

use pcgrl_formats::maps::Guess;
use pcgrl_formats::{Atlas, Tileset};
use pcgrl_game::{Exploration, Flaw, Game, Grid, Mark, Role, Size};
use serde_json::{Value, json};

use crate::{Error, Examples, Result};

/// The share of what an example's player reaches that a new level's must.
const ABOUT: f64 = 0.9;
/// The roles that are guessed, in the order of the game's tiles, of which a later one outranks an earlier.
/// With each go its name, the characters that its tiles get, and those that stand for it in most texts.
pub const ROLES: [(Role, &str, &str, &str); 9] = [
    (Role::Solid, "solid", "#", "#XWwB%"),
    (Role::Platform, "platform", "=", "="),
    (Role::Climbable, "ladder", "H", "H"),
    (Role::Rope, "rope", "~", ""),
    (Role::Deadly, "hazard", "^", "^"),
    (Role::Enemy, "enemy", "EFGI", "Ee"),
    (Role::Collected, "pickup", "$*o+", "$*Go"),
    (Role::Goal, "goal", ">", ">"),
    (Role::Start, "start", "@", "@PMS<"),
];

/// The characters of the solid tiles that fill only a part of their place.
const OUTLINED: &str = "123456789";

/// Reads all the examples in some tiles.
pub type Read<'a> = &'a dyn Fn(&mut Tileset) -> Result<Vec<Grid>>;

/// A game for the examples, and a sentence for each thing that was guessed but its tiles.
pub fn guess(name: &str, read: Read, movement: Option<&str>) -> Result<(Game, Vec<String>)> {
    if let Some(game) = shipped(read).filter(|_| movement.is_none()) {
        let line = format!("The tiles are those of {}, so this is that game.", game.name());
        return Ok((game.clone(), vec![line]));
    }
    let (mut kept, mut lines) = (Tileset::Maps(Atlas::keeping().into()), Vec::new());
    let tiles = match (read(&mut kept), kept.atlas()) {
        (Ok(_), Some(atlas)) => of_maps(&atlas.guess(), &mut lines),
        (as_maps, _) => {
            let mut tileset = Tileset::Undecided(1);
            let levels = read(&mut tileset)?;
            if levels.iter().any(|level| !level.skins().is_empty()) {
                as_maps?;
            }
            of_text(name, &tileset, &levels)?
        }
    };
    let mut draft = Draft { name, read, game: json!({ "name": name, "tiles": tiles }), lines };
    draft.drop_what_is_absent()?;
    draft.choose_movement(movement)?;
    kept.atlas().into_iter().try_for_each(|atlas| draft.add_outlines(atlas))?;
    draft.choose_aim().map(|game| (game, draft.lines))
}

/// The first shipped game that the examples are levels of, if they are text or spell it.
pub fn shipped(read: Read) -> Option<&'static Game> {
    Game::shipped().iter().find(|game| {
        let is_text = |level: &Grid| level.skins().is_empty() && game.start(level).is_ok();
        let has_floor = |level: &Grid| !game.places(level, Role::Solid).is_empty();
        let levels = read(&mut Tileset::Game((*game).clone()));
        // Two characters are those of some game by chance.
        let is_varied =
            |all: &[Grid]| all.iter().flat_map(Grid::tiles).collect::<HashSet<_>>().len() > 2;
        levels.is_ok_and(|all| {
            all.iter().all(is_text) && all.iter().any(has_floor) && is_varied(&all)
        })
    })
}

fn of_maps(guesses: &[Guess], lines: &mut Vec<String>) -> Vec<Value> {
    let mut tiles = vec![json!({ "character": ".", "name": "open", "is": [] })];
    for (role, usual, characters, _) in ROLES {
        for (guess, character) in
            guesses.iter().filter(|it| it.role == role).zip(characters.chars())
        {
            let name = guess.name.as_deref().filter(|_| characters.len() > 1).unwrap_or(usual);
            tiles.push(
                json!({ "character": character, "name": name, "is": [role], "where": guess.marks }),
            );
        }
    }
    if guesses.iter().any(|guess| guess.is_blind) {
        lines.push(
            "Nothing is marked as solid, so the tile along the border is taken to be.".into(),
        );
    } else if guesses.iter().all(|guess| guess.role != Role::Solid) {
        lines.push(
            "Nothing is marked as solid. Put the IDs of the solid tiles in its `where`.".into(),
        );
        tiles.insert(1, json!({ "character": "#", "name": "solid", "is": [Role::Solid], "where": [{ "property": "collides" }] }));
    }
    tiles
}

/// The commonest character that has no usual role comes first, as the background.
fn of_text(name: &str, tileset: &Tileset, levels: &[Grid]) -> Result<Vec<Value>> {
    if tileset.legend().is_none() {
        let problem = "it is a picture, and a game's levels are text or maps; give one of those";
        return Err(Error::input(name, problem));
    }
    let (mut tiles, mut has_start) = (Vec::new(), false);
    for (tile, character) in (0..=u8::MAX).zip(tileset.characters()) {
        let counts = levels.iter().map(|level| level.find(tile).count());
        let usual = ROLES.iter().find(|it| it.3.contains(character)).map(|it| it.0);
        let is_start = usual == Some(Role::Start) && !has_start && counts.clone().all(|it| it == 1);
        has_start |= is_start;
        let role = usual.filter(|&it| it != Role::Start || is_start);
        tiles.push((counts.sum::<usize>(), character, role));
    }
    tiles.sort_by_key(|&(count, _, role)| (role.is_some(), std::cmp::Reverse(count)));
    tiles[0].2 = None;
    let tile = |&(_, character, role): &(_, char, Option<Role>)| json!({ "character": character, "is": role.as_slice() });
    Ok(tiles.iter().map(tile).collect())
}

/// A game's keys so far.
struct Draft<'a> {
    name: &'a str,
    read: Read<'a>,
    game: Value,
    lines: Vec<String>,
}

impl Draft<'_> {
    fn tiles(&mut self) -> &mut Vec<Value> {
        self.game["tiles"].as_array_mut().expect("they are a list")
    }

    fn has(&mut self, role: Role) -> bool {
        self.tiles().iter().any(|tile| tile["is"][0] == json!(role))
    }

    /// The game with anything that it still lacks, and the examples in it.
    fn attempt(&mut self) -> Result<(Game, Vec<Grid>)> {
        let (has_start, mut keys) = (self.has(Role::Start), self.game.clone());
        let stand_ins = [("movement", json!("physics")), ("explore", json!({}))];
        let start = (!has_start).then(|| ("start", json!({ "at": "left", "depth": 64 })));
        for (key, value) in stand_ins.into_iter().chain(start) {
            keys.as_object_mut().expect("they are a table").entry(key).or_insert(value);
        }
        let game: Game = serde_json::from_value(keys).map_err(|it| Error::input(self.name, it))?;
        let levels = (self.read)(&mut Tileset::Game(game.clone()))?;
        Ok((game, levels))
    }

    /// A start or a goal that is in no level that can be played is none, and such a pickup is optional.
    fn drop_what_is_absent(&mut self) -> Result<()> {
        let (game, mut levels) = self.attempt()?;
        for role in [Role::Start, Role::Goal, Role::Collected] {
            let has = |level: &Grid| !game.places(level, role).is_empty();
            if levels.iter().any(has) {
                levels.retain(has);
            } else if role == Role::Collected {
                let own = self.tiles().iter_mut().filter(|tile| tile["is"][0] == json!(role));
                own.for_each(|tile| tile["is"] = json!([Role::Bonus]));
            } else {
                self.tiles().retain(|tile| tile["is"][0] != json!(role));
            }
        }
        Ok(())
    }

    fn choose_movement(&mut self, given: Option<&str>) -> Result<()> {
        let (game, levels) = self.attempt()?;
        let solid = |level: &Grid, y: usize| {
            level.row(y).iter().filter(|&&it| game.is(it, Role::Solid)).count() as f64
                / level.width() as f64
        };
        let has_sky = |it: &Grid| solid(it, it.height() - 1) - solid(it, 0) > 0.5;
        let (guess, why) = match () {
            _ if self.has(Role::Climbable) || self.has(Role::Rope) => {
                ("physics", "it has ladders or ropes")
            }
            _ if self.has(Role::Platform) => ("physics", "it has one-way platforms"),
            _ if self.name.to_lowercase().contains("platform") => ("physics", "of its name"),
            _ if levels.iter().all(has_sky) => ("physics", "it has ground below and sky above"),
            _ if levels.iter().all(|level| has_ledges(&game, level)) => {
                ("physics", "its solid tiles lie in ledges")
            }
            _ => ("top-down", "nothing in it suggests a side view"),
        };
        if given.is_none() {
            self.lines
                .push(format!("The movement is {guess}, because {why}. --movement gives another."));
        }
        self.game["movement"] = given.unwrap_or(guess).into();
        if self.game["movement"] != "physics" && self.game["movement"] != "jumping" {
            let platforms =
                self.tiles().iter_mut().filter(|tile| tile["is"][0] == json!(Role::Platform));
            platforms.for_each(|tile| tile["is"] = json!([Role::Solid]));
        }
        Ok(())
    }

    /// With physics, adds a solid tile for each slope and box that the maps' collision shapes come to.
    fn add_outlines(&mut self, atlas: &Atlas) -> Result<()> {
        if self.game["movement"] != "physics" {
            return Ok(());
        }
        let game = self.attempt()?.0;
        let Some(solid) = game.tiles(Role::Solid).next() else { return Ok(()) };
        let mut marks: Vec<_> = game
            .marks(solid)
            .iter()
            .filter(|it| it.object.is_none())
            .map(|it| Mark { shape: Some(true), ..it.clone() })
            .collect();
        let any = Mark { shape: Some(true), ..Mark::default() };
        if marks.contains(&any) {
            marks = vec![any];
        }
        let outlined = atlas.outlines(&game).into_iter().zip(OUTLINED.chars()).map(|((sides, slope), character)| {
            let name = if slope.is_some() { "slope" } else { "slab" };
            json!({ "character": character, "name": name, "is": [Role::Solid], "box": sides, "slope": slope, "where": marks })
        });
        let after = usize::from(solid) + 1;
        self.tiles().splice(after..after, outlined);
        Ok(())
    }

    fn choose_aim(&mut self) -> Result<Game> {
        if !self.has(Role::Start) {
            let is_crossed = self.game["movement"] != "top-down" && !self.has(Role::Goal);
            self.game["start"] =
                if is_crossed { json!("left") } else { json!({ "at": "left", "depth": 64 }) };
            is_crossed.then(|| self.game["goal"] = "right".into());
            let end =
                if is_crossed { "and ends at the right" } else { "wherever that reaches enough" };
            self.lines.push(format!("No start is marked, so play starts at the left, {end}."));
        }
        let (game, levels) = self.attempt()?;
        let few = |level: &Grid| game.places(level, Role::Collected).len() < 3;
        if !self.has(Role::Goal) && self.game.get("goal").is_none() && levels.iter().all(few) {
            self.game["explore"] = json!(exploration(&game, &levels));
            self.lines.push("There is little or nothing to win by, so the player must reach about as much as in the example.".into());
        }
        serde_json::from_value(self.game.clone()).map_err(|it| Error::input(self.name, it))
    }
}

/// Whether far more of the outline of a level's solid tiles is level than is upright.
fn has_ledges(game: &Game, level: &Grid) -> bool {
    let is_solid = |x, y| game.is(level.get(x, y), Role::Solid);
    let places = (1..level.height()).flat_map(|y| (1..level.width()).map(move |x| (x, y)));
    let floors = places.clone().filter(|&(x, y)| is_solid(x, y) != is_solid(x, y - 1)).count();
    floors > 3 * places.filter(|&(x, y)| is_solid(x, y) != is_solid(x - 1, y)).count()
}

/// What new levels must reach: a little less than in the example whose player reaches least.
pub fn exploration(game: &Game, levels: &[Grid]) -> Exploration {
    let of_level = |level: &Grid| {
        let start = game.start(level).ok()?;
        let starts = if game.marks_start() { vec![start] } else { spread(game, level, start) };
        let explored = starts.into_iter().map(|it| game.explored(level, it));
        explored.max_by(|a, b| a.area.total_cmp(&b.area))
    };
    let all: Vec<_> = levels.iter().filter_map(of_level).collect();
    let least = |share: fn(&Exploration) -> f64| {
        (all.iter().map(share).fold(1.0, f64::min) * ABOUT * 100.0).floor() / 100.0
    };
    Exploration { floor: least(|it| it.floor), area: least(|it| it.area) }
}

/// If an example falls short of its game's `explore`, a sentence that says so, and what would fit.
pub fn unmet_exploration(examples: &Examples) -> Option<String> {
    let game = examples.game.as_ref().filter(|game| game.exploration().is_some())?;
    let falls_short =
        |level: &Grid| matches!(game.verdict(level).flaw, Some(Flaw::Unexplored { .. }));
    let path = &examples.paths[examples.levels.iter().position(falls_short)?];
    let Exploration { area, floor } = exploration(game, &examples.levels);
    Some(format!(
        "{} fails the game's own `explore`, so levels will be slow to make, and unlike it. To ask for \
         about as much as it has, write explore = {{ area = {area}, floor = {floor} }} in the game's file",
        path.display()
    ))
}

/// A start, and some open places in the left half of a level that has none marked.
fn spread(game: &Game, level: &Grid, start: (usize, usize)) -> Vec<(usize, usize)> {
    let Size { width, height } = Size::of(level);
    let left = (0..(width / 2).min(64)).flat_map(|x| (0..height).map(move |y| (x, y)));
    let open: Vec<_> = left.filter(|&(x, y)| game.is_top_down() && level.get(x, y) == 0).collect();
    open.iter().copied().step_by(open.len() / 16 + 1).chain([start]).collect()
}
