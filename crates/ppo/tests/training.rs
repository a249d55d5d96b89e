//! The trainer on a small masked task whose best policy is known.

use ppo::{
    Architecture, Backend, Checkpoint, CheckpointError, Convolution, Error, Gpu, Policy, Settings,
    Trainer,
};
use rl_env::{Environment, Outcome, Spaces, Step, derive_seed};

const ROUNDS: u64 = 3;

/// Each round lights one corner of the view, and masks one of the three wrong actions. The only
/// reward comes at the end, for having named the corner in every round.
#[derive(Clone, Default)]
struct Corners {
    seed: u64,
    round: u64,
    mistakes: u64,
    prize: f32,
    first_action: u32,
}

impl Corners {
    fn answer(&self) -> u32 {
        (derive_seed(self.seed, 10 + self.round) % 4) as u32
    }

    fn masked(&self) -> u32 {
        (self.answer() + 1 + (derive_seed(self.seed, 20 + self.round) % 3) as u32) % 4
    }
}

impl Environment for Corners {
    fn spaces(&self) -> Spaces {
        let mut spaces = Spaces::new(1, 4, 4, 4);
        (spaces.scalars, spaces.prior) = (1, vec![1.0, 1.0, 1.0, 9.0]);
        spaces
    }

    fn reset(&mut self, seed: u64) {
        *self = Self { seed, prize: self.prize, ..Self::default() };
    }

    fn observe(&self, _: usize, view: &mut [u32], scalars: &mut [f32]) {
        view.fill(0);
        view[[0, 3, 12, 15][self.answer() as usize]] = 1;
        scalars[0] = self.mistakes as f32;
    }

    fn legal_actions(&self, _: usize, actions: &mut Vec<u32>) {
        actions.extend((0..4).filter(|&action| action != self.masked()));
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        let action = actions[0];
        assert_ne!(action, self.masked(), "a masked action was taken");
        if self.round == 0 {
            self.first_action = action;
        }
        self.mistakes += u64::from(action != self.answer());
        self.round += 1;
        match (self.round, self.mistakes) {
            (ROUNDS, 0) => Step::new(self.prize, Some(Outcome::Success)),
            (ROUNDS, _) => Step::new(0.0, Some(Outcome::Failure)),
            _ => Step::new(0.0, None),
        }
    }
}

/// Two games of [`Corners`] side by side, with one prize for winning both.
#[derive(Clone, Default)]
struct Pair([Corners; 2]);

impl Environment for Pair {
    fn spaces(&self) -> Spaces {
        let mut spaces = self.0[0].spaces();
        (spaces.agents, spaces.prior) = (2, Vec::new());
        spaces
    }

    fn reset(&mut self, seed: u64) {
        (0..).zip(&mut self.0).for_each(|(agent, game)| game.reset(derive_seed(seed, 7 + agent)));
    }

    fn observe(&self, agent: usize, view: &mut [u32], scalars: &mut [f32]) {
        self.0[agent].observe(0, view, scalars);
    }

    fn legal_actions(&self, agent: usize, actions: &mut Vec<u32>) {
        self.0[agent].legal_actions(0, actions);
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        let outcomes = [0, 1].map(|agent| self.0[agent].step(&actions[agent..]).outcome);
        let won = outcomes == [Some(Outcome::Success); 2];
        let outcome = if won { Outcome::Success } else { Outcome::Failure };
        Step::new(won.into(), outcomes[0].and(Some(outcome)))
    }
}

#[test]
fn agents_that_share_a_policy_and_a_reward_learn_together_and_resume_as_one() {
    let fresh = || {
        let (mut architecture, mut settings) = (Architecture::default(), Settings::default());
        (architecture.convolutions, architecture.dense) = (Vec::new(), vec![32]);
        (settings.environments, settings.rollout_steps, settings.minibatch) = (70, 16, 300);
        (settings.epochs, settings.prior_cost, settings.prior_weight) = (2, 0.0, 0.0);
        let policy = Policy::new(&architecture, Pair::default().spaces(), 1).unwrap();
        Trainer::new(policy, &Pair::default(), settings, 1, Backend::default()).unwrap()
    };
    let halfway = train(fresh(), 41);
    let resumed = train(fresh().resume(&halfway.checkpoint(String::new())).unwrap(), 39);
    let mut unbroken = train(halfway, 39);
    assert!(
        resumed.checkpoint(String::new()).to_bytes()
            == unbroken.checkpoint(String::new()).to_bytes()
    );

    let seeds: Vec<_> = (0..200).collect();
    let outcomes = unbroken.policy().play(&mut vec![Pair::default(); 200], &seeds);
    assert!(outcomes.iter().filter(|&&outcome| outcome == Outcome::Success).count() > 180);
    // A step, and a return, count once however many agents there are.
    assert_eq!(unbroken.steps(), 80 * 70 * 16);
    assert!(unbroken.update(100_000).unwrap().finished.iter().all(|each| each.total_reward <= 1.0));
}

fn trainer(seed: u64, prize: f32, prior_cost: f32) -> Trainer<Corners> {
    trainer_with(seed, prize, |settings| settings.prior_cost = prior_cost, Backend::default())
}

fn trainer_with(
    seed: u64,
    prize: f32,
    adjust: impl Fn(&mut Settings),
    backend: Backend,
) -> Trainer<Corners> {
    let environment = Corners { prize, ..Corners::default() };
    let (convolutions, dense) = (vec![Convolution::new(8, 2, 1); 2], vec![32]);
    let architecture = Architecture { convolutions, dense, ..Architecture::default() };
    let mut settings = Settings::default();
    (settings.environments, settings.rollout_steps, settings.minibatch) = (70, 16, 300);
    (settings.epochs, settings.prior_cost, settings.prior_weight) = (2, 0.0, 0.0);
    adjust(&mut settings);
    let policy = Policy::new(&architecture, environment.spaces(), seed).unwrap();
    Trainer::new(policy, &environment, settings, seed, backend).unwrap()
}

fn train<E: Environment + Clone>(mut trainer: Trainer<E>, updates: usize) -> Trainer<E> {
    (0..updates).for_each(|_| drop(trainer.update(100_000).unwrap()));
    trainer
}

/// The share of episodes won, and of first actions that were the prior's favourite.
fn shares(trainer: &Trainer<Corners>) -> (f64, f64) {
    let seeds: Vec<_> = (0..2000).collect();
    let mut environments = vec![Corners::default(); seeds.len()];
    let outcomes = trainer.policy().play(&mut environments, &seeds);
    let won = outcomes.iter().filter(|&&outcome| outcome == Outcome::Success).count();
    (
        won as f64 / 2000.0,
        environments.iter().filter(|each| each.first_action == 3).count() as f64 / 2000.0,
    )
}

#[test]
fn the_policy_starts_as_the_prior_and_learns_the_task() {
    let untrained = trainer(1, 1.0, 0.0);
    let (won, favourite) = shares(&untrained);
    // The favourite is legal 3 times in 4, and then has 9 of the 11 parts.
    assert!(won < 0.08 && (favourite - 0.75 * 9.0 / 11.0).abs() < 0.04, "{won} {favourite}");
    let (won, _) = shares(&train(untrained, 50));
    assert!(won > 0.95, "{won}");
}

#[test]
fn a_prize_below_the_cost_of_leaving_the_prior_is_left_alone() {
    let (won, favourite) = shares(&train(trainer(1, 1.0, 5.0), 50));
    assert!(won < 0.1 && (favourite - 0.75 * 9.0 / 11.0).abs() < 0.06, "{won} {favourite}");
}

#[test]
fn one_seed_repeats_a_run_on_any_number_of_threads() {
    let run = |seed, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| train(trainer(seed, 1.0, 0.01), 4).checkpoint(String::new()).to_bytes())
    };
    assert!(run(7, 1) == run(7, 3));
    assert!(run(7, 1) != run(8, 1));
}

#[test]
fn the_learning_rate_has_fallen_to_nothing_at_the_last_step() {
    let mut trainer = train(trainer(1, 1.0, 0.0), 3);
    let before = shares(&trainer);
    trainer.update(trainer.steps()).unwrap();
    assert_eq!(shares(&trainer), before);
    assert_ne!(shares(&train(trainer, 1)), before);
}

#[test]
fn a_resumed_run_ends_as_an_unbroken_one() {
    let bytes = train(trainer(3, 1.0, 0.01), 2).checkpoint("note".into()).to_bytes();
    let checkpoint = Checkpoint::from_bytes(&bytes).unwrap();
    assert_eq!((checkpoint.metadata(), checkpoint.steps()), ("note", 2 * 70 * 16));
    let resumed = train(trainer(99, 1.0, 0.01).resume(&checkpoint).unwrap(), 2);
    assert!(
        resumed.checkpoint(String::new())
            == train(trainer(3, 1.0, 0.01), 4).checkpoint(String::new())
    );
}

#[test]
#[ignore = "needs the gpu feature and an adapter: see scripts/check-gpu.sh"]
fn a_gpu_learns_the_task_and_stops_at_a_numeric_fault() {
    let on_gpu = |prize| trainer_with(1, prize, |_| (), Gpu::open().unwrap().backend);
    let (won, _) = shares(&train(on_gpu(1.0), 50));
    assert!(won > 0.95, "{won}");
    assert_eq!(on_gpu(f32::NAN).update(100_000).unwrap_err(), Error::NotFinite(0));
}

#[test]
fn a_numeric_fault_stops_the_update_and_keeps_the_weights() {
    let overflow_at_the_only_step = |settings: &mut Settings| {
        (settings.learning_rate, settings.epochs, settings.minibatch) = (1e30, 1, 70 * 16);
    };
    for mut trainer in [
        trainer(1, f32::NAN, 0.0),
        trainer_with(1, 1.0, overflow_at_the_only_step, Backend::default()),
    ] {
        let before = shares(&trainer);
        assert_eq!(trainer.update(100_000).unwrap_err(), Error::NotFinite(0));
        assert_eq!((shares(&trainer), trainer.steps()), (before, 0));
    }
}

#[test]
fn spaces_that_no_network_fits_or_that_are_not_the_policys_are_refused() {
    let policy = |spaces| Policy::new(&Architecture::default(), spaces, 1);
    let spoilers: [fn(&mut Spaces); 6] = [
        |spaces| spaces.planes = 0,
        |spaces| spaces.agents = 0,
        |spaces| spaces.actions = 0,
        |spaces| spaces.prior[0] = 0.0,
        |spaces| spaces.cell_actions = 3,
        |spaces| spaces.action_features = vec![vec![1.0]],
    ];
    for spoil in spoilers {
        let mut spaces = Corners::default().spaces();
        spoil(&mut spaces);
        assert!(matches!(policy(spaces), Err(Error::Spaces(_))));
    }
    let other = policy(Spaces::new(1, 3, 3, 4)).unwrap();
    let trainer =
        Trainer::new(other, &Corners::default(), Settings::default(), 1, Backend::default());
    assert!(matches!(trainer, Err(Error::Spaces(_))));
}

#[test]
fn a_checkpoint_that_is_cut_changed_foreign_or_newer_is_named_so() {
    let bytes = trainer(1, 1.0, 0.0).checkpoint(String::new()).to_bytes();
    let changed = |at: usize| {
        let mut bytes = bytes.clone();
        bytes[at] += 1;
        Checkpoint::from_bytes(&bytes)
    };
    for length in [0, 5, 10, 15, bytes.len() - 1] {
        assert_eq!(Checkpoint::from_bytes(&bytes[..length]), Err(CheckpointError::Damaged));
    }
    assert_eq!(changed(17), Err(CheckpointError::Damaged));
    assert_eq!(changed(0), Err(CheckpointError::Foreign));
    assert_eq!(changed(8), Err(CheckpointError::Newer(2)));
}

/// One choice between two actions, of which the prior all but insists on the one that the seed names.
#[derive(Clone, Default)]
struct Hinted(usize);

impl Environment for Hinted {
    fn spaces(&self) -> Spaces {
        let mut spaces = Spaces::new(1, 3, 3, 2);
        spaces.prior_varies = true;
        spaces
    }

    fn reset(&mut self, seed: u64) {
        self.0 = (seed % 2) as usize;
    }

    fn observe(&self, _: usize, view: &mut [u32], _: &mut [f32]) {
        view.fill(0);
    }

    fn legal_actions(&self, _: usize, actions: &mut Vec<u32>) {
        actions.extend([0, 1]);
    }

    fn log_prior(&self, _: usize, by_action: &mut [f32]) {
        (by_action[self.0], by_action[1 - self.0]) = (0.0, -20.0);
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        let follows = actions[0] as usize == self.0;
        Step::new(0.0, Some(if follows { Outcome::Success } else { Outcome::Failure }))
    }
}

#[test]
fn an_untrained_policy_follows_a_prior_that_varies_in_play_and_in_training() {
    let (mut architecture, mut settings) = (Architecture::default(), Settings::default());
    (settings.environments, settings.rollout_steps, settings.minibatch) = (8, 16, 128);
    for is_used in [true, false] {
        architecture.prior = is_used;
        let policy = Policy::new(&architecture, Hinted(0).spaces(), 1).unwrap();
        let played = policy.play(&mut vec![Hinted(0); 64], &(0..64).collect::<Vec<_>>());
        assert_eq!(played.iter().all(|&outcome| outcome == Outcome::Success), is_used);

        let mut trainer =
            Trainer::new(policy, &Hinted(0), settings, 1, Backend::default()).unwrap();
        let update = trainer.update(128).unwrap();
        assert_eq!(update.finished.iter().all(|it| it.outcome == Outcome::Success), is_used);
        // The loss has the same prior as the rollout had.
        assert!(update.losses.approx_kl.abs() < 1e-5);
        assert_eq!(update.losses.entropy < 0.01, is_used);
    }
}
