//! `wfc` on PNGs.

use std::fs;

use png::{BitDepth, ColorType};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::scratch::{LEVEL, Scratch};

/// The greys that two bits can hold, which stand for `.`, `b`, `#` and any other character.
const GREYS: [u8; 4] = [0, 85, 170, 255];

fn encode(size: (usize, usize), colour: ColorType, depth: BitDepth, samples: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.0 as u32, size.1 as u32);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    if colour == ColorType::Indexed {
        encoder.set_palette(GREYS.iter().rev().flat_map(|&grey| [grey; 3]).collect::<Vec<_>>());
    }
    encoder.write_header().unwrap().write_image_data(samples).unwrap();
    bytes
}

fn decode(bytes: Vec<u8>) -> (usize, ColorType, Vec<u8>) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut samples = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut samples).unwrap();
    (frame.width as usize, frame.color_type, samples)
}

/// The shade of each tile of the level, from 0 to 3.
fn shades() -> Vec<u8> {
    let shade = |tile| ".b#".find(tile).unwrap_or(3) as u8;
    LEVEL.lines().flat_map(str::chars).map(shade).collect()
}

fn level_as(colour: ColorType, depth: BitDepth, samples: impl Fn(u8) -> Vec<u8>) -> Vec<u8> {
    let mut samples: Vec<_> = shades().into_iter().flat_map(samples).collect();
    if depth == BitDepth::Two {
        let pack = |four: &[u8]| four.iter().fold(0, |byte, sample| byte << 2 | sample);
        samples = samples.chunks(4).map(pack).collect();
    }
    encode((32, 22), colour, depth, &samples)
}

fn grey(shade: u8) -> u8 {
    GREYS[usize::from(shade)]
}

fn plain() -> Vec<u8> {
    level_as(ColorType::Rgb, BitDepth::Eight, |shade| vec![grey(shade); 3])
}

fn output(scratch: &Scratch, example: Vec<u8>, flags: &str) -> Vec<u8> {
    scratch.write("in/example.png", example);
    scratch.ok(&format!("wfc --examples in --count 1 --seed 1 --out out --force {flags}"));
    fs::read(scratch.path("out/0000.png")).unwrap()
}

#[test]
fn every_kind_of_png_reads_like_the_plain_one() {
    use {BitDepth::*, ColorType::*};

    let scratch = Scratch::new();
    let expected = output(&scratch, plain(), "");
    let text: String = shades().chunks(32).map(|row| format!("{row:?}\n")).collect();
    scratch.write("shades.txt", text.replace([',', ' ', '[', ']'], ""));
    let as_text = scratch.ok("wfc --examples shades.txt --count 1 --seed 1").replace('\n', "");
    let samples = as_text.bytes().flat_map(|digit| [grey(digit - b'0'); 3]).collect();
    assert_eq!(decode(expected.clone()), (32, Rgb, samples));

    for (name, example) in [
        ("indexed", level_as(Indexed, Eight, |shade| vec![3 - shade])),
        ("2-bit indexed", level_as(Indexed, Two, |shade| vec![3 - shade])),
        ("grey", level_as(Grayscale, Eight, |shade| vec![grey(shade)])),
        ("2-bit grey", level_as(Grayscale, Two, |shade| vec![shade])),
        ("16-bit grey", level_as(Grayscale, Sixteen, |shade| vec![grey(shade); 2])),
        ("grey and alpha", level_as(GrayscaleAlpha, Eight, |shade| vec![grey(shade), 255])),
        ("16-bit", level_as(Rgb, Sixteen, |shade| vec![grey(shade); 6])),
        ("alpha", level_as(Rgba, Eight, |shade| [&[grey(shade); 3][..], &[255]].concat())),
        ("both", level_as(Rgba, Sixteen, |shade| [&[grey(shade); 6][..], &[255; 2]].concat())),
    ] {
        assert!(output(&scratch, example, "") == expected, "{name}");
    }
}

#[test]
fn transparent_pixels_are_one_tile_and_are_free_in_pins() {
    let scratch = Scratch::new();
    let hiding = |hidden: fn(usize) -> u8| {
        let pixel = |(at, shade)| if shade == 0 { [hidden(at), 0] } else { [grey(shade), 255] };
        let samples: Vec<_> = shades().into_iter().enumerate().flat_map(pixel).collect();
        encode((32, 22), ColorType::GrayscaleAlpha, BitDepth::Eight, &samples)
    };
    let clear = output(&scratch, hiding(|_| 0), "");
    assert!(output(&scratch, hiding(|at| at as u8), "") == clear);
    assert_eq!(decode(clear).1, ColorType::Rgba);

    let pins = |grey: u8| {
        let samples: Vec<_> =
            (0..100).flat_map(|at| [grey, if at / 10 == 4 { 255 } else { 0 }]).collect();
        scratch.write(
            "pins.png",
            encode((10, 10), ColorType::GrayscaleAlpha, BitDepth::Eight, &samples),
        );
    };
    pins(85);
    let (width, _, samples) = decode(output(&scratch, plain(), "--pin pins.png"));
    assert_eq!((width, &samples[120..150]), (10, &[85; 30][..]));
    assert!(samples.contains(&0));
    pins(86);
    scratch.refuses(
        "wfc --examples in --pin pins.png --out other",
        "pins.png: pixel row 5, column 1: no example has this tile, of RGBA colour #565656ff",
    );
}

#[test]
fn tiles_of_several_pixels_give_the_levels_that_single_ones_do() {
    let scratch = Scratch::new();
    // Each tile is a dot of its grey on white.
    let dotted = |greys: Vec<u8>| -> Vec<u8> {
        let pixel = |x: usize, y: usize| match (x % 3, y % 3) {
            (2, 1) => greys[y / 3 * 32 + x / 3],
            _ => 255,
        };
        (0..96 * 66).flat_map(|at| [pixel(at % 96, at / 96); 3]).collect()
    };
    let small = decode(output(&scratch, plain(), "")).2;
    let samples = dotted(shades().into_iter().map(grey).collect());
    let example = encode((96, 66), ColorType::Rgb, BitDepth::Eight, &samples);
    let large = decode(output(&scratch, example, "--tile-size 3")).2;
    assert!(large == dotted(small.into_iter().step_by(3).collect()));
    scratch.refuses("wfc --examples in --tile-size 4", "96x66 pixels is no whole number of 4x4");
}

#[test]
fn photographs_and_broken_or_tiny_pictures_are_refused_by_name() {
    let scratch = Scratch::new();
    let photograph = |side: usize, colour: ColorType| {
        let rng = &mut Pcg64Mcg::seed_from_u64(1);
        let samples = 0..side * side * colour.samples();
        let lit = samples.map(|at| (at / colour.samples() % side * 200 / side) as u8);
        let grainy: Vec<_> = lit.map(|light| light + rng.random_range(0..6)).collect();
        encode((side, side), colour, BitDepth::Eight, &grainy)
    };
    let mut flipped = plain();
    flipped[70] ^= 1;
    let posterised: Vec<_> =
        decode(photograph(200, ColorType::Rgb)).2.iter().map(|at| at % 3 * 99).collect();
    let indexed = |palette: usize, alphas: usize| {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 4, 4);
        encoder.set_color(ColorType::Indexed);
        encoder.set_palette(vec![0; palette]);
        encoder.set_trns(vec![0; alphas]);
        encoder.write_header().unwrap().write_image_data(&[0; 16]).unwrap();
        bytes
    };
    let vast = encode((5000, 1), ColorType::Grayscale, BitDepth::Eight, &[0; 5000]);
    for (content, expected) in [
        (photograph(300, ColorType::Rgb), "this is the 257th colour"),
        (photograph(60, ColorType::Grayscale), "it looks like a photograph"),
        (photograph(400, ColorType::Grayscale), "it looks like a photograph"),
        (encode((200, 200), ColorType::Rgb, BitDepth::Eight, &posterised), "like a photograph"),
        (indexed(6, 3), "the PNG is broken: it has more transparencies than colours"),
        (indexed(4, 1), "the PNG is broken: its palette has the wrong length"),
        (vast, "the picture is 5000x1 pixels, over the limit of 1024 a side"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF".to_vec(), "it is a JPEG picture"),
        (plain()[..100].to_vec(), "the PNG is broken: it is cut short"),
        (flipped, "the PNG is broken: "),
        (Vec::new(), "the PNG is broken: it does not start as one"),
        (photograph(2, ColorType::Rgb), "2x2 is smaller than a 3x3 pattern"),
    ] {
        scratch.write("bad.png", content);
        let (_, log) = scratch.run("wfc --examples bad.png --out out", 2);
        assert!(log.starts_with("error: bad.png: ") && log.contains(expected), "{log}");
    }
    assert!(!scratch.path("out").exists());

    scratch.write("good.png", plain());
    for (words, expected) in [
        ("good.png", "the levels are pictures; give --out DIR"),
        ("good.png level.txt", "level.txt: it is no PNG, and the first example is one"),
        ("level.txt --negative good.png", "good.png: it is a picture, and the first example is"),
        ("good.png --game lode-runner", "good.png: it is a picture, and a game's levels are text"),
    ] {
        scratch.refuses(&format!("wfc --examples {words}"), expected);
    }
}
