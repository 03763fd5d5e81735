//! A campaign's report: one model, and every format that it is published in.
//!
//! The way is the same for all: [`records`] → `tally` → [`Report`] → `sections`, which lay out tables → `render`, which
//! writes and escapes them. CSV and JSON are written from the model, with every digit.
//!
//! This crate is internal to the `evenload` binary, and its items may change in any release.

#![doc(hidden)]

pub mod admission;
mod comparison;
mod conditions;
mod detail;
mod document;
mod figures;
mod findings;
mod links;
mod lists;
mod mean;
mod method_name;
mod method_row;
mod method_words;
mod model;
mod page;
mod plots;
mod pooling;
mod published;
pub mod records;
mod render;
mod rules;
mod sections;
mod selection;
pub mod shell;
mod solves;
mod study;
mod tally;
mod text;
pub mod time_style;
mod totals;

use std::str::FromStr;

pub use comparison::{Comparison, Solve};
pub use conditions::{conditions, noted};
pub use detail::{CellPage, Detail, Run};
pub use evenload_claims::Solver;
pub use figures::{plural, span_of_time};
pub use links::campaign as campaign_link;
pub use lists::{Concern, List, ListChoice};
pub use mean::Mean;
pub use method_name::MethodName;
pub use method_row::MethodRow;
pub use method_words::methods_named;
pub use model::{
    Campaign, Cell, Contradiction, CriterionRow, FollowUp, GapCurve, Host, Note, ProofTimes, Report,
};
pub use page::{Failure, Live, Page, Prospect, REFRESH_SCRIPT, Worker, launches};
pub use plots::Plot;
pub use pooling::Preference;
pub use render::text::plain_table;
pub use rules::rules_in_words;
pub use selection::Selection;
pub use solves::RunningSolve;
pub use study::{Design, Study};
pub use text::{spreadsheet_text, visible};

/// The width of text that does not go to a terminal.
pub const DEFAULT_WIDTH: usize = 120;

/// A way to write a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned columns. A table wider than `width` is split into panels.
    Text {
        /// The most columns on a line.
        width: usize,
    },
    /// A row per cell and method.
    Csv,
    /// The model itself, with its totals.
    Json,
    /// GitHub's Markdown.
    Markdown,
    /// A whole document for pdfLaTeX.
    Latex,
    /// One file with the plots inside, which needs no network.
    Html,
}

impl Format {
    /// The names that [`FromStr`] takes.
    pub const NAMES: [&str; 6] = ["text", "csv", "json", "markdown", "latex", "html"];

    /// Its name among those.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text { .. } => "text",
            Self::Csv => "csv",
            Self::Json => "json",
            Self::Markdown => "markdown",
            Self::Latex => "latex",
            Self::Html => "html",
        }
    }
}

/// A name that is not in [`Format::NAMES`].
#[derive(Debug, thiserror::Error)]
#[error("unknown format {0:?}; expected one of {names}", names = Format::NAMES.join(", "))]
pub struct UnknownFormat(String);

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        Ok(match name.to_ascii_lowercase().as_str() {
            "text" => Self::Text { width: DEFAULT_WIDTH },
            "csv" => Self::Csv,
            "json" => Self::Json,
            "markdown" => Self::Markdown,
            "latex" => Self::Latex,
            "html" => Self::Html,
            _ => return Err(UnknownFormat(name.to_owned())),
        })
    }
}

impl Report {
    /// The whole report.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Csv => render::data::report_csv(self),
            Format::Json => render::data::report_json(self),
            Format::Html => {
                let highlights = [lists::saved_part(&self.lists)].into_iter().chain(self.figures());
                render::html::file(&sections::document(self), highlights.collect())
            }
            _ => render::document(&self.printed(), format),
        }
    }

    /// By their names: a LaTeX fragment for each table and for each of `plots`, and a document that inputs them all.
    pub fn latex_files(&self, plots: &[Plot]) -> Vec<(String, String)> {
        let figures = Vec::from_iter(plots.iter().map(|plot| (&*plot.name, &*plot.caption)));
        render::fragments::files(&self.printed(), &figures)
    }

    fn printed(&self) -> document::Document {
        let mut document = sections::document(self);
        document.sections.extend(lists::unproved(self).filter(|_| !self.only_totals));
        document
    }
}
