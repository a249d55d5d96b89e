//! The roles that designers' names suggest.

use pcgrl_game::Role;

/// For each role, the words that suggest it. An earlier role wins, so that "enemy spawn" is an enemy.
const WORDS: [(Role, &str); 9] = [
    (Role::Enemy, "enemy enemies mob monster guard slime foe boss skeleton goblin zombie bat"),
    (
        Role::Deadly,
        "spike hazard deadly lava damage kill killer death hurt danger trap acid donttouch",
    ),
    (Role::Climbable, "ladder climb climbable vine"),
    (Role::Platform, "oneway jumpthrough jumpthru semisolid passthrough"),
    (
        Role::Collected,
        "coin gem chest item pickup treasure collectible collectable loot gold star key jewel diamond fruit powerup",
    ),
    (Role::Goal, "exit goal finish end flag portal"),
    (Role::Start, "spawn spawnpoint start starting startpoint player hero entrance"),
    (
        Role::Solid,
        "collide collision collider collidable solid blocked blocking blocker block wall obstacle impassable",
    ),
    (Role::Rope, "rope"),
];
/// What an IntGrid value is called if it can be walked through, and a property that says so.
const OPEN: &str = "floor empty air sky background bg path grass sand walkable passable";

/// The words of a name such as "isSpike", "Spawn Point" or "one_way", in small letters.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for character in name.chars().take(256).filter(|it| !"'’".contains(*it)) {
        spaced.extend((character.is_uppercase() && last.is_lowercase()).then_some(' '));
        spaced.push(if character.is_alphabetic() { character } else { ' ' });
        last = character;
    }
    let single: Vec<_> = spaced.to_lowercase().split_whitespace().map(String::from).collect();
    let joined: Vec<_> = single.windows(2).map(<[_]>::concat).collect();
    [single, joined].concat()
}

/// Whether a name has one of some words, or its plural.
pub(super) fn has_any(name: &str, known: &str) -> bool {
    let is_known = |word: &str| known.split(' ').any(|it| it == word);
    words(name).iter().any(|word| is_known(word) || word.strip_suffix('s').is_some_and(is_known))
}

pub(super) fn role(name: &str) -> Option<Role> {
    let found = WORDS.iter().find(|(_, known)| has_any(name, known));
    found.map(|&(role, _)| role).filter(|_| !has_any(name, "no non not"))
}

pub(super) fn is_open(name: &str) -> bool {
    has_any(name, OPEN)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_read_by_its_words() {
        let names = [
            "isSpike",
            "Spawn Point",
            "enemy_spawn",
            "One-Way",
            "collides",
            "Blender",
            "noCollision",
        ];
        let roles = [Role::Deadly, Role::Start, Role::Enemy, Role::Platform, Role::Solid].map(Some);
        assert_eq!(names.map(role)[..], [&roles[..], &[None, None]].concat());
    }
}
