//! A kind of tile: its roles and its look.

use serde::{Deserialize, Serialize};

use crate::Role;
use crate::art::{self, Colour};
use crate::mark::Mark;
use crate::physics::Collider;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Kind {
    pub(crate) character: char,
    /// Other characters that are read as it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) also: String,
    pub(crate) name: Option<String>,
    #[serde(alias = "color")]
    colour: Option<Hex>,
    #[serde(default)]
    pub(crate) is: Vec<Role>,
    /// The character of a door's key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) key: Option<char>,
    /// Of a start, whether a level may leave it out, so that play starts in a region.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) optional: bool,
    /// The left, the top, the right and the bottom of what it fills, as shares of its place.
    #[serde(rename = "box", skip_serializing_if = "Option::is_none")]
    pub(crate) sides: Option<[f64; 4]>,
    /// Its height at the left and at the right, as shares of its place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) slope: Option<[f64; 2]>,
    /// Its own picture, as an [`art`] shape.
    #[serde(skip_serializing_if = "Option::is_none")]
    shape: Option<String>,
    /// What stands for it in a designer's maps.
    #[serde(default, rename = "where", skip_serializing_if = "Vec::is_empty")]
    pub(crate) marks: Vec<Mark>,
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
    pub(crate) fn player(character: char) -> Self {
        Self { character, name: Some("player".into()), is: vec![Role::Start], ..Self::default() }
    }

    /// The part of its place that it fills, or what is wrong with that.
    pub(crate) fn collider(&self) -> Result<Collider, &'static str> {
        Collider::new(self.sides, self.slope)
    }

    /// Its shape, or else the one that its roles suggest, and its colour.
    pub(crate) fn look(&self) -> (&str, Colour) {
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

    /// Fills in what was left out, or says what is wrong. The movement knows the `special` roles.
    pub(crate) fn check(&mut self, special: &[Role]) -> Result<(), String> {
        if self.is.contains(&Role::Diggable) && !self.is.contains(&Role::Solid) {
            self.is.insert(0, Role::Solid);
        }
        if let Some(shape) = &mut self.shape {
            *shape = shape.split_whitespace().collect::<Vec<_>>().join(" ");
        }
        let is = |roles: &[Role]| roles.iter().filter(|role| self.is.contains(role)).count();
        let is_unknown = |role| self.is.contains(&role) && !special.contains(&role);
        let blocks = is(&[Role::Solid, Role::Deadly]).min(1);
        let holds = is(&[Role::Climbable, Role::Rope]).min(1);
        let others =
            is(&[Role::Collected, Role::Goal, Role::Start, Role::Bonus, Role::Key, Role::Door]);
        let problem = if self.character.is_control() {
            "a control character does not show; use another"
        } else if blocks + holds + is(&[Role::Platform]) + others > 1 {
            "its roles clash; keep one of solid or deadly, climbable or rope, platform, collected, \
             bonus, key, door, goal and start"
        } else if is_unknown(Role::Platform) {
            "a platform is entered by jumping; use the physics movement, or make it \"solid\""
        } else if let Err(problem) = self.collider() {
            problem
        } else if self.slope.is_some() && blocks == 0 {
            "only what is solid or deadly has a `slope`; give it such a role, or leave `slope` out"
        } else if self.sides.is_some() && blocks + is(&[Role::Platform]) == 0 {
            "only a platform, or what is solid or deadly, has a `box`; give it such a role, or leave `box` out"
        } else if self.optional && is(&[Role::Start]) == 0 {
            "only the \"start\" can be `optional`; for a pickup that may be left, use the role \"bonus\""
        } else if self.key.is_some() && is(&[Role::Door]) == 0 {
            "only a \"door\" has a `key`; give it that role, or leave `key` out"
        } else if self.shape.as_deref().is_some_and(|shape| !art::is_shape(shape)) {
            "its `shape` cannot be read; write 8 rows of 8, from . for the background, # for its \
             colour, d for dark and w for light"
        } else if self.marks.contains(&Mark::default()) {
            "an entry of its `where` is empty; write one such as { property = \"collides\" }"
        } else if is(&[Role::FalseBrick, Role::HiddenLadder]) > 0
            && (self.is.len() > 1 || !special.contains(&self.is[0]))
        {
            "a false brick or a hidden ladder has no other role, and needs the ladders movement"
        } else if is_unknown(Role::Diggable) {
            "only the ladders movement digs; take \"diggable\" out"
        } else {
            return Ok(());
        };
        Err(format!("tile {:?}: {problem}", self.character))
    }
}
