//! JUnit XML: a job for each `testcase`, at any depth. The time of a suite is their total, and is not used.
//!
//! The parser opens no other file, and knows only XML's own five entities.

use std::collections::HashSet;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::Reader;
use crate::input::error::{Cause, Fault, quoted};
use crate::input::table::{Marks, Table, Token};
use crate::input::text::decode::line_count;
use crate::input::value::is_time;
use crate::input::{Format, Source, headings};

pub(super) const READER: Reader =
    Reader { format: Format::Junit, recognises: |text, _| is_report(text), read };

const ROOTS: [&str; 4] = ["testsuites", "testsuite", "testrun", "testcase"];
/// What a test case may belong to.
const OWNERS: [&str; 3] = ["classname", "file", "testsuite"];
const MAX_DEPTH: usize = 100;
const MAX_ATTRIBUTES: usize = 100;

fn is_called(element: &BytesStart, name: &str) -> bool {
    element.local_name().as_ref().eq_ignore_ascii_case(name)
}

fn is_report(text: &str) -> bool {
    let mut reader = quick_xml::Reader::from_str(text);
    while text.trim_start().starts_with('<') {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => {
                return ROOTS.iter().any(|name| is_called(&root, name));
            }
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => {}
        }
    }
    false
}

fn read(text: &str, source: &mut Source) -> Result<(), Fault> {
    if !is_report(text) {
        return Err(Cause::NoLayout(
            "this is no JUnit report, which starts with <testsuites> or <testsuite>".to_owned(),
        )
        .into());
    }
    source.needs_machines("a JUnit report")?;
    let (mut own, mut untimed, mut count) = (Table::default(), 0, 0);
    let is_shared = source.is_in_folder();
    let grouping = source.options.group_column.as_deref().map(grouping).transpose()?;
    let (mut ungrouped, table) = (0, source.folder_tests.as_deref_mut().unwrap_or(&mut own));
    each_test(text, |Test { line, name, time, owners }| {
        let group = grouping.map(|place| owners[place].to_owned());
        ungrouped += usize::from(group.as_ref().is_some_and(String::is_empty));
        table.groups.extend(group);
        (untimed, count) = (untimed + usize::from(time.is_empty()), count + 1);
        // Of a folder's table, a later error could not name the file.
        match &*time {
            "" => {}
            time if time.starts_with('-') => return Err(Cause::NegativeTime(quoted(time)).at(line)),
            time if !is_time(time) => return Err(Cause::no_time(time).at(line)),
            _ => {}
        }
        let time =
            Token::new(if time.is_empty() { "0".to_owned() } else { time }, if is_shared { 0 } else { line });
        table.push(Some(name), time).map_err(|fault| fault.cause.at(line))
    })?;
    if count == 0 {
        return Err(Cause::NoLayout("this report has no test cases".to_owned()).into());
    } else if untimed == count && !is_shared {
        return Err(Cause::Layout("no test case in this report has a `time`".to_owned()).into());
    } else if untimed > 0 {
        source
            .notes
            .add(None, format!("{untimed} of the {count} test cases have no time, and were read as 0"));
    }
    if let Some(owner) = grouping.map(|place| OWNERS[place]).filter(|_| ungrouped > 0) {
        if ungrouped == count {
            return Err(Cause::Layout(format!(
                "no test case in this report has a `{owner}` for --group-column"
            ))
            .into());
        }
        source.notes.add(
            None,
            format!("{ungrouped} of the {count} test cases have no `{owner}`, and are in no group"),
        );
    }
    if is_shared { Ok(()) } else { add(own, source) }
}

/// The place among [`OWNERS`] of the one that is `wanted`.
fn grouping(wanted: &str) -> Result<usize, Cause> {
    let is_wanted = |owner: &&str| headings::are_same(owner, wanted);
    let place = OWNERS.iter().position(is_wanted).or(["class", "file", "suite"].iter().position(is_wanted));
    place.ok_or_else(|| Cause::NoSuchColumn {
        flag: "--group-column",
        wanted: quoted(wanted),
        columns: OWNERS.join(", "),
    })
}

/// Makes an instance of the tests of a report, or of all those in a folder.
pub(crate) fn add(mut tests: Table, source: &mut Source) -> Result<(), Fault> {
    let mut seen = HashSet::new();
    let mut repeats = tests.job_names.iter().flatten().filter(|name| !seen.insert(*name));
    if let Some(first) = repeats.next() {
        let (first, others) = (quoted(first), repeats.count());
        source.notes.add(
            None,
            format!("{first} and {others} more repeat an earlier test's name, and each was read as a job"),
        );
    }
    drop(seen);
    // Java's tools have written `1,024.12`, and in some countries `0,003`.
    if tests.times().iter().any(|time| time.text.contains(',')) {
        tests.marks = Marks::Either { delimiter: None };
    }
    source.add(tests)
}

struct Test<'a> {
    line: usize,
    name: String,
    time: String,
    /// Its [`OWNERS`]. One that it lacks is empty.
    owners: [&'a str; 3],
}

fn each_test(text: &str, mut each: impl FnMut(Test) -> Result<(), Fault>) -> Result<(), Fault> {
    let mut reader = quick_xml::Reader::from_str(text);
    // What a test printed is often not escaped, and is not read.
    reader.config_mut().allow_dangling_amp = true;
    // The open elements, each with its name if it is a suite.
    let (mut open, mut line, mut counted) = (Vec::<String>::new(), 1, 0);
    loop {
        let start = reader.buffer_position() as usize;
        line += line_count(&text.as_bytes()[std::mem::replace(&mut counted, start)..start]);
        let broken = |why: String| {
            Cause::Layout(format!("this is not valid XML: {}", why.chars().take(200).collect::<String>()))
                .at(line)
        };
        let event = reader.read_event().map_err(|error| broken(error.to_string()))?;
        match &event {
            Event::Start(element) | Event::Empty(element) => {
                let mut suite = String::new();
                if is_called(element, "testcase") {
                    let [name, class, file, time] =
                        attributes(element, ["name", "classname", "file", "time"]).map_err(broken)?;
                    let suite = open.iter().rfind(|suite| !suite.is_empty()).map_or("", String::as_str);
                    let owners = [class.as_str(), &file, suite];
                    let name = full_name(owners.into_iter().find(|owner| !owner.is_empty()), name);
                    each(Test { line, name, time, owners })?;
                } else if is_called(element, "testsuite") {
                    [suite] = attributes(element, ["name"]).map_err(broken)?;
                }
                open.extend(matches!(event, Event::Start(_)).then_some(suite));
                if open.len() > MAX_DEPTH {
                    return Err(Cause::Layout(format!(
                        "the elements nest deeper than the limit of {MAX_DEPTH}"
                    ))
                    .at(line));
                }
            }
            Event::End(_) => drop(open.pop()),
            Event::Eof if open.is_empty() => return Ok(()),
            Event::Eof => {
                return Err(Cause::Layout(
                    "the report ends before its elements are closed, so it may be cut short".to_owned(),
                )
                .into());
            }
            _ => {}
        }
    }
}

/// Some tools write the test's whole name as its class too.
fn full_name(owner: Option<&str>, name: String) -> String {
    match owner {
        Some(owner) if name.is_empty() => owner.to_owned(),
        Some(owner)
            if name.strip_prefix(owner).is_none_or(|rest| rest.starts_with(char::is_alphanumeric)) =>
        {
            format!("{owner}.{name}")
        }
        _ => name,
    }
}

/// The values of the `wanted` attributes. One that is missing is empty.
fn attributes<const N: usize>(element: &BytesStart, wanted: [&str; N]) -> Result<[String; N], String> {
    let mut values = [const { String::new() }; N];
    for (index, attribute) in element.attributes().enumerate() {
        let attribute = attribute.map_err(|error| error.to_string())?;
        if index == MAX_ATTRIBUTES {
            return Err(format!("an element has more than the limit of {MAX_ATTRIBUTES} attributes"));
        }
        if let Some(place) = wanted.iter().position(|name| name.eq_ignore_ascii_case(attribute.key.as_ref()))
        {
            let value =
                attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| error.to_string())?;
            value.trim().clone_into(&mut values[place]);
        }
    }
    Ok(values)
}
