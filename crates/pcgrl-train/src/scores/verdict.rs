//! Saying plainly when a policy's levels are poor, and what to try.

use pcgrl_env::metrics::{Resemblance, mean};
use pcgrl_game::{Guarantee, Role, Size};
use pcgrl_project::{Config, Model};
use wfc_core::Prior;

use super::rows::{Scores, percent};
use super::wfc::FINISHED_GOLD;

/// The fewest attempts that say anything.
const ENOUGH_ATTEMPTS: usize = 50;
/// The share of raw attempts that should have the guarantee.
const WON: f64 = 0.8;
/// The share of the examples' gold that levels should have.
const GOLD: f64 = 0.5;

/// How many times further maps may be from their example, since most of their many stacks are rare.
const OF_MAPS: f64 = 3.0;

const PAPERS: &str = "Train with no --config, which follows the examples' structure";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cure {
    Win,
    Loosen,
    Vary,
    Follow,
    Unmirror,
    Join,
}

/// A measure, the most of it that passes, the fault, its cure, and whether it is a fault even in
/// levels that follow one example among several.
const LOOKS: [(&str, f64, &str, Cure, bool); 9] = [
    ("lifted", 0.35, "Much of each is lifted whole from an example", Cure::Vary, true),
    ("stretched", 0.25, "They are stretched into long runs of one stack", Cure::Follow, true),
    ("seams", 0.005, "Their art has seams", Cure::Join, true),
    ("copy", 0.55, "They are near copies of an example", Cure::Vary, true),
    ("sameness", 0.45, "They are much like each other", Cure::Vary, true),
    ("overgrown", 0.2, "They run into long stripes", Cure::Follow, true),
    (
        "runs",
        0.25,
        "Their floors and walls have other lengths than the example's",
        Cure::Follow,
        false,
    ),
    ("mix", 0.1, "They have another mix of tiles than the example", Cure::Follow, false),
    ("edges", 0.3, "Their edges are unlike the example's", Cure::Unmirror, false),
];

impl Cure {
    /// What to try, of that which a config has yet to do. Its levels may have another size than the examples.
    fn advice(self, config: &Config, is_resized: bool) -> String {
        let (wfc, digs) = (&config.wfc.settings, config.guarantee.digs());
        let smaller = (wfc.pattern_size > 2, "try --set wfc.pattern_size=2");
        let costlier = "Raise ppo.prior_cost with --set";
        let (first, others) = match self {
            Self::Win if wfc.resemble => {
                ("Train for longer, with --resume and more --steps", vec![])
            }
            Self::Win => (
                "Train for longer",
                vec![
                    (!digs, "with no --config, which digs if the examples need it"),
                    (digs, "with no --config, which follows the examples' structure"),
                ],
            ),
            Self::Loosen => (
                "Many end in a contradiction: add an example",
                vec![smaller, (!config.negatives.is_empty(), "give fewer negatives")],
            ),
            Self::Vary => {
                let fewer = (wfc.materials > 1, "lower wfc.materials");
                (
                    "Add an example",
                    vec![(wfc.context > 1, "lower wfc.context with --set"), fewer, smaller],
                )
            }
            Self::Join => {
                ("Add an example", vec![(wfc.materials == 0, "try --set wfc.materials=8")])
            }
            Self::Follow => (
                costlier,
                vec![
                    (wfc.context < Prior::MAX_RADIUS, "raise wfc.context"),
                    (is_resized, "keep to the example's size"),
                ],
            ),
            Self::Unmirror => (costlier, vec![(wfc.symmetry > 1, "try --set wfc.symmetry=1")]),
        };
        let others = others.into_iter().filter_map(|(applies, other)| applies.then_some(other));
        std::iter::once(first).chain(others).collect::<Vec<_>>().join(", or ")
    }
}

impl Scores {
    /// What is poor about these raw attempts of a `model` that uses WFC, each with what to try.
    pub fn complaints(&self, model: &Model) -> Vec<String> {
        let (summary, Model { config, examples, .. }) = (&self.summary, model);
        let Some(game) = model.method.rules().and(model.method.game()) else { return Vec::new() };
        if summary.attempts < ENOUGH_ATTEMPTS {
            return Vec::new();
        }
        let (mut complaints, resembles) = (Vec::new(), config.wfc.settings.resemble);
        let guarantee = config.guarantee.in_training();
        let is_resized = model.method.size() != examples.size();
        let won = summary.get(guarantee.name());
        if won < Some(WON) && config.guarantee != Guarantee::Checked {
            let contradicts = summary.get("contradiction") > Some((1.0 - WON) / 2.0);
            let cure = if resembles && contradicts { Cure::Loosen } else { Cure::Win };
            let cure = cure.advice(config, is_resized);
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
            let has_rooms = config.wfc.settings.room_width * config.wfc.settings.room_height > 1;
            let most = if has_rooms && cure == Cure::Vary { Resemblance::WITH_ROOMS } else { most };
            let most = if examples.have_skins() && !of_several { OF_MAPS * most } else { most };
            let applies = of_several || examples.levels.len() == 1;
            if let Some(value) = summary.get(name).filter(|&value| applies && value > most) {
                let cure = if resembles { cure.advice(config, is_resized) } else { PAPERS.into() };
                complaints.push(format!("{fault} ({name} {value:.2}). {cure}."));
            }
        }
        complaints
    }
}

#[cfg(test)]
mod tests {
    use pcgrl_runtime::Guarantee;

    use super::*;

    #[test]
    fn no_advice_is_to_do_what_the_config_already_does() {
        let (mut open, mut done) = (Config::default(), Config::default());
        (open.wfc.settings.pattern_size, open.wfc.settings.symmetry, open.wfc.settings.context) =
            (3, 2, 2);
        open.negatives.push("flaw.txt".into());
        (done.wfc.settings.pattern_size, done.wfc.settings.symmetry) = (2, 1);
        done.guarantee = Guarantee::Solvable;
        for (cure, context, words) in [
            (Cure::Win, 1, "digs"),
            (Cure::Loosen, 1, "wfc.pattern_size"),
            (Cure::Loosen, 1, "negatives"),
            (Cure::Vary, 1, "wfc."),
            (Cure::Follow, Prior::MAX_RADIUS, "wfc.context"),
            (Cure::Follow, 1, "size"),
            (Cure::Unmirror, 1, "wfc.symmetry"),
        ] {
            done.wfc.settings.context = context;
            assert!(cure.advice(&open, true).contains(words), "{words}");
            assert!(!cure.advice(&done, false).contains(words), "{words}");
        }
    }
}
