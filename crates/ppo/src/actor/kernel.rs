//! The arithmetic of the forward pass.
//!
//! Most inputs of a layer are zero, since views are bits and ReLU follows each layer. So a layer adds
//! up just the rows of its matrix whose inputs are not. Each output is summed in one fixed order, with
//! no fused multiply-add, and a vector only works on several outputs at once. So the width of the
//! processor's vectors changes no bit of the result.

/// The inputs of a layer that are not zero: the row of each in the matrix, and its value.
#[derive(Default)]
pub(super) struct Inputs {
    entries: Vec<(u32, f32)>,
    count: usize,
}

impl Inputs {
    /// Takes the planes that are set at some places of a view.
    #[inline(always)]
    pub(super) fn of_bits(&mut self, places: impl Iterator<Item = u32>, planes: usize) -> &Self {
        self.entries.clear();
        for (first, bits) in (0..).step_by(planes).zip(places) {
            let mut bits = bits & u32::MAX >> (32 - planes);
            while bits != 0 {
                self.entries.push((first + bits.trailing_zeros(), 1.0));
                bits &= bits - 1;
            }
        }
        self.count = self.entries.len();
        self
    }

    /// Takes the numbers of some `parts` that follow one another.
    #[inline(always)]
    pub(super) fn of<'a>(&mut self, parts: impl IntoIterator<Item = &'a [f32]>) -> &Self {
        let (mut count, mut row) = (0, 0);
        for part in parts {
            self.entries.resize(self.entries.len().max(count + part.len()), (0, 0.0));
            let entries = &mut self.entries[..];
            // There is no branch here, since none could be predicted.
            for &value in part {
                entries[count] = (row, value);
                (count, row) = (count + usize::from(value.to_bits() != 0), row + 1);
            }
        }
        self.count = count;
        self
    }

    /// Adds each input times its row of the `matrix` to the `sums`, the widest blocks of them first.
    #[inline(always)]
    pub(super) fn add_rows(&self, matrix: &[f32], sums: &mut [f32]) {
        let done = self.add_blocks::<64>(matrix, sums, 0);
        let done = self.add_blocks::<32>(matrix, sums, done);
        let done = self.add_blocks::<16>(matrix, sums, done);
        let done = self.add_blocks::<4>(matrix, sums, done);
        self.add_blocks::<1>(matrix, sums, done);
    }

    /// Adds the products for all whole blocks of `N` columns from `at` on. Returns the column after
    /// them.
    #[inline(always)]
    fn add_blocks<const N: usize>(&self, matrix: &[f32], sums: &mut [f32], mut at: usize) -> usize {
        let columns = sums.len();
        for block in sums[at..].as_chunks_mut::<N>().0 {
            // A copy can stay in registers.
            let mut held = *block;
            for &(row, value) in &self.entries[..self.count] {
                let weights = &matrix[row as usize * columns + at..][..N];
                add_products(&mut held, &[value; N], weights.as_array().expect("it has N"));
            }
            (*block, at) = (held, at + N);
        }
        at
    }
}

#[inline(always)]
pub(super) fn relu(values: &mut [f32]) {
    for value in values {
        *value = if *value > 0.0 { *value } else { 0.0 };
    }
}

/// A plain loop, since `for_each` may not be inlined, and would then have no wide vectors.
#[inline(always)]
fn add_products<const N: usize>(sums: &mut [f32; N], a: &[f32; N], b: &[f32; N]) {
    for lane in 0..N {
        sums[lane] += a[lane] * b[lane];
    }
}

#[inline(always)]
pub(super) fn dot(left: &[f32], right: &[f32]) -> f32 {
    let mut sums = [0.0; 16];
    let ((a, a_rest), (b, b_rest)) = (left.as_chunks::<16>(), right.as_chunks::<16>());
    for (a, b) in a.iter().zip(b) {
        add_products(&mut sums, a, b);
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

/// Adds `scale` times some `values` to the `sums`.
#[inline(always)]
pub(crate) fn add_scaled(sums: &mut [f32], scale: f32, values: &[f32]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += scale * value;
    }
}

/// The transpose of a matrix with this many `columns`.
pub(crate) fn transposed(matrix: &[f32], columns: usize) -> Vec<f32> {
    // The rows that are read together, so that a cache line is written whole.
    const ROWS: usize = 16;
    let (mut result, rows) = (vec![0.0; matrix.len()], matrix.len() / columns);
    for (number, band) in matrix.chunks(ROWS * columns).enumerate() {
        for (column, row) in result.chunks_exact_mut(rows).enumerate() {
            let pairs = row[number * ROWS..].iter_mut().zip(band.chunks_exact(columns));
            pairs.for_each(|(place, source)| *place = source[column]);
        }
    }
    result
}
