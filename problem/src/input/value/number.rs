//! One written number, read exactly.

use crate::input::DecimalMark;

/// Characters that only ever separate thousands.
const GROUPING: [char; 6] = [' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];
const MINUS: [char; 3] = ['-', '−', '–'];

/// Digits past this many are far below any unit that the limit on the total allows.
const KEPT_DIGITS: u128 = 10u128.pow(28);

/// The value `digits` × 10^`exponent`, cut after its first digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub(crate) is_negative: bool,
    digits: u128,
    exponent: i32,
    /// The fewest decimals that write the uncut value exactly.
    decimals: u32,
}

impl Decimal {
    pub(crate) const ZERO: Self = Self { is_negative: false, digits: 0, exponent: 0, decimals: 0 };

    pub(crate) fn parse(text: &str, mark: DecimalMark) -> Option<Self> {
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
        // A file's size keeps these counts far inside an i32.
        let (mut digits, mut cut, mut zeros) = (0u128, 0, 0);
        for digit in whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit) {
            zeros = if digit == b'0' { zeros + 1 } else { 0 };
            if digits < KEPT_DIGITS {
                digits = digits * 10 + u128::from(digit - b'0');
            } else {
                cut += 1;
            }
        }
        let last = exponent - fraction.len() as i32;
        let value = Self {
            is_negative: has_minus,
            digits,
            exponent: last + cut,
            decimals: (last + zeros).min(0).unsigned_abs(),
        };
        Some(value.shortened())
    }

    /// With no sign and no exponent, as a part of a duration is.
    pub(crate) fn parse_plain(text: &str, mark: DecimalMark) -> Option<Self> {
        text.chars()
            .all(|letter| letter.is_ascii_digit() || ".,".contains(letter))
            .then(|| Self::parse(text, mark))?
    }

    fn shortened(mut self) -> Self {
        if self.digits == 0 {
            return Self::ZERO;
        }
        while self.digits.is_multiple_of(10) {
            (self.digits, self.exponent) = (self.digits / 10, self.exponent + 1);
        }
        self
    }

    /// This plus `part` × `factor` × 10^`power`, unless that has too many digits.
    pub(crate) fn plus(self, part: Self, factor: u32, power: i32) -> Option<Self> {
        let exponent = self.exponent.min(part.exponent + power);
        let aligned =
            |digits: u128, from: i32| digits.checked_mul(10u128.checked_pow(from.abs_diff(exponent))?);
        let digits = aligned(self.digits, self.exponent)?
            .checked_add(aligned(part.digits.checked_mul(factor.into())?, part.exponent + power)?)?;
        let sum = Self { digits, exponent, ..Self::ZERO }.shortened();
        let is_whole = part.digits < KEPT_DIGITS / 10 && part.decimals == part.exponent.min(0).unsigned_abs();
        is_whole.then_some(Self { decimals: sum.exponent.min(0).unsigned_abs(), ..sum })
    }

    pub(crate) fn decimals(self) -> u32 {
        self.decimals
    }

    /// The magnitude times 10^`decimals`, with a half rounded up. It saturates.
    pub(crate) fn scaled(self, decimals: u32) -> u64 {
        let shift = self.exponent.saturating_add_unsigned(decimals);
        let power = 10u128.saturating_pow(shift.unsigned_abs());
        let scaled = if shift >= 0 {
            self.digits.saturating_mul(power)
        } else {
            self.digits.saturating_add(power / 2) / power
        };
        scaled.try_into().unwrap_or(u64::MAX)
    }

    /// For telling what a number is, and never for its value.
    pub(crate) fn approximate(self) -> f64 {
        self.digits as f64 * 10f64.powi(self.exponent)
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

/// Whether `text` is a whole number such as `1,250,000`.
pub(crate) fn is_grouped_by_commas(text: &str) -> bool {
    text.contains(',') && is_whole_part(text, ',')
}

/// Whether `text` is a number with either decimal mark.
pub(crate) fn is_number(text: &str) -> bool {
    DecimalMark::ALL.iter().any(|&mark| Decimal::parse(text, mark).is_some())
}

/// A count, which spreadsheets may write as `5.0`. It saturates.
pub(crate) fn count(text: &str) -> Option<usize> {
    let mut readings = DecimalMark::ALL.iter().filter_map(|&mark| Decimal::parse(text, mark));
    let value = readings.next().filter(|&first| readings.all(|other| other == first))?;
    (!value.is_negative && value.decimals() == 0).then(|| value.scaled(0).try_into().unwrap_or(usize::MAX))
}

/// A number to the nearest whole one, by either mark.
pub(crate) fn whole_part(text: &str) -> Option<usize> {
    let value = DecimalMark::ALL.iter().find_map(|&mark| Decimal::parse(text, mark))?;
    Some(value.scaled(0).try_into().unwrap_or(usize::MAX))
}

/// Whether the numbers go up one by one, as row numbers do.
pub(crate) fn count_up<'a>(texts: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<usize>> = texts.map(count).collect();
    numbers.is_some_and(|numbers| numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1])))
}

/// Whether `text` is an amount of something, such as `3m45`, `~20` or `$5`, and no date.
pub(crate) fn is_amount(text: &str) -> bool {
    let is_date = ['-', '/', '.'].iter().any(|&mark| {
        text.split(mark).filter(|part| part.starts_with(|first: char| first.is_ascii_digit())).count() >= 3
    });
    !is_date
        && text
            .trim_start_matches(['~', '<', '>', '≈', '$', '€', '£', '(', ' '])
            .starts_with(|first: char| first.is_ascii_digit())
}

/// Whether `text` is how people and programs write "no value".
pub(crate) fn is_missing(text: &str) -> bool {
    const MARKERS: [&str; 11] = ["", "-", "--", "?", "na", "n/a", "#n/a", "nan", "null", "none", "tbd"];
    const SPREADSHEET_ERRORS: [&str; 7] =
        ["#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#spill!"];
    MARKERS.iter().chain(&SPREADSHEET_ERRORS).any(|marker| marker.eq_ignore_ascii_case(text))
}

/// Whether `text` stands where a time was meant, well written or not. It is then no heading.
pub(crate) fn is_meant_as_time(text: &str) -> bool {
    let hedges = ["about ", "approx. ", "approx ", "ca. ", "~", "≈", "<", ">"];
    let bare = hedges.iter().find_map(|hedge| text.strip_prefix(hedge)).unwrap_or(text).trim_start();
    let unsigned = bare.trim_start_matches(MINUS).trim_start_matches(['+', '.']);
    unsigned.starts_with(|first: char| first.is_ascii_digit() || ('０'..='９').contains(&first))
        || is_missing(text)
        || ["inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(unsigned))
}
