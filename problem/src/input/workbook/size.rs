//! Measures a workbook before it is opened. A small archive can unpack to any size.

use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::damaged;
use crate::input::MAX_BYTES;
use crate::input::error::Cause;

/// What an ods cell takes in memory, empty or not, over what it would as text.
const CELL_BYTES: u64 = 16;

#[derive(PartialEq, Eq)]
pub(super) enum Kind {
    Xlsx,
    Ods,
}

/// The sizes that the archive states are not believed.
pub(super) fn check(bytes: &[u8]) -> Result<Kind, Cause> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let kind = match (archive.index_for_name("xl/workbook.xml"), archive.index_for_name("content.xml")) {
        (Some(_), _) => Kind::Xlsx,
        (_, Some(_)) => Kind::Ods,
        _ => return Err(Cause::Binary("a zip archive that is no xlsx or ods workbook")),
    };
    let mut room = MAX_BYTES as u64;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?.take(room + 1);
        let size = io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or(Cause::TooManyBytesUnpacked)?;
    }
    if kind == Kind::Ods && expanded(archive.by_name("content.xml").map_err(damaged)?)? > MAX_BYTES as u64 {
        return Err(Cause::TooManyBytesUnpacked);
    }
    Ok(kind)
}

/// The size of an ods file's sheets once their repeated rows and cells are written out.
fn expanded(content: impl Read) -> Result<u64, Cause> {
    let repeats = |element: &BytesStart, name: &str| {
        let attribute = element.try_get_attribute(name).ok().flatten();
        attribute.and_then(|attribute| attribute.value.parse::<u32>().ok()).map_or(1, u128::from)
    };
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(content)), Vec::new());
    // The rows and the columns so far, the repeats of the last of each, and the last of each that are filled.
    let (mut at, mut copies, mut filled, mut total) = ([0u128; 2], [1u128; 2], [0u128; 2], 0u128);
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) | Event::Empty(element) => match element.name().as_ref() {
                "table:table" => {
                    total += filled[0] * filled[1] * u128::from(CELL_BYTES);
                    (at, filled) = ([0; 2], [0; 2]);
                }
                "table:table-row" => {
                    copies = [repeats(&element, "table:number-rows-repeated"), 1];
                    at = [at[0] + copies[0], 0];
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    copies[1] = repeats(&element, "table:number-columns-repeated");
                    at[1] += copies[1];
                    if element.contains("value") || element.contains("formula") {
                        filled = [at[0], at[1].max(filled[1])];
                        total += copies[0] * copies[1] * (element.len() as u128 / 8);
                    }
                }
                "text:s" => total += copies[0] * copies[1] * repeats(&element, "text:c"),
                _ => {}
            },
            Event::Text(text) => total += copies[0] * copies[1] * text.trim().len() as u128,
            Event::Eof => {
                return Ok((total + filled[0] * filled[1] * u128::from(CELL_BYTES))
                    .try_into()
                    .unwrap_or(u64::MAX));
            }
            _ => {}
        }
    }
}
