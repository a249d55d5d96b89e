//! Where results go: a folder of numbered levels, or standard output.

use std::collections::HashSet;
use std::fs;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::ProgressBar;
use pcgrl_formats::names::level_name;
use pcgrl_formats::{Exporter, Format, MAX_BYTES, Tileset};
use pcgrl_runtime::internal::{Monitor, Sampler};
use pcgrl_runtime::{Level, Size};
use pcgrl_train::console::{print, to_stdout};
use pcgrl_train::{Error, Generation, Result, files};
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
        let doomed = self.in_the_way(count, exporter)?;
        spare_inputs(&doomed, inputs)?;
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
        let monitor =
            |count| Delivery { exporter, bar: progress::counter(count), raw: sampler.raw };
        let samples = sampler.sample(count, seed, &monitor(count));
        if !sampler.raw && samples.levels.len() < count {
            let culprit = sampler.culprit(&samples, |trial| trial.sample(1, seed, &monitor(1)));
            let named = culprit.map(|refusal| generation.names.explain(refusal));
            return Err(named.unwrap_or_else(|| generation.shortfall(&samples, count)));
        }
        tracing::info!("{}", generation.caption(&samples));
        self.write(&samples.levels, exporter, sampler, seed)
    }

    fn write(&self, levels: &[Level], exporter: &Exporter, by: &Sampler, seed: u64) -> Result<()> {
        let encode = |level: &Level| {
            let shoot = |film| by.film(seed, level.attempt, film);
            let file = exporter.file(level.grid(), || level.solution(), shoot);
            file.map_err(|cause| Error::Failed(format!("cannot write a level: {cause}")))
        };
        let encode_all = |some: &[Level]| some.par_iter().map(encode).collect::<Vec<_>>();
        let mut contents = levels.chunks(AT_ONCE).flat_map(encode_all).enumerate();
        let Some(folder) = &self.out else {
            return contents.try_for_each(|(index, content)| {
                let content = content?;
                print(if index > 0 { "\n" } else { "" })?;
                to_stdout(|out| out.write_all(&content).and_then(|()| out.flush()))
            });
        };
        // Files may have appeared while the levels were being made.
        let doomed = self.in_the_way(levels.len(), exporter)?;
        files::refuse_to_replace(&doomed, self.force)?;
        doomed.iter().try_for_each(|level| files::remove(level))?;
        files::create_folder(folder)?;
        for (index, content) in contents {
            files::write(&folder.join(level_name(index, exporter.extension())), content?)?;
        }
        write_companion(folder, exporter)?;
        // Hidden, so that the folder lists as nothing but levels.
        files::write(&folder.join(".seed"), format!("{seed}\n"))?;
        tracing::info!("Wrote them to {}", folder.display());
        Ok(())
    }

    /// The files that have the names of `count` levels, and the unbroken row of numbered levels
    /// after them: the rest of an earlier, longer batch, which would mix with the new one.
    fn in_the_way(&self, count: usize, exporter: &Exporter) -> Result<Vec<PathBuf>> {
        let Some(folder) = &self.out else { return Ok(Vec::new()) };
        let entries: HashSet<_> = files::entries(folder)?.into_iter().collect();
        let existing =
            |index| entries.get(&folder.join(level_name(index, exporter.extension()))).cloned();
        let levels = (0..count).filter_map(existing).chain((count..).map_while(existing));
        Ok(levels.chain(other_companion(folder, exporter)).collect())
    }
}

/// Keeps the levels that a format can hold, and shows how many there are.
struct Delivery<'a> {
    exporter: &'a Exporter<'a>,
    bar: ProgressBar,
    raw: bool,
}

impl Monitor for Delivery<'_> {
    fn accepts(&self, level: &Level) -> bool {
        self.exporter.accepts(level.grid(), || level.solution())
    }

    fn show(&self, levels: usize, attempts: usize) {
        self.bar.set_position(if self.raw { attempts } else { levels } as u64);
        if !self.raw {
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
