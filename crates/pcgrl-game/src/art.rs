//! The pictures of tiles.
//!
//! A *shape* is eight rows of eight inks, with a space between rows. `.` is the background, `m` and
//! `d` are shadows, and `w` is a highlight.

/// The side of a sprite in pixels.
pub const SIDE: usize = 8;

/// Red, green and blue.
pub type Colour = [u8; 3];

/// A tile's pixels, in reading order.
pub type Sprite = [Colour; SIDE * SIDE];

pub const PALETTE: &[(u8, Colour)] = &[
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

/// Whether a text is a shape in the inks that [`tinted`] tells apart.
pub(crate) fn is_shape(text: &str) -> bool {
    let is_row = |row: &str| row.len() == SIDE && row.bytes().all(|ink| b".#dw".contains(&ink));
    text.split(' ').count() == SIDE && text.split(' ').all(is_row)
}

/// A shape in the colours of its own inks.
pub fn inked(shape: &str) -> Sprite {
    draw(shape, colour_of)
}

/// The colour of a shape's first ink that is no background, shadow or highlight.
pub(crate) fn main_colour(shape: &str) -> Colour {
    colour_of(shape.bytes().find(|ink| !b" .mdw".contains(ink)).unwrap_or(b'.'))
}

fn colour_of(ink: u8) -> Colour {
    PALETTE.iter().find(|(name, _)| *name == ink).unwrap_or(&PALETTE[0]).1
}

/// A shape in shades of one colour.
pub(crate) fn tinted(shape: &str, colour: Colour, background: Colour) -> Sprite {
    draw(shape, |ink| match ink {
        b'.' => background,
        b'm' | b'd' => colour.map(|value| value / 9 * 5),
        b'w' => colour.map(|value| 255 - (255 - value) / 3),
        _ => colour,
    })
}

fn draw(shape: &str, colour: impl Fn(u8) -> Colour) -> Sprite {
    std::array::from_fn(|at| colour(shape.as_bytes()[at + at / SIDE]))
}

pub const BLANK: &str = "........ ........ ........ ........ ........ ........ ........ ........";
pub const BLOCK: &str = "sssssssd sssssssd sssssssd sssssssd sssssssd sssssssd sssssssd dddddddd";
pub const BRICK: &str = "bbbbbmbb bbbbbmbb bbbbbmbb mmmmmmmm bmbbbbbb bmbbbbbb bmbbbbbb mmmmmmmm";
pub const LADDER: &str = ".l....l. .llllll. .l....l. .l....l. .l....l. .llllll. .l....l. .l....l.";
pub const ROPE: &str = "........ rrrrrrrr ........ ........ ........ ........ ........ ........";
pub const SPIKES: &str = "........ ........ .w...w.. .x...x.. xxx.xxx. xxx.xxx. xxxxxxxx mmmmmmmm";
pub const GOLD: &str = "........ ........ ........ ...wg... ..wggg.. .wggggg. .gggggg. .gggggg.";
pub const GATE: &str = "..llll.. .lmmmml. .lmmmml. .lmmmml. .lmmwml. .lmmmml. .lmmmml. .lmmmml.";
pub const PLATFORM: &str =
    "wwwwwwww rrrrrrrr dddddddd .d....d. ........ ........ ........ ........";
pub const COIN: &str = "........ ...gg... ..gwgg.. ..gwgg.. ..gwgg.. ..gggd.. ...gd... ........";
pub const KEY: &str = "........ ........ ggg..... g.gggggg ggg..g.g .....g.g ........ ........";
pub const DOOR: &str = "dddddddd drrrrrrd drr..rrd drr..rrd drrr.rrd drrr.rrd drrrrrrd dddddddd";
pub const ENEMY: &str = "..eeee.. .e.ee.e. .eeeeee. ..eeee.. .eeeeee. e.eeee.e ..e..e.. .ee..ee.";
pub const HERO: &str = "...pp... ...pp... .pppppp. p..pp..p ...pp... ..pppp.. ..p..p.. .pp..pp.";
