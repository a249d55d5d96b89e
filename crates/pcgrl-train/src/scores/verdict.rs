//! Saying plainly when a policy's levels are poor, and what to try.

use pcgrl_env::game::Role;
use pcgrl_env::metrics::{Resemblance, mean};
use pcgrl_runtime::Size;

use super::rows::{Scores, percent};
use super::wfc::FINISHED_GOLD;
use crate::Model;

/// The fewest attempts that say anything.
const ENOUGH_ATTEMPTS: usize = 50;
/// The share of raw attempts that should have the guarantee.
const WON: f64 = 0.8;
/// The share of the examples' gold that levels should have.
const GOLD: f64 = 0.5;

/// How many times further maps may be from their example, since most of their many stacks are rare.
const OF_MAPS: f64 = 3.0;

const PAPERS: &str = "Train with no --config, which follows the examples' structure";
const VARY: &str = "Add an example, or lower wfc.context or wfc.pattern_size with --set";
const FOLLOW: &str =
    "Raise wfc.context or ppo.prior_cost with --set, or keep to the example's size";
const UNMIRROR: &str = "Try --set wfc.symmetry=1, or raise ppo.prior_cost";
/// A measure, the most of it that passes, the fault, its cure, and whether it is a fault even in
/// levels that follow one example among several.
const LOOKS: [(&str, f64, &str, &str, bool); 6] = [
    ("copy", 0.55, "They are near copies of an example", VARY, true),
    ("sameness", 0.45, "They are much like each other", VARY, true),
    ("overgrown", 0.2, "They run into long stripes", FOLLOW, true),
    ("runs", 0.25, "Their floors and walls have other lengths than the example's", FOLLOW, false),
    ("mix", 0.1, "They have another mix of tiles than the example", FOLLOW, false),
    ("edges", 0.3, "Their edges are unlike the example's", UNMIRROR, false),
];

impl Scores {
    /// What is poor about these raw attempts of a `model` that uses WFC, each with what to try.
    pub fn complaints(&self, model: &Model) -> Vec<String> {
        let (summary, Model { config, examples, .. }) = (&self.summary, model);
        let Some(game) = model.method.rules().and(model.method.game()) else { return Vec::new() };
        if summary.attempts < ENOUGH_ATTEMPTS {
            return Vec::new();
        }
        let (mut complaints, resembles) = (Vec::new(), config.wfc.resemble);
        let guarantee = config.guarantee.in_training();
        let won = summary.get(guarantee.name());
        if won < Some(WON) {
            let contradicts = summary.get("contradiction") > Some((1.0 - WON) / 2.0);
            let cure = match (resembles, contradicts) {
                (false, _) => {
                    "Train for longer, or with no --config, which digs if the examples need it"
                }
                (true, true) => {
                    "Many end in a contradiction: try --set wfc.pattern_size=2, or fewer negatives"
                }
                (true, false) => "Train for longer, with --resume and more --steps",
            };
            complaints.push(format!("Only {} are {guarantee}. {cure}.", percent(won)));
        }
        let scale = |level| model.method.size().area() as f64 / Size::of(level).area() as f64;
        let gold = |level| game.places(level, Role::Collected).len() as f64 * scale(level);
        if let Some((own, usual)) =
            summary.get(FINISHED_GOLD).zip(mean(examples.levels.iter().map(gold)))
            && own < GOLD * usual
        {
            let cure = "Little of the terrain is in play: train for longer, or add an example with more ways between its parts";
            let cure = if resembles { cure } else { PAPERS };
            complaints.push(format!(
                "They have {own:.1} gold, where the examples have {usual:.1}. {cure}."
            ));
        }
        for (name, most, fault, cure, of_several) in LOOKS {
            let has_rooms = config.wfc.room_width * config.wfc.room_height > 1;
            let most = if has_rooms && cure == VARY { Resemblance::WITH_ROOMS } else { most };
            let most = if examples.have_skins() && !of_several { OF_MAPS * most } else { most };
            let applies = of_several || examples.levels.len() == 1;
            if let Some(value) = summary.get(name).filter(|&value| applies && value > most) {
                let cure = if resembles { cure } else { PAPERS };
                complaints.push(format!("{fault} ({name} {value:.2}). {cure}."));
            }
        }
        complaints
    }
}
