//! What a column's heading, or a JSON key, says that it holds.

const TIMES: &[&str] = &[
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
/// These settle a choice between columns of times, where no heading of [`TIMES`] does.
const LIKELY_TIMES: &[&str] = &["elapsed", "elapsedtime", "jobruntime", "walltime", "length"];
const MOMENTS: &[&str] =
    &["start", "begin", "end", "finish", "due", "deadline", "release", "arrival", "submit"];
const UNITS: &[&str] =
    &["ns", "us", "ms", "s", "sec", "secs", "seconds", "min", "mins", "minutes", "h", "hrs", "hours", "days"];
/// The better name for a job comes first.
const NAMES: &[&str] = &[
    "jobname", "taskname", "name", "job", "task", "label", "jobid", "taskid", "id", "no", "nr", "j", "index",
    "command", "",
];

/// A heading in lower case, with no spacing, punctuation or unit in brackets.
pub(super) fn key(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.chars().take(100).filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether `text` is a unit of time, such as `min`, `[h]` or `in seconds`.
pub(super) fn is_unit(text: &str) -> bool {
    let text = text.trim_start_matches(['(', '[']);
    let key = key(text);
    UNITS.contains(&key.strip_prefix("in").unwrap_or(&key))
}

pub(super) fn is_of_times(heading: &str) -> bool {
    let key = key(heading);
    let with_unit = |name: &&str| name.len() > 2 && key.strip_prefix(name).is_some_and(is_unit);
    !heading.contains([',', ';', '\t', '|']) && (TIMES.contains(&key.as_str()) || TIMES.iter().any(with_unit))
}

pub(super) fn is_likely_of_times(heading: &str) -> bool {
    LIKELY_TIMES.contains(&key(heading).as_str())
}

/// Whether `9:30` under it is a time of day.
pub(super) fn is_of_moments(heading: &str) -> bool {
    let key = key(heading);
    MOMENTS.iter().any(|moment| key.starts_with(moment))
}

/// How good a name for a job the column has, with 0 the best.
pub(super) fn name_rank(heading: &str) -> Option<usize> {
    let key = key(heading);
    NAMES.iter().position(|&name| key == name)
}

pub(super) fn are_same(heading: &str, wanted: &str) -> bool {
    heading.trim().to_lowercase() == wanted.trim().to_lowercase()
}
