//! One method's time against another's, a point an instance.

use std::collections::BTreeSet;

use plotters::prelude::*;

use super::axes::{self, Axis, SHORTEST_SECONDS};
use super::style::{LEGEND_ROW, Style, legend_label};
use super::{INK, Plot, SIZE};
use crate::{MethodName, Report};

const LONGEST_TITLE: usize = 38;

pub(super) fn plot(report: &Report, across: MethodName, up: MethodName) -> Plot {
    let limit = report.campaign.longest_limit();
    let pairs = report.proof_times.iter().filter_map(|times| times.seconds(across).zip(times.seconds(up)));
    let shown = |seconds: f64| if seconds.is_finite() { seconds.max(SHORTEST_SECONDS) } else { limit };
    let points: Vec<_> = pairs.map(|(x, y)| (shown(x), shown(y), x.is_finite() && y.is_finite())).collect();
    let all = || points.iter().flat_map(|&(x, y, _)| [x, y]);
    // A little beyond the limit, so that the unproved are not on the frame.
    let (least, most) = (all().fold(limit / 10.0, f64::min), all().fold(limit, f64::max) * 1.5);
    let [x, y] = [across, up].map(|method| Axis::logarithmic(format!("{method} (s)"), least, most));
    let caption = format!(
        "Each point is an instance; above the diagonal, {across} is faster than {up}. \
         A cross is an instance that one or both did not prove, drawn at the time limit."
    );
    // The axes have both names, however long.
    let title = Some(format!("{up} against {across}")).filter(|title| title.len() <= LONGEST_TITLE);
    super::plot(&format!("scatter-{up}-{across}"), &caption, (SIZE.0, SIZE.1 + 8 + LEGEND_ROW), |area| {
        axes::chart(area, title.as_deref().unwrap_or("One method against another"), (&x, &y), |pixel| {
            if points.is_empty() {
                return axes::say(area, "No instance has both results yet");
            }
            let (low, high, limit) = (x.range.start, x.range.end, limit.log10());
            area.draw(&PathElement::new([pixel(low, low), pixel(high, high)], INK.mix(0.6)))?;
            area.draw(&PathElement::new(
                [pixel(low, limit), pixel(limit, limit), pixel(limit, low)],
                INK.mix(0.35),
            ))?;
            // Points that share two pixels are drawn once, which bounds the file's size.
            let coarse = |(x, y): (i32, i32)| (x & !1, y & !1);
            let dots: BTreeSet<_> = points
                .iter()
                .map(|&(x, y, is_proved)| (is_proved, coarse(pixel(x.log10(), y.log10()))))
                .collect();
            let legend = [(true, (90, SIZE.1 as i32 + 14)), (false, (220, SIZE.1 as i32 + 14))];
            legend_label(area, "both proved", legend[0].1)?;
            legend_label(area, "not both", legend[1].1)?;
            for (is_proved, at) in dots.into_iter().chain(legend) {
                match is_proved {
                    true => area.draw(&Circle::new(at, 3, Style::of(report, up).colour.mix(0.7).filled()))?,
                    false => area.draw(&Cross::new(at, 3, INK.mix(0.7)))?,
                }
            }
            Ok(())
        })
    })
}
