//! Finding the grid of rooms that examples repeat on.

use crate::{Grid, Symbol};

/// The shortest and the longest side of a room.
const SIDES: (usize, usize) = (4, 64);
/// The part of an example that is looked at, on each side.
const LOOKED_AT: usize = 256;
/// The likeliest sides that are tried in each direction.
const TRIED: usize = 4;
/// The fewest rooms that show a grid.
const FEWEST: usize = 6;

/// The size of a room, which is how often a grid repeats. At 1x1 there is no grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rooms {
    /// The columns from one room to the next.
    pub width: usize,
    /// The rows from one room to the next.
    pub height: usize,
}

impl Rooms {
    /// No grid.
    pub const NONE: Self = Self { width: 1, height: 1 };

    /// The smallest grid on which each example has walled rooms, with perhaps blanks between them.
    pub fn find(examples: &[Grid]) -> Self {
        let crop = |grid: &Grid| {
            let [width, height] = [grid.width(), grid.height()].map(|side| side.min(LOOKED_AT));
            Grid::from_symbols(width, height, |x, y| grid.symbol(x, y))
        };
        let Some(first) = examples.first().map(crop) else { return Self::NONE };
        let turned = Grid::from_symbols(first.height(), first.width(), |x, y| first.symbol(y, x));
        let (widths, heights) = (periods(&first), periods(&turned));
        let sizes =
            widths.iter().flat_map(|&width| heights.iter().map(move |&height| (width, height)));
        let mut sizes: Vec<_> = sizes.map(|(width, height)| Self { width, height }).collect();
        sizes.sort_by_key(|it| it.width * it.height);
        let fits = |rooms: &Self| {
            let corners = || (0..rooms.height).flat_map(|y| (0..rooms.width).map(move |x| (x, y)));
            examples.iter().map(crop).all(|grid| corners().any(|at| rooms.are_walled(&grid, at)))
        };
        sizes.into_iter().find(fits).unwrap_or(Self::NONE)
    }

    /// Whether the rooms that start from a corner have one tile as their top and left walls, but for
    /// doorways, and mostly others within.
    fn are_walled(self, grid: &Grid, (left, top): (usize, usize)) -> bool {
        let Self { width, height } = self;
        let starts = |first, side: usize, own| (first..(side + 1).saturating_sub(own)).step_by(own);
        let (mut rooms, mut wall) = (0, None::<Symbol>);
        for y in starts(top, grid.height(), height) {
            for x in starts(left, grid.width(), width) {
                let tile = |(across, down): (usize, usize)| grid.symbol(x + across, y + down);
                let inside = (1..height).flat_map(|down| (1..width).map(move |at| (at, down)));
                if inside.clone().all(|at| tile(at) == tile((0, 0))) {
                    continue;
                }
                let wall = *wall.get_or_insert(tile((0, 0)));
                let is_wall = |at: &(usize, usize)| tile(*at) == wall;
                let in_top = (0..width).map(|at| (at, 0)).filter(is_wall).count();
                let in_left = (0..height).map(|at| (0, at)).filter(is_wall).count();
                let within = inside.filter(is_wall).count();
                if 3 * in_top < 2 * width || 3 * in_left < 2 * height || !is_wall(&(0, 0)) {
                    return false;
                }
                rooms += usize::from(2 * within < (width - 1) * (height - 1));
            }
        }
        let area = grid.symbols().filter(|&tile| Some(tile) == wall).count();
        // The rooms must account for most of the wall.
        rooms >= FEWEST && rooms * width * height > area
    }

    /// A place's number within its room.
    pub(crate) fn phase(self, x: usize, y: usize) -> usize {
        y % self.height * self.width + x % self.width
    }
}

/// The numbers of columns after which the changes from one column to the next repeat best.
fn periods(grid: &Grid) -> Vec<usize> {
    let changes =
        |x| (0..grid.height()).filter(|&y| grid.symbol(x, y) != grid.symbol(x - 1, y)).count();
    let changes: Vec<_> = (1..grid.width()).map(|x| changes(x) as f64).collect();
    // The variance that is left, once each place within a period has its own mean.
    let unexplained = |period: usize| {
        let squares = (0..period).map(|phase| {
            let own = changes.iter().skip(phase).step_by(period);
            let mean = own.clone().sum::<f64>() / own.len() as f64;
            own.map(|value| (value - mean) * (value - mean)).sum::<f64>()
        });
        squares.sum::<f64>() / (changes.len() - period) as f64
    };
    let all = SIDES.0..=SIDES.1.min(grid.width() / 2);
    let mut all: Vec<_> = all.map(|period| (unexplained(period), period)).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all.into_iter().take(TRIED).map(|(_, period)| period).collect()
}
