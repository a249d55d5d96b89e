//! The HTML of a report. It has no script and loads nothing, and maud escapes the users' text.

use indicatif::HumanCount;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use png::EncodingError;

use super::figures::Figure;
use super::subject::{Measure, Side, Subject};
use super::{FIGURES, gallery};

const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

pub(super) fn render(subject: &Subject, figures: &[Figure]) -> Result<String, EncodingError> {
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
                (scores(subject))
                h2 #figures { "Figures" }
                p {
                    "The numbers are those of \"Learning Local Constraints for \
                     Reinforcement-Learned Content Generators\" (arXiv 2605.13570). Whiskers and \
                     bands are the intervals over seeds, and curves are averaged over short spans. \
                     Each figure is also an SVG file in "
                    code { (FIGURES) "/" } "."
                }
                @for figure in figures {
                    figure.chart id=(figure.name) aria-label=(figure.title) {
                        // plotters has escaped the text in it.
                        .wide { (PreEscaped(&figure.svg)) }
                        figcaption { (figure.caption) }
                    }
                }
                h2 #gallery { "Gallery" }
                p {
                    "These are the first attempts, unpicked, and both generators have the same \
                     starts. Gold that cannot be reached without digging is red."
                }
                @for entry in &subject.entries { (gallery::of(entry)?) }
                h2 #settings { "Settings" }
                @for entry in &subject.entries {
                    details { summary { (entry.name) } pre { (entry.settings) } }
                }
            }
        }
    };
    Ok(page.into_string())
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

fn scores(subject: &Subject) -> Markup {
    use Measure as M;
    let measures = [M::PLAYABLE, M::CONTRADICTION, M::GOLD, M::DIVERSITY, M::STYLE, M::LIKENESS];
    html! {
        p {
            "Each generator made " (subject.scoring.levels) " raw attempts for each seed, with no \
             backtracking, retry or filter. A value is the mean over the seeds, with its 95% \
             confidence interval (Student's t) where there are two or more. Gold, diversity, style \
             distance and likeness are over playable levels, and n counts the seeds that had enough \
             of those. A likeness near 1 means a copy of an \
             example."
        }
        .wide {
            table {
                thead {
                    tr {
                        th.text { "Experiment" } th { "Steps" } th { "Seeds" } th.text { "Generator" }
                        @for measure in measures { th { (measure.name) } }
                    }
                }
                @for entry in &subject.entries {
                    tbody {
                        @for side in Side::BOTH {
                            tr {
                                @if matches!(side, Side::Policy) {
                                    th.text rowspan="2" { (entry.name) }
                                    td rowspan="2" { (HumanCount(entry.steps)) }
                                    td rowspan="2" { (entry.runs.len()) }
                                }
                                td.text { (side.name()) }
                                @for measure in measures { td { (entry.spell(side, measure)) } }
                            }
                        }
                    }
                }
            }
        }
    }
}
