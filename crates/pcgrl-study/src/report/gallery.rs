//! Pictures of an experiment's examples, and of attempts that nobody chose.

use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{Markup, html};
use pcgrl_formats::Tileset;
use pcgrl_formats::picture::{self, Panel};
use pcgrl_train::scores::{PICTURED, SOLVABLE};

use super::subject::{Entry, Side};

pub(super) fn of(entry: &Entry) -> Markup {
    html! {
        h3 { (entry.name) }
        (examples(entry))
        @for side in entry.sides() {
            h4 { (side.name()) }
            (attempts(entry, side))
        }
    }
}

/// The levels of WFC's policy, and under them those of tile editing.
pub(super) fn of_rivals(pairs: &[[&Entry; 2]]) -> Markup {
    html! {
        @for [main, plain] in pairs {
            (examples(plain))
            @for (entry, method) in [(main, "choosing WFC's patterns"), (plain, "editing tiles")] {
                h4 { (entry.name) ": " (method) }
                (attempts(entry, Side::Policy))
            }
        }
    }
}

fn examples(entry: &Entry) -> Markup {
    let count = entry.examples.levels.len();
    html! {
        @if count > 0 {
            h4 { "Examples" @if count > PICTURED { ": the first " (PICTURED) " of " (count) } }
            .levels {
                @for (path, level) in entry.examples.paths.iter().zip(&entry.examples.levels).take(PICTURED) {
                    (card(entry, Panel::example(level), &path.file_stem().unwrap_or_default().to_string_lossy()))
                }
            }
        }
    }
}

/// The first attempt of each seed, then the second of each, and so on.
fn attempts(entry: &Entry, side: Side) -> Markup {
    let round = |index: usize| {
        let runs = entry.runs.iter().map(|(run, _)| run);
        runs.filter_map(move |run| Some((run.seed, index, side.of(run)?.samples.get(index)?)))
    };
    let legend = entry.tileset.legend().unwrap_or_default();
    html! {
        .levels {
            @for (seed, index, sample) in (0..PICTURED).flat_map(round).take(PICTURED) {
                @let style = sample.style_distance.map(|value| format!(", style distance {value:.2}"));
                @let outcome = match (entry.edited, &*sample.outcome) {
                    (Some(_), "playable") => "meets the goal",
                    (Some(_), _) => "misses the goal",
                    (None, outcome) => outcome,
                };
                @let caption = format!("Seed {seed}, #{index}: {outcome}{}", style.unwrap_or_default());
                @if let Some(level) = sample.level.as_ref().and_then(|text| legend.parse(text).ok()) {
                    @let judged = Panel::judged(&entry.tileset, &level);
                    @let missed = if outcome == SOLVABLE { Vec::new() } else { judged.missed.clone() };
                    (card(entry, Panel { missed, ..judged }, &caption))
                } @else {
                    figure { .blank { "no level" } figcaption { (caption) } }
                }
            }
            @if entry.runs.is_empty() { p { "No run has finished." } }
        }
    }
}

fn card(entry: &Entry, panel: Panel, caption: &str) -> Markup {
    // Samples are kept as text, so those of maps are drawn by their roles.
    let roles = entry.tileset.game().cloned().map(Tileset::Game);
    let png = BASE64_STANDARD
        .encode(picture::sheet(roles.as_ref().unwrap_or(&entry.tileset), &[vec![panel]]));
    html! {
        figure { img src={ "data:image/png;base64," (png) } alt=(caption); figcaption { (caption) } }
    }
}
