//! Plays a config's environment at random, and prints each step as JSON. The Python package's tests
//! take the same actions, and must see the same.
//!
//! `trace CONFIG SEED STEPS [KEY=VALUE]...`

#[path = "../src/shipped.rs"]
mod shipped;

use pcgrl_env::{Environment, derive_seed};
use pcgrl_project::{Config, TrainingEnv};
use serde_json::json;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [config, seed, steps, assignments @ ..] = &arguments[..] else {
        return Err("give a config, a seed and a number of steps".into());
    };
    pcgrl_project::shipped::provide(shipped::FILES);
    let mut config = Config::read(config.as_ref())?.set(assignments)?;
    let examples = config.read_examples()?;
    config.resolve(&examples);
    let mut environment = TrainingEnv::new(&config, &config.method(&examples, "the config")?);
    let (spaces, mut seed) = (environment.spaces(), seed.parse()?);
    environment.reset(seed);
    for step in 0..steps.parse()? {
        let (mut agents, mut actions) = (Vec::new(), Vec::new());
        for agent in 0..spaces.agents {
            let (mut view, mut legal) = (vec![0; spaces.width * spaces.height], Vec::new());
            let [mut scalars, mut log_prior] =
                [spaces.scalars, spaces.actions].map(|it| vec![0.0; it]);
            environment.observe(agent, &mut view, &mut scalars);
            environment.legal_actions(agent, &mut legal);
            log_prior.iter_mut().zip(&spaces.prior).for_each(|(log, weight)| *log = weight.ln());
            environment.log_prior(agent, &mut log_prior);
            actions.push(legal[derive_seed(step, agent as u64) as usize % legal.len()]);
            agents.push(
                json!({ "view": view, "scalars": scalars, "legal": legal, "log_prior": log_prior }),
            );
        }
        let step = environment.step(&actions);
        let ended = step.outcome.is_some();
        println!(
            "{}",
            json!({ "agents": agents, "actions": actions, "reward": step.reward, "ended": ended })
        );
        if ended {
            seed = derive_seed(seed, 1);
            environment.reset(seed);
        }
    }
    Ok(())
}
