//! Times written as durations, such as `3:45` or `1h 20m`. They are read as seconds, exactly.

use super::DecimalMark;
use super::number::{self, Decimal};
use crate::Case;

/// How an input wrote its times, so that output can do the same. Every style but the first is of seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum TimeStyle {
    /// `225`
    #[default]
    Number,
    /// `3:45`
    Minutes,
    /// `1:05:15`
    Hours,
    /// `1-02:00:00`, as Slurm has it.
    Days,
    /// `1h 20m`
    Units,
}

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

impl TimeStyle {
    /// A time or a load of `case`, exactly.
    pub fn write(self, case: &Case, time: u64) -> String {
        let plain = case.unscaled(time);
        let (whole, fraction) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
        let whole: u64 = whole.parse().expect("it is no more than the time");
        let (days, hours, minutes, seconds) = (whole / 86_400, whole / 3600, whole / 60 % 60, whole % 60);
        match self {
            Self::Number => plain,
            Self::Minutes => format!("{}:{seconds:02}{fraction}", whole / 60),
            Self::Hours => format!("{hours}:{minutes:02}:{seconds:02}{fraction}"),
            Self::Days if days == 0 => format!("{hours:02}:{minutes:02}:{seconds:02}{fraction}"),
            Self::Days => format!("{days}-{:02}:{minutes:02}:{seconds:02}{fraction}", hours % 24),
            Self::Units => {
                let larger = [(days, 'd'), (hours % 24, 'h'), (minutes, 'm')]
                    .into_iter()
                    .filter(|&(count, _)| count > 0);
                let mut parts: Vec<_> = larger.map(|(count, unit)| format!("{count}{unit}")).collect();
                let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
                if parts.is_empty() || seconds > 0 || !fraction.is_empty() {
                    parts.push(format!("{seconds}{fraction}s"));
                }
                parts.join(" ")
            }
        }
    }
}

/// A number, or a duration in seconds.
pub(super) fn parse_time(text: &str, mark: DecimalMark) -> Option<(Decimal, TimeStyle)> {
    Decimal::parse(text, mark).map(|value| (value, TimeStyle::Number)).or_else(|| parse(text, mark))
}

/// Whether `text` is a number or a duration, with either decimal mark.
pub(super) fn is_time(text: &str) -> bool {
    number::is_number(text) || is_duration(text)
}

pub(super) fn is_duration(text: &str) -> bool {
    DecimalMark::ALL.iter().any(|&mark| parse(text, mark).is_some())
}

fn parse(text: &str, mark: DecimalMark) -> Option<(Decimal, TimeStyle)> {
    if text.len() > MAX_BYTES {
        return None;
    }
    if text.contains(':') {
        return clock(text, mark);
    }
    // ISO 8601, in which an M before the T would be months. A capital M alone is megabytes.
    let text = match text.strip_prefix('P').and_then(|rest| rest.split_once('T')) {
        Some((days, rest)) if !days.contains('M') => format!("{days}{rest}"),
        _ if number::is_size(text) => return None,
        _ => text.to_owned(),
    };
    Some((with_units(&text.to_lowercase(), mark)?, TimeStyle::Units))
}

/// `M:SS` or `H:MM:SS`, after Slurm's `D-` or Python's `D days, `. Slurm's `D-HH:MM` has no seconds.
fn clock(text: &str, mark: DecimalMark) -> Option<(Decimal, TimeStyle)> {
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
    let is_sixtieths = |field: &str| {
        matches!(field.as_bytes(), [b'0'..=b'5', b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9', b'.' | b',', ..])
    };
    let is_whole = |field: &&str| field.bytes().all(|byte| byte.is_ascii_digit());
    if ![days, hours, minutes].iter().all(is_whole)
        || !is_sixtieths(seconds)
        || style != TimeStyle::Minutes && !is_sixtieths(minutes)
    {
        return None;
    }
    let mut parts = fields.iter().zip([86_400, 3600, 60, 1]);
    let total = parts.try_fold(Decimal::ZERO, |total, (field, factor)| {
        total.plus(Decimal::parse_plain(field, mark)?, factor, 0)
    });
    Some((total?, style))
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

/// Joins the words that make one duration, as `2m` and `10s` do, or `5` and `min`.
pub(super) fn join_parts(words: Vec<String>) -> Vec<String> {
    let mut joined: Vec<String> = Vec::with_capacity(words.len());
    for word in words {
        joined.push(word);
        while let [.., before, last] = &mut joined[..]
            && before.starts_with(|first: char| first.is_ascii_digit())
            && is_duration(&format!("{before} {last}"))
            // In `1 250ms` the 1 is a row's number, and no thousand.
            && !(number::is_number(before) && last.starts_with(|first: char| first.is_ascii_digit()))
        {
            *before = format!("{before} {last}");
            joined.pop();
        }
    }
    joined
}
