//! GitHub's Markdown.

use super::visible;
use crate::document::{Column, Document, Table};

pub(super) fn document(document: &Document) -> String {
    let mut blocks = vec![format!("# {}", escaped(&document.title))];
    blocks.extend(document.summary.iter().map(|text| escaped(text)));
    blocks.extend(document.warnings.iter().map(|text| format!("> **Warning:** {}", escaped(text))));
    for section in &document.sections {
        blocks.extend([format!("## {}", escaped(&section.title)), table(&section.table)]);
        blocks.extend(section.notes.iter().map(|text| escaped(text)));
    }
    blocks.join("\n\n") + "\n"
}

fn table(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
    // Markdown has one row of headings, so each carries its group's.
    let heading = |column: &Column| escaped(format!("{} {}", column.group, column.heading).trim_start());
    let alignment = |column: &Column| if column.is_text { "---" } else { "--:" }.to_owned();
    let mut lines = vec![
        line(table.columns.iter().map(heading).collect()),
        line(table.columns.iter().map(alignment).collect()),
    ];
    lines.extend(table.rows.iter().map(|row| line(row.cells.iter().map(|cell| escaped(cell)).collect())));
    lines.join("\n")
}

fn escaped(text: &str) -> String {
    let escape = |letter| match letter {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => format!("\\{letter}"),
        _ => letter.to_string(),
    };
    visible(text).chars().map(escape).collect()
}
