//! Prints the steps a second of a random tile editor on one thread, with its resets, its
//! observations and its lists of legal actions.
//!
//! Usage: edit GAME REPRESENTATION (paper | ours) SEED

use std::hint::black_box;
use std::time::{Duration, Instant};

use pcgrl_benchmark::Result;
use pcgrl_env::editing::{Editor, Representation, Settings};
use pcgrl_env::{Environment, derive_seed};
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

const DURATION: Duration = Duration::from_millis(500);
const STEPS_BETWEEN_CLOCKS: u64 = 1000;

fn main() -> Result<()> {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let [game, representation, view, seed] = &words[..] else {
        return Err("give a game, a representation, a view and a seed".into());
    };
    let mut settings = Settings::default();
    settings.game.clone_from(game);
    settings.representation = match representation.as_str() {
        "narrow" => Representation::Narrow,
        "turtle" => Representation::Turtle,
        _ => Representation::Wide,
    };
    if view == "paper" {
        let usual = settings.resolved()?;
        settings.window = usual.window.and(usual.width).map(|side| 2 * side);
        settings.hints = false;
    }
    let (mut editor, seed) = (Editor::for_training(&settings)?, seed.parse()?);
    let spaces = editor.spaces();
    let (mut view, mut scalars) =
        (vec![0; spaces.width * spaces.height], vec![0.0; spaces.scalars]);
    let (rng, mut legal) = (&mut Pcg64Mcg::seed_from_u64(seed), Vec::new());

    let (started, mut steps) = (Instant::now(), 0);
    while steps % STEPS_BETWEEN_CLOCKS != 0 || started.elapsed() < DURATION {
        editor.observe(0, black_box(&mut view), black_box(&mut scalars));
        legal.clear();
        editor.legal_actions(0, &mut legal);
        if editor.step(&[*legal.choose(rng).ok_or("no legal action")?]).outcome.is_some() {
            editor.reset(derive_seed(seed, steps));
        }
        steps += 1;
    }
    println!("{}", steps as f64 / started.elapsed().as_secs_f64());
    Ok(())
}
