//! All that is learnt of some maps' layouts and art.

use rand::{Rng, RngExt};
use wfc_core::{Cell, Edge, Edges, Error, Grid, Reader, Skin, Symbol, Wave};

use crate::art::Art;
use crate::fits::Fits;
use crate::likeness::Census;
use crate::materials::Sorting;
use crate::pieces::{self, Piece};
use crate::swatches::Swatches;
use crate::{Map, Set};

/// A level of fewer places is not reworked. It has so few good forms that it would often get the same one.
const SMALL: usize = 20 * 20;
/// The least and the most radius of a square that is reworked at random, as a share of a level's mean side.
const RADII: (f32, f32) = (0.1, 0.4);
/// The least and the most places that a square round an odd region reaches beyond it.
const MARGINS: (u32, u32) = (2, 5);
/// The share of a side-scroller's length that is its finish: in an example, and at most in an output.
const FINISH: [f32; 2] = [0.25, 0.3];

/// Some maps, parted into their layouts and the swatches that those are painted with.
#[derive(Debug)]
pub struct Painting {
    pub(crate) art: Art,
    pub(crate) swatches: Swatches,
    /// The material of each swatch.
    pub(crate) materials: Vec<Skin>,
    pub(crate) fits: Fits,
    pub(crate) reader: Reader,
    layouts: Vec<Grid>,
    /// The material that each ground most often is.
    usual: Map<Symbol, Skin>,
    /// The large pieces of each map.
    pub(crate) pieces: Vec<Vec<Piece>>,
    censuses: Vec<Census>,
}

impl Painting {
    /// Learns some `maps`, whose layouts are to have at most a number of `materials`.
    ///
    /// # Panics
    /// If there is no map.
    pub fn learn(
        maps: &[Grid],
        art: &Art,
        materials: usize,
        reader: Reader,
    ) -> Result<Self, Error> {
        let swatches = Swatches::of(maps, art, materials, &reader).ok_or(Error::TooManyPatterns)?;
        let materials = Sorting::new(&swatches, art).down_to(materials);
        let layout = |(map, grid): (&Grid, &Grid)| {
            let symbol =
                |x, y| Symbol { tile: map.get(x, y), skin: materials[Swatches::at(grid, x, y)] };
            Grid::from_symbols(map.width(), map.height(), symbol)
        };
        let layouts = maps.iter().zip(&swatches.grids).map(layout).collect();
        let mut counted: Vec<_> = swatches.counts().into_iter().zip(0..).collect();
        counted.sort_unstable();
        let usual =
            counted.iter().map(|&(_, at)| (swatches.all[at].ground, materials[at])).collect();
        let (fits, censuses) = (Fits::of(&swatches, art, reader.size), Vec::new());
        let pieces = pieces::find(&swatches, &fits, &materials);
        let mut new = Self {
            art: art.clone(),
            swatches,
            materials,
            fits,
            reader,
            layouts,
            usual,
            pieces,
            censuses,
        };
        let census = |(map, pieces): (&Grid, &Vec<Piece>)| {
            let free = pieces.iter().filter(|it| it.stands_free).flat_map(|it| &it.swatches);
            Census::of_example(&new.grounds(map), art, free.map(|&it| new.swatches.all[it].ground))
        };
        new.censuses = maps.iter().zip(&new.pieces).map(census).collect();
        Ok(new)
    }

    /// The layout of each map: its tiles, with their materials as their skins.
    pub fn layouts(&self) -> &[Grid] {
        &self.layouts
    }

    /// Each map, with the swatch of each place as its skin.
    pub fn swatches(&self) -> &[Grid] {
        &self.swatches.grids
    }

    /// The layout of another level in the same art. A stack that no example has is of no material.
    pub fn layout_of(&self, level: &Grid) -> Grid {
        Grid::from_symbols(level.width(), level.height(), |x, y| {
            let own = level.symbol(x, y);
            Symbol { skin: self.usual.get(&self.reader.ground(own)).copied().unwrap_or(0), ..own }
        })
    }

    /// A level and its layout, with no entities.
    fn grounds(&self, level: &Grid) -> [Grid; 2] {
        let bare = level.with_tiles(|x, y| self.reader.ground(level.symbol(x, y)).tile);
        let layout = self.layout_of(&bare);
        [bare, layout]
    }

    /// How much worse a level looks than the `example` with an index: by what it lacks or has too much of, and
    /// by what it copies. It ranks the levels that are drawn for one, and is near 2 for a poor one.
    pub fn unlikeness(&self, level: &Grid, example: usize) -> f32 {
        self.censuses[example].distance(&self.grounds(level), &self.art)
    }

    /// The centre and the radius of a square of a level that may look better if it is drawn again. Every other
    /// one lies round a region of a kind that the `example` lacks, such as a scrap of road or a house with no door.
    /// A small level has none.
    pub fn square_to_rework(
        &self,
        level: &Grid,
        example: usize,
        rng: &mut impl Rng,
    ) -> Option<((usize, usize), usize)> {
        let (width, area) = (level.width(), level.tiles().len());
        if area < SMALL {
            return None;
        }
        let place = |at: usize| (at % width, at / width);
        let is_aimed: bool = rng.random();
        let odd =
            is_aimed.then(|| self.censuses[example].oddities(&self.grounds(level), &self.art));
        let mut odd = odd.unwrap_or_default();
        odd.retain(|places| 8 * places.len() < area);
        if odd.is_empty() {
            let radius = (area as f32).sqrt() * rng.random_range(RADII.0..RADII.1);
            return Some((place(rng.random_range(0..area as u32) as usize), radius as usize));
        }
        let places =
            odd[rng.random_range(0..odd.len() as u32) as usize].iter().map(|&at| place(at));
        let span = |along: fn((usize, usize)) -> usize| {
            let all = places.clone().map(along);
            let (least, most) = (all.clone().min().unwrap_or(0), all.max().unwrap_or(0));
            (least.midpoint(most), (most - least).div_ceil(2))
        };
        let ((x, across), (y, down)) = (span(|it| it.0), span(|it| it.1));
        Some(((x, y), across.max(down) + rng.random_range(MARGINS.0..=MARGINS.1) as usize))
    }

    /// Gives a wave the large pieces of the `example` with an index, at new places.
    pub fn place_pieces(&self, example: usize, wave: &mut Wave, seams: Edges, rng: &mut impl Rng) {
        pieces::place(&self.pieces[example], wave, seams, rng);
    }

    /// The skins that the large pieces are made of.
    pub fn skins_of_pieces(&self) -> impl Iterator<Item = Skin> + '_ {
        let swatches = self.pieces.iter().flatten().flat_map(|piece| &piece.swatches);
        swatches.map(|&swatch| self.swatches.all[swatch].ground.skin)
    }

    /// Keeps the tiles that the examples have only near the side that they `finish` at, such as a flag or a castle,
    /// near that side of a wave. A column that cannot do without them is left free.
    pub fn keep_finish(&self, wave: &mut Wave, finish: Edge) {
        let is_early = |x: usize, width: usize, share: f32| {
            finish.distance((x, 0), (width, 1)) as f32 >= share * width as f32
        };
        let parts = |swatch: usize| self.swatches.all[swatch].parts.iter().enumerate();
        let early = self.swatches().iter().flat_map(|grid| {
            let places = (0..grid.tiles().len()).map(|at| (at % grid.width(), at / grid.width()));
            let places = places.filter(|it| is_early(it.0, grid.width(), FINISH[0]));
            places.flat_map(|(x, y)| parts(Swatches::at(grid, x, y)))
        });
        let (early, (width, height)) = (early.collect::<Set<_>>(), (wave.width(), wave.height()));
        let may_be_early = |swatch| parts(swatch).all(|part| early.contains(&part));
        let patterns: Vec<_> = Swatches::of_patterns(wave).into_iter().map(may_be_early).collect();
        for x in (0..width).filter(|&x| is_early(x, width, FINISH[1])) {
            _ = wave.keep_patterns_at((0..height).map(|y| Cell { x, y }), |_, it| patterns[it]);
        }
    }

    /// Keeps each edge of a wave to terrain and to the tiles that an example has on that edge, so that it cuts no piece.
    /// The `seams` are left free, and so is a place that has no such tile.
    pub fn keep_pieces_whole(&self, wave: &mut Wave, seams: Edges) {
        // A much larger map is sure to have some ground that its art cannot close, which must then run off an edge.
        let loose = self.reader.size == 1
            && self.layouts.iter().all(|it| 2 * it.tiles().len() < wave.cells().len());
        let swatches = Swatches::of_patterns(wave);
        for edge in Edge::ALL.into_iter().filter(|&edge| !seams.contains(edge)) {
            for (x, y) in edge.places((wave.width(), wave.height())) {
                let cell = Cell { x, y };
                _ = wave
                    .keep_patterns_at([cell], |_, it| self.fits.may_end(swatches[it], edge, loose));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_pcg::Pcg64Mcg;
    use wfc_core::Reading;

    use super::*;
    use crate::LayerTile;

    /// Grass, with road wherever a function says.
    fn field(is_road: impl Fn(usize, usize) -> bool) -> Grid {
        Grid::from_symbols(40, 40, |x, y| Symbol { tile: 0, skin: 1 + Skin::from(is_road(x, y)) })
    }

    fn of_one_road() -> Painting {
        let art = Art { stacks: vec![vec![1], vec![2]], tiles: vec![LayerTile::default(); 2] };
        let example = field(|_, y| (10..13).contains(&y));
        Painting::learn(&[example], &art, 2, Reading::new(2).into()).unwrap()
    }

    #[test]
    fn a_road_that_is_moved_looks_better_than_one_with_a_scrap_or_a_square_of_its_area() {
        let unlikeness = |level: Grid| of_one_road().unlikeness(&level, 0);
        let moved = unlikeness(field(|_, y| (25..28).contains(&y)));
        let with_scrap = unlikeness(field(|x, y| (25..28).contains(&y) || (x, y) == (33, 5)));
        let square = unlikeness(field(|x, y| (5..16).contains(&x) && (5..16).contains(&y)));
        assert!(
            moved < 0.5 && moved + 0.1 < with_scrap && with_scrap < square,
            "{moved} {with_scrap} {square}"
        );
    }

    #[test]
    fn half_the_squares_to_rework_lie_close_round_a_scrap() {
        let (painting, rng) = (of_one_road(), &mut Pcg64Mcg::seed_from_u64(1));
        let level = field(|x, y| (25..28).contains(&y) || (32..35).contains(&x) && y == 5);
        let squares = (0..100).filter_map(|_| painting.square_to_rework(&level, 0, rng));
        let aimed =
            squares.filter(|&(centre, radius)| centre == (33, 5) && (3..=6).contains(&radius));
        assert!((40..=60).contains(&aimed.count()));
    }
}
