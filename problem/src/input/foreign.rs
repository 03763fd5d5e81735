//! Names what a file is, when it is no list of jobs that can be read.

use super::error::{Cause, Fault, quoted};
use super::{number, scan};

/// Markup, whose attributes could pass for a table with spaces between its cells.
pub(super) fn refuse_markup(text: &str) -> Result<(), Cause> {
    let text = text.trim();
    let starts_tag = text
        .strip_prefix('<')
        .is_some_and(|rest| rest.starts_with(|next: char| next.is_alphabetic() || "?!".contains(next)));
    if !starts_tag || !text.ends_with('>') {
        return Ok(());
    }
    let head: String = text.chars().take(500).flat_map(char::to_lowercase).collect();
    Err(Cause::Foreign(if head.contains("<html") || head.contains("<table") { "HTML" } else { "XML" }))
}

/// Why no times were found. That there are none is said only of a text with no digit.
pub(super) fn explain(text: &str) -> Fault {
    let mut with_digits =
        scan::lines(text).filter(|(_, line)| line.contains(|letter: char| letter.is_ascii_digit()));
    let Some((line, first)) = with_digits.next() else { return Cause::NoTimes.into() };
    let mut sample = [(line, first)].into_iter().chain(with_digits).take(200);
    match sample.find_map(|(line, text)| Some((line, scan::words(text).find(|word| number::is_size(word))?))) {
        Some((line, size)) => Cause::NoLayout(Cause::no_time(size).to_string()).at(line),
        None => Cause::NoLayout(format!(
            "this is text with numbers in it, such as {}, but no list or table of times; write a job a line, as name,time",
            quoted(first)
        ))
        .at(line),
    }
}
