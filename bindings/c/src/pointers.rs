//! Reading and writing through a caller's pointers, each of which is null or valid.

use std::ffi::{CStr, c_char};
use std::ptr;

use crate::status::{Failure, Result, Status};

fn null(name: &str) -> Failure {
    Status::PcgrlNullPointer.because(format!("`{name}` is NULL; give a pointer"))
}

pub(crate) fn needed<T>(value: Option<T>, name: &str) -> Result<T> {
    value.ok_or_else(|| null(name))
}

pub(crate) unsafe fn items<'a, T>(first: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if first.is_null() {
        return Err(null(name));
    }
    // A length of -1, as from a failed `ftell`, must not become a slice.
    if count > isize::MAX as usize / size_of::<T>() {
        let problem = format!("`{name}` cannot have {count} items; give its true length");
        return Err(Status::PcgrlShortBuffer.because(problem));
    }
    Ok(unsafe { std::slice::from_raw_parts(first, count) })
}

pub(crate) unsafe fn text<'a>(first: *const c_char, name: &str) -> Result<&'a str> {
    if first.is_null() {
        return Err(null(name));
    }
    let refuse = |_| Status::PcgrlBadRequest.because(format!("`{name}` is not UTF-8; convert it"));
    unsafe { CStr::from_ptr(first) }.to_str().map_err(refuse)
}

/// The place may hold no value yet.
pub(crate) unsafe fn put<T: Copy>(place: *mut T, value: T, name: &str) -> Result {
    if place.is_null() {
        return Err(null(name));
    }
    unsafe { place.write(value) };
    Ok(())
}

/// Gives the caller a handle to what `make` makes, or if that fails, null.
pub(crate) unsafe fn hand_over<T>(
    place: *mut *mut T,
    name: &str,
    make: impl FnOnce() -> Result<T>,
) -> Result {
    unsafe { put(place, ptr::null_mut(), name) }?;
    unsafe { put(place, Box::into_raw(Box::new(make()?)), name) }
}

pub(crate) unsafe fn take_back<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// Copies items as the head of the header says.
pub(crate) unsafe fn copy<T: Copy>(
    all: &[T],
    buffer: *mut T,
    capacity: usize,
    length: *mut usize,
) -> Result {
    let count = all.len();
    if !length.is_null() {
        unsafe { length.write(count) };
    }
    if buffer.is_null() {
        return if capacity == 0 && !length.is_null() { Ok(()) } else { Err(null("buffer")) };
    }
    if capacity < count {
        let problem = format!("the buffer has room for {capacity} items; give it {count}");
        return Err(Status::PcgrlShortBuffer.because(problem));
    }
    unsafe { buffer.copy_from_nonoverlapping(all.as_ptr(), count) };
    Ok(())
}

pub(crate) unsafe fn copy_text(
    text: String,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> Result {
    unsafe { copy((text + "\0").as_bytes(), buffer.cast(), capacity, length) }
}
