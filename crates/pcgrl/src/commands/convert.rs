//! `pcgrl convert`

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use clap::Args;
use pcgrl_formats::{Exporter, Format, Proofs, Tileset, total_recall};
use pcgrl_game::{Game, Grid, Size};
use pcgrl_lode_runner::{Answer, beat, find_keys};
use pcgrl_project::batch::Folder;
use pcgrl_project::checking::BUDGET;
use pcgrl_project::{Error, Result, disk, levels, maps};
use rayon::prelude::*;

use crate::{companion, flags, output};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    levels: flags::Levels,
    /// The form to write them in
    #[arg(long, value_name = "NAME", value_parser = flags::one_of(flags::FORMATS))]
    format: Format,
    /// The folder to write them to, under their own names or as levels.lrwg
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace the files of those names that pcgrl wrote there before, unless they have been changed
    #[arg(long)]
    force: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { out, force, .. } = arguments;
    let (game, paths) = arguments.levels.find()?;
    if let Some(own) =
        paths.iter().map(|path| own_art(arguments, &game, path)).collect::<Option<Vec<_>>>()
    {
        return convert_maps(arguments, &paths, own.into_iter().collect::<Result<_>>()?);
    }
    let mut tileset = Tileset::Game(game.clone());
    if game.player_numbers().lacks_tile() {
        levels::read_each(&mut tileset, &paths[0])?;
    }
    let game = tileset.game().cloned().unwrap_or(game);
    let tileset = Tileset::Game(game.clone());
    let (mut exporter, folder) =
        (output::exporter(Some(arguments.format), &tileset)?, Folder::open(out)?);
    companion::adopt(&folder, &mut exporter, *force)?;
    if let Some(map) =
        paths.iter().find(|it| arguments.format.is_map() && maps::syntax(it).is_some())
    {
        let fix = "convert it alone to keep its own";
        tracing::warn!("{} is among texts, so it gets a tileset of ours; {fix}", map.display());
    }
    let levels: Vec<_> = paths.par_iter().flat_map(|path| levels::read_all(&game, path)).collect();

    let packs = exporter.levels_in_a_file() > 1;
    let (targets, mut doomed) = if packs {
        (Vec::new(), output::in_the_way(&folder, levels.len(), &exporter))
    } else {
        let mut sources = HashMap::new();
        let targets = levels.iter().map(|(name, _)| target(name, &exporter, &mut sources));
        let targets = targets.collect::<Result<Vec<_>>>()?;
        let existing = targets.iter().filter(|target| folder.has(target)).cloned();
        let doomed = existing.chain(companion::in_the_way(&folder, &exporter)).collect();
        (targets, doomed)
    };
    check(&folder, &doomed, &paths, *force)?;

    let (batch, count) = (Mutex::new(folder.begin()?), levels.len());
    let add = |name: &str, file: &[u8]| batch.lock().expect("no writer panics").add(name, file);
    // A level that cannot be converted is the inner error, and does not keep the others from being written.
    let convert = |(number, (name, level)): (usize, levels::Named)| {
        let failed = |cause| Error::Failed(format!("{}: {cause}", name.display()));
        let encoded = level.and_then(|level| {
            let part = encode(&game, &exporter, &name, &level).map_err(failed)?;
            let content =
                if packs { part } else { exporter.file(&[(&level, part)]).map_err(failed)? };
            Ok((level, content))
        });
        match encoded {
            Ok((_, file)) if !packs => add(&targets[number], &file).map(|()| Ok(None)),
            other => Ok(other.map(Some)),
        }
    };
    let (mut unwritten, mut failures) = (Vec::new(), Vec::new());
    for result in levels.into_par_iter().enumerate().map(convert).collect::<Result<Vec<_>>>()? {
        result.map_or_else(|error| failures.push(error), |content| unwritten.extend(content));
    }
    for (index, some) in unwritten.chunks(exporter.levels_in_a_file()).enumerate() {
        let parts: Vec<_> = some.iter().map(|(level, part)| (level, part.clone())).collect();
        add(&exporter.file_name(index), &exporter.file(&parts).map_err(Error::Failed)?)?;
    }
    let mut batch = batch.into_inner().expect("no writer panics");
    companion::add(&folder, &mut batch, &exporter)?;
    for name in doomed.extract_if(.., |name| !batch.has(name)) {
        let path = out.join(name);
        tracing::warn!("{} is left from before, and has none of these levels", path.display());
    }
    batch.commit(&doomed)?;
    tracing::info!("Wrote {} of {count} to {}", count - failures.len(), out.display());
    let message = failures.iter().map(Error::to_string).collect::<Vec<_>>().join("\nerror: ");
    match &failures[..] {
        [] => Ok(()),
        some if some.iter().any(|error| matches!(error, Error::Input(_))) => {
            Err(Error::Input(message))
        }
        _ => Err(Error::Failed(message)),
    }
}

/// Refuses to replace a file that is one of the `inputs`, or that may not be replaced.
fn check(folder: &Folder, doomed: &[String], inputs: &[PathBuf], force: bool) -> Result<()> {
    let paths: Vec<_> = doomed.iter().map(|name| folder.path().join(name)).collect();
    output::spare_inputs(&paths, inputs.iter())?;
    folder.check(doomed, force, true)
}

/// A designer's map: its tiles, and its levels with their names.
type Map = (Tileset, Vec<(PathBuf, Grid)>);

/// The map at a path, if it is to be written in its own art.
fn own_art(arguments: &Arguments, game: &Game, path: &Path) -> Option<Result<Map>> {
    maps::syntax(path)?;
    if arguments.format != Format::Png {
        return arguments.format.is_map().then(|| maps::keep(path));
    }
    let mut tileset = Tileset::Game(game.clone());
    match levels::read_each(&mut tileset, path) {
        Err(_) if !arguments.levels.names_a_game() => Some(maps::keep(path)),
        Ok(levels) if tileset.atlas().is_some() => Some(Ok((tileset, levels))),
        _ => None,
    }
}

/// Writes each map again as it is, with paths that work from the new folder, or draws its levels.
fn convert_maps(arguments: &Arguments, paths: &[PathBuf], maps: Vec<Map>) -> Result<()> {
    let (&Arguments { ref out, format, force, .. }, mut written) = (arguments, Vec::new());
    let (mut inputs, mut sources) = (paths.to_vec(), HashMap::new());
    for (path, (mut tileset, levels)) in paths.iter().zip(maps) {
        (format == Format::Png).then(|| disk::load_art(&mut tileset));
        let exporter = output::exporter(Some(format), &tileset)?;
        inputs.extend(exporter.art());
        if let Some(atlas) = exporter.atlas() {
            let name = target(path, &exporter, &mut sources)?;
            written.push((name, atlas.rewrite(Some(&disk::whole(out)))));
            continue;
        }
        for (name, level) in levels {
            let proofs = Proofs { moves: &|| None, play: &|| None, is_beatable: false };
            let content = exporter.clone().fitted(Size::of(&level)).encode(&level, proofs, |it| it);
            let file = target(&name, &exporter, &mut sources)?;
            written.push((file, content.map_err(Error::at(&name))?));
        }
    }
    let folder = Folder::open(out)?;
    let doomed: Vec<_> =
        written.iter().map(|it| it.0.clone()).filter(|it| folder.has(it)).collect();
    check(&folder, &doomed, &inputs, force)?;
    let mut batch = folder.begin()?;
    written.iter().try_for_each(|(name, content)| batch.add(name, content))?;
    batch.commit(&doomed)?;
    tracing::info!("Wrote {0} of {0} to {1}", written.len(), out.display());
    Ok(())
}

/// The name of a level's new file, after its own, which none of the earlier `sources` may have.
fn target(
    path: &Path,
    exporter: &Exporter,
    sources: &mut HashMap<String, PathBuf>,
) -> Result<String> {
    let (mut stem, end) = (path.file_stem().unwrap_or_default().to_owned(), path.extension());
    let level = end.and_then(|end| end.to_str()?.split_once('#'));
    level.into_iter().for_each(|(_, level)| stem.push(format!("-{level}")));
    if let Some(twin) = sources.insert(stem.to_string_lossy().to_lowercase(), path.into()) {
        let problem = format!("{} has the same name; rename one, or list just one", twin.display());
        return Err(Error::input(path.display(), problem));
    }
    Ok(format!("{}.{}", stem.display(), exporter.extension()))
}

fn encode(game: &Game, exporter: &Exporter, name: &Path, level: &Grid) -> Result<Vec<u8>, String> {
    let exporter = exporter.clone().fitted(Size::of(level));
    exporter.check_size(Size::of(level))?;
    // A designer's own level for that game may be too hard for the search, and must not be lost.
    if exporter.format == Format::Lrwg && game == Game::total_recall() {
        total_recall::check_guards(level)?;
        game.start(level).map_err(|flaw| flaw.to_string())?;
        let doubt = match beat(game, level, BUDGET / 4) {
            Answer::Yes(_) => return Ok(total_recall::line(level)),
            Answer::No(proof) => format!("it cannot be won: {proof}"),
            Answer::Unknown => "no keys that win it were found".into(),
        };
        tracing::warn!("{}: {doubt}. It is written as it is", name.display());
        return Ok(total_recall::line(level));
    }
    let (solution, keys) = (OnceCell::new(), OnceCell::new());
    let moves = || solution.get_or_init(|| game.solve(level, BUDGET).moves()).as_deref();
    let play = || keys.get_or_init(|| find_keys(game, level, BUDGET)).as_ref();
    let proofs = Proofs { moves: &moves, play: &play, is_beatable: false };
    if exporter.leaves_guards_still(level, proofs) {
        let name = name.display();
        tracing::warn!("{name}: the guards stand still, as no keys that beat them were found");
    }
    Ok(exporter.encode(level, proofs, |empty| empty)?)
}
