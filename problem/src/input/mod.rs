//! Reads instances from files as people save them.
//!
//! Nothing is guessed silently: a file that can be read in two ways is an [`InputError`] that names
//! the option which settles it, and whatever was passed over or assumed is a [`Note`].
//!
//! A file's bytes become `text`, and one of the `formats` reads that into a `table` of jobs for each
//! instance. The formats with columns share `grid`. Only the table turns written times into numbers, and
//! `rules` then joins its rules with those of the options.

mod error;
mod file;
mod filter;
mod folder;
mod formats;
mod grid;
mod headings;
mod notes;
mod options;
mod rules;
mod source;
mod table;
mod tags;
mod text;
mod value;
#[cfg(feature = "workbooks")]
mod workbook;

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

pub use error::InputError;
pub use filter::{BadPattern, NamePattern};
pub use notes::Note;
pub use options::{DecimalMark, Encoding, Format, GivenRules, Options, Quantities};
#[doc(hidden)]
pub use tags::check as check_tags;
pub use value::TimeStyle;
#[doc(hidden)]
pub use value::duration::slurm_time;

use crate::{Case, Tags};
use source::Source;
use table::{Table, Token};

/// The most bytes in a file. JSON Lines may be longer, and then this is the most in a line.
pub const MAX_BYTES: usize = 128 << 20;
/// The most instances in one file or folder.
const MAX_CASES: usize = 5_000_000;
/// The most jobs in all the instances of one file or folder.
const MAX_JOBS_IN_ALL: usize = 100_000_000;

/// What a file or a folder holds.
#[derive(Debug, Default)]
pub struct Input {
    /// The instances, in input order. There is at least one.
    pub cases: Vec<Case>,
    /// What was passed over or assumed, for the user to see.
    pub notes: Vec<Note>,
    /// How each of the cases wrote its times.
    pub styles: Vec<TimeStyle>,
    /// The tags of each of the cases. They are empty without [`Options::keep_tags`].
    pub tags: Vec<Tags>,
    /// For each of the cases, whether its fewest machines are to be found. It then has only the machines that have
    /// a name, a starting load or a pinned job, and at least one.
    pub open: Vec<bool>,
    /// For each of the cases, the text of each job in [`Options::group_column`], or nothing.
    pub groups: Vec<Vec<String>>,
    jobs: usize,
}

impl Input {
    /// Adds all that `other` holds.
    pub fn append(&mut self, other: Self) {
        let Self { cases, notes, styles, tags, open, groups, jobs } = other;
        self.cases.extend(cases);
        self.notes.extend(notes);
        self.styles.extend(styles);
        self.tags.extend(tags);
        self.open.extend(open);
        self.groups.extend(groups);
        self.jobs += jobs;
    }
}

/// Reads a file, or all the files in and below a folder in the order of their names.
pub fn read_path(path: &Path, options: &Options) -> Result<Input, InputError> {
    let mut input = Input::default();
    if path.is_dir() {
        let _ = folder::read(path, options, &mut input, &mut |_| ControlFlow::Continue(()))?;
    } else {
        let name = case_name(Path::new(path.file_name().unwrap_or_default()));
        Source::new(path.display().to_string(), name, options, &mut input)
            .run(|source| file::open(path, source))?;
    }
    Ok(input)
}

/// As [`read_path`], but hands `each` a folder's instances a file at a time, until it breaks. So only a file
/// must fit the limits, and not the folder. A part may hold notes alone.
pub fn read_in_parts(
    path: &Path,
    options: &Options,
    each: &mut dyn FnMut(Input) -> ControlFlow<()>,
) -> Result<(), InputError> {
    let mut rest = Input::default();
    if path.is_dir() {
        let mut hand_over = |input: &mut Input| each(std::mem::take(input));
        if folder::read(path, options, &mut rest, &mut hand_over)?.is_break() {
            return Ok(());
        }
    } else {
        rest = read_path(path, options)?;
    }
    let _ = each(rest);
    Ok(())
}

/// Reads a stream. `name` stands for it in messages, and names an instance that has no name.
pub fn read(stream: impl Read, name: &str, options: &Options) -> Result<Input, InputError> {
    let mut input = Input::default();
    Source::new(name.to_owned(), name.to_owned(), options, &mut input)
        .run(|source| file::read(stream, None, source))?;
    Ok(input)
}

/// Reads times that a program has already told apart, such as `12.5` or `3:45`, as the jobs of one
/// instance. Only the options `machines`, `decimals`, `rules` and
/// `finds_machines` apply. In a message, the `n`th time is at line `n`.
pub fn read_times(times: &[impl AsRef<str>], name: &str, options: &Options) -> Result<Input, InputError> {
    let mut input = Input::default();
    let tokens = (1..).zip(times).map(|(line, text)| Token::new(text.as_ref(), line));
    let table = Table::of(tokens.take(crate::MAX_JOBS + 1).collect());
    Source::new(name.to_owned(), name.to_owned(), options, &mut input).run(|source| source.add(table))?;
    Ok(input)
}

/// A path less its extension. A numeric ending, as in `trial.7`, tells files apart and stays.
fn case_name(path: &Path) -> String {
    let is_word = |extension: &str| extension.chars().all(|letter| letter.is_ascii_alphabetic());
    match path.extension().and_then(|extension| extension.to_str()) {
        Some(extension) if is_word(extension) => path.with_extension("").display().to_string(),
        _ => path.display().to_string(),
    }
}
