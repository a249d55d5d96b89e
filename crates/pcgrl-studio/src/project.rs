//! A project: its folder, and `project.json` in it.

use std::fs::File;
use std::path::Path;
use std::process::Child;

use pcgrl_game::Game;
use pcgrl_project::{Error, Result, files, migrate, run};
use serde::{Deserialize, Serialize};

use crate::choice::LastChoice;
use crate::folder::{Drawer, Folder};
use crate::game;
use crate::history::History;
use crate::settings::Settings;
use crate::sketch::Sketch;

const VERSION: u32 = 2;
const FILE: &str = "project.json";

/// The content of `project.json`. The examples and the runs are whatever their folders hold.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Stored {
    version: u32,
    pub(crate) settings: Settings,
    pub(crate) history: History,
    pub(crate) sketch: Option<Sketch>,
}

pub(crate) struct Project {
    pub(crate) folder: Folder,
    pub(crate) stored: Stored,
    pub(crate) training: Training,
    pub(crate) last_choice: LastChoice,
    _lock: File,
}

/// The run that this studio is training, if any.
#[derive(Default)]
pub(crate) struct Training {
    pub(crate) running: Option<(String, Child)>,
    /// Why the last one failed.
    pub(crate) problem: Option<String>,
}

impl Training {
    pub(crate) fn stop(&mut self) {
        if let Some((_, mut child)) = self.running.take() {
            // Waiting closes its input, upon which it saves a checkpoint and ends.
            let _ = child.wait();
        }
    }
}

impl Project {
    /// Opens a project, or starts one. No other studio can then open it.
    pub(crate) fn open(root: &Path) -> Result<Self> {
        if root.is_file() {
            return Err(Error::input(root.display(), "it is a file; give the project's folder"));
        }
        let folder = Folder { root: root.into() };
        let path = folder.path(&[FILE])?;
        let mut stored = Stored { version: VERSION, ..Stored::default() };
        if path.exists() {
            let fix = "restore it, or move it away: the examples and runs are not in it";
            stored = files::read_json(&path, VERSION, migrate::project, fix)?;
            let sketch = stored.sketch.iter().try_for_each(Sketch::check);
            let checked = stored.settings.validate().and(sketch);
            checked.map_err(|problem| Error::input(path.display(), problem))?;
        }
        files::create_folder(root)?;
        let busy = "another studio has this project open; use that one, or stop it";
        let lock = files::lock(&folder.path(&[run::LOCK])?, busy)?;
        for drawer in [Drawer::Positives, Drawer::Negatives] {
            files::create_folder(&folder.path(&[drawer.name()])?)?;
        }
        let (training, last_choice) = Default::default();
        let project = Self { folder, stored, training, last_choice, _lock: lock };
        if path.exists() { Ok(project) } else { project.save().map(|()| project) }
    }

    pub(crate) fn game(&self) -> Result<Option<Game>> {
        self.stored.settings.game.as_ref().map(|name| game::read(&self.folder, name)).transpose()
    }

    pub(crate) fn save(&self) -> Result<()> {
        let text = serde_json::to_string_pretty(&self.stored).expect("its maps have text keys");
        files::replace(&self.folder.path(&[FILE])?, text + "\n")
    }
}
