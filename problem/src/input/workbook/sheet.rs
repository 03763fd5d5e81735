//! From a sheet's cells to text with a line for each row, and what that text cannot say about them.

use std::collections::{HashMap, HashSet};
use std::iter::repeat_n;
use std::mem::replace;

use super::formula::{self, cell_name};
use crate::Case;
use crate::input::error::{Cause, Fault};
use crate::input::notes::Notes;
use crate::input::table::Used;
use crate::input::{DecimalMark, MAX_BYTES};

pub(super) const DAY: f64 = 86_400.0;
/// A date of our times, in the days that a spreadsheet counts.
const DATE: f64 = 50_000.0;
/// The seconds by which the difference of two dates may be off, if they were once saved to 15 digits.
const DATE_NOISE: f64 = 1e-5;
/// A cell's number is a double, which from here on skips whole numbers.
const FIRST_INEXACT: u64 = 1 << 53;

/// A row and a column, from 0.
type Place = (u32, u32);

#[derive(Clone)]
pub(super) enum Value {
    Empty,
    Number(f64),
    Seconds(f64),
    Date(String),
    Text(String),
    /// Such as `#DIV/0!`.
    Error(String),
}

/// A sheet's cells that hold something. An empty one is a formula with no computed value.
pub(super) struct Cells {
    cells: Vec<(Place, Value)>,
    bytes: usize,
    /// The formulas of the last row, by their cells' indices, and the index of its first cell.
    formulas: Vec<(usize, String)>,
    row_start: usize,
    /// A program that computes nothing stores 0 for a formula, unless its user gives the value.
    doubts_zeros: bool,
    /// The formulas that are 0, by index and shape, and the shapes of those that are not.
    zeros: Vec<(usize, u64)>,
    computed: HashSet<u64>,
}

impl Cells {
    pub(super) fn new(doubts_zeros: bool) -> Self {
        let (cells, formulas, zeros, computed) = Default::default();
        Self { cells, bytes: 0, formulas, row_start: 0, doubts_zeros, zeros, computed }
    }

    pub(super) fn add(&mut self, place: Place, value: Value, formula: Option<&str>) -> Result<(), Cause> {
        let text = if let Value::Date(text) | Value::Text(text) | Value::Error(text) = &value {
            &**text
        } else {
            ""
        };
        let is_blank = matches!(&value, Value::Text(text) if text.trim().is_empty());
        self.bytes += size_of::<(Place, Value)>()
            * usize::from(!matches!(value, Value::Empty) || formula.is_some())
            + text.len()
            + formula.map_or(0, |formula| formula.len() + size_of::<(usize, String)>());
        if self.bytes > 2 * MAX_BYTES {
            return Err(Cause::TooManyBytesUnpacked);
        } else if is_blank || matches!(value, Value::Empty) && formula.is_none() {
            return Ok(());
        }
        if self.cells.last().is_some_and(|((row, _), _)| *row != place.0) {
            self.end_row();
        }
        self.formulas.extend(formula.map(|formula| (self.cells.len(), formula.to_owned())));
        self.cells.push((place, value));
        Ok(())
    }

    /// Takes the noise out of the last row's formulas, now that their operands are known.
    fn end_row(&mut self) {
        let (start, mut noises) = (replace(&mut self.row_start, self.cells.len()), HashMap::new());
        for (index, formula) in self.formulas.drain(..) {
            let (row, column) = self.cells[index].0;
            let cells = &self.cells[start..];
            let noise = formula::noise(&formula, row, |column| {
                let magnitude = match cells[cells.binary_search_by_key(&column, |((_, own), _)| *own).ok()?].1
                {
                    Value::Number(number) => number.abs(),
                    Value::Seconds(seconds) => seconds.abs() / DAY,
                    Value::Date(_) => DATE,
                    _ => return None,
                };
                Some((magnitude, noises.get(&column).copied().unwrap_or(0.0)))
            });
            noises.insert(column, noise);
            match &mut self.cells[index].1 {
                Value::Empty => continue,
                Value::Number(0.0) | Value::Seconds(0.0) if self.doubts_zeros => {
                    self.zeros.push((index, formula::shape(&formula, column)));
                    continue;
                }
                Value::Number(number) => *number = formula::shown(*number, noise),
                _ => {}
            }
            self.computed.extend(self.doubts_zeros.then(|| formula::shape(&formula, column)));
        }
    }

    /// Every row is as wide as the widest, as in a spreadsheet's own CSV.
    pub(super) fn finish(mut self, mark: Option<DecimalMark>) -> Result<Sheet, Cause> {
        self.end_row();
        let mut sheet = Sheet::default();
        for &(index, shape) in &self.zeros {
            match self.computed.contains(&shape) {
                true => sheet.trusted_zeros.push(self.cells[index].0),
                false => self.cells[index].1 = Value::Empty,
            }
        }
        self.cells.sort_by_key(|&(place, _)| place);
        round_durations(&mut self.cells);
        let columns = || self.cells.iter().map(|&((_, column), _)| column as usize);
        let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
        let mut line = 0;
        for cells in self.cells.chunk_by(|one, other| one.0.0 == other.0.0) {
            let (row, mut at) = (cells[0].0.0 as usize, left);
            if sheet.text.len() + (row - line) + (right - left) > MAX_BYTES {
                return Err(Cause::TooManyBytesUnpacked);
            }
            sheet.text.extend(repeat_n('\n', row - replace(&mut line, row)));
            for (place, value) in cells {
                match value {
                    Value::Empty => sheet.uncomputed.push(*place),
                    Value::Number(number) if *number >= FIRST_INEXACT as f64 => {
                        _ = sheet.inexact_line.get_or_insert(row + 1)
                    }
                    _ => {}
                }
                sheet.text.extend(repeat_n('\t', place.1 as usize - replace(&mut at, place.1 as usize)));
                sheet.text.push_str(&written(value, mark).replace(char::is_control, " "));
                if sheet.text.len() > MAX_BYTES {
                    return Err(Cause::TooManyBytesUnpacked);
                }
            }
            sheet.text.extend(repeat_n('\t', right - at));
        }
        Ok(Sheet { left, ..sheet })
    }
}

/// A spreadsheet shows a duration to the millisecond at most. Where most of a column's are that close to one,
/// the rest of them is the error of the dates that they came from.
fn round_durations(cells: &mut [(Place, Value)]) {
    let rounded = |seconds: f64| {
        Some((seconds * 1e3).round() / 1e3)
            .filter(|&round| round != 0.0 && (round - seconds).abs() <= DATE_NOISE)
    };
    let mut votes = HashMap::<u32, isize>::new();
    for ((_, column), value) in &*cells {
        if let &Value::Seconds(seconds) = value
            && seconds != 0.0
        {
            *votes.entry(*column).or_default() += if rounded(seconds).is_some() { 1 } else { -1 };
        }
    }
    for ((_, column), value) in cells {
        if let Value::Seconds(seconds) = value
            && votes.get(column).is_some_and(|&votes| votes > 0)
        {
            *seconds = rounded(*seconds).unwrap_or(*seconds);
        }
    }
}

fn written(value: &Value, mark: Option<DecimalMark>) -> String {
    let mut number = match value {
        // This keeps the row, as one with a missing value.
        Value::Empty => return "?".to_owned(),
        // Quotes keep a name from being taken for a comment, or for several cells.
        Value::Text(text) if text.starts_with(['#', '%', '/']) || text.contains('"') => {
            return format!("\"{}\"", text.replace('"', "\"\""));
        }
        Value::Text(text) | Value::Date(text) | Value::Error(text) => return text.clone(),
        Value::Number(number) => formula::shown(*number, 0.0).to_string(),
        Value::Seconds(seconds) => {
            let (sign, micros) =
                (if *seconds < 0.0 { "-" } else { "" }, (seconds.abs() * 1e6).round() as u64);
            let (whole, fraction) = (micros / 1_000_000, micros % 1_000_000);
            let clock =
                format!("{sign}{}:{:02}:{:02}.{fraction:06}", whole / 3600, whole / 60 % 60, whole % 60);
            clock.trim_end_matches('0').trim_end_matches('.').to_owned()
        }
    };
    // With three decimals, a number could be taken for one with a separator of thousands.
    if number.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 3) {
        number.push('0');
    }
    if mark == Some(DecimalMark::Comma) { number.replace('.', ",") } else { number }
}

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) text: String,
    /// The sheet's column that is the text's first.
    left: usize,
    /// The formulas with no computed value.
    uncomputed: Vec<Place>,
    /// Those whose 0 may be no computed value, though others like them have one.
    trusted_zeros: Vec<Place>,
    /// The first line with a number that may have lost its last digits.
    inexact_line: Option<usize>,
}

impl Sheet {
    /// Refuses a formula with no computed value, unless it is outside what was `used`. One that has caused
    /// the `fault` comes first.
    pub(super) fn judge_formulas(
        &self,
        fault: Option<&Fault>,
        used: Option<&Used>,
        notes: &mut Notes,
    ) -> Result<(), Fault> {
        let line = |&(row, _): &Place| row as usize + 1;
        let matters = |place: &&Place| {
            used.is_none_or(|used| {
                line(place) >= used.first_line && used.columns.contains(&(place.1 as usize - self.left))
            })
        };
        let needed = || self.uncomputed.iter().filter(matters);
        let at_fault = needed().find(|place| fault.is_some_and(|fault| fault.line == Some(line(place))));
        if let Some(place) = at_fault.or_else(|| needed().next()) {
            return Err(Cause::Uncomputed(cell_name(*place)).at(line(place)));
        }
        if let Some(place) = self.uncomputed.first() {
            notes.add(
                line(place),
                format!("the formula in {} has no computed value, but is not needed", cell_name(*place)),
            );
        }
        if let Some(place) = self.trusted_zeros.iter().find(matters) {
            let advice = "if that is wrong, recalculate the workbook in a spreadsheet program and save it";
            notes.add(
                line(place),
                format!("the formula in {} was read as its stored 0; {advice}", cell_name(*place)),
            );
        }
        Ok(())
    }

    /// Such a number does no harm in a column that `cases` have not taken their times from.
    pub(super) fn refuse_inexact_times(&self, cases: &[Case]) -> Result<(), Fault> {
        let is_long = |case: &Case| {
            let longest = case.instance.times().iter().max().copied().unwrap_or(0);
            longest / 10u64.saturating_pow(case.decimals) >= FIRST_INEXACT
        };
        match self.inexact_line.filter(|_| cases.iter().any(is_long)) {
            Some(line) => Err(Cause::InexactCell.at(line)),
            None => Ok(()),
        }
    }
}
