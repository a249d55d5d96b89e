//! Error codes and their messages.

use std::cell::RefCell;
use std::ffi::c_char;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pcgrl_runtime::Error;

/// The bytes of the longest message, with its zero.
const MAX_MESSAGE: usize = 2048;

/// How a call went. Later releases may add codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
#[allow(clippy::enum_variant_names, reason = "C has one space of names")]
pub enum Status {
    /// It went well.
    PcgrlOk = 0,
    /// A pointer that is needed is NULL.
    PcgrlNullPointer = 1,
    /// The buffer is too short for what was to be copied into it, or cannot have the length given.
    PcgrlShortBuffer = 2,
    /// The bytes are no generator file.
    PcgrlForeignFile = 3,
    /// The file is from a later release.
    PcgrlNewerFile = 4,
    /// The file was cut short or changed, or makes no sense.
    PcgrlDamagedFile = 5,
    /// A part of the request cannot be read, or this generator refuses it.
    PcgrlBadRequest = 6,
    /// It is certain that no level fits the request.
    PcgrlInfeasible = 7,
    /// Too many attempts in a row failed.
    PcgrlGaveUp = 8,
    /// The request's budget of steps was spent.
    PcgrlOutOfBudget = 9,
    /// The watcher ended the work.
    PcgrlCancelled = 10,
    /// The level or the generator has no such thing.
    PcgrlNotFound = 11,
    /// A fault in this library. The handles can still be used.
    PcgrlInternalError = 12,
    /// The request's check returned neither 0 nor 1.
    PcgrlCheckFailed = 13,
}

pub(crate) struct Failure(Status, String);

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

impl Status {
    pub(crate) fn because(self, problem: impl Display) -> Failure {
        Failure(self, problem.to_string())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Foreign => Status::PcgrlForeignFile,
            Error::Newer(_) => Status::PcgrlNewerFile,
            Error::Damaged | Error::Invalid(_) => Status::PcgrlDamagedFile,
            Error::Infeasible { .. } => Status::PcgrlInfeasible,
            Error::GaveUp { .. } => Status::PcgrlGaveUp,
            Error::OutOfBudget => Status::PcgrlOutOfBudget,
            Error::Check(_) => Status::PcgrlCheckFailed,
            Error::Cancelled => Status::PcgrlCancelled,
            _ => Status::PcgrlBadRequest,
        };
        status.because(error)
    }
}

thread_local! {
    /// It has no destructor, which could outlive a library that is unloaded.
    static MESSAGE: RefCell<[u8; MAX_MESSAGE]> = const { RefCell::new([0; MAX_MESSAGE]) };
}

/// Does the work of a C function, and lets no panic out.
pub(crate) fn guard(work: impl FnOnce() -> Result) -> Status {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
        Err(Status::PcgrlInternalError.because(format!("pcgrl has a fault: {cause}; report it")))
    });
    let Err(Failure(status, problem)) = outcome else { return Status::PcgrlOk };
    let kept = &problem.as_bytes()[..problem.floor_char_boundary(MAX_MESSAGE - 1)];
    MESSAGE.with_borrow_mut(|message| {
        message[..kept.len()].copy_from_slice(kept);
        message[kept.len()] = 0;
    });
    status
}

/// Why this thread's last call that failed did so, as a sentence that says what would work.
/// It is never NULL, and lasts until the thread ends or has another failure.
#[unsafe(no_mangle)]
pub extern "C" fn pcgrl_last_error() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast())
}

/// The library's release, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn pcgrl_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
