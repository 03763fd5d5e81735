//! Aligned columns for a terminal.

use std::io::{self, Write};

/// Writes `rows` under `headings`. A column of numbers is aligned to the right.
pub(crate) fn write(
    mut out: impl Write,
    headings: &[impl AsRef<str>],
    rows: &[Vec<String>],
) -> io::Result<()> {
    out.write_all(evenload_report::plain_table(headings, rows).as_bytes())
}

/// The columns that a line of standard output may have.
pub(crate) fn terminal_width() -> usize {
    terminal_size::terminal_size_of(io::stdout())
        .map_or(evenload_report::DEFAULT_WIDTH, |(width, _)| width.0.into())
}
