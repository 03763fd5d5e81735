//! OpenDocument's workbooks, cell by cell. calamine would first write out every sheet with all its empty
//! cells, which takes gigabytes for a file of some kilobytes.

use std::collections::HashSet;
use std::io::{BufRead, BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};
use zip::ZipArchive;

use super::sheet::{Cells, Value};
use super::{Book, damaged};
use crate::input::error::Cause;
use crate::input::{DecimalMark, value};

/// Of a run of spaces in a cell, no more are kept.
const MAX_SPACES: u32 = 20;

pub(super) struct Ods<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    sheets: Vec<(String, bool)>,
}

impl<'a> Ods<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Cause> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let (mut content, mut buffer) = (content(&mut archive)?, Vec::new());
        let (mut sheets, mut style, mut hidden_styles) = (Vec::new(), None, HashSet::new());
        let mut is_spreadsheet = false;
        while let Some(element) = next_child(&mut content, &mut buffer, "office:document-content")? {
            match element.name().as_ref() {
                "office:spreadsheet" => is_spreadsheet = true,
                "style:style" => style = attribute(&element, "style:name")?,
                "style:table-properties"
                    if attribute(&element, "table:display")?.is_some_and(|shown| shown == "false") =>
                {
                    hidden_styles.extend(style.take());
                }
                "table:table" => {
                    let is_hidden = attribute(&element, "table:style-name")?
                        .is_some_and(|style| hidden_styles.contains(&style));
                    sheets.extend(attribute(&element, "table:name")?.map(|name| (name, !is_hidden)));
                    skip(&mut content, &element)?;
                }
                _ => {}
            }
        }
        drop(content);
        if is_spreadsheet { Ok(Self { archive, sheets }) } else { Err(damaged("it holds no spreadsheet")) }
    }
}

impl Book for Ods<'_> {
    fn sheets(&self) -> Vec<(String, bool)> {
        self.sheets.clone()
    }

    fn fill(&mut self, sheet: &str, cells: &mut Cells) -> Result<(), Cause> {
        let (mut content, mut buffer) = (content(&mut self.archive)?, Vec::new());
        while let Some(element) = next_child(&mut content, &mut buffer, "office:document-content")? {
            if element.name().as_ref() == "table:table"
                && attribute(&element, "table:name")?.is_some_and(|name| name == sheet)
            {
                break;
            }
        }
        let mut row = 0u32;
        while let Some(element) = next_child(&mut content, &mut buffer, "table:table")? {
            match element.name().as_ref() {
                "table:table-row" => {
                    let end = row.saturating_add(repeats(&element, "table:number-rows-repeated")?);
                    let runs = filled_runs(&mut content)?;
                    for row in (row..end).take_while(|_| !runs.is_empty()) {
                        for Run { first, end, value, formula } in &runs {
                            (*first..*end).try_for_each(|column| {
                                cells.add((row, column), value.clone(), formula.as_deref())
                            })?;
                        }
                    }
                    row = end;
                }
                "table:shapes" => skip(&mut content, &element)?,
                _ => {}
            }
        }
        Ok(())
    }
}

/// Equal cells side by side.
struct Run {
    first: u32,
    end: u32,
    value: Value,
    formula: Option<String>,
}

fn filled_runs(content: &mut Reader<impl BufRead>) -> Result<Vec<Run>, Cause> {
    let (mut runs, mut first, mut buffer) = (Vec::new(), 0u32, Vec::new());
    while let Some(cell) = next_child(content, &mut buffer, "table:table-row")? {
        let end = first.saturating_add(repeats(&cell, "table:number-columns-repeated")?);
        let (value, formula) = (value(&cell, shown(content, &cell)?)?, attribute(&cell, "table:formula")?);
        if first < end && (formula.is_some() || !matches!(value, Value::Empty)) {
            runs.push(Run { first, end, value, formula });
        }
        first = end;
    }
    Ok(runs)
}

fn value(cell: &BytesStart, shown: String) -> Result<Value, Cause> {
    let is_typed = |name, kind| Ok::<_, Cause>(attribute(cell, name)?.is_some_and(|own| own == kind));
    Ok(if is_typed("calcext:value-type", "error")? {
        Value::Error(shown)
    } else if let Some(number) = attribute(cell, "office:value")? {
        Value::Number(number.trim().parse().map_err(damaged)?)
    } else if let Some(time) = attribute(cell, "office:time-value")? {
        value::parse_time(&time, DecimalMark::Point)
            .map_or(Value::Text(time), |(seconds, _)| Value::Seconds(seconds.approximate()))
    } else if let Some(date) = attribute(cell, "office:date-value")? {
        Value::Date(date)
    } else if let Some(text) =
        attribute(cell, "office:string-value")?.or(attribute(cell, "office:boolean-value")?)
    {
        Value::Text(text)
    } else if shown.is_empty() && !is_typed("office:value-type", "string")? {
        Value::Empty
    } else {
        Value::Text(shown)
    })
}

/// The text of a cell's paragraphs, without its comments and drawings.
fn shown(content: &mut Reader<impl BufRead>, cell: &BytesStart) -> Result<String, Cause> {
    let (mut text, mut buffer) = (String::new(), Vec::new());
    loop {
        buffer.clear();
        match content.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) => match element.name().as_ref() {
                "text:s" => text
                    .extend(std::iter::repeat_n(' ', repeats(&element, "text:c")?.min(MAX_SPACES) as usize)),
                "text:p" | "text:tab" | "text:line-break" => text.push(' '),
                name if !name.starts_with("text:") => skip(content, &element)?,
                _ => {}
            },
            Event::Text(part) => text.push_str(&part.xml10_content()),
            Event::CData(part) => text.push_str(&part.xml10_content()),
            Event::GeneralRef(name) => {
                text.push_str(&escape::unescape(&format!("&{};", &*name)).map_err(damaged)?)
            }
            Event::End(end) if end.name() == cell.name() => return Ok(text.trim().to_owned()),
            Event::Eof => return Err(damaged("it ends within a cell")),
            _ => {}
        }
    }
}

fn content<'a>(archive: &'a mut ZipArchive<Cursor<&[u8]>>) -> Result<Reader<impl BufRead + 'a>, Cause> {
    let mut reader = Reader::from_reader(BufReader::new(archive.by_name("content.xml").map_err(damaged)?));
    reader.config_mut().expand_empty_elements = true;
    Ok(reader)
}

/// The next element to open, at any depth, before `parent` closes.
fn next_child(
    content: &mut Reader<impl BufRead>,
    buffer: &mut Vec<u8>,
    parent: &str,
) -> Result<Option<BytesStart<'static>>, Cause> {
    loop {
        buffer.clear();
        match content.read_event_into(buffer).map_err(damaged)? {
            Event::Start(element) => return Ok(Some(element.into_owned())),
            Event::End(end) if end.name().as_ref() == parent => return Ok(None),
            Event::Eof => return Err(damaged(format_args!("it ends within {parent}"))),
            _ => {}
        }
    }
}

fn skip(content: &mut Reader<impl BufRead>, element: &BytesStart) -> Result<(), Cause> {
    content.read_to_end_into(element.name(), &mut Vec::new()).map(drop).map_err(damaged)
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>, Cause> {
    let Some(found) = element.try_get_attribute(name).map_err(damaged)? else { return Ok(None) };
    Ok(Some(found.normalized_value(XmlVersion::Implicit1_0).map_err(damaged)?.into_owned()))
}

fn repeats(element: &BytesStart, name: &str) -> Result<u32, Cause> {
    attribute(element, name)?.map_or(Ok(1), |count| count.parse().map_err(damaged))
}
