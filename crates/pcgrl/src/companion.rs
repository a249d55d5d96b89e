//! The `tileset.png` that lies beside maps which were made from text, and that a designer may paint over.

use pcgrl_formats::{Exporter, MAX_BYTES};
use pcgrl_project::batch::{Batch, Folder};
use pcgrl_project::{Error, Result, files};

/// The folder's picture, if it has one that is not just what would be written.
fn other(folder: &Folder, exporter: &Exporter) -> Option<(&'static str, Vec<u8>)> {
    let (name, content) = exporter.companion().filter(|(name, _)| folder.has(name))?;
    let old = files::read(&folder.path().join(name), MAX_BYTES).unwrap_or_default();
    (old != content).then_some((name, old))
}

/// Has maps use a picture that the designer has painted, at whatever size. It is never replaced. One
/// that the tiles cannot be cut from is refused, unless that is `force`d.
pub(crate) fn adopt(folder: &Folder, exporter: &mut Exporter, force: bool) -> Result<()> {
    let painted = other(folder, exporter).filter(|(name, _)| !folder.is_ours(name));
    let Some((name, picture)) = painted else { return Ok(()) };
    let (path, doubt) = (folder.path().join(name), "is no row of this game's tiles");
    exporter.painted_side = exporter.side_in(&picture);
    match exporter.painted_side {
        Some(_) => tracing::info!("The maps are drawn with your {}", path.display()),
        None if force => tracing::warn!("{} is kept, though it {doubt}", path.display()),
        None => {
            let problem = format!("it exists, and {doubt}; move it, or choose another --out");
            return Err(Error::input(path.display(), problem));
        }
    }
    Ok(())
}

/// The name of a picture that we wrote for other tiles.
pub(crate) fn in_the_way(folder: &Folder, exporter: &Exporter) -> Option<String> {
    other(folder, exporter).map(|(name, _)| name.to_owned()).filter(|name| folder.is_ours(name))
}

/// Adds the picture to a batch, unless the folder has the designer's own.
pub(crate) fn add(folder: &Folder, batch: &mut Batch, exporter: &Exporter) -> Result<()> {
    let wanted = exporter.companion().filter(|(name, _)| !folder.has(name) || folder.is_ours(name));
    wanted.map_or(Ok(()), |(name, content)| batch.add(name, &content))
}
