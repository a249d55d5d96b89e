//! Games whose player moves frame by frame.

use pcgrl_game::physics::Simulation;
use pcgrl_runtime::{Generator, Request};

use crate::scratch::Scratch;

const PLAYER: &str =
    "[player]\nsize = [12, 24]\nrun_speed = 120\njump_speed = 350\ngravity = 980\n";

/// A map of 16-pixel tiles. Its one slope is drawn both ways, and its slab fills the top half of a place.
fn map(rows: &str) -> String {
    let number = |tile| match tile {
        '#' => "1",
        '/' => "2",
        '`' => "2147483650",
        '"' => "3",
        _ => "0",
    };
    let data: Vec<_> = rows.chars().filter(|&it| it != ' ').map(number).collect();
    let (height, data) = (rows.split(' ').count(), data.join(","));
    let width = rows.split(' ').next().unwrap().len();
    format!(
        r#"<map orientation="orthogonal" width="{width}" height="{height}" tilewidth="16" tileheight="16">
<tileset firstgid="1" name="art" tilewidth="16" tileheight="16" tilecount="3" columns="3"><image source="art.png"/>
<tile id="1"><objectgroup><object id="1" x="0" y="16"><polygon points="0,0 16,0 16,-16"/></object></objectgroup></tile>
<tile id="2"><objectgroup><object id="1" x="0" y="0" width="16" height="8"/></objectgroup></tile></tileset>
<layer name="Platforms" width="{width}" height="{height}"><data encoding="csv">{data}</data></layer></map>"#
    )
}

fn with_gap(tiles: usize) -> String {
    let (sky, pit) = (format!("{} ", ".".repeat(16 + tiles)), ".".repeat(tiles));
    map(&format!(
        "{}..\"\".......{pit}..... {sky}{sky}..../#`....{pit}..... ###########{pit}#####",
        sky.repeat(4)
    ))
}

#[test]
fn init_finds_slopes_and_the_examples_jumps_and_numbers_let_the_player_go_further() {
    let scratch = Scratch::new();
    [2, 4, 9].into_iter().for_each(|tiles| scratch.write(&format!("{tiles}.tmx"), with_gap(tiles)));
    let said = scratch.ok("init 2.tmx");
    assert!(said.contains("size, run_speed, jump_speed and gravity under [player]"), "{said}");
    let game = scratch.read("game.toml");
    for line in
        ["slope = [0.0, 1.0]", "slope = [1.0, 0.0]", "box = [0.0, 0.0, 1.0, 0.5]", "weakest = ["]
    {
        assert!(game.contains(line), "{game}");
    }
    scratch.ok("convert 2.tmx --game game.toml --format txt --out text");
    assert!(scratch.read("text/2.txt").contains("....2#3...."));
    let reason = |words, status| scratch.check(words, status)[0]["reason"].to_string();
    assert!(reason("--game game.toml 4.tmx", 1).contains("across"));

    // The map says how many pixels a tile has, and text does not.
    scratch.write("game.toml", game + PLAYER);
    scratch.check("--game game.toml 2.tmx 4.tmx", 0);
    assert!(
        reason("--game game.toml 9.tmx --draw why.png", 1)
            .contains("from row 8, column 11 to the place 10 across and 0 up")
    );
    scratch.refuses("check --game game.toml text/2.txt", "player.tile is missing");

    let file = std::fs::File::open(scratch.path("why.png")).unwrap();
    let mut reader = png::Decoder::new(std::io::BufReader::new(file)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    let columns = |colour: [u8; 3]| -> Vec<_> {
        let found =
            pixels.chunks(frame.color_type.samples()).enumerate().filter(|it| it.1[..3] == colour);
        found.map(|(at, _)| (at % frame.width as usize - 8) / 24).collect()
    };
    assert!(columns([0xf0, 0x20, 0x30]).contains(&15) && columns([0x30, 0xf0, 0x60]).contains(&1));
    scratch.refuses("check --game game.toml 9.tmx --draw why.png", "--force");
}

#[test]
fn a_run_stores_what_it_found_of_the_player_and_is_resumed_from_the_designers_file() {
    let scratch = Scratch::new();
    scratch.write("hill.tmx", with_gap(3));
    scratch.ok("init hill.tmx");
    let blank = scratch.read("game.toml");
    for (run, game, stored) in
        [("blank", blank.clone(), "[[weakest]]"), ("known", blank + PLAYER, "tile = 16.0")]
    {
        scratch.write("game.toml", game);
        let train = format!("train --game game.toml --examples hill.tmx --seed 1 --out {run}");
        scratch.ok(&format!("{train} --steps 1"));
        scratch.ok(&format!("{train} --resume --steps 3000"));
        assert!(scratch.read(&format!("{run}/game.toml")).contains(stored));
        scratch.ok(&format!("generate --checkpoint {run} --count 3 --seed 1 --out {run}/maps"));
        scratch.check(&format!("--game {run}/game.toml {run}/maps"), 0);
    }
}

#[test]
fn a_delivered_level_comes_with_keys_that_the_simulation_wins_by() {
    let scratch = Scratch::new();
    scratch.ok("train --game platformer --steps 1 --seed 1 --out run");
    scratch.ok("export run --out run.pcgrl");
    let generator =
        Generator::from_bytes(&std::fs::read(scratch.path("run.pcgrl")).unwrap()).unwrap();
    for level in generator.generate_many(&Request::default(), 1, 5).unwrap() {
        let play = Simulation::new(generator.game().unwrap(), level.grid(), level.start().unwrap())
            .unwrap();
        let keys = level.keys().unwrap();
        assert!(play.clone().wins(keys) && !play.wins(&keys[..keys.len() - 1]));
        scratch.write("level.txt", level.to_string());
        assert_eq!(
            scratch.check("--game platformer level.txt", 0)[0]["keys"],
            serde_json::json!(keys)
        );
    }
    scratch.ok("convert --game platformer level.txt --format solution --out film");
    let film = gif::DecodeOptions::new()
        .read_info(std::fs::File::open(scratch.path("film/level.gif")).unwrap());
    assert!(film.unwrap().into_iter().count() > 30);
}

#[test]
fn mario_is_read_and_written_in_the_frameworks_characters() {
    let scratch = Scratch::new();
    scratch.write("own.txt", "----@-2-----\n------%%%---\n-M-g---|--F-\nXXXXXk-|-##X\n");
    assert_eq!(scratch.check("--game mario own.txt", 0)[0]["start"], serde_json::json!([1, 2]));
    scratch.ok("convert --game mario own.txt --format mario-ai --out out");
    let sky = "------------\n".repeat(11);
    let written = scratch.read("out/own.txt");
    assert_eq!(
        written.replace('F', "-"),
        sky + "----?-------\n------%%%---\n-M-E---|----\nXXXXXk-|-##X\nXXXXXk-|-##X\n"
    );
    assert_eq!(written.matches('F').count(), 1);
    scratch.refuses(
        "convert --game platformer own.txt --format mario-ai --out other",
        "give --game mario",
    );
}
