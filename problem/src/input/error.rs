//! What can be wrong with a file.

use std::{fmt, io};

use super::value::number;
use super::{MAX_BYTES, MAX_CASES, MAX_JOBS_IN_ALL};
use crate::{InstanceError, MAX_JOBS};

/// Why a file was not read. Its message names the file, the line and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct InputError {
    place: Place,
    pub(crate) cause: Cause,
}

impl InputError {
    /// The line of the cause, from 1, unless the cause is the whole file.
    pub fn line(&self) -> Option<usize> {
        self.place.line
    }

    /// The message without the file and the line.
    pub fn cause(&self) -> impl fmt::Display {
        &self.cause
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    file: String,
    line: Option<usize>,
}

impl Place {
    /// Lines count from 1. A job at line 0 has been gathered from one of several files.
    pub(crate) fn new(file: &str, line: Option<usize>) -> Self {
        Self { file: file.to_owned(), line: line.filter(|&line| line > 0) }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        self.line.map_or(Ok(()), |line| write!(f, ", line {line}"))
    }
}

/// A cause and its line, before the file is named.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) line: Option<usize>,
    pub(crate) cause: Cause,
}

impl Fault {
    pub(crate) fn in_file(self, file: &str) -> InputError {
        InputError { place: Place::new(file, self.line), cause: self.cause }
    }

    /// JSON that ends early in a block cut at the size limit is too long, not broken.
    pub(crate) fn cut_short_by_the_limit(self) -> Self {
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
pub(crate) struct Quoted(String);

pub(crate) fn quoted(text: &str) -> Quoted {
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
pub(crate) enum Cause {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("{0}")]
    Instance(#[from] InstanceError),
    #[error("this is more than the limit of {} MiB for a file, or for a line of JSON Lines", MAX_BYTES >> 20)]
    TooManyBytes,
    #[error("there are more than the limit of {MAX_JOBS} jobs")]
    TooManyJobs,
    #[error("the names of the jobs take more than the limit of {} MiB", MAX_BYTES >> 20)]
    NamesTooLong,
    #[error("one input holds at most {MAX_CASES} instances and {MAX_JOBS_IN_ALL} jobs in all; split it")]
    TooManyCases,

    #[error("this is {0}, not text; save it as CSV or plain text")]
    Binary(&'static str),
    #[error("this is not valid {0}{hint}", hint = if *.1 { "; if it is in another encoding, name that with --encoding" } else { "" })]
    Malformed(&'static str, /* the flag would be heeded */ bool),
    #[error("there are no processing times in it")]
    NoTimes,
    /// Why a text with numbers gives no times.
    #[error("{0}")]
    NoLayout(String),
    #[error("{0}")]
    Family(String),
    #[error("this is {0}, which is not read; give the jobs as CSV, JSON or a JUnit report")]
    Foreign(&'static str),
    #[error("it is {0}, which in a folder is read only with {1}")]
    OnlyOnRequest(&'static str, &'static str),
    #[error("a code fence opens here and is not closed")]
    UnclosedFence,
    #[error("a second code fence opens here; keep only the one with the jobs")]
    SeveralFences,
    #[cfg(feature = "workbooks")]
    #[error("this workbook cannot be opened: {0}")]
    DamagedWorkbook(String),
    #[cfg(feature = "workbooks")]
    #[error(
        "a workbook rounds numbers of 2^53 or more, as on this line; store such times as text, or give a CSV file"
    )]
    InexactCell,
    #[cfg(feature = "workbooks")]
    #[error(
        "the formula in {0} has no computed value; open the workbook in a spreadsheet program, recalculate it and save it"
    )]
    Uncomputed(String),
    #[cfg(feature = "workbooks")]
    #[error("unpacked, this is more than the limit of {} MiB for a file", MAX_BYTES >> 20)]
    TooManyBytesUnpacked,
    #[cfg(feature = "workbooks")]
    #[error("it is not clear which sheet holds the jobs; choose one of {0} with --sheet")]
    UnclearSheet(String),
    #[cfg(feature = "workbooks")]
    #[error("--sheet {wanted} is not one of the sheets, which are {sheets}")]
    NoSuchSheet { wanted: Quoted, sheets: String },
    #[error("no file in this folder holds an instance{0}")]
    NoCasesInFolder(String),

    #[error("there is no machine count in it; give one with --machines")]
    NoMachineCount,
    #[error(
        "there is a capacity and no machine count; give one with --machines, since only `solve` with bnb finds the fewest machines"
    )]
    OnlyCapacity,
    #[error("the machine {0} is not one of the machines' names")]
    UnknownMachine(Quoted),
    #[error(
        "there is no machine {machine}, since the {machines} machines are numbered from 0; to number them otherwise, \
         give --machine-names"
    )]
    MachineBeyond { machine: u32, machines: usize },
    #[error("with {name}, the jobs are pinned to more than the {machines} machines that there are")]
    MachineTooMany { name: Quoted, machines: usize },
    #[error(
        "`together` and `pinned` give jobs by their places, which quantities or a row of totals would shift"
    )]
    ShiftedJobs,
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
    /// What only one format can have wrong, in its reader's words.
    #[error("{0}")]
    Layout(String),
    #[error(
        "this is not bin packing: it does not start with the number of its items and a capacity that holds each"
    )]
    NotBinPacking,
    #[error("the problem count is {stated}, but {found} problems follow")]
    ProblemCountDisagrees { stated: usize, found: usize },

    #[error("a time is missing")]
    MissingTime,
    #[error("the time {0} is negative")]
    NegativeTime(Quoted),
    #[error("the time {0} is not a number, nor a duration such as 3:45 or 1h 20m")]
    NotANumber(Quoted),
    #[error("the time {text} is not a number with a decimal {mark}, {why}")]
    OtherMark { text: Quoted, mark: &'static str, why: String },
    #[error(
        "{0} could have a decimal mark or a thousands separator; \
         name the decimal mark with --decimal-mark point or --decimal-mark comma"
    )]
    DecimalOrThousands(Quoted),
    #[error("{0} could be one number or two; say which with {1}")]
    OneNumberOrTwo(Quoted, &'static str),
    #[error(
        "{0} could be one number or several; \
         if spaces separate the times give --delimiter space, and if they separate thousands take them out"
    )]
    SpacedThousands(Quoted),
    #[error("the total time passes the limit of 10^17 at the time {0}")]
    TotalTooLarge(Quoted),
    #[error(
        "the time {text} has {decimals} decimals or more, and in units of 10^-{decimals} the total passes the limit \
         of 10^17; nothing is rounded unless you ask, as with --decimals {fewer}"
    )]
    TooManyDecimals { text: Quoted, decimals: u32, fewer: u32 },
    #[error("{bare} has no unit, though {other} has one; write all the times in the same way")]
    NoUnit { bare: Quoted, other: Quoted },
    #[error("{size} is a size, though {duration} is a duration; write all the times in the same way")]
    SizeAndDuration { size: Quoted, duration: Quoted },
    #[error(
        "{0} could be one duration or several; put commas between the times, or if spaces separate them give --delimiter space"
    )]
    OneDurationOrTwo(Quoted),
    #[error("the quantity {0} is not a whole number; if each row is one job, give --quantity-column none")]
    BadQuantity(Quoted),

    #[error(
        "it is not clear which column holds the times; choose one of {columns} with --column{}",
        if *.may_be_list { ", or read every number as a time with --input-format list" } else { "" }
    )]
    UnclearColumn { columns: String, may_be_list: bool },
    #[error("it is not clear which column holds the quantities; choose one of {0} with --quantity-column")]
    UnclearQuantities(String),
    #[error("the only column of numbers counts the rows; if those are the times, give --column {0}")]
    OnlyRowNumbers(String),
    #[error("{cause}{}", .alternative.as_ref().map(|other| format!("; if the times are in column {other} instead, name it with --column")).unwrap_or_default())]
    UnreadableColumn { cause: Box<Cause>, alternative: Option<String> },
    #[error(
        "this row has many numbers and there is no other; write each job in a row of its own, or write the \
         times with nothing beside them"
    )]
    JobsInOneRow,
    #[error("{flag} {wanted} is not one of the columns, which are {columns}")]
    NoSuchColumn { flag: &'static str, wanted: Quoted, columns: String },
    #[error(
        "this row has {found} cells, but the table has {expected} columns; \
         a cell that holds the delimiter needs quotes"
    )]
    RowWidth { found: usize, expected: usize },
    #[error("this row is more than the limit of 1 MiB, or a quote opens in it and is not closed")]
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
    #[error("this JSON has no `processing_times`, and no names with times or records with a time")]
    JsonWithoutTimes { is_first: bool },
    #[error("this JSON is arrays within an array, and they are not pairs of a name and a time")]
    NestedArrays,
    #[error("`{key}` must be {expected}")]
    JsonValue { key: &'static str, expected: &'static str },
    #[error("there are {names} `job_names` for {jobs} jobs")]
    JobNameCount { names: usize, jobs: usize },
}

impl Cause {
    /// Why `text`, which stands where a time should, is none.
    pub(crate) fn no_time(text: &str) -> Self {
        if number::is_missing(text) { Self::MissingTime } else { Self::NotANumber(quoted(text)) }
    }

    pub(crate) fn at(self, line: usize) -> Fault {
        Fault { line: Some(line), cause: self }
    }
}
