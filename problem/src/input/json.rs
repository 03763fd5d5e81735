//! JSON and JSON Lines: objects one after another or in an array, or one array of times.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::decode::line_count;
use super::error::{Cause, Fault};
use super::times::{self, Mark, Times, Token};
use super::{DecimalMark, Source, TimeStyle};
use crate::{Case, MAX_JOBS, MAX_TOTAL_TIME};

/// How far a file has been read. A long one comes in several blocks of whole lines.
pub(super) struct Progress {
    line: usize,
    first_case: usize,
    unnamed: Vec<usize>,
}

impl Progress {
    pub(super) fn new(source: &Source) -> Self {
        Self { line: 1, first_case: source.input.cases.len(), unnamed: Vec::new() }
    }

    pub(super) fn has_begun(&self) -> bool {
        self.line > 1
    }

    pub(super) fn read_block(&mut self, text: &str, source: &mut Source) -> Result<(), Fault> {
        let mut cursor = Cursor { rest: text, line: self.line };
        while cursor.skip_blanks() {
            let mut inside = cursor;
            if inside.skip("[") && (!inside.skip_blanks() || inside.rest.starts_with(['{', ']'])) {
                cursor = inside;
                while !cursor.skip("]") {
                    self.read_object(&mut cursor, source)?;
                    if !cursor.skip(",") && cursor.skip_blanks() && !cursor.rest.starts_with(']') {
                        return Err(Cause::Json("expected `,` or `]`".to_owned()).at(cursor.line));
                    }
                }
            } else if cursor.rest.starts_with('[') {
                if inside.rest.starts_with('[') {
                    return Err(Cause::NestedArrays.at(cursor.line));
                }
                let start = cursor;
                let array: &RawValue = cursor.parse()?;
                let times = read_times(array.get(), start.line, source)?;
                let case = source.case(None, times)?;
                self.unnamed.push(source.input.cases.len());
                source.push(case)?;
            } else {
                self.read_object(&mut cursor, source)?;
            }
        }
        self.line = cursor.line;
        Ok(())
    }

    /// Instances with no name have the file's, and their place in it where there are several.
    pub(super) fn finish(self, source: &mut Source) -> Result<(), Fault> {
        match source.input.cases.len() - self.first_case {
            0 => return Err(Cause::NoTimes.into()),
            1 => {}
            _ => {
                for index in self.unnamed {
                    source.input.cases[index].name =
                        format!("{}-{}", source.name, index - self.first_case + 1);
                }
            }
        }
        Ok(())
    }

    fn read_object(&mut self, cursor: &mut Cursor, source: &mut Source) -> Result<(), Fault> {
        cursor.skip_blanks();
        let start = *cursor;
        let Members([name, dataset, machines, times, job_names]) = cursor.parse()?;
        let line_of = |value: &str| start.line_of(value);
        let wrong = |value: &str, key, expected| Cause::JsonValue { key, expected }.at(line_of(value));

        let is_first = source.input.cases.len() == self.first_case && machines.is_none();
        let times = times.ok_or(Cause::JsonWithoutTimes { is_first }.at(start.line))?;
        if !times.starts_with('[') {
            return Err(wrong(times, "processing_times", "an array of numbers"));
        }
        let machines = machines.map(|text| {
            let token = Token { text: text.trim_matches('"').trim().into(), line: line_of(text) };
            token.count("machine count").map(|count| (count, token.line))
        });
        let (machines, times) = (machines.transpose()?, read_times(times, line_of(times), source)?);
        let case = source.case(machines, times);
        let mut case: Case = case.map_err(|fault| fault.cause.at(fault.line.unwrap_or(start.line)))?;

        match name.map(|name| label(name).ok_or_else(|| wrong(name, "name", "text"))).transpose()? {
            Some(name) if !name.is_empty() => case.name = name,
            _ => self.unnamed.push(source.input.cases.len()),
        }
        case.dataset = dataset.and_then(label).filter(|dataset| !dataset.is_empty());
        if let Some(text) = job_names {
            let count = serde_json::from_str::<Vec<IgnoredAny>>(text).map(|names| names.len());
            if let Some(names) = count.ok().filter(|&names| names != case.instance.jobs()) {
                return Err(Cause::JobNameCount { names, jobs: case.instance.jobs() }.at(line_of(text)));
            }
            let names = serde_json::from_str::<Vec<&RawValue>>(text).ok();
            let names = names.and_then(|names| names.iter().map(|name| label(name.get())).collect());
            case.job_names = Some(names.ok_or_else(|| wrong(text, "job_names", "an array of texts"))?);
        }
        source.push(case)
    }
}

/// A string, or a number as it is written. Postgres cannot store a NUL.
fn label(json: &str) -> Option<String> {
    if json.starts_with(|first: char| first.is_ascii_digit()) {
        return Some(json.to_owned());
    }
    serde_json::from_str::<String>(json).ok().filter(|text| !text.contains('\0'))
}

/// Reads a valid JSON array from its text, since a float would round the times.
fn read_times(array: &str, mut line: usize, source: &mut Source) -> Result<Times, Fault> {
    let inner = &array[1..array.len() - 1];
    if let Some(values) = plain_integers(inner) {
        return Ok(Times { values, decimals: 0, style: TimeStyle::Number });
    }
    let mut in_string = false;
    let items = inner.split(|letter| {
        in_string ^= letter == '"';
        letter == ',' && !in_string
    });
    let tokens = items.take(MAX_JOBS + 1).map(|item| {
        let blanks = item.len() - item.trim_start().len();
        let token_line = line + line_count(&item.as_bytes()[..blanks]);
        line += line_count(item.as_bytes());
        // A comma in a string could mean two things, so its quotes stay and it is no number.
        let text = if item.contains(',') { item.trim() } else { item.trim().trim_matches('"').trim() };
        Token { text: text.into(), line: token_line }
    });
    times::scale(&times::written(&tokens.collect::<Vec<_>>(), Mark::Given(DecimalMark::Point))?, source)
}

/// The usual array, of integers within the limits, in one pass.
fn plain_integers(inner: &str) -> Option<Vec<u64>> {
    let (mut values, mut value, mut total) = (Vec::new(), 0u64, 0u64);
    if inner.trim().is_empty() {
        return Some(values);
    }
    for byte in inner.bytes().chain([b',']) {
        match byte {
            b'0'..=b'9' if value <= MAX_TOTAL_TIME => value = value * 10 + u64::from(byte - b'0'),
            b',' if values.len() < MAX_JOBS && total + value <= MAX_TOTAL_TIME => {
                total += value;
                values.push(std::mem::take(&mut value));
            }
            b' ' | b'\n' | b'\t' => {}
            _ => return None,
        }
    }
    values.shrink_to_fit();
    Some(values)
}

#[derive(Clone, Copy)]
struct Cursor<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Cursor<'a> {
    fn advance(&mut self, bytes: usize) {
        let (passed, rest) = self.rest.split_at(bytes);
        *self = Self { rest, line: self.line + line_count(passed.as_bytes()) };
    }

    /// Passes white space and comment lines, and tells whether anything is left.
    fn skip_blanks(&mut self) -> bool {
        loop {
            self.advance(self.rest.len() - self.rest.trim_start().len());
            if !self.rest.starts_with('#') && !self.rest.starts_with("//") {
                return !self.rest.is_empty();
            }
            self.advance(self.rest.find('\n').unwrap_or(self.rest.len()));
        }
    }

    fn skip(&mut self, punctuation: &str) -> bool {
        let is_next = self.skip_blanks() && self.rest.starts_with(punctuation);
        self.advance(if is_next { punctuation.len() } else { 0 });
        is_next
    }

    fn parse<T: Deserialize<'a>>(&mut self) -> Result<T, Fault> {
        let mut values = serde_json::Deserializer::from_str(self.rest).into_iter();
        match values.next() {
            Some(Ok(value)) => {
                self.advance(values.byte_offset());
                Ok(value)
            }
            Some(Err(error)) if !error.is_eof() => {
                let message = error.to_string();
                let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
                let cause: String = cause.chars().take(200).collect();
                let line = self.line + error.line().saturating_sub(1);
                Err(Cause::Json(format!("{cause} at column {}", error.column())).at(line))
            }
            _ => Err(Cause::JsonEndsEarly.at(self.line)),
        }
    }

    /// The line of `part`, which is a slice of what is left.
    fn line_of(&self, part: &str) -> usize {
        let offset = part.as_ptr().addr() - self.rest.as_ptr().addr();
        self.line + line_count(&self.rest.as_bytes()[..offset])
    }
}

const KEYS: [&str; 5] = ["name", "dataset", "machines", "processingtimes", "jobnames"];

/// The text of each of [`KEYS`] that an object has and is not null. Case and spacing do not count.
struct Members<'a>([Option<&'a str>; 5]);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members([None; 5]))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with `machines` and `processing_times`")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<String, &RawValue>()? {
            let plain = key.replace(['_', '-', ' '], "").to_lowercase();
            let known = KEYS.iter().position(|&known| known == plain && !key.starts_with('_'));
            if let Some(index) = known.filter(|_| value.get() != "null")
                && self.0[index].replace(value.get()).is_some()
            {
                return Err(de::Error::custom(format!("the key {key:?} is there twice")));
            }
        }
        Ok(self)
    }
}
