//! All that is learnt of some maps' layouts and art.

use rand::Rng;
use wfc_core::{Edge, Edges, Error, Grid, Reader, Skin, Symbol, Wave};

use crate::Map;
use crate::art::Art;
use crate::fits::Fits;
use crate::likeness::Census;
use crate::materials::Sorting;
use crate::pieces::{self, Piece};
use crate::swatches::Swatches;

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
        let swatches = Swatches::of(maps, art, &reader).ok_or(Error::TooManyPatterns)?;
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
        new.censuses = maps.iter().map(|map| Census::of_example(&new.grounds(map), art)).collect();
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
    /// by what it copies. It ranks the few levels that are drawn for one, and is near 1 for a poor one.
    pub fn unlikeness(&self, level: &Grid, example: usize) -> f32 {
        self.censuses[example].distance(&self.grounds(level), &self.art)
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

    /// Keeps each edge of a wave to terrain and to the tiles that an example has on that edge, so that it cuts no piece.
    /// The `seams` are left free, and so is a place that has no such tile.
    pub fn keep_pieces_whole(&self, wave: &mut Wave, seams: Edges) {
        // A much larger map is sure to have some ground that its art cannot close, which must then run off an edge.
        let loose = self.reader.size == 1
            && self.layouts.iter().all(|it| 2 * it.tiles().len() < wave.cells().len());
        let swatches = Swatches::of_patterns(wave);
        for edge in Edge::ALL.into_iter().filter(|&edge| !seams.contains(edge)) {
            for (x, y) in edge.places((wave.width(), wave.height())) {
                let cell = wfc_core::Cell { x, y };
                _ = wave
                    .keep_patterns_at([cell], |_, it| self.fits.may_end(swatches[it], edge, loose));
            }
        }
    }
}
