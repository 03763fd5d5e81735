//! `p p_cmax N M`, the N times, and a closing 0.

use super::Reader;
use super::numbers::{job_count, skip_titles};
use crate::input::error::{Cause, Fault};
use crate::input::table::{Marks, Table, Token};
use crate::input::text::scan::{SEPARATORS, is_numeric_line, lines, sample, tokens, without_comment, words};
use crate::input::value::number;
use crate::input::{Format, Source};

pub(super) const READER: Reader = Reader {
    format: Format::PCmax,
    recognises: |text, _| sample(text).any(|line| after_header(line).is_some()),
    read,
};

/// What follows `p p_cmax` on a header line.
fn after_header(line: &str) -> Option<&str> {
    let rest = line.strip_prefix(['p', 'P'])?.trim_start_matches(SEPARATORS);
    let (name, rest) = rest.split_at_checked("p_cmax".len())?;
    name.eq_ignore_ascii_case("p_cmax").then_some(rest)
}

fn read(text: &str, source: &mut Source) -> Result<(), Fault> {
    let is_comment = |line: &str| words(line).next().is_some_and(|word| word.eq_ignore_ascii_case("c"));
    let mut lines = lines(text).filter(|(_, line)| !is_comment(line)).peekable();
    skip_titles(&mut lines, |line| after_header(line).is_some() || is_numeric_line(line), source);
    let (line, header) = lines.next().ok_or(Cause::NoTimes)?;
    let header = after_header(header).ok_or(Cause::BadHeader.at(line))?;
    let mut header = without_comment(header.trim_start_matches(SEPARATORS)).splitn(2, SEPARATORS);
    let jobs = header.next().unwrap_or_default();
    let rest = header.next().unwrap_or_default().trim_start_matches(SEPARATORS);
    let (machines, rest) = rest.split_once(SEPARATORS).unwrap_or((rest, ""));
    if machines.is_empty() {
        return Err(Cause::BadHeader.at(line));
    }
    let stated = job_count(&Token::new(jobs, line))?;
    let machines = Token::new(machines, line).count("machine count")?;

    let mut tokens = tokens(std::iter::once((line, rest)).chain(lines), source)?;
    let closing = tokens.pop_if(|last| number::count(&last.text) == Some(0));
    if closing.is_none() && tokens.len() == stated {
        return Err(Cause::NoClosingZero.at(tokens.last().map_or(line, |last| last.line)));
    }
    let advice = if closing.is_some() { " before the closing 0" } else { ", and no closing 0" };
    let mut table = Table::of(tokens);
    (table.machines, table.stated_jobs) = (Some((machines, line)), Some((stated, line, advice)));
    table.marks = Marks::Either { delimiter: None };
    source.add(table)
}
