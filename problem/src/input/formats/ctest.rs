//! CTest's cost file: each test's name, passed runs and mean seconds, then `---` and the tests that last failed.

use std::collections::HashSet;

use super::Reader;
use super::lines::{self, Line};
use crate::MAX_JOBS;
use crate::input::error::{Cause, Fault};
use crate::input::table::Marks;
use crate::input::value::number;
use crate::input::{Format, Options, Source};

pub(super) const READER: Reader = Reader { format: Format::Ctest, recognises, read };

const END: &str = "---";

/// Without the line that ends them, the tests are a table with two columns of numbers.
fn recognises(text: &str, options: &Options) -> bool {
    let sample = lines::sample(text).take_while(|&line| line != END);
    let tests = sample
        .clone()
        .filter_map(split)
        .filter(|(name, _, cost)| !number::is_number(name) && number::is_number(cost));
    !options.names_a_column()
        && 2 * tests.count() > sample.count()
        && lines::filled(text).any(|(_, line)| line == END)
}

fn read(text: &str, source: &mut Source) -> Result<(), Fault> {
    source.needs_machines("CTest's cost file")?;
    let tests = lines::filled(text).take_while(|&(_, line)| line != END);
    let after = lines::filled(text).skip_while(|&(_, line)| line != END).skip(1);
    let failed: HashSet<&str> = after.clone().map(|(_, name)| name).take(MAX_JOBS).collect();
    let remnants: HashSet<_> = tests.clone().take(MAX_JOBS).filter_map(|(_, line)| remnant(line)).collect();
    let (mut left_out, mut never_passed) = (0, 0);
    let mut table = lines::table(tests, "parse 3 2.5", &mut source.notes, |line| match split(line) {
        Some((name, ..))
            if !name.contains(' ')
                && !failed.contains(name)
                && misread(line).is_some_and(|own| remnants.contains(&own)) =>
        {
            left_out += 1;
            Line::Passed
        }
        Some((name, runs, cost)) => {
            never_passed += usize::from(runs == "0");
            Line::Job { name: name.to_owned(), time: cost.to_owned() }
        }
        None => Line::Other,
    })?;
    let names: HashSet<&str> = table.job_names.iter().flatten().map(String::as_str).collect();
    if let Some((line, _)) = after.clone().find(|(_, line)| !names.contains(line) && split(line).is_some()) {
        return Err(
            Cause::Layout("a second cost file seems to start here; give one at a time".to_owned()).at(line)
        );
    }
    let notes = [
        (
            left_out,
            "are only the first word of a test's name, which CTest adds for a name with spaces, and \
             were left out",
        ),
        (never_passed, "are tests that have never passed, so CTest has not timed them"),
        (
            after.count(),
            "follow `---`, where CTest lists the tests that failed, and were not read as further jobs",
        ),
    ];
    for (count, what) in notes.into_iter().filter(|&(count, _)| count > 0) {
        source.notes.add(None, format!("{count} of the lines {what}"));
    }
    if table.times().iter().any(|time| time.text.contains(',')) {
        table.marks = Marks::Either { delimiter: None };
    }
    source.add(table)
}

/// The name, the runs and the cost, taken from the right since the name may have spaces.
fn split(line: &str) -> Option<(&str, &str, &str)> {
    let (rest, cost) = line.rsplit_once(char::is_whitespace)?;
    let (name, runs) = rest.trim_end().rsplit_once(char::is_whitespace)?;
    (runs.bytes().all(|byte| byte.is_ascii_digit()) && number::is_meant_as_time(cost)).then_some((
        name.trim_end(),
        runs,
        cost,
    ))
}

/// Many releases of CTest read a line from the left, and write back what they made of it beside the real test.
/// So `case two 1 0.5` leaves `case 0 1`, once for each later run.
fn remnant(line: &str) -> Option<(&str, u64, u64)> {
    split(line).filter(|(name, ..)| name.contains(' ')).and_then(|_| misread(line))
}

/// A line's first word, and the next two as C's `atoi` and `atof` read them.
fn misread(line: &str) -> Option<(&str, u64, u64)> {
    let start = |word: &str, others: &str| {
        let end = word.find(|letter: char| !letter.is_ascii_digit() && !others.contains(letter));
        word[..end.unwrap_or(word.len())].parse::<f64>().unwrap_or(0.0).to_bits()
    };
    let mut words = line.split_whitespace();
    Some((words.next()?, start(words.next()?, ""), start(words.next()?, ".")))
}
