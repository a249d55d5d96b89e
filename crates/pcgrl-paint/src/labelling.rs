//! Choosing for each place of a grid so that the places and their pairs cost the least in all.
//!
//! This is Kolmogorov's "Convergent Tree-reweighted Message Passing for Energy Minimization" (2006).

use crate::regions::neighbours;

/// The sweeps over the grid, each of which goes there and back.
const SWEEPS: usize = 12;

/// What may be chosen at one place, each with its cost.
pub(crate) type Candidates = Vec<(usize, f32)>;

/// The choice at each of some `places`, which are in rows of a `width`. `pair` gives the cost of two choices
/// along an axis, of which the first is to the left or above.
pub(crate) fn cheapest(
    width: usize,
    places: &[Candidates],
    pair: impl Fn(usize, usize, usize) -> f32,
) -> Vec<usize> {
    let neighbour = |at: usize, side: usize| neighbours(at, width, places.len())[side];
    let cost = |side: usize, own, other| {
        if side % 2 == 1 { pair(side / 2, own, other) } else { pair(side / 2, other, own) }
    };
    // What each place has last heard from each side, about each of its candidates.
    let mut heard: Vec<Vec<[f32; 4]>> = places.iter().map(|it| vec![[0.0; 4]; it.len()]).collect();
    let (mut best, mut least) = (Vec::new(), f32::INFINITY);
    for _ in 0..SWEEPS {
        let forward = (0..places.len()).map(|at| (at, [1, 3]));
        for (at, sides) in forward.chain((0..places.len()).rev().map(|at| (at, [0, 2]))) {
            for (side, other) in
                sides.into_iter().filter_map(|side| Some((side, neighbour(at, side)?)))
            {
                let told = |(&(choice, own), heard): (&(usize, f32), &[f32; 4])| {
                    (choice, (own + heard.iter().sum::<f32>()) / 2.0 - heard[side])
                };
                let own: Candidates = places[at].iter().zip(&heard[at]).map(told).collect();
                let floor = own.iter().map(|it| it.1).fold(f32::INFINITY, f32::min);
                for (&(theirs, _), heard) in places[other].iter().zip(&mut heard[other]) {
                    let ways = own.iter().map(|&(ours, so_far)| so_far + cost(side, ours, theirs));
                    heard[side ^ 1] = ways.fold(f32::INFINITY, f32::min) - floor;
                }
            }
        }
        let (mut chosen, mut total) = (Vec::with_capacity(places.len()), 0.0);
        for (at, candidates) in places.iter().enumerate() {
            let with_earlier = |&(choice, own): &(usize, f32)| {
                let earlier = [0, 2]
                    .into_iter()
                    .filter_map(|side| Some(cost(side, choice, chosen[neighbour(at, side)?])));
                own + earlier.sum::<f32>()
            };
            let all = candidates
                .iter()
                .zip(&heard[at])
                .map(|(it, heard)| (it.0, with_earlier(it), heard[1] + heard[3]));
            let (choice, own, _) = all
                .min_by(|a, b| (a.1 + a.2).total_cmp(&(b.1 + b.2)))
                .expect("each place has a candidate");
            chosen.push(choice);
            total += own;
        }
        if total < least {
            (best, least) = (chosen, total);
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_place_that_insists_outweighs_many_that_would_rather_not() {
        let mut places = vec![vec![(0, 0.0), (1, 1.0)]; 25];
        places[24] = vec![(1, 0.0)];
        let cheapest_with = |seam: f32| cheapest(5, &places, |_, a, b| seam * f32::from(a != b));
        assert_eq!(cheapest_with(20.0), [1; 25]);
        assert_eq!(cheapest_with(5.0).iter().sum::<usize>(), 1);
    }
}
