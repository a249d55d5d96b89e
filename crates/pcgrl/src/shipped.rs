//! The configs and levels that are embedded in the binary.

macro_rules! embed {
    ($($path:literal)*) => {
        &[$(($path, include_bytes!(concat!("../../../", $path))),)*]
    };
}

/// Each file's path in the repository, and its content. They are listed, and not found, so that no
/// copy of a corpus in `levels/` is ever built in.
pub(crate) const FILES: &[(&str, &[u8])] = embed! {
    "configs/ablation.toml" "configs/auto.toml" "configs/benchmark-binary.toml"
    "configs/benchmark-sokoban.toml" "configs/benchmark-zelda.toml" "configs/binary.toml" "configs/dungeon.toml"
    "configs/lode-runner-editing.toml" "configs/lode-runner.toml" "configs/multi-agent-binary.toml"
    "configs/multi-agent-dungeon.toml" "configs/paper.toml" "configs/platformer.toml"
    "configs/quickstart.toml" "configs/shaping-locality.toml" "configs/shaping-quantity.toml"
    "configs/shaping-structure.toml" "configs/sokoban.toml" "configs/sweeps/multi-agent.toml"
    "configs/sweeps/pcgrl.toml" "configs/sweeps/shaping.toml" "configs/targets.toml"
    "configs/zelda.toml" "levels/README.md" "levels/dungeon/cistern.txt" "levels/dungeon/crypt.txt"
    "levels/flowers/1-yellow.png" "levels/flowers/2-red.png" "levels/flowers/3-blossoms.png"
    "levels/flowers/4-floating-flower.png" "levels/flowers/4-floating-leaf.png"
    "levels/flowers/4-floating-stem.png" "levels/flowers/5-hills.png"
    "levels/flowers/6-more-hills.png" "levels/flowers/7-buried-stem.png"
    "levels/grove/grove.png" "levels/grove/grove.tmx" "levels/grove/grove.tsx" "levels/hills.txt"
    "levels/keep/gatehouse.txt" "levels/keep/undercroft.txt"
    "levels/negatives/crowded-gold.txt" "levels/platformer/cliffs.txt"
    "levels/platformer/meadow.txt" "levels/rope-bridges.txt" "levels/styles/cells.txt" "levels/styles/pyramids.txt" "levels/terraces.txt"
    "levels/vaults.txt"
};

#[cfg(test)]
mod tests {
    use pcgrl_formats::names::ends_in;
    use pcgrl_project::config::Config;

    use crate::fuzz::{all_in, in_repository};

    #[test]
    fn every_config_and_level_is_embedded() {
        for path in
            ["configs", "levels"].into_iter().flat_map(|folder| all_in(&in_repository(folder)))
        {
            let is_ours =
                ["toml", "txt", "png", "tmx", "tsx"].iter().any(|end| ends_in(&path, end));
            let is_listed = super::FILES.iter().any(|(listed, _)| in_repository(listed) == path);
            assert!(is_listed || !is_ours, "{}", path.display());
        }
    }

    #[test]
    fn the_defaults_are_the_tuned_recipe() {
        let tuned = Config::read(&in_repository("configs/lode-runner.toml")).unwrap();
        assert_eq!(tuned, Config::default());
    }
}
