//! Playing a level of a game with physics, by the simulation that it was proved with.

use pcgrl_game::physics::{End, Keys, Motion, Simulation};
use pcgrl_game::{Game, Grid, Place};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::frame::read_level;

/// The most frames that one question plays.
const MAX_FRAMES: usize = 1 << 20;

#[derive(Deserialize)]
pub(crate) struct Run {
    game: Game,
    /// As text.
    level: String,
    /// Where play starts, if not where the level says.
    from: Option<Place>,
    /// Where keys are wanted to, if not to a win.
    to: Option<Place>,
    /// Once play has begun, what the last answer said of it.
    motion: Option<Motion>,
    #[serde(default)]
    cleared: Vec<Place>,
    /// For each of the next frames.
    #[serde(default)]
    keys: Vec<Keys>,
}

impl Run {
    fn read(&self) -> Result<(Grid, Place), String> {
        let level = read_level(&self.level, &self.game.legend())?;
        let start = || self.game.start(&level).map_err(|flaw| flaw.to_string());
        // Play that has begun has no use for its start.
        let from = self.from.or(self.motion.map(|_| (0, 0))).map_or_else(start, Ok)?;
        let is_inside = |(x, y): Place| x < level.width() && y < level.height();
        if !self.to.into_iter().chain([from]).all(is_inside) || self.keys.len() > MAX_FRAMES {
            return Err("it is outside the level, or too long; start again".into());
        }
        Ok((level, from))
    }

    /// What is to be seen after its keys, or at the first frame among them that ends play.
    pub(crate) fn play(&self) -> Result<Value, String> {
        let (game, (level, from)) = (&self.game, self.read()?);
        let play = match self.motion {
            Some(motion) => Simulation::resumed(game, &level, motion, &self.cleared),
            None => Simulation::new(game, &level, from),
        };
        let mut play = play.ok_or("the player has no room there; start again")?;
        let is_over = |end: &End| *end == End::Fell || *end == End::Won && !game.is_only_explored();
        let end = self.keys.iter().map(|&each| play.step(each)).find(is_over);
        Ok(json!({
            "motion": play.motion,
            "cleared": play.cleared(),
            "body": play.body(),
            "player": play.place(),
            "has_footing": play.has_footing(),
            "gold": play.gold_left(),
            "frame_rate": play.frame_rate(),
            "end": end.unwrap_or(End::Playing),
        }))
    }

    /// The keys that win its level, or that lead to the place which it names, if any are found.
    pub(crate) fn solve(&self) -> Result<Value, String> {
        let (game, (level, from)) = (&self.game, self.read()?);
        let win = || game.best_moves(&level, 0).keys;
        Ok(json!(self.to.map_or_else(win, |to| game.keys_between(&level, from, to))))
    }
}
