//! What negatives taught, in words.

use pcgrl_env::metrics::tally;
use pcgrl_game::{Grid, text};
use pcgrl_runtime::{Adjacency, Constraint, LearntRules, Legend, WfcSettings};
use wfc_core::{Lesson, Patch};

use crate::Names;

/// The places that are listed for a negative, without `--verbose`.
const LISTED: usize = 8;

fn verdict(lesson: &Lesson, settings: &WfcSettings) -> String {
    let (size, count) = (settings.pattern_size, lesson.forbidden.len());
    if count > 0 {
        let (what, its) = if count == 1 { ("adjacency", "its") } else { ("adjacencies", "their") };
        return match settings.symmetry {
            1 => format!("forbids {count} {what}"),
            _ => format!("forbids {count} {what}, and {its} variants"),
        };
    }
    let cause = match lesson {
        Lesson { repeated: 1.., .. } if settings.adjacency == Adjacency::Observed => {
            "observed adjacency allows only what the positives show, with or without it".into()
        }
        Lesson { repeated: 1.., .. } => "an earlier negative forbade all that it would".into(),
        Lesson { foreign: 1.., .. } => format!(
            "where it differs from the positives it has {size}x{size} windows that none of them \
             has, so no level can show that anyway"
        ),
        Lesson { shown: 1.., .. } => "the positives show every adjacency in it; crop more round \
                                      the flaw, or use a larger pattern size"
            .into(),
        _ => format!("it holds no two patterns; crop at least {size}x{0} or {0}x{size}", size + 1),
    };
    format!("can teach nothing: {cause}")
}

/// A negative, and what it forbade, or why it can teach nothing.
pub struct Verdict<'a> {
    pub negative: Constraint,
    pub lesson: &'a Lesson,
    pub text: String,
    level: &'a Grid,
}

pub fn verdicts(
    LearntRules { spec, lessons, .. }: &LearntRules,
) -> impl Iterator<Item = Verdict<'_>> {
    let known = tally(spec.positives.iter().flat_map(Grid::tiles));
    lessons.iter().filter_map(move |&(negative, ref lesson)| {
        let level = spec.negative(negative)?;
        // A slip of the brush would otherwise look like a flaw that has been dealt with.
        let stranger = level.tiles().iter().position(|&tile| known[usize::from(tile)] == 0);
        let warning = stranger.map(|at| {
            let place = text::place(&(at % level.width(), at / level.width()));
            format!(". No positive has its tile at {place}: check that it is meant")
        });
        let text = verdict(lesson, &spec.settings) + &warning.unwrap_or_default();
        Some(Verdict { negative, lesson, text, level })
    })
}

/// Logs the lesson of each negative. With a `legend`, what was forbidden is spelt out.
pub fn report(rules: &LearntRules, names: &Names, legend: Option<&Legend>) {
    let most = if tracing::enabled!(tracing::Level::DEBUG) { usize::MAX } else { LISTED };
    for Verdict { negative, lesson, text, level } in verdicts(rules) {
        let mut text = format!("{} {text}", names.source(Some(negative)));
        for &patch in lesson.forbidden.iter().take(most) {
            let Patch { x, y, width, height } = patch;
            text += &format!("\n  {width}x{height} at {}", text::place(&(x, y)));
            if let Some(legend) = legend {
                let rows = legend.format(&patch.cut(level));
                text += &format!(": [{}]", rows.lines().collect::<Vec<_>>().join("]["));
            }
        }
        if lesson.forbidden.len() > most {
            let others = lesson.forbidden.len() - most;
            text += &format!("\n  and {others} more, which --verbose lists");
        }
        tracing::info!("{text}");
    }
}
