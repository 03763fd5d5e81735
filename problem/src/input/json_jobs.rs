//! JSON that lists jobs in a shape of its own: name → time, pairs, or records, at any small depth.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::decode::line_count;
use super::duration::is_time;
use super::error::{Cause, Fault, quoted};
use super::header_row::Start;
use super::rows::Row;
use super::times::{self, Mark, Token};
use super::{DecimalMark, Source, headings, table};
use crate::MAX_JOBS;

const MAX_DEPTH: usize = 4;
const MAX_FIELDS: usize = 100;

/// One level of a value. Numbers stay as they are written, since a float would round them.
enum Value<'a> {
    Object(Vec<(String, &'a str)>),
    Array(Vec<&'a str>),
    Scalar(String),
}

/// Where a document has jobs.
struct Found<'a> {
    /// The keys that lead there.
    path: Vec<String>,
    /// Each job, with its key if they are an object's.
    jobs: Vec<(Option<String>, &'a str)>,
    /// The value of a `machines` beside them.
    machines: Option<&'a str>,
}

/// Reads the jobs of `text`, and tells whether it has any.
pub(super) fn read(text: &str, source: &mut Source) -> Result<bool, Fault> {
    let documents = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>().take(MAX_JOBS + 2);
    let Ok(documents) = documents.map(|document| document.map(RawValue::get)).collect::<Result<Vec<_>, _>>()
    else {
        return Ok(false);
    };
    let mut found = Vec::new();
    match documents[..] {
        [only] => search(only, &mut Vec::new(), None, &mut found),
        _ if documents.iter().all(|line| is_record(line)) => {
            found.push(Found {
                path: Vec::new(),
                jobs: documents.into_iter().map(|line| (None, line)).collect(),
                machines: None,
            });
        }
        _ => {}
    }
    let Some((Found { path, jobs, machines }, is_column_used)) = choose(found, source)? else {
        return Ok(false);
    };

    let mut lines = Lines { text, offset: 0, line: 1 };
    let machines = machines.map(|count| Token { text: scalar(count).into(), line: lines.of(count) });
    let machines =
        machines.map(|token| token.count("machine count").map(|count| (count, token.line))).transpose()?;
    if !path.is_empty() {
        source
            .note(Some(lines.of(jobs[0].1)), format!("the jobs were read from {}", quoted(&path.join("."))));
    }
    if jobs.iter().all(|(_, job)| !job.starts_with(['{', '['])) {
        let tokens: Vec<_> =
            jobs.iter().map(|(_, time)| Token { text: scalar(time).into(), line: lines.of(time) }).collect();
        let written = times::written(&tokens, Mark::Given(DecimalMark::Point))?;
        source.push_jobs(machines, written, jobs.into_iter().filter_map(|(name, _)| name).collect())?;
    } else {
        let (rows, start) = as_rows(jobs, &mut lines);
        let mut options = source.options.clone();
        options.column.take_if(|_| is_column_used);
        options.decimal_mark = Some(DecimalMark::Point);
        source.with_options(&options, |source| table::read_known(rows, start, machines, source))?;
    }
    Ok(true)
}

/// One that lacks its time is for the table's reader to point out.
fn is_mostly_records(items: &[&str]) -> bool {
    let first = &items[..items.len().min(20)];
    first.iter().all(|item| item.starts_with(['{', '[']))
        && 2 * first.iter().filter(|item| is_record(item)).count() > first.len()
}

fn search<'a>(json: &'a str, path: &mut Vec<String>, machines: Option<&'a str>, found: &mut Vec<Found<'a>>) {
    let is_scalar_time = |json: &&str| !json.starts_with(['{', '[']) && is_time(&scalar(json));
    let is_mostly_times =
        |items: &[&str]| 2 * items.iter().copied().filter(is_scalar_time).count() > items.len();
    match parse(json) {
        Value::Array(items) if is_mostly_times(&items) || is_mostly_records(&items) => {
            found.push(Found {
                path: path.clone(),
                jobs: items.into_iter().map(|item| (None, item)).collect(),
                machines,
            });
        }
        Value::Object(mut members) => {
            let own = members
                .iter()
                .position(|(key, _)| headings::key(key) == "machines")
                .map(|place| members.remove(place).1);
            let (machines, values) =
                (own.or(machines), members.iter().map(|&(_, value)| value).collect::<Vec<_>>());
            let are_times =
                is_mostly_times(&values) && values.iter().all(|value| !value.starts_with(['{', '[']));
            let are_records = values.iter().all(|value| value.starts_with('{') && is_record(value))
                && share_a_field(&values);
            if members.len() > 1 && (are_times || are_records) {
                let jobs = members.into_iter().map(|(key, value)| (Some(key), value)).collect();
                found.push(Found { path: path.clone(), jobs, machines });
            } else if path.len() < MAX_DEPTH {
                for (key, value) in members.into_iter().take(MAX_FIELDS) {
                    path.push(key);
                    search(value, path, machines, found);
                    path.pop();
                }
            }
        }
        Value::Array(_) | Value::Scalar(_) => {}
    }
}

/// The one place that holds the jobs, and whether `--column` chose it.
fn choose<'a>(mut found: Vec<Found<'a>>, source: &Source) -> Result<Option<(Found<'a>, bool)>, Fault> {
    let wanted = |found: &Found| {
        source.options.column.as_ref().is_some_and(|wanted| headings::are_same(&found.path.join("."), wanted))
    };
    if let Some(place) = found.iter().position(wanted) {
        return Ok(Some((found.swap_remove(place), true)));
    }
    let is_named = |found: &Found| found.path.last().is_some_and(|key| headings::is_of_times(key));
    if found.iter().filter(|found| is_named(found)).count() == 1 {
        found.retain(is_named);
    }
    if found.len() > 1 {
        let paths: Vec<_> =
            found.iter().take(20).map(|found| format!("{:?}", found.path.join("."))).collect();
        return Err(Cause::UnclearColumn { columns: paths.join(", "), may_be_list: false }.into());
    }
    Ok(found.pop().map(|found| (found, false)))
}

/// An object or a short array with a time among its own values.
fn is_record(json: &str) -> bool {
    let has_time = |values: &mut dyn Iterator<Item = &str>| values.map(scalar).any(|value| is_time(&value));
    match parse(json) {
        // One with a list of numbers is an instance of some other format, and no job.
        Value::Object(members) => {
            let is_list = |value: &str| {
                value.starts_with('[')
                    && value[1..].trim_start().starts_with(|first: char| first.is_ascii_digit())
            };
            !members.iter().any(|(_, value)| is_list(value))
                && has_time(&mut members.into_iter().map(|(_, value)| value))
        }
        Value::Array(items) => (2..=MAX_FIELDS).contains(&items.len()) && has_time(&mut items.into_iter()),
        Value::Scalar(_) => false,
    }
}

/// Records by name have the same fields, and sections of a document do not.
fn share_a_field(objects: &[&str]) -> bool {
    let fields = |json| if let Value::Object(members) = parse(json) { members } else { Vec::new() };
    let [first, second, ..] = objects else { return false };
    let others = fields(second);
    fields(first).iter().take(MAX_FIELDS).any(|(key, _)| others.iter().any(|(other, _)| key == other))
}

/// The records as a table, with a header of their fields if they are objects.
fn as_rows(jobs: Vec<(Option<String>, &str)>, lines: &mut Lines) -> (Vec<Row<'static>>, Start) {
    let mut fields: Vec<String> = jobs[0].0.iter().map(|_| "job name".to_owned()).collect();
    let mut rows = vec![Row::of(lines.of(jobs[0].1), Vec::new())];
    for (name, job) in jobs {
        let mut cells = Vec::from_iter(name);
        match parse(job) {
            Value::Object(members) => {
                for (field, value) in members.into_iter().filter(|(_, value)| !value.starts_with(['{', '[']))
                {
                    if !fields.contains(&field) && fields.len() < MAX_FIELDS {
                        fields.push(field.clone());
                    }
                    if let Some(column) = fields.iter().position(|known| *known == field) {
                        cells.resize(cells.len().max(column + 1), String::new());
                        cells[column] = scalar(value);
                    }
                }
            }
            Value::Array(items) => cells.extend(items.into_iter().map(scalar)),
            Value::Scalar(value) => cells.push(value),
        }
        rows.push(Row::of(lines.of(job), cells));
    }
    if fields.is_empty() {
        return (rows.split_off(1), Start::at(0));
    }
    rows.iter_mut().for_each(|row| row.cells.resize(row.cells.len().max(fields.len()), String::new()));
    rows[0].cells = fields;
    (rows, Start::below(0))
}

/// A string's text, or any other value as it is written. Postgres cannot store a NUL.
fn scalar(json: &str) -> String {
    let text = json.starts_with('"').then(|| serde_json::from_str::<String>(json).ok()).flatten();
    text.filter(|text| !text.contains('\0')).unwrap_or_else(|| json.chars().take(200).collect())
}

fn parse(json: &str) -> Value<'_> {
    let parsed = match json.as_bytes().first() {
        Some(b'{') => serde_json::from_str(json).ok().map(|Members(members)| Value::Object(members)),
        Some(b'[') => serde_json::from_str::<Vec<&RawValue>>(json)
            .ok()
            .map(|items| Value::Array(items.into_iter().map(RawValue::get).collect())),
        _ => None,
    };
    parsed.unwrap_or_else(|| Value::Scalar(scalar(json)))
}

/// An object's members in their order, with any repeated key.
struct Members<'a>(Vec<(String, &'a str)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<String, &RawValue>()? {
            self.0.push((key.replace('\0', "\\0"), value.get()));
        }
        Ok(self)
    }
}

/// Finds the lines of slices of `text`, quickly if they come in order.
struct Lines<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl Lines<'_> {
    fn of(&mut self, part: &str) -> usize {
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        if offset < self.offset {
            (self.offset, self.line) = (0, 1);
        }
        self.line += line_count(&self.text.as_bytes()[self.offset..offset]);
        self.offset = offset;
        self.line
    }
}
