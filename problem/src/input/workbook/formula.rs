//! What a formula's text says about its stored value. No formula is ever computed here.

use std::hash::{DefaultHasher, Hash, Hasher};

/// The same for the copies of a formula down a column.
pub(super) fn shape(formula: &str, column: u32) -> u64 {
    let mut hasher = DefaultHasher::new();
    column.hash(&mut hasher);
    formula.bytes().filter(|byte| !byte.is_ascii_digit()).for_each(|byte| hasher.write_u8(byte));
    hasher.finish()
}

/// How far the value may be off through the rounding of doubles. `operand` gives the magnitude of the cell
/// in a column of the formula's own `row`, and how far that may be off.
///
/// A difference keeps the absolute error of its operands, which for two dates is a microsecond.
pub(super) fn noise(formula: &str, row: u32, operand: impl Fn(u32) -> Option<(f64, f64)>) -> f64 {
    let (mut noise, mut gain) = (0.0f64, 1.0);
    let (share, mut before) = (if formula.contains('-') { 2.0 * f64::EPSILON } else { 0.0 }, None);
    for piece in
        formula.split_inclusive(|letter: char| !letter.is_ascii_alphanumeric() && !".$".contains(letter))
    {
        let word = piece.trim_end_matches(|letter: char| !letter.is_ascii_alphanumeric());
        let after = piece[word.len()..].chars().next_back();
        match (word.parse::<f64>().ok().filter(|factor| factor.is_normal()), before) {
            (Some(factor), Some('/')) => gain /= factor,
            (Some(factor), _) if [before, after].contains(&Some('*')) => gain *= factor,
            _ => {
                let (magnitude, own) = column_in(word, row).and_then(&operand).unwrap_or_default();
                noise = noise.max(own + share * magnitude);
            }
        }
        before = after.filter(|&letter| letter != ' ').or(before);
    }
    noise * gain
}

/// The column of a reference such as `C2`, `$C2` or OpenDocument's `.C2`, if it is to `row`.
fn column_in(reference: &str, row: u32) -> Option<u32> {
    let reference = reference.replace(['$', '.'], "").to_ascii_uppercase();
    let (letters, number) = reference.split_at(reference.find(|letter: char| !letter.is_ascii_uppercase())?);
    let is_own = (1..=3).contains(&letters.len()) && number.parse::<u32>().ok()?.checked_sub(1) == Some(row);
    is_own.then(|| letters.bytes().fold(0, |column, letter| 26 * column + u32::from(letter - b'A') + 1) - 1)
}

/// A cell's name, such as `A4`.
pub(super) fn cell_name((row, column): (u32, u32)) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    format!("{}{}", String::from_iter(letters.iter().rev()), u64::from(row) + 1)
}

/// `number` as a spreadsheet shows it: to 15 digits, and to fewer if the rest is within its `noise`.
/// A whole number is exact, and stays.
pub(super) fn shown(number: f64, noise: f64) -> f64 {
    let rounded = |digits: usize| format!("{number:.*e}", digits - 1).parse().unwrap_or(number);
    // The noise is only an estimate, so it may never change the first five digits.
    let noise = noise.min(1e-5 * number.abs());
    match number.fract() {
        0.0 => number,
        _ if noise > 0.0 => {
            (1..15).map(rounded).find(|short: &f64| (short - number).abs() <= noise).unwrap_or(rounded(15))
        }
        _ => rounded(15),
    }
}
