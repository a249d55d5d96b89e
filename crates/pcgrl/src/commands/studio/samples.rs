//! The embedded examples that a project can start from.

use pcgrl_env::game::Game;

use super::edits::{self, Newcomer};
use super::folder::Drawer;
use super::project::Project;
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::examples::embedded;
use crate::teaching::Recipe;
use crate::{files, shipped};

/// The positives of docs/tutorial.md. Its negatives are for the designer to find.
const FLOWERS: [&str; 5] =
    ["1-yellow.png", "2-red.png", "3-blossoms.png", "5-hills.png", "6-more-hills.png"];

/// Each one's name and its file.
pub(super) fn all() -> impl Iterator<Item = (&'static str, &'static [u8])> {
    let picture = |name| shipped::file(&format!("levels/flowers/{name}")).expect("it is embedded");
    let levels =
        embedded(Game::lode_runner()).into_iter().map(|(name, text)| (name, text.as_bytes()));
    FLOWERS.map(|name| (name, picture(name))).into_iter().chain(levels)
}

/// Adds a sample. If it is the first positive, the project gets the settings that suit it.
pub(super) fn add(project: &mut Project, name: &str) -> Result<()> {
    let (_, bytes) = all()
        .find(|&(known, _)| known == name)
        .ok_or_else(|| Error::input(name, "there is no such sample"))?;
    let mut settings = Settings::default();
    if files::ends_in(name.as_ref(), files::PNG) {
        settings.recipe =
            Recipe { symmetry: 2, ground: true, wrap_output: true, ..settings.recipe };
    }
    let sample = Newcomer::new(Drawer::Positives, name, bytes);
    edits::add(project, &Newcomer { settings: Some(settings), ..sample })
}
