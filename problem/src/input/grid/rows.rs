//! Splits a table into rows of cells, finding its delimiter.

use std::io::Read;

use crate::input::error::{Cause, Fault};
use crate::input::headings;
use crate::input::text::decode::line_count;
use crate::input::text::scan::SAMPLE;
use crate::input::value::{self, number};

/// More cells in a row than a spreadsheet has columns are not kept.
const MAX_COLUMNS: usize = 1 << 14;
/// A row is split in memory, at several times its size.
const MAX_ROW_BYTES: usize = 1 << 20;

/// A row with something in it.
#[derive(Clone)]
pub(crate) struct Row<'a> {
    pub(crate) line: usize,
    /// The row as written.
    pub(crate) text: &'a str,
    pub(crate) cells: Vec<String>,
}

impl Row<'_> {
    /// A row that was never text, and so is no comment.
    pub(crate) fn of(line: usize, cells: Vec<String>) -> Self {
        Self { line, text: "", cells }
    }

    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The cells up to the last that is not empty.
    pub(crate) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub(crate) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub(crate) fn has_time(&self) -> bool {
        self.cells.iter().any(|cell| value::is_time(cell))
    }

    /// Whether the row starts as a comment does. A lone `#` is the heading of row numbers.
    pub(crate) fn starts_as_comment(&self) -> bool {
        let text = self.text.trim_start();
        let is_value = self.cell(0).starts_with('#') && number::is_missing(self.cell(0));
        let has_mark = text.starts_with(['#', '%']) && (self.cell(0) != "#" || self.filled() == 1);
        text.starts_with("//") || has_mark && !is_value
    }

    /// Whether the comment's mark is followed by a space, as no job's name would be.
    pub(crate) fn is_plainly_comment(&self) -> bool {
        let rest = self.text.trim_start().trim_start_matches(['#', '%', '/']);
        self.starts_as_comment() && (rest.is_empty() || rest.starts_with(' '))
    }
}

/// Whether a line is only a rule under a header, as Markdown, psql and sacct draw.
pub(crate) fn is_rule(line: &str) -> bool {
    line.contains("--") && line.chars().all(|letter| "-:|+ \t".contains(letter))
}

/// The delimiter that Excel's `sep=` line declares, or else the one that gives most rows a time.
pub(crate) fn delimiter(text: &str) -> u8 {
    if let Some(declared) = text.lines().next().and_then(declared_delimiter) {
        return declared;
    }
    let score = |delimiter| {
        let rows = rows(text, delimiter).take(SAMPLE).map_while(Result::ok);
        let rows = rows.filter(|row| row.cells.len() > 1 && !row.is_plainly_comment());
        let score = |row: Row| match row.cells.iter().any(|cell| headings::is_of_times(cell)) {
            true => SAMPLE,
            false => usize::from(row.has_time()),
        };
        rows.map(score).sum::<usize>()
    };
    // A tie goes to the last: in `a;1,5` the comma is a decimal mark. Spaces are a last resort.
    let best = [b',', b'|', b';', b'\t'].into_iter().map(|delimiter| (score(delimiter), delimiter));
    match best.max_by_key(|&(score, _)| score) {
        Some((best, delimiter))
            if best > 0 && (delimiter != b',' || best >= SAMPLE || best >= score(b' ') % SAMPLE) =>
        {
            delimiter
        }
        _ => b' ',
    }
}

fn declared_delimiter(line: &str) -> Option<u8> {
    match line.trim_matches('"').as_bytes() {
        [word @ .., b'=', delimiter] if word.eq_ignore_ascii_case(b"sep") => Some(*delimiter),
        _ => None,
    }
}

/// The rows of `text`. With a space as the delimiter, a run of them counts as one.
pub(crate) fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Result<Row<'_>, Fault>> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader =
        builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes().take(0));
    let mut record = csv::ByteRecord::new();
    let (mut start, mut line) = (0, 1);
    let all = std::iter::from_fn(move || {
        // Quotes can join any number of lines into a row, so the reader is given only a little more than one may have.
        let blanks = text.get(start..)?.bytes().take_while(|&byte| byte == b'\n').count();
        reader.get_mut().set_limit((blanks + 2 * MAX_ROW_BYTES) as u64);
        // Reading from memory, with rows of any length and no decoding, cannot fail.
        reader.read_byte_record(&mut record).ok().filter(|&has_more| has_more)?;
        let end = reader.position().byte() as usize;
        let first_line = line + blanks;
        if end - start - blanks > MAX_ROW_BYTES + 1 {
            start = usize::MAX;
            return Some(Err(Cause::RowTooLong.at(first_line)));
        }
        let read = text.get(start..end)?;
        (start, line) = (end, line + line_count(read.as_bytes()));
        let written = read.trim_matches('\n');
        if written.contains('\n') && written.matches('"').count() % 2 == 1 {
            return Some(Err(Cause::UnclosedQuote.at(first_line)));
        }
        let cells = record.iter().map(|cell| unquoted(&String::from_utf8_lossy(cell), written));
        let cells = cells.filter(|cell| delimiter != b' ' || !cell.is_empty()).take(MAX_COLUMNS).collect();
        let cells = if delimiter == b' ' { value::join_parts(cells) } else { cells };
        Some(Ok(Row { line: first_line, text: written, cells }))
    });
    all.filter(|row| match row {
        Ok(row) => {
            row.filled() > 0 && !is_rule(row.text) && (row.line > 1 || declared_delimiter(row.text).is_none())
        }
        Err(_) => true,
    })
}

/// Trims a cell. After a space, as in `a, "5"`, CSV leaves the quotes in, so they go here.
fn unquoted(cell: &str, row: &str) -> String {
    let trimmed = cell.trim();
    let inner = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|_| cell.starts_with(' ') && row.contains(cell)).unwrap_or(trimmed).to_owned()
}
