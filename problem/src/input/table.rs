//! CSV, TSV and the like: a row a job, with its name and its time.

use super::columns::{self, Layout, MAX_TITLES};
use super::error::{Cause, Fault, quoted};
use super::rows::{self, Row, SAMPLE};
use super::times::{self, Mark, Token};
use super::{Source, number};
use crate::{Case, MAX_JOBS};

/// A row is split in memory, at several times its size.
const MAX_ROW_BYTES: usize = 1 << 20;
const TOTAL_NAMES: &[&str] =
    &["", "total", "totals", "sum", "grand total", "summe", "gesamt", "somme", "suma"];

pub(super) fn read(text: &str, source: &mut Source) -> Result<(), Fault> {
    if let Some(index) = text.lines().position(|line| line.len() > MAX_ROW_BYTES) {
        return Err(Cause::RowTooLong.at(index + 1));
    }
    let delimiter = source.options.delimiter.unwrap_or_else(|| rows::delimiter(text));
    let mut rows = rows::rows(text, delimiter);
    let sample: Vec<Row> = rows.by_ref().take(SAMPLE).collect::<Result<_, _>>()?;
    if source.options.format.is_none() && source.options.column.is_none() && is_prose(&sample, delimiter) {
        return Err(Cause::NoTimes.into());
    }
    let layout = columns::layout(&sample, source.options)?;

    note_layout(&sample, &layout, source);

    let header = layout.header.map(|index| &sample[index]);
    let below = &sample[layout.first_job..];
    // Where every job is named like `#12`, the mark starts no comment.
    let names_have_marks = below.iter().all(Row::starts_as_comment);
    let (mut tokens, mut names, mut has_noted_comment) = (Vec::new(), Vec::new(), false);
    for row in below.iter().cloned().map(Ok).chain(rows) {
        let row = row?;
        let has_time = number::is_number(row.cell(layout.time)) && row.width() <= layout.width;
        if row.is_plainly_comment() {
            if has_time && !std::mem::replace(&mut has_noted_comment, true) {
                source.note(Some(row.line), format!("{} was passed over as a comment", quoted(row.text)));
            }
            continue;
        }
        if row.starts_as_comment() && !has_time && !names_have_marks && !number::is_missing(row.cell(0)) {
            continue;
        }
        if row.starts_as_comment() && row.cell(0).starts_with('#') && has_time && !names_have_marks {
            return Err(Cause::CommentOrJob(quoted(row.cell(0))).at(row.line));
        }
        let is_units = tokens.is_empty() && columns::is_unit(row.cell(layout.time));
        if header.is_some_and(|header| is_units || header.cells == row.cells) {
            continue;
        }
        // In a short row, the cells after the missing one would be read under the wrong headings.
        let may_be_shifted = row.cells.len() > layout.time
            && row.cells.len() < header.map_or(0, Row::width)
            && layout.time > 1;
        if row.width() > layout.width || may_be_shifted {
            return Err(Cause::RowWidth { found: row.width(), expected: layout.width }.at(row.line));
        }
        // One more than the limit, since the last row may be a total.
        if tokens.len() > MAX_JOBS {
            return Err(Cause::TooManyJobs.at(row.line));
        }
        tokens.push(Token { text: row.cell(layout.time).to_owned().into(), line: row.line });
        names.extend(layout.name.map(|column| row.cell(column).to_owned()));
    }
    if tokens.is_empty() {
        return Err(Cause::NoTimes.into());
    }
    let mark = times::decimal_mark(&tokens, Some(delimiter), source)?;
    drop_total(&mut tokens, &mut names, mark, source);
    let case = source.case(None, times::scale(&tokens, mark)?)?;
    source.push(Case { job_names: layout.name.map(|_| names), ..case })
}

/// Whether the rows are sentences that happen to hold a number, as those of a note in a folder do.
fn is_prose(sample: &[Row], delimiter: u8) -> bool {
    let rows: Vec<&Row> = sample.iter().filter(|row| !row.is_plainly_comment()).collect();
    let is_header = |row: &&Row| {
        row.cells.iter().any(|cell| columns::is_time_heading(cell)) && (delimiter != b' ' || row.width() <= 4)
    };
    let from_first_number = &rows[rows.iter().take_while(|row| !row.has_number()).count()..];
    let like_first = |row: &Row| row.cells.len() == from_first_number[0].cells.len();
    let regular = from_first_number.iter().filter(|row| like_first(row)).count();
    let is_one_sentence = delimiter == b' ' && regular == 1 && from_first_number[0].width() > 3;
    !rows.iter().any(is_header) && (2 * regular <= from_first_number.len() || is_one_sentence)
}

fn note_layout(sample: &[Row], layout: &Layout, source: &mut Source) {
    let titles = sample[..layout.header.unwrap_or(layout.first_job)].iter();
    for title in titles.filter(|row| !row.is_plainly_comment()).take(MAX_TITLES) {
        source.note(Some(title.line), format!("{} was passed over as a title", quoted(title.text)));
    }
    if let Some(header) = layout.header.filter(|_| layout.is_inferred).map(|index| &sample[index]) {
        let heading = quoted(header.cell(layout.time));
        source.note(Some(header.line), format!("the times were read from the column headed {heading}"));
    }
}

/// Leaves out a last row that is named as a total and is the sum of the others.
fn drop_total(tokens: &mut Vec<Token>, names: &mut Vec<String>, mark: Mark, source: &mut Source) {
    let (Some(name), [jobs @ .., last]) = (names.last(), tokens.as_slice()) else { return };
    if jobs.len() < 2 || !TOTAL_NAMES.contains(&name.trim_end_matches(':').to_lowercase().as_str()) {
        return;
    }
    let is_sum =
        times::scale(jobs, mark).ok().zip(times::value(last, mark).ok()).is_some_and(|(jobs, total)| {
            total.decimals() <= jobs.decimals
                && total.scaled(jobs.decimals) == jobs.values.iter().sum::<u64>()
        });
    if is_sum {
        source.note(Some(last.line), "this row is the total of the others, and was left out".to_owned());
        tokens.pop();
        names.pop();
    } else if !name.is_empty() {
        source.note(
            Some(last.line),
            format!("{} is not the sum of the others, and was read as a job", quoted(name)),
        );
    }
}
