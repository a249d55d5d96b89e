//! Work on other threads: long calls that Ctrl-C stops, and the steps of a batch.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use pcgrl_runtime::Monitor;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The time between two looks for a signal.
const PATIENCE: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 8 << 20;

/// Something to do on the thread that waits, or with none, word that the work has ended.
type Errand = Option<Box<dyn FnOnce(Python) -> PyResult<()> + Send>>;

/// Whether Python has stopped waiting, and the way to the thread that waits.
#[derive(Clone)]
pub(crate) struct Interrupt(Arc<AtomicBool>, mpsc::Sender<Errand>);

impl Interrupt {
    /// Has the waiting thread do something, since few game engines can be used from another. If that
    /// raises, the wait ends with its exception, and there is no result.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(Python) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (results, result) = mpsc::channel();
        self.1.send(Some(Box::new(move |py| errand(py).map(|it| _ = results.send(it))))).ok()?;
        result.recv().ok()
    }
}

impl Monitor for Interrupt {
    fn is_late(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Hands on each message of the log.
struct Log(mpsc::Sender<String>);

impl io::Write for Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        _ = self.0.send(String::from_utf8_lossy(bytes).trim().into());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A pool of `threads`, or with 0, of one for each core. rayon's global one would hang after a fork.
fn pool(threads: usize) -> PyResult<ThreadPool> {
    let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    builder.build().map_err(|error| PyOSError::new_err(error.to_string()))
}

/// A pool, and the process that has its threads. With none, or after a fork, the caller does the work.
#[derive(Clone, Default)]
pub(crate) struct Threads(Option<(Arc<ThreadPool>, u32)>);

impl Threads {
    pub(crate) fn new(count: usize) -> PyResult<Self> {
        Ok(Self(if count > 1 { Some((pool(count)?.into(), std::process::id())) } else { None }))
    }

    pub(crate) fn map<T: Send, R: Send>(
        &self,
        items: impl Iterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        let own = self.0.as_ref().filter(|(_, process)| *process == std::process::id());
        let Some((pool, _)) = own else { return items.map(work).collect() };
        let items: Vec<_> = items.collect();
        pool.install(|| items.into_par_iter().map(&work).collect())
    }
}

/// Does some `work` on other threads, and turns its warnings into Python's. A signal ends the wait at
/// once, and work that does not heed the interrupt runs on to its end unseen.
pub(crate) fn interruptible<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Interrupt) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let ((results, result), (log, warnings)) = (mpsc::channel(), mpsc::channel());
    let (asking, mut errands) = mpsc::channel();
    let interrupt = Interrupt(Arc::default(), asking);
    let own = interrupt.clone();
    let logger = tracing_subscriber::fmt().with_max_level(tracing::Level::WARN).without_time();
    let logger = logger.with_level(false).with_target(false).with_writer(Mutex::new(Log(log)));
    let pool = pool(0)?;
    pool.spawn(move || {
        let logged = || tracing::subscriber::with_default(logger.finish(), || work(&own));
        _ = results.send(catch_unwind(AssertUnwindSafe(logged)));
        _ = own.1.send(None);
    });
    loop {
        let waiting = &mut errands;
        let done = match py.detach(move || waiting.recv_timeout(PATIENCE)) {
            Ok(Some(errand)) => errand(py),
            Ok(None) => {
                for warning in warnings.try_iter() {
                    py.import("warnings")?.call_method1("warn", (warning,))?;
                }
                let ended = result.recv().expect("it was sent first");
                return ended.unwrap_or_else(|panic| resume_unwind(panic));
            }
            Err(_) => Ok(()),
        };
        done.and_then(|()| py.check_signals())
            .inspect_err(|_| interrupt.0.store(true, Ordering::Relaxed))?;
    }
}
