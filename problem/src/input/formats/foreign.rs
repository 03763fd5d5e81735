//! Names what a file is, when it is no list of jobs that can be read.

use crate::input::error::{Cause, Fault, quoted};
use crate::input::text::scan;

/// Markup, whose attributes could pass for a table with spaces between its cells.
pub(crate) fn refuse_markup(text: &str) -> Result<(), Cause> {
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
pub(crate) fn explain(text: &str) -> Fault {
    match scan::lines(text).find(|(_, line)| line.contains(|letter: char| letter.is_ascii_digit())) {
        Some((line, first)) => Cause::NoLayout(format!(
            "this is text with numbers in it, such as {}, but no list or table of times; write each job on \
             a line of its own, as name,time",
            quoted(first)
        ))
        .at(line),
        None => Cause::NoTimes.into(),
    }
}
