//! Loading a generator, and asking what its tiles are.

use std::ffi::c_char;

use pcgrl_game::Role;
use serde_json::json;

use crate::pointers::{copy, copy_text, hand_over, items, needed, put, take_back};
use crate::status::{Status, guard};

/// All that making levels needs.
pub struct Generator(pub(crate) pcgrl_runtime::Generator);

/// Reads the bytes of a generator file, which are not needed afterwards.
/// On a failure *generator is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_generator_load(
    bytes: *const u8,
    length: usize,
    generator: *mut *mut Generator,
) -> Status {
    guard(|| unsafe {
        hand_over(generator, "generator", || {
            Ok(Generator(pcgrl_runtime::Generator::from_bytes(items(bytes, length, "bytes")?)?))
        })
    })
}

/// Frees a generator, or ignores NULL. Its levels and requests stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_generator_free(generator: *mut Generator) {
    unsafe { take_back(generator) }
}

/// The size of its levels in tiles, unless a request gives another.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_generator_size(
    generator: Option<&Generator>,
    width: *mut usize,
    height: *mut usize,
) -> Status {
    guard(|| unsafe {
        let size = needed(generator, "generator")?.0.size();
        put(width, size.width, "width").and(put(height, size.height, "height"))
    })
}

/// Copies the character of each tile's number, as a Unicode code point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_generator_legend(
    generator: Option<&Generator>,
    buffer: *mut u32,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| {
        let characters = needed(generator, "generator")?.0.legend().characters();
        let points: Vec<u32> = characters.iter().map(|&it| it.into()).collect();
        unsafe { copy(&points, buffer, capacity, length) }
    })
}

/// If it learnt from maps, copies what each of their layers holds at a place that has this skin,
/// from the bottom up: Tiled's global tile ID, an IntGrid value, one more than LDtk's tile ID, or a
/// table's number. 0 is nothing. A skin of 0 is PCGRL_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_generator_stack(
    generator: Option<&Generator>,
    skin: u16,
    buffer: *mut i64,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| {
        let unknown = || Status::PcgrlNotFound.because(format!("skin {skin} has no stack"));
        let stack = needed(generator, "generator")?.0.stack(skin).ok_or_else(unknown)?;
        unsafe { copy(stack, buffer, capacity, length) }
    })
}

/// Copies a JSON object: the "game"'s name, the "width" and "height", the "character", "name" and
/// "roles" of each of its "tiles", and the names of its maps' "layers".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pcgrl_generator_describe(
    generator: Option<&Generator>,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| {
        let own = &needed(generator, "generator")?.0;
        let (game, size) = (own.game(), own.size());
        let describe = |(tile, character)| {
            let roles: &[Role] = game.map_or(&[], |game| game.roles(tile));
            let name = game.and_then(|game| game.tile_name(tile));
            json!({ "character": character, "name": name, "roles": roles })
        };
        let tiles: Vec<_> = (0..).zip(own.legend().characters()).map(describe).collect();
        let all = json!({
            "game": own.game_name(),
            "width": size.width,
            "height": size.height,
            "tiles": tiles,
            "layers": own.layers(),
        });
        unsafe { copy_text(all.to_string(), buffer, capacity, length) }
    })
}
