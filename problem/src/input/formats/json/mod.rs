//! JSON and JSON Lines: instances in our own shape, or one list of jobs in any other.

mod entries;
mod instances;
mod jobs;
mod rules;

pub(crate) use instances::Progress;

use super::{Reader, numbers};
use crate::input::error::{Cause, Fault};
use crate::input::text::{scan, wrapping};
use crate::input::{Format, Source};

pub(super) const READER: Reader = Reader {
    format: Format::Json,
    recognises: |text, _| scan::lines(text).next().is_some_and(|(_, first)| starts_json(first)),
    read,
};

/// A title or a job's name may start with a bracket too, but JSON goes on in few ways.
fn starts_json(line: &str) -> bool {
    let goes_on = |rest: &str, letters: &str| {
        rest.trim_start().chars().next().is_none_or(|next| letters.contains(next))
    };
    match line.split_at_checked(1) {
        Some(("{", rest)) => goes_on(rest, "\"}'") || rest.contains(':') && !goes_on(rest, "0123456789"),
        Some(("[", rest)) => goes_on(rest, "{[]\"-0123456789"),
        _ => false,
    }
}

/// Instances in our own shape; failing that, jobs in some other, or a list that is not quite JSON.
fn read(text: &str, source: &mut Source) -> Result<(), Fault> {
    let (mut json, cases_before) = (Progress::new(source), source.input.cases.len());
    let fault = match json.read_block(text, source) {
        Ok(()) => return json.finish(source),
        Err(fault) if source.input.cases.len() > cases_before => return Err(fault),
        Err(fault) => fault,
    };
    match fault.cause {
        Cause::JsonWithoutTimes { is_first: true }
            if source.is_in_folder() && source.options.format.is_none() =>
        {
            Err(Cause::OnlyOnRequest("JSON with no `processing_times`", "--input-format json").into())
        }
        Cause::JsonWithoutTimes { .. } | Cause::NestedArrays if jobs::read(text, source)? => Ok(()),
        Cause::Json(_) if wrapping::inside_brackets(text).is_some() => (numbers::LIST.read)(text, source),
        _ => Err(fault),
    }
}
