//! `record STEPS EXAMPLE...`
//!
//! Plays episodes with the paper's view, choosing evenly, and writes what an agent would be shown.
//! The first line is JSON with the shapes. Then each step has a byte of planes for each place of the
//! view, a byte for each action that says whether it is legal, and a byte for the episode's end.

use std::io::Write;

use pcgrl_benchmark::{Result, read_levels};
use pcgrl_env::Environment;
use pcgrl_env::episode::{EnvSpec, Episode, Observation, Reward, View};
use pcgrl_game::Game;
use rand::SeedableRng;
use rand::seq::IndexedRandom;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [steps, examples @ ..] = &arguments[..] else {
        return Err("usage: record STEPS EXAMPLE...".into());
    };
    let examples = read_levels(examples)?;
    let first = examples.first().ok_or("give an example")?;
    let spec = EnvSpec::new(Game::lode_runner(), &examples, 3, first.width(), first.height())?;
    let (mut observation, mut reward) = (Observation::default(), Reward::default());
    (observation.view, reward.end_when_doomed) = (View::Paper, false);
    let mut episode = Episode::new(&spec, observation, reward);

    let spaces = episode.spaces();
    let (planes, height, width, actions) =
        (spaces.planes, spaces.height, spaces.width, spaces.actions);
    let mut out = std::io::stdout().lock();
    writeln!(out, r#"{{"shape": [{planes}, {height}, {width}], "actions": {actions}}}"#)?;
    let rng = &mut rand_pcg::Pcg64Mcg::seed_from_u64(0);
    for step in 0..steps.parse()? {
        let (mut view, mut legal) = (vec![0; width * height], Vec::new());
        episode.observe(0, &mut view, &mut []);
        episode.legal_actions(0, &mut legal);
        let ended = episode.step(&[*legal.choose(rng).ok_or("no legal action")?]).outcome.is_some();
        if ended {
            episode.reset(step);
        }
        let view = view.iter().map(|&planes| planes as u8);
        let mask = (0..actions as u32).map(|action| legal.contains(&action).into());
        out.write_all(&view.chain(mask).chain([ended.into()]).collect::<Vec<u8>>())?;
    }
    Ok(out.flush()?)
}
