//! One module a format. Each escapes everything it is given, so users' text stays text.

pub(crate) mod data;
pub(crate) mod fragments;
pub(crate) mod html;
mod latex;
mod markdown;
pub(crate) mod text;

use crate::document::Document;
use crate::text::{spreadsheet_text, visible};
use crate::{DEFAULT_WIDTH, Format};

/// Writes a document for people. CSV and JSON are made from the model instead.
pub(crate) fn document(document: &Document, format: Format) -> String {
    match format {
        Format::Markdown => markdown::document(document),
        Format::Latex => latex::document(document),
        Format::Html => html::file(document, Vec::new()),
        Format::Text { width } => text::document(document, width),
        Format::Csv | Format::Json => text::document(document, DEFAULT_WIDTH),
    }
}
