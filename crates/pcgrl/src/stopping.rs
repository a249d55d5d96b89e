//! Stopping at once when told to, with nothing lost.
//!
//! Work that could be lost leaves its *last words* here after each piece, and another thread says
//! them. So a stop never waits for a piece to end, however long that takes.

use std::io;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::error::{Error, Result};

const POLL: Duration = Duration::from_millis(20);
/// After this, another signal does not wait for the last words.
const IMPATIENCE: Duration = Duration::from_secs(1);

pub(crate) type LastWords = Option<Box<dyn FnOnce() + Send>>;

static LAST_WORDS: Mutex<LastWords> = Mutex::new(None);
static ASKED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Whether Ctrl-C or SIGTERM has come.
pub(crate) fn was_asked() -> bool {
    ASKED.load(SeqCst)
}

/// Has a write past `ulimit -f` fail as on a full disk, and not kill the process.
pub(crate) fn not_at_a_file_limit() {
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}

/// What is done if the process is told to stop. It does not stop while this is held.
pub(crate) fn last_words() -> MutexGuard<'static, LastWords> {
    LAST_WORDS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Stops on Ctrl-C and SIGTERM. SIGHUP is left alone, or `nohup` would no longer work.
pub(crate) fn on_signals() -> Result<()> {
    let failed = |error| Error::Failed(format!("cannot watch for Ctrl-C: {error}"));
    let caught = Arc::new(AtomicUsize::new(0));
    for signal in [SIGINT, SIGTERM] {
        flag::register_usize(signal, caught.clone(), signal as usize).map_err(failed)?;
        flag::register(signal, ASKED.clone()).map_err(failed)?;
    }
    let next = move || loop {
        match caught.swap(0, SeqCst) {
            0 => std::thread::sleep(POLL),
            signal => return signal as i32,
        }
    };
    // Only death by the signal tells a shell to leave its loop too.
    let die = |signal| drop(low_level::emulate_default_handler(signal));
    let watch = move || {
        let (signal, since) = (next(), Instant::now());
        std::thread::spawn(move || stop(|| die(signal)));
        // A disk or a pipe may hang. `timeout` sends its one signal twice.
        std::iter::repeat_with(next).filter(|_| since.elapsed() >= IMPATIENCE).for_each(die);
    };
    std::thread::Builder::new().spawn(watch).map(drop).map_err(failed)
}

/// Stops once standard input closes: the other end of [`attached`](crate::child::attached).
pub(crate) fn with_parent() {
    std::thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        stop(|| ())
    });
}

fn stop(die: impl FnOnce()) {
    let mut held = last_words();
    if let Some(say) = held.take() {
        say();
    }
    die();
    std::process::exit(1)
}
