//! What the examples tell of a player: with no numbers, the weakest who could have won them, and with
//! numbers, how wide a margin they leave.

use wfc_core::Grid;

use super::abilities::{Abilities, Physics};
use super::jumper::{Jumper, MAX_WEAKEST};
use super::player::{Margin, Player};
use crate::definition::Definition;
use crate::{Game, MovementName};

/// The sizes that are tried, from the largest. Each is a little under or over a whole number of tiles.
const SIZES: [[f64; 2]; 3] = [[1.05, 1.9], [0.9, 1.9], [0.9, 0.9]];
/// The most whole rows that a jump is taken to rise, and what it has to spare over them.
const ROWS: (u8, f64) = (7, 0.15);
/// The least and the most length of a jump, in halves of a tile. It is also taken to be from half as
/// long as it is high to about four times as long.
const HALVES: (u8, u8) = (2, 24);
/// The most examples that are tried.
const MAX_EXAMPLES: usize = 32;

impl Game {
    /// The game with what its `examples` tell of its player, if it has the physics movement. A margin that
    /// it states is kept, and its `weakest` are found anew.
    pub fn fitted(&self, examples: &[Grid]) -> Self {
        let player = self.player_numbers();
        if self.definition.movement != MovementName::Physics
            || player.lacks_tile()
            || examples.is_empty()
        {
            return self.clone();
        }
        let examples: Vec<_> =
            examples.iter().step_by(examples.len().div_ceil(MAX_EXAMPLES)).collect();
        let fitted = match player.margin {
            _ if !player.has_numbers() => {
                let blank = self.changed(|it| it.weakest.clear());
                blank.and_then(|blank| self.changed(|it| it.weakest = blank.find_weakest(examples)))
            }
            None => {
                let is_shown = examples.iter().any(|level| self.needs_whole_jump(level));
                let margin = Some(if is_shown { Margin::default() } else { self.wide_margin() });
                self.with_player(Player { margin, ..player })
            }
            Some(_) => Ok(self.clone()),
        };
        fitted.expect("what is fitted is within the limits")
    }

    /// Whether it is a game that is `written`, but for what maps and examples have told of its player.
    /// A run may also have only the first tiles of a shipped game.
    pub fn comes_from(&self, written: &Self) -> bool {
        let (own, theirs, mut same) =
            (self.player_numbers(), written.player_numbers(), Definition::from(written.clone()));
        let Definition { weakest, tiles, player, .. } = self.clone().into();
        let (tile, tile_height) = if theirs.lacks_tile() {
            (own.tile, own.tile_height)
        } else {
            (theirs.tile, theirs.tile_height)
        };
        same.player = player.map(|_| Player {
            tile,
            tile_height,
            margin: theirs.margin.or(own.margin),
            ..theirs.clone()
        });
        same.weakest = weakest;
        let is_start =
            same.tiles.iter().zip(&tiles).all(|(a, b)| a.character == b.character && a.is == b.is);
        if is_start && tiles.len() < same.tiles.len() && Self::shipped().contains(written) {
            same.tiles = tiles;
        }
        (same.player.is_some() || theirs == Player::default())
            && Self::try_from(same).is_ok_and(|it| it == *self)
    }

    /// If it has the physics movement and no numbers, the weakest players who win its examples. There are
    /// none until it is [fitted](Self::fitted).
    pub fn weakest(&self) -> Option<&[Jumper]> {
        let applies = self.definition.movement == MovementName::Physics
            && !self.player_numbers().has_numbers();
        applies.then_some(&self.definition.weakest)
    }

    /// The usual margin, widened so that it covers any engine's order of integration. One that adds gravity
    /// before it moves jumps lower, by half of the first frame's rise.
    fn wide_margin(&self) -> Margin {
        let (usual, player) = (Margin::default(), self.player_numbers());
        let [speed, gravity] = [player.jump_speed, player.gravity].map(Option::unwrap_or_default);
        let loss = gravity / (speed * player.rate());
        Margin { jump: (((loss + 0.02) * 1000.0).ceil() / 1000.0).clamp(usual.jump, 0.5), ..usual }
    }

    /// Whether a level is won with the usual margin, and not with one that covers any order of integration.
    /// An example that is shows that the designer's engine gives the whole jump.
    pub fn needs_whole_jump(&self, level: &Grid) -> bool {
        let (player, margin) = (self.player_numbers(), Some(self.wide_margin()));
        if self.is_top_down() || !player.has_numbers() || player.margin.is_some() {
            return false;
        }
        let careful = self.with_player(Player { margin, ..player });
        careful.is_ok_and(|it| !it.verdict(level).playable()) && self.verdict(level).playable()
    }

    /// The players who win the examples, and of whom none is weaker than another.
    fn find_weakest(&self, mut examples: Vec<&Grid>) -> Vec<Jumper> {
        let sizes = self.player_numbers().sides().map_or(SIZES.into(), |sides| vec![sides]);
        let jumper = |size, rows: u8, halves: u8| Jumper {
            size,
            height: f64::from(rows) + ROWS.1,
            length: f64::from(halves) / 2.0,
        };
        let wins = |jumper: Jumper, level: &Grid| {
            let physics = Physics { players: vec![Abilities::of_jumper(jumper)] };
            self.clone().with_physics(physics).verdict(level).playable()
        };
        // An example that needs more, such as a moving platform, says nothing of the jump.
        let smallest = sizes[sizes.len() - 1];
        let strong =
            [(4, 12), (ROWS.0, HALVES.1)].map(|(rows, halves)| jumper(smallest, rows, halves));
        examples.retain(|level| strong.iter().any(|&it| wins(it, level)));
        if examples.is_empty() {
            return vec![Jumper { size: smallest, height: 3.0 + ROWS.1, length: 3.0 }];
        }
        let mut found: Vec<Jumper> = Vec::new();
        for (size, rows) in
            sizes.into_iter().flat_map(|size| (1..=ROWS.0).map(move |rows| (size, rows)))
        {
            let mut wins_all = |halves| {
                let lost =
                    examples.iter().position(|level| !wins(jumper(size, rows, halves), level));
                // The example that one player loses is likely to be lost by the next.
                lost.inspect(|&at| examples[..=at].rotate_right(1)).is_none()
            };
            let is_new =
                |&halves: &u8| !found.iter().any(|it| it.is_weaker(&jumper(size, rows, halves)));
            let lengths: Vec<_> =
                (HALVES.0.max(rows)..=HALVES.1.min(8 * rows + 2)).filter(is_new).collect();
            // A long jump with no way to cut it short can be harder to aim than a short one.
            let enough = [lengths.len(), lengths.len() / 2]
                .into_iter()
                .find(|&count| count > 0 && wins_all(lengths[count - 1]));
            if let Some(count) = enough {
                let least = lengths[..count - 1].partition_point(|&halves| !wins_all(halves));
                found.push(jumper(size, rows, lengths[least]));
            }
        }
        if found.is_empty() {
            found.push(strong[0]);
        }
        // Each one costs a search, so one that is most like another makes room.
        while found.len() > MAX_WEAKEST {
            let apart = |a: &Jumper, b: &Jumper| {
                (2.0 * ((a.height - b.height).abs() + (a.length - b.length).abs())) as u32
            };
            let likest = (1..found.len())
                .min_by_key(|&at| found[..at].iter().map(|it| apart(it, &found[at])).min());
            found.remove(likest.unwrap_or(0));
        }
        found
    }
}
