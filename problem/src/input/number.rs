//! One written number, read exactly.

use super::DecimalMark;

/// Characters that only ever separate thousands.
const GROUPING: [char; 6] = [' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];
const MINUS: [char; 3] = ['-', '−', '–'];

/// The value `digits` × 10^`exponent`. `digits` ends in no zero, and saturates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Decimal {
    pub(super) is_negative: bool,
    digits: u64,
    exponent: i32,
}

impl Decimal {
    pub(super) fn parse(text: &str, mark: DecimalMark) -> Option<Self> {
        let (point, thousands) = match mark {
            DecimalMark::Point => ('.', ','),
            DecimalMark::Comma => (',', '.'),
        };
        let unsigned = text.strip_prefix(MINUS);
        let has_minus = unsigned.is_some();
        let text = unsigned.or(text.strip_prefix('+')).unwrap_or(text);
        let (text, exponent) = match text.split_once(['e', 'E']) {
            Some((text, exponent)) => (text, i32::from(exponent.parse::<i16>().ok()?)),
            None => (text, 0),
        };
        let (whole, fraction) = text.split_once(point).unwrap_or((text, ""));
        if !is_whole_part(whole, thousands) || !is_digits(fraction) || whole.len() + fraction.len() == 0 {
            return None;
        }
        let (mut digits, mut zeros) = (0u64, 0u32);
        for digit in whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit) {
            zeros += 1;
            if digit != b'0' {
                let shifted = digits.saturating_mul(10u64.saturating_pow(zeros));
                (digits, zeros) = (shifted.saturating_add(u64::from(digit - b'0')), 0);
            }
        }
        // A file's size keeps both counts far inside an i32.
        let exponent = if digits == 0 { 0 } else { exponent + zeros as i32 - fraction.len() as i32 };
        Some(Self { is_negative: has_minus && digits != 0, digits, exponent })
    }

    /// The fewest decimals that write the value exactly.
    pub(super) fn decimals(self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    /// The magnitude times 10^`decimals`, cut to a whole number, and saturating.
    pub(super) fn scaled(self, decimals: u32) -> u64 {
        let shift = self.exponent.saturating_add_unsigned(decimals);
        let power = 10u64.saturating_pow(shift.unsigned_abs());
        if shift >= 0 { self.digits.saturating_mul(power) } else { self.digits / power }
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Plain digits, or digits in threes with one kind of separator.
fn is_whole_part(text: &str, thousands: char) -> bool {
    let Some(separator) = text.chars().find(|letter| !letter.is_ascii_digit()) else {
        return true;
    };
    let mut groups = text.split(separator);
    let first = groups.next().unwrap_or_default();
    (separator == thousands || GROUPING.contains(&separator))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Whether `text` is a number with either decimal mark.
pub(super) fn is_number(text: &str) -> bool {
    DecimalMark::ALL.iter().any(|&mark| Decimal::parse(text, mark).is_some())
}

/// A count, which spreadsheets may write as `5.0`. It saturates.
pub(super) fn count(text: &str) -> Option<usize> {
    let mut readings = DecimalMark::ALL.iter().filter_map(|&mark| Decimal::parse(text, mark));
    let value = readings.next().filter(|&first| readings.all(|other| other == first))?;
    (!value.is_negative && value.decimals() == 0).then(|| value.scaled(0).try_into().unwrap_or(usize::MAX))
}

/// Whether `text` is how people and programs write "no value".
pub(super) fn is_missing(text: &str) -> bool {
    const MARKERS: [&str; 11] = ["", "-", "--", "?", "na", "n/a", "#n/a", "nan", "null", "none", "tbd"];
    MARKERS.iter().any(|marker| marker.eq_ignore_ascii_case(text))
}

/// Whether `text` stands where a time was meant, well written or not. It is then no heading.
pub(super) fn is_meant_as_time(text: &str) -> bool {
    let unsigned = text.trim_start_matches(MINUS).trim_start_matches(['+', '.']);
    unsigned.starts_with(|first: char| first.is_ascii_digit())
        || is_missing(text)
        || ["inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(unsigned))
}
