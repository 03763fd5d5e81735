//! Numbers as the tables show them.

use evenload_problem::Objective;

/// Stands where there is no figure.
pub(crate) const NONE: &str = "-";
/// Follows a count that may still rise.
const UNFINISHED: &str = "*";

pub(crate) fn or_none(value: Option<f64>, show: fn(f64) -> String) -> String {
    value.map_or_else(|| NONE.to_owned(), show)
}

pub(crate) fn seconds(seconds: f64) -> String {
    match seconds {
        ..0.0005 => "<.001".to_owned(),
        ..0.9995 => format!("{seconds:.3}"),
        ..9.995 => format!("{seconds:.2}"),
        _ => format!("{seconds:.1}"),
    }
}

/// About three significant digits, at any size.
pub(crate) fn significant(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        0.01..1.0 => format!("{value:.3}"),
        1.0..10.0 => format!("{value:.2}"),
        10.0..100.0 => format!("{value:.1}"),
        100.0..1e6 => format!("{value:.0}"),
        _ => format!("{value:.1e}"),
    }
}

/// A share, without its sign.
pub(crate) fn percentage(share: f64) -> String {
    significant(100.0 * share)
}

pub(crate) fn criterion_name(criterion: Objective) -> &'static str {
    if criterion == Objective::Nsswd { "NSSWD" } else { criterion.name() }
}

pub(crate) fn count(count: u64, is_finished: bool) -> String {
    format!("{count}{}", if is_finished { "" } else { UNFINISHED })
}

/// A whole percentage that is 0 only for none and 100 only for all.
pub(crate) fn percent(part: u64, whole: u64) -> u64 {
    match part {
        0 => 0,
        _ if part >= whole => 100,
        _ => ((200 * part + whole) / (2 * whole)).clamp(1, 99),
    }
}

/// A span of time in its two largest units.
pub fn span_of_time(seconds: f64) -> String {
    let seconds = seconds.ceil() as u64;
    match seconds {
        ..60 => format!("{seconds} s"),
        60..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        3600..86_400 => format!("{} h {} min", seconds / 3600, seconds % 3600 / 60),
        _ => format!("{} d {} h", seconds / 86_400, seconds % 86_400 / 3600),
    }
}

/// `1 task`, `2 tasks`.
pub fn plural(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A value or a bound. The two may differ only in their last digits, so a time keeps them all.
pub(crate) fn figure(value: f64) -> String {
    if value.fract() == 0.0 {
        format!("{value}")
    } else {
        format!("{value:.5e}").parse::<f64>().unwrap_or(value).to_string()
    }
}
