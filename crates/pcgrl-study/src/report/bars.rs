//! Bar charts, with a row for each experiment and a panel for each measure.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{self, Area, CHARACTER, Drawn, GRID};
use super::interval::Interval;
use super::subject::Side;

const BAR: u32 = 15;
const GAP: u32 = 10;
const TOP: u32 = 26;
const BOTTOM: u32 = 28;
/// The room after the longest bar, for its value.
const RIGHT: u32 = 54;
const LONGEST_NAME: u32 = 48;

pub(super) struct Panel {
    pub(super) name: String,
    /// The lowest and highest values there can be, at which an interval is cut off.
    pub(super) limits: (f64, f64),
    pub(super) digits: usize,
    /// For each experiment, a bar for each side.
    pub(super) rows: Vec<Vec<Option<Interval>>>,
}

pub(super) fn draw(title: &str, names: &[&str], sides: &[Side], panels: &[Panel]) -> Drawn<String> {
    let row = BAR * sides.len() as u32 + GAP;
    let names: Vec<_> = names.iter().map(|name| canvas::shorten(name, LONGEST_NAME)).collect();
    let longest = names.iter().map(|name| name.chars().count()).max().unwrap_or(0) as u32;
    let left = longest * CHARACTER + 24;
    let legend = if sides.len() > 1 { sides } else { &[] };
    canvas::figure(title, legend, TOP + row * names.len() as u32 + BOTTOM, |body| {
        for (at, name) in (0..).zip(&names) {
            let place = (left as i32, (TOP + row * at + row / 2) as i32);
            canvas::write(body, name, place, HPos::Right)?;
        }
        let areas = body.margin(0, 0, left, 0).split_evenly((1, panels.len()));
        areas.iter().zip(panels).try_for_each(|(area, panel)| draw_panel(area, panel, sides, row))
    })
}

fn draw_panel(area: &Area, panel: &Panel, sides: &[Side], row: u32) -> Drawn<()> {
    let bars = || panel.rows.iter().flatten().flatten();
    let highest = bars().map(|bar| bar.high()).fold(0.0, f64::max);
    let start = bars().map(|bar| bar.low().max(panel.limits.0).min(bar.mean)).fold(0.0, f64::min);
    let end = if highest > 0.0 { (highest * 1.05).min(panel.limits.1) } else { 1.0 };
    canvas::write(area, &panel.name, (12, TOP as i32 / 2), HPos::Left)?;
    // The vertical axis counts pixels, down from 0.
    let depth = f64::from(row) * panel.rows.len() as f64;
    let mut chart = ChartBuilder::on(area)
        .margin_top(TOP)
        .margin_left(12)
        .margin_right(RIGHT)
        .x_label_area_size(BOTTOM)
        .build_cartesian_2d(start..end, -depth..0.0)?;
    chart
        .configure_mesh()
        .disable_y_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID)
        .x_labels((area.dim_in_pixel().0 / 45).min(6) as usize)
        .x_label_formatter(&canvas::tick)
        .label_style(canvas::font())
        .draw()?;

    let plot = chart.plotting_area();
    for (at, bars) in (0..).zip(&panel.rows) {
        for ((place, bar), &side) in (0..).zip(bars).zip(sides) {
            let y = -f64::from(row * at + GAP / 2 + BAR * place + BAR / 2);
            let mut label = (0.0, "no value".to_owned());
            if let Some(bar) = bar {
                let half = f64::from(BAR / 2);
                let corners = [(0.0, y + half), (bar.mean, y - half)];
                plot.draw(&Rectangle::new(corners, canvas::colour(side).filled()))?;
                let (low, high) = (bar.low().max(start), bar.high().min(end));
                if low < high {
                    let cap = |x| [(x, y), (x, y - 3.0), (x, y + 3.0), (x, y)];
                    plot.draw(&PathElement::new([cap(low), cap(high)].concat(), BLACK))?;
                }
                label = (high.max(0.0), format!("{:.*}", panel.digits, bar.mean));
            }
            let ((x, y), (left, top)) = (chart.backend_coord(&(label.0, y)), area.get_base_pixel());
            canvas::write(area, &label.1, (x - left + 6, y - top), HPos::Left)?;
        }
    }
    Ok(())
}
