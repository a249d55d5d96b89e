//! From a designer's map, by `init` and `train`, to maps that can be won.

use std::fs;

use pcgrl_runtime::{Generator, Request};
use serde_json::{Value, json};

use crate::maps::{layers, stacks, with_maps};
use crate::scratch::Scratch;
use crate::studio::Studio;

const TRAIN: &str = "train --game game.toml --examples grove.tmx --steps 2048 --seed 1 --out run";

fn trained() -> Scratch {
    let scratch = with_maps();
    scratch.ok("init grove.tmx");
    scratch.ok(TRAIN);
    scratch
}

#[test]
fn roles_are_guessed_from_properties_shapes_layers_and_names() {
    let scratch = with_maps();
    for (name, marks) in [
        ("grove.tmx", ["property = \"collides\"", "object = \"Spawn Point\"", "object = \"Exit\""]),
        ("endless.tmx", ["shape = true", "object = \"Lava\"", "object = \"Coin\""]),
        ("cave.ldtk", ["class = \"wall\"", "class = \"ladder\"", "movement = \"physics\""]),
        ("gaps.tmx", ["layer = \"walls\"", "is = [\"solid\"]", "explore"]),
    ] {
        scratch.ok(&format!("init {name} --force"));
        let game = scratch.read("game.toml");
        let keys: String = game.lines().filter(|line| !line.starts_with('#')).collect();
        assert!(marks.iter().all(|mark| keys.contains(mark)), "{game}");
        assert!(scratch.path("game.roles.png").exists());
    }
}

#[test]
fn platforms_are_solid_though_only_their_slopes_have_shapes() {
    let scratch = with_maps();
    for (layer, solid) in [("Platforms", 9), ("Terrain", 1)] {
        let data = format!("{}2{}", "0,".repeat(15), ",1".repeat(8));
        let map = format!(
            r#"<map orientation="orthogonal" width="8" height="3" tilewidth="16" tileheight="16">
<tileset firstgid="1" name="art" tilewidth="16" tileheight="16" tilecount="2" columns="2"><image source="grove.png"/>
<tile id="1"><objectgroup><object id="1" x="0" y="16"><polygon points="0,0 16,0 16,-16"/></object></objectgroup></tile></tileset>
<layer name="{layer}" width="8" height="3"><data encoding="csv">{data}</data></layer></map>"#
        );
        scratch.write("slope.tmx", map);
        scratch.ok("init slope.tmx --force");
        scratch.ok(&format!("convert slope.tmx --game game.toml --format txt --out {layer}"));
        assert_eq!(scratch.read(&format!("{layer}/slope.txt")).matches(['#', '1']).count(), solid);
    }
}

#[test]
fn a_map_with_nothing_to_win_by_must_be_explorable() {
    let scratch = with_maps();
    let map = scratch.read("grove.tmx");
    let town: String = map.split_inclusive('\n').filter(|line| !line.contains(" gid=")).collect();
    scratch.write("town.tmx", &town);
    scratch.ok("init town.tmx");
    assert!(scratch.read("game.toml").contains("floor = 0.9"));
    scratch.ok("check --game game.toml town.tmx");

    // A hedge across the map shuts the start in.
    let row = town.split("name=\"Things\"").nth(1).unwrap().lines().nth(14).unwrap();
    scratch.write("shut.tmx", town.replace(row, &"35,".repeat(32)));
    assert!(
        scratch.run("check --game game.toml shut.tmx", 1).0.contains("too little can be explored")
    );
}

#[test]
fn a_run_gives_maps_with_their_objects_after_it_is_moved_and_the_originals_are_gone() {
    let scratch = trained();
    let example = scratch.read("grove.tmx");
    ["grove.tmx", "grove.tsx", "grove.png", "game.toml"]
        .iter()
        .for_each(|name| fs::remove_file(scratch.path(name)).unwrap());
    fs::rename(scratch.path("run"), scratch.path("moved")).unwrap();
    scratch.ok("generate --checkpoint moved --count 3 --seed 1 --size 40x20 --out new");
    let map = scratch.read("new/0002.tmx");
    assert!(stacks(&map).is_subset(&stacks(&example)) && layers(&map)[1].len() == 800);
    assert_eq!(["Spawn Point", "name=\"music\""].map(|it| map.matches(it).count()), [1, 1]);
    assert!(map.contains("name=\"Chest\" gid=\"6\"") && map.contains("name=\"Exit\""));
    scratch.ok("check --game moved/game.toml new");
    scratch.ok("train --resume --out moved --steps 4096");
}

#[test]
fn a_map_pins_its_tiles_and_forbids_them() {
    let scratch = trained();
    let example = scratch.read("grove.tmx");
    let like = |width: usize, height: usize, ground: &[u32], things: &[u32]| {
        let layer = |name, tiles: &[u32]| {
            let data = tiles.iter().map(u32::to_string).collect::<Vec<_>>().join(",");
            format!(
                r#"<layer name="{name}" width="{width}" height="{height}"><data encoding="csv">{data}</data></layer>"#
            )
        };
        format!(
            r#"<map orientation="orthogonal" width="{width}" height="{height}" tilewidth="16" tileheight="16"><tileset firstgid="1" source="grove.tsx"/>{}{}</map>"#,
            layer("Ground", ground),
            layer("Things", things)
        )
    };
    let (at, mut ground, mut things) = (12 * 32 + 16, vec![0; 768], vec![0; 768]);
    (ground[at], things[at]) = (1, 50);
    assert_ne!(layers(&example)[1][at], 50);
    scratch.write("pins.tmx", like(32, 24, &ground, &things));
    scratch.ok("generate --checkpoint run --count 3 --seed 1 --pin pins.tmx --out pinned");
    assert!((0..3).all(|it| layers(&scratch.read(&format!("pinned/000{it}.tmx")))[1][at] == 50));

    let plain = "wfc --examples grove.tmx --pattern-size 2 --seed 1 --count 1 --size 64x64";
    let has_three = |map: &str| layers(map)[1].windows(3).any(|it| it == [5; 3]);
    scratch.write("thorns.tmx", like(3, 3, &[1; 9], &[0, 0, 0, 5, 5, 5, 0, 0, 0]));
    assert!(has_three(&scratch.ok(plain)));
    assert!(!has_three(&scratch.ok(&format!("{plain} --negative thorns.tmx"))));
}

#[test]
fn a_generator_file_gives_the_tiles_of_each_layer() {
    let scratch = trained();
    scratch.ok("export run --out grove.pcgrl");
    let map = scratch.ok("generate --checkpoint run --count 1 --seed 7");
    let generator = Generator::from_bytes(&fs::read(scratch.path("grove.pcgrl")).unwrap()).unwrap();
    let level = generator.generate(&Request::default(), 7).unwrap();
    assert_eq!(generator.layers(), ["Ground", "Things"]);
    for (at, symbol) in level.grid().symbols().enumerate().step_by(7) {
        let written: Vec<_> = layers(&map).iter().map(|layer| i64::from(layer[at])).collect();
        assert_eq!(generator.stack(symbol.skin).unwrap(), written);
    }
}

#[test]
fn a_game_can_have_thousands_of_stacks() {
    let scratch = Scratch::new();
    let cell = |at: usize| if at.is_multiple_of(64) || at < 64 { 0 } else { 1 + at % 3001 };
    let rows = (0..64).map(|y| {
        (0..64).map(|x| cell(y * 64 + x).to_string()).collect::<Vec<_>>().join(",") + "\n"
    });
    scratch.write("many.csv", rows.collect::<String>());
    scratch.ok("init many.csv --movement top-down");
    let new = scratch.ok(
        "wfc --game game.toml --examples many.csv --pattern-size 2 --size 24x24 --seed 1 --count 1",
    );
    assert!(new.split([',', '\n']).collect::<std::collections::BTreeSet<_>>().len() > 500, "{new}");
}

fn keys_of(project: &Value) -> Vec<Value> {
    let cells = project["examples"][0]["picture"]["cells"].as_array().unwrap();
    cells.iter().map(|cell| project["tiles"][cell.as_u64().unwrap() as usize].clone()).collect()
}

#[test]
fn the_studio_takes_a_tileset_after_its_map_and_a_role_from_a_click() {
    let scratch = with_maps();
    let studio = Studio::start(&scratch);
    let upload = |name: &str| {
        studio.upload(&format!("upload?name={name}"), fs::read(scratch.path(name)).unwrap())
    };
    assert_eq!(upload("grove.tmx")["missing"], json!(["grove.tsx"]));
    assert_eq!(upload("grove.tsx")["settings"]["game"], "game.toml");
    let project = upload("grove.png");
    assert_eq!(
        (&project["missing"], project["examples"].as_array().unwrap().len()),
        (&json!([]), 1)
    );

    let rock = |project: &Value| keys_of(project)[7 * 32 + 2].as_str().unwrap().to_string();
    let solid = studio.ask("roles", json!({ "tile": rock(&project), "role": "solid" }));
    let open = studio.ask("roles", json!({ "tile": rock(&solid) }));
    assert_eq!([&project, &solid, &open].map(|it| rock(it).remove(0)), ['.', '#', '.']);
    assert_eq!(studio.get("portfolio")["levels"].as_array().unwrap().len(), 12);
}

#[test]
fn the_studio_says_when_art_is_replaced_and_keeps_the_old() {
    let scratch = with_maps();
    let studio = Studio::start(&scratch);
    assert_eq!(studio.ask("sample", json!("grove.tmx"))["missing"], json!([]));
    let bytes = |name| fs::read(scratch.path(name)).unwrap();
    let notice = &studio.upload("upload?name=grove.png", bytes("art.png"))["notice"];
    assert!(notice.as_str().unwrap().contains("old-grove.png"));
    assert_eq!(bytes("project/removed/old-grove.png"), bytes("grove.png"));
}

#[test]
fn a_map_in_the_studio_leads_to_no_file_outside_its_project() {
    let scratch = with_maps();
    let studio = Studio::start(&scratch);
    for (index, link) in
        ["../../grove.tsx", scratch.path("grove.tsx").to_str().unwrap()].iter().enumerate()
    {
        let map = scratch.read("grove.tmx").replace("grove.tsx", link);
        let project = studio.upload(&format!("upload?name={index}.tmx"), map);
        assert_eq!(
            (&project["missing"], &project["settings"]["game"]),
            (&json!([link]), &Value::Null)
        );
        studio.ask("remove", project["examples"][0]["place"].clone());
    }
}

#[test]
fn the_studio_takes_a_game_file_and_plays_by_it() {
    let scratch = Scratch::new();
    let studio = Studio::start(&scratch);
    let game = r##"movement = "jumping"
        jump = { height = 1, length = 2 }
        tiles = [{ character = "_" }, { character = "#", is = ["solid"] },
            { character = "*", is = ["collected"] }, { character = "c", is = ["start"] }]"##;
    let level = "_____\n_____\nc__*_\n##_##\n";
    studio.upload("upload?name=cat.toml", game);
    assert_eq!(studio.upload("upload?name=cat.txt", level)["settings"]["game"], "game.toml");
    let end = |keys: &[&str]| {
        let (mut moves, mut frame) = (String::new(), Value::Null);
        for held in keys {
            let step = json!({ "game": studio.get("rules"), "level": level, "moves": moves, "held": held });
            frame = studio.ask("step", step);
            moves += frame["made"].as_str().unwrap_or("");
        }
        frame["end"].clone()
    };
    assert_eq!([end(&["r", "r", "r"]), end(&["r", "ur", "ur", "r", ""])], ["fell", "won"]);
}

#[test]
fn a_size_at_which_a_long_jump_could_not_be_solved_is_refused_at_once() {
    let scratch = Scratch::new();
    let game = r##"movement = "jumping"
        jump = { height = 9, length = 8 }
        tiles = [{ character = "_" }, { character = "#", is = ["solid"] },
            { character = "*", is = ["collected"] }, { character = "c", is = ["start"] }]"##;
    scratch.write("flea.toml", game);
    scratch.write("flea.txt", "________\n________\n________\nc__*__*_\n########\n");
    scratch.ok("train --game flea.toml --examples flea.txt --steps 1 --seed 1 --out run");
    scratch.refuses(
        "generate --checkpoint run --size 512x512 --count 1",
        "make them 246723 tiles or fewer",
    );
}
