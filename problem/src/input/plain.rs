//! The formats that are a run of numbers: `p p_cmax`, those with a header, and a bare list.

use super::error::{Cause, Fault, quoted};
use super::scan::{SEPARATORS, is_numeric_line, lines, tokens, without_comment, words};
use super::times::{self, Times, Token};
use super::{Format, Source, bin_packing, headings, leading, number};
use crate::{InstanceError, MAX_JOBS};

/// What follows `p p_cmax` on a header line.
pub(super) fn p_cmax_header(line: &str) -> Option<&str> {
    let rest = line.strip_prefix(['p', 'P'])?.trim_start_matches(SEPARATORS);
    let (name, rest) = rest.split_at_checked("p_cmax".len())?;
    name.eq_ignore_ascii_case("p_cmax").then_some(rest)
}

pub(super) fn read_p_cmax(text: &str, source: &mut Source) -> Result<(), Fault> {
    let is_comment = |line: &str| words(line).next().is_some_and(|word| word.eq_ignore_ascii_case("c"));
    let mut lines = lines(text).filter(|(_, line)| !is_comment(line)).peekable();
    skip_titles(&mut lines, |line| p_cmax_header(line).is_some() || is_numeric_line(line), source);
    let (line, header) = lines.next().ok_or(Cause::NoTimes)?;
    let header = p_cmax_header(header).ok_or(Cause::BadHeader.at(line))?;
    let mut header = without_comment(header.trim_start_matches(SEPARATORS)).splitn(2, SEPARATORS);
    let jobs = header.next().unwrap_or_default();
    let rest = header.next().unwrap_or_default().trim_start_matches(SEPARATORS);
    let (machines, rest) = rest.split_once(SEPARATORS).unwrap_or((rest, ""));
    if machines.is_empty() {
        return Err(Cause::BadHeader.at(line));
    }
    let stated = job_count(&Token { text: jobs.into(), line })?;
    let machines = Token { text: machines.into(), line }.count("machine count")?;

    let mut tokens = tokens(std::iter::once((line, rest)).chain(lines), source)?;
    let closing = tokens.pop_if(|last| number::count(&last.text) == Some(0));
    let times = scale(&tokens, source)?;
    if tokens.len() != stated {
        let advice = if closing.is_some() { " before the closing 0" } else { ", and no closing 0" };
        return Err(Cause::CountDisagrees { stated, found: tokens.len(), advice }.at(line));
    }
    if closing.is_none() {
        return Err(Cause::NoClosingZero.at(tokens.last().map_or(line, |last| last.line)));
    }
    source.case(Some((machines, line)), times).and_then(|case| source.push(case))
}

/// Reads plain numbers in the given layout, or else in the only one that fits.
pub(super) fn read_numbers(text: &str, layout: Option<Format>, source: &mut Source) -> Result<(), Fault> {
    let mut numbered = lines(text).peekable();
    let has_heading = skip_titles(&mut numbered, is_numeric_line, source);
    let tokens = tokens(numbered, source)?;
    if tokens.is_empty() {
        return Err(Cause::NoTimes.into());
    }
    let layout = match layout {
        Some(layout) => layout,
        None if has_heading => Format::List,
        None => leading::layout(&tokens, source)?,
    };
    let (machines, jobs, written) = match (layout, tokens.as_slice()) {
        (Format::BinPacking, _) => {
            return bin_packing::read(&tokens, source).and_then(|case| source.push(case));
        }
        (Format::CountsFirst, [machines, jobs, written @ ..])
        | (Format::JobsThenMachines, [jobs, machines, written @ ..]) => (Some(machines), Some(jobs), written),
        (Format::CountsFirst | Format::JobsThenMachines, _) => return Err(Cause::NoTimes.into()),
        (Format::JobCountFirst, [jobs, written @ ..]) => (None, Some(jobs), written),
        (Format::MachineCountFirst, [machines, written @ ..]) => (Some(machines), None, written),
        (_, written) => (None, None, written),
    };
    if layout == Format::List && source.options.delimiter.is_none() {
        refuse_spaced_thousands(text)?;
    }
    let machines =
        machines.map(|token| token.count("machine count").map(|count| (count, token.line))).transpose()?;
    let Some(jobs) = jobs else {
        let mark = times::decimal_mark(written, None, source)?;
        return source.push_jobs(machines, times::written(written, mark)?, Vec::new());
    };
    let (times, stated) = (scale(written, source)?, job_count(jobs)?);
    if stated != written.len() {
        return Err(Cause::CountDisagrees { stated, found: written.len(), advice: "" }.at(jobs.line));
    }
    source.case(machines, times).and_then(|case| source.push(case))
}

fn job_count(token: &Token) -> Result<usize, Fault> {
    match token.count("job count")? {
        jobs if jobs > MAX_JOBS => Err(Cause::from(InstanceError::TooManyJobs(jobs)).at(token.line)),
        jobs => Ok(jobs),
    }
}

fn scale(tokens: &[Token], source: &mut Source) -> Result<Times, Fault> {
    times::scale(&times::written(tokens, times::decimal_mark(tokens, None, source)?)?, source)
}

/// Passes the lines above the data, and tells whether one of them heads a column of times.
fn skip_titles<'a>(
    lines: &mut std::iter::Peekable<impl Iterator<Item = (usize, &'a str)>>,
    is_data: impl Fn(&str) -> bool,
    source: &mut Source,
) -> bool {
    let (mut has_heading, mut titles) = (false, Vec::new());
    while let Some((number, line)) = lines.next_if(|(_, line)| !is_data(line)) {
        let cell = line.trim_matches(|letter| letter == '"' || SEPARATORS.contains(&letter));
        let is_wanted = source.options.column.as_ref().is_some_and(|wanted| headings::are_same(cell, wanted));
        has_heading = is_wanted || headings::is_of_times(cell);
        if !has_heading && titles.len() < MAX_JOBS {
            titles.push((number, line));
        }
    }
    source.note_some(
        titles
            .into_iter()
            .map(|(number, line)| (number, format!("{} was passed over as a title", quoted(line)))),
    );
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
