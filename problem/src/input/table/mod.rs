//! The one type that every format is read into: an instance's jobs, a row each, still as they were written.
//!
//! A table refuses a row past the limits as it is added, so no reader holds more than an instance may.

mod times;
mod totals;

use std::borrow::Cow;
use std::iter::repeat_n;
use std::mem::take;

use super::error::{Cause, Fault, quoted};
use super::notes::Notes;
use super::value::{TimeStyle, number};
use super::{MAX_BYTES, Options, Quantities};
use crate::{MAX_JOBS, Rules, Tags};
use times::Times;

/// A number as written, and its line.
#[derive(Clone, Debug, Eq)]
pub(crate) struct Token<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) line: usize,
}

/// Wherever they stand.
impl PartialEq for Token<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl<'a> Token<'a> {
    pub(crate) fn new(text: impl Into<Cow<'a, str>>, line: usize) -> Self {
        Self { text: text.into(), line }
    }

    pub(crate) fn machine_count(&self) -> Result<(usize, usize), Fault> {
        Ok((self.count("machine count")?, self.line))
    }

    pub(crate) fn count(&self, what: &'static str) -> Result<usize, Fault> {
        number::count(&self.text)
            .ok_or_else(|| Cause::BadCount { what, text: quoted(&self.text) }.at(self.line))
    }
}

/// The decimal marks that a format allows.
#[derive(Clone, Copy, Default)]
pub(crate) enum Marks {
    #[default]
    Point,
    /// The delimiter of a file's columns says something about its country.
    Either { delimiter: Option<u8> },
}

/// The cells that a table was read from, where a heading or a flag chose them and no others could have mattered.
#[cfg_attr(
    not(feature = "workbooks"),
    allow(dead_code, reason = "only a workbook has cells that may be unknown")
)]
pub(crate) struct Used {
    pub(crate) first_line: usize,
    pub(crate) columns: Vec<usize>,
}

/// The rules that stand beside the rows.
#[derive(Default)]
pub(crate) struct WrittenRules {
    /// Those that have no time in them.
    pub(crate) plain: Rules,
    pub(crate) start_loads: Vec<Token<'static>>,
    pub(crate) capacity: Option<Token<'static>>,
    /// A capacity that counts only if there is no machine count, as that of a bin-packing file does.
    pub(crate) bin_capacity: Option<Token<'static>>,
    /// Where the first of them stands.
    pub(crate) line: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Table<'a> {
    /// The instance's own name and dataset.
    pub(crate) name: Option<String>,
    pub(crate) dataset: Option<String>,
    pub(crate) tags: Tags,
    /// The machine count that the file states, and its line.
    pub(crate) machines: Option<(usize, usize)>,
    /// The job count that the file states, its line, and what to add if it is wrong.
    pub(crate) stated_jobs: Option<(usize, usize, &'static str)>,
    pub(crate) marks: Marks,
    /// Whether a row may be the sum of others, as in a list that a person or `du` wrote.
    pub(crate) may_have_totals: bool,
    pub(crate) used: Option<Used>,
    /// Times that need no reading, in place of the rows. Large JSON is much quicker this way.
    integers: Option<Vec<u64>>,
    /// One for each row, or none. So are the quantities.
    pub(crate) job_names: Option<Vec<String>>,
    /// How many jobs each row stands for.
    pub(crate) quantities: Vec<Token<'a>>,
    /// The heading of the quantities, unless the format always has them.
    pub(crate) quantity_heading: Option<String>,
    pub(crate) rules: WrittenRules,
    /// Each row's group and its machine, or none.
    pub(crate) groups: Vec<String>,
    pub(crate) machine_cells: Vec<Token<'a>>,
    times: Vec<Token<'a>>,
    name_bytes: usize,
}

impl<'a> Table<'a> {
    /// Jobs with no names, and with decimal points.
    pub(crate) fn of(times: Vec<Token<'a>>) -> Self {
        Self { times, ..Self::default() }
    }

    pub(crate) fn of_integers(times: Vec<u64>) -> Self {
        Self { integers: Some(times), ..Self::default() }
    }

    /// For rows that a person may have written: with either decimal mark, and perhaps with totals.
    pub(crate) fn loose(mut self, delimiter: Option<u8>) -> Self {
        (self.marks, self.may_have_totals) = (Marks::Either { delimiter }, true);
        self
    }

    pub(crate) fn rows(&self) -> usize {
        self.integers.as_ref().map_or(self.times.len(), Vec::len)
    }

    pub(crate) fn times(&self) -> &[Token<'a>] {
        &self.times
    }

    /// Adds a row. Either all rows have a name or none has.
    pub(crate) fn push(&mut self, name: Option<String>, time: Token<'a>) -> Result<(), Fault> {
        self.name_bytes += name.as_ref().map_or(0, String::len);
        // One more than the limit, since the last row may be a total.
        if self.times.len() > MAX_JOBS {
            return Err(Cause::TooManyJobs.at(time.line));
        } else if self.name_bytes > MAX_BYTES {
            return Err(Cause::NamesTooLong.at(time.line));
        }
        if let Some(name) = name {
            self.job_names.get_or_insert_default().push(name);
        }
        self.times.push(time);
        Ok(())
    }

    /// The jobs' times and names: the rows less their totals, each as often as its quantity says.
    pub(crate) fn jobs(
        &mut self,
        options: &Options,
        notes: &mut Notes,
    ) -> Result<(Times, Option<Vec<String>>), Fault> {
        if let (Quantities::Column(wanted), None) = (&options.quantities, &self.quantity_heading) {
            notes.add(None, format!("there is no {} here, so --quantity-column is not used", quoted(wanted)));
        }
        let (mut names, rows) = (self.job_names.take(), self.rows());
        let amounts = Vec::from_iter(self.rules.start_loads.iter().chain(&self.rules.capacity).cloned());
        match self.integers.take() {
            Some(values) if amounts.is_empty() => {
                return Ok((
                    Times { values, amounts: Vec::new(), decimals: 0, style: TimeStyle::Number },
                    names,
                ));
            }
            Some(values) => self.times = values.iter().map(|time| Token::new(time.to_string(), 0)).collect(),
            None => {}
        }
        let mut written = times::written(&self.times, self.marks, options, notes)?;
        let mut copies: Vec<_> = self.quantities.iter().map(|cell| number::count(&cell.text)).collect();
        if self.may_have_totals && !options.keep_totals {
            let is_total = totals::find(&written, names.as_deref().unwrap_or_default(), &copies, notes);
            leave_out(&mut written, &is_total);
            leave_out(&mut copies, &is_total);
            leave_out(&mut self.quantities, &is_total);
            leave_out(&mut self.groups, &is_total);
            leave_out(&mut self.machine_cells, &is_total);
            names.iter_mut().for_each(|names| leave_out(names, &is_total));
        }
        let has_places = !(self.rules.plain.together.is_empty() && self.rules.plain.pinned.is_empty());
        if has_places && (written.len() != rows || !copies.is_empty()) {
            return Err(Fault { line: self.rules.line, cause: Cause::ShiftedJobs });
        }
        if !copies.is_empty() {
            let copies = self.checked(copies, names.as_deref().unwrap_or_default(), notes)?;
            written = repeat(written, &copies);
            self.groups = repeat(take(&mut self.groups), &copies);
            self.machine_cells = repeat(take(&mut self.machine_cells), &copies);
            names.iter_mut().for_each(|names| *names = repeat(take(names), &copies));
        }
        let amounts = times::written(&amounts, Marks::Point, options, notes)?;
        let times = times::scale((&written, &amounts), names.is_some(), options, notes)?;
        match self.stated_jobs {
            Some((stated, line, advice)) if stated != written.len() => {
                Err(Cause::CountDisagrees { stated, found: written.len(), advice }.at(line))
            }
            _ => Ok((times, names)),
        }
    }

    /// The quantities, if all are whole and the jobs that they make are within the limits.
    fn checked(
        &self,
        copies: Vec<Option<usize>>,
        names: &[String],
        notes: &mut Notes,
    ) -> Result<Vec<usize>, Fault> {
        let (mut jobs, mut name_bytes) = (0usize, 0);
        for (row, (count, cell)) in copies.iter().zip(&self.quantities).enumerate() {
            let count = count.ok_or_else(|| Cause::BadQuantity(quoted(&cell.text)).at(cell.line))?;
            jobs = jobs.saturating_add(count);
            if jobs > MAX_JOBS {
                return Err(Cause::TooManyJobs.at(cell.line));
            }
            let labels = [names.get(row), self.groups.get(row)].into_iter().flatten().map(String::len);
            name_bytes +=
                count * labels.chain(self.machine_cells.get(row).map(|cell| cell.text.len())).sum::<usize>();
            if name_bytes > MAX_BYTES {
                return Err(Cause::NamesTooLong.at(cell.line));
            }
        }
        if let Some(heading) = &self.quantity_heading {
            let (rows, advice) = (copies.len(), "if each row is one job, give --quantity-column none");
            notes.add(
                None,
                format!(
                    "by the quantities in {}, {rows} rows were read as {jobs} jobs; {advice}",
                    quoted(heading)
                ),
            );
        }
        Ok(copies.into_iter().flatten().collect())
    }
}

fn leave_out<T>(rows: &mut Vec<T>, is_total: &[bool]) {
    let mut flags = is_total.iter();
    rows.retain(|_| flags.next() == Some(&false));
}

fn repeat<T: Clone>(rows: Vec<T>, copies: &[usize]) -> Vec<T> {
    rows.into_iter().zip(copies).flat_map(|(row, &count)| repeat_n(row, count)).collect()
}
