//! Short ways to read a text and to assert what came of it.

use evenload_problem::Case;
use evenload_problem::input::{self, Input, InputError, Options};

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
