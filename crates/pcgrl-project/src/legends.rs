//! A game from a legend of the Video Game Level Corpus, which gives each character some words.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use pcgrl_game::{Game, Role};
use serde::Deserialize;
use serde_json::{Map, Value, json};

/// For each role, the words that mean it.
const TAGS: &[(&str, &[&str])] = &[
    ("solid", &["solid", "wall", "block", "void", "null", "out of bounds"]),
    ("platform", &["solidtop"]),
    ("diggable", &["diggable"]),
    ("rope", &["rope"]),
    ("climbable", &["climbable", "ladder"]),
    ("collected", &["collected", "pickupable", "collectable", "collectible"]),
    ("bonus", &["bonus"]),
    ("key", &["key"]),
    ("door", &["locked"]),
    ("goal", &["goal", "exit"]),
    ("start", &["start", "spawn", "player"]),
    ("enemy", &["enemy", "monster"]),
    ("deadly", &["deadly", "damaging", "hazard"]),
];
/// The keys of a game's file that a legend may have too.
const KEYS: [&str; 11] = [
    "name", "movement", "player", "jump", "refill", "steer", "wrap", "start", "goal", "keys",
    "mirror",
];
/// The fewest tiles by which a legend is taken for a shipped game.
const FEWEST: usize = 6;
const SHAPE: &str = r#"write a legend as {"tiles": {"B": ["solid"], ".": ["empty"]}}"#;

#[derive(Deserialize)]
struct Legend {
    tiles: Option<BTreeMap<char, Words>>,
    #[serde(flatten)]
    others: Map<String, Value>,
}

#[derive(Deserialize)]
struct Words(Vec<String>);

impl Words {
    fn has(&self, tags: &[&str]) -> bool {
        self.0.iter().any(|word| tags.iter().any(|tag| word.eq_ignore_ascii_case(tag)))
    }

    fn roles(&self) -> Vec<&'static str> {
        let said = TAGS.iter().filter(|(_, tags)| self.has(tags)).map(|&(role, _)| role);
        let mut roles: Vec<_> = said.collect();
        // The corpus calls ropes climbable, and enemies and cannons damaging.
        for (applies, implied) in [
            (roles.contains(&"rope"), "climbable"),
            (roles.contains(&"enemy") || self.has(&["cannon"]), "deadly"),
        ] {
            roles.retain(|&role| !applies || role != implied);
        }
        roles
    }
}

pub(crate) fn read(text: &str, path: &Path) -> Result<Game, String> {
    let Legend { tiles, mut others } =
        serde_json::from_str(text).map_err(|error| format!("{error}; {SHAPE}"))?;
    let Some(tiles) = tiles else {
        return Err(match ["nodes", "edges"].iter().any(|&key| others.contains_key(key)) {
            true => format!("it is a legend of graphs, not of tiles; {SHAPE}"),
            false => format!(r#"it has no "tiles"; {SHAPE}"#),
        });
    };
    let unknown: Vec<_> =
        others.keys().filter(|key| !KEYS.contains(&key.as_str())).take(10).collect();
    if !unknown.is_empty() {
        let (path, keys) = (path.display(), KEYS.join(", "));
        tracing::warn!("{path}: ignoring {unknown:?}; the keys are tiles, {keys}");
    }
    others.retain(|key, value| KEYS.contains(&key.as_str()) && !value.is_null());
    if let Some(game) = shipped(&tiles).filter(|_| others.is_empty()) {
        let (path, name) = (path.display(), game.name());
        tracing::info!("{path} has the tiles of {name}, and is read as that game");
        return Ok(game.clone());
    }
    let mut game = Value::Object(others);
    guess(&mut game, &tiles, path);
    // The first with no role is the background.
    let mut tiles: Vec<_> = tiles.iter().collect();
    let plain = (0..tiles.len()).filter(|&at| tiles[at].1.roles().is_empty());
    let doubt =
        |&at: &usize| (tiles[at].1.has(&["door", "stairs"]), !tiles[at].1.has(&["empty", "floor"]));
    if let Some(background) = plain.min_by_key(doubt) {
        tiles[..=background].rotate_right(1);
    }
    let has = |role| tiles.iter().any(|(_, words)| words.roles().contains(&role));
    let (is_crossed, locks) = (game.get("goal").is_some(), has("key") && has("door"));
    let tile = |&(character, words): &(&char, &Words)| {
        let mut roles = words.roles();
        // These count only where they can work, and then in place of a tile's other roles.
        for (role, works) in [
            ("platform", game["movement"] == "jumping" || game["movement"] == "physics"),
            ("key", locks),
            ("door", locks),
            ("bonus", roles == ["bonus"] || is_crossed && roles == ["collected", "bonus"]),
        ] {
            if roles.contains(&role) {
                roles.retain(|&other| (other == role) == works);
            }
        }
        // A level that is crossed is won without what lies on the way.
        let is_bonus = |role| role == "collected" && is_crossed && !words.has(&["collected"]);
        let roles: Vec<_> =
            roles.into_iter().map(|it| if is_bonus(it) { "bonus" } else { it }).collect();
        json!({ "character": character, "name": words.0.last(), "is": roles })
    };
    game["tiles"] = tiles.iter().map(tile).collect();
    serde_json::from_value(game).map_err(|error| {
        let in_json = error.to_string().replace("start = \"left\"", r#""start": "top-left","#);
        let in_json = in_json.replace("goal = \"right\"", r#""goal": "right","#);
        format!("in a legend, a role is one of a tile's words, and {in_json}")
    })
}

/// The shipped game that marks no start, and whose first characters are these, with the same ones solid.
fn shipped(tiles: &BTreeMap<char, Words>) -> Option<&'static Game> {
    let is_solid = |words: &Words| words.roles().contains(&"solid");
    let theirs: BTreeSet<_> = tiles.iter().map(|(&tile, words)| (tile, is_solid(words))).collect();
    Game::shipped().iter().filter(|game| !game.marks_start()).find(|game| {
        let (legend, tiles) = (game.legend(), (0..game.player()).take(theirs.len().max(FEWEST)));
        let own = tiles.map(|it| (legend.characters()[usize::from(it)], game.is(it, Role::Solid)));
        own.collect::<BTreeSet<_>>() == theirs
    })
}

/// Fills in the keys that a legend leaves out, and says how to change each guess.
fn guess(game: &mut Value, tiles: &BTreeMap<char, Words>, path: &Path) {
    let says = |tags: &[&str]| tiles.values().any(|words| words.has(tags));
    let has = |role| tiles.values().any(|words| words.roles().contains(&role));
    if game.get("name").is_none() {
        game["name"] = path.file_stem().unwrap_or_default().to_string_lossy().into();
    }
    if says(&["diggable"]) && game.get("refill").is_none() {
        game["digging"] = "lode-runner".into();
    }
    let path = path.display();
    if game.get("movement").is_none() {
        let (movement, other) = match () {
            _ if game.get("jump").or(game.get("steer")).is_some() => ("jumping", "ladders"),
            _ if game.get("player").is_some() => ("physics", "top-down"),
            _ if says(&["diggable"]) => ("ladders", "physics"),
            _ if says(&["ground", "platform", "solidtop"]) && !says(&["rope"]) => {
                ("physics", "ladders")
            }
            _ if says(&["climbable", "ladder", "rope"]) => ("ladders", "physics"),
            _ => ("top-down", "physics"),
        };
        let both = if ["jumping", "physics"].contains(&movement) && has("climbable") {
            ", with its ladders"
        } else {
            ""
        };
        tracing::info!(
            r#"{path}: its tiles suggest {movement}{both}. For another movement, add before "tiles" a line such as "movement": "{other}","#
        );
        game["movement"] = movement.into();
    }
    if !has("start")
        && game.get("start").is_none()
        && game["movement"] != "top-down"
        && !says(&["diggable"])
    {
        game["start"] = "left".into();
        if !has("goal") && game.get("goal").is_none() {
            game["goal"] = "right".into();
        }
        tracing::info!(
            r#"{path} marks no start, so play starts at the left. For a climb, add before "tiles" the line "start": "bottom", "goal": "top","#
        );
    }
}
