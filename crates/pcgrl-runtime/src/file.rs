//! The generator file.
//!
//! After its header comes a [`Description`] as one line of JSON, and then the actor's weights as
//! little-endian `f32`s. The patterns are not stored: they follow from the examples.

use std::fmt::Display;
use std::sync::Arc;

use pcgrl_env::editing;
use ppo::envelope::Envelope;
use ppo::{Actor, Architecture, CheckpointError};
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::{
    Art, Error, Game, Generator, Grid, Method, Observer, Request, Size, Skin, Stacks, WfcSettings,
    WfcSpec, migrate, restore_skins, skins_of,
};

const ENVELOPE: Envelope = Envelope { magic: *b"PCGRLGEN", version: 2 };
/// The most examples and negatives that a policy has.
pub const MAX_EXAMPLES: usize = 1000;
/// The most tiles that are learnt from, in all the examples together.
pub const MAX_TILES: usize = 1 << 23;
/// The longest side of a policy's local view.
pub const MAX_WINDOW: usize = 255;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Description {
    method: StoredMethod,
    network: Architecture,
    examples: Vec<String>,
    negatives: Vec<String>,
    /// The skins of the examples, and then of the negatives.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    skins: Vec<Vec<Skin>>,
    #[serde(default, skip_serializing_if = "Stacks::is_empty")]
    stacks: Stacks,
    /// If the levels are painted.
    #[serde(default, skip_serializing_if = "Art::is_empty")]
    art: Arc<Art>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "lowercase")]
enum StoredMethod {
    Wfc { game: Game, settings: WfcSettings, remove_rare: bool, size: Size, observer: Observer },
    Editing(editing::Settings),
}

fn invalid(cause: impl Display) -> Error {
    Error::Invalid(cause.to_string())
}

impl Generator {
    /// Reads the file that `pcgrl export` wrote, in this release or any earlier one.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (version, body) = ENVELOPE.open(bytes).map_err(|error| match error {
            CheckpointError::Foreign => Error::Foreign,
            CheckpointError::Newer(version) => Error::Newer(version),
            _ => Error::Damaged,
        })?;
        let mut parts = body.splitn(2, |&byte| byte == b'\n');
        let description = migrate::description(version, parts.next().unwrap_or_default());
        let Description { method, network, examples, negatives, skins, stacks, art } =
            serde_json::from_slice(&description).map_err(invalid)?;
        let (weights, []) = parts.next().unwrap_or_default().as_chunks() else {
            return Err(invalid("it ends within a weight"));
        };
        if examples.len() + negatives.len() > MAX_EXAMPLES {
            return Err(invalid(format!("it has over {MAX_EXAMPLES} examples")));
        }
        let legend = match &method {
            StoredMethod::Wfc { game, .. } => game.legend(),
            StoredMethod::Editing(settings) => settings.game().map_err(invalid)?.legend(),
        };
        let mut tiles = 0;
        let mut parse = |text: &String| {
            let level = legend.parse(text).map_err(invalid)?;
            tiles += level.tiles().len();
            (tiles <= MAX_TILES)
                .then_some(level)
                .ok_or_else(|| invalid("its examples are too large"))
        };
        let mut examples: Vec<Grid> = examples.iter().map(&mut parse).collect::<Result<_>>()?;
        let mut negatives: Vec<Grid> = negatives.iter().map(parse).collect::<Result<_>>()?;
        restore_skins(examples.iter_mut().chain(&mut negatives), &skins, stacks.cells.len())
            .map_err(invalid)?;
        let examples: Arc<[Grid]> = examples.into();
        let method = match method {
            StoredMethod::Wfc { observer, .. } if observer.observation.window > MAX_WINDOW => {
                return Err(invalid(format!("its window is over {MAX_WINDOW} tiles wide")));
            }
            StoredMethod::Wfc { settings, .. } if settings.wrap_output => {
                return Err(invalid("a policy's levels cannot wrap"));
            }
            StoredMethod::Wfc { game, settings, remove_rare, size, observer } => {
                let (game, positives, usual) = (Some(game), examples.clone(), WfcSpec::default());
                let spec = WfcSpec {
                    game,
                    positives,
                    negatives,
                    settings,
                    size,
                    remove_rare,
                    art,
                    ..usual
                };
                spec.learn().and_then(|rules| Method::wfc(rules, observer))
            }
            StoredMethod::Editing(task) => Method::editing(task.into(), &Request::default()),
        };
        let method = method.map_err(invalid)?;
        let weights: Vec<_> = weights.iter().copied().map(f32::from_le_bytes).collect();
        match Actor::new(&network, method.spaces(), &weights) {
            Ok(actor) => {
                Ok(Self { stacks: stacks.into(), ..Self::trained(method, examples, actor) })
            }
            Err(ppo::Error::Mismatch(cause)) => Err(invalid(cause)),
            Err(other) => Err(invalid(other)),
        }
    }

    /// Its file. Plain WFC has none.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        let (method, negatives) = if let Method::Editing(settings, _) = &self.method {
            (StoredMethod::Editing((**settings).clone()), &[][..])
        } else {
            let WfcSpec { settings, remove_rare, size, ref negatives, .. } =
                self.method.rules()?.spec;
            let (game, observer) = (self.method.game()?.clone(), self.method.observer());
            (StoredMethod::Wfc { game, settings, remove_rare, size, observer }, &negatives[..])
        };
        let (skins, stacks) =
            (skins_of(self.examples.iter().chain(negatives)), (*self.stacks).clone());
        let texts = |levels: &[Grid]| levels.iter().map(|it| self.legend.format(it)).collect();
        let (actor, [examples, negatives]) =
            (self.policy.as_ref()?, [&self.examples, negatives].map(texts));
        let network = actor.architecture().clone();
        let painted = self.method.rules().filter(|rules| rules.painting.is_some());
        let art = painted.map(|rules| rules.spec.art.clone()).unwrap_or_default();
        let description = Description { method, network, examples, negatives, skins, stacks, art };
        let mut body = serde_json::to_vec(&description).expect("its keys are strings");
        body.push(b'\n');
        body.extend(actor.weights().into_iter().flat_map(f32::to_le_bytes));
        Some(ENVELOPE.seal(&body))
    }
}
