//! Building a request, a part at a time.

use std::ffi::c_char;

use pcgrl_game::text::MAX_SIDE;
use pcgrl_runtime::{Grid, Legend};
use wfc_core::Symbol;

use crate::generator::Generator;
use crate::pointers::{hand_over, items, needed, take_back, text};
use crate::status::{Result, Status, guard};

/// What levels are asked to be. One can serve for any number of them.
pub struct Request {
    pub(crate) own: pcgrl_runtime::Request,
    /// The one that its levels were read with.
    legend: Legend,
}

impl Request {
    pub(crate) fn of(&self, generator: &Generator) -> Result<&pcgrl_runtime::Request> {
        let problem = "the request was made for a generator with other tiles; make a new one";
        let fits = self.legend.characters() == generator.0.legend().characters();
        fits.then_some(&self.own).ok_or_else(|| Status::PcgrlBadRequest.because(problem))
    }
}

/// Starts a request for a generator, which asks for what that was trained for.
/// On a failure *request is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_request_new(
    generator: Option<&Generator>,
    request: *mut *mut Request,
) -> Status {
    let new = || {
        let legend = needed(generator, "generator")?.0.legend().clone();
        Ok(Request { own: pcgrl_runtime::Request::default(), legend })
    };
    guard(|| unsafe { hand_over(request, "request", new) })
}

/// Frees a request, or ignores NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_request_free(request: *mut Request) {
    unsafe { take_back(request) }
}

/// Sets a part of a request, as the flag of `pcgrl generate` with that name does. Where a flag takes
/// a file, give its text. A failure leaves the request as it was.
///
///     "size"               "48x22"
///     "guarantee"          "beatable"
///     "target"             "gold=12" or "coin=8..12". Each call adds one
///     "max-run"            "ladder=6". Each call adds one
///     "pin"                a level in which ? is free
///     "negative"           a level. Each call adds one
///     "after"              the stretch to follow
///     "endless"            "true" or "false", and so are "raw" and "random-shape"
///     "redraws"            "0"
///     "change-percentage"  "0.5"
///     "least-difference"   "0.4"
///     "unlike"             a level to differ from by that much. Each call adds one
///     "budget"             "2000": the most steps to take. It has no flag
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_request_set(
    request: Option<&mut Request>,
    name: *const c_char,
    value: *const c_char,
) -> Status {
    guard(|| {
        let (name, value) = unsafe { (text(name, "name")?, text(value, "value")?) };
        let refuse = |problem| Status::PcgrlBadRequest.because(format!("{name}: {problem}"));
        let Request { own, legend } = needed(request, "request")?;
        own.set(name, value, legend).map_err(refuse)
    })
}

/// Sets "after" from the width * height tiles of the last stretch, and its skins or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_request_follow(
    request: Option<&mut Request>,
    tiles: *const u8,
    skins: *const u16,
    width: usize,
    height: usize,
) -> Status {
    guard(|| {
        let request = needed(request, "request")?;
        if ![width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
            let problem = format!("after: it is {width}x{height}; give each side 1 to {MAX_SIDE}");
            return Err(Status::PcgrlBadRequest.because(problem));
        }
        let tiles = unsafe { items(tiles, width * height, "tiles") }?;
        let skins = unsafe { items(skins, width * height, "skins") }.ok();
        let symbol = |at: usize| Symbol { tile: tiles[at], skin: skins.map_or(0, |all| all[at]) };
        request.own.after = Some(Grid::from_symbols(width, height, |x, y| symbol(y * width + x)));
        Ok(())
    })
}
