//! A map is read where its editor draws it, and is written as it was proved.

use serde_json::{Value, json};

use crate::scratch::{SHORT, Scratch};

fn cases() -> Scratch {
    Scratch::of("cases/geometry")
}

fn game(map: &str) -> &'static str {
    if map.ends_with(".ldtk") { "ldtk.toml" } else { "game.toml" }
}

/// The rows of each level of a map or a folder, in the order of their names.
fn read_all(scratch: &Scratch, maps: &str, game: &str) -> Vec<Vec<String>> {
    let _ = std::fs::remove_dir_all(scratch.path("read"));
    scratch.ok(&format!("convert {maps} --game {game} --format txt --out read"));
    let levels =
        scratch.levels("read").into_iter().filter(|(name, _)| !name.ends_with("-Room.txt"));
    levels.map(|(_, level)| level.lines().map(String::from).collect()).collect()
}

fn read(scratch: &Scratch, map: &str) -> Vec<String> {
    read_all(scratch, map, game(map)).remove(0)
}

fn edit(scratch: &Scratch, file: &str, old: &str, new: &str) {
    assert!(scratch.read(file).contains(old), "{file} has no {old}");
    scratch.write(file, scratch.read(file).replace(old, new));
}

/// Takes the pillars out of a map, so that new maps are not mostly wall.
fn clear(scratch: &Scratch, map: &str) {
    edit(scratch, map, "2,1,1,1,2,2,1,1,1,1,2,2,1,1,1,2", "2,1,1,1,1,1,1,1,1,1,1,1,1,1,1,2");
}

/// Makes ten maps in `new/`, which must read as their levels and be won. It gives those levels.
fn make_in(scratch: &Scratch, map: &str, game: &str, flags: &str) -> Vec<Vec<String>> {
    scratch.ok(&format!("train --game {game} --examples {map} {SHORT} --seed 1 --out run --force"));
    let generate = format!("generate --checkpoint run --count 10 --seed 1 --force {flags}");
    scratch.ok(&format!("{generate} --out new"));
    scratch.ok(&format!("{generate} --format txt --out proved"));
    let proved = read_all(scratch, "proved", game);
    assert_eq!(read_all(scratch, "new", game), proved, "{map}");
    assert!(scratch.check(&format!("proved --game {game}"), 0).len() == 10);
    proved
}

fn make(scratch: &Scratch, map: &str) -> Vec<Vec<String>> {
    make_in(scratch, map, game(map), "")
}

fn new_maps(scratch: &Scratch) -> Vec<String> {
    (0..10).map(|index| scratch.read(&format!("new/{index:04}.tmx"))).collect()
}

fn project(scratch: &Scratch) -> Value {
    scratch.read("new/levels.ldtk").parse().unwrap()
}

fn count(level: &[String], character: char) -> usize {
    level.concat().matches(character).count()
}

/// The number that an attribute has in a line of XML.
fn number(line: &str, name: &str) -> f64 {
    line.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap().parse().unwrap()
}

fn picture(scratch: &Scratch, map: &str) -> impl Fn(usize, usize) -> Vec<u8> + use<> {
    scratch.ok(&format!("convert {map} --game game.toml --format png --out drawn"));
    let file =
        std::fs::read(scratch.path(&format!("drawn/{}", map.replace("tmx", "png")))).unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    move |x, y| pixels[(y * 16 + 8) * frame.line_size + (x * 16 + 8) * 3..][..3].to_vec()
}

#[test]
fn an_entity_covers_its_width_and_its_height() {
    let scratch = cases();
    assert_eq!(read(&scratch, "wide-entity.ldtk")[5], "#~~~~~~~~~~~~~~#");
    scratch.run("check wide-entity.ldtk --game ldtk.toml", 1);
    assert_eq!(count(&read(&scratch, "pools.ldtk"), '~'), 32);
    let levels = make(&scratch, "pools.ldtk");
    for (level, written) in levels.iter().zip(&project(&scratch)["levels"].as_array().unwrap()[1..])
    {
        let entities = written["layerInstances"][0]["entityInstances"].as_array().unwrap();
        let area = |it: &Value| it["width"].as_u64().unwrap() * it["height"].as_u64().unwrap();
        let lava = entities.iter().filter(|it| it["__identifier"] == "Lava").map(area);
        assert_eq!(lava.sum::<u64>(), 256 * count(level, '~') as u64);
    }
}

#[test]
fn an_entity_that_cannot_be_resized_is_placed_whole() {
    let scratch = cases();
    let mut own: Value = scratch.read("pools.ldtk").parse().unwrap();
    own["defs"]["entities"][2]["resizableY"] = false.into();
    scratch.write("pools.ldtk", own.to_string());
    make(&scratch, "pools.ldtk");
    let levels = project(&scratch)["levels"].as_array().unwrap().clone();
    let entities =
        levels.iter().flat_map(|it| it["layerInstances"][0]["entityInstances"].as_array().unwrap());
    let lava: Vec<_> = entities.filter(|it| it["__identifier"] == "Lava").collect();
    assert!(lava.len() > 20 && lava.iter().all(|it| it["width"] == 64 && it["height"] == 32));
}

#[test]
fn a_tile_object_covers_its_picture_or_its_collision_shapes() {
    let scratch = cases();
    assert_eq!(read(&scratch, "wide-tile-object.tmx")[5], "#XXXXXXXXXXXXXX#");
    scratch.run("check wide-tile-object.tmx --game game.toml", 1);
    let half = r#"<tile id="3" type="crate"><objectgroup><object x="8" y="0" width="8" height="16"/></objectgroup></tile>"#;
    edit(&scratch, "wide-tile-object.tmx", r#"<tile id="3" type="crate"/>"#, half);
    assert_eq!(read(&scratch, "wide-tile-object.tmx")[5], "#.......XXXXXXX#");
    clear(&scratch, "wide-tile-object.tmx");
    make(&scratch, "wide-tile-object.tmx");
    let maps = new_maps(&scratch).concat();
    let crates: Vec<_> = maps.lines().filter(|line| line.contains(r#"gid="4""#)).collect();
    assert!(!crates.is_empty() && crates.iter().all(|it| number(it, "width") == 224.0));
}

#[test]
fn a_line_covers_its_length_and_is_written_as_long_as_its_ledge() {
    let scratch = cases();
    assert_eq!(read(&scratch, "polyline.tmx")[5], "#XXXXXXXXXXXXXX#");
    scratch.ok("init ledge-lines.tmx --movement jumping --out own.toml");
    let rows = read_all(&scratch, "ledge-lines.tmx", "own.toml").remove(0);
    assert_eq!([&rows[4], &rows[6]], ["..........######........", "...#####..........####.."]);
    let (levels, mut lines) = (make_in(&scratch, "ledge-lines.tmx", "own.toml", ""), 0);
    for (level, map) in levels.iter().zip(new_maps(&scratch)) {
        let rows: Vec<_> = map.lines().collect();
        for pair in rows.windows(2).filter(|pair| pair[1].contains("<polyline")) {
            let [x, y] = ["x", "y"].map(|name| number(pair[0], name) as usize / 16);
            let ledge = level[y][x..].chars().take_while(|&it| it == '#').count();
            assert!(pair[1].contains(&format!("\"0,0 {},0\"", 16 * ledge)), "{pair:?}");
            lines += usize::from(ledge > 1);
        }
    }
    assert!(lines >= 10, "{lines}");
}

#[test]
fn a_tile_object_lies_by_its_tilesets_alignment() {
    let scratch = cases();
    assert_eq!(read(&scratch, "halls-topleft.tmx")[1], "#@.*......*....#");
    for (level, map) in make(&scratch, "halls-topleft.tmx").iter().zip(new_maps(&scratch)) {
        for coin in
            map.lines().filter(|line| line.contains(r#"gid="3""#) && line.contains("<object"))
        {
            let [x, y] = ["x", "y"].map(|name| number(coin, name) as usize / 16);
            assert_eq!(&level[y][x..=x], "*");
        }
    }
}

#[test]
fn an_isometric_map_reads_as_its_orthogonal_twin() {
    let scratch = cases();
    assert_eq!(read(&scratch, "iso.tmx"), read(&scratch, "control.tmx"));
    assert_eq!(make(&scratch, "iso.tmx"), make(&scratch, "control.tmx"));
}

#[test]
fn a_merged_shape_overrides_its_templates_polygon() {
    let scratch = cases();
    assert_eq!(count(&read(&scratch, "template-polygon.tmx"), '~'), 24);
    make(&scratch, "template-polygon.tmx");
    let maps = new_maps(&scratch).concat();
    assert!(
        maps.contains("pool.tx")
            && maps.matches("pool.tx").count() == maps.matches("<polygon").count()
    );
    std::fs::remove_file(scratch.path("pool.tx")).unwrap();
    scratch.refuses("check template-polygon.tmx --game game.toml", "\"pool.tx\" cannot be found");
    scratch.ok("generate --checkpoint run --count 2");
}

#[test]
fn a_layers_offset_is_applied_once() {
    let scratch = cases();
    assert_eq!(read(&scratch, "object-layer-offset.tmx")[3], "#...XX....XX...#");
    for (level, map) in make(&scratch, "object-layer-offset.tmx").iter().zip(new_maps(&scratch)) {
        for block in map
            .lines()
            .filter(|line| line.contains(r#"<object"#) && line.contains(r#"name="crate""#))
        {
            let [x, y] = [("x", 32.0), ("y", 16.0)]
                .map(|(name, by)| (number(block, name) + by) as usize / 16);
            assert_eq!(&level[y][x..=x], "X");
        }
    }
}

#[test]
fn a_large_or_shifted_tile_blocks_and_is_drawn_where_tiled_draws_it() {
    let scratch = cases();
    assert_eq!(read(&scratch, "big-tiles.tmx")[5..7], ["################"; 2]);
    let pixel = picture(&scratch, "big-tiles.tmx");
    assert!([(2, 5), (1, 5), (2, 6)].iter().all(|&(x, y)| pixel(x, y) != pixel(2, 2)));
    assert_eq!(read(&scratch, "tileoffset.tmx")[5..7], ["#..............#", "#......##......#"]);
    let pixel = picture(&scratch, "tileoffset.tmx");
    assert_eq!([pixel(7, 5), pixel(7, 6)], [pixel(2, 2), pixel(0, 0)]);
    let has_inner_wall = |level: &Vec<String>| count(level, '#') > 2 * (16 + 10);
    clear(&scratch, "tileoffset.tmx");
    assert!(make(&scratch, "tileoffset.tmx").iter().any(has_inner_wall));
    assert!(new_maps(&scratch).concat().contains(",6,"));
    clear(&scratch, "big-tiles.tmx");
    edit(
        &scratch,
        "big-tiles.tmx",
        "0,5,0,5,0,5,0,5,0,5,0,5,0,5,0,0",
        "0,0,0,0,0,0,0,5,0,0,0,0,0,5,0,0",
    );
    assert!(make(&scratch, "big-tiles.tmx").iter().any(has_inner_wall));
    assert!(new_maps(&scratch).concat().contains(",5,"));
}

#[test]
fn a_pickup_of_a_shifted_tileset_is_where_it_is_drawn() {
    let scratch = cases();
    edit(&scratch, "game.toml", r#"{ object = "coin" }"#, r#"{ tileset = "low", ids = [2] }"#);
    edit(&scratch, "tileoffset.tmx", "0,6,6,0", "0,7,7,0");
    assert_eq!(read(&scratch, "tileoffset.tmx")[5..7], ["#..............#", "#......**......#"]);
    assert!(make(&scratch, "tileoffset.tmx").iter().any(|level| count(level, '*') > 0));
}

#[test]
fn a_layer_that_scrolls_at_its_own_speed_gives_no_role() {
    let scratch = cases();
    let plain = read(&scratch, "list-items.tmx");
    assert_eq!(read(&scratch, "parallax.tmx"), plain);
    edit(&scratch, "parallax.tmx", r#"parallaxx="0.5" parallaxy="0.5""#, "");
    assert_ne!(read(&scratch, "parallax.tmx"), plain);
}

#[test]
fn a_class_gives_its_defaults_and_a_member_counts_as_a_property() {
    let scratch = cases();
    for map in ["class-default.tmx", "class-member.tmx"] {
        assert_eq!(read(&scratch, map)[5], "################");
    }
    edit(
        &scratch,
        "class-member.tmx",
        r#"<properties><property name="collides" type="bool" value="true"/></properties></property>"#,
        "</property>",
    );
    assert_eq!(read(&scratch, "class-member.tmx")[5], "################");
    let own = r#"<tile id="3" type="Boulder"><properties><property name="collides" value="false"/></properties></tile>"#;
    scratch.write(
        "own.tmx",
        scratch.read("class-default.tmx").replace(r#"<tile id="3" type="Boulder"/>"#, own),
    );
    assert_eq!(read(&scratch, "own.tmx")[5], "#..............#");

    // A run keeps the project, and so reads its copy of the map alike wherever it is.
    scratch.ok(&format!(
        "train --game game.toml --examples class-default.tmx {SHORT} --seed 1 --out run"
    ));
    std::fs::remove_file(scratch.path("cases.tiled-project")).unwrap();
    assert_eq!(read(&scratch, "run/examples/class-default.tmx")[5], "################");
    assert_eq!(read(&scratch, "class-default.tmx")[5], "#..............#");
    scratch.write("cases.tiled-project", "{");
    scratch
        .refuses("check control.tmx --game game.toml", "cases.tiled-project: the JSON is broken");
}

#[test]
fn an_object_outranks_its_template_and_that_its_tile() {
    let scratch = cases();
    assert_eq!(read(&scratch, "override.tmx"), read(&scratch, "list-items.tmx"));
    edit(&scratch, "override.tmx", r#"value="false""#, r#"value="true""#);
    assert_eq!(read(&scratch, "override.tmx")[5], "#......XX......#");

    scratch.ok("init template/template.tmx --out own.toml");
    let level = read_all(&scratch, "template/template.tmx", "own.toml").remove(0);
    assert_eq!(['@', '$', '>'].map(|it| count(&level, it)), [1, 3, 1]);
    make_in(&scratch, "template/template.tmx", "own.toml", "");
    assert!(!new_maps(&scratch).concat().contains(" gid="));
}

#[test]
fn a_capsule_has_round_ends_and_a_tile_is_its_part_of_its_picture() {
    let scratch = cases();
    assert_eq!(read(&scratch, "capsule.tmx")[1..3], ["#@.....XX......#", "#.....XXXX.....#"]);
    let (own, whole) = (picture(&scratch, "subrect.tmx"), picture(&scratch, "control.tmx"));
    assert_ne!(own(0, 0), own(2, 1));
    assert_eq!([own(0, 0), own(2, 1)], [whole(0, 0), whole(2, 1)]);
}

#[test]
fn paths_and_references_within_lists_and_classes_are_rewritten() {
    let scratch = cases();
    make(&scratch, "list-items.tmx");
    for map in new_maps(&scratch) {
        let exit = number(map.lines().find(|line| line.contains(r#"name="exit""#)).unwrap(), "id");
        assert!(map.contains(r#"<item type="file" value="../ding.ogg"/>"#), "{map}");
        assert!(map.contains(&format!(r#"<item type="object" value="{exit}"/>"#)), "{map}");
        assert!(map.contains(r#"name="here" type="file" value="..""#), "{map}");
    }
    scratch.ok("wfc --resemble --game game.toml --examples class-paths.tmj --seed 1 --out json");
    let map: Value = scratch.read("json/0000.tmj").parse().unwrap();
    let objects = map["layers"][1]["objects"].as_array().unwrap();
    let named = |name: &str| objects.iter().find(|it| it["name"] == name);
    let opens = named("exit").map_or(json!(0), |exit| exit["id"].clone());
    assert_eq!(
        named("spawn").unwrap()["properties"][1]["value"],
        json!({ "sound": "../ding.ogg", "opens": opens })
    );
}

#[test]
fn a_projects_table_of_contents_and_backdrops_are_as_ldtk_would_save_them() {
    let scratch = cases();
    make_in(&scratch, "toc-bg.ldtk", "ldtk.toml", "--size 32x12");
    let project = project(&scratch);
    let (levels, listed) =
        (project["levels"].as_array().unwrap(), &project["toc"][0]["instancesData"]);
    assert_eq!(listed.as_array().unwrap().len(), 11);
    assert_eq!(
        listed[0],
        scratch.read("toc-bg.ldtk").parse::<Value>().unwrap()["toc"][0]["instancesData"][0]
    );
    for (level, entry) in levels.iter().zip(listed.as_array().unwrap()) {
        let entities = level["layerInstances"][0]["entityInstances"].as_array().unwrap();
        let spawn = entities.iter().find(|it| it["__identifier"] == "Spawn").unwrap();
        assert_eq!(
            [
                &entry["iids"]["levelIid"],
                &entry["iids"]["entityIid"],
                &entry["worldX"],
                &entry["worldY"]
            ],
            [&level["iid"], &spawn["iid"], &spawn["__worldX"], &spawn["__worldY"]]
        );
    }
    let expected =
        json!({ "topLeftPx": [0, 0], "scale": [8.0, 8.0], "cropRect": [0.0, 12.0, 64.0, 24.0] });
    assert_eq!(levels[1]["__bgPos"], expected);
}

#[test]
fn an_enum_is_no_path_whatever_it_is_called() {
    let scratch = cases();
    make(&scratch, "enum-name.ldtk");
    for level in project(&scratch)["levels"].as_array().unwrap() {
        let field = &level["fieldInstances"][0];
        assert_eq!([&field["__value"], &field["realEditorValues"][0]["params"][0]], ["Near"; 2]);
    }
}

#[test]
fn a_map_that_would_not_have_its_levels_roles_is_never_delivered() {
    let scratch = cases();
    scratch.ok(&format!(
        "train --game game.toml --examples class-paths.tmj {SHORT} --seed 1 --out run"
    ));
    scratch.ok("generate --checkpoint run --seed 1 --out new");
    let before = scratch.read("new/0000.tmj");
    edit(&scratch, "t.tsx", r#"<tile id="1">"#, r#"<tile id="0">"#);
    let (_, log) = scratch.run("generate --checkpoint run --seed 2 --out new --force", 1);
    assert!(
        log.contains("row 1, column 1: the level has '#' (wall) there, and its map would have '.'"),
        "{log}"
    );
    assert_eq!(scratch.read("new/0000.tmj"), before);
}

#[test]
fn a_layer_that_only_a_later_example_has_keeps_its_group() {
    let scratch = cases();
    edit(&scratch, "game.toml", r#"{ object = "crate" }"#, r#"{ object = "*", layer = "Solids" }"#);
    let blocks = r#"<objectgroup id="3" name="Blocks" offsetx="32" offsety="16">"#;
    edit(
        &scratch,
        "object-layer-offset.tmx",
        blocks,
        r#"<group name="Solids" offsetx="32" offsety="16"><objectgroup name="Blocks">"#,
    );
    edit(
        &scratch,
        "object-layer-offset.tmx",
        r#""/></objectgroup>"#,
        r#""/></objectgroup></group>"#,
    );
    let levels = make_in(&scratch, "template-polygon.tmx object-layer-offset.tmx", "game.toml", "");
    assert!(levels.iter().any(|level| count(level, 'X') > 0));
}

#[test]
fn check_rejects_a_map_whose_coin_is_within_a_wall() {
    let scratch = cases();
    edit(&scratch, "control.tmx", r#"x="112" y="80""#, r#"x="88" y="80""#);
    scratch.ok("check control.tmx --game game.toml");
    edit(&scratch, "control.tmx", r#"x="88" y="80""#, r#"x="80" y="80""#);
    let (out, _) = scratch.run("check control.tmx --game game.toml", 1);
    assert!(out.contains("not playable: the coin at row 5, column 6 lies where"), "{out}");
}

#[test]
fn a_run_of_the_first_version_of_maps_writes_its_objects_where_they_were_proved() {
    let scratch = Scratch::of("stored/v1-objects");
    for run in ["halls-topleft", "pools", "template-polygon"] {
        let generate = format!("generate --checkpoint {run} --count 10 --seed 1");
        scratch.ok(&format!("{generate} --out {run}-maps"));
        let levels = read_all(&scratch, &format!("{run}-maps"), &format!("{run}/game.toml"));
        let levels: Vec<_> = levels.iter().map(|rows| rows.join("\n") + "\n").collect();
        assert_eq!(levels.join("\n"), scratch.read(&format!("expected/{run}.txt")), "{run}");
    }
}

/// `template-polygon.tmx`, whose floor is open, with other objects in place of its pools.
fn with_objects(scratch: &Scratch, objects: &str) {
    let map = scratch.read("template-polygon.tmx");
    let pools = map.lines().find(|line| line.contains("pool.tx")).unwrap();
    scratch.write("own.tmx", map.replace(pools, objects));
}

#[test]
fn large_objects_that_look_alike_keep_their_own_properties() {
    let scratch = cases();
    let block = |(x, weight)| {
        let properties =
            format!(r#"<properties><property name="weight" value="{weight}"/></properties>"#);
        format!(r#"<object gid="4" x="{x}" y="96" width="32" height="32">{properties}</object>"#)
    };
    with_objects(&scratch, &[(48, 1), (144, 99)].map(block).concat());
    make(&scratch, "own.tmx");
    let maps = new_maps(&scratch).concat();
    assert!(maps.contains(r#"value="1""#) && maps.contains(r#"value="99""#));
}

#[test]
fn of_a_shape_and_the_tile_under_it_the_later_in_the_game_counts() {
    let scratch = cases();
    with_objects(&scratch, r#"<object name="crate" x="0" y="48" width="48" height="16"/>"#);
    assert_eq!(read(&scratch, "own.tmx")[3], "XXX............#");
    let game = scratch.read("game.toml");
    let mut lines: Vec<_> = game.lines().collect();
    lines.swap(3, 4);
    scratch.write("game.toml", lines.join("\n"));
    assert_eq!(read(&scratch, "own.tmx")[3], "#XX............#");
}
