//! `pcgrl convert`

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use clap::Args;
use pcgrl_env::game::beat::Answer;
use pcgrl_env::game::{Game, Solution};
use pcgrl_env::{Grid, Size};
use pcgrl_formats::{Exporter, Format, Proofs, Tileset, total_recall};
use pcgrl_train::checking::BUDGET;
use pcgrl_train::{Error, Result, disk, files, levels, maps};
use rayon::prelude::*;

use crate::{flags, output};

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
    /// Replace the files of those names that the folder already holds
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
    let tileset = Tileset::Game(game.clone());
    let exporter = output::exporter(Some(arguments.format), &tileset)?;
    if let Some(map) =
        paths.iter().find(|it| arguments.format.is_map() && maps::syntax(it).is_some())
    {
        tracing::warn!(
            "{} is among texts, so it gets a tileset of ours; convert it alone to keep its own",
            map.display()
        );
    }
    let levels: Vec<_> = paths.par_iter().flat_map(|path| levels::read_all(&game, path)).collect();

    let packs = exporter.levels_in_a_file() > 1;
    let (targets, mut doomed) = if packs {
        (Vec::new(), output::in_the_way(out, levels.len(), &exporter)?)
    } else {
        let mut sources = HashMap::new();
        let targets = levels.iter().map(|(name, _)| target(name, out, &exporter, &mut sources));
        let targets = targets.collect::<Result<Vec<_>>>()?;
        let existing = targets.iter().filter(|target| target.exists()).cloned();
        let doomed = existing.chain(output::other_companion(out, &exporter)).collect();
        (targets, doomed)
    };
    output::spare_inputs(&doomed, paths.iter())?;
    files::refuse_to_replace(&doomed, *force)?;

    files::create_folder(out)?;
    let count = levels.len();
    let convert = |(number, (name, level)): (usize, levels::Named)| {
        let content = encode(&game, &exporter, &name, &level?);
        let content =
            content.map_err(|cause| Error::Failed(format!("{}: {cause}", name.display())))?;
        if packs {
            Ok(Some(content))
        } else {
            files::write(&targets[number], content).map(|()| None)
        }
    };
    // One bad level does not keep the others from being written.
    let (mut unwritten, mut failures) = (Vec::new(), Vec::new());
    for result in levels.into_par_iter().enumerate().map(convert).collect::<Vec<_>>() {
        result.map_or_else(|error| failures.push(error), |content| unwritten.extend(content));
    }
    for (index, some) in unwritten.chunks(exporter.levels_in_a_file()).enumerate() {
        let path = out.join(exporter.file_name(index));
        files::write(&path, exporter.file(some))?;
        doomed.retain(|other| *other != path);
    }
    for path in doomed.iter().filter(|_| packs) {
        tracing::warn!("{} is left from before, and has none of these levels", path.display());
    }
    output::write_companion(out, &exporter)?;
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
            written.push((
                target(path, out, &exporter, &mut sources)?,
                atlas.rewrite(Some(&disk::whole(out))),
            ));
            continue;
        }
        for (name, level) in levels {
            let proofs = Proofs { moves: &|| None, play: &|| None, is_beatable: false };
            let content = exporter.clone().fitted(Size::of(&level)).encode(&level, proofs, |it| it);
            written.push((
                target(&name, out, &exporter, &mut sources)?,
                content.map_err(Error::at(&name))?,
            ));
        }
    }
    let doomed: Vec<_> = written.iter().map(|it| it.0.clone()).filter(|it| it.exists()).collect();
    output::spare_inputs(&doomed, inputs.iter())?;
    files::refuse_to_replace(&doomed, force)?;
    files::create_folder(out)?;
    written.iter().try_for_each(|(path, content)| files::write(path, content))?;
    tracing::info!("Wrote {0} of {0} to {1}", written.len(), out.display());
    Ok(())
}

/// The file for a level, under its own name, which none of the earlier `sources` may have.
fn target(
    path: &Path,
    out: &Path,
    exporter: &Exporter,
    sources: &mut HashMap<String, PathBuf>,
) -> Result<PathBuf> {
    let (mut stem, end) = (path.file_stem().unwrap_or_default().to_owned(), path.extension());
    let level = end.and_then(|end| end.to_str()?.split_once('#'));
    level.into_iter().for_each(|(_, level)| stem.push(format!("-{level}")));
    if let Some(twin) = sources.insert(stem.to_string_lossy().to_lowercase(), path.into()) {
        let problem = format!("{} has the same name; rename one, or list just one", twin.display());
        return Err(Error::input(path.display(), problem));
    }
    Ok(out.join(stem).with_added_extension(exporter.extension()))
}

fn encode(
    game: &Game,
    exporter: &Exporter,
    name: &Path,
    level: &Grid,
) -> std::result::Result<Vec<u8>, String> {
    let exporter = exporter.clone().fitted(Size::of(level));
    exporter.check_size(Size::of(level))?;
    // A designer's own level for that game may be too hard for the search, and must not be lost.
    if exporter.format == Format::Lrwg && game == Game::total_recall() {
        total_recall::check_guards(level)?;
        game.start(level).map_err(|flaw| flaw.to_string())?;
        let doubt = match game.beat(level, BUDGET / 4) {
            Answer::Yes(_) => return Ok(total_recall::line(level)),
            Answer::No(proof) => format!("it cannot be won: {proof}"),
            Answer::Unknown => "no keys that win it were found".into(),
        };
        tracing::warn!("{}: {doubt}. It is written as it is", name.display());
        return Ok(total_recall::line(level));
    }
    let (solution, keys) = (OnceCell::new(), OnceCell::new());
    let moves = || match solution.get_or_init(|| game.solve(level, BUDGET)) {
        Solution::Found(moves) => Some(&moves[..]),
        _ => None,
    };
    let play = || keys.get_or_init(|| game.find_keys(level, BUDGET)).as_ref();
    let proofs = Proofs { moves: &moves, play: &play, is_beatable: false };
    if exporter.leaves_guards_still(level, proofs) {
        tracing::warn!(
            "{}: the guards stand still, as no keys that beat them were found",
            name.display()
        );
    }
    Ok(exporter.encode(level, proofs, |empty| empty)?)
}
