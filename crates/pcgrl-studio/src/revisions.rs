//! A page's changes to the settings and to the unfinished painting, which are in no history.

use pcgrl_project::{Error, Result};
use pcgrl_runtime::Setting;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::project::Project;
use crate::settings::Settings;
use crate::sketch::Sketch;
use crate::{edits, game, runs, stacks};

/// Changes only the settings that are given, so that two open pages do not undo each other.
pub(crate) fn change_settings(project: &mut Project, given: &Map<String, Value>) -> Result<()> {
    let mut all = serde_json::to_value(&project.stored.settings).expect("its maps have text keys");
    for (key, value) in given {
        match (&mut all[key], value) {
            (Value::Object(section), Value::Object(some)) => section.extend(some.clone()),
            (slot, _) => *slot = value.clone(),
        }
    }
    let mut settings: Settings =
        serde_json::from_value(all).map_err(|error| Error::input("the settings", error))?;
    settings.validate()?;
    let is_given =
        |setting: Setting| given.get("recipe").is_some_and(|it| it.get(setting.name()).is_some());
    settings.choose &= given.contains_key("choose") || !Setting::ALL.into_iter().any(is_given);
    let chosen = settings.run.take_if(|_| given.contains_key("run"));
    if settings.game != project.stored.settings.game {
        settings.game.iter().try_for_each(|name| game::read(&project.folder, name).map(drop))?;
        settings.run = None;
        settings.guarantee = settings.guarantee.filter(|_| given.contains_key("guarantee"));
    }
    let before = std::mem::replace(&mut project.stored.settings, settings);
    let Some(name) = chosen else { return project.save() };
    runs::choose(project, &name).inspect_err(|_| project.stored.settings = before)
}

/// A page's next version of the sketch, or none once it is saved or discarded.
#[derive(Deserialize)]
pub(crate) struct Revision {
    /// The version that the page had before.
    after: Option<String>,
    sketch: Option<Sketch>,
}

/// Stores a revision. A sketch that another page has made meanwhile is not lost to it.
pub(crate) fn keep_sketch(project: &mut Project, revision: Revision) -> Result<()> {
    let Revision { after, sketch } = revision;
    sketch.iter().try_for_each(Sketch::check)?;
    if let Some(other) = &project.stored.sketch
        && after.as_ref() != Some(&other.id)
    {
        if sketch.is_none() {
            return Ok(());
        }
        let (file, end) = other.sheet.file(&|keys| stacks::knowing(project, keys))?;
        edits::set_aside(project, "unfinished", &end, &file)?;
    }
    project.stored.sketch = sketch;
    project.save()
}
