//! One time as it is written: a number, a duration or a size.

pub(crate) mod duration;
pub(crate) mod number;
pub(crate) mod size;
mod style;

pub use style::TimeStyle;

use super::DecimalMark;
use duration::is_duration;
use number::Decimal;

/// A number, a duration in seconds, or a size in bytes.
pub(crate) fn parse_time(text: &str, mark: DecimalMark) -> Option<(Decimal, TimeStyle)> {
    let number = Decimal::parse(text, mark).map(|value| (value, TimeStyle::Number));
    number.or_else(|| duration::parse(text, mark)).or_else(|| size::parse(text, mark, false))
}

/// Whether `text` is a time with either decimal mark.
pub(crate) fn is_time(text: &str) -> bool {
    number::is_number(text) || has_unit(text)
}

pub(crate) fn has_unit(text: &str) -> bool {
    is_duration(text) || size::is_size(text)
}

/// Joins the words that make one time, as `2m` and `10s` do, or `5` and `min`, or `1.5` and `GiB`.
pub(crate) fn join_parts(words: Vec<String>) -> Vec<String> {
    let mut joined: Vec<String> = Vec::with_capacity(words.len());
    for word in words {
        joined.push(word);
        while let [.., before, last] = &mut joined[..]
            && before.starts_with(|first: char| first.is_ascii_digit())
            // A single letter after a number is as likely a name as a size's suffix.
            && let whole = format!("{before} {last}")
            && (is_duration(&whole) || last.len() > 1 && size::is_size(&whole))
            // In `1 250ms` the 1 is a row's number, and no thousand.
            && !(number::is_number(before) && last.starts_with(|first: char| first.is_ascii_digit()))
        {
            *before = whole;
            joined.pop();
        }
    }
    joined
}
