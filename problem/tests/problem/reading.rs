//! Short ways to read a text and to assert what came of it.

use std::path::Path;

use evenload_problem::Case;
use evenload_problem::input::{self, Input, InputError, Options, Quantities};

pub(crate) fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// The options of `--machines 2`, and whatever `change` adds.
pub(crate) fn on_two(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = options(change);
    options.machines = Some(2);
    options
}

pub(crate) fn two_machines() -> Options {
    on_two(|_| {})
}

pub(crate) fn read(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Input, InputError> {
    input::read(bytes.as_ref(), "file", options)
}

#[track_caller]
pub(crate) fn case(bytes: impl AsRef<[u8]>, options: &Options) -> Case {
    let shown = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    let mut cases = read(bytes, options).unwrap_or_else(|error| panic!("{error}\nin {shown:?}")).cases;
    assert_eq!(cases.len(), 1, "in {shown:?}");
    cases.remove(0)
}

#[track_caller]
pub(crate) fn assert_times(text: &str, options: &Options, times: &[u64], decimals: u32) {
    let case = case(text, options);
    assert_eq!((case.instance.times(), case.decimals), (times, decimals), "in {text:?}");
}

#[track_caller]
pub(crate) fn assert_refused(text: impl AsRef<[u8]>, options: &Options, line: Option<usize>, cause: &str) {
    let shown = String::from_utf8_lossy(text.as_ref()).chars().take(200).collect::<String>();
    let error = read(text, options).map(|input| input.cases).expect_err(&shown);
    assert!(error.line() == line && error.to_string().contains(cause), "{error}\nin {shown:?}");
}

#[track_caller]
pub(crate) fn assert_noted(text: impl AsRef<[u8]>, options: &Options, part: &str) {
    let notes = read(text, options).unwrap().notes;
    assert!(notes.iter().any(|note| note.to_string().contains(part)), "{notes:?}");
}

/// Sets the options of flags such as `--machines 2 --column "a b"`.
pub(crate) fn with_flags(flags: &str) -> Options {
    options(|options| {
        for flag in flags.split("--").skip(1) {
            let (name, value) = flag.split_once(' ').unwrap_or((flag, ""));
            let value = value.trim().trim_matches('"');
            match name {
                "machines" => options.machines = value.parse().ok(),
                "input-format" => options.format = Some(value.parse().unwrap()),
                "column" => options.column = Some(value.to_owned()),
                "decimals" => options.decimals = value.parse().ok(),
                "decimal-mark" => options.decimal_mark = Some(value.parse().unwrap()),
                "delimiter" => {
                    options.delimiter = Some(if value == "space" { b' ' } else { value.as_bytes()[0] })
                }
                "quantity-column" if value == "none" => options.quantities = Quantities::Ignored,
                "quantity-column" => options.quantities = Quantities::Column(value.to_owned()),
                "keep-totals" => options.keep_totals = true,
                "group-column" => options.group_column = Some(value.to_owned()),
                "machine-column" => options.machine_column = Some(value.to_owned()),
                "machine-names" => {
                    options.rules.machine_names = value.split(',').map(str::to_owned).collect()
                }
                "start-loads" => options.rules.start_loads = value.split(',').map(str::to_owned).collect(),
                "max-jobs" => options.rules.max_jobs = value.parse().ok(),
                "capacity" => options.rules.capacity = Some(value.to_owned()),
                "fewest" => options.finds_machines = true,
                _ => panic!("{flag}"),
            }
        }
    })
}

/// `source` is a file of `tests/inputs`, or else the text itself.
pub(crate) fn try_reading(source: &str, flags: &str) -> Result<Input, InputError> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs").join(source);
    if path.is_file() {
        input::read_path(&path, &with_flags(flags))
    } else {
        read(source, &with_flags(flags))
    }
}

/// The jobs as `name=time`, or as times alone, and the notes.
#[track_caller]
pub(crate) fn reading(source: &str, flags: &str) -> (String, String) {
    let input =
        try_reading(source, flags).unwrap_or_else(|error| panic!("{error}\nin {source:?} with {flags}"));
    let jobs = input.cases.iter().flat_map(|case| {
        let name =
            |job: usize| case.job_names.as_ref().map_or(String::new(), |names| format!("{}=", names[job]));
        case.instance.times().iter().enumerate().map(move |(job, &time)| name(job) + &case.unscaled(time))
    });
    (jobs.collect::<Vec<_>>().join(" "), input.notes.iter().map(|note| format!("{note}\n")).collect())
}

/// Each row is a source, its flags, its jobs, and a part of its notes; with none, it may have any.
#[track_caller]
pub(crate) fn assert_readings(rows: &[(&str, &str, &str, &str)]) {
    let wrong: Vec<_> = rows
        .iter()
        .filter_map(|&(source, flags, jobs, note)| match try_reading(source, flags) {
            Ok(_) => Some(reading(source, flags))
                .filter(|found| found.0 != jobs || !found.1.contains(note))
                .map(|found| format!("{source:?}: {found:?}")),
            Err(error) => Some(format!("{source:?}: {error}")),
        })
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

pub(crate) const TWO: &str = "--machines 2";
