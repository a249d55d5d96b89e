//! Pictures, animations, Tiled maps and TotalRecall's text.

use std::fs::{self, File};
use std::io::{BufReader, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::scratch::{LEVEL, Scratch};

type Pixels = Vec<[u8; 3]>;

fn png(scratch: &Scratch, name: &str) -> Pixels {
    let file = BufReader::new(File::open(scratch.path(name)).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    bytes.as_chunks().0.to_vec()
}

/// The whole picture after each frame.
pub(crate) fn gif(scratch: &Scratch, name: &str) -> Vec<Pixels> {
    let mut decoder = gif::Decoder::new(File::open(scratch.path(name)).unwrap()).unwrap();
    let width = usize::from(decoder.width());
    let (mut shown, mut all) = (vec![[0; 3]; width * usize::from(decoder.height())], Vec::new());
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        let colours = frame.palette.as_ref().unwrap().as_chunks().0;
        let [left, top, columns] = [frame.left, frame.top, frame.width].map(usize::from);
        for (at, &index) in
            frame.buffer.iter().enumerate().filter(|it| Some(*it.1) != frame.transparent)
        {
            shown[(top + at / columns) * width + left + at % columns] = colours[usize::from(index)];
        }
        all.push(shown.clone());
    }
    all
}

/// A map as text, read by the `tiled` crate.
fn tiled(scratch: &Scratch, name: &str) -> String {
    let map = tiled::Loader::new().load_tmx_map(scratch.path(name)).unwrap();
    let (tileset, layer) = (&map.tilesets()[0], map.get_layer(0).unwrap().as_tile_layer().unwrap());
    let image = tileset.image.as_ref().unwrap();
    assert_eq!(
        png(scratch, image.source.to_str().unwrap()).len() as i32,
        image.width * image.height
    );
    assert_eq!(image.width as u32, tileset.tilecount * tileset.tile_width);
    let character = |x, y| match &layer.get_tile(x, y).unwrap().get_tile().unwrap().properties["character"]
    {
        tiled::PropertyValue::StringValue(character) => character.clone(),
        other => panic!("{other:?}"),
    };
    let row = |y| (0..map.width as i32).map(|x| character(x, y)).collect::<String>() + "\n";
    (0..map.height as i32).map(row).collect()
}

#[test]
fn the_tiled_crate_and_we_read_our_maps_back_to_the_same_levels() {
    let scratch = Scratch::with_run();
    scratch.write("odd.txt", "<&\"' <&\"' <\n<&\"' <&\"' <\n<&\"' <&\"' <\n");
    for (command, folder) in
        [("generate --checkpoint run", "game"), ("wfc --examples odd.txt", "odd")]
    {
        scratch.ok(&format!("{command} --count 5 --seed 1 --out {folder}"));
        scratch.ok(&format!("{command} --count 5 --seed 1 --out {folder}-maps --format tmx"));
        for (name, level) in scratch.levels(folder) {
            assert_eq!(
                tiled(&scratch, &format!("{folder}-maps/{}", name.replace("txt", "tmx"))),
                level
            );
        }
    }
    scratch.ok("convert game-maps --format txt --out back");
    assert_eq!(scratch.levels("back"), scratch.levels("game"));
    let from = |examples| scratch.ok(&format!("wfc --examples {examples} --seed 1"));
    assert_eq!(from("game-maps"), from("game"));
    assert_eq!(from("odd-maps"), from("odd"));

    // A repainted tileset outlives more maps, and a folder's maps count beside its texts.
    let painted =
        [fs::read(scratch.path("game-maps/tileset.png")).unwrap(), b"painted".into()].concat();
    scratch.write("game-maps/tileset.png", &painted);
    scratch.write("notes.txt", "not a level");
    scratch.refuses(
        "convert notes.txt level.txt --format tmx --out game-maps --force",
        "notes.txt: line 1",
    );
    assert!(fs::read(scratch.path("game-maps/tileset.png")).unwrap() == painted);
    scratch.write("game-maps/text.txt", LEVEL);
    assert_eq!(scratch.check("game-maps", 0).len(), 7);

    scratch.write("mine/tileset.png", "my art");
    scratch.refuses("generate --checkpoint run --format tmx --out mine", "tileset.png: it exists");
    scratch.refuses("generate --checkpoint run --format tmx", "give --out");
    scratch.refuses("convert back --format txt --out back --force", "this input would be replaced");
}

#[test]
fn maps_are_read_as_tiled_saves_them() {
    let scratch = Scratch::new();
    let tileset = r#"<tileset><tile id="0" class="Brick"/><tile id="1" type="gold"/><tile id="7">
        <properties><property name="character" value="M"/></properties></tile></tileset>"#;
    scratch.write("art/tiles.tsx", tileset);
    let map = |layers: &str| {
        // The first has grown into the numbers of the second, and the last is Tiled's own.
        let tileset = r#"<tileset firstgid="1"><tile id="12" class="gold"/></tileset>"#.to_owned()
            + r#"<tileset firstgid="11" source="../art/tiles.tsx"/>"#
            + r#"<tileset firstgid="99" source=":/automap-tiles.tsx"/>"#;
        scratch.write(
            "maps/map.tmx",
            format!("<map width=\"3\" height=\"2\" tilewidth=\"16\">{tileset}\n{layers}</map>"),
        );
    };
    let csv = |tiles: &str| format!(r#"<layer><data encoding="csv">{tiles}</data></layer>"#);
    let flipped = 11 | 1 << 31;
    let bytes: Vec<_> =
        [18, 0, 12, 11, flipped, 11].into_iter().flat_map(u32::to_le_bytes).collect();
    let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    zlib.write_all(&bytes).and(gzip.write_all(&bytes)).unwrap();
    let packed = [("", bytes), ("zlib", zlib.finish().unwrap()), ("gzip", gzip.finish().unwrap())].map(|(name, bytes)| {
        let text = BASE64_STANDARD.encode(bytes);
        format!("<layer><data encoding=\"base64\" compression=\"{name}\">\n  {text}\n</data></layer>")
    });
    let group = |attribute: &str| format!("<group {attribute}>{}</group>", csv("12,0,0,0,0,0"));
    let hidden = group("visible='0'") + &group("opacity='0'");
    let layered = group("offsetx='7'") + &csv("11,0,0,11,11,11") + &csv("18,0,12,0,0,0") + &hidden;
    let elements = r#"<layer><data><tile gid="18"/><tile/><tile gid="12"/>"#.to_owned()
        + &r#"<tile gid="11"/>"#.repeat(3)
        + "</data></layer>";
    for layers in packed.into_iter().chain([layered, elements]) {
        map(&layers);
        scratch.ok("convert maps/map.tmx --format txt --out out --force");
        assert_eq!(scratch.read("out/map.txt"), "M.G\nbbb\n", "{layers}");
    }
    for (layers, expected) in [
        (csv("18,0,12,11,11"), "map.tmx: line 2: the layer does not hold its 6 tiles"),
        (group("offsetx='-8'"), "line 2: the layer is drawn half a tile or more from its place"),
        (csv("18,0,12,11,13,1"), "row 2, column 2: this tile stands for nothing"),
        (r#"<layer><data encoding="base64" compression="lzma">AA==</data></layer>"#.into(), "lzma"),
        ("<layer>".into(), "the XML is broken"),
        ("<group>".repeat(100_000), "nested over 48 deep"),
    ] {
        map(&layers);
        scratch.refuses("check maps", expected);
    }

    // In pins, a place with no tile is free.
    map(&csv("0,0,12,0,0,0"));
    scratch.write("level.txt", "M.G.M.G\nbbbbbbb".replacen('M', ".", 1));
    let level = scratch.ok(
        "wfc --examples level.txt --game lode-runner --pattern-size 2 --pin maps/map.tmx --count 1",
    );
    assert_eq!(level, "M.G\nbbb\n");
}

#[test]
fn a_gif_shows_the_collapse_then_the_level_then_the_solution() {
    let scratch = Scratch::with_run();
    for format in ["txt", "png", "gif", "solution"] {
        scratch.ok(&format!(
            "generate --checkpoint run --count 2 --seed 1 --format {format} --out {format}"
        ));
    }
    let (picture, whole, solution) = (
        png(&scratch, "png/0001.png"),
        gif(&scratch, "gif/0001.gif"),
        gif(&scratch, "solution/0001.gif"),
    );
    let ticks =
        scratch.check("txt/0001.txt --guards", 0)[0]["play"]["keys"].as_str().unwrap().len();
    assert_eq!((picture.len(), solution.len()), (32 * 22 * 256, ticks.div_ceil(3) + 2));
    let (collapse, rest) = whole.split_at(whole.len() - solution.len());
    assert!(rest == solution && solution[0] == picture);
    assert!(
        collapse.len() > 20 && collapse[0] != picture && collapse[collapse.len() - 1] == picture
    );
    let gold = |pixels: &Pixels| pixels.contains(&[0xff, 0xc8, 0x2e]);
    assert!(gold(&solution[1]) && !gold(&solution[solution.len() - 1]));
    // With no guard, a frame is a move.
    scratch.write("bare.txt", scratch.read("txt/0001.txt").replace('E', "."));
    scratch.ok("convert bare.txt --format solution --out bare");
    let moves = scratch.check("bare.txt --dig", 0)[0]["moves"].as_array().unwrap().len();
    let solution = gif(&scratch, "bare/bare.gif");
    assert!(solution.len() == moves + 2 && gold(&solution[moves - 1]) && !gold(&solution[moves]));

    scratch.ok("wfc --examples level.txt --count 1 --format gif --out plain");
    scratch.refuses("wfc --examples level.txt --format solution --out x", "give one with --game");
    scratch.refuses("generate --checkpoint run --format png", "give --out");
    scratch.refuses("generate --checkpoint run --format solution --raw --out x", "leave --raw out");
}

#[test]
fn totalrecall_levels_have_an_exit_that_the_end_of_the_solution_can_reach() {
    let scratch = Scratch::with_run();
    scratch.ok("generate --checkpoint run --count 30 --seed 1 --format totalrecall --guarantee completable --out out");
    assert_eq!(scratch.levels("out").len(), 30);
    for (name, level) in scratch.levels("out") {
        assert_eq!(level.lines().map(str::len).collect::<Vec<_>>(), [28; 16]);
        let ours = |exit: &str| {
            let swaps = [
                ("#", "b"),
                ("@", "B"),
                ("H", "#"),
                ("$", "G"),
                ("0", "E"),
                ("&", "M"),
                (" ", "."),
                ("S", exit),
            ];
            swaps.iter().fold(level.clone(), |level, (theirs, ours)| level.replace(theirs, ours))
        };
        scratch.write(&format!("hidden/{name}"), ours("."));
        // Once the ladder shows, the top row wins. So the player starts again where the solution ended.
        let moves = scratch.check(&format!("hidden/{name} --dig"), 0)[0]["moves"].clone();
        let step = |at: usize, each: &serde_json::Value| match each.as_str().unwrap() {
            "left" => at - 1,
            "right" => at + 1,
            "up" => at - 29,
            _ => at + 29,
        };
        let end = moves.as_array().unwrap().iter().fold(level.find('&').unwrap(), step);
        let shown = ours("#").replace(['M', 'G'], ".");
        let top = level.find('S').unwrap() % 29;
        let mut after = shown.into_bytes();
        // A start on a rung would take the rung away.
        let end = if after[end] == b'#' { continue } else { end };
        (after[end], after[top]) = (b'M', b'G');
        scratch.write(&format!("shown/{name}"), after);
    }
    assert!(scratch.check("shown", 0).len() > 20);

    scratch.refuses("generate --checkpoint run --format totalrecall --size 32x22", "are 28x16");
    assert!(
        scratch
            .run("convert level.txt --format totalrecall --out x", 1)
            .1
            .contains("level.txt: TotalRecall's")
    );
    let roofed = ["b".repeat(28), format!("{:.<28}", "M.G")].join("\n")
        + &format!("\n{}", "B".repeat(28)).repeat(14);
    scratch.write("roofed.txt", roofed);
    assert!(
        scratch
            .run("convert roofed.txt --format totalrecall --out x", 1)
            .1
            .contains("no exit ladder")
    );
    assert_eq!(
        (fs::read_dir(scratch.path("x")).unwrap().count(), scratch.read("level.txt")),
        (0, LEVEL.into())
    );
}
