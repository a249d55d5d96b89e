//! The episode, played at random on the project's own levels.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use pcgrl_env::episode::{
    Baseline, Conditioning, EnvSpec, EnvSpecError, Episode, HeadStart, Observation, Quantity,
    Repair, Requirements, Reward, View,
};
use pcgrl_env::{Environment, Outcome, derive_seed};
use pcgrl_game::{Game, Grid, Guarantee, Role, Solution};
use wfc_core::{Patterns, Rules, Wave};

const GOLD: u8 = 5;
const PLAYER: u8 = 7;

fn game() -> &'static Game {
    Game::lode_runner()
}

fn parse(text: &str) -> Grid {
    game().legend().parse(text).unwrap()
}

fn example() -> Grid {
    parse(include_str!("../../../levels/terraces.txt"))
}

fn episode(observation: Observation, reward: Reward) -> Episode {
    Episode::new(&EnvSpec::new(game(), &[example()], 3, 32, 22).unwrap(), observation, reward)
}

fn windows(level: &Grid) -> Vec<Vec<u8>> {
    let mut windows = Vec::new();
    level.for_each_window(3, |window| windows.push(window.to_vec()));
    windows
}

/// The Bhattacharyya coefficient of two levels' windows.
fn resemblance(a: &Grid, b: &Grid, size: usize) -> f32 {
    let [a, b] = [a, b].map(|level| {
        let mut counts = HashMap::<_, f32>::new();
        level.for_each_window(size, |window| *counts.entry(window.to_vec()).or_default() += 1.0);
        counts
    });
    let both: f32 =
        a.iter().map(|(window, count)| (count * b.get(window).unwrap_or(&0.0)).sqrt()).sum();
    both / (a.values().sum::<f32>() * b.values().sum::<f32>()).sqrt()
}

/// Plays legal actions at random, and returns the outcome and the sum of the rewards.
fn play(episode: &mut Episode, seed: u64, mut watch: impl FnMut(&Episode)) -> (Outcome, f32) {
    episode.reset(seed);
    let mut total = 0.0;
    for turn in 0.. {
        watch(episode);
        let mut legal = Vec::new();
        episode.legal_actions(0, &mut legal);
        let step = episode.step(&[legal[derive_seed(seed, turn) as usize % legal.len()]]);
        total += step.reward;
        if let Some(outcome) = step.outcome {
            return (outcome, total);
        }
    }
    unreachable!()
}

fn no_reward() -> Reward {
    let mut reward = Reward::default();
    (reward.gold, reward.spread, reward.pending, reward.doomed) = (0.0, 0.0, 0.0, 0.0);
    (reward.style, reward.playable, reward.contradiction) = (0.0, 0.0, 0.0);
    reward
}

#[test]
fn a_finished_level_has_one_player_no_foreign_window_and_the_outcome_of_its_verdict() {
    let known: HashSet<_> = windows(&example()).into_iter().collect();
    let mut episode = episode(Observation::default(), Reward::default());
    let mut outcomes = Vec::new();
    for seed in 0..80 {
        let outcome = episode.play(Baseline::PlainWfc, seed);
        assert_eq!(episode.contradiction().is_some(), outcome == Outcome::DeadEnd);
        if let Some(level) = episode.level() {
            assert_eq!(level.find(PLAYER).count(), 1);
            assert!(windows(&level).iter().all(|window| known.contains(window)));
            assert_eq!(game().verdict(&level).playable(), outcome == Outcome::Success);
            outcomes.push(outcome);
        }
    }
    assert!(outcomes.contains(&Outcome::Success) && outcomes.contains(&Outcome::Failure));
}

#[test]
fn a_contradiction_ends_the_episode_and_no_step_is_without_a_legal_action() {
    let examples = [example(), parse(include_str!("../../../levels/vaults.txt"))];
    let spec = EnvSpec::new(game(), &examples, 3, 32, 22).unwrap();
    let mut episode = Episode::new(&spec, Observation::default(), no_reward());
    let ends_dead = |seed| {
        let has_action = |episode: &Episode| {
            let mut legal = Vec::new();
            episode.legal_actions(0, &mut legal);
            assert!(!legal.is_empty());
        };
        play(&mut episode, seed, has_action).0 == Outcome::DeadEnd
    };
    assert!((0..2000).any(ends_dead));
    assert!(episode.contradiction().is_some() && episode.level().is_none());
}

#[test]
fn an_episode_depends_on_nothing_but_its_seed_and_actions() {
    let trace = |episode: &mut Episode| {
        let spaces = episode.spaces();
        let mut seen = Vec::new();
        let end = play(episode, 5, |episode| {
            let (mut view, mut scalars) =
                (vec![0; spaces.width * spaces.height], vec![0.0; spaces.scalars]);
            episode.observe(0, &mut view, &mut scalars);
            seen.push((view, scalars));
        });
        (seen, end)
    };
    let mut episode = episode(Observation::default(), Reward::default());
    let fresh = trace(&mut episode);
    play(&mut episode, 6, |_| ());
    assert!(trace(&mut episode) == fresh);
}

#[test]
fn the_rewards_add_up_to_what_the_finished_level_is_worth() {
    let mut by_gold = no_reward();
    (by_gold.secured, by_gold.doomed, by_gold.playable) = (1.0, -100.0, 0.5);
    let mut by_style = no_reward();
    by_style.style = 1.0;
    let mut by_target = no_reward();
    (by_target.gold, by_target.spread, by_target.gold_target) = (10.0, 3.0, 6.0 / 13.0);
    let mut by_target = episode(Observation::default(), by_target);
    let [mut by_gold, mut by_style] =
        [by_gold, by_style].map(|reward| episode(Observation::default(), reward));
    let mut checked = 0;
    for seed in 0..20 {
        // What the start alone decides is not paid for, and the first observation tells of it.
        let mut first = None;
        let (_, paid) = play(&mut by_gold, seed, |episode| {
            first.get_or_insert_with(|| {
                let mut scalars = vec![0.0; episode.spaces().scalars];
                episode.observe(0, &mut [0; 81], &mut scalars);
                (scalars[1] / 4.0, scalars[5] + scalars[7])
            });
        });
        let (Some(level), Some((first_style, 0.0))) = (by_gold.level(), first) else { continue };
        let verdict = game().verdict(&level);
        let missed = (verdict.gold - verdict.gold_reached) as f32;
        assert_eq!(
            paid,
            verdict.gold_reached as f32 - 100.0 * missed + 0.5 * f32::from(verdict.playable())
        );

        // The target is 6 gold, and 2 in each third.
        let missed = verdict.flaw.as_ref().map_or(&[][..], |flaw| flaw.missed());
        let reached = |rows: Range<usize>| {
            level.find(GOLD).filter(|at| rows.contains(&at.1) && !missed.contains(at)).count()
                as f32
        };
        let thirds: f32 =
            [0..7, 7..14, 14..22].map(|rows| (reached(rows) / 2.0).min(1.0)).iter().sum();
        let (_, paid) = play(&mut by_target, seed, |_| ());
        assert!(
            (paid - 10.0 * (reached(0..22) / 6.0).min(1.0) - thirds).abs() < 1e-4,
            "seed {seed}"
        );

        let coefficient = resemblance(&level, &example(), 3);
        let (_, paid) = play(&mut by_style, seed, |_| ());
        assert!((paid + first_style - (coefficient - 1.0)).abs() < 1e-4, "seed {seed}");
        checked += 1;
    }
    assert!(checked >= 10, "{checked}");
}

#[test]
fn doomed_gold_ends_training_early_if_asked_but_never_a_raw_attempt() {
    let reward = Reward { end_when_doomed: true, ..Reward::default() };
    let mut training = episode(Observation::default(), reward);
    let mut raw = training.clone().for_generation(Repair::None);
    let mut cut_short = 0;
    for seed in 0..20 {
        if training.play(Baseline::PlainWfc, seed) == Outcome::Failure && training.level().is_none()
        {
            assert_ne!(raw.play(Baseline::PlainWfc, seed), Outcome::Success);
            cut_short += usize::from(raw.level().is_some());
        }
    }
    assert!(cut_short > 5, "{cut_short}");
}

#[test]
fn repair_meets_requirements_that_chance_does_not_and_keeps_to_the_patterns() {
    let known: HashSet<_> = windows(&example()).into_iter().collect();
    let targets = vec![Quantity::Gold.target(game(), 9), Quantity::Enemies.target(game(), 1)];
    let requirements = Requirements::new(game(), Guarantee::Completable, targets);
    let [raw, repaired] = [Repair::None, Repair::Flaws].map(|repair| {
        let plain = episode(Observation::default(), Reward::default());
        let mut episode = plain.requiring(requirements.clone()).for_generation(repair);
        let met = |&seed: &u64| {
            let won = episode.play(Baseline::PlainWfc, seed) == Outcome::Success;
            let Some(level) = episode.level() else { return false };
            assert!(windows(&level).iter().all(|window| known.contains(window)));
            assert!(!won || matches!(game().complete(&level), Solution::Found(_)));
            let counts =
                [Role::Collected, Role::Enemy].map(|role| game().places(&level, role).len());
            assert!(repair == Repair::None || !won || counts == [9, 1]);
            won && counts == [9, 1]
        };
        (0..40).filter(met).count()
    });
    assert!(raw < 4 && repaired > 25, "{raw} {repaired}");
}

#[test]
fn a_choice_that_dooms_gold_is_taken_back_before_the_level_is_finished() {
    let [kept, undone] = [Repair::Contradictions, Repair::Flaws].map(|repair| {
        let mut episode = episode(Observation::default(), Reward::default()).for_generation(repair);
        let shows_doom = |&seed: &u64| {
            let mut doomed = Vec::new();
            play(&mut episode, seed, |episode| {
                let mut scalars = [0.0; 21];
                episode.observe(0, &mut [0; 81], &mut scalars);
                doomed.push(scalars[7] > 0.0);
            });
            doomed.contains(&true)
        };
        (0..100).filter(shows_doom).count()
    });
    assert!(undone + 5 < kept, "{kept} {undone}");
}

#[test]
fn a_miss_is_charged_by_the_finished_level_and_the_target_is_observed() {
    let mut by_miss = no_reward();
    by_miss.miss = -1.0;
    let mut conditioning = Conditioning::default();
    (conditioning.ranges[Quantity::Gold], conditioning.area) = (Some((4, 40)), 32 * 22);
    let conditioned = episode(Observation::default(), by_miss).conditioned(conditioning);
    assert_eq!(conditioned.spaces().scalars, 26);
    let mut seen = HashSet::new();
    for (seed, target) in (0..).zip([None, Some(4), Some(10), Some(40)]) {
        let targets = Vec::from_iter(target.map(|it| Quantity::Gold.target(game(), it)));
        let mut episode =
            conditioned.clone().requiring(Requirements::new(game(), Guarantee::Playable, targets));
        let mut first = None;
        let (_, paid) = play(&mut episode, seed, |episode| {
            let mut scalars = [0.0; 26];
            episode.observe(0, &mut [0; 81], &mut scalars);
            first.get_or_insert(scalars);
        });
        let (first, gold) = (first.unwrap(), episode.level().unwrap().find(GOLD).count() as u32);
        // The start has laid no gold.
        assert_eq!(first[14 + usize::from(GOLD)], 0.0);
        assert_eq!(paid, target.map_or(0.0, |target| target as f32 - gold.abs_diff(target) as f32));
        seen.insert([first[21], first[22]].map(f32::to_bits));
    }
    assert_eq!(seen.len(), 4);
}

#[test]
fn training_succeeds_by_the_guarantee_of_its_conditioning() {
    let pits = parse("..........\n.G..M...G.\nbbbbb.bbbb\n..G.b.b...\nbbbbbGbbbb");
    let spec = EnvSpec::new(game(), &[pits], 2, 12, 5).unwrap();
    let [playable, completable, solvable] =
        [Guarantee::Playable, Guarantee::Completable, Guarantee::Solvable].map(|guarantee| {
            let conditioning = Conditioning { guarantee, ..Conditioning::default() };
            let mut episode = Episode::new(&spec, Observation::default(), Reward::default())
                .conditioned(conditioning);
            let won = |&seed: &u64| episode.play(Baseline::PlainWfc, seed) == Outcome::Success;
            (0..1500).filter(won).collect::<HashSet<_>>()
        });
    assert!(completable.is_subset(&playable) && completable.len() < playable.len());
    assert!(completable.is_subset(&solvable) && !solvable.is_subset(&playable));
}

#[test]
fn the_papers_view_is_twice_the_level_centred_on_the_cell_with_the_player_as_empty() {
    let observation = Observation { view: View::Paper, ..Observation::default() };
    let spaces = episode(observation, Reward::default()).spaces();
    assert_eq!((spaces.planes, spaces.height, spaces.width, spaces.scalars), (7, 44, 64, 0));

    // One pattern decides everything, and the episode still has its one step.
    let spec = EnvSpec::new(game(), &[parse("..#\nMG#\nbbB")], 3, 3, 3).unwrap();
    let mut episode = Episode::new(&spec, observation, Reward::default());
    let mut view = [9; 36];
    episode.observe(0, &mut view, &mut []);
    let rows: Vec<_> = view.chunks(6).collect();
    assert_eq!(
        rows[1..],
        [[0; 6], [0, 0, 1, 1, 8, 0], [0, 0, 1, 32, 8, 0], [0, 0, 2, 2, 4, 0], [0; 6]]
    );
    assert_eq!(episode.step(&[0]).outcome, Some(Outcome::Success));
}

#[test]
fn examples_that_cannot_give_a_level_are_refused_before_any_episode() {
    let refusal =
        |text: &str, width| EnvSpec::new(game(), &[parse(text)], 2, width, 2).unwrap_err();
    assert_eq!(refusal("G..\nbbb", 5), EnvSpecError::NoStart);
    assert_eq!(refusal("M..\nbbb", 5), EnvSpecError::NoGold);
    assert_eq!(refusal("MG.\nbbb", 40_000), EnvSpecError::TooLarge);
    // Every row of this width has two players.
    assert_eq!(refusal("MGM\nbbb", 4), EnvSpecError::NoStart);
}

#[test]
fn removing_rare_patterns_keeps_the_players_and_those_seen_twice_in_all() {
    let examples = [example(), parse(include_str!("../../../levels/vaults.txt"))];
    let all: Vec<_> = examples.iter().flat_map(windows).collect();
    let common = |window: &&Vec<u8>| {
        window.contains(&PLAYER) || all.iter().filter(|each| each == window).count() > 1
    };
    let expected: HashSet<_> = all.iter().filter(common).cloned().collect();
    let common = EnvSpec::without_rare(game(), &Patterns::from_examples(&examples, 3).unwrap());
    let wave = Wave::new(Rules::new(common.unwrap()).into(), 32, 22).unwrap();
    let spec = EnvSpec::of_wave(game(), wave, &examples, None, None).unwrap();
    let patterns = spec.patterns();
    let kept: HashSet<_> = (0..patterns.count()).map(|at| patterns.tiles(at).to_vec()).collect();
    assert!(kept == expected && kept.len() < all.iter().collect::<HashSet<_>>().len());

    let mut episode = Episode::new(&spec, Observation::default(), Reward::default())
        .for_generation(Repair::Contradictions);
    episode.play(Baseline::Uniform, 1);
    assert!(windows(&episode.level().unwrap()).iter().all(|window| kept.contains(window)));
}

#[test]
fn a_head_start_decides_its_share_and_always_leaves_a_choice() {
    let first = |head_start| -> Vec<usize> {
        let plain = episode(Observation::default(), Reward::default());
        let mut episode = plain.with_head_start(head_start).traced();
        let mut decided: Vec<_> = (0..41)
            .map(|seed| {
                play(&mut episode, seed, |_| ());
                let (trace, finished) = (episode.trace(), episode.level().is_some());
                assert!(trace.is_sorted_by(
                    |a, b| a.decided < b.decided && a.patterns_left > b.patterns_left
                ));
                let last = trace[trace.len() - 1];
                assert_eq!((last.decided, last.patterns_left) == (600, 1.0), finished);
                trace[0].decided
            })
            .collect();
        decided.sort();
        vec![decided[4], decided[20], decided[40]]
    };
    assert!(matches!(first(HeadStart::None)[..], [_, _, ..100]));
    assert!(matches!(first(HeadStart::Share(0.5))[..], [300..330, 300..330, _]));
    assert!(matches!(first(HeadStart::Share(1.0))[..], [_, 590..600, ..600]));
    assert!(matches!(first(HeadStart::UpTo(0.5))[..], [..80, 100..200, 250..400]));
}

#[test]
fn each_episode_is_paid_to_resemble_the_one_example_that_its_observation_names() {
    // They differ in their floors, and so in the numbers for those two tiles.
    let examples =
        ["b", "B"].map(|floor| parse(&format!("......\n......\n.M..G.\n{}", floor.repeat(6))));
    let mut by_style = no_reward();
    by_style.style = 1.0;
    let spec = EnvSpec::new(game(), &examples, 2, 12, 4).unwrap();
    let mut episode = Episode::new(&spec, Observation::default(), by_style);
    let mut seen = HashSet::new();
    for seed in 0..30 {
        play(&mut episode, seed, |_| ());
        let mut scalars = [0.0; 28];
        episode.observe(0, &mut [0; 81], &mut scalars);
        let reference = usize::from(scalars[21 + 2] > scalars[21 + 1]);
        let coefficient = resemblance(&episode.level().unwrap(), &examples[reference], 2);
        assert!((scalars[1] / 4.0 - (coefficient - 1.0)).abs() < 1e-4, "seed {seed}");
        seen.insert(reference);
    }
    assert_eq!(seen.len(), 2);
}
