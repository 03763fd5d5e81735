//! The plots with a rising curve a method: proofs over time, and the profiles of performance and of quality.

use plotters::prelude::*;

use super::axes::{self, Axis, SHORTEST_SECONDS};
use super::style::{Style, legend, size_with_legend};
use super::{Area, Drawn, Plot, plot};
use crate::figures::criterion_name;
use crate::study::quality::Gaps;
use crate::{MethodName, ProofTimes, Report};

const MARK_SPACING: usize = 72;
/// A logarithmic axis has no zero.
const LEAST_PERCENT: f64 = 0.001;

/// A method and the x at which its curve rises by one step, in order.
type Curve = (Style, Vec<f64>);

pub(super) fn cactus(report: &Report) -> Plot {
    let curves = curves(report, |times, method| times.seconds(method));
    let limit = report.campaign.longest_limit();
    let (least, most) = extent(&curves).unwrap_or((limit / 100.0, limit));
    let instances: u64 = report.cells.iter().map(|cell| cell.instances).sum();
    let x = Axis::logarithmic("Time on one instance (s)", least, most.max(limit));
    let y = Axis::counting("Instances proved", instances.max(1) as f64);
    let caption = "The instances that each method proves, for its own objective, against the time allowed \
        for each instance.";
    let end = most.max(limit).log10();
    plot("cactus", caption, size_with_legend(&styles(&curves)), |area| {
        draw(area, "Instances proved over time", (&x, &y), &curves, 1.0, end)?;
        if extent(&curves).is_none() { axes::say(area, "Nothing is proved yet") } else { Ok(()) }
    })
}

pub(super) fn profile(report: &Report) -> Plot {
    let methods = &report.campaign.methods;
    // Only an instance that every method has finished has a fastest method.
    let is_complete = |times: &ProofTimes| times.0.len() == methods.len();
    let curves = curves(report, |times, method| {
        let unit = match report.baseline {
            Some(baseline) => Some(times.seconds(baseline)?)
                .filter(|it| it.is_finite())
                .unwrap_or(report.campaign.longest_limit()),
            None => times.0.iter().filter_map(|(_, seconds)| *seconds).reduce(f64::min)?,
        };
        let own = times.seconds(method).filter(|_| is_complete(times))?;
        Some(own.max(SHORTEST_SECONDS) / unit.max(SHORTEST_SECONDS))
    });
    let complete = report.proof_times.iter().filter(|times| is_complete(times)).count();
    let (least, most) = extent(&curves).unwrap_or((1.0, 10.0));
    let (whose, which) = match report.baseline {
        Some(baseline) => (
            "the baseline's",
            format!(" The baseline is {baseline}, and counts as the time limit where it has no proof."),
        ),
        None => ("the fastest method's", String::new()),
    };
    let x = Axis::logarithmic(format!("Time as a multiple of {whose}"), least.min(1.0), most);
    let y = Axis::counting("Instances proved (%)", 100.0);
    let caption = format!(
        "The share of the instances that each method proves within a multiple of {whose} time. \
         It covers the instances that every method has finished ({complete}).{which}"
    );
    let step = 100.0 / complete.max(1) as f64;
    plot("profile", &caption, size_with_legend(&styles(&curves)), |area| {
        draw(area, "Performance profile", (&x, &y), &curves, step, x.range.end)?;
        if complete == 0 { axes::say(area, "No instance has every method's result yet") } else { Ok(()) }
    })
}

/// `gaps` are of one criterion.
pub(super) fn quality(report: &Report, gaps: &[Gaps]) -> Plot {
    let in_percent =
        |row: &Gaps| row.relative_gaps.iter().map(|gap| (100.0 * gap).max(LEAST_PERCENT)).collect();
    let curves = Vec::from_iter(gaps.iter().map(|row| (Style::of(report, row.method), in_percent(row))));
    let (criterion, instances) =
        (gaps[0].criterion, gaps.iter().map(|row| row.closeness.instances).max().unwrap_or(1));
    let x =
        Axis::logarithmic("Relative gap (%)", LEAST_PERCENT, extent(&curves).map_or(1.0, |x| x.1.max(0.1)));
    let y = Axis::counting("Instances (%)", 100.0);
    let caption = format!(
        "The share of the {instances} instances with a certified {} on which each method comes within a gap of it, as a \
         share of the optimum. A gap of 0 is drawn at the left edge.",
        criterion_name(criterion)
    );
    plot(&format!("quality-{criterion}"), &caption, size_with_legend(&styles(&curves)), |area| {
        let title = format!("Profile of quality: {}", criterion_name(criterion));
        draw(area, &title, (&x, &y), &curves, 100.0 / instances as f64, x.range.end)
    })
}

fn curves(report: &Report, x: impl Fn(&ProofTimes, MethodName) -> Option<f64>) -> Vec<Curve> {
    let curve = |&method: &MethodName| {
        let steps = report.proof_times.iter().filter_map(|times| x(times, method)).filter(|x| x.is_finite());
        let mut steps: Vec<f64> = steps.map(|x| x.max(SHORTEST_SECONDS)).collect();
        steps.sort_by(f64::total_cmp);
        (Style::of(report, method), steps)
    };
    report.campaign.methods.iter().map(curve).collect()
}

fn styles(curves: &[Curve]) -> Vec<Style> {
    curves.iter().map(|curve| curve.0).collect()
}

fn extent(curves: &[Curve]) -> Option<(f64, f64)> {
    let all = || curves.iter().flat_map(|(_, steps)| steps).copied();
    all().reduce(f64::min).zip(all().reduce(f64::max))
}

/// Draws each curve as stairs that rise by `step`, out to the exponent `end`.
fn draw(area: &Area, title: &str, axes: (&Axis, &Axis), curves: &[Curve], step: f64, end: f64) -> Drawn {
    axes::chart(area, title, axes, |pixel| {
        for (index, (style, steps)) in curves.iter().enumerate() {
            let corners = steps.iter().zip(1..).map(|(x, count)| pixel(x.log10(), f64::from(count) * step));
            let stairs = stairs(corners, pixel(end, 0.0));
            // Staggered, so that the marks of curves that coincide can all be seen.
            let (first, last) = (stairs.first().map_or(0, |at| at.0), stairs.last().map_or(-1, |at| at.0));
            let columns = pixel(axes.0.range.start, 0.0).0 + 8 + 12 * index as i32..=last;
            for x in columns.step_by(MARK_SPACING).filter(|&x| x >= first) {
                style.mark(area, (x, stairs[stairs.partition_point(|at| at.0 <= x) - 1].1))?;
            }
            area.draw(&PathElement::new(stairs, style.line()))?;
        }
        legend(area, &styles(curves))
    })
}

/// A path up through `corners`, with at most one step a pixel, from the height of `end` to its x.
fn stairs(corners: impl Iterator<Item = (i32, i32)>, end: (i32, i32)) -> Vec<(i32, i32)> {
    let mut path: Vec<(i32, i32)> = Vec::new();
    for (x, y) in corners {
        match path.last_mut() {
            Some(last) if last.0 == x => last.1 = y,
            last => {
                let below = last.map_or(end.1, |last| last.1);
                path.extend([(x, below), (x, y)]);
            }
        }
    }
    path.extend(path.last().map(|&(x, y)| (end.0.max(x), y)));
    path
}
