//! Finds where a table's titles end, and whether it has a header.

use super::rows::Row;
use crate::input::error::{Cause, Fault};
use crate::input::value::{is_time, number};
use crate::input::{Options, headings};

/// Where a table's jobs start, among its sampled rows.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    pub(crate) header: Option<usize>,
    /// The first row after the titles and the header.
    pub(crate) first_job: usize,
}

impl Start {
    pub(crate) fn below(header: usize) -> Self {
        Self { header: Some(header), first_job: header + 1 }
    }

    pub(crate) fn at(first_job: usize) -> Self {
        Self { header: None, first_job }
    }
}

pub(crate) fn find(sample: &[Row], options: &Options) -> Result<Start, Fault> {
    let heads_times = |cell: &String| match &options.column {
        Some(wanted) if wanted.parse::<usize>().is_err() => {
            headings::are_same(cell.trim_start_matches("# "), wanted)
        }
        _ => headings::is_of_times(cell),
    };
    let names_times = |row: &Row| row.cells.iter().any(heads_times);
    // A job may be called `p` or `time`, but then its row has a time.
    let is_header = |row: &Row| names_times(row) && !row.has_time() && row.filled() > 1;
    if let Some(header) = sample.iter().position(|row| is_header(row) && !row.starts_as_comment()) {
        // Jobs above a header would be lost: rows as wide as it is, with a time under its heading.
        let time = sample[header].cells.iter().position(heads_times).unwrap_or_default();
        let is_job = |row: &Row| row.width() == sample[header].width() && is_time(row.cell(time));
        if !sample[..header].iter().any(is_job) || sample.get(header + 1).is_some_and(is_job) {
            return Ok(Start::below(header));
        }
    }
    let is_data = |row: &Row| row.has_time() && !row.is_plainly_comment();
    let widest = sample.iter().filter(|row| is_data(row)).map(Row::filled).max().ok_or(Cause::NoTimes)?;
    let first =
        sample.iter().position(|row| is_data(row) && row.filled() >= widest.min(2)).ok_or(Cause::NoTimes)?;
    if is_counts(&sample[first], &sample[first + 1..]) {
        return Ok(Start::at(first + 1));
    }
    let Some(index) = sample[..first].iter().rposition(|row| !row.starts_as_comment() || is_header(row))
    else {
        return Ok(Start::at(first));
    };
    let (above, job) = (&sample[index], &sample[first]);
    let timed = || (0..job.width()).filter(|&column| is_time(job.cell(column)));
    Ok(if above.cells.len() < job.width() {
        Start::at(first)
    } else if timed().all(|column| number::is_meant_as_time(above.cell(column))) {
        // This is a job with a bad time, which is reported when the rows are read.
        Start::at(index)
    } else {
        Start::below(index)
    })
}

/// Whether `row`, such as `6 2`, is all counts, and stands outside the numbering of the rows `below`.
fn is_counts(row: &Row, below: &[Row]) -> bool {
    let start = |row: &Row| number::count(row.cell(0));
    row.cells.iter().all(|cell| number::count(cell).is_some())
        && below.len() >= 3
        && number::count_up(below.iter().map(|row| row.cell(0)))
        && matches!((start(row), start(&below[0])), (Some(1..), Some(0 | 1)))
}
