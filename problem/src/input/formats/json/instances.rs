//! Instances in our own shape: objects one after another or in an array, or arrays of times.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::entries::{self, Lines};
use super::rules;
use crate::input::error::{Cause, Fault, quoted};
use crate::input::table::{Table, Token};
use crate::input::text::decode::line_count;
use crate::input::{Source, headings, tags};
use crate::{MAX_JOBS, MAX_TOTAL_TIME};

/// How far a file has been read. A long one comes in several blocks of whole lines.
pub(crate) struct Progress {
    line: usize,
    first_case: usize,
    unnamed: Vec<usize>,
}

impl Progress {
    pub(crate) fn new(source: &Source) -> Self {
        Self { line: 1, first_case: source.input.cases.len(), unnamed: Vec::new() }
    }

    pub(crate) fn has_begun(&self) -> bool {
        self.line > 1
    }

    pub(crate) fn read_block(&mut self, text: &str, source: &mut Source) -> Result<(), Fault> {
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
                self.unnamed.push(source.input.cases.len());
                source.add(times_table(array.get(), start.line, false))?;
            } else {
                self.read_object(&mut cursor, source)?;
            }
        }
        self.line = cursor.line;
        Ok(())
    }

    /// Instances with no name have the file's, and their place in it where there are several.
    pub(crate) fn finish(self, source: &mut Source) -> Result<(), Fault> {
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
        let Members { known: [name, dataset, machines, times, job_names], others } = cursor.parse()?;
        let line_of = |value: &str| Lines::new(start.rest, start.line).of(value);
        let wrong = |value: &str, key, expected| Cause::JsonValue { key, expected }.at(line_of(value));

        let is_first = source.input.cases.len() == self.first_case && machines.is_none();
        let times = times.ok_or(Cause::JsonWithoutTimes { is_first }.at(start.line))?;
        if !times.starts_with('[') {
            return Err(wrong(times, "processing_times", "an array of numbers"));
        }
        let has_quantities = others.iter().any(|(key, _)| entries::is_of_quantities(key, source.options));
        let mut table = times_table(times, line_of(times), has_quantities);
        let machines = machines.map(|text| Token::new(text.trim_matches('"').trim(), line_of(text)));
        table.machines = machines.as_ref().map(Token::machine_count).transpose()?;
        table.name = name.map(|name| label(name).ok_or_else(|| wrong(name, "name", "text"))).transpose()?;
        table.name.take_if(|name| name.is_empty());
        table.dataset = dataset.and_then(label).filter(|dataset| !dataset.is_empty());
        if let Some(text) = job_names {
            let names = entries::values(text)
                .map(label)
                .collect::<Option<Vec<_>>>()
                .filter(|_| text.starts_with('['));
            let names = names.ok_or_else(|| wrong(text, "job_names", "an array of texts"))?;
            let jobs = table.rows();
            if names.len().max(jobs) > MAX_JOBS {
                return Err(Cause::TooManyJobs.at(line_of(text)));
            } else if names.len() != jobs {
                return Err(Cause::JobNameCount { names: names.len(), jobs }.at(line_of(text)));
            }
            table.job_names = Some(names);
        }
        let (mut lines, mut rules) = (Lines::new(start.rest, start.line), rules::Reader::default());
        for (key, value) in &others {
            if rules.take((key, value), &mut table, &mut lines)? {
                continue;
            }
            let are_tags = source.options.keep_tags && key == "tags" && value.starts_with('{');
            let members = if are_tags {
                entries::members(value).take(MAX_OTHERS).collect()
            } else {
                vec![(key.clone(), *value)]
            };
            for (key, value) in members.into_iter().filter(|member| member.1 != "null") {
                // A key that may be meant as a rule must not pass unremarked.
                let may_be_tag = are_tags || source.options.keep_tags && !headings::is_like_a_rule(&key);
                if !(may_be_tag
                    && tag_value(value).is_some_and(|text| tags::add(&mut table.tags, &key, text)))
                {
                    entries::take_or_note(
                        (&key, value),
                        &mut table,
                        &mut lines,
                        source.options,
                        &mut source.notes,
                    );
                }
            }
        }
        self.unnamed.extend(table.name.is_none().then_some(source.input.cases.len()));
        source.add(table).map_err(|fault| fault.cause.at(fault.line.unwrap_or(start.line)))
    }
}

/// A string, or a number as it is written. Postgres cannot store a NUL.
fn label(json: &str) -> Option<String> {
    if json.starts_with(|first: char| first.is_ascii_digit()) {
        return Some(json.to_owned());
    }
    serde_json::from_str::<String>(json).ok().filter(|text| !text.contains('\0'))
}

/// A string's text, or a number or a truth value as it is written.
fn tag_value(json: &str) -> Option<String> {
    if json.starts_with('"') { label(json) } else { entries::is_scalar(json).then(|| json.to_owned()) }
}

/// Reads a valid JSON array from its text, since a float would round the times.
fn times_table(array: &str, mut line: usize, needs_rows: bool) -> Table<'_> {
    let inner = &array[1..array.len() - 1];
    if !needs_rows && let Some(values) = plain_integers(inner) {
        return Table::of_integers(values);
    }
    let mut in_string = false;
    let items = inner.split(|letter| {
        in_string ^= letter == '"';
        letter == ',' && !in_string
    });
    let tokens = items.filter(|item| !item.trim().is_empty()).take(MAX_JOBS + 1).map(|item| {
        let blanks = item.len() - item.trim_start().len();
        let token_line = line + line_count(&item.as_bytes()[..blanks]);
        line += line_count(item.as_bytes());
        // A comma in a string could mean two things, so its quotes stay and it is no number.
        let text = if item.contains(',') { item.trim() } else { item.trim().trim_matches('"').trim() };
        Token::new(text, token_line)
    });
    Table::of(tokens.collect())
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
}

const KEYS: [&str; 5] = ["name", "dataset", "machines", "processingtimes", "jobnames"];

/// Of an object's other keys, only the first are noted.
const MAX_OTHERS: usize = 1000;

/// An object's members that are not null, with their values as text.
#[derive(Default)]
struct Members<'a> {
    /// Those of [`KEYS`]. Case and spacing do not count.
    known: [Option<&'a str>; 5],
    others: Vec<(String, &'a str)>,
}

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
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
            match (known, value.get()) {
                (_, "null") => {}
                (Some(index), value) if self.known[index].replace(value).is_some() => {
                    return Err(de::Error::custom(format!("the key {} is there twice", quoted(&key))));
                }
                (None, value) if self.others.len() < MAX_OTHERS => self.others.push((key, value)),
                (None, value) if rules::named(&key).is_some() && self.others.len() < 2 * MAX_OTHERS => {
                    self.others.push((key, value));
                }
                _ => {}
            }
        }
        Ok(self)
    }
}
