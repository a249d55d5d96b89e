//! The policy of one of a project's runs.

use std::path::PathBuf;
use std::sync::Arc;

use pcgrl_project::{Error, Loaded, Result, files, generators, run};
use pcgrl_runtime::{Game, Method};

use crate::art;
use crate::folder::{self, RUNS};
use crate::project::Project;

/// A run's folder, of which no file is a link.
pub(crate) fn path(project: &Project, name: &str) -> Result<PathBuf> {
    let path = project.folder.path(&[RUNS, name])?;
    files::entries(&path)?.iter().try_for_each(|entry| folder::refuse_link(entry))?;
    Ok(path)
}

/// A run's policy, whichever its game.
pub(crate) fn load(project: &Project, name: &str) -> Result<Loaded> {
    let path = path(project, name)?;
    let path = if generators::is_in(&path) { path } else { path.join(run::CHECKPOINT) };
    let (mut loaded, art) = (generators::load(&path)?, art::of(&project.folder)?);
    loaded.atlas.iter_mut().for_each(|atlas| art::confine(Arc::make_mut(atlas), &art));
    Ok(loaded)
}

/// A run's policy, if it is of the project's game.
pub(crate) fn generator(project: &Project, name: &str) -> Result<Loaded> {
    let loaded = load(project, name)?;
    check_fit(project, &loaded.generator.method, name).map(|()| loaded)
}

/// The game of a policy that the studio can use.
pub(crate) fn game_of<'a>(method: &'a Method, name: &str) -> Result<&'a Game> {
    let problem = "its policy edits tiles; give a run that was trained on examples";
    method.rules().and(method.game()).ok_or(Error::input(name, problem))
}

pub(crate) fn check_fit(project: &Project, method: &Method, name: &str) -> Result<()> {
    let (theirs, own) = (game_of(method, name)?, project.game()?);
    let fix = "choose that game, or open another project";
    let problem = match &own {
        Some(own) if theirs.comes_from(own) => return Ok(()),
        Some(own) if own.name() == theirs.name() => {
            "it was trained with other roles or rules; train again".into()
        }
        _ => format!("it is of another game, {}; {fix}", theirs.name()),
    };
    Err(Error::input(name, problem))
}
