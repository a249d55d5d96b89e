//! What the page can take away: levels as files, and the pictures of a map's stacks.

use std::io::{Cursor, Write};
use std::path::Path;

use pcgrl_formats::maps::{self, Kind, normalised};
use pcgrl_formats::names::level_name;
use pcgrl_formats::{Atlas, Files};
use pcgrl_project::disk::Disk;
use pcgrl_project::{Error, Result};
use pcgrl_runtime::Grid;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::project::Project;
use crate::wire::Sheet;
use crate::{art, stacks};

/// The pictures in each row of a sheet of art.
const COLUMNS: usize = 32;
/// The most folders that maps are put within, so that their paths to their art work.
const MAX_DEPTH: usize = 8;

/// A level's file, or for several, a ZIP of them as `pcgrl wfc` would name them.
pub(crate) fn levels(project: &Project, sheet: &Sheet) -> Result<Vec<u8>> {
    let (tileset, levels) = sheet.decode(&|keys| stacks::knowing(project, keys))?;
    let name = |index| level_name(index, tileset.extension());
    let maps = |atlas: &Atlas, some: &[Grid]| {
        let parts: Vec<_> = some.iter().map(|level| (level, atlas.encode(level, None))).collect();
        atlas.file(&parts, None).map_err(Error::cannot("write a level"))
    };
    let mut files: Vec<_> = match tileset.atlas() {
        Some(atlas) if atlas.kind() == Some(Kind::Ldtk) => {
            vec![(format!("levels.{}", atlas.extension()), maps(atlas, &levels)?)]
        }
        Some(atlas) => {
            let file = |(at, level)| Ok((name(at), maps(atlas, level)?));
            levels.chunks(1).enumerate().map(file).collect::<Result<_>>()?
        }
        None => levels.iter().enumerate().map(|(at, it)| (name(at), tileset.encode(it))).collect(),
    };
    if levels.len() == 1 {
        return Ok(files.swap_remove(0).1);
    }
    if let Some(atlas) = tileset.atlas() {
        add_art(&mut files, atlas, &art::of(&project.folder)?);
    }
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let written = files.into_iter().try_for_each(|(name, content)| {
        archive.start_file(name, SimpleFileOptions::default())?;
        Ok(archive.write_all(&content)?)
    });
    let archive = written.and_then(|()| archive.finish());
    archive.map(Cursor::into_inner).map_err(Error::cannot("zip"))
}

/// Puts some maps as deep as their paths go up, and their art where those paths then lead.
fn add_art(files: &mut Vec<(String, Vec<u8>)>, atlas: &Atlas, art: &Disk) {
    let ups = |link: &str| link.split('/').take_while(|&part| part == "..").count();
    let found =
        atlas.links().found.iter().filter_map(|(link, found)| Some((link, found.as_ref()?)));
    let found: Vec<_> = found
        .filter(|it| Path::new(it.0).is_relative() && !it.0.contains(':') && ups(it.0) <= MAX_DEPTH)
        .collect();
    let folder = "maps/".repeat(found.iter().map(|it| ups(it.0)).max().unwrap_or(0));
    files.iter_mut().for_each(|(name, _)| name.insert_str(0, &folder));
    for (link, path) in found {
        let name = maps::relative(Path::new(""), &normalised(&Path::new(&folder).join(link)));
        let is_new = !name.starts_with("..") && files.iter().all(|it| it.0 != name);
        let content = art.read(path.as_ref()).ok().filter(|_| is_new);
        files.extend(content.map(|content| (name, content)));
    }
}

/// A PNG of the stacks that have some keys, in their order.
pub(crate) fn art(project: &Project, keys: &[String]) -> Result<Vec<u8>> {
    if keys.len() > 2 * maps::MAX_STACKS {
        return Err(Error::input("the art", "ask for fewer tiles at a time"));
    }
    let mut atlas = stacks::knowing(project, keys)?;
    atlas.load_art(&art::of(&project.folder)?);
    Ok(atlas.sheet(&atlas.symbols_of(keys).into_iter().flatten().collect::<Vec<_>>(), COLUMNS))
}
