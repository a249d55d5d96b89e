//! The ways in which a player moves, with a file for each.

pub(crate) mod jump;
mod jumping;
mod ladders;
mod rules;
mod top_down;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::jump::Jump;
pub use self::rules::{Bounds, Branch, Movement, Stance, Traits};
use crate::physics::Physics;

/// The `movement` of a game's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MovementName {
    TopDown,
    Ladders,
    Jumping,
    Physics,
    /// One that a program gave, which no file can name.
    #[serde(skip)]
    Other,
}

impl MovementName {
    /// The movement of this name, with a game's `jump`, `steer` and `physics`. It fills in a jump that is left out.
    pub(crate) fn build(
        self,
        jump: &mut Option<Jump>,
        steers: bool,
        physics: Option<&Physics>,
    ) -> Result<Arc<dyn Movement>, String> {
        match self {
            Self::Jumping => {
                Ok(Arc::new(jumping::Jumping::new(jump.get_or_insert_default(), steers)?))
            }
            _ if jump.is_some() || steers => {
                let key = if steers { "steer" } else { "jump" };
                Err(format!("`{key}` is for the jumping movement; leave it out"))
            }
            Self::Physics => {
                let arcs = physics.map(Physics::arcs).unwrap_or_default();
                Ok(Arc::new(jumping::Jumping::standing_in(arcs)))
            }
            Self::TopDown => Ok(Arc::new(top_down::TopDown)),
            Self::Ladders => Ok(Arc::new(ladders::Ladders)),
            Self::Other => unreachable!("serde skips it"),
        }
    }
}
