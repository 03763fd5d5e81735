//! Rows of cells, a job a row, under a header or not: what CSV, `sacct` and JSON records have in common.

mod columns;
pub(crate) mod header_row;
pub(crate) mod rows;

use super::error::{Cause, Fault, quoted};
use super::notes::{Alike, Notes};
use super::table::{Table, Token, Used};
use super::text::scan::SAMPLE;
use super::value::is_time;
use super::{Options, headings};
use columns::Layout;
use header_row::Start;
use rows::Row;

/// Rows, of which the first have been split to find the header and the columns.
pub(crate) struct Grid<'a, Rest> {
    pub(crate) sample: Vec<Row<'a>>,
    rest: Rest,
    /// What a column is called in a note.
    pub(crate) column_word: &'static str,
}

impl<'a, Rest: Iterator<Item = Result<Row<'a>, Fault>>> Grid<'a, Rest> {
    pub(crate) fn new(mut rows: Rest) -> Result<Self, Fault> {
        Ok(Self {
            sample: rows.by_ref().take(SAMPLE).collect::<Result<_, _>>()?,
            rest: rows,
            column_word: "column",
        })
    }

    pub(crate) fn table(
        self,
        start: Start,
        options: &Options,
        notes: &mut Notes,
    ) -> Result<Table<'static>, Fault> {
        let layout = columns::layout(&self.sample, start, options)?;
        self.note_layout(start, &layout, notes);

        let (header, below) =
            (start.header.map(|index| &self.sample[index]), &self.sample[start.first_job..]);
        // Where every job is named like `#12`, the mark starts no comment.
        let names_have_marks = below.iter().all(Row::starts_as_comment);
        let (mut table, mut commented_out) = (Table::default(), Alike::default());
        for row in below.iter().cloned().map(Ok).chain(self.rest) {
            let row = row?;
            let has_time = is_time(row.cell(layout.time)) && row.width() <= layout.width;
            if row.is_plainly_comment() {
                if has_time {
                    commented_out.add(row.line, || format!("{} was skipped as a comment", quoted(row.text)));
                }
                continue;
            }
            if row.starts_as_comment() && !has_time && !names_have_marks {
                continue;
            }
            if row.starts_as_comment() && row.cell(0).starts_with('#') && has_time && !names_have_marks {
                return Err(Cause::CommentOrJob(quoted(row.cell(0))).at(row.line));
            }
            let is_units = table.times().is_empty() && headings::is_unit(row.cell(layout.time));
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
            let token = |column| Token::new(row.cell(column).to_owned(), row.line);
            table.push(layout.name.map(|column| row.cell(column).to_owned()), token(layout.time))?;
            table.quantities.extend(layout.quantity.map(token));
            table.groups.extend(layout.group.map(|column| row.cell(column).to_owned()));
            table.machine_cells.extend(layout.machine.map(token));
        }
        if table.times().is_empty() {
            return Err(Cause::NoTimes.into());
        }
        notes.add_alike(commented_out);
        table.quantity_heading = layout
            .quantity
            .map(|column| header.map_or(format!("column {}", column + 1), |row| row.cell(column).to_owned()));
        let columns = layout.used().collect();
        let first_line = header.map_or(1, |header| header.line);
        table.used = (!layout.is_inferred).then_some(Used { first_line, columns });
        Ok(table)
    }

    fn note_layout(&self, start: Start, layout: &Layout, notes: &mut Notes) {
        let mut titles = Alike::default();
        let above = self.sample[..start.header.unwrap_or(start.first_job)].iter();
        above.filter(|row| !row.is_plainly_comment()).for_each(|row| titles.add_title(row.line, row.text));
        notes.add_alike(titles);
        let Some(header) = start.header.map(|index| &self.sample[index]) else {
            if layout.is_inferred && layout.width > 2 {
                let line = self.sample.get(start.first_job).map(|row| row.line);
                notes.add(line, format!("the times were read from column {}", layout.time + 1));
            }
            return;
        };
        if layout.is_inferred {
            let heading = quoted(header.cell(layout.time));
            notes.add(header.line, format!("the times were read from the column headed {heading}"));
        }
        let only_names = layout.name.filter(|&name| ![layout.group, layout.machine].contains(&Some(name)));
        if let Some(heading) =
            only_names.map(|column| header.cell(column)).filter(|it| headings::is_like_a_rule(it))
        {
            notes.add(
                header.line,
                format!(
                    "the {} {} only names the jobs, and is not used as a constraint",
                    self.column_word,
                    quoted(heading)
                ),
            );
        }
        for (column, heading) in header.cells.iter().enumerate() {
            // A second name for a job, such as its number, changes nothing.
            if layout.used().all(|used| used != column) && headings::name_rank(heading).is_none() {
                notes.add_unused(header.line, self.column_word, heading);
            }
        }
    }
}
