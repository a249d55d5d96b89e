//! Legends in the style of the Video Game Level Corpus.

use crate::scratch::Scratch;

/// What `check` prints and logs for a level, whose rows are parted by spaces, with a legend's tiles.
fn check(tiles: &str, rows: &str, status: i32) -> String {
    let scratch = Scratch::new();
    scratch.write("game.json", format!(r#"{{"tiles": {{"-": ["passable", "empty"], {tiles}}}}}"#));
    scratch.write("level.txt", rows.replace(' ', "\n"));
    let (out, log) = scratch.run("check --game game.json level.txt", status);
    out + &log
}

#[test]
fn the_words_of_the_corpus_mean_what_they_do_in_its_games() {
    let usual = r#""X": ["solid", "ground"], "o": ["collectable"], "P": ["spawn"]"#;
    let with = |tile: &str| format!("{usual}, {tile}");
    let tower = "------o- ------T- -------- -------- ---T---- -------- P------- XXXXXXXX";
    check(&with(r#""T": ["solidtop", "passable", "platform"]"#), tower, 0);
    let shaft = "XoX XTX XPX XXX";
    check(&with(r#""T": ["solidtop", "passable", "platform"]"#), shaft, 0);
    check(&with(r#""T": ["solid"]"#), shaft, 1);
    let bridge = "------------ P----------o XBBBBBBBBBBX";
    check(&with(r#""B": ["cannon", "solid", "hazard"]"#), bridge, 0);
    check(&with(r#""B": ["solid", "hazard"]"#), bridge, 1);
    let ladder = with(r#""@": ["null"], "|": ["climbable"]"#);
    let log = check(&ladder, "------ P-X-o| XXXXXX", 0);
    assert!(
        log.contains("physics, with its ladders") && log.contains(r#""movement": "ladders""#),
        "{log}"
    );
    check(&ladder, "P-@-o| XXXXXX", 1);
    let doors = r#""K": ["key"], "L": ["door", "locked"], "<": ["start"], ">": ["exit"]"#;
    check(doors, "K<L>", 0);
    check(doors, "<LK>", 1);
    // Where those words cannot work, a tile is what its others say.
    check(r#""K": ["key", "pickupable"], "b": ["bonus", "collectable"], "<": ["start"]"#, "K<b", 0);
    let wall =
        r#""T": ["solid", "solidtop"], "H": ["ladder"], "o": ["collectable"], "P": ["spawn"]"#;
    check(wall, "PTo", 1);
}

#[test]
fn a_legend_with_no_start_is_crossed_or_says_which_line_to_add() {
    let log = check(
        r#""X": ["solid", "ground"], "o": ["collectable"]"#,
        "XoX----- XXX----- -------- XXXXXXXX",
        0,
    );
    assert!(
        log.contains("playable, from row 3, column 1") && log.contains(r#""start": "bottom""#),
        "{log}"
    );
    assert!(
        check(r#""X": ["wall"], ">": ["exit"]"#, "->", 2)
            .contains(r#"add the line "start": "top-left","#)
    );
    assert!(
        check(r#""X": ["solid", "ground"]"#, "-. XX", 2).contains(r#"the line ".": ["empty"],"#)
    );
    let climb =
        r##""#": ["solid"], "D": ["solid"], "H": ["solid"], "M": ["solidtop"], "T": ["solidtop"]"##;
    assert!(check(climb, "-- T- -- ##", 0).contains("is read as that game"));
}

#[test]
fn the_background_is_the_floor_and_a_legend_of_graphs_is_named() {
    let scratch = Scratch::new();
    scratch.write("door.json", r#"{"tiles": {"-": ["empty","out of bounds"], "X": ["solid","wall"], ".": ["floor","walkable"], "+": ["door","walkable"], "<": ["start","walkable"], ">": ["exit"]}}"#);
    scratch.write("door.tmx", r#"<?xml version="1.0"?><map orientation="orthogonal" width="3" height="1" tilewidth="8" tileheight="8"><tileset firstgid="1"><tile id="0"><properties><property name="character" value="&lt;"/></properties></tile><tile id="1"><properties><property name="character" value="&gt;"/></properties></tile></tileset><layer width="3" height="1"><data encoding="csv">1,0,2</data></layer></map>"#);
    scratch.ok("convert --game door.json door.tmx --format txt --out out");
    assert_eq!(scratch.read("out/door.txt"), "<.>\n");
    scratch.write("graph.json", r#"{"nodes": {"e": ["room"]}, "edges": {"k": ["door"]}}"#);
    scratch.refuses("check --game graph.json level.txt", "a legend of graphs, not of tiles");
}
