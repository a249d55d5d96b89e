//! Sharing short pieces of work between rayon's threads, without letting them fall asleep.
//!
//! An update forks and joins thousands of times, and a rayon thread sleeps after some microseconds
//! with no work. On a virtual machine with a busy host, waking it takes so long that a second
//! thread gains almost nothing. So here a thread that has no work keeps looking for some.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// How long a thread looks for work before it may sleep. This also ends the wait for work that
/// panicked, or that is itself waiting for this thread.
const PATIENCE: Duration = Duration::from_millis(50);

/// Runs `work` while the pool's other threads stand by.
pub(crate) fn with_all_awake<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    let done = &AtomicBool::new(false);
    rayon::scope(|scope| {
        let leader = rayon::current_thread_index();
        scope.spawn_broadcast(move |_, thread| {
            if Some(thread.index()) != leader {
                help_until(done);
            }
        });
        let result = work();
        done.store(true, Relaxed);
        result
    })
}

/// The results of `work` on each of `items`, of which there is at least one. A lone item stays on
/// this thread.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let join = |mut left: Vec<R>, right| {
        left.extend(right);
        left
    };
    sum(items, |item| vec![work(item)], join)
}

/// The sum of those results. They are added in pairs as they finish, so few are held at once, and
/// the pairs depend on the number of items alone.
pub(crate) fn sum<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
    add: fn(R, R) -> R,
) -> R {
    sum_halves(items.into_iter().collect(), &work, add)
}

fn sum_halves<T: Send, R: Send>(
    mut items: Vec<T>,
    work: &(impl Fn(T) -> R + Sync),
    add: fn(R, R) -> R,
) -> R {
    if items.len() <= 1 {
        return work(items.pop().expect("there is an item"));
    }
    let later = items.split_off(items.len() / 2);
    let (done, mut right) = (AtomicBool::new(false), None);
    let left = rayon::scope(|scope| {
        scope.spawn(|_| {
            right = Some(sum_halves(later, work, add));
            done.store(true, Relaxed);
        });
        let left = sum_halves(items, work, add);
        help_until(&done);
        left
    });
    add(left, right.expect("a scope waits for what it spawned"))
}

fn help_until(done: &AtomicBool) {
    let mut idle_since = None;
    while !done.load(Relaxed) {
        if rayon::yield_now() == Some(rayon::Yield::Executed) {
            idle_since = None;
        } else if idle_since.get_or_insert_with(Instant::now).elapsed() < PATIENCE {
            std::thread::yield_now();
        } else {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_have_one_order_however_many_threads_and_callers_share_the_pool() {
        let bracket = |left: String, right: String| format!("({left}{right})");
        for threads in [1, 2, 5] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let caller = |_| with_all_awake(|| sum(0..5, |item| item.to_string(), bracket));
            assert_eq!(pool.install(|| map(0..3, caller)), ["((01)(2(34)))"; 3]);
        }
    }

    #[test]
    #[should_panic = "the item's own message"]
    fn a_panic_reaches_the_caller() {
        with_all_awake(|| map(0..4, |item| assert!(item < 3, "the item's own message")));
    }
}
