//! The formats. Each is a [`Reader`], which turns a text into a `Table` for each of its instances.
//!
//! A new format is a file here, a place in [`READERS`], and a name in [`Format`].

mod bed;
mod csv;
mod ctest;
mod du;
mod families;
mod foreign;
pub(crate) mod json;
pub(crate) mod junit;
mod labelled;
mod lines;
mod numbers;
mod p_cmax;
mod sacct;

use super::error::{Cause, Fault};
use super::{Format, Options, Source};

struct Reader {
    format: Format,
    /// Whether a text that no earlier reader has taken is in this format. Its first lines should tell.
    recognises: fn(&str, &Options) -> bool,
    /// Gives the source a table for each instance.
    read: fn(&str, &mut Source) -> Result<(), Fault>,
}

/// The readers, with the most specific first. A text that none of them recognises is read as plain numbers.
const READERS: &[Reader] = &[
    junit::READER,
    families::READER,
    ctest::READER,
    json::READER,
    numbers::LIST,
    p_cmax::READER,
    numbers::BIN_PACKING,
    sacct::READER,
    bed::READER,
    du::READER,
    csv::READER,
];

pub(crate) fn read(text: &str, source: &mut Source) -> Result<(), Fault> {
    let (options, notes_before, cases_before) =
        (source.options, source.notes.clone(), source.input.cases.len());
    let is_chosen = |reader: &&Reader| {
        options.format.map_or_else(|| (reader.recognises)(text, options), |given| given == reader.format)
    };
    let reader = READERS.iter().find(is_chosen);
    if reader.is_none_or(|reader| reader.format != Format::Junit) {
        foreign::refuse_markup(text)?;
    }
    let read = match reader {
        Some(reader) => (reader.read)(text, source),
        None => numbers::read(text, options.format, source),
    };
    let Err(fault) = read else { return Ok(()) };
    if source.input.cases.len() > cases_before {
        return Err(fault);
    }
    // Lines that end in a time make no table, so they are tried once that has failed.
    let is_no_table = matches!(
        fault.cause,
        Cause::NoTimes
            | Cause::RowWidth { .. }
            | Cause::MissingTime
            | Cause::NotANumber(_)
            | Cause::OnlyRowNumbers(_)
    );
    let may_be_labelled = is_no_table
        && reader.is_none_or(|reader| matches!(reader.format, Format::Table | Format::List))
        && !source.is_in_folder()
        && options.column.is_none()
        && !csv::is_delimited(text, options);
    match (may_be_labelled.then(|| labelled::find(text)).flatten(), &fault.cause) {
        (Some(split), _) => {
            source.notes = notes_before;
            labelled::read(text, split, source)
        }
        (None, Cause::NoTimes) => Err(foreign::explain(text)),
        (None, Cause::UnclearColumn { .. }) if !source.is_in_folder() && bed::may_be(text) => {
            let message = format!("{}; if these are intervals, give --input-format bed", fault.cause);
            Err(Fault { cause: Cause::NoLayout(message), ..fault })
        }
        (None, _) => Err(fault),
    }
}
