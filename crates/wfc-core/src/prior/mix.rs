//! Keeping an output's shares of terrain near the example's.

use super::Prior;
use super::alphabet::Code;
use super::heading::Span;

/// The most nats that a tile gains or loses.
const LIMIT: f32 = 6.0;
/// How far a count that was asked for may stray, beside one that was not.
const ASKED_FOR: f32 = 0.1;

#[derive(Clone, Debug, Default)]
pub(super) struct Mix {
    /// For each row of the output, the share of each tile in the example at that height.
    rows: Vec<Vec<(Code, f32)>>,
    /// For each tile, how far it would stray from the example's share by chance.
    deviations: Vec<f32>,
    /// For each tile, how many more the example would have in the places that are decided.
    lacking: Vec<f32>,
}

impl Mix {
    pub(super) fn new(
        prior: &Prior,
        example: usize,
        (width, height): (usize, usize),
        (above, whole_height): Span,
    ) -> Self {
        let grid = &prior.examples[example].0;
        let (alphabet, symbols) = (&prior.alphabet, grid.symbols());
        let codes: Vec<_> = symbols.map(|it| alphabet.code(prior.reading.ground(it))).collect();
        let shares = |tiles: &[Code]| -> Vec<(Code, f32)> {
            let mut counts = vec![0_u32; alphabet.len()];
            tiles.iter().for_each(|&tile| counts[tile as usize] += 1);
            let found = (0..).zip(counts).filter(|&(_, count)| count > 0);
            found.map(|(tile, count)| (tile, count as f32 / tiles.len() as f32)).collect()
        };
        let (whole, mut deviations) = (shares(&codes), vec![2.0; alphabet.len()]);
        for &(tile, share) in &whole {
            deviations[tile as usize] = (share * (width * height) as f32 + 4.0).sqrt();
        }
        let row = |y: usize| {
            let top = (above + y) * grid.height() / whole_height;
            let bottom = ((above + y + 1) * grid.height()).div_ceil(whole_height);
            match prior.is_upright() {
                true => shares(&codes[top * grid.width()..bottom * grid.width()]),
                false => whole.clone(),
            }
        };
        let rows = (0..height).map(row).collect();
        Self { rows, deviations, lacking: vec![0.0; alphabet.len()] }
    }

    /// Wants just `count` of the codes that are `asked` for, in rows of a `width`, and presses harder for it.
    pub(super) fn ask_for(&mut self, asked: impl Fn(Code) -> bool, count: usize, width: usize) {
        let pressed = (0..).zip(&mut self.deviations).filter(|(code, _)| asked(*code));
        pressed.for_each(|(_, deviation)| *deviation *= ASKED_FOR);
        let asked = |(code, _): &&mut (Code, f32)| asked(*code);
        let usual: f32 = self.rows.iter_mut().flatten().filter(asked).map(|it| it.1).sum();
        let scale = count as f32 / (usual * width as f32);
        self.rows.iter_mut().flatten().filter(asked).for_each(|(_, share)| *share *= scale);
    }

    pub(super) fn clear(&mut self) {
        self.lacking.fill(0.0);
    }

    /// Counts a place in row `y` whose terrain has been decided.
    pub(super) fn add(&mut self, y: usize, terrain: Code) {
        self.rows[y].iter().for_each(|&(tile, share)| self.lacking[tile as usize] += share);
        self.lacking[terrain as usize] -= 1.0;
    }

    /// What a tile's votes are multiplied by.
    pub(super) fn favour(&self, tile: Code) -> f32 {
        let tile = tile as usize;
        libm::expf((self.lacking[tile] / self.deviations[tile]).clamp(-LIMIT, LIMIT))
    }
}
