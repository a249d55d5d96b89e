//! Line charts, with a small panel for each experiment and the same axes in all.

use std::ops::Range;

use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{self, Area, CHARACTER, Drawn, GRID, WIDTH};
use super::interval::Interval;
use super::subject::Side;

const PANEL_HEIGHT: u32 = 200;
const LEFT: u32 = 48;

/// A side's mean over the seeds, at each place along the horizontal axis.
pub(super) type Curve = (Side, Vec<(f64, Interval)>);

pub(super) struct Panel<'a> {
    pub(super) name: &'a str,
    pub(super) curves: Vec<Curve>,
}

/// The vertical axis.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    Percent,
    Linear,
    /// Logarithmic, from this value up.
    Log(f64),
}

pub(super) fn draw(
    title: &str,
    across: &str,
    scale: Scale,
    sides: &[Side],
    panels: &[Panel],
) -> Drawn<String> {
    let points = || panels.iter().flat_map(|panel| &panel.curves).flat_map(|(_, points)| points);
    let xs = 0.0..points().map(|&(x, _)| x).fold(1.0, f64::max);
    let means = || points().map(|(_, y)| y.mean);
    let (low, high) = (means().fold(0.0, f64::min), means().fold(1.0, f64::max));

    let longest = panels.iter().map(|panel| panel.name.chars().count()).max().unwrap_or(0);
    let fitting = (WIDTH / CHARACTER) as usize / (longest + (LEFT / CHARACTER) as usize);
    let columns = fitting.min(panels.len()).clamp(1, 4);
    let rows = panels.len().div_ceil(columns);
    let height = rows as u32 * PANEL_HEIGHT * if panels.len() == 1 { 3 } else { 2 } / 2;
    canvas::figure(title, sides, height, |body| {
        body.split_evenly((rows, columns)).iter().zip(panels).try_for_each(|(area, panel)| {
            let frame = Frame { area, panel, across, xs: xs.clone() };
            match scale {
                Scale::Percent => frame.draw(0.0..100.0),
                Scale::Linear => frame.draw(low * 1.05..high * 1.05),
                Scale::Log(least) => frame.draw((least..(high * 1.2).max(10.0)).log_scale()),
            }
        })
    })
}

struct Frame<'a, 'b> {
    area: &'a Area<'b>,
    panel: &'a Panel<'a>,
    across: &'a str,
    xs: Range<f64>,
}

impl Frame<'_, '_> {
    fn draw<Y>(self, ys: Y) -> Drawn<()>
    where
        Y: AsRangedCoord<Value = f64>,
        Y::CoordDescType: ValueFormatter<f64>,
    {
        let room = (self.area.dim_in_pixel().0 - LEFT) / CHARACTER;
        let name = canvas::shorten(self.panel.name, room);
        canvas::write(self.area, &name, (LEFT as i32, 14), HPos::Left)?;
        let mut chart = ChartBuilder::on(self.area)
            .margin_top(28)
            .margin_right(18)
            .x_label_area_size(40)
            .y_label_area_size(LEFT)
            .build_cartesian_2d(self.xs, ys)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .x_labels(6)
            .y_labels(6)
            .x_desc(self.across)
            .x_label_formatter(&canvas::tick)
            .y_label_formatter(&canvas::tick)
            .label_style(canvas::font())
            .draw()?;
        let ys = chart.y_range();
        let inside = |y: f64| y.clamp(ys.start, ys.end);
        // The policy is drawn last, and so on top.
        for (side, points) in self.panel.curves.iter().rev() {
            let colour = canvas::colour(*side);
            let along =
                |y: fn(Interval) -> f64| points.iter().map(move |&(x, at)| (x, inside(y(at))));
            let band: Vec<_> = along(Interval::high).chain(along(Interval::low).rev()).collect();
            chart.draw_series([Polygon::new(band, colour.mix(0.25))])?;
            let line = LineSeries::new(along(|at| at.mean), colour.filled().stroke_width(2));
            // A line through one point would not show.
            chart.draw_series(line.point_size(if points.len() == 1 { 3 } else { 0 }))?;
        }
        Ok(())
    }
}
