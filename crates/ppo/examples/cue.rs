//! Trains a policy to press the one of four buttons that is lit.

use ppo::{Architecture, Backend, Policy, Settings, Trainer};
use rl_env::{Environment, Outcome, Spaces, Step, derive_seed};

#[derive(Clone, Default)]
struct Buttons {
    lit: u32,
}

impl Environment for Buttons {
    fn spaces(&self) -> Spaces {
        Spaces::new(1, 4, 1, 4)
    }

    fn reset(&mut self, seed: u64) {
        self.lit = (derive_seed(seed, 0) % 4) as u32;
    }

    fn observe(&self, _agent: usize, view: &mut [u32], _scalars: &mut [f32]) {
        view.fill(0);
        view[self.lit as usize] = 1;
    }

    fn legal_actions(&self, _agent: usize, actions: &mut Vec<u32>) {
        actions.extend(0..4);
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        let won = actions[0] == self.lit;
        Step::new(won.into(), Some(if won { Outcome::Success } else { Outcome::Failure }))
    }
}

fn main() -> Result<(), ppo::Error> {
    let (steps, seed) = (30_000, 1);
    let mut network = Architecture::default();
    (network.convolutions, network.dense) = (Vec::new(), vec![32]);
    let mut settings = Settings::default();
    (settings.rollout_steps, settings.minibatch) = (8, 128);

    let policy = Policy::new(&network, Buttons::default().spaces(), seed)?;
    let mut trainer =
        Trainer::new(policy, &Buttons::default(), settings, seed, Backend::default())?;
    while trainer.steps() < steps {
        trainer.update(steps)?;
    }

    let seeds: Vec<_> = (0..100).collect();
    let outcomes = trainer.policy().play(&mut vec![Buttons::default(); seeds.len()], &seeds);
    let won = outcomes.iter().filter(|&&outcome| outcome == Outcome::Success).count();
    println!("It pressed the lit button {won} times in 100");
    assert!(won >= 90);
    Ok(())
}
