//! Lines that end in a time, as in logs and track lists: `name:12.5`, `name = 12.5`, `two words 3:45`.

use super::duration::{self, is_duration};
use super::error::{Fault, quoted};
use super::times::{self, Token};
use super::{Source, number, scan};
use crate::MAX_JOBS;

type Split = fn(&str) -> Option<(&str, &str)>;

/// The way in which most lines of `text` split into a name and a time, if there is one.
pub(super) fn find(text: &str) -> Option<Split> {
    let lines: Vec<&str> = scan::lines(text).map(|(_, line)| line).take(200).collect();
    let fits = |split: &Split| {
        let matching = lines.iter().filter(|line| split(line).is_some()).count();
        matching >= 2 && 2 * matching > lines.len()
    };
    [before_duration as Split, at_colon].into_iter().find(fits)
}

pub(super) fn read(text: &str, split: Split, source: &mut Source) -> Result<(), Fault> {
    let (mut tokens, mut names, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for (line, text) in scan::lines(text).take(2 * MAX_JOBS) {
        match split(text) {
            Some((name, time)) => {
                names.push(name.to_owned());
                tokens.push(Token { text: time.into(), line });
            }
            None => others.push((line, text)),
        }
    }
    source.note(
        tokens.first().map(|first| first.line),
        "each line was read as a name, and then its time".to_owned(),
    );
    source.note_some(
        others
            .into_iter()
            .map(|(line, text)| (line, format!("{} is no such line, and was passed over", quoted(text)))),
    );
    let mark = times::decimal_mark(&tokens, None, source)?;
    source.push_jobs(None, times::written(&tokens, mark)?, names)
}

fn before_duration(line: &str) -> Option<(&str, &str)> {
    let line = line.strip_suffix([')', ']']).unwrap_or(line);
    let starts = line.rmatch_indices([' ', '\t', '(', '[']).take(8).map(|(place, _)| place + 1);
    let is_one = |text: &str| {
        is_duration(text) && duration::join_parts(text.split(' ').map(Into::into).collect()).len() == 1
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
