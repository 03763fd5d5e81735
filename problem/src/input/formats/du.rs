//! The output of `du -h`: a size, and then a path that may hold spaces, commas and quotes.

use super::Reader;
use super::lines::{self, Line};
use crate::input::error::Fault;
use crate::input::text::scan;
use crate::input::value::{is_time, number, size};
use crate::input::{Format, Options, Source, headings};

pub(super) const READER: Reader = Reader { format: Format::Du, recognises, read };

/// If no size has a suffix, or a time follows the name, the text is left to the reader of tables.
fn recognises(text: &str, options: &Options) -> bool {
    let is_entry = |&(size, path): &(&str, &str)| {
        is_time(size) && !path.contains('\t') && !path.rsplit(' ').next().is_some_and(is_time)
    };
    let entries = lines::sample(text).filter_map(split).filter(is_entry);
    !options.names_a_column()
        && entries.clone().any(|(size, _)| size::is_size(size))
        && 2 * entries.count() > lines::sample(text).count()
        && !lines::sample(text)
            .any(|line| split(line).is_none() && scan::words(line).any(headings::is_of_times))
}

fn read(text: &str, source: &mut Source) -> Result<(), Fault> {
    let table =
        lines::table(lines::filled(text), "1.5G ./video", &mut source.notes, |line| match split(line) {
            Some((size, path)) => Line::Job { name: path.to_owned(), time: size.to_owned() },
            None if is_time(line) => Line::Broken("has no path"),
            None => Line::Other,
        })?;
    source.add(table.loose(None))
}

/// The size and the path. A badly written size is taken too, so that it is refused and not passed over.
fn split(line: &str) -> Option<(&str, &str)> {
    let mut gaps = line.match_indices([' ', '\t']).map(|(place, _)| place);
    let first = gaps.next()?;
    // A suffix such as `GiB` may stand apart from its number.
    let end =
        gaps.next().filter(|&second| second > first + 2 && size::is_size(&line[..second])).unwrap_or(first);
    let unquoted =
        |cell| str::strip_prefix(cell, '"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell);
    let size = unquoted(&line[..end]);
    number::is_meant_as_time(size).then(|| (size, unquoted(line[end..].trim())))
}
