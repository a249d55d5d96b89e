//! The episode under a prior that knows context, and the measures of how alike levels are built.

use pcgrl_env::episode::{Baseline, Conditioning, EnvSpec, Episode, Observation, Repair, Reward};
use pcgrl_env::metrics::Resemblance;
use pcgrl_env::{Environment, Outcome, derive_seed};
use pcgrl_game::{Game, Grid, Guarantee, Play, Role, Size};
use wfc_core::{Patterns, Prior, Reading, Rules, Wave};

const TERRACES: &str = include_str!("../../../levels/terraces.txt");
const PYRAMIDS: &str = include_str!("../../../levels/styles/pyramids.txt");
const GOLD: u32 = 5;

/// A view and its scalars.
type Seen = (Vec<u32>, Vec<f32>);

fn parse(text: &str) -> Grid {
    Game::lode_runner().legend().parse(text).unwrap()
}

fn episode(game: &Game, example: &str, guarantee: Guarantee) -> Episode {
    let example = game.legend().parse(example).unwrap();
    sized(game, Size::of(&example), example, guarantee)
}

fn sized(game: &Game, size: Size, example: Grid, guarantee: Guarantee) -> Episode {
    let mut reading = Reading::new(2);
    (reading.symmetry, reading.entities) = (2, game.entities());
    let bare = [game.without_player(&example)];
    let rules = Rules::new(Patterns::read(&bare, reading).unwrap());
    let wave = Wave::new(rules.into(), size.width, size.height).unwrap();
    let spec =
        EnvSpec::of_wave(game, wave, &[example], Some(Prior::new(&bare, reading, 4).into()), None);
    let conditioning = Conditioning { guarantee, ..Conditioning::default() };
    Episode::new(&spec.unwrap(), Observation::default(), Reward::default())
        .conditioned(conditioning)
}

/// Draws each tile from the prior. One who `heeds` the view lays no gold that it shows as out of play.
fn play(episode: &mut Episode, seed: u64, heeds: bool) -> (Outcome, Vec<Seen>) {
    let (spaces, mut seen) = (episode.spaces(), Vec::new());
    episode.reset(seed);
    loop {
        let (mut view, mut scalars) =
            (vec![0; spaces.width * spaces.height], vec![0.0; spaces.scalars]);
        let (mut legal, mut logs) = (Vec::new(), vec![0.0; spaces.actions]);
        episode.observe(0, &mut view, &mut scalars);
        episode.legal_actions(0, &mut legal);
        episode.log_prior(0, &mut logs);
        let chance = |&tile: &u32| logs[tile as usize].exp();
        assert!((legal.iter().map(chance).sum::<f32>() - 1.0).abs() < 1e-4);
        let mut rest = (derive_seed(seed, seen.len() as u64) % 1000) as f32 / 1000.0;
        let drawn = legal.iter().find(|tile| {
            rest -= chance(tile);
            rest < 0.0
        });
        let (drawn, is_in_play) =
            (*drawn.unwrap(), view[view.len() / 2] >> (spaces.planes - 3) & 1 != 0);
        seen.push((view, scalars));
        let tile = if heeds && drawn == GOLD && !is_in_play { 0 } else { drawn };
        if let Some(outcome) = episode.step(&[tile]).outcome {
            return (outcome, seen);
        }
    }
}

#[test]
fn gold_that_is_laid_in_play_is_won_and_other_gold_is_offered_too() {
    let mut episode = episode(Game::lode_runner(), PYRAMIDS, Guarantee::Solvable);
    let [careless, heedful] = [false, true].map(|heeds| {
        (0..40).filter(|&seed| play(&mut episode, seed, heeds).0 == Outcome::Success).count()
    });
    assert!(heedful >= 38 && careless <= 25, "{heedful} and {careless} of 40");
}

#[test]
fn an_episode_depends_on_its_seed_and_its_actions_alone() {
    let mut used = episode(Game::lode_runner(), PYRAMIDS, Guarantee::Solvable);
    let mut fresh = used.clone();
    used.play(Baseline::Prior, 8);
    play(&mut used, 9, false);
    assert_eq!(play(&mut used, 3, true), play(&mut fresh, 3, true));
    assert_eq!(used.level(), fresh.level());
}

#[test]
fn repaired_levels_have_one_player_no_enemy_beside_it_and_buried_gold_as_their_example_has() {
    let game = Game::lode_runner();
    let mut episode = episode(game, PYRAMIDS, Guarantee::Solvable).for_generation(Repair::Flaws);
    let mut buried = 0;
    for seed in 0..12 {
        assert_eq!(play(&mut episode, seed, false).0, Outcome::Success);
        let (level, found) = (episode.level().unwrap(), episode.evaluation().unwrap());
        assert!(Play::wins(game, &level, found.found.solution().unwrap()));
        let (x, y) = game.start(&level).unwrap();
        let distance = |&(column, row): &(usize, usize)| column.abs_diff(x) + row.abs_diff(y);
        assert!(game.places(&level, Role::Enemy).iter().all(|enemy| distance(enemy) > 4));
        let bare = game.without_player(&level);
        bare.for_each_window(2, |window| assert!(episode.spec().patterns().find(window).is_some()));
        assert!(game.verdict(&level).gold >= 8, "seed {seed}");
        buried += usize::from(game.needs_digging(&level));
    }
    assert!(buried >= 11, "{buried}");
}

#[test]
fn a_terrain_with_no_room_for_the_player_ends_in_a_contradiction() {
    let solid = "bbbbbbbb\n".repeat(3);
    let episode = sized(
        Game::lode_runner(),
        Size::new(4, 4),
        parse(&format!("{solid}bbM.Gbbb\n{solid}")),
        Guarantee::Solvable,
    );
    let (mut episode, mut walled) = (episode.for_generation(Repair::Flaws), 0);
    for seed in 0..100 {
        let outcome = play(&mut episode, seed, false).0;
        assert_eq!(episode.level().is_none(), outcome == Outcome::DeadEnd);
        assert_eq!(episode.level().is_none(), episode.contradiction().is_some());
        walled += usize::from(outcome == Outcome::DeadEnd);
    }
    assert!(walled > 0);
}

#[test]
fn every_baseline_gives_one_player_and_the_one_goal_in_each_game() {
    for (game, example) in Game::shipped().iter().zip([
        TERRACES,
        include_str!("../../../levels/dungeon/crypt.txt"),
        include_str!("../../../levels/platformer/cliffs.txt"),
    ]) {
        let episode = episode(game, example, Guarantee::Completable);
        let mut episode = episode.for_generation(Repair::Contradictions);
        for baseline in [Baseline::Prior, Baseline::PlainWfc, Baseline::Uniform] {
            episode.play(baseline, 1);
            let level = episode.level().unwrap();
            assert_eq!(game.places(&level, Role::Start).len(), 1);
            assert_eq!(game.places(&level, Role::Goal).len(), game.tiles(Role::Goal).count());
        }
    }
}

#[test]
fn a_play_takes_one_way_down_and_digs_as_deep_as_its_trench_is_wide() {
    let share = |rows: &str, digs| {
        Game::lode_runner().share_in_play(&parse(&rows.replace(' ', "\n")), digs).unwrap()
    };
    // Of the two pits, one play visits the larger.
    assert_eq!(share(".M... .B...", false), 4.0 / 5.0);
    let [narrow, wide] = ["M.B BbB BbB B.B", "M..B BbbB BbbB B..B"];
    assert_eq!([share(wide, false), share(wide, true)], [3.0 / 5.0, 1.0]);
    assert_eq!(share(narrow, true), share(narrow, false));
    assert!(share(narrow, true) < 0.7);
}

#[test]
fn the_measures_are_those_of_an_independent_program() {
    let levels = [TERRACES, include_str!("../../../levels/rope-bridges.txt"), PYRAMIDS].map(parse);
    let examples = [
        include_str!("../../../levels/vaults.txt"),
        include_str!("../../../levels/styles/cells.txt"),
    ];
    let found = Resemblance::of(&levels, &examples.map(parse)).unwrap().values();
    for (found, expected) in
        found.into_iter().zip([0.203, 0.415, 0.159, 0.487, 0.093, 0.829, 0.162, 0.093])
    {
        assert!((found.unwrap() - expected).abs() < 0.0006, "{found:?} is not {expected}");
    }
    let mirrored = Resemblance::of([&levels[2].mirrored()], &levels).unwrap();
    assert_eq!(mirrored.copy, Some(1.0));
    assert_eq!(Resemblance::of([], &levels), None);
}
