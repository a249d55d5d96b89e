//! Stopping at once when told to, with nothing lost.
//!
//! Work that could be lost leaves its *last words* here after each piece, and another thread says
//! them. So a stop never waits for a piece to end, however long that takes.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

pub(crate) type LastWords = Option<Box<dyn FnOnce() + Send>>;

static LAST_WORDS: Mutex<LastWords> = Mutex::new(None);
/// Whether Ctrl-C or SIGTERM has come.
pub static ASKED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// What is done if the process is told to stop. It does not stop while this is held.
pub fn last_words() -> MutexGuard<'static, LastWords> {
    LAST_WORDS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Says the last words, and ends the process, unless `die` does.
pub fn stop(die: impl FnOnce()) {
    let mut held = last_words();
    if let Some(say) = held.take() {
        say();
    }
    die();
    std::process::exit(1)
}
