//! The episode as a learner sees it.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rl_env::{Spaces, Step};
use wfc_core::{Context, Film, Search};

use super::growth::Growth;
use super::repair::LocalRepair;
use super::{Episode, Repair, Stretch};
use crate::game::Role;
use crate::{Environment, derive_seed};

/// With no more gold than this, a level is to have just as much as its example.
const FEW: f32 = 2.0;

impl Environment for Episode {
    fn spaces(&self) -> Spaces {
        let patterns = self.spec.patterns();
        let (width, height) = self.observation.size(&self.reach);
        let kinds = self.spec.game().kinds();
        let one_hot = |&tile: &u8| (0..kinds).map(move |kind| f32::from(kind == usize::from(tile)));
        let actions = 0..patterns.count();
        let planes = self.observation.planes(&self.reach);
        let mut spaces = Spaces::new(planes, width, height, actions.len());
        let targets = self.conditioning.ranges.iter().count();
        spaces.scalars =
            self.observation.scalars(&self.reach, self.spec.references().len(), targets);
        if self.spec.prior().is_some() {
            (spaces.actions, spaces.prior_varies) = (kinds, true);
            spaces.scalars += Growth::scalars(self.spec.game());
            return spaces;
        }
        spaces.prior = actions.clone().map(|pattern| patterns.frequency(pattern) as f32).collect();
        spaces.action_features = actions
            .map(|pattern| patterns.tiles(pattern).iter().flat_map(one_hot).collect())
            .collect();
        spaces
    }

    fn reset(&mut self, seed: u64) {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let followed =
            self.spec.prior().map(|prior| self.spec.start_growing(prior, &mut self.wave, rng));
        let start = followed.is_none().then(|| self.spec.start(&mut self.wave, rng)).flatten();
        self.local_repair = (self.repair == Repair::Flaws).then(|| {
            LocalRepair::new(self.spec.game(), &self.wave, self.redraws, derive_seed(seed, 1))
        });
        self.head_start.give(&mut self.wave, rng);
        self.reference =
            followed.unwrap_or_else(|| rng.random_range(0..self.spec.references().len()));
        self.usage.compare_with(&self.spec.references()[self.reference], self.wave.cells().len());
        self.requirements = self.given.unwrap_or_else(|| self.conditioning.draw(rng));
        let aims = self.requirements.aim(rng);
        self.growth = self.spec.prior().map(|prior| {
            let (game, layout) = (self.spec.game(), self.spec.layout());
            let mut context = Context::new(prior, self.reference, &self.wave, layout, rng);
            // A level cannot do without gold, and where the example has little, chance would leave none.
            let gold = self.spec.references()[self.reference].gold.round();
            if game.prize() == Some(Role::Collected) && gold <= FEW {
                context.ask_for(game.tiles(Role::Collected).collect(), gold as usize);
            }
            for (measure, aim) in aims {
                let tail = self.spec.stretch().and_then(Stretch::tail);
                let before = tail.map_or(0, |tail| measure.count(game, tail));
                context.ask_for(measure.tiles(game), (before + aim) as usize);
            }
            Growth::new(context, rng.random()).into()
        });
        self.player = start.map_or((0, 0), |start| start.place);
        // If all is decided already, the episode's one step confirms a cell.
        self.cell =
            self.wave.next_cell().or(start.map(|start| start.cell)).unwrap_or(self.wave.cell(0));
        self.wave.forget_before(self.wave.mark());
        self.search = match self.repair {
            Repair::None => Search::new(0),
            Repair::Contradictions | Repair::Flaws => Search::repairing(&self.wave),
        };
        (self.contradiction, self.evaluation, self.rearranged) = (None, None, None);
        // The first step meets any contradiction again.
        _ = self.take_up();
        self.trace.iter_mut().for_each(Vec::clear);
        self.film.iter_mut().for_each(Film::clear);
        self.record();
    }

    fn observe(&self, _: usize, view: &mut [u32], scalars: &mut [f32]) {
        let middle = self.spec.patterns().size() / 2;
        let mut centre = (self.cell.x + middle, self.cell.y + middle);
        let Self { reach, stats, conditioning, .. } = self;
        if let Some(growth) = &self.growth {
            centre = growth.context.choice().place;
            let first = scalars.len() - Growth::scalars(self.spec.game());
            self.describe_growth(growth, &mut scalars[first..]);
        }
        self.observation.draw(reach, centre, view);
        let ln: fn(f32) -> f32 = if self.is_generating { libm::logf } else { f32::ln };
        let reference = (&self.spec.references()[self.reference], ln);
        self.observation.describe(reach, centre, stats, reference, conditioning, scalars);
    }

    fn legal_actions(&self, _: usize, actions: &mut Vec<u32>) {
        match &self.growth {
            Some(growth) => {
                actions.extend(growth.context.choice().chances.iter().map(|it| u32::from(it.0)))
            }
            None => actions.extend(self.wave.patterns_at(self.cell).map(|pattern| pattern as u32)),
        }
    }

    fn log_prior(&self, _: usize, by_action: &mut [f32]) {
        for &(tile, chance) in self.growth.iter().flat_map(|it| &it.context.choice().chances) {
            by_action[usize::from(tile)] = libm::logf(chance);
        }
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        let before = self.reward.potential(&self.stats);
        let decided = match self.growth {
            Some(_) => self.grow(actions[0] as u8, true),
            None => self.collapse(actions[0] as usize, true),
        };
        let outcome = self.conclude(decided);
        let gain = self.reward.potential(&self.stats) - before;
        Step::new(gain + self.reward.ending(outcome), outcome)
    }
}
