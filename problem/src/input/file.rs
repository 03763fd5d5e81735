//! From a file's bytes to the reader of its format.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::{Cause, Fault};
use super::{
    Format, InputError, MAX_BYTES, Source, bin_packing, decode, detect, foreign, json, json_jobs, labelled,
    plain, table, wrapping,
};

pub(super) fn read_path(path: &Path, mut source: Source) -> Result<(), InputError> {
    let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
    let read = opened.map_err(Fault::from).and_then(|(size, file)| read(file, Some(size), &mut source));
    read.map_err(|fault| fault.in_file(&source.origin))
}

pub(super) fn read(mut stream: impl Read, size: Option<u64>, source: &mut Source) -> Result<(), Fault> {
    const HEAD: u64 = 4096;
    let mut bytes = Vec::new();
    stream.by_ref().take(HEAD).read_to_end(&mut bytes)?;
    let is_workbook = cfg!(feature = "workbooks") && bytes.starts_with(decode::ZIP_SIGNATURE);
    if is_workbook && source.is_in_folder && source.options.sheet.is_none() {
        return Err(Cause::OnlyOnRequest("a workbook or a zip archive", "--sheet 1").into());
    } else if !is_workbook {
        decode::refuse_binary(&bytes, source.options.encoding)?;
    }
    let is_json_object = decode::starts_json_object(&bytes);
    if !is_json_object && size.is_some_and(|size| size > MAX_BYTES as u64) {
        return Err(Cause::TooManyBytes.into());
    }
    let mut json = json::Progress::new(source);
    loop {
        stream.by_ref().take((MAX_BYTES + 1 - bytes.len()) as u64).read_to_end(&mut bytes)?;
        if bytes.len() <= MAX_BYTES {
            break;
        }
        // Only JSON Lines can be taken a block at a time.
        let line_end = bytes.iter().rposition(|&byte| byte == b'\n').filter(|_| is_json_object);
        let block = line_end.ok_or(Cause::TooManyBytes)? + 1;
        let text = decode::text(&bytes[..block], source)?;
        json.read_block(&text, source).map_err(Fault::cut_short_by_the_limit)?;
        bytes.drain(..block);
    }
    #[cfg(feature = "workbooks")]
    if is_workbook {
        let (sheet, cases_before) =
            (super::workbook::sheet(&bytes, source.options)?, source.input.cases.len());
        source.origin += &format!(", sheet {:?}", sheet.name);
        read_text(&sheet.text, source)?;
        return sheet.refuse_inexact_times(source.input.cases.get(cases_before..).unwrap_or_default());
    }
    let text = decode::text(&bytes, source)?;
    if json.has_begun() {
        return json.read_block(&text, source).and_then(|()| json.finish(source));
    }
    let fenced = if is_json_object || source.is_in_folder && !text.trim_start().starts_with(['`', '~']) {
        None
    } else {
        wrapping::without_fences(&text, source)?
    };
    read_text(fenced.as_deref().unwrap_or(&text), source)
}

fn read_text(text: &str, source: &mut Source) -> Result<(), Fault> {
    let (options, notes_before, cases_before) =
        (source.options, source.input.notes.len(), source.input.cases.len());
    foreign::refuse_markup(text)?;
    let read = read_as(
        options.format.map_or_else(|| detect::format(text, options), |format| Ok(Some(format))),
        text,
        source,
    );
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
        && !source.is_in_folder
        && options.column.is_none()
        && !detect::is_delimited(text, options);
    match (may_be_labelled.then(|| labelled::find(text)).flatten(), &fault.cause) {
        (Some(split), _) => {
            source.input.notes.truncate(notes_before);
            labelled::read(text, split, source)
        }
        (None, Cause::NoTimes) => Err(foreign::explain(text)),
        (None, _) => Err(fault),
    }
}

fn read_as(format: Result<Option<Format>, Fault>, text: &str, source: &mut Source) -> Result<(), Fault> {
    let format = format?;
    let is_given = source.options.format.is_some();
    if format == Some(Format::Json) {
        return read_json(text, source);
    }
    if (!is_given || format == Some(Format::List))
        && let Some(list) = wrapping::without_brackets(text)
    {
        return plain::read_numbers(&list, Some(Format::List), source);
    }
    match format {
        Some(Format::BinPacking) if bin_packing::is_collection(text) => {
            bin_packing::read_collection(text, source)
        }
        Some(Format::PCmax) => plain::read_p_cmax(text, source),
        Some(Format::Table) => table::read(text, source),
        layout => plain::read_numbers(text, layout, source),
    }
}

/// Instances in our own shape; failing that, jobs in some other, or a list that is not quite JSON.
fn read_json(text: &str, source: &mut Source) -> Result<(), Fault> {
    let (mut json, cases_before) = (json::Progress::new(source), source.input.cases.len());
    let fault = match json.read_block(text, source) {
        Ok(()) => return json.finish(source),
        Err(fault) if source.input.cases.len() > cases_before => return Err(fault),
        Err(fault) => fault,
    };
    match fault.cause {
        Cause::JsonWithoutTimes { is_first: true }
            if source.is_in_folder && source.options.format.is_none() =>
        {
            Err(Cause::OnlyOnRequest("JSON with no `processing_times`", "--input-format json").into())
        }
        Cause::JsonWithoutTimes { .. } | Cause::NestedArrays if json_jobs::read(text, source)? => Ok(()),
        Cause::Json(_) if let Some(list) = wrapping::without_brackets(text) => {
            plain::read_numbers(&list, Some(Format::List), source)
        }
        _ => Err(fault),
    }
}
