//! From a file's written times to integers, with one decimal mark and one power of ten.

use super::{Marks, Token};
use crate::input::error::{Cause, Fault, quoted};
use crate::input::notes::Notes;
use crate::input::value::number::{self, Decimal};
use crate::input::value::{self, TimeStyle, size};
use crate::input::{DecimalMark, Options};
use crate::{MAX_JOBS, MAX_TOTAL_TIME};

/// Finer times are refused even when they are all tiny: no unit is that small.
const MAX_DECIMALS: u32 = 30;

/// Integer times: the written ones multiplied by 10^`decimals`.
pub(crate) struct Times {
    pub(crate) values: Vec<u64>,
    /// The times in rules.
    pub(crate) amounts: Vec<u64>,
    pub(crate) decimals: u32,
    pub(crate) style: TimeStyle,
}

/// A time that has been read, and is not scaled yet.
#[derive(Clone)]
pub(super) struct Written<'a> {
    pub(super) value: Decimal,
    pub(super) style: TimeStyle,
    text: &'a str,
    pub(super) line: usize,
}

/// Where a decimal mark comes from, and so what to say of a time that has the other.
#[derive(Clone, Copy)]
enum Mark {
    Given(DecimalMark),
    SeenAtLine(DecimalMark, usize),
}

/// Finds the mark from the first time that only one mark can read.
///
/// With no such time, `1,234` is an error, and `1.234` depends on the table's `delimiter`. Commas
/// come with decimal points. Semicolons come from the countries where it is a thousand, so it is an
/// error. Elsewhere it is one beside `950`, where the choice changes the schedule and not just its unit.
fn decimal_mark(tokens: &[Token], delimiter: Option<u8>, notes: &mut Notes) -> Result<Mark, Fault> {
    let mut ambiguous: Option<&Token> = None;
    for token in tokens.iter().filter(|token| token.text.contains(['.', ','])) {
        match DecimalMark::ALL.map(|mark| value::parse_time(&token.text, mark).is_some()) {
            [true, false] => return Ok(Mark::SeenAtLine(DecimalMark::Point, token.line)),
            [false, true] => return Ok(Mark::SeenAtLine(DecimalMark::Comma, token.line)),
            [true, true]
                if ambiguous.is_none_or(|first| !first.text.contains(',') && token.text.contains(',')) =>
            {
                ambiguous = Some(token);
            }
            _ => {}
        }
    }
    if let Some(Token { text, line }) = ambiguous {
        let is_among_integers = || {
            tokens.iter().any(|token| {
                !token.text.contains('.') && number::count(&token.text).is_some_and(|time| time > 0)
            })
        };
        // Nobody writes a thousand seconds as `1.234s`.
        if !text.contains(',') && value::has_unit(text) {
            return Ok(Mark::Given(DecimalMark::Point));
        }
        if text.contains(',') || delimiter == Some(b';') || delimiter != Some(b',') && is_among_integers() {
            return Err(Cause::DecimalOrThousands(quoted(text)).at(*line));
        }
        let advice = "if it separates thousands, give --decimal-mark comma";
        notes.add(*line, format!("{} was read with a decimal point; {advice}", quoted(text)));
    }
    Ok(Mark::Given(DecimalMark::Point))
}

pub(super) fn written<'a>(
    tokens: &'a [Token],
    marks: Marks,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<Written<'a>>, Fault> {
    let mark = match (marks, options.decimal_mark) {
        (Marks::Point, _) => Mark::Given(DecimalMark::Point),
        (_, Some(mark)) => Mark::Given(mark),
        (Marks::Either { delimiter }, None) => decimal_mark(tokens, delimiter, notes)?,
    };
    let has_small_suffix =
        tokens.iter().any(|Token { text, .. }| size::is_size(text) && !text.contains(char::is_uppercase));
    let (Mark::Given(used) | Mark::SeenAtLine(used, _)) = mark;
    let read = |Token { text, line }: &'a Token| {
        let size = has_small_suffix.then(|| size::parse(text, used, true)).flatten();
        let cause = match size.or_else(|| value::parse_time(text, used)) {
            Some((value, style)) if !value.is_negative => {
                return Ok(Written { value, style, text, line: *line });
            }
            Some(_) => Cause::NegativeTime(quoted(text)),
            None if value::is_time(text) => {
                let why = match mark {
                    Mark::Given(_) | Mark::SeenAtLine(_, 0) => "which all the times must use".to_owned(),
                    Mark::SeenAtLine(_, line) => format!("which line {line} uses"),
                };
                Cause::OtherMark { text: quoted(text), mark: used.name(), why }
            }
            None => Cause::no_time(text),
        };
        Err(cause.at(*line))
    };
    tokens.iter().map(read).collect()
}

/// The jobs' times and the rules' amounts get one unit.
pub(super) fn scale<'a>(
    (jobs, amounts): (&[Written<'a>], &[Written<'a>]),
    are_named: bool,
    options: &Options,
    notes: &mut Notes,
) -> Result<Times, Fault> {
    if let Some(extra) = jobs.get(MAX_JOBS) {
        return Err(Cause::TooManyJobs.at(extra.line));
    }
    let written = if amounts.is_empty() { jobs } else { &[jobs, amounts].concat() };
    let style = common_style(written, are_named, notes)?;
    let passes_limit = |decimals| {
        let mut total = 0u64;
        written.iter().find(|time| {
            total = total.saturating_add(time.value.scaled(decimals));
            total > MAX_TOTAL_TIME
        })
    };
    let Some(finest) = written.iter().rev().max_by_key(|time| time.value.decimals()) else {
        return Ok(Times { values: Vec::new(), amounts: Vec::new(), decimals: 0, style });
    };
    let mut decimals = finest.value.decimals().min(options.decimals.unwrap_or(u32::MAX));
    if decimals > MAX_DECIMALS || passes_limit(decimals).is_some() {
        // Three decimals, and more if all times are small, as far as they fit.
        let largest = written.iter().map(|time| time.value.approximate()).fold(0.0, f64::max);
        let enough = (3.0 - largest.log10().min(0.0).floor()).min(MAX_DECIMALS.into()) as u32;
        return Err(match (passes_limit(0), (0..=enough).rfind(|&fewer| passes_limit(fewer).is_none())) {
            (Some(time), _) => Cause::TotalTooLarge(quoted(time.text)).at(time.line),
            (None, fewer) => {
                Cause::TooManyDecimals { text: quoted(finest.text), decimals, fewer: fewer.unwrap_or(0) }
                    .at(finest.line)
            }
        });
    }
    let mut values: Vec<u64> = written.iter().map(|time| time.value.scaled(decimals)).collect();
    let rounded = || written.iter().zip(&values).filter(|(time, _)| time.value.decimals() > decimals);
    if let Some((first, _)) = rounded().next() {
        let mut message =
            format!("{} of {} times were rounded to {decimals} decimals", rounded().count(), written.len());
        if let zeros @ 1.. = rounded().filter(|&(_, &value)| value == 0).count() {
            message += &format!(", {zeros} of them to 0");
        }
        notes.add(first.line, message);
    }
    while decimals > 0 && values.iter().all(|value| value % 10 == 0) {
        values.iter_mut().for_each(|value| *value /= 10);
        decimals -= 1;
    }
    Ok(Times { amounts: values.split_off(jobs.len()), values, decimals, style })
}

/// A bare number among durations has no unit, unless it is 0. Among sizes, a small one is bytes, as `du -bh`
/// has it; but in a bare list, `7B 35` may be a name and a time.
fn common_style(written: &[Written], are_named: bool, notes: &mut Notes) -> Result<TimeStyle, Fault> {
    let Some(chief) =
        written.iter().rev().max_by_key(|time| time.style).filter(|time| time.style != TimeStyle::Number)
    else {
        return Ok(TimeStyle::Number);
    };
    let (are_sizes, other) = (chief.style.is_of_sizes(), quoted(chief.text));
    let largest_bare = if are_sizes && are_named { 1023 } else { 0 };
    let is_bare = |time: &&Written| {
        time.style == TimeStyle::Number && (time.value.decimals() > 0 || time.value.scaled(0) > largest_bare)
    };
    if let Some(bare) = written.iter().find(is_bare) {
        return Err(Cause::NoUnit { bare: quoted(bare.text), other }.at(bare.line));
    }
    let is_duration = |time: &&Written| time.style != TimeStyle::Number && !time.style.is_of_sizes();
    if are_sizes && let Some(duration) = written.iter().find(is_duration) {
        return Err(Cause::SizeAndDuration { size: other, duration: quoted(duration.text) }.at(duration.line));
    }
    if are_sizes {
        notes.add(None, "the sizes were read as bytes, with K and KiB as 1024, and kB as 1000");
    }
    if let Some(short) = written.iter().find(|time| time.style == TimeStyle::Minutes) {
        notes.add(short.line, format!("{} was read as minutes and seconds", quoted(short.text)));
    }
    Ok(chief.style)
}
