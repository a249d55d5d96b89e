//! Times one training update on burn-flex and on burn-ndarray, in turns.
//!
//! `cargo bench --features ndarray --bench backends`

use std::time::Instant;

use ppo::{Architecture, Backend, Convolution, Policy, Settings, Trainer};
use rl_env::{Environment, Outcome, Spaces, Step, derive_seed};

const ACTIONS: usize = 167;
const REPEATS: usize = 7;

/// Random observations of a given shape, at almost no cost, so that the backend is what is timed.
#[derive(Clone)]
struct Noise {
    spaces: Spaces,
    state: u64,
}

impl Environment for Noise {
    fn spaces(&self) -> Spaces {
        self.spaces.clone()
    }

    fn reset(&mut self, seed: u64) {
        self.state = seed;
    }

    fn observe(&self, _: usize, view: &mut [u32], scalars: &mut [f32]) {
        for (place, planes) in (0..).zip(view) {
            *planes = self.state.rotate_left(place) as u32 % (1 << self.spaces.planes);
        }
        scalars.fill(0.5);
    }

    fn legal_actions(&self, _: usize, actions: &mut Vec<u32>) {
        actions.extend((self.state as u32 % 40..ACTIONS as u32).step_by(40));
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        let action = actions[0];
        self.state = derive_seed(self.state, action.into());
        Step::new((action % 2) as f32, self.state.is_multiple_of(300).then_some(Outcome::Success))
    }
}

fn compare(
    name: &str,
    spaces: Spaces,
    architecture: &Architecture,
    settings: Settings,
) -> Result<(), ppo::Error> {
    let environment = Noise { spaces, state: 0 };
    let trainer = |backend| {
        Trainer::new(
            Policy::new(architecture, environment.spaces(), 0)?,
            &environment,
            settings,
            0,
            backend,
        )
    };
    let mut trainers = [trainer(Backend::flex())?, trainer(Backend::ndarray())?];
    let mut seconds = [Vec::new(), Vec::new()];
    for _ in 0..REPEATS {
        for (trainer, seconds) in trainers.iter_mut().zip(&mut seconds) {
            let started = Instant::now();
            trainer.update(u64::MAX)?;
            seconds.push(started.elapsed().as_secs_f64());
        }
    }
    let mut ratios: Vec<_> =
        seconds[1].iter().zip(&seconds[0]).map(|(ndarray, flex)| ndarray / flex).collect();
    ratios.sort_by(f64::total_cmp);
    let [flex, ndarray] = seconds.map(|mut seconds| {
        seconds.sort_by(f64::total_cmp);
        seconds[REPEATS / 2]
    });
    println!(
        "{name}: flex {flex:.2} s, ndarray {ndarray:.2} s; ndarray takes {:.2} times as long ({:.2} to {:.2})",
        ratios[REPEATS / 2],
        ratios[0],
        ratios[REPEATS - 1],
    );
    Ok(())
}

fn main() -> Result<(), ppo::Error> {
    let mut local = Spaces::new(10, 9, 9, ACTIONS);
    (local.scalars, local.action_features) = (21, vec![vec![0.125; 72]; ACTIONS]);
    compare("tuned network, 16,384 steps", local, &Architecture::default(), Settings::default())?;

    let mut paper = Architecture::default();
    paper.convolutions = [(32, 2), (64, 2), (64, 1)]
        .map(|(channels, stride)| Convolution::new(channels, 3, stride))
        .into();
    paper.dense = vec![512, 256];
    let mut settings = Settings::default();
    (settings.environments, settings.rollout_steps, settings.minibatch) = (8, 64, 64);
    compare("paper's network, 512 steps", Spaces::new(7, 64, 44, ACTIONS), &paper, settings)
}
