//! Pictures of a wave as it collapses.

use crate::{Skin, Tile, Wave};

/// What a place shows: the tiles that it may still hold, each with a share of 255 by the
/// frequencies of the patterns that put it there.
pub type Blend = Vec<(Tile, u8)>;

/// The frames of one output's collapse.
#[derive(Clone, Debug)]
pub struct Film {
    length: usize,
    /// The wave's undecided cells in the last frame.
    undecided: Option<usize>,
    overlay: Option<((usize, usize), Tile)>,
    shown: Vec<(Blend, Skin)>,
    frames: Vec<Vec<(usize, Blend)>>,
    skins: Vec<Vec<Skin>>,
}

impl Film {
    /// An empty film, for about `length` frames. Backtracking can make it up to twice that.
    pub fn new(length: usize) -> Self {
        Self {
            length: length.max(1),
            undecided: None,
            overlay: None,
            shown: Vec::new(),
            frames: Vec::new(),
            skins: Vec::new(),
        }
    }

    /// Empties the film, for another output.
    pub fn clear(&mut self) {
        *self = Self::new(self.length);
    }

    /// Has the next frames show a tile at a place `(x, y)`, whatever the wave has there.
    pub fn overlay(&mut self, tile: Option<((usize, usize), Tile)>) {
        self.overlay = tile;
    }

    /// Adds a frame if the wave has come far enough since the last, or is finished.
    pub fn shoot(&mut self, wave: &Wave) {
        let (now, stride) = (wave.undecided(), wave.cells().len().div_ceil(self.length));
        let moved = self.undecided.is_none_or(|before| before.abs_diff(now) >= stride);
        if now > 0 && !(moved && self.frames.len() < 2 * self.length) {
            return;
        }
        self.undecided = Some(now);
        self.shown.resize(wave.width() * wave.height(), Default::default());
        let changed = self.shown.iter_mut().enumerate().filter_map(|(place, shown)| {
            let (x, y) = (place % wave.width(), place / wave.width());
            let over = self.overlay.filter(|&(at, _)| at == (x, y));
            let blend = over.map_or_else(|| blend(wave, x, y), |(_, tile)| vec![(tile, 255)]);
            let now = (blend, skin(wave, x, y));
            (now != *shown).then(|| {
                shown.clone_from(&now);
                ((place, now.0), now.1)
            })
        });
        let (frame, skins) = changed.unzip();
        self.frames.push(frame);
        self.skins.push(skins);
    }

    /// For each frame, the places that changed, numbered in reading order, and what they show.
    pub fn frames(&self) -> &[Vec<(usize, Blend)>] {
        &self.frames
    }

    /// For each of those changes, the place's skin, or 0 while that is undecided.
    pub fn skins(&self) -> &[Vec<Skin>] {
        &self.skins
    }
}

fn skin(wave: &Wave, x: usize, y: usize) -> Skin {
    let mut skins = wave.shown_at(x, y).map(|it| it.skin);
    skins.next().filter(|&first| first != 0 && skins.all(|it| it == first)).unwrap_or(0)
}

fn blend(wave: &Wave, x: usize, y: usize) -> Blend {
    let (index, place) = wave.lattice().over(x, y);
    let patterns = wave.rules().patterns();
    let mut weights = vec![0; wave.rules().showing(place).len()];
    for pattern in wave.patterns_at(wave.lattice().cell(index)) {
        weights[usize::from(patterns.tiles(pattern)[place])] +=
            u64::from(patterns.frequency(pattern));
    }
    let total: u64 = weights.iter().sum();
    let possible = (0..=Tile::MAX).zip(weights).filter(|&(_, weight)| weight > 0);
    possible.map(|(tile, weight)| (tile, (255 * weight / total).max(1) as u8)).collect()
}
