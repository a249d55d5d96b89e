//! Fills in the settings that were left out, and refuses those that make no sense.

use super::refusal::{CHANGE_SHARES, MAX_SIDE, MAX_WEIGHT, MIN_SIDE, Refusal, refuse_if, within};
use super::{Game, Order, Representation, Settings, Start, demands};

const MAX_AGENTS: usize = 8;
const WINDOW: usize = 7;

impl Settings {
    /// The game that is named.
    pub fn game(&self) -> Result<&'static Game, Refusal> {
        Game::named(&self.game).ok_or_else(|| {
            let known: Vec<_> = Game::all().iter().map(|game| game.name).collect();
            let found =
                if self.game.is_empty() { "missing".into() } else { format!("{:?}", self.game) };
            Refusal(format!("editing.game is {found}; use one of {}", known.join(", ")))
        })
    }

    /// This task, checked, with a value for each setting that applies to it.
    pub fn resolved(&self) -> Result<Self, Refusal> {
        let game = self.game()?;
        self.check_combinations(game)?;
        let mut settings = self.clone();
        settings.width.get_or_insert(game.size.0);
        settings.height.get_or_insert(game.size.1);
        if self.representation != Representation::Wide {
            settings.window.get_or_insert(WINDOW);
        }
        if self.representation == Representation::Narrow {
            settings.order.get_or_insert(Order::Random);
        }
        if self.scans.is_none() {
            settings.change_percentage.get_or_insert(0.2);
        }
        if settings.change_percentage.is_some() {
            settings.generation_percentage.get_or_insert(1.0);
        }
        settings.check_ranges(game)?;
        demands::of(game, &settings)?;
        Ok(settings)
    }

    fn check_combinations(&self, game: &Game) -> Result<(), Refusal> {
        use Representation::{Narrow, Turtle, Wide};
        for (key, given, owners) in [
            ("window", self.window.is_some(), &[Narrow, Turtle][..]),
            ("order", self.order.is_some(), &[Narrow]),
            ("wrap", self.wrap, &[Turtle]),
            ("agents", self.agents > 1, &[Turtle]),
        ] {
            let name = |each: &Representation| match each {
                Narrow => "narrow",
                Turtle => "turtle",
                Wide => "wide",
            };
            let fitting: Vec<_> = owners.iter().map(name).collect();
            refuse_if(
                given && !owners.contains(&self.representation),
                format_args!(
                    "editing.{key} does not go with the {} representation; leave it out, or use {}",
                    name(&self.representation),
                    fitting.join(" or ")
                ),
            )?;
        }
        refuse_if(
            self.pinpoints && game.unique.is_empty(),
            format_args!(
                "editing.pinpoints is on, but {} has no player to place; turn it off",
                game.name
            ),
        )?;
        refuse_if(
            self.empty_share.is_some() && self.start != Start::Random,
            "editing.empty_share is for a random start; leave it out, or use start = \"random\"",
        )
    }

    fn check_ranges(&self, game: &Game) -> Result<(), Refusal> {
        let (width, height) = self.size();
        for (key, value, range) in [
            ("width", width, MIN_SIDE..=game.max_side),
            ("height", height, MIN_SIDE..=game.max_side),
            ("window", self.window.unwrap_or(1), 1..=2 * MAX_SIDE),
            ("agents", self.agents, 1..=MAX_AGENTS),
            ("reward_interval", self.reward_interval, 1..=1_000_000),
            ("frozen_rectangles", self.frozen_rectangles, 0..=100),
        ] {
            within(key, value, range)?;
        }
        for (key, value, range) in [
            ("change_percentage", self.change_percentage, CHANGE_SHARES),
            ("generation_percentage", self.generation_percentage, CHANGE_SHARES),
            ("scans", self.scans, 0.01..=1000.0),
            ("empty_share", self.empty_share, 0.0..=1.0),
            ("frozen_share", Some(self.frozen_share), 0.0..=0.99),
        ] {
            value.map_or(Ok(()), |value| within(key, value, range))?;
        }
        within("goal_bonus", self.goal_bonus, 0.0..=MAX_WEIGHT)
    }
}
