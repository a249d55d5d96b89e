//! A generator, and what it tells of its tiles.

use std::sync::Arc;

use ppo::Actor;

use crate::error::Result;
use crate::{
    Error, Game, Grid, LearntRules, Legend, Method, Observer, Size, Skin, Stacks, WfcSettings,
    WfcSpec,
};

/// All that making levels needs. Threads can share one, and clones share their data.
#[derive(Clone, Debug)]
pub struct Generator {
    /// How actions make a level.
    pub method: Method,
    /// What chooses the actions. With none, the prior or the patterns' frequencies do.
    pub policy: Option<Arc<Actor>>,
    /// The levels that WFC learnt from, or that edited levels are compared with.
    pub examples: Arc<[Grid]>,
    /// What the skins of those levels stand for.
    pub stacks: Arc<Stacks>,
    pub(crate) legend: Arc<Legend>,
}

impl Generator {
    /// The generator of an `actor` that was trained in a method's spaces.
    pub fn trained(method: Method, examples: Arc<[Grid]>, actor: Actor) -> Self {
        let edited = method.editor().map(|editor| editor.game().legend());
        let legend = edited.or(method.game().map(Game::legend)).unwrap_or_default().into();
        Self { method, policy: Some(actor.into()), examples, stacks: Arc::default(), legend }
    }

    /// Plain WFC, by rules that are learnt already. Its levels are written in a `legend`.
    pub fn plain(rules: LearntRules, legend: Legend) -> Result<Self> {
        let (examples, legend) = (rules.spec.positives.clone(), legend.into());
        let method = Method::wfc(rules, Observer::default())?;
        Ok(Self { method, policy: None, examples, stacks: Arc::default(), legend })
    }

    /// Plain WFC, with no policy, from example levels as text. Its levels look like them, and are
    /// playable only if a request asks for a guarantee. In a `game`, each has exactly one player.
    pub fn from_examples(
        examples: &[&str],
        game: Option<&Game>,
        settings: WfcSettings,
        size: Size,
    ) -> Result<Self> {
        let mut legend = game.map(Game::legend).unwrap_or_default();
        let read = |(index, text): (usize, &&str)| {
            let level = if game.is_some() { legend.parse(text) } else { legend.learn(text) };
            level.map_err(|error| Error::Example { index, problem: error.to_string() })
        };
        let positives = examples.iter().enumerate().map(read).collect::<Result<_>>()?;
        let (game, transforms) = (game.cloned(), legend.mirror(Legend::HALVES));
        let spec = WfcSpec { game, positives, settings, size, transforms, ..WfcSpec::default() };
        Self::plain(spec.learn()?, legend)
    }

    /// The size of its levels, unless a request gives another.
    pub fn size(&self) -> Size {
        self.method.size()
    }

    /// The character of each tile. It reads the text of pins and negatives too.
    pub fn legend(&self) -> &Legend {
        &self.legend
    }

    /// If it learnt from a designer's maps, the names of their layers from the bottom up.
    pub fn layers(&self) -> &[String] {
        &self.stacks.layers
    }

    /// What each of those layers holds at a place that has this [skin](Grid::skins): Tiled's global
    /// tile ID, an IntGrid value, one more than LDtk's tile ID, or a table's number. 0 is nothing.
    pub fn stack(&self, skin: Skin) -> Option<&[i64]> {
        self.stacks.of(skin)
    }

    /// The tiles' roles and the player's moves. Of the edited games, only Lode Runner has these.
    pub fn game(&self) -> Option<&Game> {
        self.method.game()
    }

    /// What its game is called, if it has one. That includes every edited game.
    pub fn game_name(&self) -> Option<&str> {
        self.method.game_name()
    }
}
