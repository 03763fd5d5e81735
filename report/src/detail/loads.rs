//! A schedule's loads as bars, the heaviest first.

use std::cmp::Reverse;

use evenload_problem::{Case, Schedule};
use maud::{Markup, html};

use crate::text::visible;

const MOST_BARS: usize = 32;
/// With more jobs, a bar does not show each.
const MOST_JOBS: usize = 1000;
const SHADES: [&str; 2] = ["#0072b2", "#56b4e9"];

/// The machines to draw: all of them, or some at even steps from the heaviest to the lightest.
fn machines(schedule: &Schedule) -> Vec<usize> {
    let mut all: Vec<usize> = (0..schedule.loads().len()).collect();
    all.sort_by_key(|&machine| Reverse(schedule.loads()[machine]));
    if all.len() <= MOST_BARS {
        return all;
    }
    (0..MOST_BARS).map(|bar| all[bar * (all.len() - 1) / (MOST_BARS - 1)]).collect()
}

fn caption(schedule: &Schedule) -> Option<String> {
    let all = schedule.loads().len();
    (all > MOST_BARS).then(|| {
        format!("{MOST_BARS} of the {all} machines, at even steps from the heaviest to the lightest.")
    })
}

/// What `time` is of the makespan.
fn share(time: u64, schedule: &Schedule) -> f64 {
    time as f64 / schedule.criteria().makespan.max(1) as f64
}

pub(super) fn lines(case: &Case, schedule: &Schedule, width: usize) -> Vec<String> {
    let (number_width, load_width) =
        ((schedule.loads().len() - 1).to_string().len(), case.unscaled(schedule.criteria().makespan).len());
    let room = width.saturating_sub(number_width + load_width + 11).clamp(10, 60);
    let line = |machine: usize| {
        let load = schedule.loads()[machine];
        let bar = "█".repeat((share(load, schedule) * room as f64).round() as usize);
        format!("machine {machine:>number_width$}  {:>load_width$} {bar}", case.unscaled(load))
    };
    machines(schedule).into_iter().map(line).chain(caption(schedule)).collect()
}

pub(super) fn picture(case: &Case, schedule: &Schedule) -> Markup {
    const LEFT: f64 = 100.0;
    const LENGTH: f64 = 640.0;
    const ROW: usize = 20;
    let (shown, times) = (machines(schedule), case.instance.times());
    // Each job's start, time and label.
    let pieces = |machine: usize| {
        let name = |job: usize| {
            case.job_names
                .as_ref()
                .map_or_else(|| format!("job {job}"), |names| visible(&names[job]).into_owned())
        };
        if times.len() > MOST_JOBS {
            return vec![(0, schedule.loads()[machine], "all its jobs".to_owned())];
        }
        let mut jobs: Vec<_> =
            (0..times.len()).filter(|&job| schedule.assignment()[job] as usize == machine).collect();
        jobs.sort_by_key(|&job| Reverse(times[job]));
        jobs.into_iter()
            .scan(0, |end, job| Some((std::mem::replace(end, *end + times[job]), times[job], name(job))))
            .collect()
    };
    let length = |time| format!("{:.1}", LENGTH * share(time, schedule));
    let height = ROW * shown.len();
    html! {
        figure {
            svg.loads role="img" aria-label="The machines' loads" width="900" height=(height) viewBox={ "0 0 900 " (height) } {
                @for (row, &machine) in shown.iter().enumerate() {
                    g transform={ "translate(" (LEFT) " " (row * ROW) ")" } {
                        text x="-8" y="14" text-anchor="end" { "machine " (machine) }
                        @for (place, (start, time, label)) in pieces(machine).into_iter().enumerate() {
                            rect x=(length(start)) y="2" width=(length(time)) height="16" fill=(SHADES[place % 2]) {
                                title { (label) ": " (case.unscaled(time)) }
                            }
                        }
                        text x=(LENGTH + 8.0) y="14" { (case.unscaled(schedule.loads()[machine])) }
                    }
                }
            }
            @if let Some(caption) = caption(schedule) { figcaption { (caption) } }
        }
    }
}
