//! The reference example: the one that an episode's level is paid to resemble.
//!
//! Paid to resemble unlike examples all at once, a policy puts a slab of each into every level.

use std::sync::OnceLock;

use pcgrl_game::{Game, Role};
use wfc_core::{Grid, Patch, Tile, Tiles, Wave, Wrap};

#[derive(Debug)]
pub(super) struct Reference {
    /// The patterns that the example shows, and how often.
    pub(super) uses: Vec<(usize, u32)>,
    /// How many of each tile a level has at the example's density, and at least 1.
    pub(super) expected: Vec<f32>,
    /// The tiles that it has.
    pub(super) shown: Tiles,
    /// The gold of all kinds that a level is to have, by the example's density.
    pub(super) gold: f32,
    /// How it plays, once that has been asked.
    play: OnceLock<Playing>,
    pub(super) level: Grid,
    /// How many times more of each tile it has than all the examples do, which tells it from the others.
    /// A lone example needs no telling.
    pub(super) ratios: Option<Vec<f32>>,
}

/// How an example plays.
#[derive(Debug)]
pub(super) struct Playing {
    /// The share of its places at which the player has footing.
    pub(super) standing: f32,
    /// The share of those that is out of play.
    pub(super) stranded: f32,
    /// Whether it is won only by digging.
    pub(super) digs: bool,
    /// Whether it is won only with a key.
    pub(super) takes_keys: bool,
    /// The share of its gold that is buried.
    pub(super) buried: f32,
}

impl Reference {
    pub(super) fn playing(&self, game: &Game) -> &Playing {
        self.play.get_or_init(|| {
            let survey = game.survey(&self.level, true);
            let (standing, stranded) =
                survey.map_or((self.level.tiles().len(), 0), |it| (it.standing, it.stranded));
            Playing {
                standing: standing.max(1) as f32 / self.level.tiles().len() as f32,
                stranded: stranded as f32 / standing.max(1) as f32,
                digs: game.needs_digging(&self.level),
                takes_keys: game.has_doors() && game.best_moves(&self.level, 0).takes_keys,
                buried: buried(game, &self.level),
            }
        })
    }

    /// One for each example, for the levels of a wave.
    pub(super) fn of_each(game: &Game, examples: &[Grid], wave: &Wave) -> Vec<Self> {
        let (patterns, area) = (wave.rules().patterns(), wave.width() * wave.height());
        let each_kind = |examples: &[Grid]| -> Vec<f32> {
            (0..=game.player()).map(|kind| expected(examples, area, |tile| tile == kind)).collect()
        };
        let usual = each_kind(examples);
        let reference = |example: &Grid| {
            let mut counts = vec![0; patterns.count()];
            for patch in Patch::all(example, (patterns.size(), patterns.size()), Wrap::default()) {
                if let Some(pattern) = patterns.find_window(&patch.cut(example)) {
                    counts[pattern] += 1;
                }
            }
            let alone = std::slice::from_ref(example);
            let own = each_kind(alone);
            let ratios = own.iter().zip(&usual).map(|(own, usual)| own / usual);
            Self {
                uses: counts.into_iter().enumerate().filter(|&(_, count)| count > 0).collect(),
                gold: expected(alone, area, |tile| game.is(tile, Role::Collected)),
                shown: example.tiles().iter().copied().collect(),
                play: OnceLock::new(),
                level: example.clone(),
                ratios: (examples.len() > 1).then(|| ratios.collect()),
                expected: own,
            }
        };
        examples.iter().map(reference).collect()
    }
}

/// The share of a level's gold that cannot be reached without digging.
pub(super) fn buried(game: &Game, level: &Grid) -> f32 {
    let verdict = game.verdict(level);
    (verdict.gold - verdict.gold_reached) as f32 / verdict.gold.max(1) as f32
}

fn expected(examples: &[Grid], area: usize, counts: impl Fn(Tile) -> bool) -> f32 {
    let tiles = || examples.iter().flat_map(Grid::tiles);
    let count = tiles().filter(|&&tile| counts(tile)).count();
    (count as f32 * area as f32 / tiles().count() as f32).max(1.0)
}
