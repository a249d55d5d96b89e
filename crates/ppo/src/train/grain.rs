//! How work is cut up and shared between threads.
//!
//! The sizes are fixed, and parts are summed in an order that depends on their number alone. So the
//! number of threads changes no result.

use super::threads;

/// The numbers in the 128 MiB that any adapter can bind.
const MAX_TENSOR: usize = 1 << 25;

/// The sizes of work that suit a backend.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grain {
    /// The most environments that share a forward pass.
    pub(crate) group: usize,
    /// The most steps that go through the network together.
    pub(crate) piece: usize,
    /// The numbers to aim for in a block of weights or of unfolded patches.
    pub(crate) block: usize,
    /// Whether the device spreads each operation over its own processors. Then one thread must issue
    /// them all: burn-wgpu gives each thread a queue, and a read does not wait for an operation
    /// that another thread queued to change the tensor in place.
    pub(crate) wide: bool,
}

impl Grain {
    /// Parts that stay in a core's cache, and enough of them for a laptop's threads.
    pub(crate) const CPU: Self = Self { group: 16, piece: 128, block: 1 << 17, wide: false };
    /// Parts as large as an adapter can take.
    #[cfg(any(test, feature = "gpu"))]
    pub(crate) const GPU: Self =
        Self { group: usize::MAX, piece: 1024, block: MAX_TENSOR / 2, wide: true };

    /// [`threads::map`] for work on tensors.
    pub(crate) fn map<T: Send, R: Send>(
        self,
        items: impl Iterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        if self.wide { items.map(work).collect() } else { threads::map(items, work) }
    }

    /// [`threads::sum`] for work on tensors.
    pub(crate) fn sum<T: Send, R: Send>(
        self,
        items: impl Iterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
        add: fn(R, R) -> R,
    ) -> R {
        if self.wide {
            items.map(work).reduce(add).expect("there is an item")
        } else {
            threads::sum(items, work, add)
        }
    }

    /// The steps in a piece, for a network whose widest layer has `width` numbers a step.
    pub(crate) fn piece_for(self, width: usize) -> usize {
        self.piece.min(MAX_TENSOR / width).max(1)
    }
}
