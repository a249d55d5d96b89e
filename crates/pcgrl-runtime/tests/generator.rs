//! The runtime as another program uses it, on the stored generator files.

use std::ops::ControlFlow::{Break, Continue};

use pcgrl_game::Play;
use pcgrl_runtime::{
    Constraint, Error, Generator, Guarantee, Pins, Progress, Request, Size, WfcSettings,
};

fn stored(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../pcgrl/tests/stored/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn generator(name: &str) -> Generator {
    Generator::from_bytes(&stored(&format!("generator-v1/{name}.pcgrl"))).unwrap()
}

fn request(change: impl FnOnce(&mut Request)) -> Request {
    let mut request = Request::default();
    change(&mut request);
    request
}

#[test]
fn files_of_version_1_give_the_levels_that_their_runs_gave_on_burn() {
    for name in ["run", "own-game", "paper-view", "narrow", "turtles", "wide"] {
        let levels = generator(name).generate_many(&request(|it| it.raw = true), 1, 3).unwrap();
        let texts: Vec<_> = levels.iter().map(ToString::to_string).collect();
        assert_eq!(
            texts.join("\n").as_bytes(),
            stored(&format!("v1/expected/{name}.txt")),
            "{name}"
        );
    }
}

#[test]
fn a_level_meets_its_request_and_its_solution_wins_it() {
    let generator = generator("run");
    let pins = format!("{}?????M??????????\n{}", "????????????????\n".repeat(10), "?".repeat(16));
    let pins = Pins::parse(&pins, generator.legend()).ok();
    let asked = request(|it| (it.pins, it.targets) = (pins, vec![("gold".into(), 3)]));
    for level in generator.generate_many(&asked, 1, 5).unwrap() {
        let text = level.to_string();
        assert_eq!((text.find('M'), text.matches('G').count()), (Some(10 * 17 + 5), 3), "{text}");
        assert!(Play::wins(generator.game().unwrap(), level.grid(), level.solution().unwrap()));
    }
}

#[test]
fn a_budget_of_just_the_steps_taken_gives_the_level_and_a_watcher_can_cancel() {
    let plain =
        Generator::from_examples(&["ab\nba"], None, WfcSettings::default(), Size::new(9, 9));
    assert!(matches!(plain, Err(Error::Example { index: 0, .. })));
    let plain =
        Generator::from_examples(&["aaaa\naaaa\naaab"], None, <_>::default(), Size::new(9, 9));
    for generator in [generator("run"), generator("narrow"), plain.unwrap()] {
        let mut steps = 0;
        let watched = generator.generate_watched(&Request::default(), 7, |progress| {
            steps = progress.steps + 1;
            Continue(())
        });
        let within = |budget| generator.generate_many(&request(|it| it.budget = budget), 7, 1);
        for budget in [None, Some(steps)] {
            assert_eq!(within(budget).unwrap()[0].grid(), watched.as_ref().unwrap().grid());
        }
        assert_eq!(within(Some(steps - 1)).unwrap_err(), Error::OutOfBudget);
        let cancel = |at: Progress| if at.steps + 1 < steps { Continue(()) } else { Break(()) };
        let cancelled = generator.generate_watched(&Request::default(), 7, cancel);
        assert_eq!(cancelled.unwrap_err(), Error::Cancelled);
    }
}

#[test]
fn a_level_says_what_was_proved_of_it() {
    let generator = generator("run");
    let level = generator.generate(&Request::default(), 7).unwrap();
    assert!(level.guarantee() == Some(Guarantee::Beatable) && level.play().is_some());
    let large = generator.generate(&request(|it| it.size = Some(Size::new(65, 64))), 7).unwrap();
    assert_eq!(large.guarantee(), Some(Guarantee::Completable));
    for level in generator.generate_many(&request(|it| it.raw = true), 1, 30).unwrap() {
        assert_eq!(level.guarantee(), level.meets_request().then_some(Guarantee::Completable));
    }
}

#[test]
fn the_search_against_guards_takes_steps_and_so_can_be_stopped() {
    let (generator, mut steps) = (generator("run"), 0);
    let mut asked = request(|it| it.guarantee = Some(Guarantee::Beatable));
    let watched = generator.generate_watched(&asked, 7, |progress| {
        steps = progress.steps + 1;
        Continue(())
    });
    assert_eq!(watched.unwrap().play(), generator.generate_many(&asked, 7, 1).unwrap()[0].play());
    // The last step is within the search, which is the last thing that is done.
    asked.budget = Some(steps - 1);
    assert_eq!(generator.generate(&asked, 7).unwrap_err(), Error::OutOfBudget);
    asked.raw = true;
    let mut counts = [Guarantee::Solvable, Guarantee::Beatable].map(|guarantee| (guarantee, 0));
    for (guarantee, count) in &mut counts {
        (asked.guarantee, asked.budget) = (Some(*guarantee), None);
        for seed in 0..30 {
            _ = generator.generate_watched(&asked, seed, |_| {
                *count += 1;
                Continue(())
            });
        }
    }
    assert!(counts[1].1 > counts[0].1, "{counts:?}");
}

#[test]
fn a_cut_changed_or_later_file_is_a_typed_error() {
    let whole = stored("generator-v1/turtles.pcgrl");
    for at in 0..whole.len() {
        assert_eq!(Generator::from_bytes(&whole[..at]).unwrap_err(), Error::Damaged);
        let mut changed = whole.clone();
        changed[at] ^= 4;
        let expected = match at {
            0..8 => Error::Foreign,
            8..12 => Error::Newer(1 + (4 << (8 * (at - 8)))),
            _ => Error::Damaged,
        };
        assert_eq!(Generator::from_bytes(&changed).unwrap_err(), expected);
    }
}

#[test]
fn a_whole_file_that_no_training_could_write_is_invalid() {
    let envelope = ppo::envelope::Envelope { magic: *b"PCGRLGEN", version: 1 };
    let huge = format!("\"{}{}.\",", ".".repeat(1024), "\\n".repeat(1023)).replace('.', "#");
    for (name, from, to, cause) in [
        ("run", "\"wrap_output\":false", "\"wrap_output\":true".into(), "cannot wrap"),
        ("wide", "\"examples\":[", format!("\"examples\":[{}\"#\"", huge.repeat(9)), "too large"),
    ] {
        let whole = stored(&format!("generator-v1/{name}.pcgrl"));
        let text = String::from_utf8_lossy(envelope.open(&whole).unwrap().1);
        let changed = text.lines().next().unwrap().replace(from, &to);
        let error = Generator::from_bytes(&envelope.seal(changed.as_bytes())).unwrap_err();
        assert!(matches!(&error, Error::Invalid(found) if found.contains(cause)), "{error}");
    }
}

#[test]
fn a_request_that_cannot_be_met_is_a_typed_error() {
    let refusal = |name, asked| generator(name).generate(&asked, 1).unwrap_err();
    let sized = |side| request(|it| it.size = Some(Size::new(side, side)));
    let all = |tile| request(|it| it.pins = Some(Pins::from_fn(Size::new(9, 9), |_, _| tile)));
    assert!(matches!(refusal("run", sized(0)), Error::TooSmall { side: 3, .. }));
    assert!(matches!(refusal("run", sized(usize::MAX)), Error::TooLarge { .. }));
    assert!(matches!(refusal("paper-view", sized(9)), Error::FixedSize { .. }));
    assert!(matches!(refusal("wide", sized(usize::MAX)), Error::Editing(_)));
    assert!(matches!(refusal("run", all(Some(200))), Error::Pins(_)));
    let all_gold = refusal("run", all(Some(5)));
    assert!(matches!(all_gold, Error::Infeasible { culprit: Some(Constraint::Pins), .. }));
}
