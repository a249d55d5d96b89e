//! What an agent is shown of the board.
//!
//! The planes are the tiles, then the visible marks, and then, with several agents, one for each.

use super::board::{BORDER, Board, FROZEN, TILES};
use super::moves::Cursor;
use super::task::Task;

/// The planes, the width and the height of a view.
pub(super) fn shape(task: &Task) -> (usize, usize, usize) {
    let (agents, (width, height)) = (task.settings.agents, task.settings.size());
    let planes = first_agent_plane(task) + if agents > 1 { agents } else { 0 };
    task.settings.window.map_or((planes, width + 2, height + 2), |side| (planes, side, side))
}

fn first_agent_plane(task: &Task) -> usize {
    task.game.tiles.len() + (task.visible / BORDER).ilog2() as usize + 1
}

/// Draws the window round an agent, or with no window, the whole board.
pub(super) fn draw(task: &Task, board: &Board, cursors: &[Cursor], agent: usize, view: &mut [u32]) {
    let (visible, shift) = (task.visible, BORDER.ilog2() - task.game.tiles.len() as u32);
    let planes = |cell: u32| cell & TILES | (cell & visible) >> shift;
    let copy = |to: &mut [u32], from: &[u32]| {
        to.iter_mut().zip(from).for_each(|(to, &cell)| *to = planes(cell))
    };
    let Some(side) = task.settings.window else { return copy(view, &board.cells) };

    view.fill(planes(BORDER | FROZEN));
    let ((x, y), half) = (board.position(cursors[agent].place), side / 2);
    let span =
        |centre: usize, end: usize| centre.saturating_sub(half)..end.min(centre + side - half);
    let (columns, rows) = (span(x, board.width), span(y, board.height));
    let at = |column: usize, row: usize| (row + half - y) * side + column + half - x;
    for row in rows.clone() {
        let cells = &board.cells[board.place(columns.start, row)..][..columns.len()];
        copy(&mut view[at(columns.start, row)..], cells);
    }
    if cursors.len() > 1 {
        for (plane, cursor) in (first_agent_plane(task)..).zip(cursors) {
            let (column, row) = board.position(cursor.place);
            if columns.contains(&column) && rows.contains(&row) {
                view[at(column, row)] |= 1 << plane;
            }
        }
    }
}
