//! CSV, TSV and the like: a row a job, with its name and its time.

use super::Reader;
use crate::input::error::{Cause, Fault};
use crate::input::grid::rows::{self, Row};
use crate::input::grid::{Grid, header_row};
use crate::input::text::scan::{self, SAMPLE, is_numeric_line};
use crate::input::value::{has_unit, is_time, number};
use crate::input::{Format, Options, Source, headings};

pub(super) const READER: Reader = Reader { format: Format::Table, recognises, read };

const DELIMITERS: [char; 4] = ['\t', ';', '|', ','];

fn read(text: &str, source: &mut Source) -> Result<(), Fault> {
    let options = source.options;
    let delimiter = options.delimiter.unwrap_or_else(|| rows::delimiter(text));
    let grid = Grid::new(rows::rows(text, delimiter))?;
    if options.format.is_none() && options.column.is_none() && is_prose(&grid.sample, delimiter) {
        return Err(Cause::NoTimes.into());
    }
    let start = header_row::find(&grid.sample, options)?;
    let mut table = grid.table(start, options, &mut source.notes)?;
    // A workbook's columns are these only where tabs divide them.
    table.used.take_if(|_| delimiter != b'\t');
    source.add(table.loose(Some(delimiter)))
}

/// Whether the rows are sentences that happen to hold a number, as those of a note in a folder do.
fn is_prose(sample: &[Row], delimiter: u8) -> bool {
    let rows: Vec<&Row> = sample.iter().filter(|row| !row.is_plainly_comment()).collect();
    let is_header = |row: &&Row| {
        row.cells.iter().any(|cell| headings::is_of_times(cell)) && (delimiter != b' ' || row.width() <= 4)
    };
    let from_first_number = &rows[rows.iter().take_while(|row| !row.has_time()).count()..];
    // One or two counts may stand above numbered rows.
    let is_numbered =
        |rows: &&[&Row]| rows.len() >= 3 && number::count_up(rows.iter().map(|row| row.cell(0)));
    let from_first_number = (1..=2)
        .filter_map(|counts| from_first_number.get(counts..))
        .find(is_numbered)
        .unwrap_or(from_first_number);
    let like_first = |row: &Row| row.cells.len() == from_first_number[0].cells.len();
    let regular = from_first_number.iter().filter(|row| like_first(row)).count();
    let is_one_sentence = delimiter == b' ' && regular == 1 && from_first_number[0].width() > 3;
    !rows.iter().any(is_header) && (2 * regular <= from_first_number.len() || is_one_sentence)
}

/// Whether the text has columns, and is no list that is wrapped over its lines.
fn recognises(text: &str, options: &Options) -> bool {
    let lines: Vec<&str> = scan::sample(text).collect();
    if lines.is_empty() {
        // A table whose every job is named like `#1` looks like comments alone.
        return options.settles_machines();
    }
    let (titles, data) = lines.split_at(lines.iter().take_while(|line| !is_numeric_line(line)).count());
    data.is_empty()
        || titles.iter().any(|line| is_table_row(line))
        || titles.last().is_some_and(|heading| heads(heading, data[0]))
        || options.name_column.is_some()
        || options.settles_machines() && has_numbered_rows(data)
        || (options.names_a_column()
            || options.settles_machines() && is_grid(data, options) && !may_have_demands(data))
            && data[0].contains(|letter: char| letter == ' ' || DELIMITERS.contains(&letter))
            && !titles.last().is_some_and(|heading| is_lone_heading(heading, options))
}

/// Whether most lines have a delimiter other than a space, a colon or an equals sign.
pub(crate) fn is_delimited(text: &str, options: &Options) -> bool {
    let has_delimiter: Vec<bool> = scan::sample(text).map(|line| line.contains(DELIMITERS)).collect();
    let is_chosen = options.delimiter.is_some_and(|delimiter| !b" :=".contains(&delimiter));
    is_chosen || 2 * has_delimiter.iter().filter(|&&has| has).count() > has_delimiter.len()
}

/// Rows that are numbered from 0 or 1, below a line or two of counts.
fn has_numbered_rows(lines: &[&str]) -> bool {
    let rows: Vec<Vec<&str>> = lines.iter().map(|line| scan::words(line).take(3).collect()).collect();
    let is_numbered = |rows: &[Vec<&str>]| {
        rows.len() >= 3
            && rows.iter().all(|row| row.len() > 1)
            && matches!(rows[0][0], "0" | "1")
            && number::count_up(rows.iter().map(|row| row[0]))
    };
    !lines.iter().all(|line| is_time(line))
        && (1..=2).any(|header| rows.get(header..).is_some_and(is_numbered))
}

/// Pairs below a pair that starts with their number: a count and a capacity, then sizes and demands.
fn may_have_demands(lines: &[&str]) -> bool {
    let stated = scan::words(lines[0]).next().and_then(number::count).unwrap_or(0);
    lines.iter().all(|line| scan::words(line).count() == 2)
        && lines.len() == stated.saturating_add(1).min(SAMPLE)
        && lines.len() > 2
        && !number::count_up(lines.iter().filter_map(|line| scan::words(line).next()))
}

fn cells(line: &str, delimiter: char) -> Vec<&str> {
    let cells = line.split(delimiter).take(SAMPLE).map(|cell| cell.trim().trim_matches('"'));
    cells.filter(|cell| delimiter != ' ' || !cell.is_empty()).collect()
}

/// A row of headings with one for the times, or a row with a name and a number.
fn is_table_row(line: &str) -> bool {
    DELIMITERS
        .iter()
        .map(|&delimiter| cells(line, delimiter))
        .any(|cells| cells.len() > 1 && cells.iter().any(|cell| headings::is_of_times(cell) || is_time(cell)))
}

/// Whether `heading` has a cell over each of the several numbers of `row`.
fn heads(heading: &str, row: &str) -> bool {
    !headings::is_of_times(heading)
        && DELIMITERS.iter().chain(&[' ']).any(|&delimiter| {
            let above = cells(heading, delimiter);
            above.iter().filter(|cell| !cell.is_empty()).count() > 1
                && above.len() == cells(row, delimiter).len()
        })
}

fn is_lone_heading(line: &str, options: &Options) -> bool {
    headings::is_of_times(line)
        || options.column.as_ref().is_some_and(|wanted| headings::are_same(line, wanted))
}

/// Rows of equal length that are delimited, or numbered one by one: columns, not a wrapped list.
fn is_grid(lines: &[&str], options: &Options) -> bool {
    let is_decimal_comma = |line: &&str| is_time(line) && options.delimiter != Some(b',');
    lines.len() > 1
        && !lines.iter().all(is_decimal_comma)
        && DELIMITERS.iter().chain(&[' ']).any(|&delimiter| {
            let rows: Vec<Vec<&str>> = lines.iter().map(|line| cells(line, delimiter)).collect();
            let filled = |row: &Vec<&str>| row.iter().filter(|cell| !cell.is_empty()).count();
            filled(&rows[0]) > 1
                && rows.iter().all(|row| row.len() == rows[0].len())
                && rows[0].iter().all(|cell| !cell.contains(' ') || has_unit(cell))
                && (delimiter != ' ' || number::count_up(rows.iter().map(|row| row[0])))
        })
}
