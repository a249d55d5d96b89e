//! A stretch of an endless level.
//!
//! It is made as the middle of a longer *whole*. Before it is the *tail* of the last stretch, which
//! is fixed, so that the seam keeps to the patterns. After it is a *preview*, which is cut off again,
//! and shows that the patterns and the player can both go on.

use pcgrl_game::{EMPTY, Game, Guarantee, Place, Size};
use wfc_core::{Edge, Edges, Grid, Patch, Prior, Rooms, Symbol};

use super::{Evaluation, Requirements};

/// One stretch, and what it follows.
#[derive(Clone, Debug)]
pub struct Stretch {
    /// The edge that play goes towards.
    far: Edge,
    /// The lines of a tail or a preview.
    margin: usize,
    whole: Size,
    own: Patch,
    /// The tail, its part of the whole, and the place of the whole at which the last solution ended.
    last: Option<(Grid, Patch, Place)>,
}

/// The band of `lines` across a level that starts `skipped` lines from an edge.
fn band(Size { width, height }: Size, edge: Edge, skipped: usize, lines: usize) -> Patch {
    let all = Patch { x: 0, y: 0, width, height };
    match edge {
        Edge::Left => Patch { x: skipped, width: lines, ..all },
        Edge::Right => Patch { x: width - skipped - lines, width: lines, ..all },
        Edge::Top => Patch { y: skipped, height: lines, ..all },
        Edge::Bottom => Patch { y: height - skipped - lines, height: lines, ..all },
    }
}

/// A size along the way to an edge, and across it.
fn measure(Size { width, height }: Size, edge: Edge) -> (usize, usize) {
    if edge.is_side() { (width, height) } else { (height, width) }
}

/// A place of the whole as a place of one of its parts, if it is in that.
fn within(part: Patch, (x, y): Place) -> Option<Place> {
    let inside = |at: usize, first, side| at.checked_sub(first).filter(|&at| at < side);
    inside(x, part.x, part.width).zip(inside(y, part.y, part.height))
}

impl Stretch {
    /// The stretch of a `size` that follows the `last`, or with none the first. Or why there is none.
    pub fn new(game: &Game, size: Size, last: Option<&Grid>, rooms: Rooms) -> Result<Self, String> {
        let (far, depth) = game.onward()?;
        let period = if far.is_side() { rooms.width } else { rooms.height };
        let margin = (depth + Prior::MAX_RADIUS).next_multiple_of(period);
        let (length, breadth) = measure(size, far);
        if length < margin {
            return Err(format!(
                "a stretch of {size} is too short; make it at least {margin} tiles long"
            ));
        }
        let (behind, theirs) = last.map_or((0, breadth), |last| measure(Size::of(last), far));
        if theirs != breadth {
            let lines = if far.is_side() { "rows" } else { "columns" };
            return Err(format!(
                "it has {theirs} {lines}, and the next stretch is to have {breadth}; make them equal"
            ));
        }
        let behind = behind.min(margin);
        let all = behind + length + margin;
        let whole = if far.is_side() { Size::new(all, breadth) } else { Size::new(breadth, all) };
        let follow = |last: &Grid| {
            let Some(found) = Some(game.best_moves(last, 0)).filter(|found| found.passes) else {
                let flaw = game.verdict(last).flaw.map_or(String::new(), |it| format!(": {it}"));
                return Err(format!("it is not crossed{flaw}; give a level that is"));
            };
            let (tail, part) =
                (band(Size::of(last), far, 0, behind), band(whole, far.opposite(), 0, behind));
            let (x, y) =
                within(tail, found.ends[1]).expect("the goal's region is within the margin");
            Ok((game.without_player(&tail.cut(last)), part, (part.x + x, part.y + y)))
        };
        let (own, last) = (band(whole, far, margin, length), last.map(follow).transpose()?);
        let stretch = Self { far, margin, whole, own, last };
        if stretch.is_open(game) {
            return Ok(stretch);
        }
        Err("the player cannot get out at its far edge; make the first stretch as an endless one, which \
             leaves a way on"
            .into())
    }

    /// Whether the player can get past the tail, with nothing built beyond it.
    fn is_open(&self, game: &Game) -> bool {
        let Size { width, height } = self.whole;
        let bare =
            || Grid::from_fn(width, height, |x, y| self.fixed(x, y).map_or(EMPTY, |it| it.tile));
        let is_past = |(x, y)| self.fixed(x, y).is_none();
        self.entry().is_none_or(|entry| game.reached(&bare(), entry).places().any(is_past))
    }

    /// The size of the whole.
    pub fn whole(&self) -> Size {
        self.whole
    }

    /// The tile at a place of the whole, if that is in the tail.
    pub fn fixed(&self, x: usize, y: usize) -> Option<Symbol> {
        let (tail, part, _) = self.last.as_ref()?;
        within(*part, (x, y)).map(|(x, y)| tail.symbol(x, y))
    }

    pub(super) fn tail(&self) -> Option<&Grid> {
        self.last.as_ref().map(|last| &last.0)
    }

    /// Where the player is in the whole, unless this is the first stretch.
    pub(super) fn entry(&self) -> Option<Place> {
        self.last.as_ref().map(|last| last.2)
    }

    pub(super) fn is_preview(&self, place: Place) -> bool {
        self.far.distance(place, (self.whole.width, self.whole.height)) < self.margin
    }

    /// The edges at which other stretches join it.
    pub fn seams(&self) -> Edges {
        self.last.iter().map(|_| self.far.opposite()).chain([self.far]).collect()
    }

    /// A place of the stretch as a place of the whole.
    pub(super) fn in_whole(&self, (x, y): Place) -> Place {
        (self.own.x + x, self.own.y + y)
    }

    pub(super) fn cut(&self, whole: &Grid) -> Grid {
        self.own.cut(whole)
    }

    /// The stretch must meet its requirements as a level of its own, with a solution. That solution
    /// must follow on from the last, and lead on to the next. Flaws are places of the whole.
    pub(super) fn evaluate(&self, asked: &Requirements, game: &Game, whole: &Grid) -> Evaluation {
        let solved = (asked.guarantee == Guarantee::Playable)
            .then(|| Requirements::new(game, Guarantee::Completable, asked.targets.clone()));
        let mut evaluation = solved.as_ref().unwrap_or(asked).evaluate(game, &self.cut(whole));
        let found = &mut evaluation.found;
        found.flaws.iter_mut().for_each(|place| *place = self.in_whole(*place));
        if !found.passes {
            // With no foothold to start from, it has no flaw of its own to repair.
            found.add_flaws(self.entry().filter(|_| found.flaws.is_empty()));
            return evaluation;
        }
        let [start, end] = found.ends.map(|place| self.in_whole(place));
        let way = |part: Patch, from, to: Option<Place>| {
            game.way(&part.cut(whole), within(part, from)?, to.and_then(|to| within(part, to)))
        };
        if let Some(entry) = self.entry() {
            let so_far = measure(self.whole, self.far).0 - self.margin;
            evaluation.approach =
                way(band(self.whole, self.far, self.margin, so_far), entry, Some(start));
            found.add_flaws(evaluation.approach.is_none().then_some(start));
        }
        // Keys that win the stretch alone may lean on its edges, which the whole does not have.
        let leans =
            game.has_physics() && !game.has_doors() && game.way(whole, start, Some(end)).is_none();
        if leans || way(band(self.whole, self.far, 0, 2 * self.margin), end, None).is_none() {
            found.add_flaws([end]);
        }
        evaluation
    }
}
