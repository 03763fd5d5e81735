//! Walks JSON that is known to be valid, a value at a time. Numbers stay as they are written, since a float
//! would round them, and nothing is collected, since a short file can have millions of values.

use serde_json::value::RawValue;

use crate::MAX_JOBS;
use crate::input::notes::Notes;
use crate::input::table::{Table, Token};
use crate::input::text::decode::line_count;
use crate::input::{Options, Quantities, headings};

/// Values with commas, colons or white space between them.
#[derive(Clone)]
pub(super) struct Values<'a>(pub(super) &'a str);

impl<'a> Iterator for Values<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let rest = self.0.trim_start_matches([',', ':', ' ', '\t', '\n']);
        let value = serde_json::Deserializer::from_str(rest).into_iter::<&RawValue>().next()?.ok()?.get();
        self.0 = &rest[value.len()..];
        Some(value)
    }
}

/// An array's items or an object's members, each with its key as JSON. One past what a table takes is the last.
pub(super) fn entries(json: &str) -> impl Iterator<Item = (Option<&str>, &str)> + Clone {
    let mut values = Values(if is_scalar(json) { "" } else { &json[1..json.len() - 1] });
    let next =
        move || Some((if json.starts_with('{') { Some(values.next()?) } else { None }, values.next()?));
    std::iter::from_fn(next).take(MAX_JOBS + 2)
}

pub(super) fn values(json: &str) -> impl Iterator<Item = &str> + Clone {
    entries(json).map(|(_, value)| value)
}

/// An object's members. Anything else has none.
pub(super) fn members(json: &str) -> impl Iterator<Item = (String, &str)> + Clone {
    entries(json).map_while(|(key, value)| Some((scalar(key?), value)))
}

pub(super) fn is_scalar(json: &str) -> bool {
    !json.starts_with(['{', '['])
}

/// A string's text, or the start of any other value as it is written. Postgres cannot store a NUL.
pub(super) fn scalar(json: &str) -> String {
    let text = json.starts_with('"').then(|| serde_json::from_str::<String>(json).ok()).flatten();
    text.filter(|text| !text.contains('\0')).unwrap_or_else(|| json.chars().take(200).collect())
}

/// Whether the options take the member with this `key` for the quantities.
pub(super) fn is_of_quantities(key: &str, options: &Options) -> bool {
    match &options.quantities {
        Quantities::ByHeading => headings::is_of_quantities(key),
        Quantities::Column(wanted) => headings::are_same(key, wanted),
        Quantities::Ignored => false,
    }
}

/// A member beside an array of times is their quantities if it is called so and has one for each. Any other is noted.
pub(super) fn take_or_note(
    (key, value): (&str, &str),
    table: &mut Table,
    lines: &mut Lines,
    options: &Options,
    notes: &mut Notes,
) {
    if is_of_quantities(key, options)
        && table.quantity_heading.is_none()
        && value.starts_with('[')
        && values(value).count() == table.rows()
    {
        table.quantities = values(value).map(|count| lines.token(count)).collect();
        table.quantity_heading = Some(key.to_owned());
    } else {
        notes.add_unused(lines.of(value), "key", key);
    }
}

/// Finds the lines of slices of a text, quickly if each is near the last.
pub(super) struct Lines<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str, line: usize) -> Self {
        Self { text, offset: 0, line }
    }

    pub(super) fn of(&mut self, part: &str) -> usize {
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        let between = line_count(&self.text.as_bytes()[offset.min(self.offset)..offset.max(self.offset)]);
        self.line = if offset < self.offset { self.line - between } else { self.line + between };
        self.offset = offset;
        self.line
    }

    pub(super) fn token(&mut self, json: &str) -> Token<'static> {
        Token::new(scalar(json), self.of(json))
    }
}
