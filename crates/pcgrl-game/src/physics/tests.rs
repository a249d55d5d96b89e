use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::search::body::Footing;
use super::search::course::Course;
use super::*;
use crate::{Flaw, Game, Grid};

/// A jump of 3.125 tiles, which lasts for 40 frames and so goes as far.
const NUMBERS: &str =
    "tile = 64\nsize = [40, 56]\nrun_speed = 300\njump_speed = 1200\ngravity = 3600";
const TILES: &str = r##"tiles = [
    { character = "." },
    { character = "#", is = ["solid"] },
    { character = "=", is = ["platform"] },
    { character = "/", is = ["solid"], slope = [0, 1] },
    { character = "`", is = ["solid"], slope = [1, 0.25] },
    { character = "\"", is = ["solid"], box = [0, 0, 1, 0.25] },
    { character = "i", is = ["solid"], box = [0.4, 0.5, 0.6, 1] },
    { character = "^", is = ["deadly"] },
    { character = ",", is = ["deadly"], box = [0, 0.75, 1, 1] },
    { character = "!", is = ["deadly"], box = [0.49, 0, 0.51, 1] },
    { character = "H", is = ["climbable"] },
    { character = "-", is = ["rope"] },
    { character = "o", is = ["collected"] },
    { character = "k", is = ["key"] },
    { character = "K", is = ["door"] },
    { character = "D", is = ["goal"] },
    { character = "P", is = ["start"] },
]"##;

fn read(head: &str, player: &str) -> Result<Game, String> {
    toml::from_str(&format!("{head}\n{TILES}\n[player]\n{player}")).map_err(|it| it.to_string())
}

fn game(more: &str) -> Game {
    read(r#"movement = "physics""#, &format!("{NUMBERS}\n{more}")).unwrap()
}

fn level(game: &Game, rows: &str) -> Grid {
    game.legend().parse(&rows.replace(' ', "\n")).unwrap()
}

/// Whether a level is won, by keys that the simulation agrees with.
fn wins(game: &Game, rows: &str) -> bool {
    let level = level(game, rows);
    let found = game.best_moves(&level, 0);
    assert_eq!(found.passes, found.keys.is_some());
    if let Some(keys) = &found.keys {
        assert!(Simulation::new(game, &level, found.ends[0]).unwrap().wins(keys));
        assert!(game.verdict(&level).playable());
    }
    found.passes
}

fn gap(tiles: usize) -> String {
    let (sky, pit) = (format!("{} ", ".".repeat(tiles + 8)).repeat(9), ".".repeat(tiles));
    format!("{sky}P...{pit}...D ####{pit}####")
}

fn wall(tiles: usize) -> String {
    format!("....... ....... {}P..#..D #######", "...#... ".repeat(tiles - 1))
}

/// The most tiles for which some kind of level is won.
fn most(game: &Game, level: fn(usize) -> String) -> usize {
    (1..20).take_while(|&tiles| wins(game, &level(tiles))).count()
}

#[test]
fn a_jump_is_the_parabola_of_its_numbers() {
    let game = game("");
    let level = level(&game, &gap(0));
    let keys = [vec![Keys::NONE], vec![Keys::RIGHT | Keys::JUMP; 40]].concat();
    let points = Route::of(&game, &level, (0, 9), &keys).points;
    assert_eq!([points[20], points[40]], [([2.0625, 6.875], false), ([3.625, 10.0], true)]);
}

#[test]
fn each_ability_reaches_as_far_as_it_should() {
    for (more, gaps, walls) in [
        ("", 3, 3),
        ("margin = { speed = 0.3 }", 2, 3),
        ("margin = { jump = 0.05 }", 3, 2),
        ("air_jumps = 1", 6, 6),
        ("fall_gravity = 900", 4, 3),
        ("max_fall_speed = 150", 7, 3),
        ("air_drag = 10\nacceleration = 2000", 2, 3),
        ("wall_jump_speed = 1200\nwall_push_time = 0.1", 3, 19),
    ] {
        let game = game(more);
        assert_eq!([most(&game, gap), most(&game, wall)], [gaps, walls], "{more}");
    }
}

#[test]
fn a_jump_can_start_within_coyote_time_of_leaving_a_ledge() {
    let game = game("coyote_time = 0.1");
    let level = level(&game, &gap(9));
    let rises_after = |frames| {
        let mut play = Simulation::new(&game, &level, (3, 9)).unwrap();
        play.step(Keys::NONE);
        while play.has_footing() {
            play.step(Keys::RIGHT);
        }
        [vec![Keys::NONE; frames], vec![Keys::JUMP]]
            .concat()
            .into_iter()
            .for_each(|it| _ = play.step(it));
        play.motion.speed[1] < 0
    };
    assert_eq!([0, 4, 5].map(rises_after), [true, true, false]);
}

#[test]
fn a_fall_is_no_glide() {
    let drop = |tiles: usize| {
        let (pit, sky) = (".".repeat(tiles), format!("{} ", ".".repeat(tiles + 2)));
        format!("{}P{pit}. #{pit}. {}.{pit}D .{pit}#", sky.repeat(4), sky.repeat(10))
    };
    assert_eq!(most(&game(""), drop), 5);
}

#[test]
fn tiles_are_what_their_roles_and_colliders_say() {
    let (plain, cut) = (game(""), game("jump_cut = 0.3"));
    let spent = read("movement = 'physics'\nkeys = 'spent'", NUMBERS).unwrap();
    let fast = read("movement = 'physics'", &NUMBERS.replace("300", "3000")).unwrap();
    let low = game("margin = { jump = 0.5, speed = 0.5 }");
    for (game, rows, is_won) in [
        (&plain, "D.. ==. ... ==. P.. ###", true),
        (&plain, "D.. ### ... P.. ###", false),
        (&plain, "P.. === D.. ###", false),
        (&low, "######## ######.D #####./# ####./## ###./### P../#### ########", false),
        (&low, "#####..D ####../# ###../## ##../### P../#### ########", true),
        (&plain, "D... ##H# ..H. ..H. ..H. ..H. P.H. ####", true),
        (&plain, "P... ##H# ##H# D.H# ####", true),
        (&plain, "P--------D #........#", true),
        (&plain, "#\"\"\"\"# P....D ##^###", true),
        (&plain, "###### P....D ##^###", false),
        (&plain, "^^^^^^ ...... ...... P.#..D ######", false),
        (&cut, "^^^^^^ ...... ...... P.#..D ######", true),
        (&spent, "########## k.Pk.K.K.D ##########", true),
        (&spent, "########## ..Pk.K.K.D ##########", false),
        (&fast, "####### P..!..D #######", false),
        (&plain, "####### k.P.K.D #######", true),
        (&plain, "####### P.K.k.D #######", false),
    ] {
        assert_eq!(wins(game, rows), is_won, "{rows}");
    }
}

#[test]
fn a_tall_player_needs_headroom_and_the_margin_adds_to_its_size() {
    let sized = |size: &str, more: &str| {
        read(r#"movement = "physics""#, &format!("{}\n{more}", NUMBERS.replace("[40, 56]", size)))
            .unwrap()
    };
    let (low, high) = ("..#.. ..#.. P...D #####", "..#.. ..... P...D #####");
    let [tall, exact] = [sized("[40, 100]", ""), sized("[40, 128]", "")];
    assert_eq!([wins(&tall, low), wins(&tall, high), wins(&exact, high)], [false, true, false]);
    assert!(matches!(exact.verdict(&level(&exact, high)).flaw, Some(Flaw::Tight(_, true))));
    assert!(wins(&sized("[40, 128]", "margin = { size = 0 }"), high));
    assert_eq!(tall.verdict(&level(&tall, "#.. P.D ###")).flaw, Some(Flaw::NoRoom((0, 1))));
}

#[test]
fn a_slot_in_a_wall_is_entered_only_if_the_player_cannot_miss_it() {
    let slot = ".... .### .### ...D P### ####";
    let wins_at = |height: usize| {
        let numbers =
            NUMBERS.replace("56]", &format!("{height}]\nmargin = {{ size = 0, jump = 0 }}"));
        wins(&read(r#"movement = "physics""#, &numbers).unwrap(), slot)
    };
    // Wherever the frames fall, one has the player's feet within the slot only if it is 14 pixels less.
    assert!((20..=46).all(wins_at) && !(52..=63).any(wins_at));
}

#[test]
fn a_ledge_is_explored_only_if_the_feet_get_to_it() {
    let game = read("movement = 'physics'\nexplore = { floor = 1 }", NUMBERS).unwrap();
    let is_explored =
        |sky: &str| game.verdict(&level(&game, &format!("... === {sky}P.D ###"))).playable();
    assert_eq!([is_explored("... "), is_explored("... ... ")], [true, false]);
}

#[test]
fn gold_is_fetched_in_an_order_that_one_way_drops_allow() {
    let game = game("");
    let shaft = "..#######.. ".repeat(4);
    assert!(wins(
        &game,
        &format!(
            "o.......P.. #########.# {}#########.# D........o# ###########",
            "#########.# ".repeat(3)
        )
    ));
    let trap = format!(".....P....D ..######### {shaft}o.######### ###########");
    let found = game.best_moves(&level(&game, &trap), 0);
    assert_eq!((found.passes, found.flaws), (false, vec![(0, 6)]));
    assert!(game.verdict(&level(&game, &trap)).playable());
}

#[test]
fn from_above_a_large_player_needs_wider_passages() {
    let sized = |size| {
        let tiles = TILES.replace(r#"["platform"]"#, "[]");
        let text = format!("movement = \"top-down\"\n{tiles}\n[player]\ntile = 16\nsize = {size}");
        toml::from_str::<Game>(&text).unwrap()
    };
    let (small, large) = (sized("[16, 12]"), sized("[24, 20]"));
    let (narrow, pinched, wide) =
        ("P.#.. ..... ..#.D", "P..#.. ...#.. ###... ###..D", "P.#.o ..... ..... ..#.D");
    assert!(!small.has_physics() && small.verdict(&level(&small, narrow)).playable());
    assert_eq!([narrow, pinched, wide].map(|rows| wins(&large, rows)), [false, false, true]);
}

#[test]
fn with_no_numbers_no_jump_is_harder_than_the_examples() {
    let blank = read(r#"movement = "physics""#, "").unwrap();
    let fitted = blank.fitted(&[gap(2), wall(2)].map(|rows| level(&blank, &rows)));
    assert_eq!([most(&fitted, gap), most(&fitted, wall)], [2, 2]);
    let bolder = blank.fitted(&[gap(7), wall(5), gap(19)].map(|rows| level(&blank, &rows)));
    assert_eq!([most(&bolder, gap), most(&bolder, wall)], [7, 5]);
    assert_eq!(most(&fitted.fitted(&[level(&blank, &gap(4))]), gap), 4);
}

#[test]
fn the_margin_covers_any_order_of_integration_unless_an_example_does_without() {
    let game = game("");
    let highest = |example| most(&game.fitted(&[level(&game, &wall(example))]), wall);
    assert_eq!([highest(2), highest(3)], [2, 3]);
}

#[test]
fn numbers_that_cannot_be_meant_are_refused_by_their_key() {
    for (old, new, words) in [
        ("run_speed = 300", "run_speed = 0", "player.run_speed is 0; give a number above 0"),
        ("run_speed = 300", "", "player.run_speed is missing"),
        (
            "run_speed = 300",
            "run_speed = 4.7",
            "player.run_speed is 4.7, which is too little; lengths are pixels",
        ),
        (
            "gravity = 3600",
            "gravity = -3600",
            "player.gravity is -3600; write it with no minus sign",
        ),
        ("gravity = 3600", "gravity = 56", "player.gravity is 56, which is too little"),
        ("gravity = 3600", "gravity = nan", "player.gravity is NaN"),
        ("jump_speed = 1200", "jump_speed = 19", "player.jump_speed is 19, which is too little"),
        ("jump_speed = 1200", "jump_speed = 120", "so a jump rises 0.03 tiles"),
        (
            "[40, 56]",
            "[1, 1.5]",
            "player.size is [1, 1.5], and so a quarter of a tile or less; lengths are pixels",
        ),
        ("tile = 64", "tile = 1", "player.size is [40, 56], and so over 4 tiles"),
        ("tile = 64", "tile = 64\njump_cut = 2", "player.jump_cut is 2; use 0 to 1"),
    ] {
        let problem = read(r#"movement = "physics""#, &NUMBERS.replace(old, new)).unwrap_err();
        assert!(problem.contains(words), "{problem}");
    }
}

#[test]
fn the_search_and_the_simulation_agree_on_every_frame() {
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    let extras = [
        "acceleration = 900\nair_acceleration = 300\nfriction = 2000",
        "drag = 4\nfall_drag = 2",
        "jump_cut = 0.4",
        "coyote_time = 0.1",
        "air_jumps = 2\nair_jump_speed = 700",
        "wall_jump_speed = 900\nwall_slide_speed = 100",
        "fall_gravity = 9000\nframe_rate = 20",
    ];
    let mut frames = 0;
    for round in 0..600 {
        let more: Vec<_> = extras.into_iter().filter(|_| rng.random_bool(0.4)).collect();
        let size = format!("[{}, {}]", rng.random_range(20..90), rng.random_range(20..130));
        let head = format!("movement = \"physics\"\nwrap = {}", round % 3 == 0);
        let game =
            read(&head, &format!("{}\n{}", NUMBERS.replace("[40, 56]", &size), more.join("\n")))
                .unwrap();
        let tiles: Vec<u8> =
            [0; 40].into_iter().chain([1, 1, 3, 3, 4, 4, 10, 10]).chain(1..=12).collect();
        let level =
            Grid::from_fn(9, 9, |_, y| if y == 8 { 1 } else { *tiles.choose(rng).unwrap() });
        let player = &game.physics.as_ref().unwrap().players[round % 2];
        let (course, play) =
            (Course::new(&game, &level, player), Simulation::of(player, &game, &level, (4, 4)));
        assert_eq!(course.spawn((4, 4)).is_some(), play.is_some());
        let Some((mut body, mut play)) = course.spawn((4, 4)).zip(play) else { continue };
        let (mut keys, mut met) = (Keys::NONE, Vec::new());
        for _ in 0..600 {
            keys = if rng.random_bool(0.12) { Keys(rng.random_range(0..32)) } else { keys };
            let lives = course
                .advance(&mut body, keys, &mut |at| met.extend((!met.contains(&at)).then_some(at)));
            assert_eq!(lives, play.step(keys) != End::Fell);
            let Motion { at, speed, stands, climbs, .. } = play.motion;
            let own = (
                [body.x, body.y],
                [body.vx, body.vy],
                body.footing == Footing::Ground,
                body.footing == Footing::Ladder,
            );
            assert_eq!(own, (at, speed, stands, climbs), "round {round}");
            assert!(play.cleared().iter().map(|(x, y)| y * 9 + x).eq(met.iter().copied()));
            frames += 1;
            if !lives {
                break;
            }
        }
    }
    assert!(frames > 50_000, "{frames}");
}
