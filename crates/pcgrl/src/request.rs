//! What can be asked of a trained policy's levels: the flags that `generate` and `eval` share.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use clap::builder::TypedValueParser;
use pcgrl_project::{Examples, Generation, Loaded, Names, Result, lessons, levels};
use pcgrl_runtime::{Checker, Error as Refusal, Guarantee, Level, Request, Sampler, Size};

use crate::flags;

#[derive(Clone, Debug, Default, Args)]
pub(crate) struct RequestFlags {
    /// The levels' size [default: the pins', or else the size trained on]
    #[arg(long, value_name = "WxH")]
    pub(crate) size: Option<Size>,
    /// Negative examples, such as crops of flaws: what only they show is forbidden
    #[arg(long, value_name = "F", num_args = 1..)]
    negative: Vec<PathBuf>,
    /// What each level must be [default: completable, or a stronger one that was trained for; in Lode Runner, beatable too unless attempts are raw]
    #[arg(long, value_name = "KIND", value_parser = flags::one_of(flags::GUARANTEES))]
    pub(crate) guarantee: Option<Guarantee>,
    /// A level in which ? is free and every other tile is fixed
    #[arg(long, value_name = "F")]
    pin: Option<PathBuf>,
    /// How much gold, enemies, path or of any tile each level has, as in coin=12 or coin=8..12; in tile editing, a trained statistic
    #[arg(long, value_name = "NAME=VALUE", value_parser = Request::read_target)]
    target: Vec<(String, RangeInclusive<u32>)>,
    /// The longest straight run of a tile, away from the level's edges, as in ladder=6
    #[arg(long, value_name = "TILE=N", value_parser = Request::read_max_run)]
    max_run: Vec<(String, u32)>,
    /// Tile editing: draw each level's sides from 3 up to its size
    #[arg(long)]
    random_shape: bool,
    /// Tile editing: the changes allowed, as a share of the cells [default: the config's]
    #[arg(long, value_name = "SHARE", value_parser = flags::share)]
    change_percentage: Option<f64>,
    /// The most times that a dull level is made again; 0 is the quickest [default: 4 for a small level]
    #[arg(long, value_name = "N", value_parser = flags::within(0..=u8::MAX.into()).map(|times| times as u8))]
    redraws: Option<u8>,
    // The rest are flags of `generate` alone.
    #[arg(skip)]
    pub(crate) after: Option<PathBuf>,
    #[arg(skip)]
    pub(crate) endless: bool,
    #[arg(skip)]
    pub(crate) least_difference: Option<f64>,
    #[arg(skip)]
    pub(crate) unlike: Vec<PathBuf>,
    #[arg(skip)]
    pub(crate) check: Option<Arc<dyn Checker<Level>>>,
}

impl RequestFlags {
    /// The request without what its files hold, and a generator's `names` with the request's.
    pub(crate) fn unread(&self, names: Names) -> (Request, Names) {
        let mut request = Request::default();
        (request.size, request.guarantee, request.endless) =
            (self.size, self.guarantee, self.endless);
        request.max_runs.clone_from(&self.max_run);
        request.checks.extend(self.check.clone());
        (request.redraws, request.least_difference) = (self.redraws, self.least_difference);
        self.target.iter().cloned().for_each(|target| request.add_target(target));
        (request.random_shape, request.change_percentage) =
            (self.random_shape, self.change_percentage);
        let names = Names { pins: self.pin.clone(), after: self.after.clone(), ..names }
            .asking(&request, &self.negative);
        (request, names)
    }

    /// The request with what its files hold, and the generator with their names.
    pub(crate) fn read(&self, trained: Loaded) -> Result<(Request, Loaded)> {
        let (mut tileset, Loaded { generator, names, atlas }) = (trained.tileset(), trained);
        let ((mut request, mut names), mut given) = (self.unread(names), Examples::default());
        request.pins = self.pin.as_ref().map(|it| levels::read_pins(&tileset, it)).transpose()?;
        let last = |path: &PathBuf| levels::read(&mut tileset.clone(), path);
        request.after = self.after.as_ref().map(last).transpose()?;
        let mut others = Examples::default();
        others.add_negatives(&mut tileset.clone(), &self.unlike)?;
        (names.unlike, request.unlike) = (others.negative_paths, others.negatives);
        // Negatives that cannot be used are not read.
        if generator.method.editor().is_some() && !self.negative.is_empty() {
            return Err(names.explain(Refusal::Unsupported("negatives")));
        }
        generator.check_fields(&request).map_err(|refusal| names.explain(refusal))?;
        given.add_negatives(&mut tileset, &self.negative)?;
        (names.requested, request.negatives) = (given.negative_paths, given.negatives);
        Ok((request, Loaded { generator, names, atlas }))
    }

    /// Reads the request's files, and makes a generator ready for it.
    pub(crate) fn prepare(&self, trained: Loaded, raw: bool) -> Result<Generation> {
        let (mut request, generation) = self.read(trained)?;
        request.raw = raw;
        let generation = generation.prepare(&request)?;
        let Sampler { generator, requirements, .. } = &generation.sampler;
        let method = &generator.method;
        let exact = requirements.iter().flat_map(|it| &it.targets).filter(|it| it.least == it.most);
        for (quantity, target) in exact.filter_map(|target| Some((target.quantity?, target))) {
            // A prior that knows context counts tiles by itself.
            let is_counted = !target.measure.needs_solution()
                && method.rules().is_some_and(|it| it.prior.is_some());
            if method.observer().conditioning.ranges[quantity].is_none() && !is_counted {
                tracing::info!(
                    "This policy was not trained over targets.{quantity}, so raw attempts will miss \
                     it, and others meet it by repair alone"
                );
            }
        }
        if let Some(rules) = method.rules().filter(|_| !self.negative.is_empty()) {
            lessons::report(rules, &generation.names, Some(generator.legend()));
        }
        Ok(generation)
    }
}
