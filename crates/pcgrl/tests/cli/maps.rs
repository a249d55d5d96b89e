//! A designer's maps are read as they are saved, and written as they were read.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::Path;

use base64::Engine;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde_json::{Value, json};

use crate::scratch::Scratch;

/// A folder with the maps of `tests/maps`, and the grove.
pub(crate) fn with_maps() -> Scratch {
    let (scratch, root) = (Scratch::new(), Path::new(env!("CARGO_MANIFEST_DIR")));
    for folder in ["crates/pcgrl/tests/maps", "levels/grove"] {
        for entry in fs::read_dir(root.join(folder)).unwrap().map(Result::unwrap) {
            scratch.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
        }
    }
    scratch
}

/// The numbers of each layer of a map whose data are CSV.
pub(crate) fn layers(map: &str) -> Vec<Vec<u32>> {
    let numbers = |data: &str| {
        data.split('<').next().unwrap().split(',').map(|it| it.trim().parse().unwrap()).collect()
    };
    map.split("<data encoding=\"csv\">").skip(1).map(numbers).collect()
}

pub(crate) fn stacks(map: &str) -> BTreeSet<Vec<u32>> {
    let layers = layers(map);
    (0..layers[0].len()).map(|at| layers.iter().map(|layer| layer[at]).collect()).collect()
}

fn as_text(scratch: &Scratch, words: &str) -> String {
    let _ = fs::remove_dir_all(scratch.path("text"));
    scratch.ok(&format!("convert {words} --format txt --out text"));
    scratch.levels("text").into_values().collect()
}

fn json_in(scratch: &Scratch, name: &str) -> Value {
    serde_json::from_str(&scratch.read(name)).unwrap()
}

#[test]
fn each_tile_of_a_tileset_is_a_tile_and_so_is_none() {
    let scratch = with_maps();
    for (name, tiles) in [("plain.tmx", [1, 2]), ("gaps.tmx", [0, 2])] {
        let map = scratch.ok(&format!("wfc --seed 1 --count 1 --examples {name}"));
        assert_eq!(stacks(&map), tiles.map(|tile| vec![tile]).into());
    }
}

#[test]
fn a_new_map_has_the_layers_the_flips_and_a_path_to_the_art() {
    let scratch = with_maps();
    let words = "wfc --seed 1 --examples layers-flips.tmx --format tmx --out far/away";
    let (_, log) = scratch.run(words, 0);
    let map = scratch.read("far/away/0000.tmx");
    assert!(log.contains("left out: \"door\""), "{log}");
    assert!(map.contains("source=\"../../art.png\"") && map.contains("name=\"decor\""), "{map}");
    assert!(stacks(&map).is_subset(&stacks(&scratch.read("layers-flips.tmx"))));
    assert!(stacks(&map).contains(&vec![1, 0x8000_0004]));
}

#[test]
fn a_layer_lies_where_tiled_shows_it() {
    let scratch = with_maps();
    assert_eq!(as_text(&scratch, "layer-x.tmx"), "M..G\nbbbb\n");
    assert_eq!(as_text(&scratch, "layer-small.tmx"), "MG..\nbbbb\n");
}

#[test]
fn json_is_read_as_the_map_that_it_is() {
    let scratch = with_maps();
    scratch.ok("wfc --seed 1 --count 2 --size 10x9 --pattern-size 2 --examples room-tiled.json --out tiled");
    let layer = &json_in(&scratch, "tiled/0001.json")["layers"][0];
    assert_eq!((&layer["width"], layer["data"].as_array().unwrap().len()), (&json!(10), 90));

    scratch
        .ok("wfc --seed 1 --count 2 --size 10x9 --pattern-size 2 --examples room.ldtk --out ldtk");
    let levels = &json_in(&scratch, "ldtk/levels.ldtk")["levels"];
    assert_eq!(levels[0], json_in(&scratch, "room.ldtk")["levels"][0]);
    assert_eq!(levels[2]["layerInstances"][0]["intGridCsv"].as_array().unwrap().len(), 90);
}

#[test]
fn an_infinite_map_reads_alike_from_zstandard_in_xml_and_from_tileds_json() {
    let scratch = with_maps();
    let expected =
        "########\n#@.#^^.#\n#..#.#.#\n#......#\n#.##..##\n#..#...#\n#.....$#\n########\n";
    for name in ["endless.tmx", "endless.tmj"] {
        scratch.ok(&format!("init {name} --force --movement top-down"));
        assert_eq!(as_text(&scratch, &format!("--game game.toml {name}")), expected);
        scratch.ok(&format!("convert {name} --format {} --out again", &name[8..]));
        let again = format!("--game game.toml again/{name}");
        assert_eq!(as_text(&scratch, &again), expected);
    }
    assert!(scratch.read("again/endless.tmx").contains("Café &lt;&amp;&gt; &quot;one&quot;"));
}

#[test]
fn new_levels_of_ldtk_have_their_own_ids_and_their_entities() {
    let scratch = with_maps();
    let before = scratch.read("cave.ldtk");
    scratch.ok("init cave.ldtk");
    let text = as_text(&scratch, "--game game.toml cave.ldtk");
    assert!(text.contains("#.......$#\n") && text.contains("#@...H...#\n"), "{text}");
    let words = "wfc --resemble --game game.toml --examples cave.ldtk --seed 1 --count 3 --out new";
    assert!(scratch.run(words, 0).1.contains("auto-layers are empty"));

    let project = json_in(&scratch, "new/levels.ldtk");
    let levels = project["levels"].as_array().unwrap();
    let all = |key: &str| levels.iter().map(|it| it[key].to_string()).collect::<BTreeSet<_>>();
    assert_eq!(["uid", "iid", "identifier"].map(|key| all(key).len()), [4; 3]);
    assert!(levels.iter().all(|level| level["uid"].as_u64() < project["nextUid"].as_u64()));
    assert_eq!(project["defs"]["tilesets"][0]["relPath"], "../art.png");
    for level in levels {
        let entities = level["layerInstances"][0]["entityInstances"].as_array().unwrap();
        assert_eq!(entities.iter().filter(|it| it["__identifier"] == "Player").count(), 1);
    }
    assert_eq!(scratch.read("cave.ldtk"), before);
}

#[test]
fn a_table_is_its_cells() {
    let scratch = with_maps();
    for (name, words) in [("two-digit.csv", ["12", "21"]), ("intgrid.csv", ["0", "1"])] {
        scratch.ok(&format!("wfc --seed 1 --count 20 --examples {name} --out {name}s"));
        for index in 0..20 {
            let table = scratch.read(&format!("{name}s/{index:04}.csv"));
            let rows: Vec<Vec<_>> =
                table.lines().map(|it| it.split_terminator(',').collect()).collect();
            let is_whole = |row: &Vec<_>| row.len() == 8 && row.iter().all(|it| words.contains(it));
            assert!(rows.len() == 8 && rows.iter().all(is_whole), "{table}");
        }
    }
    scratch.write("grass.csv", "#,#,#\n#,\"\"\"\",#\n#,#,#\n");
    assert_eq!(scratch.ok("wfc --count 1 --examples grass.csv"), scratch.read("grass.csv"));
    let quoted = scratch.ok("wfc --seed 1 --count 1 --examples quoted.csv");
    assert_eq!(quoted.lines().nth(1), Some("wall;-1;floor"));
}

#[test]
fn numbers_read_alike_however_a_script_has_written_them() {
    let scratch = with_maps();
    for (name, old, new) in [
        ("two-digit.csv", "21,12,21,21", "2.1e+01,12.0,２１,21"),
        ("intgrid.csv", "\n", ",\n"),
        ("cave.ldtk", "\"uid\": 3", "\"uid\": \"3\""),
        ("endless.tmj", "{\"x\": 16, \"y\": 8}", "{\"x\": \"16\", \"y\": 8.0}"),
        ("cave.ldtk", "\"__gridSize\": 8", "\"__gridSize\": 8.0"),
    ] {
        scratch.ok(&format!("init {name} --force --movement top-down"));
        assert!(scratch.read(name).contains(old));
        scratch.write(&format!("other-{name}"), scratch.read(name).replace(old, new));
        let text = |name: &str| as_text(&scratch, &format!("--game game.toml {name}"));
        assert_eq!(text(&format!("other-{name}")), text(name));
    }
    scratch.write("stray.csv", scratch.read("two-digit.csv").replacen("21", "#REF!", 1));
    let (table, log) = scratch.run("wfc --seed 1 --count 1 --examples stray.csv", 0);
    assert!(log.contains("line 1: \"#REF!\"") && table.lines().count() == 8, "{log}");
}

#[test]
fn spaces_between_cells_get_a_warning_and_a_flag() {
    let scratch = with_maps();
    scratch.write(
        "spaced.txt",
        scratch.read("two-digit.csv").replace("12", "0").replace("21", "1").replace(',', " "),
    );
    let words = "wfc --seed 1 --count 1 --examples spaced.txt --size 16x6 --pattern-size 2";
    assert!(scratch.run(words, 0).1.contains("--separator space"));
    let level = scratch.ok(&format!("{words} --separator space"));
    assert!(level.lines().all(|row| row.split(' ').count() == 16), "{level}");
}

#[test]
fn a_readme_among_levels_is_skipped_with_a_word() {
    let scratch = Scratch::new();
    scratch.write("folder/README.txt", "These are my levels.\nEnjoy.\n");
    scratch.write("folder/level.txt", scratch.read("level.txt"));
    let (level, log) = scratch.run("wfc --seed 1 --count 1 --examples folder", 0);
    assert!(log.contains("README.txt, which is no level"), "{log}");
    assert_eq!(level, scratch.ok("wfc --seed 1 --count 1 --examples level.txt"));
}

#[test]
fn the_hidden_files_that_macos_leaves_are_no_levels_of_any_kind() {
    let scratch = Scratch::new();
    let backup = include_bytes!("../../../pcgrl-lode-runner/tests/total-recall/three.lrwg");
    scratch.write("backups/levels.lrwg", backup);
    for end in ["lrwg", "txt", "tmx", "ldtk", "csv"] {
        scratch.write(&format!("backups/._levels.{end}"), b"\0\x05\x16\x07");
    }
    scratch.ok("convert backups --game total-recall --format txt --out text");
    assert_eq!(scratch.levels("text").len(), 3);
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let scratch = with_maps();
    for (name, old, new, expected) in [
        ("plain.tmx", "orthogonal", "hexagonal", "hexagonal"),
        ("plain.tmx", "orthogonal", "staggered", "staggered"),
        ("plain.tmx", "2,1,1,2,1,2,1,2,", "2,1,1,2,", "line 4: the layer does not hold"),
        ("endless.tmx", "zstd", "lzma", "lzma"),
        ("cave.ldtk", "\"intGridCsv\": [1, ", "\"intGridCsv\": [", "Collisions"),
        ("cave.ldtk", "Decor", "Things", "two layers are called \"Things\""),
        ("two-digit.csv", "21,12,21,21,12,12,21,21", "21,12", "line 5"),
    ] {
        scratch.write(&format!("bad-{name}"), scratch.read(name).replace(old, new));
        scratch.refuses(&format!("wfc --examples bad-{name}"), expected);
    }
}

#[test]
fn a_small_file_that_unpacks_to_a_huge_map_is_refused() {
    let scratch = Scratch::new();
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
    (0..256).for_each(|_| packer.write_all(&vec![0; 1 << 20]).unwrap());
    let data = base64::prelude::BASE64_STANDARD.encode(packer.finish().unwrap());
    let map = |side: usize, layer: &str| {
        format!(
            r#"<map orientation="orthogonal" width="{side}" height="{side}" tilewidth="8" tileheight="8" infinite="{}">{layer}</map>"#,
            u8::from(layer.contains("chunk"))
        )
    };
    let packed = format!(
        r#"<layer name="a"><data encoding="base64" compression="zlib">{data}</data></layer>"#
    );
    let far = r#"<tileset firstgid="1" name="a" tilecount="1"/><layer name="a"><data encoding="csv"><chunk x="0" y="0" width="1" height="1">1</chunk><chunk x="900000" y="900000" width="1" height="1">1</chunk></data></layer>"#;
    for (map, expected) in [
        (map(8192, &packed), "1024"),
        (map(8, &packed), "does not hold its 64 tiles"),
        (map(8, far), "1024"),
    ] {
        scratch.write("huge.tmx", map);
        scratch.refuses("wfc --examples huge.tmx", expected);
    }
}

#[test]
fn no_command_writes_over_a_map_that_it_was_given() {
    let scratch = with_maps();
    let before = scratch.read("grove.tmx");
    scratch.run("convert grove.tmx --format tmx --out .", 2);
    scratch.run("convert grove.tmx --format tmx --out . --force", 2);
    scratch.ok("init grove.tmx");
    scratch.refuses("init grove.tmx", "--force");
    assert_eq!(scratch.read("grove.tmx"), before);
}

#[test]
fn ground_is_as_thick_as_the_examples() {
    let scratch = Scratch::new();
    scratch.write(
        "thick.txt",
        ".........\n..o......\n..|...o..\n..|...|..\n..|...|..\n##|###|##\n#########\n",
    );
    scratch.ok("wfc --seed 1 --examples thick.txt --ground --wrap-input --wrap-output --size 20x7 --count 100 --out new");
    for level in scratch.levels("new").values() {
        let rows: Vec<_> = level.lines().collect();
        assert!(!rows[5].contains('.') && !rows[4].contains('#'), "{level}");
    }
}

#[test]
fn repeats_and_copies_are_counted_and_a_flag_skips_them() {
    let scratch = Scratch::new();
    let room = "########\n#..#...#\n#..#.#.#\n#......#\n#.##..##\n#..#...#\n#......#\n########\n";
    scratch.write("room.txt", room);
    let (_, log) = scratch.run("wfc --seed 1 --examples room.txt --out all", 0);
    let distinct = |folder| scratch.levels(folder).into_values().collect::<BTreeSet<_>>();
    let (all, new) =
        (scratch.levels("all"), distinct("all").iter().filter(|it| *it != room).count());
    let copies = all.values().filter(|level| *level == room).count();
    let counts =
        format!("{copies} of them copy an example, and {} of them repeat", 10 - copies - new);
    assert!(log.contains(&counts) && log.contains("--distinct"), "{log}");
    scratch.ok("wfc --seed 1 --examples room.txt --count 5 --distinct --out new");
    assert!(distinct("new").len() == 5 && !distinct("new").contains(room));
}

#[test]
fn a_mirrored_pipe_keeps_its_left_half_on_the_left() {
    let scratch = Scratch::new();
    scratch.write("pipes.txt", "..........\n...<>.....\n...[]..<>.\n...[]..[].\n##########\n");
    let levels = scratch.ok("wfc --seed 1 --examples pipes.txt --symmetry 2 --ground --size 40x5");
    let is_wrong = ["><", "][", ".>", ".]", "<.", "[."].iter().any(|pair| levels.contains(pair));
    assert!(levels.contains("<>") && !is_wrong, "{levels}");
}

#[test]
fn a_tiles_picture_turns_with_it() {
    let scratch = with_maps();
    scratch.ok("wfc --seed 1 --examples road.png --tile-size 8 --symmetry 8 --pattern-size 2 --size 10x10 --out new");
    let tiles = |name: &str| {
        let mut tileset = pcgrl_formats::Tileset::Undecided(8);
        pcgrl_project::levels::read(&mut tileset, &scratch.path(name)).unwrap();
        tileset.palette().tiles.into_iter().collect::<BTreeSet<_>>()
    };
    let new: BTreeSet<_> =
        (0..10).flat_map(|index| tiles(&format!("new/{index:04}.png"))).collect();
    for tile in tiles("road.png") {
        assert!(new.contains(&(0..64).map(|at| tile[at % 8 * 8 + at / 8]).collect::<Vec<_>>()));
    }
}
