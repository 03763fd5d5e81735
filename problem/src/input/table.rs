//! CSV, TSV and the like: a row a job, with its name and its time.

use super::columns::{self, Layout};
use super::duration::is_time;
use super::error::{Cause, Fault, quoted};
use super::header_row::{self, Start};
use super::rows::{self, Row, SAMPLE};
use super::times::{self, Token};
use super::{Source, headings, number};
use crate::MAX_JOBS;

/// A row is split in memory, at several times its size.
const MAX_ROW_BYTES: usize = 1 << 20;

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
    let start = header_row::find(&sample, source.options)?;
    let (tokens, names) = jobs(&sample, rows, start, source)?;
    let mark = times::decimal_mark(&tokens, Some(delimiter), source)?;
    source.push_jobs(None, times::written(&tokens, mark)?, names)
}

/// Reads rows whose start is known, on the machines that their file may state at some line.
pub(super) fn read_known(
    mut rows: Vec<Row>,
    start: Start,
    machines: Option<(usize, usize)>,
    source: &mut Source,
) -> Result<(), Fault> {
    let rest = rows.split_off(rows.len().min(SAMPLE));
    let (tokens, names) = jobs(&rows, rest.into_iter().map(Ok), start, source)?;
    let mark = times::decimal_mark(&tokens, None, source)?;
    source.push_jobs(machines, times::written(&tokens, mark)?, names)
}

/// The times of the sampled rows and the rest, and their names if they have any.
fn jobs<'a>(
    sample: &[Row<'a>],
    rows: impl Iterator<Item = Result<Row<'a>, Fault>>,
    start: Start,
    source: &mut Source,
) -> Result<(Vec<Token<'static>>, Vec<String>), Fault> {
    let layout = columns::layout(sample, start, source.options)?;
    note_layout(sample, start, &layout, source);

    let header = start.header.map(|index| &sample[index]);
    let below = &sample[start.first_job..];
    // Where every job is named like `#12`, the mark starts no comment.
    let names_have_marks = below.iter().all(Row::starts_as_comment);
    let (mut tokens, mut names, mut commented_out) = (Vec::new(), Vec::new(), Vec::new());
    for row in below.iter().cloned().map(Ok).chain(rows) {
        let row = row?;
        let has_time = is_time(row.cell(layout.time)) && row.width() <= layout.width;
        if row.is_plainly_comment() {
            if has_time && commented_out.len() < MAX_JOBS {
                commented_out.push((row.line, format!("{} was passed over as a comment", quoted(row.text))));
            }
            continue;
        }
        if row.starts_as_comment() && !has_time && !names_have_marks {
            continue;
        }
        if row.starts_as_comment() && row.cell(0).starts_with('#') && has_time && !names_have_marks {
            return Err(Cause::CommentOrJob(quoted(row.cell(0))).at(row.line));
        }
        let is_units = tokens.is_empty() && headings::is_unit(row.cell(layout.time));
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
    source.note_some(commented_out);
    Ok((tokens, names))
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

fn note_layout(sample: &[Row], start: Start, layout: &Layout, source: &mut Source) {
    let titles =
        sample[..start.header.unwrap_or(start.first_job)].iter().filter(|row| !row.is_plainly_comment());
    source.note_some(
        titles.map(|title| (title.line, format!("{} was passed over as a title", quoted(title.text)))),
    );
    let first_job = sample.get(start.first_job);
    match start.header.map(|index| &sample[index]) {
        Some(header) if layout.is_inferred => {
            let heading = quoted(header.cell(layout.time));
            source.note(Some(header.line), format!("the times were read from the column headed {heading}"));
        }
        None if layout.is_inferred && layout.width > 2 => {
            source.note(
                first_job.map(|row| row.line),
                format!("the times were read from column {}", layout.time + 1),
            );
        }
        _ => {}
    }
}
