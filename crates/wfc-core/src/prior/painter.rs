//! Painting a finished layout: choosing, for each place, among the patterns that are left there.
//!
//! The example's places vote as they do for a layout. They are compared by the layout round them, and by
//! the swatches of their next neighbours. Compare Hertzmann et al., "Image Analogies" (2001).

use rand::Rng;

use super::alphabet::Code;
use super::choice::{normalise, pick};
use super::votes::{Clue, Question, Votes};
use super::{PAINTED_RADIUS as RADIUS, Prior};
use crate::{Cell, Symbol, Wave};

/// The nats that a vote loses for a next neighbour that differs. With more, ornament is copied in clusters.
const SHARPNESS: f32 = 2.0;
/// The most nats that a swatch gains for being scarce, or loses for being common.
const LIMIT: f32 = 6.0;
/// A swatch that the example has at most this often is rare, and a layout calls for it no more often than that.
const RARE: f32 = 4.0;

/// One output as it is painted.
#[derive(Clone, Debug)]
pub(super) struct Painter {
    votes: Votes,
    /// The rank in the order of growth before which all is painted.
    rank: usize,
    /// For each pattern, the code of its swatch and that of its material.
    codes: Vec<[Code; 2]>,
    /// The codes of each place whose swatch is known.
    known: Vec<Option<[Code; 2]>>,
    /// By code, how often the example has each swatch and each material, and how often the output has so far.
    counts: Vec<[f32; 2]>,
    /// The places of the example.
    area: f32,
}

impl Painter {
    /// The painter of a wave that follows an `example` of a prior of swatches.
    pub(super) fn new(prior: &Prior, example: usize, wave: &Wave) -> Self {
        let codes =
            |swatch| [swatch, prior.reading.ground(swatch)].map(|it| prior.alphabet.code(it));
        let (grid, mut counts) = (&prior.examples[example].0, vec![[0.0; 2]; prior.alphabet.len()]);
        grid.symbols().flat_map(codes).for_each(|code| counts[code as usize][0] += 1.0);
        let patterns = wave.rules().patterns();
        let codes =
            (0..patterns.count()).map(|it| codes(Symbol { tile: 0, skin: patterns.swatch(it) }));
        let (known, area) = (vec![None; wave.cells().len()], grid.tiles().len() as f32);
        Self { votes: Votes::new(prior), rank: 0, codes: codes.collect(), known, counts, area }
    }

    /// Forgets all that it has noted.
    pub(super) fn restart(&mut self) {
        self.rank = 0;
        self.known.fill(None);
        self.counts.iter_mut().for_each(|counts| counts[1] = 0.0);
    }

    /// Counts a place's swatch, if it has just come to be known.
    pub(super) fn note(&mut self, wave: &Wave, (x, y): (usize, usize)) {
        let known @ None = &mut self.known[y * wave.width() + x] else { return };
        let mut left = wave.patterns_at(Cell { x, y }).map(|pattern| self.codes[pattern]);
        *known = left.next().filter(|&first| left.all(|other| other == first));
        known.iter().flatten().for_each(|&code| self.counts[code as usize][1] += 1.0);
    }

    /// Whether an output wants more of a pattern's swatch, once some `places` of its layout are decided. Else
    /// a layout that lacks houses would be filled up with statues.
    pub(super) fn wants(&self, pattern: usize, places: usize) -> bool {
        let [usual, laid] = self.counts[self.codes[pattern][0] as usize];
        let scale = (places as f32).max(self.area.min(self.known.len() as f32)) / self.area;
        usual > RARE || laid < usual * scale
    }

    /// The next place of an `order` that is not painted.
    pub(super) fn next(&mut self, wave: &Wave, order: &[u32]) -> Option<Cell> {
        let mut cells = order[self.rank..].iter().map(|&at| wave.cell(at as usize)).enumerate();
        let (passed, cell) = cells.find(|&(_, cell)| wave.decided(cell).is_none())?;
        self.rank += passed;
        Some(cell)
    }

    /// Draws one of the patterns that a cell has left.
    pub(super) fn draw(
        &mut self,
        (prior, example): (&Prior, usize),
        wave: &Wave,
        cell: Cell,
        rng: &mut impl Rng,
    ) -> usize {
        let (lattice, mut clues) = (wave.lattice(), Vec::new());
        for (row, y) in lattice.down.near(cell.y, RADIUS) {
            for (column, x) in
                lattice.across.near(cell.x, RADIUS).filter(|it| (it.1, y) != (cell.x, cell.y))
            {
                let clue = |code, is_terrain| Clue {
                    at: (column, row),
                    tile: prior.alphabet.byte(code),
                    is_terrain,
                };
                let any = wave.patterns_at(Cell { x, y }).next().expect("no cell is ever empty");
                let is_next = column.abs_diff(RADIUS).max(row.abs_diff(RADIUS)) == 1;
                clues.push(clue(self.codes[any][1], true));
                clues.extend(
                    self.known[y * wave.width() + x]
                        .filter(|_| is_next)
                        .map(|it| clue(it[0], false)),
                );
            }
        }
        let legal: &Vec<_> =
            &wave.patterns_at(cell).map(|pattern| self.codes[pattern][0]).collect();
        let position = [Some((cell.x, wave.width())), Some((cell.y, wave.height()))];
        let place = (cell.x, cell.y);
        let question = Question {
            clues: &clues,
            position,
            place,
            legal,
            sharpness: SHARPNESS,
            ..Question::default()
        };
        self.votes.count(prior, example, &question);
        let weigh = |pattern: usize| {
            let [[usual, laid], [all, painted]] =
                self.codes[pattern].map(|code| self.counts[code as usize]);
            let lacking = (usual * painted / all.max(1.0) - laid) / (usual + 0.5).sqrt();
            (
                pattern,
                self.votes.of(self.codes[pattern][0]) * libm::expf(lacking.clamp(-LIMIT, LIMIT)),
            )
        };
        let mut chances: Vec<_> = wave.patterns_at(cell).map(weigh).collect();
        normalise(&mut chances);
        pick(&chances, rng)
    }
}
