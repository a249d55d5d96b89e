//! What C cannot check. `tests/guards.c` has the rest.

use std::ffi::CStr;
use std::path::Path;

use crate::status::{Status, guard, pcgrl_last_error};

fn last_error() -> String {
    unsafe { CStr::from_ptr(pcgrl_last_error()) }.to_str().unwrap().into()
}

#[test]
fn a_panic_becomes_a_code_and_a_message() {
    let index = std::hint::black_box(3);
    assert_eq!(guard(|| panic!("tile {index}")), Status::PcgrlInternalError);
    assert_eq!(last_error(), "pcgrl has a fault: tile 3; report it");
    assert_eq!(guard(|| panic!("plain")), Status::PcgrlInternalError);
    assert_eq!(last_error(), "pcgrl has a fault: plain; report it");
}

#[test]
fn a_long_message_is_cut_between_characters() {
    guard(|| Err(Status::PcgrlBadRequest.because("é".repeat(2000))));
    assert_eq!(last_error(), "é".repeat(1023));
}

#[test]
fn the_header_is_the_one_that_the_source_gives() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(root.join("src/lib.rs"));
    let changed = builder.generate().unwrap().write_to_file(root.join("include/pcgrl.h"));
    assert!(!changed, "include/pcgrl.h was out of date, and has been written again; commit it");
}
