//! The HTML of a report. It has no script and loads nothing, and maud escapes the users' text.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::figures::{FIGURES, Figure, RIVALS};
use super::subject::Subject;
use super::{gallery, score_tables};

const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

pub(super) fn render(subject: &Subject, figures: &[Figure]) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { "pcgrl report: " (subject.name) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { "pcgrl report: " (subject.name) }
                nav {
                    a href="#scores" { "Scores" } a href="#figures" { "Figures" }
                    a href="#gallery" { "Gallery" } a href="#settings" { "Settings" }
                }
                (missing(subject))
                h2 #scores { "Scores" }
                (score_tables::html(subject))
                h2 #figures { "Figures" }
                p {
                    @if subject.entries.iter().any(|entry| entry.edited.is_none()) {
                        "The numbers are those of \"Learning Local Constraints for \
                         Reinforcement-Learned Content Generators\" (arXiv 2605.13570). "
                    }
                    "Whiskers and \
                     bands are the intervals over seeds, and curves are averaged over short spans. \
                     Each figure is also an SVG file in "
                    code { (FIGURES) "/" } "."
                }
                @for figure in figures {
                    figure.chart id=(figure.name) aria-label=(figure.title) {
                        // plotters has escaped the text in it.
                        .wide { (PreEscaped(&figure.svg)) }
                        @if figure.name == RIVALS { (gallery::of_rivals(&subject.rivals())) }
                        figcaption { (figure.caption) }
                    }
                }
                h2 #gallery { "Gallery" }
                p {
                    "These are the first attempts, unpicked, and both generators have the same \
                     starts."
                    @if subject.entries.iter().any(|entry| !entry.examples.levels.is_empty()) {
                        " In a level that is not won, gold that cannot be reached without digging is red."
                    }
                }
                @for entry in &subject.entries { (gallery::of(entry)) }
                h2 #settings { "Settings" }
                @for entry in &subject.entries {
                    details { summary { (entry.name) } pre { (entry.settings) } }
                }
            }
        }
    };
    page.into_string()
}

fn missing(subject: &Subject) -> Markup {
    html! {
        @if !subject.missing.is_empty() {
            section.missing {
                strong { "These runs are in no score or figure:" }
                ul { @for (run, cause) in &subject.missing { li { (run) ": " (cause) } } }
            }
        }
    }
}
