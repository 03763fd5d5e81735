//! Lines that end in a time, as in logs and track lists: `name:12.5`, `name = 12.5`, `two words 3:45`.

use crate::input::Source;
use crate::input::error::{Fault, quoted};
use crate::input::notes::Alike;
use crate::input::table::{Table, Token};
use crate::input::text::scan;
use crate::input::value::{self, has_unit, number};

type Split = fn(&str) -> Option<(&str, &str)>;

/// The way in which most lines of `text` split into a name and a time, if there is one.
pub(crate) fn find(text: &str) -> Option<Split> {
    let lines: Vec<&str> = scan::sample(text).collect();
    let fits = |split: &Split| {
        let matching = lines.iter().filter(|line| split(line).is_some()).count();
        matching >= 2 && 2 * matching > lines.len()
    };
    [before_unit as Split, at_colon].into_iter().find(fits)
}

pub(crate) fn read(text: &str, split: Split, source: &mut Source) -> Result<(), Fault> {
    let (mut table, mut others) = (Table::default().loose(None), Alike::default());
    for (line, text) in scan::lines(text) {
        match split(text) {
            Some((name, time)) => table.push(Some(name.to_owned()), Token::new(time, line))?,
            None => {
                others.add(line, || format!("{} is not a name and a time, so it was skipped", quoted(text)))
            }
        }
    }
    let first = table.times().first().map(|first| first.line);
    source.notes.add(first, "each line was read as a name, and then its time");
    source.notes.add_alike(others);
    source.add(table)
}

fn before_unit(line: &str) -> Option<(&str, &str)> {
    let line = line.strip_suffix([')', ']']).unwrap_or(line);
    let starts = line.rmatch_indices([' ', '\t', '(', '[']).take(8).map(|(place, _)| place + 1);
    let is_one = |text: &str| {
        has_unit(text) && value::join_parts(text.split(' ').map(Into::into).collect()).len() == 1
    };
    let (name, time) = line.split_at(starts.filter(|&start| is_one(&line[start..])).last()?);
    Some((name.trim_end_matches([' ', '\t', '(', '[', ':', '=', '-']), time))
        .filter(|(name, _)| !name.is_empty())
}

/// A badly written time is taken too, so that it is refused and not passed over.
fn at_colon(line: &str) -> Option<(&str, &str)> {
    let (name, time) = line.rsplit_once([':', '='])?;
    let ends_in_clock = line
        .rsplit([' ', '\t', ',', ';'])
        .next()
        .is_some_and(|last| last.starts_with(|first: char| first.is_ascii_digit()) && last.contains(':'));
    let time = time.trim();
    (!ends_in_clock && !time.is_empty() && number::is_meant_as_time(time) && !name.trim().is_empty())
        .then_some((name.trim(), time))
}
