//! What the plots with axes share. A logarithmic axis is a linear one of exponents.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Area, Drawn, INK, SIZE, font};

/// Clocks do not resolve less, and a logarithmic axis has no zero.
pub(super) const SHORTEST_SECONDS: f64 = 1e-6;

pub(super) struct Axis {
    title: String,
    pub(super) range: Range<f64>,
    ticks: Vec<f64>,
    is_logarithmic: bool,
}

impl Axis {
    /// Whole powers of ten, from below `least` to above `most`.
    pub(super) fn logarithmic(title: impl Into<String>, least: f64, most: f64) -> Self {
        let first = least.log10().floor();
        let last = most.log10().ceil().max(first + 1.0);
        let step = ((last - first) / 6.0).ceil() as usize;
        let ticks = (first as i32..=last as i32).step_by(step).map(f64::from).collect();
        Self { title: title.into(), range: first..last, ticks, is_logarithmic: true }
    }

    /// Whole numbers from 0, with a little room above `most`.
    pub(super) fn counting(title: &str, most: f64) -> Self {
        let mut ticks = RangedCoordf64::from(0.0..most).key_points(8);
        ticks.retain(|tick| tick.fract() == 0.0);
        Self { title: title.to_owned(), range: 0.0..most * 1.04, ticks, is_logarithmic: false }
    }

    fn label(&self, tick: f64) -> String {
        match (self.is_logarithmic, tick as i32) {
            (false, _) => format!("{tick:.0}"),
            (true, exponent @ -3..=4) => format!("{:.*}", (-exponent).max(0) as usize, 10f64.powi(exponent)),
            (true, exponent) => format!("1e{exponent}"),
        }
    }
}

impl Ranged for &Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, pixels: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

/// Draws the title, the axes and the grid at the top of `area`, then lets `draw` add to them, given a point's pixel.
pub(super) fn chart(
    area: &Area,
    title: &str,
    (x, y): (&Axis, &Axis),
    draw: impl FnOnce(&dyn Fn(f64, f64) -> (i32, i32)) -> Drawn,
) -> Drawn {
    let mut builder = ChartBuilder::on(area);
    builder.margin_top(38).margin_right(22).margin_bottom(area.dim_in_pixel().1 - SIZE.1).margin_left(4);
    builder.x_label_area_size(46).y_label_area_size(66);
    let mut chart = builder.build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .bold_line_style(RGBColor(0xE4, 0xE4, 0xE4))
        .axis_style(INK)
        .label_style(font(12.0))
        .axis_desc_style(font(13.0))
        .x_desc(&x.title)
        .y_desc(&y.title)
        .x_label_formatter(&|&tick| x.label(tick))
        .y_label_formatter(&|&tick| y.label(tick))
        .draw()?;
    area.draw_text(title, &font(15.0), (8, 8))?;
    draw(&|x, y| chart.backend_coord(&(x, y)))
}

/// Says in the middle of a chart why it is empty.
pub(super) fn say(area: &Area, message: &str) -> Drawn {
    let centred = font(12.0).pos(Pos::new(HPos::Center, VPos::Center));
    area.draw_text(message, &centred, (SIZE.0 as i32 / 2 + 24, SIZE.1 as i32 / 2 - 20))
}
