//! Keeping a designer's maps with a generator, and their art with its run.

use std::path::{Path, PathBuf};

use pcgrl_formats::maps::{Syntax, normalised, relative};
use pcgrl_formats::names::ends_in;
use pcgrl_formats::{Atlas, Files, MAX_BYTES, Tileset};
use pcgrl_runtime::{Game, Grid, Stacks};
use serde_json::Value;

use crate::disk::{self, ART, Disk};
use crate::{Error, Result, files, levels, migrate};

/// The ends of the names of the files that a run keeps a copy of.
const OF_ART: [&str; 14] = [
    "tsx", "tsj", "tx", "tj", "xml", "json", "png", "jpg", "jpeg", "gif", "bmp", "webp", "ase",
    "aseprite",
];

/// How a file is written, if it is a map.
pub fn syntax(path: &Path) -> Option<Syntax> {
    let bytes = files::read(path, MAX_BYTES).ok().filter(|_| path.is_file())?;
    Syntax::of(path, &pcgrl_formats::decode(&bytes).ok()?, None)
}

/// Reads a map as it is, with no game, and gives its levels.
pub fn keep(path: &Path) -> Result<(Tileset, Vec<(PathBuf, Grid)>)> {
    let mut tileset = Tileset::Maps(Atlas::keeping().into());
    let levels = levels::read_each(&mut tileset, path)?;
    Ok((tileset, levels))
}

/// Says what maps that were written with an atlas leave out.
pub fn report(atlas: &Atlas) {
    atlas.notes().iter().for_each(|note| tracing::warn!("{note}"));
    let missing: Vec<_> = atlas.links().missing().take(8).collect();
    if !missing.is_empty() {
        tracing::warn!("The maps name files that were not found: {}", missing.join(", "));
    }
}

/// What a generator file in a `folder` stores of its maps. Their paths are from there.
pub fn stacks(atlas: &Atlas, folder: &Path) -> Stacks {
    let ((layers, cells), mut atlas) = (atlas.numbers(), atlas.clone());
    let links = atlas.links_mut();
    for path in links.found.values_mut().flatten().chain([&mut links.home]) {
        *path = relative(folder, path.as_ref());
    }
    Stacks { layers, cells, atlas: atlas.to_value() }
}

/// The maps that a file at a `path` stores. `unusable` words the error if they are damaged.
pub(crate) fn restore(
    stored: &Value,
    game: &Game,
    path: &Path,
    unusable: impl FnOnce(String) -> Error,
) -> Result<Atlas> {
    if let Some(found) =
        stored["version"].as_i64().filter(|it| !(1..=Atlas::VERSION.into()).contains(it))
    {
        return Err(Error::version(format!("{}: its maps", path.display()), found, Atlas::VERSION));
    }
    let mut atlas = migrate::maps(stored, game).map_err(unusable)?;
    locate(&mut atlas, path);
    Ok(atlas)
}

/// Has stored maps take their tilesets and templates as those now are, wherever they were found.
pub fn refresh(atlas: &mut Atlas) {
    atlas.refresh(&Disk::round(&Path::new(&atlas.links().home).join(ART)));
}

/// Finds again the art of maps that were stored in a file at a `path`: where it was, or else in its run.
fn locate(atlas: &mut Atlas, path: &Path) {
    let (folder, links) = (disk::folder_of(path), atlas.links_mut());
    let whole = |path: &str| normalised(&folder.join(path));
    links.home = whole(&links.home).to_string_lossy().into();
    let (run, earlier) = (Disk::of_run(&folder), links.clone());
    for (link, found) in &mut links.found {
        let last = found.as_deref().map(whole).and_then(|path| run.find(&path));
        *found =
            last.or_else(|| run.find(&earlier.nominal(link))).map(|it| it.to_string_lossy().into());
    }
}

/// Copies the art of some maps into a run's folder, laid out as it was. No file is replaced.
pub(crate) fn copy_art(atlas: &Atlas, run: &Path) -> Result<()> {
    let copy = |path: &Path, name: &Path| {
        let copy = run.join(ART).join(name);
        let (false, Ok(bytes)) = (copy.exists(), files::read(path, MAX_BYTES)) else {
            return Ok(());
        };
        files::create_folder(copy.parent().unwrap_or(run))?;
        files::write(&copy, bytes)
    };
    if let Some(project) = &atlas.links().project {
        copy(project, project.file_name().unwrap_or_default().as_ref())?;
    }
    let found = atlas.links().found.values().flatten().map(Path::new);
    let found: Vec<_> = found.filter(|path| OF_ART.iter().any(|end| ends_in(path, end))).collect();
    let holds_all = |folder: &&Path| found.iter().all(|path| path.starts_with(folder));
    let Some(root) = found.first().and_then(|it| it.ancestors().skip(1).find(holds_all)) else {
        return Ok(());
    };
    found.iter().try_for_each(|path| copy(path, path.strip_prefix(root).unwrap_or(path)))
}

/// Copies an example into a run's folder. A map's paths are made to work from there.
pub(crate) fn copy_example(source: &Path, copy: &Path) -> Result<()> {
    if copy.canonicalize().ok() == source.canonicalize().ok() {
        return Ok(());
    }
    let kept = syntax(source).filter(|it| !matches!(it, Syntax::Table(_))).map(|_| keep(source));
    let content = match kept.transpose()? {
        Some((Tileset::Maps(atlas), _)) => atlas.rewrite(Some(&disk::folder_of(copy))),
        _ => files::read(source, MAX_BYTES)?,
    };
    files::write(copy, content)
}
