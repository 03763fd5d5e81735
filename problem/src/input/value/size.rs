//! Times written as sizes, such as `12K` or `3.5 MiB`. They are read as bytes, exactly.

use super::TimeStyle;
use super::number::Decimal;
use crate::input::DecimalMark;

/// What a file means by the suffixes that have two meanings.
#[derive(Clone, Copy)]
pub(crate) struct Suffixes {
    /// That of a letter with no `i` or `B` after it.
    lone_letter: TimeStyle,
    /// A small `m` is otherwise minutes.
    small_m_is_mega: bool,
}

impl Suffixes {
    pub(super) const USUAL: Self = Self { lone_letter: TimeStyle::BinarySize, small_m_is_mega: false };

    /// Those of a file with these times, if any of them is a size.
    pub(crate) fn of<'a>(times: impl Iterator<Item = &'a str>) -> Option<Self> {
        let (mut has_any, mut has_small, mut has_small_k, mut has_capital) = (false, false, false, false);
        for (_, suffix) in times.filter(|time| is_size(time)).map(split) {
            has_any = true;
            has_small |= !suffix.contains(char::is_uppercase);
            has_small_k |= suffix == "k";
            has_capital |= matches!(suffix, "M" | "G" | "T");
        }
        // Only `du --si` and `ls --si` write a small k beside a capital M.
        let lone_letter =
            if has_small_k && has_capital { TimeStyle::DecimalSize } else { TimeStyle::BinarySize };
        has_any.then_some(Self { lone_letter, small_m_is_mega: has_small })
    }

    pub(crate) fn parse(self, text: &str, mark: DecimalMark) -> Option<(Decimal, TimeStyle)> {
        let (number, suffix) = split(text);
        if !(1..=5).contains(&suffix.len()) || suffix == "p" || suffix == "m" && !self.small_m_is_mega {
            return None;
        }
        let (letter, style) = match suffix.to_ascii_uppercase().as_bytes() {
            b"B" | b"BYTE" | b"BYTES" => (b' ', TimeStyle::DecimalSize),
            &[letter] => (letter, self.lone_letter),
            &[letter, b'I'] | &[letter, b'I', b'B'] => (letter, TimeStyle::BinarySize),
            &[letter, b'B'] => (letter, TimeStyle::DecimalSize),
            _ => return None,
        };
        let power = b" KMGTP".iter().position(|&known| known == letter)?;
        let base = if style == TimeStyle::BinarySize { 1024 } else { 1000 };
        let count = Decimal::parse(number, mark).filter(|count| !count.is_negative)?;
        Some(((0..power).try_fold(count, |count, _| Decimal::ZERO.plus(count, base, 0))?, style))
    }

    /// How the suffixes are read, for a note.
    pub(crate) fn meaning(self) -> &'static str {
        match self.lone_letter {
            TimeStyle::BinarySize => "K and KiB as 1024, and kB as 1000",
            _ => "k as 1000, which is what `du --si` means by it",
        }
    }
}

fn split(text: &str) -> (&str, &str) {
    let (number, suffix) =
        text.split_at(text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic()).len());
    (number.trim_end(), suffix)
}

pub(crate) fn is_size(text: &str) -> bool {
    DecimalMark::ALL.iter().any(|&mark| Suffixes::USUAL.parse(text, mark).is_some())
}
