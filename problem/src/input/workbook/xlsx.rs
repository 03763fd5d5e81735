//! Excel's workbooks, through calamine.

use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx};

use super::sheet::{Cells, DAY, Value};
use super::{Book, damaged};
use crate::input::error::Cause;

/// A cell with a date's format and fewer days than this is a length of time, and no day of 1900.
const MAX_DAYS: f64 = 366.0;

pub(super) fn open(bytes: &[u8]) -> Result<impl Book, Cause> {
    Xlsx::new(Cursor::new(bytes)).map_err(damaged)
}

impl Book for Xlsx<Cursor<&[u8]>> {
    fn sheets(&self) -> Vec<(String, bool)> {
        let sheets = self.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
    }

    /// Cell by cell, since two cells in far corners would make a whole range enormous.
    fn fill(&mut self, sheet: &str, cells: &mut Cells) -> Result<(), Cause> {
        let mut reader = self.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
            let value = match cell.value.into() {
                Data::Empty => Value::Empty,
                Data::Float(number) => Value::Number(number),
                Data::DateTime(days) if days.is_duration() || days.as_f64() < MAX_DAYS => {
                    Value::Seconds(days.as_f64() * DAY)
                }
                Data::DateTime(date) => {
                    let (year, month, day, ..) = date.to_ymd_hms_milli();
                    Value::Date(format!("{year}-{month:02}-{day:02}"))
                }
                Data::DateTimeIso(date) => Value::Date(date),
                Data::String(text) => Value::Text(text),
                Data::Error(error) => Value::Error(error.to_string()),
                other => Value::Text(other.to_string()),
            };
            cells.add(cell.pos, value, cell.formula.as_deref())?;
        }
        Ok(())
    }
}
