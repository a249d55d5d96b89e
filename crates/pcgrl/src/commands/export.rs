//! `pcgrl export`

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use pcgrl_play::MAX_AREA;
use pcgrl_project::config::MAX_INTEGER;
use pcgrl_project::{Error, Loaded, Names, Result, disk, files, generators, maps, run};
use pcgrl_runtime::{Guarantee, Request};

use crate::request::RequestFlags;
use crate::web::{self, Manifest};
use crate::{flags, output};

const PAGE: &str = "index.html";
/// What the head of every exported page has.
const PAGE_MARK: &[u8] = b"content=\"pcgrl export --web\"";

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("destination").required(true))]
pub(crate) struct Arguments {
    /// The run folder of a trained policy, or its generator file
    #[arg(value_name = "RUN")]
    run: PathBuf,
    /// The generator file to write, such as caves.pcgrl
    #[arg(long, value_name = "F", group = "destination")]
    out: Option<PathBuf>,
    /// Write DIR/index.html, a page on which anyone can play new levels
    #[arg(long, value_name = "DIR", group = "destination")]
    web: Option<PathBuf>,
    /// Replace that file, if it is an earlier export
    #[arg(long)]
    force: bool,
    #[command(flatten, next_help_heading = "With --web")]
    page: Page,
}

#[derive(Debug, Args)]
struct Page {
    /// The page's heading [default: the run's name]
    #[arg(long, value_name = "TEXT", conflicts_with = "out")]
    title: Option<String>,
    /// The first level that a visitor sees [default: 1]
    #[arg(long, value_name = "N", conflicts_with = "out", value_parser = flags::within(0..=MAX_INTEGER))]
    seed: Option<u64>,
    /// Open on an endless level, in a game that is crossed from edge to edge
    #[arg(long, conflicts_with = "out")]
    endless: bool,
    /// The WebAssembly module [default: PCGRL_WASM, pcgrl.wasm beside this command, or the one that scripts/build-wasm.sh wrote]
    #[arg(long, value_name = "F", conflicts_with = "out")]
    wasm: Option<PathBuf>,
    #[command(flatten)]
    request: RequestFlags,
}

pub(crate) fn run(Arguments { run, out, web, force, page }: &Arguments) -> Result<()> {
    let path = &out.clone().or(web.as_ref().map(|it| it.join(PAGE))).expect("clap needs one");
    let asked = page.request.unread(Names::default()).1.flags;
    let refusal = match web {
        Some(folder) if folder.is_file() => Some((folder, "it is a file; give a folder's name")),
        None if path.is_dir() => {
            Some((path, "it is a folder; give a file's name, such as caves.pcgrl"))
        }
        None if !asked.is_empty() => {
            Some((path, "a generator file holds no request; give that to `generate`, or use --web"))
        }
        _ => None,
    };
    refusal.map_or(Ok(()), |(path, problem)| Err(Error::input(path.display(), problem)))?;
    let existing = Vec::from_iter(path.exists().then(|| path.clone()));
    output::spare_inputs(&existing, [run, &run.join(run::CHECKPOINT)].into_iter())?;
    files::refuse_to_replace(if web.is_some() { "--web" } else { "--out" }, &existing, *force)?;

    let is_ours = |old: &[u8]| match web {
        Some(_) => old.windows(PAGE_MARK.len()).any(|it| it == PAGE_MARK),
        None => generators::is_generator(old),
    };
    files::refuse_foreign(&existing, is_ours)?;
    files::check_writable(path.parent().unwrap_or(Path::new("")))?;

    let trained = generators::load(run)?;
    let holds = (!trained.generator.examples.is_empty()).then_some(match (web, &trained.atlas) {
        (Some(_), Some(_)) => "your examples and their art",
        _ => "your examples",
    });
    let bytes = match web {
        Some(_) => page.write(trained, run)?.into_bytes(),
        None => generator_file(&trained, Some(&disk::folder_of(path))),
    };
    files::create_folder(path.parent().unwrap_or(Path::new("")))?;
    files::replace(path, &bytes)?;
    let next =
        web.as_ref().map_or("", |_| ". Open it in a browser, send it, or put it on any web host");
    tracing::info!("Wrote {} ({} KB){next}", path.display(), bytes.len().div_ceil(1000));
    if let Some(holds) = holds {
        tracing::warn!(
            "It holds {holds}, which anyone who has it can read. Share it only if you may share those"
        );
    }
    Ok(())
}

/// With no `folder` to lie in, it cannot write maps, and so names none of the designer's files.
fn generator_file(Loaded { generator, atlas, .. }: &Loaded, folder: Option<&Path>) -> Vec<u8> {
    let mut generator = generator.clone();
    if let Some(atlas) = atlas {
        let mut stacks = maps::stacks(atlas, folder.unwrap_or(Path::new("")));
        stacks.atlas = folder.map_or(serde_json::json!({}), |_| stacks.atlas);
        generator.stacks = stacks.into();
    }
    generator.to_bytes().expect("a trained generator has a file")
}

impl Page {
    fn write(&self, trained: Loaded, run: &Path) -> Result<String> {
        let (module, file) =
            (web::read_module(self.wasm.as_deref())?, generator_file(&trained, None));
        let (mut flags, seed) = (self.request.clone(), self.seed.unwrap_or(1));
        flags.endless = self.endless;
        let (mut request, asked) = flags.read(trained)?;
        // What the page will ask for is tried here first, where a refusal can be put right.
        let trial = |request: &Request| {
            let ready = asked.clone().prepare(request)?;
            ready.check_pins()?;
            if let size = ready.sampler.generator.size()
                && size.area() > MAX_AREA
            {
                let fix = format!("a page plays at most {MAX_AREA} tiles; use a smaller size");
                return Err(Error::input(format!("level size {size}"), fix));
            }
            ready.sample(1 + usize::from(request.endless), seed, |_| ()).map(|made| (ready, made))
        };

        let mut single = request.clone();
        single.endless = false;
        let (ready, made) = trial(&single)?;
        let (game, size) =
            (ready.sampler.generator.game().cloned(), ready.sampler.generator.size());
        let has_aim = game.as_ref().is_some_and(|game| !game.is_only_explored());
        if has_aim && made.levels[0].solution().is_none() {
            tracing::warn!(
                "No way to win the first level was found, since this generator's levels need not have \
                 one. The page says so of each such level"
            );
        }
        ready.unplayed_guards().inspect(|sentence| tracing::warn!("{sentence}"));
        // A visitor waits for each level, and one that is built with its exit is seldom built twice.
        let guarantee = ready.sampler.guarantee();
        request.guarantee = request.guarantee.or(guarantee.filter(|&it| it == Guarantee::Beatable));

        let mut endless = request.clone();
        (endless.endless, endless.size) = (true, game.map(|it| Manifest::stretch_of(&it, size)));
        let stretch = match trial(&endless) {
            Err(refusal) if self.endless => return Err(refusal),
            tried => tried.ok().and(endless.size),
        };
        let name = || disk::whole(run).file_stem().unwrap_or_default().to_string_lossy().into();
        let title = self.title.clone().unwrap_or_else(name);
        Ok(web::page(&Manifest::new(&ready, &request, stretch, title, seed)?, &file, &module))
    }
}
