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
    "jobname", "taskname", "name", "job", "task", "label", "jobid", "jobidraw", "taskid", "id", "no", "nr",
    "j", "index", "command", "",
];
/// Beside a column of quantities, these are the times too.
const MEASURES: &[&str] = &["size", "sizes", "weight", "weights", "width", "lengths", "cost", "effort"];
const QUANTITIES: &[&str] =
    &["quantity", "quantities", "qty", "copies", "demand", "demands", "stückzahl", "quantité", "cantidad"];
/// These may count the jobs of a row, or something inside one job, such as the tests of a suite.
const COUNTS: &[&str] = &[
    "count",
    "counts",
    "amount",
    "multiplicity",
    "frequency",
    "repeats",
    "repetitions",
    "pieces",
    "pcs",
    "units",
    "anzahl",
    "menge",
];
/// How the heading starts of what would limit where or when a job runs.
const RULES: &[&str] = &[
    "machine",
    "maschine",
    "worker",
    "shard",
    "assign",
    "pinned",
    "fixed",
    "eligib",
    "allowed",
    "forbid",
    "affinity",
    "group",
    "family",
    "together",
    "conflict",
    "incompatib",
    "constraint",
    "capacit",
    "resource",
    "speed",
    "setup",
    "maxjob",
    "maxtask",
    "maxitem",
    "maxload",
    "maxper",
    "minjob",
    "minload",
    "depend",
    "preced",
    "predecessor",
    "after",
    "before",
    "priorit",
    "deadline",
    "due",
    "release",
];

/// A heading in lower case, with no spacing, punctuation or unit in brackets.
pub(crate) fn key(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.chars().take(100).filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether `text` is a unit of time, such as `min`, `[h]` or `in seconds`.
pub(crate) fn is_unit(text: &str) -> bool {
    let text = text.trim_start_matches(['(', '[']);
    let key = key(text);
    UNITS.contains(&key.strip_prefix("in").unwrap_or(&key))
}

pub(crate) fn is_of_times(heading: &str) -> bool {
    let key = key(heading);
    let with_unit = |name: &&str| name.len() > 2 && key.strip_prefix(name).is_some_and(is_unit);
    !heading.contains([',', ';', '\t', '|']) && (TIMES.contains(&key.as_str()) || TIMES.iter().any(with_unit))
}

pub(crate) fn is_likely_of_times(heading: &str) -> bool {
    LIKELY_TIMES.contains(&key(heading).as_str())
}

pub(crate) fn is_of_measures(heading: &str) -> bool {
    MEASURES.contains(&key(heading).as_str()) || is_unit(heading) || is_likely_of_times(heading)
}

pub(crate) fn is_of_quantities(heading: &str) -> bool {
    QUANTITIES.contains(&key(heading).as_str())
}

pub(crate) fn may_be_of_quantities(heading: &str) -> bool {
    let key = key(heading);
    COUNTS.contains(&key.as_str())
        || QUANTITIES.iter().any(|word| key.starts_with(word) || key.ends_with(word))
}

pub(crate) fn is_like_a_rule(heading: &str) -> bool {
    let key = key(heading);
    RULES.iter().any(|start| key.starts_with(start)) || key.ends_with("machine") || key.ends_with("group")
}

/// Whether `9:30` under it is a time of day.
pub(crate) fn is_of_moments(heading: &str) -> bool {
    let key = key(heading);
    MOMENTS.iter().any(|moment| key.starts_with(moment))
}

/// How good a name for a job the column has, with 0 the best.
pub(crate) fn name_rank(heading: &str) -> Option<usize> {
    let key = key(heading);
    NAMES.iter().position(|&name| key == name)
}

pub(crate) fn are_same(heading: &str, wanted: &str) -> bool {
    heading.trim().to_lowercase() == wanted.trim().to_lowercase()
}
