//! Each method's colour and shape, and the legend that shows them.

use evenload_problem::Method;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Area, Drawn, SIZE, font};
use crate::{MethodName, Report};

/// Those of Okabe and Ito, which stay apart under the common kinds of colour blindness.
const COLOURS: [u32; 6] = [0xE69F00, 0x009E73, 0xCC79A7, 0x0072B2, 0xD55E00, 0x000000];
/// From Paul Tol's muted scheme, which does too.
const DECLARED_COLOURS: [u32; 7] = [0x882255, 0x44AA99, 0x332288, 0x999933, 0x56B4E9, 0xCC6677, 0x117733];

const SQUARE: &[(i32, i32)] = &[(-4, -4), (4, -4), (4, 4), (-4, 4), (-4, -4)];
const TRIANGLE: &[(i32, i32)] = &[(0, -5), (5, 4), (-5, 4), (0, -5)];
const DIAMOND: &[(i32, i32)] = &[(0, -5), (5, 0), (0, 5), (-5, 0), (0, -5)];
const WEDGE: &[(i32, i32)] = &[(0, 5), (5, -4), (-5, -4), (0, 5)];
const BOW: &[(i32, i32)] = &[(-5, -4), (5, 4), (5, -4), (-5, 4), (-5, -4)];

#[derive(Clone, Copy)]
pub(super) struct Style {
    method: MethodName,
    pub(super) colour: RGBColor,
    /// A circle if there are none.
    corners: &'static [(i32, i32)],
    is_filled: bool,
}

impl Style {
    pub(super) fn of(report: &Report, method: MethodName) -> Self {
        let (colour, corners, is_filled) = match method {
            MethodName::BuiltIn(own) => {
                let place = Method::ALL.iter().position(|&other| other == own).unwrap_or(0);
                (COLOURS[place], [&[], SQUARE, TRIANGLE][place % 3], !own.is_model())
            }
            MethodName::Declared(_) => {
                let place = report
                    .campaign
                    .methods
                    .iter()
                    .filter(|other| other.is_declared() && **other < method)
                    .count();
                (
                    DECLARED_COLOURS[place % DECLARED_COLOURS.len()],
                    [DIAMOND, WEDGE, BOW][place % 3],
                    place % 6 < 3,
                )
            }
        };
        let [_, red, green, blue] = u32::to_be_bytes(colour);
        Self { method, colour: RGBColor(red, green, blue), corners, is_filled }
    }

    pub(super) fn line(self) -> ShapeStyle {
        self.colour.stroke_width(2)
    }

    /// A shape of the method's own at a pixel, so that no reader depends on colour alone.
    pub(super) fn mark(self, area: &Area, at: (i32, i32)) -> Drawn {
        let corners: Vec<_> = self.corners.iter().map(|(x, y)| (at.0 + x, at.1 + y)).collect();
        match (corners.is_empty(), self.is_filled) {
            (true, true) => area.draw(&Circle::new(at, 4, self.colour.filled())),
            (true, false) => area.draw(&Circle::new(at, 4, self.line())),
            (false, true) => area.draw(&Polygon::new(corners, self.colour.filled())),
            (false, false) => area.draw(&PathElement::new(corners, self.line())),
        }
    }
}

/// The height of a row of a legend, which stands below its chart.
pub(super) const LEGEND_ROW: u32 = 20;

/// The width of a legend's entry, and how many stand side by side.
fn legend_columns(styles: &[Style]) -> (u32, u32) {
    let width = 42 + 7 * styles.iter().map(|style| style.method.name().len() as u32).max().unwrap_or(0);
    (width, (SIZE.0 / width).max(1))
}

/// The size of a chart with [`legend`] below it.
pub(super) fn size_with_legend(styles: &[Style]) -> (u32, u32) {
    (SIZE.0, SIZE.1 + 8 + LEGEND_ROW * (styles.len() as u32).div_ceil(legend_columns(styles).1))
}

pub(super) fn legend(area: &Area, styles: &[Style]) -> Drawn {
    let (width, columns) = legend_columns(styles);
    let left = SIZE.0.saturating_sub(width * columns.min(styles.len() as u32)) / 2;
    for (style, place) in styles.iter().zip(0..) {
        let (column, row) = (place % columns, place / columns);
        let entry = ((left + 14 + width * column) as i32, (SIZE.1 + 14 + LEGEND_ROW * row) as i32);
        area.draw(&PathElement::new([(entry.0 - 10, entry.1), (entry.0 + 10, entry.1)], style.line()))?;
        style.mark(area, entry)?;
        legend_label(area, style.method.name(), entry)?;
    }
    Ok(())
}

/// Writes `label` to the right of the mark at `entry`.
pub(super) fn legend_label(area: &Area, label: &str, entry: (i32, i32)) -> Drawn {
    area.draw_text(label, &font(12.0).pos(Pos::new(HPos::Left, VPos::Center)), (entry.0 + 15, entry.1))
}
