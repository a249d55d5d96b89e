//! Where results go: a folder of numbered levels, or standard output.

use std::collections::HashSet;
use std::fs;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::SeqCst;

use clap::Args;
use pcgrl_formats::{Exporter, Format, Proofs, Tileset};
use pcgrl_project::batch::Folder;
use pcgrl_project::console::{print, to_stdout};
use pcgrl_project::fitness::with_proofs;
use pcgrl_project::platform::Platform;
use pcgrl_project::{Error, Generation, Result, disk, files, maps, shell};
use pcgrl_runtime::{Level, Monitor, Sampler, Size};
use pcgrl_train::stopping;
use rayon::prelude::*;
use wfc_core::Film;

use crate::flags::{self, Seed};
use crate::progress::Counter;
use crate::{companion, signals};

/// The levels that are encoded together, which bounds the memory that their files take.
const AT_ONCE: usize = 64;
/// The file of a batch's seed. It is hidden, so that the folder lists as nothing but levels.
const SEED: &str = ".seed";
/// The folder for the levels of a batch that was stopped, if they would replace a whole one.
const STOPPED: &str = "stopped";

/// Where a command's levels go.
#[derive(Debug, Args)]
pub(crate) struct Destination {
    /// The folder to write 0000.txt, 0001.txt... to, or 0000.png... [default: standard output]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The form of the levels [default: that of the examples]
    #[arg(long, value_name = "NAME", value_parser = flags::one_of(flags::FORMATS))]
    pub(crate) format: Option<Format>,
    /// Replace the levels that pcgrl wrote there before, unless they have been changed
    #[arg(long, requires = "out")]
    force: bool,
}

impl Destination {
    /// The size that the format asks for, if any.
    pub(crate) fn size(&self) -> Option<Size> {
        self.format?.size()
    }

    /// The exporter of levels of a `size` in some tiles, with any picture that the designer has painted.
    pub(crate) fn exporter(&self, tileset: &mut Tileset, size: Size) -> Result<Exporter> {
        let folder = self.out.as_deref().unwrap_or(Path::new(""));
        let mut exporter = exporter_in(folder, self.format, tileset, size)?;
        if let Some(out) = &self.out {
            companion::adopt(&Folder::open(out)?, &mut exporter, self.force)?;
        }
        Ok(exporter)
    }

    /// Refuses, before any work is done, levels that cannot be written, and a folder in which
    /// `count` of them would replace files unasked, or would replace the command's own `inputs`.
    pub(crate) fn check<'a>(
        &self,
        exporter: &Exporter,
        (count, raw): (usize, bool),
        inputs: impl Iterator<Item = &'a PathBuf>,
    ) -> Result<()> {
        let unfit = |problem: &str| refuse(exporter.format, problem);
        if raw && exporter.is_choosy() {
            return Err(unfit("it needs levels that can be won; leave --raw out"));
        }
        if self.out.is_none() && exporter.companion().is_some() {
            return Err(unfit("maps need their tileset beside them; give --out DIR"));
        }
        if self.out.is_none()
            && !exporter.is_text()
            && (count > 1 || std::io::stdout().is_terminal())
        {
            let fix = "give --out DIR, or send --count 1 to a file or a pipe";
            return Err(Error::Input(format!("the levels are pictures; {fix}")));
        }
        let most = exporter.levels_in_a_file();
        let Some(out) = &self.out else {
            let problem = format!("a file holds {most} levels; give --out DIR");
            return if most > 1 && count > most { Err(unfit(&problem)) } else { Ok(()) };
        };
        let folder = Folder::open(out)?;
        let doomed = in_the_way(&folder, count, exporter);
        let paths: Vec<_> = doomed.iter().map(|name| out.join(name)).collect();
        spare_inputs(&paths, inputs)?;
        spare_inputs(&paths, exporter.art().iter())?;
        folder.check(&doomed, self.force, folder.has(SEED))
    }

    /// Makes `count` levels that the format can hold, and writes them. After Ctrl-C, it writes those
    /// that are finished.
    pub(crate) fn deliver(
        &self,
        mut generation: Generation,
        exporter: &Exporter,
        count: usize,
        seed: &Seed,
    ) -> Result<()> {
        generation.check_pins()?;
        generation.check_maps(exporter)?;
        generation.keep_fit_for(exporter);
        let (sampler, seed) = (&generation.sampler, seed.or_draw());
        signals::finishing_first(|| {
            let monitor = |count| Delivery { counter: Counter::new(count), sampler };
            let mut samples = generation.sample(count, seed, monitor)?;
            tracing::info!("{}", generation.caption(&samples));
            if sampler.raw {
                drop_broken(&mut samples.levels, exporter);
            }
            let is_still = |level: &&Level| {
                with_proofs(level, |proofs| exporter.leaves_guards_still(level.grid(), proofs))
            };
            if let still @ 1.. = samples.levels.par_iter().filter(is_still).count() {
                tracing::info!(
                    "In {still} of them the guards stand still, as no keys that beat them were found"
                );
            }
            exporter.atlas().into_iter().for_each(maps::report);
            let made = Made { levels: &samples.levels, by: Some(sampler), seed };
            match &self.out {
                _ if samples.stopped && samples.levels.is_empty() => Ok(()),
                Some(out) if samples.stopped => self.rescue(made, exporter, out, count),
                _ => self.send(made, exporter, count),
            }
        })
    }

    /// Writes some levels that no sampler made.
    pub(crate) fn put(&self, levels: &[Level], exporter: &Exporter, seed: u64) -> Result<()> {
        exporter.atlas().into_iter().for_each(maps::report);
        signals::finishing_first(|| {
            self.send(Made { levels, by: None, seed }, exporter, levels.len())
        })
    }

    /// Writes the levels of a request for a `count` to the folder, or else to standard output.
    fn send(&self, made: Made, exporter: &Exporter, count: usize) -> Result<()> {
        match &self.out {
            Some(out) => self.write(made, exporter, out, count),
            None => made.files(exporter).try_for_each(|(index, content)| {
                let content = content?;
                print(if index > 0 { "\n" } else { "" })?;
                to_stdout(|out| out.write_all(&content).and_then(|()| out.flush()))
            }),
        }
    }

    /// Writes the levels of a batch that was stopped short of its `count`, and replaces nothing.
    fn rescue(&self, made: Made, exporter: &Exporter, out: &Path, count: usize) -> Result<()> {
        if in_the_way(&Folder::open(out)?, count, exporter).is_empty() {
            return self.write(made, exporter, out, count);
        }
        let (apart, mut exporter) = (files::create_unused(out, STOPPED)?, exporter.clone());
        (exporter.folder, exporter.painted_side) = (Some(disk::whole(&apart)), None);
        self.write(made, &exporter, &apart, count)
    }

    /// Writes the levels of a request for a `count`.
    fn write(&self, made: Made, exporter: &Exporter, out: &Path, count: usize) -> Result<()> {
        let folder = Folder::open(out)?;
        let mut batch = folder.begin()?;
        for (index, content) in made.files(exporter) {
            batch.add(&exporter.file_name(index), &content?)?;
        }
        companion::add(&folder, &mut batch, exporter)?;
        batch.add(SEED, format!("{}\n", made.seed).as_bytes())?;
        // Files may have come or changed while the levels were being made.
        let doomed = in_the_way(&folder, count, exporter);
        folder.check(&doomed, self.force, folder.has(SEED))?;
        batch.commit(&doomed)?;
        tracing::info!("Wrote them to {}", out.display());
        let next = exporter.file_name(count.div_ceil(exporter.levels_in_a_file()));
        if folder.has(&next) {
            let next = out.join(next);
            tracing::warn!("{} is no level of this batch, and was left alone", next.display());
        }
        Ok(())
    }
}

/// Some levels, and any sampler that made them.
#[derive(Clone, Copy)]
struct Made<'a> {
    levels: &'a [Level],
    by: Option<&'a Sampler>,
    seed: u64,
}

impl Made<'_> {
    /// The index and the content of each of their files.
    fn files(self, exporter: &Exporter) -> impl Iterator<Item = (usize, Result<Vec<u8>>)> {
        let shoot = move |level: &Level, film| {
            self.by.iter().fold(film, |film, by| by.film(self.seed, level.attempt, film))
        };
        let file = move |some: &[Level]| file_of(exporter, some, shoot);
        let in_a_file = exporter.levels_in_a_file();
        let files = move |some: &[Level]| some.par_chunks(in_a_file).map(file).collect::<Vec<_>>();
        self.levels.chunks(AT_ONCE * in_a_file).flat_map(files).enumerate()
    }
}

/// The one file that holds some levels. If it is an animation, `shoot` films the collapse of one.
pub(crate) fn file_of(
    exporter: &Exporter,
    levels: &[Level],
    shoot: impl Fn(&Level, Film) -> Film,
) -> Result<Vec<u8>> {
    let parts = levels.iter().map(|level| {
        let encode = |proofs: Proofs| exporter.encode(level.grid(), proofs, |it| shoot(level, it));
        Ok((level.grid(), with_proofs(level, encode)?))
    });
    let parts: Result<Vec<_>, String> = parts.collect();
    parts.and_then(|parts| exporter.file(&parts)).map_err(Error::cannot("write a level"))
}

/// Leaves out the raw levels that no map can hold, since they have only a part of some piece.
fn drop_broken(levels: &mut Vec<Level>, exporter: &Exporter) {
    let made = levels.len();
    levels.retain(|level| exporter.atlas().is_none_or(|atlas| atlas.can_hold(level.grid())));
    if let broken @ 1.. = made - levels.len() {
        tracing::warn!("{broken} of them are not written, as a large tile or object is not whole");
    }
}

/// The names of the files that `count` numbered levels would replace, and of our own after them: the
/// rest of an earlier, longer batch, which would mix with them.
pub(crate) fn in_the_way(folder: &Folder, count: usize, exporter: &Exporter) -> Vec<String> {
    let count = count.div_ceil(exporter.levels_in_a_file());
    let names = |indices: std::ops::Range<usize>| indices.map(|index| exporter.file_name(index));
    let replaced = names(0..count).filter(|name| folder.has(name));
    let rest = names(count..count + folder.recorded()).filter(|name| folder.is_ours(name));
    replaced.chain(rest).chain(companion::in_the_way(folder, exporter)).collect()
}

/// Shows how many levels there are, and stops at Ctrl-C.
struct Delivery<'a> {
    counter: Counter,
    sampler: &'a Sampler,
}

impl Monitor for Delivery<'_> {
    fn is_stopped(&self) -> bool {
        stopping::ASKED.load(SeqCst)
    }

    fn tick(&self, is_met: bool) {
        self.counter.add((is_met || self.sampler.raw).into());
    }

    fn show(&self, levels: usize, attempts: usize) {
        match self.sampler.raw {
            true => self.counter.set(attempts, String::new()),
            false => self.counter.set(levels, format!(" from {attempts} attempts")),
        }
    }
}

/// The exporter of levels of a `size` that are to lie in a folder. Their art is read if it is needed.
pub(crate) fn exporter_in(
    folder: &Path,
    format: Option<Format>,
    tileset: &mut Tileset,
    size: Size,
) -> Result<Exporter> {
    if format == Some(Format::Png) {
        disk::load_art(tileset);
    }
    let mut exporter = exporter(format, tileset)?.fitted(size);
    exporter.check_size(size).map_err(|fix| Error::input(format!("level size {size}"), fix))?;
    exporter.folder = Some(disk::whole(folder));
    Ok(exporter)
}

/// With no `format`, it is that of the examples, which always suits them.
pub(crate) fn exporter(format: Option<Format>, tileset: &Tileset) -> Result<Exporter> {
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
