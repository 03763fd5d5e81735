//! From a file's written times to integers, with one decimal mark and one power of ten.

use std::borrow::Cow;

use super::duration::{self, TimeStyle};
use super::error::{Cause, Fault, quoted};
use super::number::{self, Decimal};
use super::{DecimalMark, Source};
use crate::{MAX_JOBS, MAX_TOTAL_TIME};

/// Finer times are refused even when they are all tiny: no unit is that small.
const MAX_DECIMALS: u32 = 30;

/// A number as written, and its line.
#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) line: usize,
}

impl Token<'_> {
    pub(super) fn count(&self, what: &'static str) -> Result<usize, Fault> {
        number::count(&self.text)
            .ok_or_else(|| Cause::BadCount { what, text: quoted(&self.text) }.at(self.line))
    }
}

/// Integer times: the written ones multiplied by 10^`decimals`.
pub(super) struct Times {
    pub(super) values: Vec<u64>,
    pub(super) decimals: u32,
    pub(super) style: TimeStyle,
}

/// A time that has been read, and is not scaled yet.
pub(super) struct Written<'a> {
    pub(super) value: Decimal,
    style: TimeStyle,
    text: &'a str,
    pub(super) line: usize,
}

/// Where a decimal mark comes from, and so what to say of a time that has the other.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    Given(DecimalMark),
    SeenAtLine(DecimalMark, usize),
}

/// Finds the mark from the first time that only one mark can read.
///
/// With no such time, `1,234` is an error, and `1.234` depends on the table's `delimiter`. Commas
/// come with decimal points. Semicolons come from the countries where it is a thousand, so it is an
/// error. Elsewhere it is one beside `950`, where the choice changes the schedule and not just its unit.
pub(super) fn decimal_mark(
    tokens: &[Token],
    delimiter: Option<u8>,
    source: &mut Source,
) -> Result<Mark, Fault> {
    if let Some(mark) = source.options.decimal_mark {
        return Ok(Mark::Given(mark));
    }
    let mut ambiguous: Option<&Token> = None;
    for token in tokens.iter().filter(|token| token.text.contains(['.', ','])) {
        match DecimalMark::ALL.map(|mark| duration::parse_time(&token.text, mark).is_some()) {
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
        if !text.contains(',') && duration::is_duration(text) {
            return Ok(Mark::Given(DecimalMark::Point));
        }
        if text.contains(',') || delimiter == Some(b';') || delimiter != Some(b',') && is_among_integers() {
            return Err(Cause::DecimalOrThousands(quoted(text)).at(*line));
        }
        let advice = "if it separates thousands, give --decimal-mark comma";
        source.note(Some(*line), format!("{} was read with a decimal point; {advice}", quoted(text)));
    }
    Ok(Mark::Given(DecimalMark::Point))
}

pub(super) fn written<'a>(tokens: &'a [Token], mark: Mark) -> Result<Vec<Written<'a>>, Fault> {
    let (Mark::Given(used) | Mark::SeenAtLine(used, _)) = mark;
    let read = |Token { text, line }: &'a Token| {
        let cause = match duration::parse_time(text, used) {
            Some((value, style)) if !value.is_negative => {
                return Ok(Written { value, style, text, line: *line });
            }
            Some(_) => Cause::NegativeTime(quoted(text)),
            None if duration::is_time(text) => {
                let why = match mark {
                    Mark::Given(_) => "which this file must use".to_owned(),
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

pub(super) fn scale(written: &[Written], source: &mut Source) -> Result<Times, Fault> {
    if let Some(extra) = written.get(MAX_JOBS) {
        return Err(Cause::TooManyJobs.at(extra.line));
    }
    let style = common_style(written, source)?;
    let passes_limit = |decimals| {
        let mut total = 0u64;
        written.iter().find(|time| {
            total = total.saturating_add(time.value.scaled(decimals));
            total > MAX_TOTAL_TIME
        })
    };
    let Some(finest) = written.iter().rev().max_by_key(|time| time.value.decimals()) else {
        return Ok(Times { values: Vec::new(), decimals: 0, style });
    };
    let mut decimals = finest.value.decimals().min(source.options.decimals.unwrap_or(u32::MAX));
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
        source.note(Some(first.line), message);
    }
    while decimals > 0 && values.iter().all(|value| value % 10 == 0) {
        values.iter_mut().for_each(|value| *value /= 10);
        decimals -= 1;
    }
    Ok(Times { values, decimals, style })
}

/// A bare number among durations has no unit, unless it is 0.
fn common_style(written: &[Written], source: &mut Source) -> Result<TimeStyle, Fault> {
    let Some(duration) =
        written.iter().rev().max_by_key(|time| time.style).filter(|time| time.style != TimeStyle::Number)
    else {
        return Ok(TimeStyle::Number);
    };
    if let Some(bare) =
        written.iter().find(|time| time.style == TimeStyle::Number && time.value != Decimal::ZERO)
    {
        return Err(Cause::NoUnit { bare: quoted(bare.text), duration: quoted(duration.text) }.at(bare.line));
    }
    if let Some(short) = written.iter().find(|time| time.style == TimeStyle::Minutes) {
        source.note(Some(short.line), format!("{} was read as minutes and seconds", quoted(short.text)));
    }
    Ok(duration.style)
}
