//! `pcgrl generate`

use std::path::PathBuf;

use clap::Args;
use pcgrl_formats::Format;
use pcgrl_lode_runner::is_lode_runner;
use pcgrl_project::{Generation, Result, generators};
use pcgrl_runtime::Guarantee;

use crate::flags::{self, Seed};
use crate::output::{self, Destination};
use crate::request::RequestFlags;
use crate::user_check::CheckFlags;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The run folder of a trained policy, or its generator file
    #[arg(long, value_name = "RUN|F")]
    checkpoint: PathBuf,
    /// Levels to write, or with --raw, attempts to make
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = flags::count())]
    count: usize,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    request: RequestFlags,
    /// Make the stretch that follows this level: it joins the far edge, and the player can go on
    #[arg(long, value_name = "F")]
    after: Option<PathBuf>,
    /// Make stretches that follow each other, and that leave a way on
    #[arg(long)]
    endless: bool,
    /// Keep only levels that differ from each other by this share, from 0 to 1: of their tiles, or in edited Zelda and Sokoban, of their solutions
    #[arg(long, value_name = "SHARE", value_parser = flags::share, conflicts_with = "raw")]
    least_difference: Option<f64>,
    /// Levels that the new ones must differ from too: files, or folders of them
    #[arg(long, value_name = "F", num_args = 1.., conflicts_with = "raw")]
    unlike: Vec<PathBuf>,
    #[command(flatten)]
    check: CheckFlags,
    /// Write the policy's own levels, playable or not: no backtracking, retry or filter
    #[arg(long, conflicts_with = "check")]
    raw: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let &Arguments { ref destination, count, raw, .. } = arguments;
    let mut request = arguments.request.clone();
    request.size = request.size.or(destination.size());
    (request.after, request.endless) = (arguments.after.clone(), arguments.endless);
    (request.least_difference, request.unlike) =
        (arguments.least_difference, arguments.unlike.clone());
    let check = arguments.check.read();
    request.check = check.clone().map(|it| it as _);
    let trained = generators::load_for_maps(&arguments.checkpoint)?;
    let can_repair = trained.generator.method.rules().and(trained.generator.game());
    if destination.format == Some(Format::Lrwg) && can_repair.is_some_and(is_lode_runner) {
        request.guarantee.get_or_insert(Guarantee::Beatable);
    }
    let generation = request.prepare(trained, raw)?;
    let (Generation { sampler, names, .. }, mut tileset) =
        (&generation, generation.tileset_for(destination.format));
    let exporter = destination.exporter(&mut tileset, sampler.generator.size())?;
    let inputs =
        names.negatives.iter().chain(&names.requested).chain(&names.pins).chain(&names.after);
    let inputs = inputs.chain(&names.unlike);
    destination.check(&exporter, (count, raw), inputs)?;
    if exporter.needs_film() && sampler.generator.method.editor().is_some() {
        let problem = "this policy edits tiles, so nothing collapses; use png";
        return Err(output::refuse(exporter.format, problem));
    }
    if exporter.needs_film() && (request.endless || request.after.is_some()) {
        let problem = "the collapse of a stretch is not filmed; use solution";
        return Err(output::refuse(exporter.format, problem));
    }
    let Some(check) = check else {
        return destination.deliver(generation, &exporter, count, &arguments.seed);
    };
    check.write_with(&exporter)?;
    check.conclude(destination.deliver(generation, &exporter, count, &arguments.seed))
}
