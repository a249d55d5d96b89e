//! The votes of an example's places for the tile at one place of an output.
//!
//! This is where the prior spends its time. Mismatches are bytes, so that one instruction compares
//! many places, and so that they come out the same on every processor.

use super::Prior;
use super::alphabet::Code;
use super::sheet::{BLOCK, Sheet};
use crate::Edge;

/// The mismatch of a next neighbour that differs. It falls with the distance.
const NEIGHBOUR: f32 = 8.0;
/// The mismatch of each row or column that is beyond an edge round only one of the two places, when
/// it is the next one. It falls with the distance too.
const EDGE: f32 = 20.0;
/// The mismatch between the top and the bottom of a level.
const HEIGHT: usize = 8;
/// The mismatch of the row that is as far from the start of a climb as the place is. Without it, each
/// output would start with a copy of the example's start.
const LOCKSTEP: u8 = 32;
/// The most columns of a side-scroller's opening, and of its finale. Neither is over an eighth of its length.
const ENDS: [usize; 2] = [8, 32];
/// The mismatch for each column by which a place of either would be moved.
const MOVED: usize = 2;
/// A place that may not vote.
const BARRED: u8 = u8::MAX;
/// Votes of under e to the minus this, beside the best, are not counted.
const CUTOFF: f32 = 10.0;
/// The best vote. Votes are whole numbers, so that they can be added in any order.
const WHOLE: f32 = (1 << 26) as f32;
/// The places of one sheet that are compared. In a larger one, they are the rows at a like height.
const MAX_PLACES: usize = 4096;
/// The places that are passed over together when none has a vote.
const CHUNK: usize = 16;
/// The clues that are compared between two looks at whether a block can still have a vote.
const CLUES: usize = 20;

/// A decided tile near the place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clue {
    /// Its column and row in the square round the place.
    pub(super) at: (usize, usize),
    /// The byte that stands for it in a sheet.
    pub(super) tile: u8,
    /// Whether it says nothing of entities.
    pub(super) is_terrain: bool,
}

/// What is put to the vote.
#[derive(Default)]
pub(super) struct Question<'a> {
    pub(super) clues: &'a [Clue],
    /// The place's column and the output's width, unless it has no sides. Then the same downward.
    pub(super) position: [Option<(usize, usize)>; 2],
    /// The place itself, which says where it is within a room.
    pub(super) place: (usize, usize),
    /// In an output that grows row by row: the edge that it started at, and the place's distance from that.
    pub(super) climbed: Option<(Edge, usize)>,
    /// In a side-scroller that keeps its ends: the side that it starts at, and the columns to its start and its finish.
    pub(super) ends: Option<(Edge, [usize; 2])>,
    pub(super) legal: &'a [Code],
    /// Whether the answer is terrain, and not an entity or the lack of one.
    pub(super) is_terrain: bool,
    /// The nats that a vote loses for a next neighbour that differs.
    pub(super) sharpness: f32,
}

/// The results of a vote, and its scratch space.
#[derive(Clone, Debug)]
pub(super) struct Votes {
    /// By code. Only those of the legal ones mean anything.
    sums: Vec<u64>,
    /// By code, [`BARRED`] unless it is legal. Only sheets that have codes need it.
    bars: Vec<u8>,
    /// What a clue at each place of the square adds to a mismatch.
    costs: Vec<u8>,
    /// What an edge at each distance adds, beside one that is out of sight.
    edges: Vec<u8>,
    /// For each sheet, its first row that is compared, and the mismatch of each place from there.
    mismatches: Vec<(usize, Vec<u8>)>,
    /// The least of them.
    best: u8,
    columns: Vec<u8>,
    /// For each clue, where its tiles start in a sheet, and its cost.
    offsets: Vec<(usize, u8)>,
    /// A sharpness, and the vote for each mismatch above the least, in parts of a [`WHOLE`].
    weights: (f32, Vec<u32>),
}

impl Votes {
    pub(super) fn new(prior: &Prior) -> Self {
        let (radius, codes) = (prior.radius, prior.alphabet.len().max(256));
        let side = 2 * radius + 1;
        let square = |at: usize| (at.abs_diff(radius).pow(2)) as f32;
        let cost = |at| (NEIGHBOUR / (square(at % side) + square(at / side)).sqrt()).round() as u8;
        let edge = |near| (near..radius).map(|far| EDGE / (far + 1) as f32).sum::<f32>() as u8;
        let (costs, edges) =
            ((0..side * side).map(cost).collect(), (0..=radius).map(edge).collect());
        let (mismatches, columns, offsets, weights) = Default::default();
        let (sums, bars, best) = (vec![0; codes], vec![BARRED; codes], BARRED);
        Self { sums, bars, costs, edges, mismatches, best, columns, offsets, weights }
    }

    pub(super) fn count(&mut self, prior: &Prior, example: usize, question: &Question) {
        struct Count<'a>(&'a mut Votes, &'a Prior, usize, &'a Question<'a>);
        impl pulp::WithSimd for Count<'_> {
            type Output = ();

            #[inline(always)]
            fn with_simd<V: pulp::Simd>(self, _: V) {
                let Self(votes, prior, example, question) = self;
                for (index, sheet) in prior.sheets(example).iter().enumerate() {
                    votes.compare(prior, (index, sheet), question);
                }
                votes.add_up(prior, example, question);
            }
        }
        if self.weights.0 != question.sharpness {
            let nats = (0..BARRED).map(|more| f32::from(more) * question.sharpness / NEIGHBOUR);
            let weights = nats
                .take_while(|&nats| nats <= CUTOFF)
                .map(|nats| (WHOLE * libm::expf(-nats)) as u32);
            self.weights = (question.sharpness, weights.collect());
        }
        self.best = BARRED;
        self.mismatches.resize(prior.sheets(example).len(), Default::default());
        for &code in question.legal {
            (self.sums[code as usize], self.bars[code as usize]) = (0, 0);
        }
        pulp::Arch::new().dispatch(Count(self, prior, example, question));
        question.legal.iter().for_each(|&code| self.bars[code as usize] = BARRED);
    }

    /// The votes for a code that was legal, of which the best is 1.
    pub(super) fn of(&self, code: Code) -> f32 {
        self.sums[code as usize] as f32 / WHOLE
    }

    /// The mismatch of a place `at` some way along a `side`, from the edges alone.
    #[inline(always)]
    fn by_edges(edges: &[u8], ours: Option<(usize, usize)>, at: usize, side: usize) -> u8 {
        let Some((own, length)) = ours else { return 0 };
        let cost = |distance: usize| edges[distance.min(edges.len() - 1)];
        cost(own).abs_diff(cost(at)) + cost(length - 1 - own).abs_diff(cost(side - 1 - at))
    }

    #[inline(always)]
    fn compare(&mut self, prior: &Prior, (index, sheet): (usize, &Sheet), question: &Question) {
        let (&Sheet { width, height, stride, .. }, [across, down]) = (sheet, question.position);
        let like_row = down.map_or(height / 2, |(y, rows)| (2 * y + 1) * height / (2 * rows));
        let rows =
            (MAX_PLACES / stride).max(8).saturating_mul(prior.reading.rooms.height).min(height);
        let first = like_row.saturating_sub(rows / 2).min(height - rows);
        let (start, mismatches) = &mut self.mismatches[index];
        *start = first;

        self.columns.clear();
        self.columns.resize(width, Self::by_edges(&self.edges, across, width / 2, width));
        for x in (0..prior.radius.min(width)).flat_map(|near| [near, width - 1 - near]) {
            self.columns[x] = Self::by_edges(&self.edges, across, x, width);
        }
        // Near a side, a mirror image counts for less, so that each side keeps its own look.
        if let (Some((own, length)), 1) = (across, index % 2) {
            let near = self.edges[own.min(length - 1 - own).min(prior.radius)];
            self.columns.iter_mut().for_each(|column| *column += near * 3 / 5);
        }
        if let Some((start, ours)) = question.ends {
            let lengths = ENDS.map(|most| most.min(width / 8));
            for (x, column) in self.columns.iter_mut().enumerate() {
                let theirs =
                    [start, start.opposite()].map(|edge| edge.distance((x, 0), (width, 1)));
                let moved = |end: usize| {
                    ours[end].min(lengths[end]).abs_diff(theirs[end].min(lengths[end]))
                };
                *column = column.saturating_add((MOVED * (moved(0) + moved(1))) as u8);
            }
        }
        let (rooms, place) = (prior.reading.rooms, question.place);
        if rooms.width > 1 {
            let others = (0..width).filter(|x| x % rooms.width != place.0 % rooms.width);
            others.for_each(|x| self.columns[x] = BARRED);
        }
        self.columns.resize(stride.next_multiple_of(CHUNK), BARRED);
        mismatches.clear();
        for y in first..first + rows {
            let rise = if prior.is_upright() { y.abs_diff(like_row) * HEIGHT / height } else { 0 };
            let is_barred = rooms.height > 1 && y % rooms.height != place.1 % rooms.height;
            let row = Self::by_edges(&self.edges, down, y, height) + rise as u8;
            let is_in_step =
                |(edge, rows): (Edge, _)| edge.distance((0, y), (width, height)) == rows;
            let row = row + LOCKSTEP * u8::from(question.climbed.is_some_and(is_in_step));
            let row = if is_barred { BARRED } else { row };
            // In whole chunks, and then cut back to the row, since only those become vectors.
            let end = mismatches.len() + stride;
            for chunk in self.columns.as_chunks::<CHUNK>().0 {
                let mut sums = *chunk;
                for sum in &mut sums {
                    *sum = sum.saturating_add(row);
                }
                mismatches.extend_from_slice(&sums);
            }
            mismatches.truncate(end);
        }
        mismatches.resize(mismatches.len().next_multiple_of(BLOCK), BARRED);
        let offset =
            |is_terrain, (x, y): (usize, usize)| sheet.start(is_terrain) + (first + y) * stride + x;
        let cost = |(x, y): (usize, usize)| self.costs[y * (2 * prior.radius + 1) + x];
        self.offsets.clear();
        self.offsets
            .extend(question.clues.iter().map(|it| (offset(it.is_terrain, it.at), cost(it.at))));
        let own = offset(question.is_terrain, (prior.radius, prior.radius));
        // The best match is likeliest at a like height, and once it is known, most blocks end early.
        let blocks = mismatches.as_chunks_mut::<BLOCK>().0;
        let likeliest = (like_row - first) * stride / BLOCK;
        'blocks: for index in (likeliest..blocks.len()).chain((0..likeliest).rev()) {
            let (block, worst) = (&mut blocks[index], worst(self.best, &self.weights.1));
            // A copy stays in registers.
            let (mut sums, mut bars, tiles) =
                (*block, [BARRED; BLOCK], &sheet.tiles[index * BLOCK..]);
            for (offsets, clues) in self.offsets.chunks(CLUES).zip(question.clues.chunks(CLUES)) {
                if least(&sums) > worst {
                    *block = [BARRED; BLOCK];
                    continue 'blocks;
                }
                for (&(offset, cost), clue) in offsets.iter().zip(clues) {
                    let theirs = &tiles[offset..][..BLOCK];
                    for at in 0..BLOCK {
                        sums[at] =
                            sums[at].saturating_add(if theirs[at] == clue.tile { 0 } else { cost });
                    }
                }
            }
            if sheet.codes.is_empty() {
                let theirs = &tiles[own..][..BLOCK];
                for legal in question.legal.iter().map(|&code| code as u8) {
                    for at in 0..BLOCK {
                        bars[at] &= if theirs[at] == legal { 0 } else { BARRED };
                    }
                }
            } else {
                let theirs = &sheet.codes[index * BLOCK + own..][..BLOCK];
                bars = std::array::from_fn(|at| self.bars[theirs[at] as usize]);
            }
            for at in 0..BLOCK {
                block[at] = sums[at] | bars[at];
            }
            self.best = self.best.min(least(block));
        }
    }

    #[inline(always)]
    fn add_up(&mut self, prior: &Prior, example: usize, question: &Question) {
        let (sums, mut weights) = (&mut self.sums[..], [0; 256]);
        let (best, worst) = (usize::from(self.best), worst(self.best, &self.weights.1));
        (best..=worst.into()).zip(&self.weights.1).for_each(|(at, &weight)| weights[at] = weight);
        for (sheet, (first, mismatches)) in prior.sheets(example).iter().zip(&self.mismatches) {
            let start = sheet.start(question.is_terrain) + (first + prior.radius) * sheet.stride;
            let (start, votes) = (start + prior.radius, (&mismatches[..], worst, &weights));
            match sheet.codes.get(start..) {
                Some(codes) => add(sums, codes, votes),
                None => add(sums, &sheet.tiles[start..], votes),
            }
        }
    }
}

/// Adds to the `sums` the vote of each place for its `own` code.
#[inline(always)]
fn add<T: Copy + PartialEq + Into<Code>>(
    sums: &mut [u64],
    own: &[T],
    (mismatches, worst, weights): (&[u8], u8, &[u32; 256]),
) {
    let weight = |mismatch: &u8| weights[usize::from(*mismatch)];
    for (mismatches, own) in
        mismatches.as_chunks::<CHUNK>().0.iter().zip(own.as_chunks::<CHUNK>().0)
    {
        if least(mismatches) > worst {
            continue;
        }
        // In a sky, most of the example votes, and all for one tile.
        if *own == [own[0]; CHUNK] {
            sums[own[0].into() as usize] += u64::from(mismatches.iter().map(weight).sum::<u32>());
            continue;
        }
        for (mismatch, &code) in mismatches.iter().zip(own) {
            sums[code.into() as usize] += u64::from(weight(mismatch));
        }
    }
}

#[inline(always)]
fn least(mismatches: &[u8]) -> u8 {
    let mut least = BARRED;
    for &mismatch in mismatches {
        least = least.min(mismatch);
    }
    least
}

/// The highest mismatch that has one of the `weights`, beside the `best`.
#[inline(always)]
fn worst(best: u8, weights: &[u32]) -> u8 {
    best.saturating_add(weights.len() as u8 - 1).min(BARRED - 1)
}
