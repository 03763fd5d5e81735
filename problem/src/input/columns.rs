//! Finds a table's header, its column of times and its column of names.

use super::error::{Cause, Fault, quoted};
use super::rows::Row;
use super::{Options, number};

/// Titles past this many are not named one by one.
pub(super) const MAX_TITLES: usize = 10;

const TIME_HEADINGS: &[&str] = &[
    "time",
    "times",
    "processingtime",
    "processingtimes",
    "proctime",
    "duration",
    "durations",
    "runtime",
    "runtimes",
    "p",
    "pj",
    "dauer",
    "zeit",
    "durée",
    "duree",
    "temps",
    "duración",
    "duracion",
    "tiempo",
];
const UNITS: &[&str] =
    &["ns", "us", "ms", "s", "sec", "secs", "seconds", "min", "mins", "minutes", "h", "hrs", "hours", "days"];
/// The better name for a job comes first.
const NAME_HEADINGS: &[&str] = &[
    "jobname", "taskname", "name", "job", "task", "label", "jobid", "taskid", "id", "no", "nr", "j", "index",
    "",
];

/// A heading in lower case, with no spacing, punctuation or unit in brackets.
fn key(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.chars().take(100).filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether `text` is a unit of time, such as `min`, `[h]` or `in seconds`.
pub(super) fn is_unit(text: &str) -> bool {
    let key = key(text.trim_start_matches(['(', '[']));
    UNITS.contains(&key.strip_prefix("in").unwrap_or(&key))
}

pub(super) fn is_time_heading(heading: &str) -> bool {
    let key = key(heading);

    let with_unit = |name: &&str| name.len() > 2 && key.strip_prefix(name).is_some_and(is_unit);
    !heading.contains([',', ';', '\t', '|'])
        && (TIME_HEADINGS.contains(&key.as_str()) || TIME_HEADINGS.iter().any(with_unit))
}

pub(super) fn same_heading(heading: &str, wanted: &str) -> bool {
    heading.trim().to_lowercase() == wanted.trim().to_lowercase()
}

/// Where a table's parts are.
pub(super) struct Layout {
    /// The index of the header among the sampled rows.
    pub(super) header: Option<usize>,
    /// The index of the first row after the titles and the header.
    pub(super) first_job: usize,
    pub(super) width: usize,
    pub(super) time: usize,
    pub(super) name: Option<usize>,
    /// Whether the times' column was taken only because no other holds numbers.
    pub(super) is_inferred: bool,
}

pub(super) fn layout(sample: &[Row], options: &Options) -> Result<Layout, Fault> {
    let (header, first_job) = find_header(sample, options)?;
    let heading_row = header.map(|index| &sample[index]);
    let jobs: Vec<&Row> = sample[first_job..].iter().filter(|row| !row.is_plainly_comment()).collect();
    let first_row = heading_row.or(jobs.first().copied()).ok_or(Cause::NoTimes)?;
    let width = first_row.cells.len();
    let heading = |column| heading_row.map_or("", |row| row.cell(column).trim_start_matches("# "));
    let is_numeric = |&column: &usize| {
        2 * jobs.iter().filter(|row| number::is_number(row.cell(column))).count() >= jobs.len().max(1)
    };
    let listed = |columns: &[usize]| {
        let label = |&column: &usize| match heading(column) {
            "" => (column + 1).to_string(),
            heading => quoted(heading).to_string(),
        };
        columns.iter().take(20).map(label).collect::<Vec<_>>().join(", ")
    };
    let all: Vec<usize> = (0..width).collect();
    let those = |test: &dyn Fn(&usize) -> bool| all.iter().copied().filter(test).collect::<Vec<_>>();
    let chosen = |flag, wanted: &str| {
        let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=width).contains(number));
        match (those(&|&column| same_heading(heading(column), wanted)).as_slice(), by_number) {
            (&[column], _) => Ok(column),
            (_, Some(number)) => Ok(number - 1),
            ([], None) => Err(Cause::NoSuchColumn { flag, wanted: quoted(wanted), columns: listed(&all) }),
            (several, None) => Err(Cause::UnclearColumn(numbered(several))),
        }
        .map_err(|cause| cause.at(first_row.line))
    };

    let name = options.name_column.as_ref().map(|wanted| chosen("--name-column", wanted)).transpose()?;
    let name_rank =
        |column| NAME_HEADINGS.iter().position(|&name| header.is_some() && key(heading(column)) == name);
    let headed = those(&|&column| is_time_heading(heading(column)));
    let time = match (&options.column, headed.as_slice()) {
        (Some(wanted), _) => chosen("--column", wanted)?,
        (None, &[column]) => column,
        (None, []) => {
            let numeric = those(&|column| is_numeric(column) && Some(*column) != name);
            let unnamed: Vec<usize> =
                numeric.iter().copied().filter(|&column| name_rank(column).is_none()).collect();
            match (unnamed.as_slice(), numeric.as_slice()) {
                (&[column], _) => column,
                (_, []) => return Err(Cause::NoTimes.into()),
                _ => return Err(Cause::UnclearColumn(listed(&numeric)).at(first_row.line)),
            }
        }
        (None, several) => return Err(Cause::UnclearColumn(listed(several)).at(first_row.line)),
    };
    let others = those(&|&column| column != time && jobs.iter().any(|row| !row.cell(column).is_empty()));
    let by_heading = others.iter().filter_map(|&column| Some((name_rank(column)?, column))).min();
    let by_content = others.iter().copied().find(|column| !is_numeric(column));
    let name = name.or(match by_heading {
        // A column with no heading is a data frame's row numbers: real names are better.
        Some((_, column)) if key(heading(column)).is_empty() => by_content.or(Some(column)),
        Some((_, column)) => Some(column),
        None => by_content,
    });
    let is_inferred = header.is_some() && options.column.is_none() && headed.is_empty();
    Ok(Layout { header, first_job, width, time, name, is_inferred })
}

fn numbered(columns: &[usize]) -> String {
    columns.iter().map(|column| (column + 1).to_string()).collect::<Vec<_>>().join(", ")
}

/// The header, if there is one, and the first row below it and the titles.
fn find_header(sample: &[Row], options: &Options) -> Result<(Option<usize>, usize), Fault> {
    let heads_times = |cell: &String| match &options.column {
        Some(wanted) if wanted.parse::<usize>().is_err() => {
            same_heading(cell.trim_start_matches("# "), wanted)
        }
        _ => is_time_heading(cell),
    };
    let names_times = |row: &Row| row.cells.iter().any(heads_times);
    // A job may be called `p` or `time`, but then its row has a number.
    let is_header = |row: &Row| names_times(row) && !row.has_number() && row.filled() > 1;
    if let Some(header) = sample.iter().position(|row| is_header(row) && !row.starts_as_comment()) {
        // Jobs above a header would be lost: rows as wide as it is, with a number under its heading.
        let time = sample[header].cells.iter().position(heads_times).unwrap_or_default();
        let is_job = |row: &Row| row.width() == sample[header].width() && number::is_number(row.cell(time));
        if !sample[..header].iter().any(is_job) || sample.get(header + 1).is_some_and(is_job) {
            return Ok((Some(header), header + 1));
        }
    }
    let is_data = |row: &Row| row.has_number() && !row.is_plainly_comment();
    let widest = sample.iter().filter(|row| is_data(row)).map(Row::filled).max().ok_or(Cause::NoTimes)?;
    let first =
        sample.iter().position(|row| is_data(row) && row.filled() >= widest.min(2)).ok_or(Cause::NoTimes)?;
    let Some(index) = sample[..first].iter().rposition(|row| !row.starts_as_comment() || is_header(row))
    else {
        return Ok((None, first));
    };
    let (above, job) = (&sample[index], &sample[first]);
    let numeric = || (0..job.width()).filter(|&column| number::is_number(job.cell(column)));
    Ok(if above.cells.len() < job.width() {
        (None, first)
    } else if numeric().all(|column| number::is_meant_as_time(above.cell(column))) {
        // This is a job with a bad time, which is reported when the rows are read.
        (None, index)
    } else {
        (Some(index), index + 1)
    })
}
