//! Finds the reports in a line of a solver's standard output, and notices those that are spoiled.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

const FIELDS: [&str; 5] = ["assignment", "bound", "optimal", "certificate", "size_limit"];
/// What stands for a number that JSON does not have.
pub(super) const NOT_FINITE: &str = r#""not finite""#;
/// Each try may read the rest of the line, so a line of braces gets only so many.
const MAX_FALSE_STARTS: usize = 16;

/// A JSON object, which is a report if it has an assignment, even a null one.
#[derive(Deserialize)]
pub(super) struct Object<'a> {
    #[serde(borrow, default, deserialize_with = "even_if_null")]
    pub(super) assignment: Option<&'a RawValue>,
    #[serde(borrow)]
    pub(super) bound: Option<&'a RawValue>,
    #[serde(borrow)]
    pub(super) optimal: Option<&'a RawValue>,
    #[serde(borrow)]
    pub(super) certificate: Option<&'a RawValue>,
    #[serde(borrow)]
    pub(super) size_limit: Option<&'a RawValue>,
    #[serde(skip)]
    text: &'a str,
}

fn even_if_null<'a, D: Deserializer<'a>>(value: D) -> Result<Option<&'a RawValue>, D::Error> {
    Deserialize::deserialize(value).map(Some)
}

impl<'a> Object<'a> {
    /// The fields that the protocol does not have.
    pub(super) fn others(&self) -> impl Iterator<Item = (String, &'a RawValue)> + use<'a> {
        let fields: BTreeMap<String, &RawValue> = serde_json::from_str(self.text).unwrap_or_default();
        fields.into_iter().filter(|(key, _)| !FIELDS.contains(&&**key))
    }

    /// For one that is no report: whether its author may have meant it as one.
    pub(super) fn resembles_a_report(&self) -> bool {
        self.bound.or(self.optimal).or(self.certificate).or(self.size_limit).is_some()
            || names_an_assignment(self.text)
    }
}

/// What a line holds.
#[derive(Default)]
pub(super) struct Line<'a> {
    pub(super) objects: Vec<Object<'a>>,
    /// Whether there is text beside them, such as a progress bar.
    pub(super) has_other_text: bool,
    /// If that text has an assignment, why it cannot be read.
    pub(super) spoiled: Option<String>,
}

impl<'a> Line<'a> {
    pub(super) fn read(text: &'a str) -> Self {
        let (mut line, mut errors) = (Self::default(), Vec::new());
        let (mut read_to, mut from) = (0, 0);
        while errors.len() < MAX_FALSE_STARTS
            && let Some(start) = text[from..].find('{').map(|offset| from + offset)
        {
            let mut objects = serde_json::Deserializer::from_str(&text[start..]).into_iter::<Object<'_>>();
            match objects.next() {
                Some(Ok(object)) => {
                    line.pass_over(&text[read_to..start], errors.first());
                    from = start + objects.byte_offset();
                    read_to = from;
                    line.objects.push(Object { text: &text[start..from], ..object });
                }
                failed => {
                    errors.extend(failed.and_then(Result::err));
                    from = start + 1;
                }
            }
        }
        line.pass_over(&text[read_to..], errors.first());
        line
    }

    fn pass_over(&mut self, text: &str, error: Option<&serde_json::Error>) {
        self.has_other_text |= !text.trim().is_empty();
        if self.spoiled.is_none() && names_an_assignment(text) {
            let cause = error.map_or("a report is one object on one line".to_owned(), ToString::to_string);
            // The parser's place counts from the brace, and not from the start of the output.
            self.spoiled = cause.split(" at line ").next().map(str::to_owned);
        }
    }
}

/// Whether `text` has `assignment` as a key, however that is quoted.
fn names_an_assignment(text: &str) -> bool {
    text.match_indices(FIELDS[0]).any(|(start, word)| {
        let (before, after) = (&text[..start], &text[start + word.len()..]);
        (before.ends_with(['"', '\'']) || before.trim_end().ends_with('{'))
            && after.trim_start_matches(['"', '\'']).trim_start().starts_with(':')
    })
}

/// `text` with [`NOT_FINITE`] for each value that is a NaN or an infinity, as Python or C prints those.
pub(super) fn with_finite_numbers(text: &str) -> String {
    let mend = |after_key: &str| {
        let value = after_key.trim_start().trim_start_matches(['-', '+']);
        let rest = value.trim_start_matches(|letter: char| letter.is_ascii_alphabetic());
        let word = &value[..value.len() - rest.len()];
        let is_special = ["nan", "inf", "infinity"].iter().any(|special| word.eq_ignore_ascii_case(special));
        if is_special { [NOT_FINITE, rest].concat() } else { after_key.to_owned() }
    };
    text.split_inclusive("\":").map(mend).collect()
}
