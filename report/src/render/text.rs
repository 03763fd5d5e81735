//! Aligned columns for a terminal.

use unicode_width::UnicodeWidthStr;

use super::visible;
use crate::document::{Column, Document, GROUP_GAP, Row, RowKind, Table, span};

pub(super) fn document(document: &Document, width: usize) -> String {
    let mut lines = vec![visible(&document.title).into_owned()];
    lines.extend(document.summary.iter().flat_map(|text| wrapped(text, width)));
    for warning in &document.warnings {
        lines.push(String::new());
        lines.extend(wrapped(&format!("WARNING: {warning}"), width));
    }
    for section in &document.sections {
        lines.extend([String::new(), visible(&section.title).into_owned()]);
        for (index, panel) in section.table.panels(width).iter().enumerate() {
            lines.extend((index > 0).then(String::new));
            lines.extend(table(panel, true));
        }
        lines.extend(section.notes.iter().flat_map(|text| wrapped(text, width)));
    }
    joined(&lines)
}

/// `rows` under `headings`, with no rule between them. A column of numbers is aligned to the right.
pub fn plain_table(headings: &[impl AsRef<str>], rows: &[Vec<String>]) -> String {
    let is_number = |cell: &String| cell.is_empty() || cell.parse::<f64>().is_ok();
    let columns = headings.iter().enumerate().map(|(index, heading)| Column {
        is_text: !rows.iter().all(|row| is_number(&row[index])),
        ..Column::text(heading.as_ref())
    });
    let rows = rows.iter().map(|cells| Row { kind: RowKind::Plain, cells: cells.clone() });
    joined(&table(&Table { columns: columns.collect(), keys: 0, rows: rows.collect() }, false))
}

fn joined(lines: &[String]) -> String {
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

fn table(table: &Table, is_ruled: bool) -> Vec<String> {
    let (widths, groups) = (table.widths(), table.groups());
    let by_group = |show: &dyn Fn(std::ops::Range<usize>) -> String| {
        groups.iter().cloned().map(show).collect::<Vec<_>>().join(&" ".repeat(GROUP_GAP))
    };
    let line = |cells: &[String]| {
        let padded = |index: usize| {
            let cell = visible(&cells[index]);
            let padding = " ".repeat(widths[index] - cell.width());
            if table.columns[index].is_text { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
        };
        by_group(&|group| group.map(padded).collect::<Vec<_>>().join(" "))
    };
    let rule = by_group(&|group| "-".repeat(span(&widths[group])));

    let mut lines = Vec::new();
    if table.has_groups() {
        lines.push(by_group(&|group| {
            format!("{:^1$}", table.columns[group.start].group, span(&widths[group]))
        }));
    }
    let headings: Vec<String> = table.columns.iter().map(|column| column.heading.clone()).collect();
    lines.push(line(&headings));
    lines.extend(is_ruled.then(|| rule.clone()));
    for row in &table.rows {
        lines.extend((row.kind == RowKind::Ruled).then(|| rule.clone()));
        lines.push(line(&row.cells));
    }
    lines
}

fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in visible(text).split(' ') {
        match lines.last_mut().filter(|line| line.width() + 1 + word.width() <= width) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}
