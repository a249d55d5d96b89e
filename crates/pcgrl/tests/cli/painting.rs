//! Maps are laid out and then painted: new, with no seams, with whole pieces, and in their example's frame.

use std::collections::BTreeSet;

use crate::maps::{layers, with_maps};
use crate::scratch::Scratch;

/// A walled town with a gate. Digits and `H` are one house, whose roof and front repeat a tile. `T` is a tree's
/// crown, over its trunk `t`.
const TOWN: [&str; 20] = [
    "############################",
    "#..........................#",
    "#..12223......T.....12223..#",
    "#..45556......t.....45556..#",
    "#..7H889............7H889..#",
    "#..........................#",
    "#...=================....T.#",
    "#...=.......=.......=....t.#",
    "#.T.=.......=..~~~..=......#",
    "#.t.=.12223.=..~~~~.=......#",
    "#...=.45556.=...~~~.=..T...#",
    "#...=.7H889.=.......=..t...#",
    "#...=.......=.......=......#",
    "#...=================......#",
    "#...........=..............#",
    "#..~~.......=.....T...T....#",
    "#..~~~..T...=.....t...t....#",
    "#.......t...=..............#",
    "#...........=..............#",
    "###########.=.##############",
];
/// The tiles of its ground, and then of the layer over that. Each one's number is one more than its index.
const TILES: &str = ".=~#123456789HTt";
const HOUSE: [&str; 3] = ["12223", "45556", "7H889"];

const GAME: &str = r##"version = 2
name = "town"
movement = "top-down"
explore = { area = 0.5, floor = 0.5 }
tiles = [
  { character = ".", name = "open", is = [] },
  { character = "#", name = "solid", is = ["solid"], where = [{ layer = "1" }, { tileset = "art", ids = [2] }] },
  { character = "@", name = "start", is = ["start"], where = [{ object = "start" }] },
]
"##;

fn map(width: usize, tileset: &str, layers: &[Vec<usize>], objects: &str) -> String {
    let height = layers[0].len() / width;
    let layer = |(name, numbers): (usize, &Vec<usize>)| {
        let data = numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
        format!(
            r#"<layer name="{name}" width="{width}" height="{height}"><data encoding="csv">{data}</data></layer>"#
        )
    };
    let layers: String = layers.iter().enumerate().map(layer).collect();
    format!(
        r#"<map orientation="orthogonal" width="{width}" height="{height}" tilewidth="16" tileheight="16">
        <tileset firstgid="1" name="art" tilewidth="16" tileheight="16" tilecount="64" columns="8">
        <image source="grove.png" width="128" height="128"/>{tileset}</tileset>{layers}{objects}</map>"#
    )
}

fn with_town() -> Scratch {
    let numbers =
        || TOWN.concat().chars().map(|it| TILES.find(it).unwrap() + 1).collect::<Vec<_>>();
    let ground = numbers().into_iter().map(|it| if it > 3 { 1 } else { it }).collect();
    let over = numbers().into_iter().map(|it| if it > 3 { it } else { 0 }).collect();
    let start = r#"<objectgroup name="objects"><object id="1" name="start" x="200" y="312"><point/></object></objectgroup>"#;
    let scratch = with_maps();
    scratch.write("town.tmx", map(TOWN[0].len(), "", &[ground, over], start));
    scratch.write("town.toml", GAME);
    scratch
}

/// The maps of a folder, each as rows of its topmost tiles.
fn towns(scratch: &Scratch, folder: &str, width: usize) -> Vec<Vec<String>> {
    let town = |map: String| {
        let [ground, over] = &layers(&map)[..] else { panic!("{map}") };
        let top = ground.iter().zip(over).map(|(a, b)| TILES.as_bytes()[*a.max(b) as usize - 1]);
        top.collect::<Vec<_>>()
            .chunks(width)
            .map(|row| String::from_utf8(row.into()).unwrap())
            .collect()
    };
    let names = (0..).map(|number| format!("{folder}/{number:04}.tmx"));
    names
        .take_while(|name| scratch.path(name).exists())
        .map(|name| town(scratch.read(&name)))
        .collect()
}

fn find(town: &[String], tiles: &str) -> Vec<(usize, usize)> {
    let row = |(y, row): (usize, &String)| {
        row.match_indices(|it| tiles.contains(it)).map(|(x, _)| (x, y)).collect::<Vec<_>>()
    };
    town.iter().enumerate().flat_map(row).collect()
}

/// Asserts that a town has whole houses and trees, and a wall with one gate, at the bottom. Returns its houses.
fn assert_whole(town: &[String]) -> Vec<(usize, usize)> {
    let (houses, shown, last) = (find(town, "1"), town.join("\n"), town.len() - 1);
    let is_house =
        |&(x, y): &(usize, usize)| (0..3).all(|row| town[y + row][x..].starts_with(HOUSE[row]));
    assert!(
        houses.iter().all(is_house) && find(town, "123456789H").len() == 15 * houses.len(),
        "{shown}"
    );
    let crowns: Vec<_> = find(town, "t").into_iter().map(|(x, y)| (x, y - 1)).collect();
    assert_eq!(crowns, find(town, "T"), "{shown}");
    assert!(
        town[0].chars().all(|it| it == '#')
            && town.iter().all(|it| it.starts_with('#') && it.ends_with('#')),
        "{shown}"
    );
    assert_eq!(town[last].trim_matches('#').len(), 3, "{shown}");
    houses
}

#[test]
fn a_town_has_whole_houses_in_new_places_inside_its_wall_at_any_size() {
    let scratch = with_town();
    let (_, said) =
        scratch.run("wfc --resemble --examples town.tmx --count 8 --seed 1 --out new", 0);
    assert!(said.contains("Chose --materials") && said.contains("painted to fit"), "{said}");
    let made = towns(&scratch, "new", 28);
    let houses: Vec<_> = made.iter().flat_map(|town| assert_whole(town)).collect();
    assert!(
        (20..=28).contains(&houses.len()) && BTreeSet::from_iter(&houses).len() > 15,
        "{houses:?}"
    );
    let gates: BTreeSet<_> = made.iter().map(|town| town[19].find('=')).collect();
    assert!(gates.len() > 3, "{gates:?}");

    scratch.ok("wfc --resemble --examples town.tmx --size 57x41 --count 2 --seed 1 --out large");
    let houses: Vec<_> =
        towns(&scratch, "large", 57).iter().map(|it| assert_whole(it).len()).collect();
    assert!(houses.len() == 2 && houses.iter().all(|&count| count > 8), "{houses:?}");
    scratch.refuses(
        "wfc --resemble --examples town.tmx --materials 4 --wrap-output --out no",
        "use 0 materials",
    );
}

#[test]
fn a_trained_town_has_its_doors_in_reach_and_its_file_gives_the_same_maps() {
    let scratch = with_town();
    let trained =
        scratch.ok("train --game town.toml --examples town.tmx --steps 1 --seed 1 --out run");
    assert!(trained.contains("lifted  stretched  seams"), "{trained}");
    scratch.ok("generate --checkpoint run --count 12 --seed 1 --out new");
    scratch.ok("convert new --game town.toml --format txt --out roles");
    assert_eq!(towns(&scratch, "new", 28).len(), 12);
    for (town, roles) in towns(&scratch, "new", 28).iter().zip(scratch.levels("roles").values()) {
        assert_whole(town);
        let roles: Vec<_> = roles.lines().map(String::from).collect();
        let (mut pending, open) = (find(&roles, "@"), find(&roles, "."));
        assert_eq!(pending[0].1, 19, "the start is in the gate");
        let mut reached = BTreeSet::new();
        while let Some((x, y)) = pending.pop() {
            let near = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)].into_iter();
            pending.extend(near.filter(|it| open.contains(it) && reached.insert(*it)));
        }
        assert!(
            find(town, "H").iter().all(|&(x, y)| reached.contains(&(x, y + 1))),
            "{}",
            town.join("\n")
        );
    }
    scratch.ok("export run --out town.pcgrl");
    scratch.ok("generate --checkpoint town.pcgrl --count 12 --seed 1 --out again");
    assert_eq!(towns(&scratch, "again", 28), towns(&scratch, "new", 28));
}

#[test]
fn eval_finds_a_copy_that_is_shifted_a_stretch_and_a_seam() {
    let scratch = with_town();
    let measure = |name: &str, change: &dyn Fn(&mut [Vec<usize>])| {
        let example = scratch.read("town.tmx");
        let mut all: Vec<Vec<_>> =
            layers(&example).iter().map(|it| it.iter().map(|&it| it as usize).collect()).collect();
        change(&mut all);
        std::fs::create_dir(scratch.path(name)).unwrap();
        let objects =
            &example[example.find("<objectgroup").unwrap()..example.find("</map>").unwrap()];
        scratch.write(
            &format!("{name}/0.tmx"),
            map(28, "", &all, objects).replace("grove.png", "../grove.png"),
        );
        scratch.ok(&format!(
            "eval --levels {name} --examples town.tmx --game town.toml --out {name}-scores"
        ));
        let summary = scratch.csv(&format!("{name}-scores/summary.csv")).remove(0);
        ["lifted", "stretched", "seams"].map(|it| summary[it].parse::<f64>().unwrap())
    };
    let [lifted, stretched, seams] = measure("same", &|_| ());
    assert!(lifted > 0.7 && (stretched, seams) == (0.0, 0.0), "{lifted}");
    assert!(measure("shifted", &|all| all.iter_mut().for_each(|it| it.rotate_left(2)))[0] > 0.6);
    // A pond's tile beside the road makes one seam.
    let pairs = |layer: &[u32]| {
        (0..560)
            .flat_map(|at| [(at % 28 < 27, at, at + 1), (at < 532, at, at + 28)])
            .filter(|&(is, a, b)| is && layer[a] + layer[b] > 0)
            .count()
    };
    let all: usize = layers(&scratch.read("town.tmx")).iter().map(|it| pairs(it)).sum();
    assert_eq!(measure("seam", &|all| all[0][17 * 28 + 13] = 3)[2], 1.0 / all as f64);

    scratch.write(
        "town.tmx",
        scratch.read("town.tmx").replacen(
            "4,4,4,4,4,4,4,4,4,4,4,4,4,4,4,",
            "4,4,4,4,4,4,4,4,4,4,4,4,4,4,0,",
            1,
        ),
    );
    assert!(measure("long", &|all| all[0][5 * 28 + 1..][..26].fill(2))[1] > 0.1);
}

#[test]
fn a_layout_is_painted_with_its_roles_and_with_a_house_where_one_fits() {
    let scratch = with_town();
    let layout = "###########\n#.........#\n#..#####..#\n#..#####..#\n#..#####..#\n#.........#\n#....@....#\n###########\n";
    scratch.write("layout.txt", layout);
    let words = "paint layout.txt --game town.toml --examples town.tmx --seed 1";
    scratch.ok(&format!("{words} --out painted"));
    let town = towns(&scratch, "painted", 11).remove(0);
    assert!((0..3).all(|row| town[2 + row][3..].starts_with(HOUSE[row])), "{}", town.join("\n"));
    assert_eq!(scratch.ok("paint --game town.toml --examples painted/0000.tmx"), layout);

    scratch.write("layout.txt", layout.replace('@', "x"));
    scratch.refuses(&format!("{words} --out no"), "layout.txt: ");
    scratch.refuses(
        "paint layout.txt --examples layout.txt --out no",
        "there is no art to paint with",
    );
}

#[test]
fn a_wang_set_gives_the_corners_that_the_example_lacks() {
    // A tile's ID has a bit for each corner that is water: the top left, the top right, and then those below.
    let tile = |id: usize| {
        let [a, b, c, d] = [1, 2, 4, 8].map(|bit| 1 + usize::from(id & bit != 0));
        format!(r#"<wangtile tileid="{id}" wangid="0,{b},0,{d},0,{c},0,{a}"/>"#)
    };
    let tiles: String = (0..16).map(tile).collect();
    let set = format!(
        r#"<wangsets><wangset><wangcolor name="Grass"/><wangcolor name="Water"/>{tiles}</wangset></wangsets>"#
    );
    let autotiled = |rows: &[&str]| -> Vec<usize> {
        let is_water =
            |x: usize, y: usize| rows.get(y).and_then(|row| row.as_bytes().get(x)) == Some(&b'#');
        let is_wet =
            |x: usize, y: usize| x * y > 0 && (0..4).all(|at| is_water(x - at % 2, y - at / 2));
        let number = |(x, y)| {
            1 + (0..4).map(|at| usize::from(is_wet(x + at % 2, y + at / 2)) << at).sum::<usize>()
        };
        (0..rows.len()).flat_map(|y| (0..rows[0].len()).map(move |x| (x, y))).map(number).collect()
    };
    let example = [
        "..........",
        "..........",
        "..#####...",
        "..#####...",
        "..#####...",
        "..#####...",
        "..........",
        "..........",
    ];
    let ring = [
        "...........",
        ".#########.",
        ".#########.",
        ".#########.",
        ".###...###.",
        ".###...###.",
        ".#########.",
        ".#########.",
        ".#########.",
        "...........",
    ];
    let scratch = with_maps();
    scratch.write("pond.tmx", map(10, &set, &[autotiled(&example)], ""));
    let (shown, legend) = scratch.run("paint --examples pond.tmx", 0);
    assert!(
        shown.lines().eq(example) && legend.contains("# is like the terrain \"Water\""),
        "{shown}{legend}"
    );
    scratch.write("ring.txt", ring.join("\n"));
    let painted = scratch.ok("paint ring.txt --examples pond.tmx --seed 1");
    assert_eq!(
        layers(&painted)[0].iter().map(|&it| it as usize).collect::<Vec<_>>(),
        autotiled(&ring)
    );
}

#[test]
fn a_request_caps_the_runs_of_a_tile_but_not_along_an_edge() {
    let scratch = Scratch::new();
    scratch.ok("train --game dungeon --steps 1 --seed 1 --out run");
    let longest = |words: &str| {
        let made = scratch.ok(&format!("generate --checkpoint run --count 3 --seed 1 {words}"));
        let levels: Vec<Vec<_>> =
            made.split("\n\n").map(|it| it.lines().map(str::as_bytes).collect()).collect();
        assert!(levels.iter().all(|rows| rows[0].iter().all(|&it| it == b'#')), "{made}");
        let inner = levels.iter().flat_map(|rows| {
            let columns =
                (1..rows[0].len() - 1).map(|x| rows.iter().map(|row| row[x]).collect::<Vec<_>>());
            columns.chain(rows[1..rows.len() - 1].iter().map(|row| row.to_vec()))
        });
        inner.flat_map(|line| line.split(|&it| it != b'#').map(<[_]>::len).max()).max().unwrap()
    };
    let [free, capped] = ["", "--max-run #=5"].map(longest);
    assert!(free > 5 && capped <= 5, "{free} {capped}");
    scratch.refuses(
        "generate --checkpoint run --max-run cheese=3",
        "--max-run: there is no tile \"cheese\"",
    );
}

#[test]
fn a_side_scroller_has_its_last_staircase_at_its_end_alone() {
    let middle = [
        "--------------",
        "--------------",
        "--------------",
        "----SS--------",
        "--------------",
        "---------X----",
        "XXXXXX--XXXXXX",
    ];
    let end = [
        "-------------",
        "--------X----",
        "-------XX----",
        "------XXX----",
        "-----XXXX----",
        "----XXXXX----",
        "XXXXXXXXXXXXX",
    ];
    let scratch = Scratch::new();
    let row = |y: usize| format!("{}{}{}\n", end[y][..4].repeat(2), middle[y].repeat(6), end[y]);
    scratch.write("level.txt", (0..7).map(row).collect::<String>());
    let tops = |words: &str| -> Vec<_> {
        let made = scratch.ok(&format!(
            "wfc --resemble --game mario --examples level.txt --count 20 --seed 1 {words}"
        ));
        made.split("\n\n")
            .flat_map(|level| level.lines().nth(1).unwrap().match_indices('X').map(|it| it.0))
            .collect()
    };
    let (framed, free) = (tops(""), tops("--frame false"));
    assert!(framed.len() >= 18 && framed.iter().all(|&x| x > 90), "{framed:?}");
    assert!(free.iter().any(|&x| x < 80), "{free:?}");
}

#[test]
fn a_long_map_with_no_game_has_its_flag_at_its_end_alone() {
    // Sky is tile 1, ground 2, a bush 3, and the flag's pole 4.
    let tile = |at: usize| match (at % 96, at / 96) {
        (_, 10..) => 2,
        (x, 9) if x < 70 && x * x % 11 < 2 => 3,
        (77, 5..) => 4,
        _ => 1,
    };
    let scratch = with_maps();
    scratch.write("long.tmx", map(96, "", &[(0..96 * 12).map(tile).collect()], ""));
    let (_, said) =
        scratch.run("wfc --resemble --examples long.tmx --count 8 --seed 1 --out new", 0);
    assert!(said.contains("a side-scroller begins and ends as its example does"), "{said}");
    let poles = |level: usize| {
        let tiles = layers(&scratch.read(&format!("new/{level:04}.tmx"))).remove(0);
        (0..96).filter(move |x| tiles[9 * 96 + x] == 4)
    };
    let poles: Vec<_> = (0..8).flat_map(poles).collect();
    assert!((6..=8).contains(&poles.len()) && poles.iter().all(|&x| x >= 66), "{poles:?}");
}
