//! The fills and the searches, on little levels and against trying every move.

use std::collections::HashSet;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::Move::{
    DigLeft, DigRight, Down, DownLeft, DownRight, Left, Right, Up, UpLeft, UpRight, Wait,
};
use crate::*;

const BUDGET: usize = 200_000;
/// All the moves but digging and waiting.
const STEPS: [Move; 8] = [Left, Right, Up, Down, UpLeft, UpRight, DownLeft, DownRight];

fn named(name: &str) -> &'static Game {
    Game::shipped().iter().find(|game| game.name() == name).unwrap()
}

/// The shipped platformer's tiles, with a jump in turns of some height.
fn jumper(height: usize) -> Game {
    let mut keys = toml::Table::try_from(named("platformer")).unwrap();
    keys.remove("player");
    keys.extend(
        format!("movement = 'jumping'\njump = {{ height = {height}, length = 3 }}")
            .parse::<toml::Table>()
            .unwrap(),
    );
    keys.try_into().unwrap()
}

/// A shipped game, or the climber, with one line of its file changed.
fn changed(name: &str, old: &str, new: &str) -> Result<Game, String> {
    let text =
        toml::to_string(&if name == "climber" { climber() } else { named(name).clone() }).unwrap();
    assert!(text.contains(old), "{text}");
    toml::from_str(&text.replace(old, new)).map_err(|error| error.message().into())
}

/// Lode Runner with holes that close after some turns.
fn in_turns(refill: usize) -> Game {
    changed("lode-runner", r#"digging = "lode-runner""#, &format!("refill = {refill}")).unwrap()
}

/// A game with arcs, steering, platforms, ladders, a door and sides that meet.
fn climber() -> Game {
    let text = r##"
        movement = "jumping"
        steer = true
        wrap = true
        jump.arcs = [[[0, -1], [0, -2], [1, -2]], [[1, -1], [2, -1], [3, 0]]]
        tiles = [
            { character = "." },
            { character = "#", is = ["solid"] },
            { character = "T", is = ["platform"] },
            { character = "H", is = ["climbable"] },
            { character = "^", is = ["deadly"] },
            { character = "R", is = ["door"] },
            { character = "r", is = ["key"] },
            { character = "o", is = ["collected"] },
            { character = "D", is = ["goal"] },
            { character = "P", is = ["start"] },
        ]"##;
    toml::from_str(text).unwrap()
}

/// Rows are parted by spaces.
fn level(game: &Game, rows: &str) -> Grid {
    game.legend().parse(&rows.replace(' ', "\n")).unwrap()
}

fn flaw(name: &str, rows: &str) -> Option<Flaw> {
    named(name).verdict(&level(named(name), rows)).flaw
}

fn solve(game: &Game, rows: &str) -> Solution {
    game.solve(&level(game, rows), BUDGET)
}

/// Calls `visit` with every state that `moves` lead to.
fn try_all(game: &Game, level: &Grid, moves: &[Move], mut visit: impl FnMut(&Play)) {
    let (mut seen, mut todo) = (HashSet::new(), vec![Play::new(game, level).unwrap()]);
    while let Some(play) = todo.pop() {
        visit(&play);
        for &each in moves {
            let mut next = play.clone();
            if next.make(each) && seen.insert(next.state()) {
                todo.push(next);
            }
        }
    }
}

#[test]
fn the_runner_walks_climbs_hangs_and_falls_but_does_not_jump_dig_or_steer_a_fall() {
    for rows in ["M.E.G", "..G .#b M#.", "M--G b..b", "M-. b.. bGb"] {
        assert_eq!(flaw("lode-runner", rows), None, "{rows}");
    }
    for (rows, gold) in
        [("G M", (0, 0)), ("M. bb .G", (1, 2)), ("M.G b.b", (2, 0)), ("MG -b", (1, 0))]
    {
        let expected = Some(Flaw::OutOfReach(vec![gold], true));
        assert_eq!(flaw("lode-runner", rows), expected, "{rows}");
    }
}

#[test]
fn a_level_needs_one_player_and_something_to_win_by() {
    assert_eq!(flaw("lode-runner", ".G"), Some(Flaw::NoPlayer('M')));
    assert_eq!(flaw("lode-runner", "MGM"), Some(Flaw::SecondPlayer((2, 0), 'M')));
    assert_eq!(flaw("lode-runner", "M."), Some(Flaw::NoGold('G')));
    assert_eq!(flaw("dungeon", "@*"), Some(Flaw::NoGoal('>')));
    assert_eq!(flaw("dungeon", "@m>"), None);
    assert_eq!(flaw("dungeon", "*~> @~."), Some(Flaw::GoalOutOfReach(vec![(2, 0)])));
}

#[test]
fn a_jump_has_its_height_and_length_and_the_bottom_is_a_pit() {
    let game = &jumper(4);
    let is_playable = |rows| game.verdict(&level(game, rows)).playable();
    assert!(is_playable(".D .# .# .# P# ##") && !is_playable(".D .# .# .# .# P# ##"));
    assert!(is_playable(".... P..D #..#") && !is_playable("..... P...D #...#"));
    assert!(!is_playable("#### P..D #^^#") && !is_playable("P.D") && !is_playable("P. #D"));
    // The coin is had in passing: a fall from it would be the end.
    assert_eq!(solve(game, "..o. P..D #^^#"), Solution::Found(vec![Up, Right, Right, Right, Down]));
}

#[test]
fn mario_jumps_from_the_lowest_foothold_at_the_left_to_any_at_the_right() {
    let game = named("mario");
    let with = |rows: &[&str], floor: &str| {
        let sky = std::iter::repeat_n("-".repeat(floor.len()), 6 - rows.len());
        let rows: Vec<_> = sky.chain(rows.iter().chain([&floor]).map(|&it| it.into())).collect();
        level(game, &rows.join(" "))
    };
    let gap = |width| with(&[], &format!("XXXX{}XXXX", "-".repeat(width)));
    assert!(game.complete(&gap(8)).moves().unwrap().contains(&UpRight));
    let flaw = game.verdict(&gap(12)).flaw.unwrap();
    assert_eq!(flaw.to_string(), "the way to the right ends at row 6, column 5");
    assert_eq!(game.complete(&gap(12)), Solution::Impossible);

    let (floor, wall) = ("XXXXXXXXXXXX", "------X-----");
    assert!(game.verdict(&with(&[wall; 4], floor)).playable());
    assert!(!game.verdict(&with(&[wall; 5], floor)).playable());
    assert!(game.complete(&with(&[], floor)).moves().unwrap().iter().all(|&it| it == Right));
    // A coin need not be had, and a start that is walled in is passed over.
    let walled = with(&["XXX---XXX---", "--X---XoX---"], floor);
    assert_eq!(game.start(&walled), Ok((3, 5)));
    assert!(game.verdict(&walled).playable());
    assert!(matches!(game.start(&with(&[], "-----XXXXXXX")), Err(Flaw::NoFoothold(..))));
}

#[test]
fn a_platform_is_entered_from_below_the_sides_meet_and_no_corner_is_squeezed_through() {
    let game = &climber();
    let is_playable = |rows| game.verdict(&level(game, rows)).playable();
    assert!(is_playable("#D# #T# #P# ###") && !is_playable("#P# #T# #D# ###"));
    assert!(is_playable("#### P#D. ####") && !is_playable("#### P#D# ####"));
    assert!(is_playable("#.D# #P## ####") && !is_playable("##D# #P## ####"));
    // A fall is steered, and a ladder goes where no jump does.
    assert!(is_playable("#P.## #^..# ##^.# ##^D# #####"));
    assert!(is_playable("#D# #H# #H# #H# #P# ###") && !is_playable("#D# #.# #.# #.# #P# ###"));
}

#[test]
fn a_key_behind_its_own_door_wins_nothing_and_a_spent_key_opens_one_door() {
    let (kept, spent) =
        (named("keep"), &changed("keep", "version = 2", r#"keys = "spent""#).unwrap());
    for (rows, with_kept, with_spent) in [
        ("r@R>", true, true),
        ("@Rr>", false, false),
        ("b@R>", false, false),
        ("bR@Br>", false, false),
        ("bR@rB>", true, true),
        ("r@RR>", true, false),
        (".R@rR>", true, true),
        (">R@rR.", true, true),
    ] {
        for (game, wins) in [(kept, with_kept), (spent, with_spent)] {
            let level = level(game, rows);
            assert_eq!(game.verdict(&level).playable(), wins, "{rows}");
            assert_eq!(game.complete(&level) != Solution::Impossible, wins, "{rows}");
        }
    }
    assert_eq!(flaw("keep", "@Rr>"), Some(Flaw::Locked(vec![(1, 0)])));
    assert!(!Play::wins(kept, &level(kept, "@Rr>"), &[Right; 3]));
    assert_eq!(spent.complete(&level(spent, "*R@rR>")), Solution::Impossible);
    assert_eq!(kept.cut_off(&level(kept, ".#@>B."), (2, 0)), [(0, 0), (5, 0)]);
    // A key in mid-air is had in passing.
    let (climber, over_a_pit) = (&climber(), "#...r....# #.P...RD.# ###^^#####");
    assert!(matches!(climber.complete(&level(climber, over_a_pit)), Solution::Found(_)));
}

#[test]
fn regions_arcs_doors_and_mirrors_that_cannot_work_are_refused() {
    for (name, old, new, expected) in [
        ("mario", r#"at = "left""#, r#"at = "middle""#, r#""middle" is no region"#),
        ("mario", r#"at = "left""#, r#"at = "top""#, "put them across from each other"),
        ("mario", "refill = 30", "wrap = true", "one step leads from the start to the goal"),
        ("climber", "[0, -2]", "[0, -3]", "arc 1 of the jump goes from [0, -1] to [0, -3]"),
        ("climber", "[jump]", "[jump]\nheight = 2", "keep one or the other"),
        ("mario", r#""<>""#, r#""<[""#, r#""<[" in `mirror` is no pair"#),
        ("mario", "###w###d", "###w", "tile '?': its `shape` cannot be read"),
        ("keep", r#"key = "r""#, "", "tile 'R' is a door with no key"),
        ("keep", r#"["deadly"]"#, r#"["platform"]"#, "a platform is entered by jumping"),
        ("lode-runner", "version = 2", "wrap = true", "digging does not go with `wrap`"),
    ] {
        let problem = changed(name, old, new).unwrap_err();
        assert!(problem.contains(expected), "{problem}");
    }
}

#[test]
fn one_way_drops_are_taken_last_and_two_of_them_strand_the_player() {
    let game = Game::lode_runner();
    let complete = |rows| game.complete(&level(game, rows));
    assert_eq!(complete(".M.G GBBB"), Solution::Found(vec![Right, Right, Left, Left, Left, Down]));
    assert_eq!(complete(".M. GBG"), Solution::Impossible);
    assert_eq!(flaw("lode-runner", ".M. GBG"), None);
}

#[test]
fn gold_in_mid_air_is_taken_only_by_falling_onto_it() {
    let game = Game::lode_runner();
    assert_eq!(flaw("lode-runner", "MG B."), None);
    assert!(!Play::wins(game, &level(game, "MG B."), &[Right]));
    assert_eq!(solve(game, "MG B."), Solution::Impossible);
    assert_eq!(solve(game, "#. #G M. B."), Solution::Impossible);
    assert_eq!(solve(game, ".. #G #. #M"), Solution::Found(vec![Left, Up, Up, Up, Right, Down]));
    assert_eq!(solve(game, "MG B#"), Solution::Found(vec![Right]));
    assert_eq!(solve(game, "M. Bb .G .."), Solution::Found(vec![DigRight, Right, Down, Down]));
}

#[test]
fn the_referee_allows_a_dig_only_at_a_brick_under_open_air_and_closes_the_hole() {
    let game = &in_turns(3);
    let legal = |rows, moves: &[Move]| {
        let level = level(game, rows);
        let mut play = Play::new(game, &level).unwrap();
        moves.iter().take_while(|&&each| play.make(each)).count()
    };
    assert_eq!(legal("GM. BBb", &[DigRight, DigRight]), 1);
    for rows in ["GM. BBB", "GMb BBb", "GM# BBb", "GM- BBb", "GM. B.b", "GM BB"] {
        assert_eq!(legal(rows, &[DigRight]), 0, "{rows}");
    }
    assert_eq!(legal("GM. BBb", &[DigRight, Right, Down, Wait]), 3);
    assert_eq!(legal("GM. BBb", &[DigRight, Wait, Wait, Wait, Right, Down]), 5);
    assert_eq!(legal("GM. BBb", &[Up]), 0);
    assert!(Play::wins(game, &level(game, ".M bb G."), &[DigLeft, Left, Down, Down]));
    assert!(!Play::wins(game, &level(game, ".M bb G."), &[DigLeft, Left, Down]));
}

#[test]
fn a_dig_needs_one_more_column_for_each_layer() {
    for (width, depth) in (1..=5).flat_map(|width| (1..=5).map(move |depth| (width, depth))) {
        let row = |inside: &str| format!("B{}B ", inside.repeat(width));
        let top = format!("M{}B ", ".".repeat(width));
        // The player can also dig from the rim, which is as good as one more column.
        let rows = top + &row("b").repeat(depth) + &row("G");
        let found = solve(Game::lode_runner(), &rows);
        assert_eq!(matches!(found, Solution::Found(_)), depth <= width, "{width}x{depth}");
        assert!(depth <= width || width > 3 || found == Solution::Impossible, "{width}x{depth}");
    }
}

#[test]
fn sealed_gold_and_pits_are_proved_unsolvable_and_a_spent_budget_proves_nothing() {
    let game = Game::lode_runner();
    for rows in ["M.... bBBBb bBGBb bBBBb", "..M.. B.b.B BGBGB BBBBB", "M.G B.B BBB", "..G"] {
        assert_eq!(solve(game, rows), Solution::Impossible, "{rows}");
    }
    let deep = level(game, "M.... bbbbb bbbbb bbbbb ..G..");
    assert_eq!(game.solve(&deep, 1), Solution::Unknown);
    assert!(matches!(game.solve(&deep, BUDGET), Solution::Found(_)));
    let quick = in_turns(4);
    assert!(!matches!(quick.solve(&deep, BUDGET), Solution::Found(_)));
}

#[test]
fn the_searches_agree_with_trying_every_move() {
    let runner = in_turns(6);
    let low = jumper(2);
    let (spender, climber) =
        (changed("keep", "version = 2", r#"keys = "spent""#).unwrap(), climber());
    for (game, palette, prizes) in [
        (named("keep"), "....##RB", "rb*>@"),
        (&spender, "....##RR", "rr*>@"),
        (&climber, "......##TH^R", "orDP"),
        (&runner, "....bbbbB#-", "GGM"),
        (&low, "......####^", "ooDP"),
        (named("dungeon"), "...#~", "**>@"),
    ] {
        let (mut won, mut lost, mut open) = (0, 0, 0);
        for seed in 0..800 {
            let rng = &mut Pcg64Mcg::seed_from_u64(seed);
            let palette: Vec<_> = palette.chars().collect();
            let mut tiles: Vec<_> = (0..25).map(|_| *palette.choose(rng).unwrap()).collect();
            let places = rand::seq::index::sample(rng, 25, prizes.len());
            places.iter().zip(prizes.chars()).for_each(|(at, prize)| tiles[at] = prize);
            let rows: Vec<String> = tiles.chunks(5).map(String::from_iter).collect();
            let level = level(game, &rows.join(" "));

            let all = [&STEPS[..], &[Wait, DigLeft, DigRight]].concat();
            for (moves, answer) in
                [(&STEPS[..], game.complete(&level)), (&all, game.solve(&level, BUDGET))]
            {
                let mut winnable = false;
                try_all(game, &level, moves, |play| winnable |= play.is_won());
                match answer {
                    Solution::Found(solution)
                        if solution.iter().all(|each| moves.contains(each))
                            && Play::wins(game, &level, &solution) =>
                    {
                        won += 1
                    }
                    Solution::Impossible if !winnable => lost += 1,
                    Solution::Unknown => open += usize::from(winnable),
                    wrong => panic!("{rows:?}: {wrong:?}"),
                }
            }
        }
        assert!(won > 40 && lost > 40 && open * 30 <= won, "{}: {won} {lost} {open}", game.name());
    }
}

#[test]
fn sure_and_maybe_bound_every_completion() {
    for (game, palette, prize) in [
        (named("lode-runner"), "..bB###--", "G"),
        (&jumper(4), "......##=^e", "D"),
        (named("dungeon"), ".....#~m", ">"),
        (&climber(), ".......###TH^", "D"),
    ] {
        let name = game.name();
        let (palette, prize) = (level(game, palette), level(game, prize).get(0, 0));
        let (mut sure, mut between, mut out) = (0, 0, 0);
        for seed in 0..240 {
            let rng = &mut Pcg64Mcg::seed_from_u64(seed);
            let (width, height) =
                (*[2, 9, 32, 64, 65, 140].choose(rng).unwrap(), rng.random_range(2..9));
            let player = (rng.random_range(1..width), rng.random_range(0..height - 1));
            let doubt = *[0.0, 0.1, 0.5].choose(rng).unwrap();
            let mut reachability = Reachability::new(game, false, (width, height));
            let mut options = Vec::new();
            for (x, y) in (0..width * height).map(|at| (at % width, at / width)) {
                let count = if rng.random_bool(doubt) { 3 } else { 1 };
                let tiles = match (x, y) {
                    (0, 0) => vec![prize],
                    place if place == player => vec![game.player()],
                    _ => palette.tiles().sample(rng, count).copied().collect(),
                };
                reachability.set(x, y, tiles.iter().fold(0, |set, &tile| set | only(tile)));
                options.push(tiles);
            }
            reachability.explore_from(&[player]);

            for _ in 0..3 {
                let level = Grid::from_fn(width, height, |x, y| {
                    *options[y * width + x].choose(rng).unwrap()
                });
                let mut reached = HashSet::new();
                try_all(game, &level, &STEPS, |play| _ = reached.insert(play.player()));
                for (x, y) in (0..width * height).map(|at| (at % width, at / width)) {
                    match (
                        reachability.is_sure(x, y),
                        reached.contains(&(x, y)),
                        reachability.is_maybe(x, y),
                    ) {
                        (true, true, true) => sure += 1,
                        (false, _, true) if doubt > 0.0 => between += 1,
                        (false, false, false) => out += 1,
                        wrong => panic!("{name}, seed {seed}, ({x}, {y}): {wrong:?}"),
                    }
                }
            }
        }
        assert!(sure.min(between).min(out) > 2000, "{name}: {sure} {between} {out}");
    }
}

#[test]
fn exploring_near_each_change_keeps_sure_exact_and_maybe_hopeful_until_the_whole_is_due() {
    for (game, palette) in [
        (named("lode-runner"), "....bB###--G"),
        (&jumper(4), "........##=e"),
        (&climber(), "........##THo"),
    ] {
        let (palette, rng) = (level(game, palette), &mut Pcg64Mcg::seed_from_u64(1));
        let (size, start) = ((70, 90), [(35, 45)]);
        let all = palette.tiles().iter().fold(0, |set, &tile| set | only(tile));
        let mut places: Vec<_> = (0..70 * 90).map(|at| (at % 70, at / 70)).collect();
        places.sort_by_key(|&(x, y): &(usize, usize)| x.abs_diff(35).max(y.abs_diff(45)));
        let mut near = Reachability::new(game, false, size);
        places.iter().for_each(|&(x, y)| near.set(x, y, all));
        near.set(35, 45, only(EMPTY));
        near.explore_from(&start);
        let mut exact = 0;
        for some in places[1..].chunks(9) {
            some.iter()
                .for_each(|&(x, y)| near.set(x, y, only(*palette.tiles().choose(rng).unwrap())));
            near.keep_near();
            near.explore_from(&start);
            near.count();
            let mut whole = near.clone();
            whole.explore_from(&start);
            whole.count();
            let count = |has: &dyn Fn(usize, usize) -> bool| {
                places.iter().filter(|&&(x, y)| has(x, y)).count() as f32 / places.len() as f32
            };
            let shares = [count(&|x, y| near.is_sure(x, y)), count(&|x, y| near.is_maybe(x, y))];
            assert_eq!(near.reached_shares(), shares);
            assert_eq!(count(&|x, y| near.is_sure(x, y) != whole.is_sure(x, y)), 0.0);
            assert_eq!(count(&|x, y| whole.is_maybe(x, y) && !near.is_maybe(x, y)), 0.0);
            assert_eq!(near.secured_by_third(), whole.secured_by_third());
            exact += usize::from(near.reached_shares() == whole.reached_shares());
        }
        assert!(exact > 600, "{}: {exact} of 700", game.name());
    }
}

#[test]
fn a_wall_right_across_a_large_level_shuts_off_all_that_is_beyond_it_at_once() {
    let game = named("lode-runner");
    let [ladder, solid] = ["#", "B"].map(|tile| only(level(game, tile).get(0, 0)));
    for (start, beyond) in [((5, 10), (5, 150)), ((5, 150), (5, 10)), ((5, 78), (5, 150))] {
        let mut reachability = Reachability::new(game, false, (70, 160));
        (0..70 * 160).for_each(|at| reachability.set(at % 70, at / 70, ladder | solid));
        reachability.explore_from(&[start]);
        for x in 0..70 {
            assert!(reachability.is_maybe(beyond.0, beyond.1));
            reachability.set(x, 80, solid);
            reachability.keep_near();
            reachability.explore_from(&[start]);
        }
        assert!(!reachability.is_maybe(beyond.0, beyond.1), "{start:?}");
    }
}

#[test]
fn only_the_real_digging_is_kept_from_digging_under_gold() {
    let own = changed("total-recall", r#"digging = "lode-runner""#, "").unwrap();
    assert_eq!(toml::from_str::<Game>(&toml::to_string(&own).unwrap()).unwrap(), own);
    let level = own.legend().parse("&$\n@#\n@$").unwrap();
    let digs_under_gold = |game| Play::new(game, &level).unwrap().make(DigRight);
    assert!(digs_under_gold(&own) && !digs_under_gold(Game::total_recall()));
}

#[test]
fn a_game_reads_back_from_what_it_writes_and_one_that_cannot_be_played_is_refused() {
    for game in Game::shipped() {
        assert_eq!(&toml::from_str::<Game>(&toml::to_string(game).unwrap()).unwrap(), game);
    }
    for (old, new, expected) in [
        (r#"["start"]"#, "[]", r#"0 tiles are the "start""#),
        (r#"["collected"]"#, "[]", "nothing to win by"),
        (r#"["collected"]"#, r#"["collected", "solid"]"#, "tile 'G': its roles clash"),
        ("is = []", r#"is = ["rope"]"#, "no tile is empty space"),
        (r#""G""#, r#""E""#, "tile 'E' is listed twice"),
        ("#ffc82e", "gold", r#""gold" is no colour"#),
        (r#"digging = "lode-runner""#, "refill = 0", "refill is 0; use 1 to 200"),
        ("version = 2", "refill = 30", "`refill` is for digging in turns"),
        (r#"["rope"]"#, r#"["rope", "false-brick"]"#, "has no other role"),
        ("version = 2", "jump = {}", "`jump` is for the jumping movement"),
        ("ladders", "top-down", "tile 'b': only the ladders movement digs"),
    ] {
        let problem = changed("lode-runner", old, new).unwrap_err();
        assert!(problem.contains(expected), "{problem}");
    }
}
