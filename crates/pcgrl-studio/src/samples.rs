//! The embedded examples that a project can start from.

use pcgrl_env::game::Game;
use pcgrl_formats::names::{PNG, ends_in};
use pcgrl_train::examples::embedded;
use pcgrl_train::{Error, Result, shipped};

use crate::edits::{self, Newcomer};
use crate::folder::Drawer;
use crate::project::Project;
use crate::settings::Settings;

/// The positives of docs/tutorial.md. Its negatives are for the designer to find.
const FLOWERS: [&str; 5] =
    ["1-yellow.png", "2-red.png", "3-blossoms.png", "5-hills.png", "6-more-hills.png"];

/// Each one's name and its file.
pub(crate) fn all() -> impl Iterator<Item = (&'static str, &'static [u8])> {
    let picture = |name| shipped::file(&format!("levels/flowers/{name}")).expect("it is embedded");
    let levels =
        embedded(Game::lode_runner()).into_iter().map(|(name, text)| (name, text.as_bytes()));
    FLOWERS.map(|name| (name, picture(name))).into_iter().chain(levels)
}

/// Adds a sample. If it is the first positive, the project gets the settings that suit it.
pub(crate) fn add(project: &mut Project, name: &str) -> Result<()> {
    let (_, bytes) = all()
        .find(|&(known, _)| known == name)
        .ok_or_else(|| Error::input(name, "there is no such sample"))?;
    let mut settings = Settings::fresh();
    if ends_in(name.as_ref(), PNG) {
        // The tutorial teaches plain WFC.
        settings = Settings::default();
        let wfc = &mut settings.recipe;
        (wfc.symmetry, wfc.ground, wfc.wrap_output) = (2, true, true);
    }
    let sample = Newcomer::new(Drawer::Positives, name, bytes);
    edits::add(project, &Newcomer { settings: Some(settings), ..sample })
}
