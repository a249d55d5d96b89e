//! What each figure shows. Those with numbers are the paper's.

use pcgrl_env::editing::Game;

use super::bars;
use super::canvas::Drawn;
use super::curves::{self, Curve, Scale};
use super::interval::Interval;
use super::measure::Measure as M;
use super::series::{self, ByStep};
use super::subject::{Entry, Family, Side, Subject};
use crate::assessment::PART;

/// The folder of their files.
pub(crate) const FIGURES: &str = "figures";
/// The name of the figure that sets tile editing beside WFC.
pub(super) const RIVALS: &str = "13-tile-editing";
/// The most panels in a figure of other sizes.
const PANELS: usize = 4;

pub(super) struct Figure {
    /// Its file's name, and its anchor in the page.
    pub(super) name: String,
    pub(super) title: String,
    pub(super) caption: String,
    pub(super) svg: String,
}

/// Draws a figure, given its title.
type Draw<'a> = &'a dyn Fn(&str) -> Drawn<String>;

fn figure(name: &str, title: &str, caption: &str, draw: Draw) -> Drawn<Figure> {
    let (name, caption) = (name.into(), caption.into());
    Ok(Figure { name, title: title.into(), caption, svg: draw(title)? })
}

pub(super) fn draw(subject: &Subject) -> Drawn<Vec<Figure>> {
    let mut figures = Vec::new();
    for family in subject.families() {
        figures.extend(match family.edited {
            Some(game) => of_editing(subject, &family, game),
            None => of_wfc(subject, &family).into_iter().chain(of_rivals(subject)).collect(),
        });
        figures.extend(of_learning(&family));
    }
    figures.into_iter().collect()
}

fn of_wfc(subject: &Subject, family: &Family) -> Vec<Drawn<Figure>> {
    let (entries, sides) = (&family.entries[..], family.sides());
    let from_empty = |title: &str, measures: &[M]| scores(title, entries, &sides, measures, None);
    let left: ByStep = |of| (&of.patterns_left, of.patterns_left.last().copied().unwrap_or(1.0));
    let collapsed = format!(
        "The same policies, when plain WFC has already decided {:.0}% of each level. Some of those \
         starts are lost before the policy moves, so 100% is out of reach.",
        subject.scoring.collapsed * 100.0
    );
    vec![
        figure(
            "07-playable",
            "Figure 7. Playable levels",
            "The share of the attempts in which all the gold can be reached, and the gold in those.",
            &|title| from_empty(title, &[M::PLAYABLE, M::GOLD]),
        ),
        figure(
            "07-part-collapsed",
            "Figure 7b. From a part-collapsed start",
            &collapsed,
            &|title| scores(title, entries, &sides, &M::HEADLINE, Some(PART)),
        ),
        figure(
            "08-failures",
            "Figure 8. Failures",
            "An attempt fails when no pattern fits a cell, or when it ends with gold out of reach \
             or with none.",
            &|title| from_empty(title, &[M::CONTRADICTION, M::UNPLAYABLE]),
        ),
        figure(
            "09-cells-collapsed",
            "Figure 9. Cells collapsed at each step",
            "The mean over the attempts, on a logarithmic scale. Step 0 places the player. An \
             attempt that has ended collapses no more.",
            &|title| by_step(title, entries, Scale::Log(0.1), |of| (&of.cells_collapsed, 0.0)),
        ),
        figure(
            "10-patterns-available",
            "Figure 10. Patterns still available in a cell",
            "The mean over the whole map and the attempts, after each step, on a logarithmic \
             scale. A finished level has 1, and a contradiction keeps what it had.",
            &|title| by_step(title, entries, Scale::Log(1.0), left),
        ),
        figure(
            "11-diversity",
            "Figure 11. Diversity",
            "The mean TP-KLDiv between two playable levels, and from one to the examples. A \
             higher diversity is more varied, and a lower style distance is closer.",
            &|title| from_empty(title, &[M::DIVERSITY, M::STYLE]),
        ),
        figure(
            "12-patterns",
            "Figure 12. Number of patterns",
            "These are the policy's actions. Plain WFC and every seed have the same.",
            &|title| patterns(title, entries),
        ),
    ]
}

fn of_rivals(subject: &Subject) -> Option<Drawn<Figure>> {
    let mut entries = Vec::<&Entry>::new();
    for entry in subject.rivals().concat() {
        if !entries.iter().any(|known| known.name == entry.name) {
            entries.push(entry);
        }
    }
    (!entries.is_empty()).then(|| {
        figure(
            RIVALS,
            "Figure 13. Tile editing beside WFC",
            "Tile editing sees no example, and its style distance is measured to those shown. Its gold \
             is the mean of all attempts. The levels are the first attempts, unpicked.",
            &|title| scores(title, &entries, &[Side::Policy], &M::HEADLINE, None),
        )
    })
}

fn of_editing(subject: &Subject, family: &Family, game: &Game) -> Vec<Drawn<Figure>> {
    let (entries, sides, name) = (&family.entries[..], family.sides(), game.name());
    let mut figures = vec![
        figure(
            &format!("{name}-goal"),
            &format!("{name}: the goal"),
            "A policy can meet the goal with one level again and again, so its variety stands beside it.",
            &|title| scores(title, entries, &sides, &M::headline(Some(game)), None),
        ),
        figure(
            &format!("{name}-statistics"),
            &format!("{name}: statistics"),
            "The means over all attempts.",
            &|title| scores(title, entries, &sides, &M::traits(game), None),
        ),
    ];
    for (number, shapes) in (1..).zip(subject.scoring.sizes.chunks(PANELS)) {
        let panel = |&shape| {
            let name = String::from(shape);
            bars::Panel { name: name.clone(), ..panel(entries, &sides, M::RETURN, Some(&name)) }
        };
        figures.push(figure(
            &format!("{name}-sizes-{number}"),
            &format!("{name}: return on other maps"),
            "The same policies, with no more training. A random shape has sides from 3 up to those named.",
            &|title| bars::draw(title, &names(entries), &sides, &shapes.iter().map(panel).collect::<Vec<_>>()),
        ));
    }
    figures
}

fn of_learning(family: &Family) -> [Drawn<Figure>; 2] {
    let (entries, sides) = (&family.entries[..], family.sides());
    let (name, title, caption) = match family.edited.map(Game::name) {
        Some(game) => (
            format!("{game}-learning"),
            format!("{game}, learning"),
            "The episodes of training, beside the random agent. Training may allow fewer changes than \
             the scored attempts have.",
        ),
        None => (
            "learning".into(),
            "Learning".into(),
            "The episodes of training, beside plain WFC from an empty start. With random collapse, \
             some episodes are lost before their first step.",
        ),
    };
    let playable = |entry: &Entry| {
        let learning = series::learning(entry, |row| Some(100.0 * row.playable?));
        vec![learning, series::baseline_playable(entry)]
    };
    let returns = |entry: &Entry| vec![series::learning(entry, |row| row.total_reward)];
    [
        figure(
            &format!("{name}-playable"),
            &format!("{title}: playable episodes, %"),
            caption,
            &|title| lines(title, "training steps", Scale::Percent, &sides, entries, playable),
        ),
        figure(
            &format!("{name}-return"),
            &format!("{title}: return"),
            "The mean reward of an episode. Experiments with other examples or rewards are on \
             other scales.",
            &|title| {
                lines(title, "training steps", Scale::Linear, &[Side::Policy], entries, returns)
            },
        ),
    ]
}

fn names<'a>(entries: &[&'a Entry]) -> Vec<&'a str> {
    entries.iter().map(|entry| &*entry.name).collect()
}

/// A measure of the `other` attempts, or else of the usual ones.
fn panel(entries: &[&Entry], sides: &[Side], measure: M, other: Option<&str>) -> bars::Panel {
    let row = |entry: &&Entry| {
        sides.iter().map(|&side| Interval::of(entry.values(side, measure, other))).collect()
    };
    let (name, rows) = (measure.name.into(), entries.iter().map(row).collect());
    bars::Panel { name, limits: measure.limits(), digits: measure.digits, rows }
}

fn scores(
    title: &str,
    entries: &[&Entry],
    sides: &[Side],
    measures: &[M],
    other: Option<&str>,
) -> Drawn<String> {
    let panels: Vec<_> = measures.iter().map(|&each| panel(entries, sides, each, other)).collect();
    bars::draw(title, &names(entries), sides, &panels)
}

fn patterns(title: &str, entries: &[&Entry]) -> Drawn<String> {
    let bar = |entry: &Entry| {
        Interval::of(entry.runs.first().and_then(|(run, _)| Some(run.patterns? as f64)))
    };
    let rows = entries.iter().map(|entry| vec![bar(entry)]).collect();
    let panel =
        bars::Panel { name: "Patterns".into(), limits: (0.0, f64::INFINITY), digits: 0, rows };
    bars::draw(title, &names(entries), &[Side::Policy], &[panel])
}

fn lines(
    title: &str,
    across: &str,
    scale: Scale,
    sides: &[Side],
    entries: &[&Entry],
    curves: impl Fn(&Entry) -> Vec<Curve>,
) -> Drawn<String> {
    let panels = entries.iter().map(|it| curves::Panel { name: &it.name, curves: curves(it) });
    curves::draw(title, across, scale, sides, &panels.collect::<Vec<_>>())
}

fn by_step(title: &str, entries: &[&Entry], scale: Scale, series: ByStep) -> Drawn<String> {
    let sides = entries[0].sides();
    lines(title, "step of the episode", scale, &sides, entries, |entry| {
        sides.map(|side| series::by_step(entry, side, series)).into()
    })
}
