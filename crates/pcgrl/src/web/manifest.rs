//! What the page is told of its game, and what it asks of its generator.

use std::collections::BTreeSet;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use pcgrl_game::text::MAX_SIDE;
use pcgrl_game::{EMPTY, Role};
use pcgrl_lode_runner::simulator::TICKS_A_SECOND;
use pcgrl_lode_runner::{SEEDS, check_beatable, has_guards};
use pcgrl_play::{MAX_AREA, puzzles};
use pcgrl_project::{Error, Generation, Result, disk};
use pcgrl_runtime::{Game, Grid, Guarantee, Legend, Pins, Request, Size};
use serde::Serialize;
use serde_json::{Map, Value, json};
use wfc_core::Symbol;

/// The pictures in each row of a sheet.
const COLUMNS: usize = 64;
/// The stretches of an endless level that are in play at once.
const STRETCHES: usize = 3;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Manifest {
    pub(super) title: String,
    /// As text, since JavaScript would round a number.
    seed: String,
    /// As the npm package takes it.
    request: Value,
    /// The size of a stretch, if levels can be endless.
    stretch: Option<Size>,
    is_endless: bool,
    game: Game,
    is_only_explored: bool,
    has_physics: bool,
    /// The name of a game that only the tile editors know.
    puzzle: Option<&'static str>,
    /// How guards are played, if they can be.
    guards: Option<Value>,
    tiles: Vec<Value>,
    /// The art of a designer's maps.
    sheet: Option<Value>,
}

impl Manifest {
    /// For a generator that is ready for a `request`, and that makes stretches if it is given a size.
    pub(crate) fn new(
        generation: &Generation,
        request: &Request,
        stretch: Option<Size>,
        title: String,
        seed: u64,
    ) -> Result<Self> {
        let (method, legend) =
            (&generation.sampler.generator.method, generation.sampler.generator.legend());
        let edited = method.editor().filter(|_| method.game().is_none()).map(|it| it.game());
        let puzzle = edited.map(|game| game.name());
        let game = method.game().cloned().or_else(|| puzzles::game(puzzle?));
        let game = game.expect("each policy's game can be played");
        let own_sprites = generation.tileset().sprites();
        let describe = |((tile, character), usual)| {
            let own = legend.characters().iter().position(|known| known == character);
            let sprite = own.map_or(usual, |own| own_sprites[own]).to_vec();
            let (name, roles) = (game.tile_name(tile), game.roles(tile));
            json!({ "character": character, "name": name, "roles": roles, "sprite": sprite })
        };
        let tiles =
            (0..).zip(game.legend().characters()).zip(game.sprites()).map(describe).collect();
        let guards = json!({ "seed": SEEDS[0], "ticksASecond": TICKS_A_SECOND });
        Ok(Self {
            title,
            seed: seed.to_string(),
            request: spell(request, legend)?,
            stretch,
            is_endless: request.endless,
            is_only_explored: game.is_only_explored(),
            has_physics: game.has_physics(),
            puzzle,
            guards: Self::has_guards(generation).then_some(guards),
            tiles,
            sheet: sheet(generation, &game),
            game,
        })
    }

    /// Whether levels are played by the real Lode Runner's rules. A designer's own way of digging is
    /// kept, unless they are to be beatable.
    fn has_guards(Generation { sampler, .. }: &Generation) -> bool {
        let is_asked = sampler.guarantee() == Some(Guarantee::Beatable);
        sampler.generator.game().is_some_and(|game| {
            is_asked || has_guards(game) && check_beatable(game, sampler.generator.size()).is_ok()
        })
    }

    /// The size of levels, made short enough for the stretches that are in play together.
    pub(crate) fn stretch_of(game: &Game, Size { width, height }: Size) -> Size {
        let cut = |length: usize, breadth| length.min(MAX_SIDE.min(MAX_AREA / breadth) / STRETCHES);
        match game.scrolls_sideways() {
            true => Size::new(cut(width, height), height),
            false => Size::new(width, cut(height, width)),
        }
    }
}

fn spell(request: &Request, legend: &Legend) -> Result<Value> {
    let refuse =
        |flag| Error::input(flag, "the page cannot keep a map's art in this; give it as text");
    let level = |level: &Grid| match level.skins() {
        [] => Ok(legend.format(level)),
        _ => Err(refuse("--negative")),
    };
    let pins = |pins: &Pins| {
        let (Size { width, height }, wider) = (pins.size(), legend.clone().with(Pins::FREE));
        let free = wider.characters().iter().take_while(|&&it| it != Pins::FREE).count() as u8;
        let text =
            wider.format(&Grid::from_fn(width, height, |x, y| pins.get(x, y).unwrap_or(free)));
        (Pins::parse(&text, legend).as_ref() == Ok(pins)).then_some(text).ok_or(refuse("--pin"))
    };
    let exact = request.targets.iter().map(|(name, value)| (name.clone(), json!(value)));
    let ranges =
        request.ranges.iter().map(|(name, it)| (name.clone(), json!([it.start(), it.end()])));
    Ok(json!({
        "size": request.size,
        "guarantee": request.guarantee,
        "targets": exact.chain(ranges).collect::<Map<_, _>>(),
        "pins": request.pins.as_ref().map(pins).transpose()?,
        "negatives": request.negatives.iter().map(level).collect::<Result<Vec<_>>>()?,
        "redraws": request.redraws,
        "randomShape": request.random_shape,
        "changePercentage": request.change_percentage,
    }))
}

/// A picture of each tile and skin that levels can have together, if the examples are maps.
fn sheet(generation: &Generation, game: &Game) -> Option<Value> {
    let mut tileset = generation.tileset();
    disk::load_art(&mut tileset);
    let atlas = tileset.atlas()?;
    // These are put on any open ground, and taken off it.
    let placed = game.tiles(Role::Goal).chain([EMPTY, game.player()]);
    let placed: Vec<_> = game.entities().iter().chain(placed).collect();
    let mut all = BTreeSet::new();
    for Symbol { tile, skin } in
        generation.sampler.generator.examples.iter().flat_map(Grid::symbols)
    {
        if all.insert((tile, skin)) && placed.contains(&tile) {
            all.extend(placed.iter().map(|&tile| (tile, skin)));
        }
    }
    let symbols: Vec<_> = all.iter().map(|&(tile, skin)| Symbol { tile, skin }).collect();
    let png = BASE64_STANDARD.encode(atlas.sheet(&symbols, COLUMNS));
    Some(json!({ "png": png, "side": atlas.side(), "columns": COLUMNS, "symbols": all }))
}
