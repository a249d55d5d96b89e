//! Makes Lode Runner levels by plain WFC, and says whether each can be won.

use pcgrl_env::episode::{Baseline, EnvSpec, Episode, Observation, Reward};
use pcgrl_game::Game;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let game = Game::lode_runner();
    let example = game.legend().parse(
        "..........
         ..........
         ...M..G...
         bbbbbbbbbb",
    )?;
    assert!(game.verdict(&example).playable());

    let spec = EnvSpec::new(game, &[example], 3, 24, 4)?;
    let mut episode = Episode::new(&spec, Observation::default(), Reward::default());
    for seed in 0..3 {
        episode.play(Baseline::PlainWfc, seed);
        let level = episode.level().expect("these patterns never contradict");
        assert_eq!(level.find(game.player()).count(), 1);
        let verdict = game.verdict(&level).flaw.map_or("playable".into(), |flaw| flaw.to_string());
        println!("{}{verdict}\n", game.legend().format(&level));
    }
    Ok(())
}
