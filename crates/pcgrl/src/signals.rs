//! What tells the process to stop.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use pcgrl_project::{Error, Result};
use pcgrl_train::stopping::{ASKED, last_words, stop};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

const POLL: Duration = Duration::from_millis(20);
/// After this, another signal does not wait for the last words.
const IMPATIENCE: Duration = Duration::from_secs(1);

/// Has a write past `ulimit -f` fail as on a full disk, and not kill the process.
pub(crate) fn survive_a_file_limit() {
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}

/// Stops on Ctrl-C and SIGTERM. SIGHUP is left alone, or `nohup` would no longer work.
/// Ctrl-C on a script also stops the runs that it put in the background, unless by `setsid`.
pub(crate) fn stop_on_signals() -> Result<()> {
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

/// Does some work that watches for Ctrl-C and SIGTERM itself. If one came, it ends the process afterwards.
pub(crate) fn finishing_first(work: impl FnOnce() -> Result<()>) -> Result<()> {
    stop_on_signals()?;
    let held = last_words();
    let done = work();
    if done.is_err() || !ASKED.load(SeqCst) {
        // A signal must not cut short the words of an error.
        std::mem::forget(held);
        return done;
    }
    drop(held);
    loop {
        std::thread::park();
    }
}

/// Stops once standard input closes: the other end of [`attached`](pcgrl_train::child::attached).
pub(crate) fn stop_with_parent() {
    std::thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        stop(|| ())
    });
}
