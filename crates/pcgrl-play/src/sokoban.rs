//! Playing a level of Sokoban.

use pcgrl_game::{EMPTY, Grid, Move, Place};
use serde::Deserialize;
use serde_json::Value;

use crate::frame::{Frame, read_level};
use crate::{keys, puzzles};

/// The tiles of [`puzzles::game`].
const WALL: u8 = 1;
const CRATE: u8 = 2;
const PLACED: u8 = 3;
const TARGET: u8 = 4;
const PLAYER: u8 = 5;

/// As in a step of any other game.
#[derive(Deserialize)]
pub(crate) struct Push {
    level: String,
    moves: String,
    held: Option<String>,
}

struct Warehouse<'a> {
    level: &'a Grid,
    player: Place,
    crates: Vec<Place>,
}

impl Warehouse<'_> {
    /// The floor that a move from a place leads to.
    fn beyond(&self, (x, y): Place, chosen: Move) -> Option<Place> {
        let (right, down) = Some(chosen.offset()).filter(|(x, y)| x.abs() + y.abs() == 1)?;
        let x = x.checked_add_signed(right.into()).filter(|&x| x < self.level.width())?;
        let y = y.checked_add_signed(down.into()).filter(|&y| y < self.level.height())?;
        (self.level.get(x, y) != WALL).then_some((x, y))
    }

    /// A move that cannot be made changes nothing.
    fn make(&mut self, chosen: Move) -> Option<()> {
        let next = self.beyond(self.player, chosen)?;
        if let Some(pushed) = self.crates.iter().position(|&place| place == next) {
            self.crates[pushed] =
                self.beyond(next, chosen).filter(|it| !self.crates.contains(it))?;
        }
        self.player = next;
        Some(())
    }
}

/// What is to be seen after some moves. The gold is the crates that are on no target.
pub(crate) fn push(Push { level, moves, held }: &Push) -> Result<Value, String> {
    let legend = puzzles::game("sokoban").expect("it is an edited game").legend();
    let level = &read_level(level, &legend)?;
    let player = level.find(PLAYER).next().ok_or("it has no player")?;
    let mut now = Warehouse { level, player, crates: level.find(CRATE).collect() };
    keys::replay(moves, |each| now.make(each).is_some())?;
    let wanted = keys::straight(held.as_deref().unwrap_or_default());
    let made = wanted.into_iter().find(|&each| now.make(each).is_some());

    let scene = level.with_tiles(|x, y| match (level.get(x, y), now.crates.contains(&(x, y))) {
        (TARGET, true) => PLACED,
        (_, true) => CRATE,
        (CRATE | PLAYER, false) => EMPTY,
        (tile, false) => tile,
    });
    let (gold, player) = (scene.find(CRATE).count(), now.player);
    let frame = Frame {
        made,
        player,
        under: scene.get(player.0, player.1),
        holes: Vec::new(),
        has_footing: true,
        scene,
        gold,
        is_won: gold == 0,
        is_lost: false,
    };
    Ok(frame.tell(level, &legend))
}
