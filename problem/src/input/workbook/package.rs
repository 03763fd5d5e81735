//! Looks through a workbook's zip archive before it is opened. A small one can unpack to any size.

use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::Event;
use zip::ZipArchive;

use super::damaged;
use crate::input::MAX_BYTES;
use crate::input::error::Cause;

/// What calamine holds in memory for each of these elements, however short it is in the file.
const RECORDS: [&str; 8] = ["xf", "font", "fill", "border", "numFmt", "sheet", "definedName", "Relationship"];
const RECORD_BYTES: usize = 700;
const STRING_BYTES: usize = 40;
/// A record may hold a copy of the text in any of these.
const COPIED: [&str; 3] = ["name", "numFmt", "Relationship"];
const MAX_DEPTH: usize = 100;

#[derive(Default)]
pub(super) struct Package {
    pub(super) is_ods: bool,
    /// Whether a program wrote it that computes no formulas, and asks for that to be done on opening.
    pub(super) awaits_calculation: bool,
    records: usize,
    strings: usize,
    longest_copied: usize,
}

/// The sizes that the archive states are not believed.
pub(super) fn check(bytes: &[u8]) -> Result<Package, Cause> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let is_ods = match (archive.index_for_name("xl/workbook.xml"), archive.index_for_name("content.xml")) {
        (Some(_), _) => false,
        (_, Some(_)) => true,
        _ => return Err(Cause::Binary("a zip archive that is not an xlsx or ods workbook")),
    };
    let (mut package, mut room) = (Package { is_ods, ..Package::default() }, MAX_BYTES as u64 + 1);
    for index in 0..archive.len() {
        let mut part = BufReader::new(archive.by_index(index).map_err(damaged)?.take(room));
        package.scan(&mut part)?;
        io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        room = part.get_ref().limit();
        let records = package.records.saturating_mul(RECORD_BYTES + package.longest_copied);
        if room == 0 || records.saturating_add(package.strings * STRING_BYTES) > 3 * MAX_BYTES {
            return Err(Cause::TooManyBytesUnpacked);
        }
    }
    Ok(package)
}

impl Package {
    /// Reads a part as far as it is XML.
    fn scan(&mut self, part: impl io::BufRead) -> Result<(), Cause> {
        let (mut reader, mut buffer, mut depth) = (quick_xml::Reader::from_reader(part), Vec::new(), 0usize);
        reader.config_mut().check_end_names = false;
        loop {
            buffer.clear();
            let event = reader.read_event_into(&mut buffer);
            match &event {
                Ok(Event::Start(element) | Event::Empty(element)) => {
                    let name = element.local_name().into_inner();
                    self.records += usize::from(RECORDS.contains(&name));
                    self.strings += usize::from(name == "si");
                    if COPIED.contains(&name) {
                        self.longest_copied = self.longest_copied.max(element.len());
                    } else if name == "calcPr" {
                        let setting = element.try_get_attribute("fullCalcOnLoad").ok().flatten();
                        self.awaits_calculation |=
                            setting.and_then(|setting| setting.as_bool()) == Some(true);
                    }
                    depth += usize::from(matches!(event, Ok(Event::Start(_))));
                    if depth > MAX_DEPTH {
                        return Err(damaged(format_args!(
                            "its elements nest deeper than the limit of {MAX_DEPTH}"
                        )));
                    }
                }
                Ok(Event::End(_)) => depth = depth.saturating_sub(1),
                Ok(Event::Eof) | Err(_) => return Ok(()),
                Ok(_) => {}
            }
        }
    }
}
