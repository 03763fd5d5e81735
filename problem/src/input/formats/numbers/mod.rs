//! The formats that are a run of numbers: a bare list, and those that start with counts.

mod bin_packing;
mod leading;

use super::Reader;
use crate::input::error::{Cause, Fault, quoted};
use crate::input::notes::Alike;
use crate::input::table::{Table, Token};
use crate::input::text::scan::{SEPARATORS, is_numeric_line, lines, tokens};
use crate::input::text::wrapping;
use crate::input::value::number;
use crate::input::{Format, Source, headings};
use crate::{InstanceError, MAX_JOBS};

/// Only brackets show at once that numbers are a list.
pub(super) const LIST: Reader = Reader {
    format: Format::List,
    recognises: |text, _| wrapping::inside_brackets(text).is_some(),
    read: |text, source| {
        read(wrapping::without_brackets(text).as_deref().unwrap_or(text), Some(Format::List), source)
    },
};

pub(super) const BIN_PACKING: Reader = Reader {
    format: Format::BinPacking,
    recognises: |text, _| bin_packing::is_collection(text),
    read: |text, source| match bin_packing::is_collection(text) {
        true => bin_packing::read_collection(text, source),
        false => read(text, Some(Format::BinPacking), source),
    },
};

/// Reads plain numbers in the given layout, or else in the only one that fits.
pub(super) fn read(text: &str, layout: Option<Format>, source: &mut Source) -> Result<(), Fault> {
    let mut numbered = lines(text).peekable();
    let has_heading = skip_titles(&mut numbered, is_numeric_line, source);
    let mut tokens = tokens(numbered, source)?;
    if tokens.is_empty() {
        return Err(Cause::NoTimes.into());
    }
    let layout = match layout {
        Some(layout) => layout,
        None if has_heading => Format::List,
        None => leading::layout(&tokens, source)?,
    };
    let (machines, jobs) = match (layout, &tokens[..]) {
        (Format::BinPacking, _) => return source.add(bin_packing::table(tokens)?),
        (Format::CountsFirst, [machines, jobs, ..]) | (Format::JobsThenMachines, [jobs, machines, ..]) => {
            (Some(machines), Some(jobs))
        }
        (Format::CountsFirst | Format::JobsThenMachines, _) => return Err(Cause::NoTimes.into()),
        (Format::JobCountFirst, [jobs, ..]) => (None, Some(jobs)),
        (Format::MachineCountFirst, [machines, ..]) => (Some(machines), None),
        _ => (None, None),
    };
    if layout == Format::List && source.options.delimiter.is_none() {
        refuse_spaced_thousands(text)?;
    }
    let machines = machines.map(Token::machine_count).transpose()?;
    let jobs = jobs.map(|token| job_count(token).map(|count| (count, token.line, ""))).transpose()?;
    tokens.drain(..usize::from(machines.is_some()) + usize::from(jobs.is_some()));
    let mut table = Table::of(tokens).loose(None);
    // A count vouches for every number as a job.
    (table.machines, table.stated_jobs, table.may_have_totals) = (machines, jobs, jobs.is_none());
    source.add(table)
}

pub(super) fn job_count(token: &Token) -> Result<usize, Fault> {
    match token.count("job count")? {
        jobs if jobs > MAX_JOBS => Err(Cause::from(InstanceError::TooManyJobs(jobs)).at(token.line)),
        jobs => Ok(jobs),
    }
}

/// Passes the lines above the data, and tells whether one of them heads a column of times.
pub(super) fn skip_titles<'a>(
    lines: &mut std::iter::Peekable<impl Iterator<Item = (usize, &'a str)>>,
    is_data: impl Fn(&str) -> bool,
    source: &mut Source,
) -> bool {
    let (mut has_heading, mut titles) = (false, Alike::default());
    while let Some((number, line)) = lines.next_if(|(_, line)| !is_data(line)) {
        let cell = line.trim_matches(|letter| letter == '"' || SEPARATORS.contains(&letter));
        let is_wanted = source.options.column.as_ref().is_some_and(|wanted| headings::are_same(cell, wanted));
        has_heading = is_wanted || headings::is_of_times(cell);
        if !has_heading {
            titles.add_title(number, line);
        }
    }
    source.notes.add_alike(titles);
    has_heading
}

/// In a list with a number a line, `1 200` may well be one number.
fn refuse_spaced_thousands(text: &str) -> Result<(), Fault> {
    let data = || lines(text).skip_while(|(_, line)| !is_numeric_line(line));
    let is_one_a_line = data().nth(1).is_some() && data().all(|(_, line)| number::is_number(line));
    match is_one_a_line.then(|| data().find(|(_, line)| line.contains(' '))).flatten() {
        Some((number, line)) => Err(Cause::SpacedThousands(quoted(line)).at(number)),
        None => Ok(()),
    }
}
