//! From a file's bytes to the reader of its format.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::{Cause, Fault};
use super::formats::{self, json};
use super::text::{decode, wrapping};
use super::{MAX_BYTES, Source};

pub(super) fn open(path: &Path, source: &mut Source) -> Result<(), Fault> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    read(file, Some(size), source)
}

pub(super) fn read(mut stream: impl Read, size: Option<u64>, source: &mut Source) -> Result<(), Fault> {
    const HEAD: u64 = 4096;
    let mut bytes = Vec::new();
    stream.by_ref().take(HEAD).read_to_end(&mut bytes)?;
    let is_workbook = cfg!(feature = "workbooks") && bytes.starts_with(decode::ZIP_SIGNATURE);
    if is_workbook && source.is_in_folder() && source.options.sheet.is_none() {
        return Err(Cause::OnlyOnRequest("a workbook or a zip archive", "--sheet 1").into());
    } else if !is_workbook {
        decode::refuse_binary(&bytes, source.options.encoding)?;
    }
    let is_json_object = decode::starts_json_object(&bytes);
    if !is_json_object && size.is_some_and(|size| size > MAX_BYTES as u64) {
        return Err(Cause::TooManyBytes.into());
    }
    let mut json = json::Progress::new(source);
    bytes.reserve_exact(size.map_or(0, |size| size.min(MAX_BYTES as u64) as usize));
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
        return super::workbook::read(&bytes, source);
    }
    let text = decode::text(&bytes, source)?;
    if json.has_begun() {
        return json.read_block(&text, source).and_then(|()| json.finish(source));
    }
    let fenced = if is_json_object
        || text.trim_start().starts_with('<') && text.trim_end().ends_with('>')
        || source.is_in_folder() && !text.trim_start().starts_with(['`', '~'])
    {
        None
    } else {
        wrapping::without_fences(&text, source)?
    };
    formats::read(fenced.as_deref().unwrap_or(&text), source)
}
