//! Making a level, and reading it.

use std::ffi::{c_char, c_void};
use std::ops::ControlFlow;

use pcgrl_runtime::Progress;

use crate::generator::Generator;
use crate::pointers::{copy, copy_text, hand_over, needed, put, take_back};
use crate::request::Request;
use crate::status::{Result, Status, guard};

/// A level's tiles, and the moves that win it.
pub struct Level(pub(crate) pcgrl_runtime::Level);

/// What the player does in one turn. A fall is a move down for each tile.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
#[allow(missing_docs, clippy::enum_variant_names, reason = "C has one space of names")]
pub enum Move {
    PcgrlLeft = 0,
    PcgrlRight = 1,
    PcgrlUp = 2,
    PcgrlDown = 3,
    PcgrlWait = 4,
    PcgrlDigLeft = 5,
    PcgrlDigRight = 6,
    PcgrlUpLeft = 7,
    PcgrlUpRight = 8,
    PcgrlDownLeft = 9,
    PcgrlDownRight = 10,
}

/// Is called before each step, on the thread that generates, with the steps taken and the attempts
/// that have ended. It returns 0 to go on, and anything else to cancel. It must not throw or longjmp,
/// nor change or free the generator or the request.
pub type Watch =
    Option<unsafe extern "C" fn(context: *mut c_void, steps: u64, attempts: usize) -> i32>;

/// Makes the level of `pcgrl generate --count 1 --seed SEED`. `request` may be NULL.
/// On a failure *level is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_generate(
    generator: Option<&Generator>,
    request: Option<&Request>,
    seed: u64,
    level: *mut *mut Level,
) -> Status {
    unsafe { pcgrl_generate_watched(generator, request, seed, None, std::ptr::null_mut(), level) }
}

/// Makes the same level, unless `watch` cancels the work. It and its `context` may be NULL too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_generate_watched(
    generator: Option<&Generator>,
    request: Option<&Request>,
    seed: u64,
    watch: Watch,
    context: *mut c_void,
    level: *mut *mut Level,
) -> Status {
    let ask = |Progress { steps, attempts, .. }| match watch {
        Some(watch) if unsafe { watch(context, steps, attempts) } != 0 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let make = || {
        let (generator, usual) = (needed(generator, "generator")?, Default::default());
        let request = request.map_or(Ok(&usual), |request| request.of(generator))?;
        Ok(Level(generator.0.generate_watched(request, seed, ask)?))
    };
    guard(|| unsafe { hand_over(level, "level", make) })
}

/// Frees a level, or ignores NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_level_free(level: *mut Level) {
    unsafe { take_back(level) }
}

/// Its size in tiles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_level_size(
    level: Option<&Level>,
    width: *mut usize,
    height: *mut usize,
) -> Status {
    guard(|| unsafe {
        let grid = needed(level, "level")?.0.grid();
        put(width, grid.width(), "width").and(put(height, grid.height(), "height"))
    })
}

/// Copies its tiles' numbers, row by row from the top left.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_level_tiles(
    level: Option<&Level>,
    buffer: *mut u8,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| unsafe { copy(needed(level, "level")?.0.grid().tiles(), buffer, capacity, length) })
}

/// Copies the skin of each tile, for pcgrl_generator_stack. Unless it comes from maps, it has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_level_skins(
    level: Option<&Level>,
    buffer: *mut u16,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| unsafe { copy(needed(level, "level")?.0.grid().skins(), buffer, capacity, length) })
}

/// Copies it as text, with a line for each row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_level_text(
    level: Option<&Level>,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| unsafe { copy_text(needed(level, "level")?.0.to_string(), buffer, capacity, length) })
}

/// Sets *meets to 1 if it meets its request, and to 0 if not, which only a raw level can.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_level_meets_request(
    level: Option<&Level>,
    meets: *mut i32,
) -> Status {
    guard(|| unsafe { put(meets, needed(level, "level")?.0.meets_request().into(), "meets") })
}

/// Copies the name of what was proved of it, such as "completable". In Lode Runner, only "beatable"
/// means that it was won against its guards. If nothing was proved, it is PCGRL_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_level_guarantee(
    level: Option<&Level>,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| {
        let guarantee = found(needed(level, "level")?.0.guarantee(), "guarantee")?;
        unsafe { copy_text(guarantee.to_string(), buffer, capacity, length) }
    })
}

/// The place at which play starts. In mazes, Zelda and Sokoban it is PCGRL_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_level_start(
    level: Option<&Level>,
    x: *mut usize,
    y: *mut usize,
) -> Status {
    guard(|| unsafe {
        let start = found(needed(level, "level")?.0.start(), "start")?;
        put(x, start.0, "x").and(put(y, start.1, "y"))
    })
}

/// Copies the moves that win it from there. A completable or solvable level comes with them. For any
/// other, the first call makes a short search, which may end in PCGRL_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_level_solution(
    level: Option<&Level>,
    buffer: *mut Move,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| {
        let moves = found(needed(level, "level")?.0.solution(), "solution")?;
        unsafe { copy(&numbered(moves), buffer, capacity, length) }
    })
}

/// In a game with physics, copies the keys that win it from there, a byte for each frame. That is the sum
/// of 1 for left, 2 for right, 4 for up, 8 for down and 16 for jump. In any other it is PCGRL_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_level_keys(
    level: Option<&Level>,
    buffer: *mut u8,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| {
        let keys = found(needed(level, "level")?.0.keys(), "list of keys")?;
        unsafe { copy(&keys.iter().map(|it| it.0).collect::<Vec<_>>(), buffer, capacity, length) }
    })
}

/// In a stretch that follows another, copies the moves from where that one's solution ends to this
/// one's start. In any other level it is PCGRL_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_level_approach(
    level: Option<&Level>,
    buffer: *mut Move,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| {
        let moves = found(needed(level, "level")?.0.approach(), "approach")?;
        unsafe { copy(&numbered(moves), buffer, capacity, length) }
    })
}

/// In Lode Runner, copies keys that beat the guards, as the line of JSON that `pcgrl replay` takes.
/// A beatable level comes with them. For any other, the first call makes a short search, which may
/// end in PCGRL_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_level_play(
    level: Option<&Level>,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| {
        let play = found(needed(level, "level")?.0.play(), "play against guards")?;
        unsafe { copy_text(serde_json::json!(play).to_string(), buffer, capacity, length) }
    })
}

fn found<T>(value: Option<T>, what: &str) -> Result<T> {
    value.ok_or_else(|| Status::PcgrlNotFound.because(format!("no {what} is known for this level")))
}

fn numbered(moves: &[pcgrl_runtime::Move]) -> Vec<Move> {
    use pcgrl_runtime::Move::*;

    let number = |each: &pcgrl_runtime::Move| match each {
        Left => Move::PcgrlLeft,
        Right => Move::PcgrlRight,
        Up => Move::PcgrlUp,
        Down => Move::PcgrlDown,
        Wait => Move::PcgrlWait,
        DigLeft => Move::PcgrlDigLeft,
        DigRight => Move::PcgrlDigRight,
        UpLeft => Move::PcgrlUpLeft,
        UpRight => Move::PcgrlUpRight,
        DownLeft => Move::PcgrlDownLeft,
        DownRight => Move::PcgrlDownRight,
        other => unreachable!("the move {other} has no number"),
    };
    moves.iter().map(number).collect()
}
