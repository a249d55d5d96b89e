//! Where results go: a folder of numbered levels, or standard output.

use std::collections::HashSet;
use std::fs;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::ProgressBar;
use pcgrl_formats::{Exporter, Format, MAX_BYTES, Proofs, Tileset};
use pcgrl_runtime::internal::{Monitor, Sampler};
use pcgrl_runtime::{Guarantee, Level, Size};
use pcgrl_train::console::{print, to_stdout};
use pcgrl_train::platform::Platform;
use pcgrl_train::{Error, Generation, Result, disk, files, maps, shell};
use rayon::prelude::*;

use crate::flags::{self, Seed};
use crate::progress;

/// The levels that are encoded together, which bounds the memory that their files take.
const AT_ONCE: usize = 64;

/// Where a command's levels go.
#[derive(Debug, Args)]
pub(crate) struct Destination {
    /// The folder to write 0000.txt, 0001.txt... to, or 0000.png... [default: standard output]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The form of the levels [default: that of the examples]
    #[arg(long, value_name = "NAME", value_parser = flags::one_of(flags::FORMATS))]
    pub(crate) format: Option<Format>,
    /// Replace the numbered levels that the folder already holds
    #[arg(long, requires = "out")]
    force: bool,
}

impl Destination {
    /// The size that the format asks for, if any.
    pub(crate) fn size(&self) -> Option<Size> {
        self.format?.size()
    }

    /// The exporter of levels of a `size` in some tiles, whose art is read if it is needed.
    pub(crate) fn exporter<'a>(
        &self,
        tileset: &'a mut Tileset,
        size: Size,
    ) -> Result<Exporter<'a>> {
        if self.format == Some(Format::Png) {
            disk::load_art(tileset);
        }
        let mut exporter = exporter(self.format, tileset)?.fitted(size);
        exporter.folder = Some(disk::whole(self.out.as_deref().unwrap_or(Path::new(""))));
        Ok(exporter)
    }

    /// Refuses, before any work is done, levels that cannot be written, and a folder in which
    /// `count` of them would replace files unasked, or would replace the command's own `inputs`.
    pub(crate) fn check<'a>(
        &self,
        exporter: &Exporter,
        (count, size, raw): (usize, Size, bool),
        inputs: impl Iterator<Item = &'a PathBuf>,
    ) -> Result<()> {
        exporter.check_size(size).map_err(|fix| Error::input(format!("level size {size}"), fix))?;
        if raw && exporter.is_choosy() {
            return Err(refuse(
                exporter.format,
                "it needs levels that can be won; leave --raw out",
            ));
        }
        if self.out.is_none() && exporter.companion().is_some() {
            return Err(refuse(
                exporter.format,
                "maps need their tileset beside them; give --out DIR",
            ));
        }
        if self.out.is_none()
            && !exporter.is_text()
            && (count > 1 || std::io::stdout().is_terminal())
        {
            let fix = "give --out DIR, or send --count 1 to a file or a pipe";
            return Err(Error::Input(format!("the levels are pictures; {fix}")));
        }
        let most = exporter.levels_in_a_file();
        let doomed = match &self.out {
            Some(folder) => in_the_way(folder, count, exporter)?,
            None if most > 1 && count > most => {
                return Err(refuse(
                    exporter.format,
                    &format!("a file holds {most} levels; give --out DIR"),
                ));
            }
            None => Vec::new(),
        };
        spare_inputs(&doomed, inputs)?;
        spare_inputs(&doomed, exporter.art().iter())?;
        files::refuse_to_replace(&doomed, self.force)
    }

    /// Makes `count` levels that the format can hold, and writes them.
    pub(crate) fn deliver(
        &self,
        generation: &Generation,
        exporter: &Exporter,
        count: usize,
        seed: &Seed,
    ) -> Result<()> {
        generation.check_pins()?;
        let (sampler, seed) = (&generation.sampler, seed.or_draw());
        let monitor = |count| Delivery { exporter, bar: progress::counter(count), sampler };
        let samples = generation.sample(count, seed, monitor)?;
        tracing::info!("{}", generation.caption(&samples));
        let is_still = |level: &&Level| {
            with_proofs(level, sampler, |proofs| exporter.leaves_guards_still(level.grid(), proofs))
        };
        if let still @ 1.. = samples.levels.par_iter().filter(is_still).count() {
            tracing::info!(
                "In {still} of them the guards stand still, as no keys that beat them were found"
            );
        }
        exporter.atlas().into_iter().for_each(maps::report);
        self.write(&samples.levels, exporter, sampler, seed)
    }

    fn write(&self, levels: &[Level], exporter: &Exporter, by: &Sampler, seed: u64) -> Result<()> {
        let encode = |level: &Level| {
            let shoot = |film| by.film(seed, level.attempt, film);
            let part =
                with_proofs(level, by, |proofs| exporter.encode(level.grid(), proofs, shoot));
            part.map_err(|cause| Error::Failed(format!("cannot write a level: {cause}")))
        };
        let file = |some: &[Level]| {
            some.iter().map(encode).collect::<Result<Vec<_>>>().map(|parts| exporter.file(&parts))
        };
        let in_a_file = exporter.levels_in_a_file();
        let files = |some: &[Level]| some.par_chunks(in_a_file).map(file).collect::<Vec<_>>();
        let mut contents = levels.chunks(AT_ONCE * in_a_file).flat_map(files).enumerate();
        let Some(folder) = &self.out else {
            return contents.try_for_each(|(index, content)| {
                let content = content?;
                print(if index > 0 { "\n" } else { "" })?;
                to_stdout(|out| out.write_all(&content).and_then(|()| out.flush()))
            });
        };
        // Files may have appeared while the levels were being made.
        let doomed = in_the_way(folder, levels.len(), exporter)?;
        files::refuse_to_replace(&doomed, self.force)?;
        doomed.iter().try_for_each(|level| files::remove(level))?;
        files::create_folder(folder)?;
        for (index, content) in contents {
            files::write(&folder.join(exporter.file_name(index)), content?)?;
        }
        write_companion(folder, exporter)?;
        // Hidden, so that the folder lists as nothing but levels.
        files::write(&folder.join(".seed"), format!("{seed}\n"))?;
        tracing::info!("Wrote them to {}", folder.display());
        Ok(())
    }
}

/// The files that `count` numbered levels would replace, and the unbroken row of files after
/// them: the rest of an earlier, longer batch, which would mix with them.
pub(crate) fn in_the_way(folder: &Path, count: usize, exporter: &Exporter) -> Result<Vec<PathBuf>> {
    let entries: HashSet<_> = files::entries(folder)?.into_iter().collect();
    let existing = |index| entries.get(&folder.join(exporter.file_name(index))).cloned();
    let count = count.div_ceil(exporter.levels_in_a_file());
    let batch = (0..count).filter_map(existing).chain((count..).map_while(existing));
    Ok(batch.chain(other_companion(folder, exporter)).collect())
}

fn with_proofs<T>(level: &Level, by: &Sampler, then: impl FnOnce(Proofs) -> T) -> T {
    let is_beatable = by.requirements.is_some_and(|it| it.guarantee == Guarantee::Beatable);
    then(Proofs { moves: &|| level.solution(), play: &|| level.play(), is_beatable })
}

/// Keeps the levels that a format can hold, and shows how many there are.
struct Delivery<'a> {
    exporter: &'a Exporter<'a>,
    bar: ProgressBar,
    sampler: &'a Sampler,
}

impl Monitor for Delivery<'_> {
    fn accepts(&self, level: &Level) -> bool {
        with_proofs(level, self.sampler, |proofs| self.exporter.accepts(level.grid(), proofs))
    }

    fn show(&self, levels: usize, attempts: usize) {
        self.bar.set_position(if self.sampler.raw { attempts } else { levels } as u64);
        if !self.sampler.raw {
            self.bar.set_message(format!(" from {attempts} attempts"));
        }
    }
}

/// With no `format`, it is that of the examples, which always suits them.
pub(crate) fn exporter(format: Option<Format>, tileset: &Tileset) -> Result<Exporter<'_>> {
    Exporter::new(format, tileset).map_err(|problem| refuse(format.unwrap_or(Format::Txt), problem))
}

pub(crate) fn refuse(format: Format, problem: &str) -> Error {
    let (_, name, _) = flags::FORMATS.iter().find(|it| it.0 == format).expect("all are listed");
    Error::input(format!("--format {name}"), problem)
}

/// This program, as a shell would start it again.
pub(crate) fn program() -> String {
    shell::program(Platform::THIS, std::env::args_os().next().unwrap_or("pcgrl".into()).as_ref())
}

/// Refuses to replace a command's own `inputs`.
pub(crate) fn spare_inputs<'a>(
    doomed: &[PathBuf],
    mut inputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<()> {
    let real: HashSet<_> = doomed.iter().flat_map(fs::canonicalize).collect();
    match inputs.find(|input| fs::canonicalize(input).is_ok_and(|path| real.contains(&path))) {
        Some(input) => {
            Err(Error::input(input.display(), "this input would be replaced; choose another --out"))
        }
        None => Ok(()),
    }
}

/// A file that has the name of the format's companion, and cannot be a repainted one.
pub(crate) fn other_companion(folder: &Path, exporter: &Exporter) -> Option<PathBuf> {
    let (name, content) = exporter.companion()?;
    Some(folder.join(name)).filter(|path| path.exists() && !is_like(path, &content))
}

pub(crate) fn write_companion(folder: &Path, exporter: &Exporter) -> Result<()> {
    let Some((name, content)) = exporter.companion() else { return Ok(()) };
    let path = folder.join(name);
    if !is_like(&path, &content) {
        return files::write(&path, content);
    }
    tracing::info!("Kept {}; if it is of another game, delete it and run again", path.display());
    Ok(())
}

/// Whether a file is a PNG of the same size as this one.
fn is_like(path: &Path, png: &[u8]) -> bool {
    // The signature, and the header chunk as far as the height.
    files::read(path, MAX_BYTES).is_ok_and(|old| old.starts_with(&png[..24]))
}
