//! What JavaScript needs beside the C interface. Only `bindings/js` calls it.

use std::alloc::{Layout, alloc, dealloc};
use std::ffi::{c_char, c_void};

use crate::check::{Check, Flaws};
use crate::level::{Level, Watch};
use crate::pointers::{copy_text, text};
use crate::status::{Status, guard};

#[allow(improper_ctypes, reason = "JavaScript only hands the pointers back")]
#[link(wasm_import_module = "pcgrl")]
unsafe extern "C" {
    fn watch(context: *mut c_void, steps: u64, attempts: usize) -> i32;
    fn check(context: *mut c_void, level: *const Level, flaws: *mut Flaws) -> i32;
}

fn layout(bytes: usize) -> Option<Layout> {
    Layout::from_size_align(bytes.max(1), align_of::<u64>()).ok()
}

/// Null if there is no room.
#[unsafe(no_mangle)]
extern "C" fn pcgrl_allocate(bytes: usize) -> *mut u8 {
    layout(bytes).map_or(std::ptr::null_mut(), |layout| unsafe { alloc(layout) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcgrl_release(block: *mut u8, bytes: usize) {
    layout(bytes).into_iter().for_each(|layout| unsafe { dealloc(block, layout) });
}

/// A pointer to the imported watcher, which JavaScript cannot make.
#[unsafe(no_mangle)]
extern "C" fn pcgrl_watcher() -> Watch {
    Some(watch)
}

/// A pointer to the imported check.
#[unsafe(no_mangle)]
extern "C" fn pcgrl_checker() -> Check {
    Some(check)
}

/// This keeps the mark in the module, where `pcgrl export --web` looks for it.
#[unsafe(no_mangle)]
extern "C" fn pcgrl_mark() -> *const u8 {
    pcgrl_play::MODULE_MARK.as_ptr()
}

/// Answers a question of the exported page about play.
#[unsafe(no_mangle)]
unsafe extern "C" fn pcgrl_answer(
    kind: *const c_char,
    question: *const c_char,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| unsafe {
        let answer =
            pcgrl_play::answer(text(kind, "kind")?, text(question, "question")?.as_bytes());
        let answer = answer.map_err(|problem| Status::PcgrlBadRequest.because(problem))?;
        copy_text(answer.to_string(), buffer, capacity, length)
    })
}
