//! The caller's own check of each level.

use std::ffi::c_void;
use std::sync::atomic::{AtomicPtr, Ordering};

use pcgrl_runtime::Finding;

use crate::level::Level;
use crate::pointers::needed;
use crate::request::Request;
use crate::status::{Status, guard};

/// The places that a check wants repaired.
pub struct Flaws(Finding);

/// Is called with each level that meets the rest of the request, on the thread that generates. It
/// returns 0 to pass the level and 1 to reject it, and anything else ends the work with
/// PCGRL_CHECK_FAILED. `level` and `flaws` last only for the call. It must not throw or longjmp, nor
/// free anything that is in use.
pub type Check = Option<
    unsafe extern "C" fn(context: *mut c_void, level: *const Level, flaws: *mut Flaws) -> i32,
>;

/// Adds a check that every level must pass. `context` is handed to it, and may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_request_check(
    request: Option<&mut Request>,
    check: Check,
    context: *mut c_void,
) -> Status {
    guard(|| {
        // The header leaves it to the caller to share a context between threads soundly.
        let (check, context) = (needed(check, "check")?, AtomicPtr::new(context));
        needed(request, "request")?.own.add_check(move |level| {
            let (level, mut flaws) = (Level(level.clone()), Flaws(false.into()));
            match unsafe { check(context.load(Ordering::Relaxed), &level, &mut flaws) } {
                0 => true.into(),
                1 => flaws.0,
                other => Finding::of_error(format!(
                    "the check returned {other}; return 0 to pass a level, or 1 to reject it"
                )),
            }
        });
        Ok(())
    })
}

/// Names a place to repair if the level is rejected, as its column and row from 0 at the top left.
/// A level that is rejected with none is made again.
#[unsafe(no_mangle)]
pub extern "C" fn pcgrl_flaws_add(flaws: Option<&mut Flaws>, x: usize, y: usize) -> Status {
    guard(|| needed(flaws, "flaws").map(|flaws| flaws.0.add_flaws([(x, y)])))
}
