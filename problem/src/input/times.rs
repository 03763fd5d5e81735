//! From a file's written times to integers, with one decimal mark and one power of ten.

use std::borrow::Cow;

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
        match DecimalMark::ALL.map(|mark| Decimal::parse(&token.text, mark).is_some()) {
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
        if text.contains(',') || delimiter == Some(b';') || delimiter != Some(b',') && is_among_integers() {
            return Err(Cause::DecimalOrThousands(quoted(text)).at(*line));
        }
        let advice = "if it separates thousands, give --decimal-mark comma";
        source.note(Some(*line), format!("{} was read with a decimal point; {advice}", quoted(text)));
    }
    Ok(Mark::Given(DecimalMark::Point))
}

pub(super) fn value(token: &Token, mark: Mark) -> Result<Decimal, Fault> {
    let Token { text, line } = token;
    let (Mark::Given(used) | Mark::SeenAtLine(used, _)) = mark;
    let cause = match Decimal::parse(text, used) {
        Some(value) if !value.is_negative => return Ok(value),
        Some(_) => Cause::NegativeTime(quoted(text)),
        None if number::is_missing(text) => Cause::MissingTime,
        None if number::is_number(text) => {
            let why = match mark {
                Mark::Given(_) => "which this file must use".to_owned(),
                Mark::SeenAtLine(_, line) => format!("which line {line} uses"),
            };
            Cause::OtherMark { text: quoted(text), mark: used.name(), why }
        }
        None => Cause::NotANumber(quoted(text)),
    };
    Err(cause.at(*line))
}

pub(super) fn scale(tokens: &[Token], mark: Mark) -> Result<Times, Fault> {
    if let Some(extra) = tokens.get(MAX_JOBS) {
        return Err(Cause::TooManyJobs.at(extra.line));
    }
    let written = tokens.iter().map(|token| value(token, mark)).collect::<Result<Vec<_>, _>>()?;
    let passes_limit = |decimals| {
        let mut total = 0u64;
        written.iter().position(|value| {
            total = total.saturating_add(value.scaled(decimals));
            total > MAX_TOTAL_TIME
        })
    };
    let decimals = written.iter().map(|value| value.decimals()).max().unwrap_or(0);
    let finest = written.iter().position(|value| value.decimals() == decimals);
    if let Some(finest) = finest.filter(|_| decimals > MAX_DECIMALS || passes_limit(decimals).is_some()) {
        // Digits that saturated say nothing of the size, so those times are blamed on their decimals.
        let too_large = passes_limit(0).filter(|&job| written[job].decimals() == 0 || decimals == 0);
        let Token { text, line } = &tokens[too_large.unwrap_or(finest)];
        return Err(match too_large {
            Some(_) => Cause::TotalTooLarge(quoted(text)).at(*line),
            None => Cause::TooManyDecimals { text: quoted(text), decimals }.at(*line),
        });
    }
    Ok(Times { values: written.iter().map(|value| value.scaled(decimals)).collect(), decimals })
}
