//! Times written as sizes, such as `12K` or `3.5 MiB`. They are read as bytes, exactly.

use super::TimeStyle;
use super::number::Decimal;
use crate::input::DecimalMark;

/// A small `m` is minutes, unless the caller knows that it `is_mega`.
pub(crate) fn parse(text: &str, mark: DecimalMark, is_mega: bool) -> Option<(Decimal, TimeStyle)> {
    let (number, suffix) =
        text.split_at(text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic()).len());
    if !(1..=5).contains(&suffix.len()) || suffix == "m" && !is_mega {
        return None;
    }
    let (letter, base, style) = match *suffix.to_ascii_uppercase().as_bytes() {
        [b'B'] | [b'B', b'Y', b'T', b'E'] | [b'B', b'Y', b'T', b'E', b'S'] => {
            (b' ', 1, TimeStyle::DecimalSize)
        }
        [letter] | [letter, b'I'] | [letter, b'I', b'B'] => (letter, 1024, TimeStyle::BinarySize),
        [letter, b'B'] => (letter, 1000, TimeStyle::DecimalSize),
        _ => return None,
    };
    let power = b" KMGTP".iter().position(|&known| known == letter)?;
    let count = Decimal::parse(number.trim_end(), mark).filter(|count| !count.is_negative)?;
    Some(((0..power).try_fold(count, |count, _| Decimal::ZERO.plus(count, base, 0))?, style))
}

pub(crate) fn is_size(text: &str) -> bool {
    DecimalMark::ALL.iter().any(|&mark| parse(text, mark, false).is_some())
}
