//! Tells a file's format from its first lines.

use super::duration::{self, is_time};
use super::error::{Cause, Fault};
use super::scan::{self, is_numeric_line};
use super::{Format, Options, bin_packing, headings, number, plain};

/// The lines looked at. Titles above the data take only a few.
const SAMPLE: usize = 200;
const DELIMITERS: [char; 4] = ['\t', ';', '|', ','];

/// The format, or `None` for plain numbers, whose layout [`plain::read_numbers`] works out.
pub(super) fn format(text: &str, options: &Options) -> Result<Option<Format>, Fault> {
    let lines: Vec<&str> = scan::lines(text).map(|(_, line)| line).take(SAMPLE).collect();
    let Some(first) = lines.first() else {
        // A table whose every job is named like `#1` looks like comments alone.
        return if options.machines.is_some() { Ok(Some(Format::Table)) } else { Err(Cause::NoTimes.into()) };
    };
    if starts_json(first) {
        return Ok(Some(Format::Json));
    }
    if lines.iter().any(|line| plain::p_cmax_header(line).is_some()) {
        return Ok(Some(Format::PCmax));
    }
    if bin_packing::is_collection(text) {
        return Ok(Some(Format::BinPacking));
    }
    let (titles, data) = lines.split_at(lines.iter().take_while(|line| !is_numeric_line(line)).count());
    let is_table = data.is_empty()
        || titles.iter().any(|line| is_table_row(line))
        || titles.last().is_some_and(|heading| heads(heading, data[0]))
        || options.name_column.is_some()
        || options.machines.is_some() && has_numbered_rows(data)
        || (options.column.is_some()
            || options.machines.is_some() && is_grid(data, options) && !may_have_demands(data))
            && data[0].contains(|letter: char| letter == ' ' || DELIMITERS.contains(&letter))
            && !titles.last().is_some_and(|heading| is_lone_heading(heading, options));
    Ok(is_table.then_some(Format::Table))
}

/// Whether most lines have a delimiter other than a space, a colon or an equals sign.
pub(super) fn is_delimited(text: &str, options: &Options) -> bool {
    let has_delimiter: Vec<bool> =
        scan::lines(text).take(SAMPLE).map(|(_, line)| line.contains(DELIMITERS)).collect();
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

/// A title or a job's name may start with a bracket too, but JSON goes on in few ways.
fn starts_json(line: &str) -> bool {
    let goes_on = |rest: &str, letters: &str| {
        rest.trim_start().chars().next().is_none_or(|next| letters.contains(next))
    };
    match line.split_at_checked(1) {
        Some(("{", rest)) => goes_on(rest, "\"}'") || rest.contains(':') && !goes_on(rest, "0123456789"),
        Some(("[", rest)) => goes_on(rest, "{[]\"-0123456789"),
        _ => false,
    }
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
                && rows[0].iter().all(|cell| !cell.contains(' ') || duration::is_duration(cell))
                && (delimiter != ' ' || number::count_up(rows.iter().map(|row| row[0])))
        })
}
