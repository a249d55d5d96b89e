//! The representations, the limits of an episode, and the extensions.

use std::collections::HashSet;

use pcgrl_game::{Pins, Size};
use rl_env::{Environment, Outcome, Step, derive_seed};

use super::{editor, editor_on, settings, statistic};
use crate::editing::board::FROZEN;
use crate::editing::options::Options;
use crate::editing::{Editor, Game};

fn legal(editor: &Editor, agent: usize) -> Vec<u32> {
    let mut actions = Vec::new();
    editor.legal_actions(agent, &mut actions);
    actions
}

fn observe(editor: &Editor, agent: usize) -> (Vec<u32>, Vec<f32>) {
    let spaces = editor.spaces();
    let (mut view, mut scalars) =
        (vec![u32::MAX; spaces.width * spaces.height], vec![f32::NAN; spaces.scalars]);
    editor.observe(agent, &mut view, &mut scalars);
    (view, scalars)
}

fn put(editor: &mut Editor, places: &[(usize, usize)]) {
    for (cursor, &(x, y)) in editor.cursors.iter_mut().zip(places) {
        cursor.place = editor.analysis.board.place(x, y);
    }
}

fn position(editor: &Editor) -> (usize, usize) {
    editor.analysis.board.position(editor.cursors[0].place)
}

fn text(editor: &Editor) -> String {
    editor.game().legend().format(&editor.draft().level).trim_end_matches('\n').replace('\n', "/")
}

/// Plays an episode with actions that follow from its seed, and checks all that each agent is shown.
fn play(editor: &mut Editor, seed: u64) -> Vec<Step> {
    editor.reset(seed);
    let (spaces, mut steps) = (editor.spaces(), Vec::<Step>::new());
    while steps.last().is_none_or(|step| step.outcome.is_none()) {
        let choose = |agent| {
            let ((view, scalars), legal) = (observe(editor, agent), legal(editor, agent));
            assert!(view.iter().all(|cell| cell >> spaces.planes == 0));
            assert!(scalars.iter().all(|number| number.abs() <= 1.0), "{scalars:?}");
            assert!(legal.is_sorted() && (*legal.last().unwrap() as usize) < spaces.actions);
            legal[derive_seed(seed, (steps.len() * 8 + agent) as u64) as usize % legal.len()]
        };
        let actions: Vec<_> = (0..spaces.agents).map(choose).collect();
        steps.push(editor.step(&actions));
    }
    steps
}

#[test]
fn any_representation_plays_any_game_and_is_paid_for_its_first_and_last_maps_alone() {
    let extensions = [
        "hints = false; start = 'wall'",
        "random_shape = true; frozen_share = 0.9; frozen_rectangles = 3",
        "reward_interval = 7; stop_at_goal = false; scans = 0.3; start = 'empty'",
    ];
    for (game, extension) in
        Game::all().iter().flat_map(|game| extensions.map(|each| (game.name, each)))
    {
        for representation in [
            "'narrow'",
            "'narrow'; order = 'reading'",
            "'turtle'; agents = 3",
            "'turtle'; wrap = true",
            "'wide'",
        ] {
            let task = format!(
                "game = '{game}'; width = 7; height = 5; {extension}; representation = {representation}"
            );
            let mut editor = editor(&task);
            for seed in 0..5 {
                editor.reset(seed);
                let first = editor.analysis.board.clone();
                let steps = play(&mut editor, seed);
                let (draft, paid) =
                    (editor.draft(), steps.iter().map(|step| step.reward).sum::<f32>());
                assert!((paid - draft.total_reward).abs() < 1e-3, "{task}");
                let measured = editor.game().measure(&mut editor.analysis.clone(), |_| false);
                assert_eq!(editor.values, measured, "{task}");
                let outcome = steps.last().unwrap().outcome;
                assert_eq!(outcome == Some(Outcome::Success), draft.meets_goal);
                let last = &editor.analysis.board;
                assert!(first.find(FROZEN).all(|place| first.tile(place) == last.tile(place)));
                let mut fresh = super::editor(&task);
                assert_eq!((play(&mut fresh, seed), fresh.draft()), (steps, draft), "{task}");
            }
        }
    }
}

#[test]
fn the_budgets_are_the_references() {
    for (game, changes, steps) in [("binary", 39, 7644), ("zelda", 15, 1155), ("sokoban", 5, 125)] {
        let mut skipping = editor(&format!("game = '{game}'; start = 'wall'"));
        assert_eq!((1..).find(|_| skipping.step(&[0]).outcome.is_some()), Some(steps));
        let mut wide =
            editor(&format!("game = '{game}'; representation = 'wide'; stop_at_goal = false"));
        assert_eq!(play(&mut wide, 1).len(), changes);
    }
    let mut turtles = editor(
        "game = 'dungeon'; representation = 'turtle'; agents = 2; scans = 1.5; stop_at_goal = false",
    );
    assert_eq!(play(&mut turtles, 1).len(), 768);
}

#[test]
fn an_agent_that_only_skips_is_stopped_soon_on_a_large_or_a_mostly_pinned_map() {
    let steps = |request: Options| {
        let mut editor = Editor::for_request(&settings("game = 'binary'"), &request).unwrap();
        (1..).find(|_| editor.step(&[0]).outcome.is_some()).unwrap()
    };
    assert_eq!(steps(Options { size: Some(Size::new(20, 20)), ..Options::default() }), 200 * 400);
    let pins = Pins::from_fn(Size::new(20, 20), |x, y| (x + y >= 2).then_some(1));
    assert_eq!(steps(Options { pins: Some(&pins), ..Options::default() }), 200 * 40);
}

#[test]
fn random_maps_have_the_games_chances_and_binary_draws_its_own() {
    let shares = |task: &str, tile| {
        let mut editor = editor(task);
        let share = |seed| {
            editor.reset(seed);
            let level = editor.draft().level;
            level.find(tile).count() as f64 / (level.width() * level.height()) as f64
        };
        (0..1000).map(share).collect::<Vec<_>>()
    };
    for (tile, expected) in [(0, 0.58), (1, 0.3), (2, 0.02), (7, 0.02)] {
        let mean = shares("game = 'zelda'", tile).iter().sum::<f64>() / 1000.0;
        assert!((mean / expected - 1.0).abs() < 0.07);
    }
    let sparse = |task| shares(task, 0).iter().filter(|&&share| share < 0.25).count();
    assert!((200..300).contains(&sparse("game = 'binary'")));
    assert_eq!(sparse("game = 'binary'; empty_share = 0.5"), 0);
}

#[test]
fn narrow_writes_where_its_view_is_centred_and_then_moves_on() {
    let task = "game = 'binary'; order = 'reading'; window = 4; hints = false; scans = 9";
    let mut editor = editor_on(task, "#../.#./..#");
    put(&mut editor, &[(2, 0)]);
    // Empty is 1, a wall 2 and the border 4.
    assert_eq!(observe(&editor, 0).0, [4, 4, 4, 4, 4, 4, 4, 4, 2, 1, 1, 4, 1, 2, 1, 4]);
    assert_eq!(legal(&editor, 0), [0, 2]);
    editor.step(&[2]);
    assert_eq!((text(&editor), position(&editor)), ("#.#/.#./..#".into(), (0, 1)));
    put(&mut editor, &[(2, 2)]);
    editor.step(&[0]);
    assert_eq!((text(&editor), position(&editor)), ("#.#/.#./..#".into(), (0, 0)));
}

#[test]
fn a_turtle_crosses_walls_and_stops_at_the_edge_unless_it_wraps() {
    let task = "game = 'binary'; representation = 'turtle'; scans = 9";
    let mut editor = editor_on(task, ".#../..../....");
    put(&mut editor, &[(0, 0)]);
    assert_eq!(legal(&editor, 0), [1, 3, 5]);
    editor.step(&[1]);
    editor.step(&[4]);
    assert_eq!((text(&editor), position(&editor)), ("..../..../....".into(), (1, 0)));

    let mut editor = editor_on(&format!("{task}; wrap = true"), "..../..../....");
    put(&mut editor, &[(0, 0)]);
    let visited = [0, 2, 1, 3].map(|way| (editor.step(&[way]), position(&editor)).1);
    assert_eq!(visited, [(3, 0), (3, 2), (0, 2), (0, 0)]);
}

#[test]
fn agents_see_each_other_and_the_highest_wins_a_contested_cell() {
    let task = "game = 'zelda'; representation = 'turtle'; agents = 3; window = 3; hints = false; scans = 9";
    let mut editor = editor_on(task, ".../.../...");
    put(&mut editor, &[(1, 1), (1, 1), (2, 0)]);
    let agents = |agent| observe(&editor, agent).0.iter().map(|cell| cell >> 9).collect::<Vec<_>>();
    assert_eq!([agents(0), agents(2)], [[0, 0, 4, 0, 3, 0, 0, 0, 0], [0, 0, 0, 0, 4, 0, 3, 0, 0]]);
    let step = editor.step(&[4 + 2, 4 + 3, 4 + 4]);
    assert_eq!((text(&editor), step.reward), ("..g/.+./...".into(), 6.0));
    for seed in 0..50 {
        editor.reset(seed);
        let places = editor.cursors.iter().map(|cursor| cursor.place).collect::<HashSet<_>>();
        assert_eq!(places.len(), 3);
    }
}

#[test]
fn an_edit_is_paid_at_the_next_interval_or_at_the_end_whatever_that_step_does() {
    let task = "game = 'zelda'; order = 'reading'; reward_interval = 3; scans = 0.56";
    let mut editor = editor_on(task, ".../.../...");
    let rewards = [1 + 2, 0, 0, 1 + 3, 0].map(|action| editor.step(&[action]).reward);
    assert_eq!(rewards, [0.0, 0.0, 3.0, 0.0, 3.0]);
}

#[test]
fn shaping_terms_add_to_the_reward_and_can_join_the_goal() {
    let reward = |terms: &str| {
        let task = format!("game = 'zelda'; representation = 'wide'; scans = 1; {terms}");
        let mut editor = editor_on(&task, "+11/111/...");
        [6 * 8 + 5, 8 * 8 + 1].map(|action| editor.step(&[action]).reward)
    };
    assert_eq!(reward(""), [-1.0, 0.0]);
    assert_eq!(reward("weights.enemies = 0.5"), [-0.5, 0.0]);
    let quantity = "shaping.quantity = { statistic = 'enemies', weight = 3, least = 8, most = 18 }";
    assert_eq!(reward(quantity), [2.0, 0.0]);
    let all = format!("{quantity}; shaping.guards.least = 6; shaping.solid.weight = 2");
    assert_eq!(reward(&all), [3.0, 2.0]);

    let level = "A...1...............+/wwwwwwwwwwwwwwwwwwww./wwwwwwwwwwwwwwwwwwwwg";
    let meets = |term| {
        editor_on(&format!("game = 'zelda'; shaping.enemies = {term}"), level).draft().meets_goal
    };
    assert!(meets("{ least = 2 }") && !meets("{ least = 2, required = true }"));
}

#[test]
fn a_target_is_drawn_or_given_and_takes_the_place_of_the_usual_goal() {
    let task = settings(
        "game = 'binary'; hints = false; start = 'empty'; targets.path_length = { least = 25, most = 27 }",
    );
    let sign = |editor: &mut Editor, seed| (editor.reset(seed), observe(editor, 0).1[0] as i32).1;
    let mut training = Editor::for_training(&task).unwrap();
    assert_eq!(statistic(&training, "path-length"), 26);
    let signs = (0..50).map(|seed| sign(&mut training, seed)).collect::<HashSet<_>>();
    assert_eq!(signs, [-1, 0, 1].into());
    for (target, expected) in [(10, -1), (26, 0)] {
        let request = Options { targets: &[("path-length".into(), target)], ..Options::default() };
        let mut editor = Editor::for_request(&task, &request).unwrap();
        assert_eq!((sign(&mut editor, 1), editor.draft().meets_goal), (expected, expected == 0));
    }
}

#[test]
fn pinpoints_and_pins_stay_and_no_second_one_is_written() {
    let task = settings("game = 'zelda'; representation = 'wide'; pinpoints = true");
    let pins = Pins::parse("A???\n?w??\n????", &task.game().unwrap().legend()).unwrap();
    let mut editor =
        Editor::for_request(&task, &Options { pins: Some(&pins), ..Options::default() }).unwrap();
    for seed in 0..30 {
        play(&mut editor, seed);
        assert_eq!(["player", "key", "door"].map(|name| statistic(&editor, name)), [1; 3]);
        assert_eq!([(0, 0), (1, 1)].map(|(x, y)| editor.draft().level.get(x, y)), [2, 1]);
    }
}

#[test]
fn random_shapes_run_from_three_to_the_maps_sides() {
    let mut editor = editor("game = 'binary'; width = 5; height = 4; random_shape = true");
    let shape =
        |seed| (editor.reset(seed), (editor.analysis.board.width, editor.analysis.board.height)).1;
    let expected = [(3, 3), (3, 4), (4, 3), (4, 4), (5, 3), (5, 4)];
    assert_eq!((0..100).map(shape).collect::<HashSet<_>>(), expected.into());
}

#[test]
fn what_makes_no_sense_is_refused_by_name() {
    for (task, expected) in [
        ("", "editing.game is missing; use one of binary, zelda"),
        (
            "game = 'zelda'; representation = 'wide'; window = 5",
            "editing.window does not go with the wide",
        ),
        ("game = 'zelda'; agents = 2", "editing.agents does not go with the narrow"),
        ("game = 'zelda'; wrap = true", "leave it out, or use turtle"),
        ("game = 'zelda'; representation = 'turtle'; order = 'reading'", "editing.order"),
        (
            "game = 'zelda'; change_percentage = 20",
            "editing.change_percentage is 20; use 0.001 to 1",
        ),
        ("game = 'zelda'; scans = nan", "editing.scans is NaN"),
        ("game = 'zelda'; start = 'wall'; empty_share = 0.5", "is for a random start"),
        ("game = 'sokoban'; width = 12", "editing.width is 12; use 3 to 11"),
        ("game = 'binary'; pinpoints = true", "binary has no player"),
        (
            "game = 'binary'; shaping.enemies = {}",
            "binary has no statistic `enemies`; use one of regions",
        ),
        ("game = 'zelda'; shaping.solid = { least = 3, most = 2 }", "shaping.solid.least is 3"),
        ("game = 'zelda'; shaping.solid.required = true", "has no range"),
        ("game = 'zelda'; targets.player = {}", "player cannot be given a target"),
        ("game = 'dungeon'; targets.enemies.least = 1", "targets.enemies.least is 1; use 2 to 5"),
        ("game = 'zelda'; targets.solid = {}", "give editing.weights.solid a value above 0"),
    ] {
        let message = settings(task).resolved().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
