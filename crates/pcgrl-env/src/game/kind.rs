//! A kind of tile: its roles and its look.

use serde::{Deserialize, Serialize};

use super::mark::Mark;
use crate::art::{self, Colour};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Movement {
    TopDown,
    Ladders,
    Jumping,
}

/// What a tile is to the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Role {
    /// It cannot be entered, and can be stood on.
    Solid,
    /// A solid tile that can be dug through.
    Diggable,
    /// A ladder: it is climbed, hung from and stood on.
    Climbable,
    /// It is hung from.
    Rope,
    /// It can be neither entered nor stood on.
    Deadly,
    /// The game's gold: a solution must visit each.
    Collected,
    /// A solution ends at one, after all the gold.
    Goal,
    /// It is counted. By itself that hinders nobody.
    Enemy,
    /// The player.
    Start,
    /// It looks like a brick. It is fallen through, and cannot be entered from the side or below.
    FalseBrick,
    /// Empty space, which in Lode Runner becomes the way out once all the gold is collected.
    HiddenLadder,
    /// It is stood on, and is entered from below and from the sides.
    Platform,
    /// It may be picked up, and a solution can do without it.
    Bonus,
    /// It is picked up, and opens doors.
    Key,
    /// It can be entered only with its key, and is never stood on.
    Door,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Kind {
    pub(super) character: char,
    pub(super) name: Option<String>,
    #[serde(alias = "color")]
    colour: Option<Hex>,
    #[serde(default)]
    pub(super) is: Vec<Role>,
    /// The character of a door's key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) key: Option<char>,
    /// Its own picture, as an [`art`] shape.
    #[serde(skip_serializing_if = "Option::is_none")]
    shape: Option<String>,
    /// What stands for it in a designer's maps.
    #[serde(default, rename = "where", skip_serializing_if = "Vec::is_empty")]
    pub(super) marks: Vec<Mark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
struct Hex(Colour);

impl TryFrom<String> for Hex {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let digits = text.strip_prefix('#').unwrap_or(&text).chars().map(|each| each.to_digit(16));
        match digits.map(|digit| Some(digit? as u8)).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[red, green, blue]) => Ok(Self([red, green, blue].map(|digit| digit * 17))),
            Some(six @ [_, _, _, _, _, _]) => {
                Ok(Self([0, 2, 4].map(|at| six[at] * 16 + six[at + 1])))
            }
            _ => Err(format!("{text:?} is no colour; write one as \"#b8553a\"")),
        }
    }
}

impl From<Hex> for String {
    fn from(Hex([red, green, blue]): Hex) -> Self {
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}

impl Kind {
    /// The player of a game whose levels do not mark it.
    pub(super) fn player(character: char) -> Self {
        Self { character, name: Some("player".into()), is: vec![Role::Start], ..Self::default() }
    }

    /// Its shape, or else the one that its roles suggest, and its colour.
    pub(super) fn look(&self) -> (&str, Colour) {
        let shapes = [
            (Role::Start, art::HERO),
            (Role::Goal, art::GATE),
            (Role::Collected, art::GOLD),
            (Role::Enemy, art::ENEMY),
            (Role::Deadly, art::SPIKES),
            (Role::Diggable, art::BRICK),
            (Role::Solid, art::BLOCK),
            (Role::Climbable, art::LADDER),
            (Role::Rope, art::ROPE),
            (Role::FalseBrick, art::BRICK),
            (Role::HiddenLadder, art::LADDER),
            (Role::Platform, art::PLATFORM),
            (Role::Bonus, art::COIN),
            (Role::Key, art::KEY),
            (Role::Door, art::DOOR),
        ];
        let shape = shapes.iter().find(|(role, _)| self.is.contains(role));
        let shape = shape.map_or(art::BLANK, |(_, shape)| shape);
        let colour = self.colour.map_or_else(|| art::main_colour(shape), |Hex(colour)| colour);
        (self.shape.as_deref().unwrap_or(shape), colour)
    }

    /// Fills in what was left out, or says what is wrong.
    pub(super) fn check(&mut self, movement: Movement) -> Result<(), String> {
        if self.is.contains(&Role::Diggable) && !self.is.contains(&Role::Solid) {
            self.is.insert(0, Role::Solid);
        }
        if let Some(shape) = &mut self.shape {
            *shape = shape.split_whitespace().collect::<Vec<_>>().join(" ");
        }
        let is = |roles: &[Role]| roles.iter().filter(|role| self.is.contains(role)).count();
        let blocks = is(&[Role::Solid, Role::Deadly]).min(1);
        let holds = is(&[Role::Climbable, Role::Rope]).min(1);
        let others =
            is(&[Role::Collected, Role::Goal, Role::Start, Role::Bonus, Role::Key, Role::Door]);
        let problem = if self.character.is_control() {
            "a control character does not show; use another"
        } else if blocks + holds + is(&[Role::Platform]) + others > 1 {
            "its roles clash; keep one of solid or deadly, climbable or rope, platform, collected, \
             bonus, key, door, goal and start"
        } else if is(&[Role::Platform]) > 0 && movement != Movement::Jumping {
            "a platform is entered by jumping; use that movement, or make it \"solid\""
        } else if self.key.is_some() && is(&[Role::Door]) == 0 {
            "only a \"door\" has a `key`; give it that role, or leave `key` out"
        } else if self.shape.as_deref().is_some_and(|shape| !art::is_shape(shape)) {
            "its `shape` cannot be read; write 8 rows of 8, from . for the background, # for its \
             colour, d for dark and w for light"
        } else if self.marks.contains(&Mark::default()) {
            "an entry of its `where` is empty; write one such as { property = \"collides\" }"
        } else if is(&[Role::FalseBrick, Role::HiddenLadder]) > 0
            && (self.is.len() > 1 || movement != Movement::Ladders)
        {
            "a false brick or a hidden ladder has no other role, and needs the ladders movement"
        } else if is(&[Role::Diggable]) > 0 && movement != Movement::Ladders {
            "only the ladders movement digs; take \"diggable\" out"
        } else {
            return Ok(());
        };
        Err(format!("tile {:?}: {problem}", self.character))
    }
}
