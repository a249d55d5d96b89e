//! Rooms, keys and floors that are connected.

use pcgrl_game::{Game, Play, Solution};

use crate::scratch::Scratch;

const GATEHOUSE: &str = include_str!("../../../../levels/keep/gatehouse.txt");

#[test]
fn a_grid_of_rooms_is_found_and_kept_at_any_whole_number_of_rooms() {
    let scratch = Scratch::new();
    scratch.write("keep.txt", GATEHOUSE);
    let (levels, log) = scratch.run("wfc --resemble --examples keep.txt --size 49x25 --seed 1", 0);
    assert!(log.contains("--room-width 8") && log.contains("--room-height 6"), "{log}");
    for level in levels.split("\n\n") {
        for (y, row) in level.lines().enumerate() {
            // Doorways are in the middle of a wall.
            let is_wall =
                |&(x, _): &(usize, char)| (x % 8 == 0 && y % 6 != 3) || (y % 6 == 0 && x % 8 != 4);
            assert!(row.char_indices().filter(is_wall).all(|(_, tile)| tile == '#'), "{level}");
        }
    }
    scratch.refuses("wfc --resemble --examples keep.txt --size 40x20", "use a size such as 41x25");
    assert!(!scratch.run("wfc --resemble --examples level.txt --count 1", 0).1.contains("room"));
    scratch
        .refuses("wfc --resemble --examples keep.txt --room-width 40", "rooms of 40x1 do not fit");
    scratch.refuses(
        "wfc --resemble --examples keep.txt --room-width 8 --symmetry 8",
        "cannot be turned",
    );
}

#[test]
fn each_level_of_the_keep_is_won_by_a_replay_and_most_only_with_a_key() {
    let scratch = Scratch::new();
    scratch.ok("train --game keep --steps 30000 --seed 1 --out run");
    scratch.ok("generate --checkpoint run --count 40 --seed 1 --out levels");
    let game = Game::shipped().iter().find(|game| game.name() == "keep").unwrap();
    let mut locked = 0;
    for text in scratch.levels("levels").into_values() {
        let level = game.legend().parse(&text).unwrap();
        let Solution::Found(moves) = game.complete(&level) else { panic!("{text}") };
        assert!(Play::wins(game, &level, &moves));
        let keyless = game.legend().parse(&text.replace(['r', 'b'], ".")).unwrap();
        locked += usize::from(!game.verdict(&keyless).playable());
    }
    assert!(locked > 24, "{locked}");
}

#[test]
fn a_connected_level_has_no_floor_that_is_cut_off() {
    let scratch = Scratch::with_run();
    scratch.refuses("generate --checkpoint run --guarantee connected", "seen from above");
    scratch.ok("train --game dungeon --steps 1 --seed 1 --out caves");
    let connected = |guarantee| {
        scratch.ok(&format!("generate --checkpoint caves --guarantee {guarantee} --count 30 --seed 1 --out {guarantee}"));
        let reports = scratch.check(&format!("--game dungeon {guarantee}"), 0);
        reports.iter().filter(|report| report["connected"] == true).count()
    };
    assert!(connected("completable") < 30 && connected("connected") == 30);
    scratch.write("split.txt", "@>#.");
    assert!(
        scratch
            .ok("check --game dungeon split.txt")
            .contains("cut off, the first at row 1, column 4")
    );
}
