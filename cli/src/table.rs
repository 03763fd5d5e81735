//! Aligned columns for a terminal.

use std::io::{self, Write};

use evenload_report::visible;
use unicode_width::UnicodeWidthStr;

/// Writes `rows` under `headings`. A column of numbers is aligned to the right.
pub(crate) fn write(out: impl Write, headings: &[impl AsRef<str>], rows: &[Vec<String>]) -> io::Result<()> {
    let headings = headings.iter().map(|heading| visible(heading.as_ref()).to_string()).collect();
    let rows = rows.iter().map(|row| row.iter().map(|cell| visible(cell).to_string()).collect());
    let lines: Vec<Vec<String>> = std::iter::once(headings).chain(rows).collect();
    let columns: Vec<(usize, bool)> = (0..lines[0].len())
        .map(|column| {
            let width = lines.iter().map(|line| line[column].width()).max().unwrap_or(0);
            let is_number = |cell: &String| cell.is_empty() || cell.parse::<f64>().is_ok();
            (width, lines[1..].iter().all(|line| is_number(&line[column])))
        })
        .collect();
    let mut out = io::BufWriter::new(out);
    for line in &lines {
        let padded = line.iter().zip(&columns).map(|(cell, &(width, is_numeric))| {
            let padding = " ".repeat(width - cell.width());
            if is_numeric { padding + cell } else { format!("{cell}{padding}") }
        });
        writeln!(out, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    out.flush()
}

/// The columns that a line of standard output may have.
pub(crate) fn terminal_width() -> usize {
    terminal_size::terminal_size_of(io::stdout())
        .map_or(evenload_report::DEFAULT_WIDTH, |(width, _)| width.0.into())
}
