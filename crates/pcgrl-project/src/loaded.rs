//! A generator, and what the user calls its parts.

use std::sync::Arc;

use pcgrl_formats::{Atlas, Tileset};
use pcgrl_runtime::{Error as Refusal, Generator, LearntRules, Legend, Request};

use crate::{Error, Generation, Names, Result, generation};

#[derive(Clone)]
pub struct Loaded {
    pub generator: Generator,
    pub names: Names,
    /// If a policy learnt from a designer's maps.
    pub atlas: Option<Arc<Atlas>>,
}

impl Loaded {
    /// Plain WFC, for levels that have this `legend` if they are text.
    pub fn plain(rules: LearntRules, legend: Option<Legend>, names: Names) -> Result<Self> {
        let generator = Generator::plain(rules, legend.unwrap_or_default());
        let generator = generator.map_err(|refusal| names.explain(refusal))?;
        Ok(Self { generator, names, atlas: None })
    }

    /// Makes it ready for a request whose parts it already has the names of.
    pub fn prepare(self, request: &Request) -> Result<Generation> {
        let Self { generator, names, atlas } = self;
        match generator.prepare(request) {
            Ok(sampler) => Ok(Generation { sampler, names, atlas }),
            Err(Refusal::TooLarge { problem, .. }) if generator.method.editor().is_some() => {
                Err(Error::input(names.flags.join(" "), problem))
            }
            Err(refusal) => Err(names.explain(refusal)),
        }
    }

    /// The tiles of a policy's levels.
    pub fn tileset(&self) -> Tileset {
        generation::tileset(&self.generator, self.atlas.as_deref())
    }
}
