//! A report's scores as tables, for the page and for the terminal.

use maud::{Markup, html};
use pcgrl_project::console::thousands;
use pcgrl_train::scores::{PLAIN_WFC, POLICY, RANDOM};

use super::measure::Measure;
use super::subject::{Family, Side, Subject};

/// A column's heading, and what it shows of which attempts.
type Column = (String, Measure, Option<String>);

pub(super) fn html(subject: &Subject) -> Markup {
    use Measure as M;
    let families = subject.families();
    let usual = |measures: &[M]| -> Vec<Column> {
        measures.iter().map(|&each| (each.name.into(), each, None)).collect()
    };
    html! {
        p {
            "Each generator made " (subject.scoring.levels) " raw attempts for each seed, with no \
             backtracking, retry or filter. A value is the mean over the seeds, with its 95% \
             confidence interval (Student's t) where there are two or more. Diversity, style \
             distance and likeness are over playable levels, and n counts the seeds that had enough \
             of those."
        }
        @for family in &families {
            @if families.len() > 1 { h3 { (family.name()) } }
            @if let Some(game) = family.edited {
                p {
                    "A level counts as playable when it meets the game's goal, and distinct is the \
                     share of those that repeat no earlier one. The return, the share of the map \
                     that changed and the statistics are over all attempts."
                }
                (table(family, &usual(&[&M::headline(Some(game))[..], &[M::CHANGED]].concat())))
                (table(family, &usual(&M::traits(game))))
            } @else {
                p { "Gold is over playable levels too. A likeness near 1 means a copy of an example." }
                (table(family, &usual(&[M::PLAYABLE, M::CONTRADICTION, M::GOLD, M::DIVERSITY, M::STYLE, M::LIKENESS])))
                @let [play, looks] = M::of_finished();
                p {
                    "These count every finished level, won or not. Solvable is scored for a policy that \
                     was trained to dig. In play is the share of the places to stand that one play can visit."
                }
                (table(family, &usual(&play)))
                p {
                    "These say how far the first 50 are built like the examples, from 0 to 1, and lower \
                     is better. The first six are distances: in the mix of tiles, the tiles along the \
                     edges, their heights, the lengths of straight runs, runs longer than any example's, \
                     and 5x5 windows that no example has. The last two guard against copying: a level's \
                     agreement with an example, and with another level."
                }
                (table(family, &usual(&looks)))
            }
            @if !subject.scoring.sizes.is_empty() {
                @for &measure in &M::headline(family.edited)[..2] {
                    h4 { (measure.name) ", on other maps" }
                    (table(family, &by_size(subject, measure)))
                }
            }
        }
    }
}

fn by_size(subject: &Subject, measure: Measure) -> Vec<Column> {
    let names = subject.scoring.sizes.iter().map(|&shape| String::from(shape));
    names.map(|name| (name.clone(), measure, Some(name))).collect()
}

fn table(family: &Family, columns: &[Column]) -> Markup {
    html! {
        .wide {
            table {
                thead {
                    tr {
                        th.text { "Experiment" } th { "Steps" } th { "Seeds" } th.text { "Generator" }
                        @for (heading, ..) in columns { th { (heading) } }
                    }
                }
                @for entry in &family.entries {
                    tbody {
                        @for side in entry.sides() {
                            tr {
                                @if matches!(side, Side::Policy) {
                                    th.text rowspan="2" { (entry.name) }
                                    td rowspan="2" { (thousands(entry.steps)) }
                                    td rowspan="2" { (entry.runs.len()) }
                                }
                                td.text { (side.name()) }
                                @for (_, measure, other) in columns {
                                    td { (entry.spell(side, *measure, other.as_deref())) }
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}

/// The headline scores.
pub(super) fn text(subject: &Subject) -> String {
    let names = subject.entries.iter().map(|entry| entry.name.chars().count());
    let width = names.fold("experiment".len(), usize::max).min(usize::from(u8::MAX));
    let line = |name: &str, seeds: &str, generator: &str, cells: [String; 4]| {
        let cells = cells.map(|cell| format!("  {cell:>17}")).concat();
        format!("{name:<width$}  {seeds:>5}  {generator:<9}{cells}\n")
    };
    let of_family = |family: &Family| {
        let measures = Measure::headline(family.edited);
        let header = measures.map(|measure| measure.name.to_lowercase());
        let mut table = line("experiment", "seeds", "generator", header);
        for entry in &family.entries {
            let [policy, baseline] =
                entry.sides().map(|side| measures.map(|measure| entry.spell(side, measure, None)));
            table += &line(&entry.name, &entry.runs.len().to_string(), POLICY, policy);
            table +=
                &line("", "", if entry.edited.is_some() { RANDOM } else { PLAIN_WFC }, baseline);
        }
        table
    };
    subject.families().iter().map(of_family).collect::<Vec<_>>().join("\n")
}
