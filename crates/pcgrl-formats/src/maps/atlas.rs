//! All that is known of some maps.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use pcgrl_game::Game;
use pcgrl_game::physics::Player;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use wfc_core::{Skin, Symbol, Tile};

use super::document::Template;
use super::links::Links;
use super::parts::{
    Catalogue, Cell, MAX_STACKS, Map, Object, Sheet, Stack, fingerprint, too_many_stacks,
};
use super::shapes::Place;
use super::tiled;
use crate::raster::Raster;

/// The most objects that are named as left out.
const NAMED: usize = 8;

/// The format that new maps are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Tmx,
    Tmj,
    Ldtk,
    Table,
}

/// What makes a place another tile than its skin's stack is by itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Topping {
    pub(super) tile: Tile,
    /// The skin of the ground that an example has it on.
    pub(super) skin: Skin,
    pub(super) form: Form,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Form {
    /// A tile of a layer, and the whole stack that it was in.
    Cell(Cell, Stack),
    /// An object, and the place that it was at.
    Object(Box<Object>, Place),
    /// An object that is resized to cover the places that have its tile.
    Area(Box<Object>),
    /// A tile of a layer that is drawn at an offset from its own place.
    Shifted(Cell, Place),
}

impl Form {
    pub(super) fn object(&self) -> Option<&Object> {
        if let Self::Object(object, _) | Self::Area(object) = self { Some(object) } else { None }
    }
}

/// A tile or an object with a role that covers several places, and that cannot be resized.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Piece {
    pub(super) tile: Tile,
    /// A tile of a layer, or objects that look alike as [areas](Form::Area), each at the piece's origin.
    pub(super) forms: Vec<Form>,
    /// The places that it covers, as offsets from its origin, in order.
    pub(super) covered: Vec<Place>,
    /// It is the same for pieces that are alike, in whichever order the maps are read.
    pub(super) key: u64,
}

/// What lies at an offset from a piece's origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Part {
    pub(super) piece: usize,
    pub(super) offset: Place,
}

/// All that a skin stands for: its stack, and the parts of any pieces that lie over it.
pub(super) type Look = (Stack, Vec<Part>);
/// The skin of each look that has one.
pub(super) type Skins = HashMap<Look, Skin>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Atlas {
    version: u32,
    pub(super) template: Option<Template>,
    /// The end of the first map's name.
    pub(super) extension: String,
    pub(super) catalogue: Catalogue,
    /// The sheets that the first map has.
    pub(super) own_sheets: usize,
    /// The stack of each skin, from 1.
    pub(super) stacks: Vec<Stack>,
    pub(super) toppings: Vec<Topping>,
    pub(super) pieces: Vec<Piece>,
    /// The parts of each skin that has any.
    pub(super) parts: BTreeMap<Skin, Vec<Part>>,
    /// The levels that have been read.
    pub(super) levels: usize,
    /// Some 3x3 windows of tiles, each with the skin in its middle.
    pub(super) surroundings: Vec<([Tile; 9], Skin)>,
    /// The objects that have no tile, by name.
    pub(super) left_out: BTreeMap<String, usize>,
    #[serde(skip)]
    pub(super) game: Option<Game>,
    /// If any text is to be read as a table.
    #[serde(skip)]
    pub(crate) separator: Option<char>,
    /// Whether levels are kept just as they were read, and those that are.
    #[serde(skip)]
    pub(super) as_read: (bool, Vec<Map>),
    /// Each tile of the game with each of its marks that was seen, by its index.
    #[serde(skip)]
    pub(super) seen: BTreeSet<(Tile, usize)>,
    /// For each level that has one, by its number, a sentence on the first thing that is deep in a wall.
    #[serde(skip)]
    pub(super) buried: BTreeMap<usize, String>,
    /// The pictures that have been loaded, by their links.
    #[serde(skip)]
    pub(super) images: Arc<HashMap<String, Raster>>,
}

impl Atlas {
    /// The version of an atlas, as checkpoints and generator files store one.
    pub const VERSION: u32 = 2;

    /// One of no maps yet. With no `game`, every stack is tile 0.
    pub fn new(game: Option<Game>, separator: Option<char>) -> Self {
        Self { version: Self::VERSION, game, separator, ..Self::default() }
    }

    /// One that keeps each level as it is read, to guess a game from or to write again.
    pub fn keeping() -> Self {
        Self { as_read: (true, Vec::new()), ..Self::new(None, None) }
    }

    pub fn to_value(&self) -> Value {
        serde_json::to_value(self).expect("its maps have keys that JSON can hold")
    }

    /// Reads one that has the keys of this version, and that was stored with a `game`.
    pub fn from_value(value: &Value, game: &Game) -> Result<Self, String> {
        let atlas = Self::deserialize(value).map_err(|error| format!("its maps: {error}"))?;
        let atlas = Self { game: Some(game.clone()), version: Self::VERSION, ..atlas };
        atlas.is_sound(game).then_some(atlas).ok_or("its maps do not fit together".into())
    }

    fn is_sound(&self, game: &Game) -> bool {
        let Catalogue { layers, sheets, .. } = &self.catalogue;
        let is_small = |number: i64| number.unsigned_abs() < 1 << 41;
        let is_sane = |sheet: &Sheet| {
            let sizes = sheet.tile.into_iter().chain([sheet.margin, sheet.spacing, sheet.columns]);
            sizes.max() <= Some(1 << 20)
                && [sheet.number, sheet.count].into_iter().all(is_small)
                && sheet.tiles.keys().all(|&id| id < 0 || is_small(id))
        };
        let is_known = |cell: &Cell| {
            let sheet = sheets.get(cell.sheet).filter(|_| cell.layer < layers.len());
            sheet.is_some_and(|sheet| is_small(cell.id) || !sheet.is_art && cell.id < 0)
        };
        let skins =
            self.toppings.iter().map(|it| it.skin).chain(self.surroundings.iter().map(|it| it.1));
        let is_near = |place: &Place| place.iter().copied().all(is_small);
        let is_placed = |form: &Form| match form {
            Form::Object(_, place) | Form::Shifted(_, place) => is_near(place),
            _ => true,
        };
        let is_part = |part: &Part| part.piece < self.pieces.len() && is_near(&part.offset);
        self.template.as_ref().is_some_and(Template::is_sound)
            && self.extension.chars().all(|it| it.is_ascii_alphabetic())
            && sheets.iter().all(is_sane)
            && self.cells().all(is_known)
            && self.toppings.iter().all(|it| it.tile <= game.player())
            && self.pieces.iter().all(|it| it.tile <= game.player() && !it.forms.is_empty())
            && self
                .forms()
                .all(|it| is_placed(it) && it.object().is_none_or(|it| it.layer < layers.len()))
            && self.parts.values().flatten().all(is_part)
            && skins.into_iter().all(|skin| usize::from(skin) <= self.stacks.len())
    }

    /// The forms of its toppings and its pieces.
    pub(super) fn forms(&self) -> impl Iterator<Item = &Form> {
        self.toppings.iter().map(|it| &it.form).chain(self.pieces.iter().flat_map(|it| &it.forms))
    }

    /// Every tile of a layer or an object that it may write.
    pub(super) fn cells(&self) -> impl Iterator<Item = &Cell> {
        let toppings = self.forms().flat_map(|form| match form {
            Form::Cell(cell, stack) => std::slice::from_ref(cell).iter().chain(stack),
            Form::Shifted(cell, _) => std::slice::from_ref(cell).iter().chain(&[]),
            Form::Object(object, _) | Form::Area(object) => {
                object.tile.as_slice().iter().chain(&[])
            }
        });
        let objects = self.as_read.1.iter().flat_map(|map| &map.objects).flat_map(|it| &it.tile);
        self.stacks.iter().flatten().chain(toppings).chain(objects)
    }

    pub fn game(&self) -> Option<&Game> {
        self.game.as_ref()
    }

    /// Gives it another form of the game that it has.
    pub fn set_game(&mut self, game: &Game) {
        self.game = Some(game.clone());
    }

    /// If its game's player does not say how many pixels a tile has, takes that from the maps.
    pub(crate) fn measure_player(&mut self) -> Result<(), String> {
        let Some(game) = self.game.as_ref().filter(|it| it.player_numbers().lacks_tile()) else {
            return Ok(());
        };
        let [across, down] = match (&self.template, self.catalogue.projection) {
            (Some(Template::Ldtk(own)), _) => [own.grid as f64; 2],
            (_, Some(projection)) => projection.units(),
            _ => return Ok(game.player_numbers().check_tile()?),
        };
        let (tile, tile_height) = (Some(across), Some(down).filter(|&it| it != across));
        let measured = game.with_player(Player { tile, tile_height, ..game.player_numbers() });
        self.game =
            Some(measured.map_err(|it| format!("in the game, with this map's tiles, {it}"))?);
        Ok(())
    }

    /// The format of its maps, if it has any.
    pub fn kind(&self) -> Option<Kind> {
        Some(match self.template.as_ref()? {
            Template::Tiled(own) if own.is_json => Kind::Tmj,
            Template::Tiled(_) => Kind::Tmx,
            Template::Ldtk(_) => Kind::Ldtk,
            Template::Table(_) => Kind::Table,
        })
    }

    pub fn extension(&self) -> &str {
        &self.extension
    }

    /// Whether it has any picture or piece, which faces one way.
    pub fn has_art(&self) -> bool {
        !self.pieces.is_empty()
            || self.stacks.iter().flatten().any(|cell| self.catalogue.sheets[cell.sheet].is_art)
    }

    pub fn links(&self) -> &Links {
        &self.catalogue.links
    }

    pub fn links_mut(&mut self) -> &mut Links {
        &mut self.catalogue.links
    }

    /// The highest skin.
    pub fn skins(&self) -> usize {
        self.stacks.len()
    }

    pub(super) fn stack(&self, skin: Skin) -> &[Cell] {
        let stack = usize::from(skin).checked_sub(1).and_then(|index| self.stacks.get(index));
        stack.map_or(&[], Vec::as_slice)
    }

    pub(super) fn parts(&self, skin: Skin) -> &[Part] {
        self.parts.get(&skin).map_or(&[], Vec::as_slice)
    }

    /// The skin of a look, which is added to the `known` ones if it is new.
    pub(super) fn intern(&mut self, look: Look, known: &mut Skins) -> Result<Skin, String> {
        if known.is_empty() {
            let skins = 1..=self.skins() as Skin;
            known.extend(
                skins.map(|skin| ((self.stack(skin).into(), self.parts(skin).into()), skin)),
            );
        }
        let skin = *known.entry(look).or_insert_with_key(|(stack, parts)| {
            self.stacks.push(stack.clone());
            let skin = self.stacks.len() as Skin;
            self.parts.extend((!parts.is_empty()).then(|| (skin, parts.clone())));
            skin
        });
        if self.stacks.len() > MAX_STACKS { Err(too_many_stacks()) } else { Ok(skin) }
    }

    /// What tells a tile in a skin from all others, in whichever order the maps are read: its character,
    /// a colon and a hash.
    pub fn key(&self, Symbol { tile, skin }: Symbol) -> String {
        format!("{}:{}", self.characters()[usize::from(tile)], self.hash(skin))
    }

    /// The tile and the skin that each key stands for, if it knows them.
    pub fn symbols_of(&self, keys: &[String]) -> Vec<Option<Symbol>> {
        let skins: HashMap<_, _> =
            (1..=self.skins() as Skin).map(|it| (self.hash(it), it)).collect();
        let characters = self.characters();
        let symbol = |key: &String| {
            let (character, hash) = key.rsplit_once(':')?;
            let tile = characters.iter().position(|&it| character.parse() == Ok(it))? as Tile;
            Some(Symbol { tile, skin: *skins.get(hash)? })
        };
        keys.iter().map(symbol).collect()
    }

    fn characters(&self) -> Vec<char> {
        self.game.as_ref().map_or(vec!['.'], |game| game.legend().characters().into())
    }

    fn hash(&self, skin: Skin) -> String {
        let Catalogue { layers, sheets, .. } = &self.catalogue;
        let spell = |it: &Cell| (&layers[it.layer].key, &sheets[it.sheet].name, it.id, it.flips);
        let mut cells: Vec<_> = self.stack(skin).iter().map(spell).collect();
        cells.sort_by_key(|cell| cell.0);
        let parts = self.parts(skin).iter().map(|it| (self.pieces[it.piece].key, it.offset));
        let mut parts: Vec<_> = parts.collect();
        parts.sort_unstable();
        let parts =
            if parts.is_empty() { String::new() } else { serde_json::json!(parts).to_string() };
        format!("{:016x}", fingerprint(&(serde_json::json!(cells).to_string() + &parts)))
    }

    /// The names of its layers of tiles, and the number that each has in each stack.
    pub fn numbers(&self) -> (Vec<String>, Vec<Vec<i64>>) {
        let (Catalogue { layers, sheets, .. }, firsts) = (&self.catalogue, self.firsts());
        let number = |cell: &Cell| match self.kind() {
            Some(Kind::Tmx | Kind::Tmj) => {
                firsts[cell.sheet].saturating_add(cell.id) | i64::from(cell.flips) << 28
            }
            _ if sheets[cell.sheet].is_art => (cell.id + 1) | i64::from(cell.flips) << 28,
            _ => cell.id,
        };
        let of_tiles = || layers.iter().enumerate().filter(|(_, layer)| !layer.has_objects);
        let numbers = |stack: &Stack| {
            of_tiles()
                .map(|(at, _)| stack.iter().rfind(|it| it.layer == at).map_or(0, number))
                .collect()
        };
        let names = of_tiles().map(|(_, it)| it.names.join("/")).collect();
        (names, self.stacks.iter().map(numbers).collect())
    }

    /// Tiled's first number for each sheet.
    pub(super) fn firsts(&self) -> Vec<i64> {
        tiled::Template::firsts(&self.catalogue, self.cells(), self.own_sheets)
    }

    /// Sentences on what new maps leave out, or need done to them.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.catalogue.notes.clone();
        let name = |(name, &count): (&String, &usize)| match count {
            1 => name.clone(),
            _ => format!("{name} ({count})"),
        };
        let mut names: Vec<_> = self.left_out.iter().take(NAMED).map(name).collect();
        let others = self.left_out.len() - names.len();
        names.extend((others > 0).then(|| format!("and {others} more kinds")));
        let cure = match &self.game {
            Some(_) => "Only those that have a role in the game's file are placed",
            None => "With a game from `pcgrl init`, the start, goals and pickups are placed",
        };
        let left_out = format!("These objects are left out: {}. {cure}.", names.join(", "));
        notes.extend((!names.is_empty()).then_some(left_out));
        notes
    }
}
