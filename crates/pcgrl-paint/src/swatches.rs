//! Telling the places of some maps apart by all that keeps their art whole.
//!
//! Neighbours alone keep a house whole if each of its tiles is different. They do not if one tile is repeated
//! along its roof, or if a tile is drawn over empty places. So such a place is told which part of a *piece* it is.

use std::collections::{BTreeMap, BTreeSet};

use wfc_core::{Grid, Reader, Skin, Symbol, Wave};

use crate::art::Art;
use crate::regions::regions;
use crate::{Map, number};

/// The longest side of a piece that is made of one tile.
const SIDE: usize = 6;
/// In art of more layers, with no patterns, neighbours let a house or a tree fall apart. Each short island of tiles
/// in a layer is then a piece.
const LAYERS: usize = 6;
/// The longest side of such an island, and the same in a coarse layout. Long ones overlap, and so hold much of a map rigid.
const ISLANDS: [usize; 2] = [20, 10];
/// A layout is coarse with this many materials or fewer, beside the [extra ones](extra_materials).
const COARSE: usize = 6;

/// One way in which a place is painted.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Swatch {
    /// Its terrain in the game, and its skin.
    pub(crate) ground: Symbol,
    /// For each layer, a number for its tile as a part of any piece, or 0 if nothing is drawn there.
    pub(crate) parts: Vec<u32>,
}

/// The swatches of some maps.
#[derive(Debug)]
pub(crate) struct Swatches {
    pub(crate) all: Vec<Swatch>,
    /// Each map, with one more than the index of each place's swatch as its skin.
    pub(crate) grids: Vec<Grid>,
}

/// The materials that a layout of some `maps` needs for its roles, which are never joined: one for each past the second.
pub fn extra_materials(maps: &[Grid], reader: &Reader) -> usize {
    let roles = maps.iter().flat_map(Grid::symbols).map(|it| reader.ground(it).tile);
    roles.collect::<BTreeSet<_>>().len().saturating_sub(2)
}

/// A tile's number, and that of each large tile which is drawn over its place, with the offset from that.
type Drawn = (u32, Vec<(u32, [i8; 2])>);

/// A layer of each map, with a number for all that is drawn at each place as its skin.
fn drawn(maps: &[Grid], art: &Art, layer: usize) -> Vec<Grid> {
    let mut known = Map::<Drawn, usize>::from_iter([(Drawn::default(), 0)]);
    let of = |map: &Grid| {
        let (width, mut over) = (map.width(), Map::<_, Vec<_>>::default());
        for (at, Symbol { skin, .. }) in map.symbols().enumerate() {
            for &offset in art.tile(skin, layer).into_iter().flat_map(|tile| &tile.covers) {
                let place = [(at % width, offset[0]), (at / width, offset[1])];
                let place = place.map(|(own, step)| own.wrapping_add_signed(step.into()));
                over.entry(place).or_default().push((art.number(skin, layer), offset));
            }
        }
        Grid::from_symbols(width, map.height(), |x, y| {
            let own = art.number(map.symbol(x, y).skin, layer);
            let all = (own, over.remove(&[x, y]).unwrap_or_default());
            Symbol { tile: 0, skin: number(&mut known, all) as Skin }
        })
    };
    maps.iter().map(of).collect()
}

/// For each map, the part that each place of a layer has. A tile whose runs are all short, and of one length
/// or two, has a part for each place of such a run.
fn parts(layers: &[Grid]) -> Vec<Vec<u32>> {
    let mut lengths = BTreeMap::<_, BTreeSet<_>>::new();
    for run in layers.iter().flat_map(Grid::runs).filter(|run| run.symbol.skin != 0) {
        lengths.entry((run.symbol, run.is_down)).or_default().insert(run.length);
    }
    lengths.retain(|_, all| all.len() <= 2 && all.iter().all(|length| (2..=SIDE).contains(length)));
    let mut known = Map::from_iter([((0, [(0, 0); 2]), 0)]);
    let of = |layer: &Grid| {
        let mut parts: Vec<_> = layer.symbols().map(|it| (it.skin, [(0, 0); 2])).collect();
        for run in layer.runs().filter(|run| lengths.contains_key(&(run.symbol, run.is_down))) {
            for at in 0..run.length {
                let (x, y) = run.place(at);
                parts[y * layer.width() + x].1[usize::from(run.is_down)] = (at, run.length);
            }
        }
        parts.into_iter().map(|part| number(&mut known, part) as u32).collect()
    };
    layers.iter().map(of).collect()
}

/// For each map, the `parts` of a layer if each island of tiles in it, up to a `longest` side, is one piece.
fn islands(layers: &[Grid], mut parts: Vec<Vec<u32>>, longest: usize) -> Vec<Vec<u32>> {
    let (mut shapes, mut known) = (Map::default(), Map::default());
    let first = parts.iter().flatten().max().map_or(0, |last| last + 1);
    for (layer, parts) in layers.iter().zip(&mut parts) {
        let width = layer.width();
        for mut places in
            regions(width, layer.symbols().map(|it| (it.skin != 0).then_some(0))).map(|it| it.1)
        {
            places.sort_unstable();
            let columns = || places.iter().map(|at| at % width);
            let (left, top) = (columns().min().unwrap_or(0), places[0] / width);
            let own = |&at: &usize| (at % width - left, at / width - top, layer.skins()[at]);
            let shape: Vec<_> = places.iter().map(own).collect();
            if shape.iter().all(|&(x, y, _)| x.max(y) < longest) {
                let shape = number(&mut shapes, shape);
                for (index, &at) in places.iter().enumerate() {
                    parts[at] = first + number(&mut known, (shape, index)) as u32;
                }
            }
        }
    }
    parts
}

impl Swatches {
    /// Those for layouts of some `materials`. There are none if the maps have more kinds of place than WFC has patterns.
    pub(crate) fn of(maps: &[Grid], art: &Art, materials: usize, reader: &Reader) -> Option<Self> {
        let longest = ISLANDS[usize::from(materials <= COARSE + extra_materials(maps, reader))];
        let is_free_form = reader.size == 1 && art.layers() > LAYERS;
        let layers = (0..art.layers()).map(|layer| drawn(maps, art, layer));
        let layers = layers
            .map(|it| if is_free_form { islands(&it, parts(&it), longest) } else { parts(&it) });
        let (layers, mut known) = (layers.collect::<Vec<_>>(), Map::default());
        let grid = |(index, map): (usize, &Grid)| {
            Grid::from_symbols(map.width(), map.height(), |x, y| {
                let parts = layers.iter().map(|layer| layer[index][y * map.width() + x]).collect();
                let swatch = Swatch { ground: reader.ground(map.symbol(x, y)), parts };
                Symbol { tile: 0, skin: (number(&mut known, swatch) + 1) as Skin }
            })
        };
        let grids = maps.iter().enumerate().map(grid).collect();
        let mut all: Vec<_> = known.into_iter().collect();
        all.sort_by_key(|it| it.1);
        let all: Vec<_> = all.into_iter().map(|it| it.0).collect();
        (all.len() <= wfc_core::Patterns::MAX_COUNT).then_some(Self { all, grids })
    }

    /// The index of the swatch at a place of one of its grids.
    pub(crate) fn at(grid: &Grid, x: usize, y: usize) -> usize {
        usize::from(grid.symbol(x, y).skin) - 1
    }

    /// The index of the swatch of each pattern of a painted wave.
    pub(crate) fn of_patterns(wave: &Wave) -> Vec<usize> {
        let patterns = wave.rules().patterns();
        (0..patterns.count()).map(|it| usize::from(patterns.swatch(it)) - 1).collect()
    }

    /// How often the maps have each.
    pub(crate) fn counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.all.len()];
        self.grids.iter().flat_map(Grid::skins).for_each(|&it| counts[usize::from(it) - 1] += 1);
        counts
    }

    /// The indices of each two swatches that the maps have at an offset from each other, as often as they do.
    pub(crate) fn pairs(&self, [across, down]: [isize; 2]) -> impl Iterator<Item = [usize; 2]> {
        self.grids.iter().flat_map(move |grid| {
            let places = (0..grid.height()).flat_map(|y| (0..grid.width()).map(move |x| (x, y)));
            places.filter_map(move |(x, y)| {
                let other_x = x.checked_add_signed(across).filter(|&it| it < grid.width())?;
                let other_y = y.checked_add_signed(down).filter(|&it| it < grid.height())?;
                Some([Self::at(grid, x, y), Self::at(grid, other_x, other_y)])
            })
        })
    }
}
