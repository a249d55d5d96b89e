//! How work is cut up and shared between threads.
//!
//! The sizes are fixed, and parts are summed in an order that depends on their number alone. So the
//! number of threads changes no result.

use rayon::prelude::*;

/// The sizes of work that suit a backend.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grain {
    /// The most environments that share a forward pass.
    pub(crate) group: usize,
    /// The most steps that go through the network together.
    pub(crate) piece: usize,
    /// The most numbers in a block of weights or of unfolded patches, unless one row has more.
    pub(crate) block: usize,
    /// Whether the device spreads each operation over its own processors. Then one thread must issue
    /// them all: burn-wgpu gives each thread a queue, and a read does not wait for an operation
    /// that another thread queued to change the tensor in place.
    pub(crate) wide: bool,
}

impl Grain {
    /// Parts that stay in a core's cache, and enough of them for a laptop's threads.
    pub(crate) const CPU: Self = Self { group: 16, piece: 128, block: 1 << 17, wide: false };
    /// Parts as large as fit the 128 MiB that any adapter can bind.
    #[cfg(any(test, feature = "gpu"))]
    pub(crate) const GPU: Self =
        Self { group: usize::MAX, piece: 1024, block: 1 << 24, wide: true };

    /// The results of `work` on the numbers up to `count`.
    pub(crate) fn map<R: Send>(self, count: usize, work: impl Fn(usize) -> R + Sync) -> Vec<R> {
        if self.wide {
            (0..count).map(work).collect()
        } else {
            (0..count).into_par_iter().map(&work).collect()
        }
    }

    /// The sum of the results of `work` on the numbers up to `count`, which is at least 1. They are
    /// added in pairs as they finish, so few are held at once.
    pub(crate) fn sum<R: Send>(
        self,
        count: usize,
        work: impl Fn(usize) -> R + Sync,
        add: fn(R, R) -> R,
    ) -> R {
        self.sum_from(0, count, &work, add)
    }

    fn sum_from<R: Send>(
        self,
        first: usize,
        count: usize,
        work: &(impl Fn(usize) -> R + Sync),
        add: fn(R, R) -> R,
    ) -> R {
        if count <= 1 {
            return work(first);
        }
        let left = || self.sum_from(first, count / 2, work, add);
        let right = || self.sum_from(first + count / 2, count - count / 2, work, add);
        let (left, right) = if self.wide { (left(), right()) } else { rayon::join(left, right) };
        add(left, right)
    }
}

/// The `number`th part of `items`, when they are cut every `size`.
pub(crate) fn part<T>(items: &[T], size: usize, number: usize) -> &[T] {
    items.chunks(size).nth(number).unwrap_or_default()
}
