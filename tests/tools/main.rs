//! What evenload writes, in the programs that it is written for: SCIP, pdfLaTeX and Chromium.

#[path = "../support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "these tests need only part of the system tests' support")]
mod support;

mod exports;
mod latex;
mod page;
mod statistics;
mod workbooks;
