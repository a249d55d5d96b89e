//! A corridor with a wall at its left end and a door at its right, walked by the last legal action.

use rl_env::{Environment, Outcome, Spaces, Step};

const LENGTH: usize = 5;
const LEFT: u32 = 0;
const RIGHT: u32 = 1;

struct Corridor {
    place: usize,
}

impl Environment for Corridor {
    fn spaces(&self) -> Spaces {
        Spaces::new(1, LENGTH, 1, 2)
    }

    fn reset(&mut self, seed: u64) {
        self.place = (seed % 2) as usize;
    }

    fn observe(&self, _agent: usize, view: &mut [u32], _scalars: &mut [f32]) {
        view.fill(0);
        view[self.place] = 1;
    }

    fn legal_actions(&self, _agent: usize, actions: &mut Vec<u32>) {
        actions.extend((self.place > 0).then_some(LEFT));
        actions.push(RIGHT);
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        self.place = if actions[0] == RIGHT { self.place + 1 } else { self.place - 1 };
        Step::new(-1.0, (self.place == LENGTH - 1).then_some(Outcome::Success))
    }
}

fn main() {
    let (mut corridor, mut legal, mut total) = (Corridor { place: 0 }, Vec::new(), 0.0);
    corridor.reset(1);
    let outcome = loop {
        legal.clear();
        corridor.legal_actions(0, &mut legal);
        let step = corridor.step(&legal[legal.len() - 1..]);
        total += step.reward;
        if let Some(outcome) = step.outcome {
            break outcome;
        }
    };
    println!("{outcome:?}, with a return of {total}");
    assert_eq!(total, -3.0);
}
