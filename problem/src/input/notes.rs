//! What a reader has to say about a file that it can read. However long the file, the notes are few.

use std::fmt;

use super::error::{Place, quoted};
use super::headings;

/// Notes of one kind past this many are only counted, and so are a file's past the second.
const MAX_ALIKE: usize = 10;
const MAX_NOTES: usize = 100;
/// The most columns or keys that one note names.
const MAX_NAMED: usize = 20;

/// Something that a reader passed over or assumed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    place: Place,
    message: String,
}

impl Note {
    /// The note without the file and the line.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn new(file: &str, line: Option<usize>, message: String) -> Self {
        Self { place: Place::new(file, line), message }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.message)
    }
}

/// One file's notes.
#[derive(Clone, Default)]
pub(crate) struct Notes {
    kept: Vec<(Option<usize>, String)>,
    more: usize,
    /// Those that look like rules, those that look like quantities, and the rest.
    unused: [Unused; 3],
}

/// Columns or keys that are not used, and the line of the first.
#[derive(Clone, Default)]
struct Unused {
    line: Option<usize>,
    kind: &'static str,
    names: Vec<String>,
}

/// Notes of one kind, such as one for each title.
#[derive(Default)]
pub(crate) struct Alike {
    kept: Vec<(usize, String)>,
    count: usize,
}

impl Alike {
    pub(crate) fn add(&mut self, line: usize, message: impl FnOnce() -> String) {
        self.count += 1;
        if self.kept.len() <= MAX_ALIKE {
            self.kept.push((line, message()));
        }
    }

    pub(crate) fn add_title(&mut self, line: usize, title: &str) {
        self.add(line, || format!("{} was skipped as a title", quoted(title)));
    }
}

impl Notes {
    pub(crate) fn add(&mut self, line: impl Into<Option<usize>>, message: impl Into<String>) {
        if self.kept.len() < MAX_NOTES {
            self.kept.push((line.into(), message.into()));
        } else {
            self.more += 1;
        }
    }

    pub(crate) fn add_alike(&mut self, mut alike: Alike) {
        if let Some((_, message)) = alike.kept.get_mut(MAX_ALIKE) {
            *message = format!("the same goes for this line and {} more", alike.count - MAX_ALIKE - 1);
        }
        alike.kept.into_iter().for_each(|(line, message)| self.add(line, message));
    }

    /// Notes, once in a file, that the `kind` of thing with this `heading`, a column or a key, is not used.
    pub(crate) fn add_unused(&mut self, line: usize, kind: &'static str, heading: &str) {
        let [rules, quantities, others] = &mut self.unused;
        let unused = match heading {
            _ if headings::is_like_a_rule(heading) => rules,
            _ if headings::may_be_of_quantities(heading) => quantities,
            _ => others,
        };
        let name = quoted(heading).to_string();
        if unused.names.len() <= MAX_NAMED && !unused.names.contains(&name) {
            unused.line.get_or_insert(line);
            unused.kind = kind;
            unused.names.push(name);
        }
    }

    pub(crate) fn in_file(mut self, file: &str) -> impl Iterator<Item = Note> {
        if self.more > 0 {
            self.kept.push((None, format!("{} more notes are not shown", self.more)));
        }
        let advice = [
            ": the schedule keeps no such rule. Jobs are kept together by --group-column, and pinned by --machine-column",
            "; to read each row as that many jobs, name the column with --quantity-column",
            "",
        ];
        for (Unused { line, kind, mut names }, advice) in self.unused.into_iter().zip(advice) {
            names.iter_mut().skip(MAX_NAMED).for_each(|name| *name = "and others".to_owned());
            let subject = match &names[..] {
                [] => continue,
                [name] => format!("the {kind} {name} is"),
                names => format!("the {kind}s {} are", names.join(", ")),
            };
            self.kept.push((line, format!("{subject} not used{advice}")));
        }
        self.kept.into_iter().map(move |(line, message)| Note::new(file, line, message))
    }
}
