//! Prints the ticks a second of the real Lode Runner's simulator on one thread, with its restarts.
//!
//! Usage: ticks SEED (LEVEL KEYS)... A level's rows are parted by `/`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use pcgrl_benchmark::Result;
use pcgrl_lode_runner::simulator::{End, Key, Replay, read_level};

const DURATION: Duration = Duration::from_secs(1);

fn main() -> Result<()> {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let (seed, words) = words.split_first().ok_or("give a seed, and some levels and keys")?;
    let mut plays = Vec::new();
    for [level, keys] in words.as_chunks().0 {
        let level = read_level(&level.split('/').map(String::from).collect::<Vec<_>>())?;
        let start = Replay::seeded(&level, seed.parse()?).ok_or("a level has no runner")?;
        plays.push((start, Key::read_all(keys)?));
    }
    let (started, mut ticks) = (Instant::now(), 0);
    while started.elapsed() < DURATION {
        for (start, keys) in &plays {
            let mut replay = black_box(start.clone());
            ticks += keys.iter().take_while(|&&key| replay.tick(key) == End::Playing).count();
        }
    }
    println!("{}", ticks as f64 / started.elapsed().as_secs_f64());
    Ok(())
}
