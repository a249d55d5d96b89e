//! The embedded examples that a project can start from.

use pcgrl_formats::names::{PNG, ends_in};
use pcgrl_project::examples::embedded;
use pcgrl_project::{Error, Result, shipped};
use pcgrl_runtime::{Game, WfcSettings};

use crate::art;
use crate::edits::{self, Newcomer};
use crate::folder::Drawer;
use crate::project::Project;
use crate::settings::Settings;

/// The positives of docs/tutorial.md. Its negatives are for the designer to find.
const FLOWERS: [&str; 5] =
    ["1-yellow.png", "2-red.png", "3-blossoms.png", "5-hills.png", "6-more-hills.png"];

/// The map of docs/maps.md, and its art.
const GROVE: [&str; 3] = ["grove.tmx", "grove.tsx", "grove.png"];

fn file(folder: &str, name: &'static str) -> (&'static str, &'static [u8]) {
    (name, shipped::file(&format!("levels/{folder}/{name}")).expect("it is embedded"))
}

/// Each one's name and its file.
pub(crate) fn all() -> impl Iterator<Item = (&'static str, &'static [u8])> {
    let levels =
        embedded(Game::lode_runner()).into_iter().map(|(name, text)| (name, text.as_bytes()));
    let flowers = FLOWERS.map(|name| file("flowers", name));
    flowers.into_iter().chain(levels).chain([file("grove", GROVE[0])])
}

/// Adds a sample. If it is the first positive, the project gets the settings that suit it.
pub(crate) fn add(project: &mut Project, name: &str) -> Result<()> {
    let (_, bytes) = all()
        .find(|&(known, _)| known == name)
        .ok_or_else(|| Error::input(name, "there is no such sample"))?;
    let mut settings = Settings::default();
    if ends_in(name.as_ref(), PNG) {
        // The tutorial teaches plain WFC.
        (settings.recipe, settings.choose) = (WfcSettings::default(), false);
        let wfc = &mut settings.recipe;
        (wfc.symmetry, wfc.ground, wfc.wrap_output) = (2, true, true);
    }
    if name == GROVE[0] {
        for (name, bytes) in GROVE[1..].iter().map(|name| file("grove", name)) {
            art::keep(&project.folder, name, bytes)?;
        }
        return edits::add(project, &Newcomer::new(Drawer::Positives, name, bytes));
    }
    let sample = Newcomer::new(Drawer::Positives, name, bytes);
    edits::add(project, &Newcomer { settings: Some(settings), ..sample })
}
