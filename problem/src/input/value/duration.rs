//! Times written as durations, such as `3:45` or `1h 20m`. They are read as seconds, exactly.

use std::time::Duration;

use super::number::Decimal;
use super::{TimeStyle, size};
use crate::input::DecimalMark;

/// Each unit's length as a factor and a power of ten, and its names.
const UNITS: [(u32, i32, &[&str]); 8] = [
    (604_800, 0, &["w", "week", "weeks"]),
    (86_400, 0, &["d", "day", "days"]),
    (3600, 0, &["h", "hr", "hrs", "hour", "hours"]),
    (60, 0, &["m", "min", "mins", "minute", "minutes"]),
    (1, 0, &["s", "sec", "secs", "second", "seconds"]),
    (1, -3, &["ms", "msec", "millisecond", "milliseconds"]),
    (1, -6, &["us", "µs", "μs", "usec", "microsecond", "microseconds"]),
    (1, -9, &["ns", "nsec", "nanosecond", "nanoseconds"]),
];
/// Nothing longer is a duration, so that a long line costs nothing here.
const MAX_BYTES: usize = 100;

pub(crate) fn is_duration(text: &str) -> bool {
    DecimalMark::ALL.iter().any(|&mark| parse(text, mark).is_some())
}

pub(super) fn parse(text: &str, mark: DecimalMark) -> Option<(Decimal, TimeStyle)> {
    if text.len() > MAX_BYTES {
        return None;
    }
    if text.contains(':') {
        return clock(text, mark, is_sixtieths);
    }
    // ISO 8601, in which an M before the T would be months. A capital M alone is megabytes.
    let text = match text.strip_prefix('P').and_then(|rest| rest.split_once('T')) {
        Some((days, rest)) if !days.contains('M') => format!("{days}{rest}"),
        _ if size::is_size(text) => return None,
        _ => text.to_owned(),
    };
    Some((with_units(&text.to_lowercase(), mark)?, TimeStyle::Units))
}

/// A time as Slurm writes it, to the second. Slurm also takes fields such as the 90 in `1:90`, and so does this.
#[doc(hidden)]
pub fn slurm_time(text: &str) -> Option<Duration> {
    clock(text, DecimalMark::Point, |_| true).map(|(seconds, _)| Duration::from_secs(seconds.scaled(0)))
}

/// `M:SS` or `H:MM:SS`, after Slurm's `D-` or Python's `D days, `. Slurm's `D-HH:MM` has no seconds. `allows`
/// judges the seconds, and any minutes that follow hours.
fn clock(text: &str, mark: DecimalMark, allows: fn(&str) -> bool) -> Option<(Decimal, TimeStyle)> {
    let split =
        ["-", " days, ", " day, ", " days ", " day "].iter().find_map(|between| text.split_once(between));
    let (days, rest) = split.map_or((None, text), |(days, rest)| (Some(days), rest));
    let (fields, style) = match (days, &rest.split(':').collect::<Vec<_>>()[..]) {
        (None, &[minutes, seconds]) => (["0", "0", minutes, seconds], TimeStyle::Minutes),
        (None, &[hours, minutes, seconds]) => (["0", hours, minutes, seconds], TimeStyle::Hours),
        (Some(days), &[hours, minutes]) => ([days, hours, minutes, "00"], TimeStyle::Days),
        (Some(days), &[hours, minutes, seconds]) => ([days, hours, minutes, seconds], TimeStyle::Days),
        _ => return None,
    };
    let [days, hours, minutes, seconds] = fields;
    let is_whole = |field: &&str| field.bytes().all(|byte| byte.is_ascii_digit());
    if ![days, hours, minutes].iter().all(is_whole)
        || !allows(seconds)
        || style != TimeStyle::Minutes && !allows(minutes)
    {
        return None;
    }
    let mut parts = fields.iter().zip([86_400, 3600, 60, 1]);
    let total = parts.try_fold(Decimal::ZERO, |total, (field, factor)| {
        total.plus(Decimal::parse_plain(field, mark)?, factor, 0)
    });
    Some((total?, style))
}

fn is_sixtieths(field: &str) -> bool {
    matches!(field.as_bytes(), [b'0'..=b'5', b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9', b'.' | b',', ..])
}

/// Numbers with units that get smaller, as in `1h 20m` or `2 min 3.5 s`.
fn with_units(mut rest: &str, mark: DecimalMark) -> Option<Decimal> {
    let (mut total, mut smaller) = (None, &UNITS[..]);
    while !rest.is_empty() {
        let (count, after) = rest.split_at(rest.find(char::is_alphabetic)?);
        let (name, after) =
            after.split_at(after.find(|letter: char| !letter.is_alphabetic()).unwrap_or(after.len()));
        let place = smaller.iter().position(|(.., names)| names.contains(&name))?;
        let (factor, power, _) = smaller[place];
        total = Some(total.unwrap_or(Decimal::ZERO).plus(
            Decimal::parse_plain(count.trim(), mark)?,
            factor,
            power,
        )?);
        (rest, smaller) = (after, &smaller[place + 1..]);
    }
    total
}
