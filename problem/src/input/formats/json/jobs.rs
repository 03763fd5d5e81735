//! JSON that lists jobs in a shape of its own: name → time, pairs, or records, at any small depth.

use serde::de::IgnoredAny;

use super::entries::{self, Lines, Values, entries, is_scalar, members, scalar, values};
use super::rules;
use crate::MAX_JOBS;
use crate::input::error::{Cause, Fault, quoted};
use crate::input::grid::Grid;
use crate::input::grid::header_row::Start;
use crate::input::grid::rows::Row;
use crate::input::notes::{Alike, Notes};
use crate::input::table::Table;
use crate::input::text::scan;
use crate::input::value::is_time;
use crate::input::{Options, Source, headings};

const MAX_DEPTH: usize = 4;
const MAX_FIELDS: usize = 100;
/// A document with more lists than this is not searched further.
const MAX_FOUND: usize = 1000;

/// A job, and its key if it is an object's member. Both are JSON.
type Job<'a> = (Option<&'a str>, &'a str);

/// Where a document has jobs.
#[derive(Clone)]
struct Place<'a> {
    /// The objects that lead there, each with the key that does.
    path: Vec<(&'a str, String)>,
    /// An array or an object.
    list: &'a str,
    /// The value of the nearest `machines`.
    machines: Option<&'a str>,
}

impl Place<'_> {
    fn name(&self) -> String {
        self.path.iter().map(|(_, key)| key.as_str()).collect::<Vec<_>>().join(".")
    }
}

/// Reads the jobs of `text`, and tells whether it has any.
pub(super) fn read(text: &str, source: &mut Source) -> Result<bool, Fault> {
    // Comments may stand above the JSON.
    let Some((line, first)) = scan::lines(text).next() else { return Ok(false) };
    let text = &text[first.as_ptr().addr() - text.as_ptr().addr()..];
    let mut documents = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>().take(MAX_JOBS + 2);
    let Ok(count) = documents.try_fold(0, |count, document| document.map(|_| count + 1)) else {
        return Ok(false);
    };
    let (mut lines, mut options) = (Lines::new(text, line), source.options.clone());
    let mut table = if count == 1 {
        let mut found = Vec::new();
        search(Place { path: Vec::new(), list: text.trim(), machines: None }, &mut found);
        let Some(place) = choose(found, &mut options)? else { return Ok(false) };
        table_at(&place, &mut lines, &options, &mut source.notes)?
    } else if Values(text).take(count).all(is_record) {
        records(Values(text).take(count).map(|line| (None, line)), &mut lines, &options, &mut source.notes)?
    } else {
        return Ok(false);
    };
    table.may_have_totals = true;
    source.add(table).map(|()| true)
}

fn search<'a>(mut place: Place<'a>, found: &mut Vec<Place<'a>>) {
    let json = place.list;
    let own_machines = members(json).find(|(key, _)| is_of_machines(key));
    place.machines = own_machines.map(|(_, count)| count).or(place.machines);
    let items = jobs(json).map(|(_, value)| value);
    let has_jobs = match json.as_bytes()[0] {
        b'[' => is_mostly_times(items.clone()) || is_mostly_records(items),
        b'{' if items.clone().nth(1).is_some() => {
            items.clone().all(is_scalar) && is_mostly_times(items.clone())
                || items.clone().all(|item| item.starts_with('{') && is_record(item)) && share_a_field(items)
        }
        _ => false,
    };
    if has_jobs {
        found.push(place);
    } else if place.path.len() < MAX_DEPTH {
        let may_have_jobs = |(key, _): &(String, _)| {
            !is_of_machines(key) && rules::named(key).is_none_or(|rule| rule == "rules")
        };
        for (key, list) in members(json).filter(may_have_jobs).take(MAX_FIELDS) {
            if found.len() < MAX_FOUND && !is_scalar(list) && key.len() <= 1000 {
                let path = [&place.path[..], &[(json, key)]].concat();
                search(Place { path, list, machines: place.machines }, found);
            }
        }
    }
}

fn is_of_machines(key: &str) -> bool {
    key.starts_with(['m', 'M']) && headings::key(key) == "machines"
}

/// The entries of an array or an object, less a machine count.
fn jobs(list: &str) -> impl Iterator<Item = Job<'_>> + Clone {
    entries(list).filter(|(key, _)| !key.is_some_and(|key| is_of_machines(key.trim_matches('"'))))
}

fn is_scalar_time(json: &str) -> bool {
    is_scalar(json) && is_time(&scalar(json))
}

fn is_mostly_times<'a>(items: impl Iterator<Item = &'a str>) -> bool {
    items.map(|item| if is_scalar_time(item) { 1 } else { -1 }).sum::<isize>() > 0
}

/// One that lacks its time is for the grid to point out.
fn is_mostly_records<'a>(items: impl Iterator<Item = &'a str>) -> bool {
    let first: Vec<_> = items.take(20).collect();
    !first.iter().any(|item| is_scalar(item))
        && 2 * first.iter().filter(|item| is_record(item)).count() > first.len()
}

/// An object or a short array with a time among its own values.
fn is_record(json: &str) -> bool {
    // An object with a list of numbers is an instance of some other format, unless the list is a rule for one job.
    let is_list = |(key, value): (String, &str)| {
        value
            .strip_prefix('[')
            .is_some_and(|rest| rest.trim_start().starts_with(|first: char| first.is_ascii_digit()))
            && !headings::is_like_a_rule(&key)
    };
    let is_short = || (2..=MAX_FIELDS).contains(&values(json).take(MAX_FIELDS + 1).count());
    (json.starts_with('{') || is_short()) && !members(json).any(is_list) && values(json).any(is_scalar_time)
}

/// Records by name have the same fields, and sections of a document do not.
fn share_a_field<'a>(mut objects: impl Iterator<Item = &'a str>) -> bool {
    let mut fields =
        || Vec::from_iter(members(objects.next().unwrap_or_default()).take(MAX_FIELDS).map(|(key, _)| key));
    let (first, second) = (fields(), fields());
    first.iter().any(|key| second.contains(key))
}

/// The one place that holds the jobs. If `--column` names it, that is taken out of the `options`.
fn choose<'a>(mut found: Vec<Place<'a>>, options: &mut Options) -> Result<Option<Place<'a>>, Fault> {
    for place in &found {
        if options.column.take_if(|wanted| headings::are_same(&place.name(), wanted)).is_some() {
            return Ok(Some(place.clone()));
        }
    }
    let is_called =
        |place: &Place, test: fn(&str) -> bool| place.path.last().is_some_and(|(_, key)| test(key));
    if found.iter().filter(|place| is_called(place, headings::is_of_times)).count() == 1 {
        found.retain(|place| is_called(place, headings::is_of_times));
    } else if found.iter().any(|place| is_called(place, headings::is_of_measures)) {
        found.retain(|place| !is_called(place, headings::is_of_quantities));
    }
    if found.len() > 1 {
        let names: Vec<_> = found.iter().take(20).map(|place| format!("{:?}", place.name())).collect();
        return Err(Cause::UnclearColumn { columns: names.join(", "), may_be_list: false }.into());
    }
    Ok(found.pop())
}

fn table_at(
    place: &Place,
    lines: &mut Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Table<'static>, Fault> {
    if !place.path.is_empty() {
        let first = values(place.list).next().unwrap_or(place.list);
        notes.add(lines.of(first), format!("the jobs were read from {}", quoted(&place.name())));
    }
    let mut table = match jobs(place.list).all(|(_, job)| is_scalar(job)) {
        true => scalars(jobs(place.list), lines, notes)?,
        false => records(jobs(place.list), lines, options, notes)?,
    };
    // The entries end just past the limit, and there may have been more.
    if let Some((_, last)) = entries(place.list).nth(MAX_JOBS + 1) {
        return Err(Cause::TooManyJobs.at(lines.of(last)));
    }
    table.machines = place.machines.map(|count| lines.token(count).machine_count()).transpose()?;
    let mut rules = rules::Reader::default();
    for (depth, (object, way)) in (1..).zip(&place.path) {
        let mut is_first = true;
        for (key, value) in members(object) {
            if key == *way && std::mem::take(&mut is_first)
                || place.machines.is_some_and(|count| std::ptr::eq(count, value))
                || rules.take((&key, value), &mut table, lines)?
            {
                continue;
            }
            match depth == place.path.len() {
                true => entries::take_or_note((&key, value), &mut table, lines, options, notes),
                false => notes.add_unused(lines.of(value), "key", &key),
            }
        }
    }
    Ok(table)
}

fn scalars<'a>(
    jobs: impl Iterator<Item = Job<'a>>,
    lines: &mut Lines,
    notes: &mut Notes,
) -> Result<Table<'static>, Fault> {
    let (mut table, mut doubts) = (Table::default(), Alike::default());
    for (key, time) in jobs {
        let (name, time) = (key.map(scalar), lines.token(time));
        let is_word = |name: &&String| {
            name.len() <= 20 && name.chars().all(|letter| letter.is_alphabetic() || letter == '_')
        };
        if let Some(name) = name.as_ref().filter(is_word).filter(|name| headings::is_like_a_rule(name)) {
            doubts.add(time.line, || {
                format!(
                    "{} was read as a job; if it is a constraint, the schedule does not respect it",
                    quoted(name)
                )
            });
        }
        table.push(name, time)?;
    }
    notes.add_alike(doubts);
    Ok(table)
}

/// Reads records as the rows of a grid, under a header of their fields if they are objects.
fn records<'a>(
    jobs: impl Iterator<Item = Job<'a>> + Clone,
    lines: &mut Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Table<'static>, Fault> {
    let Some((first_key, first)) = jobs.clone().next() else { return Err(Cause::NoTimes.into()) };
    let mut fields = Vec::from_iter(first_key.map(|_| "job name".to_owned()));
    for (field, value) in jobs.clone().flat_map(|(_, job)| members(job)) {
        if fields.contains(&field) {
            continue;
        } else if is_scalar(value) && fields.len() < MAX_FIELDS {
            fields.push(field);
        } else {
            notes.add_unused(lines.of(value), "key", &field);
        }
    }
    let header = (!fields.is_empty()).then(|| Row::of(lines.of(first), fields.clone()));
    let start = if header.is_some() { Start::below(0) } else { Start::at(0) };
    let rows = jobs.map(|(name, job)| {
        let mut cells = Vec::from_iter(name.map(scalar));
        match job.as_bytes()[0] {
            b'{' => {}
            b'[' => cells.extend(values(job).take(MAX_FIELDS + 1).map(scalar)),
            _ => cells.push(scalar(job)),
        }
        cells.resize(cells.len().max(fields.len()), String::new());
        for (field, value) in members(job).filter(|(_, value)| is_scalar(value)) {
            fields
                .iter()
                .position(|known| *known == field)
                .into_iter()
                .for_each(|column| cells[column] = scalar(value));
        }
        Row::of(lines.of(job), cells)
    });
    let mut grid = Grid::new(header.into_iter().chain(rows).map(Ok))?;
    grid.column_word = "key";
    grid.table(start, options, notes)
}
