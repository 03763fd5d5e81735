//! What can be wrong with a file, and what a reader may have to say about a good one.

use std::{fmt, io};

use super::{MAX_BYTES, MAX_CASES, MAX_JOBS_IN_ALL};
use crate::{InstanceError, MAX_JOBS};

/// Why a file was not read. Its message names the file, the line and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct InputError {
    place: Place,
    pub(super) cause: Cause,
}

impl InputError {
    /// The line of the cause, from 1, unless the cause is the whole file.
    pub fn line(&self) -> Option<usize> {
        self.place.line
    }
}

/// Something that a reader passed over or assumed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    place: Place,
    message: String,
}

impl Note {
    pub(super) fn new(file: &str, line: Option<usize>, message: String) -> Self {
        Self { place: Place { file: file.to_owned(), line }, message }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.message)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    file: String,
    line: Option<usize>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        self.line.map_or(Ok(()), |line| write!(f, ", line {line}"))
    }
}

/// A cause and its line, before the file is named.
#[derive(Debug)]
pub(super) struct Fault {
    pub(super) line: Option<usize>,
    pub(super) cause: Cause,
}

impl Fault {
    pub(super) fn in_file(self, file: &str) -> InputError {
        InputError { place: Place { file: file.to_owned(), line: self.line }, cause: self.cause }
    }

    /// JSON that ends early in a block cut at the size limit is too long, not broken.
    pub(super) fn cut_short_by_the_limit(self) -> Self {
        if matches!(self.cause, Cause::JsonEndsEarly) { Cause::TooManyBytes.into() } else { self }
    }
}

impl<T: Into<Cause>> From<T> for Fault {
    fn from(cause: T) -> Self {
        Self { line: None, cause: cause.into() }
    }
}

/// A piece of the user's text in a message: quoted, escaped and cut short.
#[derive(Debug)]
pub(super) struct Quoted(String);

pub(super) fn quoted(text: &str) -> Quoted {
    const SHOWN: usize = 40;
    let mut shown: String = text.chars().take(SHOWN).collect();
    if shown.len() < text.len() {
        shown.push('…');
    }
    Quoted(shown)
}

impl fmt::Display for Quoted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("{0}")]
    Instance(#[from] InstanceError),
    #[error("this is more than the limit of {} MiB for a file, or for a line of JSON Lines", MAX_BYTES >> 20)]
    TooManyBytes,
    #[error("there are more than the limit of {MAX_JOBS} jobs")]
    TooManyJobs,
    #[error("one input holds at most {MAX_CASES} instances and {MAX_JOBS_IN_ALL} jobs in all; split it")]
    TooManyCases,

    #[error("this is {0}, not text; save it as CSV or plain text")]
    Binary(&'static str),
    #[error("this is not valid {0}; name the encoding with --encoding")]
    Malformed(&'static str),
    #[error("there are no processing times in it")]
    NoTimes,
    #[error("no file in this folder holds an instance{0}")]
    NoCasesInFolder(String),

    #[error("there is no machine count in it; give one with --machines")]
    NoMachineCount,
    #[error("the file says {stated} machines, but --machines says {given}")]
    MachinesDisagree { stated: usize, given: usize },
    #[error("the {what} must be a whole number, not {text}")]
    BadCount { what: &'static str, text: Quoted },
    #[error("the job count is {stated}, but {found} times follow{advice}")]
    CountDisagrees { stated: usize, found: usize, advice: &'static str },
    #[error("expected the header `p p_cmax JOBS MACHINES`")]
    BadHeader,
    #[error("the times are not followed by the closing 0, so the file may be cut short")]
    NoClosingZero,
    #[error(
        "{0} and {1} could be the machine and job counts, or two times; \
         say which with --input-format counts-first or --input-format list"
    )]
    CountsOrTimes(Quoted, Quoted),
    #[error(
        "{0} could be the job count, or a time; \
         say which with --input-format job-count-first or --input-format list"
    )]
    CountOrTime(Quoted),

    #[error("a time is missing")]
    MissingTime,
    #[error("the time {0} is negative")]
    NegativeTime(Quoted),
    #[error("the time {0} is not a number")]
    NotANumber(Quoted),
    #[error("the time {text} is not a number with a decimal {mark}, {why}; see --decimal-mark")]
    OtherMark { text: Quoted, mark: &'static str, why: String },
    #[error(
        "{0} could have a decimal mark or a thousands separator; \
         name the decimal mark with --decimal-mark point or --decimal-mark comma"
    )]
    DecimalOrThousands(Quoted),
    #[error("{0} could be one number or two; say which with --decimal-mark comma or --delimiter ,")]
    OneNumberOrTwo(Quoted),
    #[error(
        "{0} could be one number or several; \
         if spaces separate the times give --delimiter space, and if they separate thousands take them out"
    )]
    SpacedThousands(Quoted),
    #[error("the total time passes the limit of 10^15 at the time {0}")]
    TotalTooLarge(Quoted),
    #[error(
        "the time {text} has {decimals} decimals, and times are never rounded: \
         in units of 10^-{decimals} the total passes the limit of 10^15; round them first"
    )]
    TooManyDecimals { text: Quoted, decimals: u32 },

    #[error(
        "it is not clear which column holds the times; choose one of {0} with --column, \
         or read every number as a time with --input-format list"
    )]
    UnclearColumn(String),
    #[error("{flag} {wanted} is none of the columns, which are {columns}")]
    NoSuchColumn { flag: &'static str, wanted: Quoted, columns: String },
    #[error(
        "this row has {found} cells, but the table has {expected} columns; \
         a cell that holds the delimiter needs quotes (see also --delimiter)"
    )]
    RowWidth { found: usize, expected: usize },
    #[error("this line is too long for a row of a table")]
    RowTooLong,
    #[error("a quote opens here and is not closed")]
    UnclosedQuote,
    #[error(
        "this could be a comment or the job {0}; \
         put a space after the # to leave it out, or the name in quotes to keep it"
    )]
    CommentOrJob(Quoted),

    #[error("this is not valid JSON: {0}")]
    Json(String),
    #[error("the JSON ends before it is complete")]
    JsonEndsEarly,
    #[error("this JSON has no `processing_times`")]
    JsonWithoutTimes { is_first: bool },
    #[error("`{key}` must be {expected}")]
    JsonValue { key: &'static str, expected: &'static str },
    #[error("there are {names} `job_names` for {jobs} jobs")]
    JobNameCount { names: usize, jobs: usize },
}

impl Cause {
    pub(super) fn at(self, line: usize) -> Fault {
        Fault { line: Some(line), cause: self }
    }
}
