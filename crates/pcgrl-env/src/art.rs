//! The pictures of tiles. A sprite is eight rows of eight inks, with a space between rows.

/// The side of a sprite in pixels.
pub const SIDE: usize = 8;

/// Each ink and its colour. The first is for a frame, and `.` is the background.
pub const PALETTE: &[(u8, [u8; 3])] = &[
    (b' ', [0x3a, 0x3f, 0x52]),
    (b'.', [0x10, 0x13, 0x1f]),
    (b'b', [0xb8, 0x55, 0x3a]),
    (b'm', [0x5c, 0x2a, 0x22]),
    (b's', [0x7f, 0x8a, 0x9e]),
    (b'd', [0x4d, 0x55, 0x68]),
    (b'l', [0xd9, 0xde, 0xe8]),
    (b'r', [0xc9, 0xa8, 0x77]),
    (b'g', [0xff, 0xc8, 0x2e]),
    (b'w', [0xff, 0xf4, 0xc2]),
    (b'e', [0xd8, 0x6b, 0xf2]),
    (b'p', [0x4f, 0xe3, 0x9a]),
    (b'x', [0xf0, 0x20, 0x30]),
];

/// The place of an ink in the palette. One that is not there gets the frame's.
pub fn number_of(ink: u8) -> usize {
    PALETTE.iter().position(|&(name, _)| name == ink).unwrap_or_default()
}

pub(crate) const BLANK: &str =
    "........ ........ ........ ........ ........ ........ ........ ........";
pub(crate) const BLOCK: &str =
    "sssssssd sssssssd sssssssd sssssssd sssssssd sssssssd sssssssd dddddddd";
pub(crate) const HERO: &str =
    "...pp... ...pp... .pppppp. p..pp..p ...pp... ..pppp.. ..p..p.. .pp..pp.";
