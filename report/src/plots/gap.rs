//! Each method's mean gap to the certified optima, against time.

use plotters::prelude::*;

use super::Plot;
use super::axes::{self, Axis};
use super::style::{Style, legend, size_with_legend};
use crate::Report;

/// A logarithmic axis has no zero.
const LEAST_PERCENT: f64 = 0.001;
const POINTS_A_MARK: usize = 20;

/// `None` if no optimum is certified.
pub(super) fn plot(report: &Report) -> Option<Plot> {
    let curves = &report.gap_curves;
    let limit = curves.first()?.points.last()?.0;
    let first_drops = curves.iter().filter_map(|curve| curve.points.iter().find(|point| point.1 < 1.0));
    let x =
        Axis::logarithmic("Time (s)", first_drops.map(|point| point.0).fold(limit / 10.0, f64::min), limit);
    let y = Axis::logarithmic("Mean gap (%)", LEAST_PERCENT, 100.0);
    let styles: Vec<_> = curves.iter().map(|curve| Style::of(report, curve.method)).collect();
    let caption = "The mean of (value - optimum) / value at each time, for each method's own objective, over the \
                   results whose optimum is certified. With no schedule yet it is 100%; a gap of 0 is drawn at the foot.";
    Some(super::plot("gap", caption, size_with_legend(&styles), |area| {
        axes::chart(area, "Gap to the optimum over time", (&x, &y), |pixel| {
            for (index, (curve, style)) in curves.iter().zip(&styles).enumerate() {
                let shown = curve.points.iter().filter(|point| point.0.log10() >= x.range.start - 1e-9);
                let points: Vec<_> = shown
                    .map(|&(seconds, gap)| pixel(seconds.log10(), (100.0 * gap).max(LEAST_PERCENT).log10()))
                    .collect();
                // Staggered, so that the marks of curves that coincide can all be seen.
                points
                    .iter()
                    .skip(3 * index % POINTS_A_MARK)
                    .step_by(POINTS_A_MARK)
                    .try_for_each(|&at| style.mark(area, at))?;
                let stairs = points.windows(2).flat_map(|pair| [pair[0], (pair[1].0, pair[0].1), pair[1]]);
                area.draw(&PathElement::new(stairs.collect::<Vec<_>>(), style.line()))?;
            }
            legend(area, &styles)
        })
    }))
}
