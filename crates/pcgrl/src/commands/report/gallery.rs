//! Pictures of an experiment's examples, and of attempts that nobody chose.

use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{Markup, html};
use pcgrl_env::Grid;
use pcgrl_env::lode_runner::{self, Verdict};
use png::EncodingError;

use super::subject::{Entry, Side};
use crate::picture;
use crate::run::PICTURED;

pub(super) fn of(entry: &Entry) -> Result<Markup, EncodingError> {
    let examples = entry.examples.paths.iter().zip(&entry.examples.levels).take(PICTURED);
    Ok(html! {
        h3 { (entry.name) }
        h4 {
            "Examples"
            @if entry.examples.levels.len() > PICTURED {
                ": the first " (PICTURED) " of " (entry.examples.levels.len())
            }
        }
        .levels {
            @for (path, level) in examples {
                (card(level, &path.file_stem().unwrap_or_default().to_string_lossy())?)
            }
        }
        @for side in Side::BOTH {
            h4 { (side.name()) }
            .levels { (attempts(entry, side)?) }
        }
    })
}

/// The first attempt of each seed, then the second of each, and so on.
fn attempts(entry: &Entry, side: Side) -> Result<Markup, EncodingError> {
    let round = |index: usize| {
        entry.runs.iter().filter_map(move |(run, _)| {
            Some((run.trial.seed, index, side.of(run).levels.get(index)?))
        })
    };
    let legend = lode_runner::legend();
    Ok(html! {
        @for (seed, index, text) in (0..PICTURED).flat_map(round).take(PICTURED) {
            @let place = format!("Seed {seed}, #{index}");
            @if let Some(level) = text.as_ref().and_then(|text| legend.parse(text).ok()) {
                @let verdict = if Verdict::of(&level).playable() { "playable" } else { "unplayable" };
                (card(&level, &format!("{place}: {verdict}"))?)
            } @else {
                figure { .blank { "no level" } figcaption { (place) ": contradiction" } }
            }
        }
        @if entry.runs.is_empty() { p { "No run has finished." } }
    })
}

fn card(level: &Grid, caption: &str) -> Result<Markup, EncodingError> {
    let png = BASE64_STANDARD.encode(picture::sheet(&[level])?);
    Ok(html! {
        figure { img src={ "data:image/png;base64," (png) } alt=(caption); figcaption { (caption) } }
    })
}
