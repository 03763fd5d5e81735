//! Turns a sheet of an xlsx or ods workbook into tab-separated text, with a line for each row.

mod size;

use std::io::Cursor;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx};

use super::duration::{self, TimeStyle};
use super::error::{Cause, quoted};
use super::{DecimalMark, MAX_BYTES, Options, headings};
use crate::{Case, Instance};

/// A cell with a date's format and fewer days than this is a length of time, and no day of 1900.
const MAX_DAYS: f64 = 366.0;

/// The chosen sheet's name and text.
pub(super) fn sheet(bytes: &[u8], options: &Options) -> Result<(String, String), Cause> {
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
) -> Result<(String, String), Cause> {
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let listed = |names: &mut dyn Iterator<Item = &String>| {
        names.take(20).map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ")
    };
    let mut read = |name: &String| {
        let mut text = Text { rows: Vec::new(), bytes: 0, mark: options.decimal_mark };
        fill(workbook, name, &mut text).and_then(|()| text.finish())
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
        return Ok((sheet.name.clone(), read(&sheet.name)?));
    }
    let (mut filled, mut text) = (Vec::new(), String::new());
    for sheet in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let own = read(&sheet.name)?;
        if !own.is_empty() {
            filled.push(&sheet.name);
            text = own;
        }
    }
    match filled[..] {
        [] => Err(Cause::NoTimes),
        [name] => Ok((name.clone(), text)),
        _ => Err(Cause::UnclearSheet(listed(&mut filled.into_iter()))),
    }
}

/// A sheet's cells that are not empty, as a row, a column and a text each.
struct Text {
    rows: Vec<(u32, u32, String)>,
    bytes: usize,
    mark: Option<DecimalMark>,
}

impl Text {
    fn add(&mut self, row: u32, column: u32, cell: &Data) -> Result<(), Cause> {
        let text = match cell {
            Data::Empty => return Ok(()),
            Data::Float(value) => self.with_mark(value.to_string()),
            Data::DateTime(value) if value.is_duration() || value.as_f64() < MAX_DAYS => {
                self.clock(value.as_f64() * 86_400.0)
            }
            Data::DateTime(value) => {
                let (year, month, day, ..) = value.to_ymd_hms_milli();
                format!("{year}-{month:02}-{day:02}")
            }
            Data::DurationIso(text) => match duration::parse_time(text, DecimalMark::Point) {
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
