//! Turns a sheet of an xlsx or ods workbook into tab-separated text, with a line for each row.

mod size;

use std::io::Cursor;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx};

use super::error::{Cause, Fault, quoted};
use super::value::{self, TimeStyle};
use super::{DecimalMark, MAX_BYTES, Options, Source, formats, headings};
use crate::{Case, Instance};

/// A cell with a date's format and fewer days than this is a length of time, and no day of 1900.
const MAX_DAYS: f64 = 366.0;

/// A cell's number is a double, which from here on skips whole numbers.
const FIRST_INEXACT: u64 = 1 << 53;

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) name: String,
    pub(super) text: String,
    /// The first line with a number that may have lost its last digits.
    inexact_line: Option<usize>,
}

impl Sheet {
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

pub(super) fn read(bytes: &[u8], source: &mut Source) -> Result<(), Fault> {
    let (sheet, cases_before) = (sheet(bytes, source.options)?, source.input.cases.len());
    source.origin += &format!(", sheet {:?}", sheet.name);
    formats::read(&sheet.text, source)?;
    sheet.refuse_inexact_times(source.input.cases.get(cases_before..).unwrap_or_default())
}

fn sheet(bytes: &[u8], options: &Options) -> Result<Sheet, Cause> {
    if size::check(bytes)? == size::Kind::Ods {
        let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
        choose(&mut workbook, options, |workbook, name, text| {
            let range = workbook.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range
                .used_cells()
                .try_for_each(|(row, column, cell)| text.add(top + row as u32, left + column as u32, cell))
        })
    } else {
        // Cell by cell, since two cells in far corners would make a whole range enormous.
        choose(&mut Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, options, |workbook, name, text| {
            let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                let (row, column) = cell.get_position();
                text.add(row, column, &cell.get_value().clone().into())?;
            }
            Ok(())
        })
    }
}

fn damaged(error: impl ToString) -> Cause {
    Cause::DamagedWorkbook(error.to_string().chars().take(200).collect())
}

/// The sheet that the options name, or else the only visible one with anything in it.
fn choose<'a, W: Reader<Cursor<&'a [u8]>>>(
    workbook: &mut W,
    options: &Options,
    fill: impl Fn(&mut W, &str, &mut Text) -> Result<(), Cause>,
) -> Result<Sheet, Cause> {
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let listed = |names: &mut dyn Iterator<Item = &String>| {
        names.take(20).map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ")
    };
    let mut read = |name: &String| {
        let mut text = Text { rows: Vec::new(), bytes: 0, mark: options.decimal_mark, inexact_line: None };
        fill(workbook, name, &mut text)?;
        Ok(Sheet { name: name.clone(), inexact_line: text.inexact_line, text: text.finish()? })
    };
    if let Some(wanted) = &options.sheet {
        let by_number = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let Some(sheet) =
            sheets.iter().find(|sheet| headings::are_same(&sheet.name, wanted)).or_else(by_number)
        else {
            return Err(Cause::NoSuchSheet {
                wanted: quoted(wanted),
                sheets: listed(&mut sheets.iter().map(|sheet| &sheet.name)),
            });
        };
        return read(&sheet.name);
    }
    let (mut filled, mut last) = (Vec::new(), Sheet::default());
    for sheet in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let own = read(&sheet.name)?;
        if !own.text.is_empty() {
            filled.push(&sheet.name);
            last = own;
        }
    }
    match filled[..] {
        [] => Err(Cause::NoTimes),
        [_] => Ok(last),
        _ => Err(Cause::UnclearSheet(listed(&mut filled.into_iter()))),
    }
}

/// A sheet's cells that are not empty, as a row, a column and a text each.
struct Text {
    rows: Vec<(u32, u32, String)>,
    bytes: usize,
    mark: Option<DecimalMark>,
    inexact_line: Option<usize>,
}

impl Text {
    fn add(&mut self, row: u32, column: u32, cell: &Data) -> Result<(), Cause> {
        let text = match cell {
            Data::Empty => return Ok(()),
            Data::Float(value) => {
                if *value >= FIRST_INEXACT as f64 {
                    self.inexact_line.get_or_insert(row as usize + 1);
                }
                self.with_mark(value.to_string())
            }
            Data::DateTime(value) if value.is_duration() || value.as_f64() < MAX_DAYS => {
                self.clock(value.as_f64() * 86_400.0)
            }
            Data::DateTime(value) => {
                let (year, month, day, ..) = value.to_ymd_hms_milli();
                format!("{year}-{month:02}-{day:02}")
            }
            Data::DurationIso(text) => match value::parse_time(text, DecimalMark::Point) {
                Some((seconds, _)) => self.clock(seconds.approximate()),
                None => text.clone(),
            },
            // Quotes keep a name from being taken for a comment, or for several cells.
            Data::String(text) if text.starts_with(['#', '%', '/']) || text.contains('"') => {
                format!("\"{}\"", text.replace('"', "\"\""))
            }
            other => other.to_string(),
        };
        self.bytes += text.len() + size_of::<(u32, u32, String)>();
        if self.bytes > 2 * MAX_BYTES {
            return Err(Cause::TooManyBytesUnpacked);
        }
        self.rows.push((row, column, text.replace(char::is_control, " ")));
        Ok(())
    }

    /// With three decimals, a number could be taken for one with a separator of thousands.
    fn with_mark(&self, mut number: String) -> String {
        if number.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 3) {
            number.push('0');
        }
        if self.mark == Some(DecimalMark::Comma) { number.replace('.', ",") } else { number }
    }

    /// A duration is kept as a fraction of a day, so what is below a microsecond is the float's error.
    fn clock(&self, seconds: f64) -> String {
        let unit = Case {
            decimals: 6,
            ..Case::new("", Instance::new(1, Vec::new()).expect("it is within the limits"))
        };
        let clock = TimeStyle::Hours.write(&unit, (seconds.abs() * 1e6).round() as u64);
        let sign = if seconds < 0.0 { "-" } else { "" };
        self.with_mark(format!("{sign}{}", clock.trim_end_matches('0').trim_end_matches('.')))
    }

    /// Every row is as wide as the widest, as in a spreadsheet's own CSV.
    fn finish(mut self) -> Result<String, Cause> {
        self.rows.retain(|(.., cell)| !cell.trim().is_empty());
        self.rows.sort_by_key(|&(row, column, _)| (row, column));
        let columns = || self.rows.iter().map(|&(_, column, _)| column as usize);
        let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
        let (mut text, mut line) = (String::new(), 0);
        for cells in self.rows.chunk_by(|one, other| one.0 == other.0) {
            let row = cells[0].0 as usize;
            if text.len() + (row - line) + (right - left) > MAX_BYTES {
                return Err(Cause::TooManyBytesUnpacked);
            }
            text.extend(std::iter::repeat_n('\n', row - std::mem::replace(&mut line, row)));
            let mut at = left;
            for (_, column, cell) in cells {
                text.extend(std::iter::repeat_n(
                    '\t',
                    *column as usize - std::mem::replace(&mut at, *column as usize),
                ));
                text.push_str(cell);
            }
            text.extend(std::iter::repeat_n('\t', right - at));
        }
        Ok(text)
    }
}
