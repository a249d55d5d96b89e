//! What the reference has no cases for.

use std::collections::{BTreeSet, HashSet};

use pcgrl_game::art::{PALETTE, SIDE};
use rl_env::Environment;
use wfc_core::Grid;

use super::{editor, editor_on, statistic};
use crate::editing::Game;
use crate::editing::board::{MAIN, PATH};

#[test]
fn each_game_has_a_whole_sprite_for_each_tile_and_chances_that_sum_to_one() {
    for game in Game::all() {
        assert!((game.tiles.iter().map(|kind| kind.chance).sum::<f64>() - 1.0).abs() < 1e-9);
        for kind in game.tiles {
            assert_eq!(kind.sprite.split(' ').map(str::len).collect::<Vec<_>>(), [SIDE; SIDE]);
            let is_ink = |ink| ink == b' ' || PALETTE.iter().any(|&(known, _)| known == ink);
            assert!(kind.sprite.bytes().all(is_ink));
        }
    }
    assert_eq!(Game::lode_runner().legend(), pcgrl_game::Game::lode_runner().legend());
}

#[test]
fn a_walled_in_door_misses_zeldas_goal_however_long_the_path() {
    let draft = |rows| editor_on("game = 'zelda'", rows).draft();
    assert!(draft("A...1...............+/wwwwwwwwwwwwwwwwwwww./wwwwwwwwwwwwwwwwwwwwg").meets_goal);
    let walled = draft("A...1...............+/wwwwwwwwwwwwwwwwwwwww/wwwwwwwwwwwwwwwwwwwwg");
    assert!(!walled.meets_goal && walled.statistics[6] == 19);
}

#[test]
fn a_guard_is_within_four_steps_of_the_key_or_the_door_and_counts_once() {
    let guards = |rows| statistic(&editor_on("game = 'zelda'", rows), "guards");
    assert_eq!(guards("+1g.2.31/wwwwwwww/1......."), 3);
    assert_eq!(guards("+...11/wwwwww/......"), 1);
    assert_eq!(guards("+w1/.w./..."), 0);
}

#[test]
fn a_dungeon_shows_true_distances_and_pays_for_each_from_the_player_less_one() {
    // Walls replace the second player, and then the cell that is a region of its own.
    let mut editor =
        editor_on("game = 'dungeon'; representation = 'wide'", "A..+..g/.1wwww2/Awwwwww");
    let step = editor.step(&[2 * 7 * 8 + 1]);
    assert_eq!(statistic(&editor, "regions"), 2);
    assert_eq!(step.reward, 3.0);
    let step = editor.step(&[7 * 8 + 1]);
    let found = ["regions", "path-length", "nearest-enemy"].map(|name| statistic(&editor, name));
    assert_eq!(found, [1, 6, 2]);
    // A region less, a path of 2 + 3, and an enemy at 1 of the 2 that are wanted.
    assert_eq!(step.reward, 5.0 + 5.0 + 2.0);
    assert!(!editor.draft().meets_goal);
}

#[test]
fn the_hints_are_the_largest_region_and_the_measured_path() {
    let editor = editor_on("game = 'binary'", ".#.../##.#./##.##");
    let board = &editor.analysis.board;
    let marked = |mark| {
        let draw = |place| if board.has(place, mark) { 'x' } else { '-' };
        board.places().map(draw).collect::<String>()
    };
    assert_eq!(marked(MAIN), "--xxx--x-x--x--");
    assert_eq!(marked(PATH), marked(MAIN));
    let looped = editor_on("game = 'binary'", ".../.../...");
    assert_eq!([MAIN, PATH].map(|mark| looped.analysis.board.find(mark).count()), [9, 5]);
}

type Cell = (i32, i32);

/// Sokoban's rules with no pruning.
fn fewest_moves(level: &Grid) -> i32 {
    let cells = |tile| level.find(tile).map(|(x, y)| (x as i32, y as i32)).collect::<BTreeSet<_>>();
    let floor: BTreeSet<_> = [0, 2, 3, 4].into_iter().flat_map(cells).collect();
    let (mut layer, mut seen) = (vec![(*cells(2).first().unwrap(), cells(3))], HashSet::new());
    for moves in 0.. {
        layer.retain(|state| seen.insert(state.clone()));
        if layer.is_empty() || layer.iter().any(|(_, crates)| *crates == cells(4)) {
            return if layer.is_empty() { 0 } else { moves };
        }
        let ways = |state| [(1, 0), (-1, 0), (0, 1), (0, -1)].map(|way| (state, way));
        let step = |(((x, y), crates), (dx, dy)): (&(Cell, BTreeSet<_>), Cell)| {
            let (next, beyond, mut crates) =
                ((x + dx, y + dy), (x + 2 * dx, y + 2 * dy), crates.clone());
            let free = !crates.remove(&next) || floor.contains(&beyond) && crates.insert(beyond);
            (floor.contains(&next) && free).then_some((next, crates))
        };
        layer = layer.iter().flat_map(ways).filter_map(step).collect();
    }
    unreachable!()
}

#[test]
fn the_sokoban_solver_agrees_with_a_search_that_prunes_nothing() {
    let mut editor =
        editor("game = 'sokoban'; width = 6; height = 4; empty_share = 0.6; pinpoints = true");
    let mut counts = [0, 0];
    for seed in 0..20_000 {
        editor.reset(seed);
        let [crates, ratio, regions, moves] =
            ["crate", "ratio", "regions", "sol-length"].map(|name| statistic(&editor, name));
        if (1..=2).contains(&crates) && ratio == 0 && regions == 1 {
            assert_eq!(moves, fewest_moves(&editor.draft().level), "seed {seed}");
            counts[usize::from(moves > 0)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn lode_runners_goal_is_a_playable_level() {
    let lenient = "game = 'lode-runner'; targets.gold-reached = { most = 1, tolerance = 1 }";
    let meets = |rows| editor_on(lenient, rows).draft().meets_goal;
    assert!(meets(".../.../M.G") && !meets(".../.../M.."));
    let mut editor = editor("game = 'lode-runner'; width = 5; height = 4; pinpoints = true");
    let mut playable = 0;
    for seed in 0..1000 {
        editor.reset(seed);
        let (draft, reached) = (editor.draft(), statistic(&editor, "gold-reached"));
        let verdict = pcgrl_game::Game::lode_runner().verdict(&draft.level);
        assert_eq!((draft.meets_goal, reached), (verdict.playable(), verdict.gold_reached as i32));
        playable += usize::from(draft.meets_goal);
    }
    assert!((20..900).contains(&playable), "{playable}");
}

#[test]
fn zeldas_path_has_two_legs_and_a_puzzle_has_the_states_that_solving_it_took() {
    let zelda = editor_on("game = 'zelda'", "A.w+./..w../....g");
    assert_eq!(["key-distance", "door-distance"].map(|name| statistic(&zelda, name)), [7, 3]);
    let corridor = editor_on("game = 'sokoban'", "#####/@ $ ./#####");
    // The start, a step, a push, and a step back, before the push that wins.
    assert_eq!(["sol-length", "states"].map(|name| statistic(&corridor, name)), [3, 4]);
}
