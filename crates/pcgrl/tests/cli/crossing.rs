//! Games that are crossed from edge to edge, and their endless levels.

use std::collections::HashSet;

use pcgrl_runtime::{Error, Generator, Grid, Request};

use crate::scratch::Scratch;

const HILLS: &str = "\
----------------------------------------------------------------
----------------------------------------------------------------
----------------------------------------------------------------
--------------------ooo-----------------------------------------
--------------------SSS----------------------oo-----------------
--------S?S-----------------------XX--------SSSS----------------
------------------------------<>--XX----------------------<>----
--------------<>--------------[]--XX------------------X---[]----
------E-------[]----------E---[]--XX----------E------XX---[]----
XXXXXXXXXXXXXXXXXX------XXXXXXXXXXXXXX-----XXXXXXX---XXXXXXXXXXX
";
const SHAFT: &str = "\
##--------## ##--------## ##-TTTT---## ##--------## ------------ -------TTT-- ------------ \
------------ --####------ ------------ ------------ TTT-----TTTT ------------ ------------ \
----TTTT---- ------------ ------------ ##-------### ##--------## ##--------## ##---TT---## \
------------ ------------ --TTT------- ------------ ------------ -------####- ------------ \
------------ ---TTT------ #----------# #----------# ############";

/// A run on `HILLS`, in `run`, and its generator.
fn trained(scratch: &Scratch, steps: u32) -> Generator {
    scratch.write("hills.txt", HILLS);
    scratch
        .ok(&format!("train --game mario --examples hills.txt --steps {steps} --seed 1 --out run"));
    scratch.ok("export run --out hills.pcgrl");
    Generator::from_bytes(&std::fs::read(scratch.path("hills.pcgrl")).unwrap()).unwrap()
}

fn side_by_side(levels: &[Grid]) -> Grid {
    let width = levels[0].width();
    let tile = |x: usize, y| levels[x / width].get(x % width, y);
    Grid::from_fn(width * levels.len(), levels[0].height(), tile)
}

fn windows(level: &Grid) -> HashSet<Vec<u8>> {
    let mut found = HashSet::new();
    level.for_each_window(2, |window| _ = found.insert(window.to_vec()));
    found
}

#[test]
fn a_policy_learns_to_climb_where_its_prior_does_not_and_keeps_the_gaps() {
    let scratch = Scratch::new();
    scratch.write("shaft.txt", SHAFT.replace(' ', "\n"));
    scratch.ok("train --game kid-icarus --examples shaft.txt --set wfc.height=80 --steps 60000 --seed 1 --out run");
    scratch.ok("eval --checkpoint run --count 60 --seed 1 --out scores");
    let rows = scratch.csv("scores/summary.csv");
    let score = |generator, column: &str| {
        let row = rows.iter().find(|row| row["generator"] == generator).unwrap();
        row[column].parse::<f64>().unwrap()
    };
    assert!(score("policy", "playable") > 0.75 && score("prior", "playable") < 0.4, "{rows:?}");
    assert!(score("policy", "mix") < 0.08 && score("policy", "runs") < 0.3, "{rows:?}");

    scratch.ok("generate --checkpoint run --size 12x24 --endless --count 8 --seed 1 --out parts");
    scratch.write("tower.txt", scratch.levels("parts").into_values().rev().collect::<String>());
    assert_eq!(scratch.check("--game kid-icarus tower.txt", 0)[0]["completable"], true);
}

#[test]
fn stretches_keep_to_the_patterns_and_their_solutions_join_into_one() {
    let scratch = Scratch::new();
    let generator = trained(&scratch, 1);
    let (game, mut request) = (generator.game().unwrap(), Request::default());
    (request.size, request.endless) = (Some("24x10".parse().unwrap()), true);
    request.ranges.push(("coin".into(), 1..=3));
    let stretches = generator.generate_many(&request, 5, 30).unwrap();
    let grids: Vec<_> = stretches.iter().map(|level| level.grid().clone()).collect();
    assert!(grids.iter().collect::<HashSet<_>>().len() > 25);
    assert!(stretches.iter().all(|it| (1..=3).contains(&it.to_string().matches('o').count())));

    let bare = |text: &str| generator.legend().parse(&text.replace(['o', 'E'], "-")).unwrap();
    let whole = side_by_side(&grids);
    assert!(windows(&bare(&generator.legend().format(&whole))).is_subset(&windows(&bare(HILLS))));
    assert_eq!(stretches[0].start(), game.start(&whole).ok());
    let moves =
        stretches.iter().flat_map(|it| [it.approach().unwrap_or_default(), it.solution().unwrap()]);
    let across: isize = moves.flatten().map(|it| isize::from(it.offset().0)).sum();
    assert!(across >= 30 * 24 - 8 && game.best_moves(&whole, 0).passes);

    // One at a time, the command gives the same.
    scratch.write("last.txt", stretches[3].to_string());
    let next = "generate --checkpoint run --size 24x10 --target coin=1..3 --count 1 --seed 5 --after last.txt";
    assert_eq!(scratch.ok(next), stretches[4].to_string());

    request.after = Some(Grid::from_fn(24, 10, |_, _| 200));
    assert!(matches!(generator.generate(&request, 1), Err(Error::Stretch(_))));
    scratch.write("short.txt", "--------\nXXXXXXXX");
    scratch
        .refuses("generate --checkpoint run --after short.txt", "--after short.txt: it has 2 rows");
    scratch.write("pit.txt", "--------------------\n".repeat(9) + "XXXX---------------X");
    scratch
        .refuses("generate --checkpoint run --after pit.txt", "the way to the right ends at row 9");
    scratch.write("wall.txt", "-------X\n".repeat(9) + "XXXXXXXX");
    scratch.refuses("generate --checkpoint run --after wall.txt", "cannot get out at its far edge");
    scratch.refuses("generate --checkpoint run --endless --size 4x10", "at least 8 tiles long");
    scratch.write("odd.txt", "--------\n".repeat(8) + "-------]\nXXXXXXXX");
    scratch.refuses(
        "generate --checkpoint run --after odd.txt",
        "odd.txt: no 64x10 level can be made to follow",
    );
    scratch
        .refuses("generate --checkpoint run --endless --pin hills.txt", "a stretch takes no pins");
    Scratch::with_run()
        .refuses("generate --checkpoint run --endless", "lode-runner do not join up");
}

#[test]
fn any_tile_can_be_counted_exactly_or_within_a_range() {
    let scratch = Scratch::new();
    trained(&scratch, 1);
    for (target, character, range) in [
        ("coin=12", 'o', 12..=12),
        ("pipe=1", '<', 1..=1),
        ("S=3..6", 'S', 3..=6),
        ("enemies=5-6", 'E', 5..=6),
    ] {
        let levels =
            scratch.ok(&format!("generate --checkpoint run --count 4 --seed 1 --target {target}"));
        assert!(
            levels.split("\n\n").all(|it| range.contains(&it.matches(character).count())),
            "{levels}"
        );
    }
    scratch.ok("eval --checkpoint run --count 4 --seed 1 --target coin=12 --out scores");
    assert!(scratch.csv("scores/summary.csv")[0].contains_key("coin_miss"));
    for (target, expected) in [
        ("cannon=1", "the examples have no cannon"),
        ("coins=1", "or a tile: sky, ground"),
        ("coin=900", "use 0 to 27"),
        ("coin=9..3", "swap its ends"),
        ("coin=1 --target o=2", "two targets"),
    ] {
        scratch.refuses(&format!("generate --checkpoint run --target {target}"), expected);
    }
}

#[test]
fn marked_ends_keep_to_their_regions_and_unmarked_ones_suit_either_method() {
    let scratch = Scratch::new();
    let game = include_str!("../../../pcgrl-game/games/platformer.toml");
    scratch.write("game.toml", game.replace("version = 2", "start = 'left'\ngoal = 'right'"));
    scratch.write("level.txt", include_str!("../../../../levels/platformer/meadow.txt"));
    scratch.write("hills.txt", HILLS);
    for method in ["", "--config quickstart"] {
        scratch.ok(&format!(
            "train {method} --game game.toml --examples level.txt --steps 1 --out a --force"
        ));
        for level in scratch.ok("generate --checkpoint a --count 4 --seed 1").split("\n\n") {
            let column = |tile| level.lines().find_map(|row| row.find(tile)).unwrap();
            assert!(column('P') < 4 && column('D') + 4 >= level.find('\n').unwrap(), "{level}");
        }
        scratch.ok(&format!(
            "train {method} --game mario --examples hills.txt --steps 1 --out b --force"
        ));
        scratch.ok("generate --checkpoint b --count 3 --seed 1 --endless --out made --force");
        assert_eq!(scratch.check("--game mario made", 0).len(), 3);
        assert!(scratch.levels("made").values().all(|level| !level.contains('@')));
    }
}

#[test]
fn the_halves_of_a_pipe_are_swapped_in_a_mirror_with_a_game_or_none() {
    let scratch = Scratch::new();
    scratch.write("hills.txt", HILLS);
    for game in ["", "--game mario", "--game mario --resemble"] {
        let levels =
            scratch.ok(&format!("wfc {game} --examples hills.txt --symmetry 2 --ground --seed 1"));
        assert!(
            levels.contains("<>") && !levels.contains("->") && !levels.contains("-]"),
            "{levels}"
        );
    }
}
