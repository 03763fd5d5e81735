//! A whole LaTeX document, which needs only the base packages.

use std::ops::Range;

use super::visible;
use crate::document::{Document, Row, RowKind, Table};

/// The characters that fit across the page at the tables' size.
const WIDTH: usize = 135;
/// The rows that fit down it. A plain `tabular` needs one pass and can be pasted into a paper.
const ROWS_A_PAGE: usize = 42;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[utf8]{inputenc}
\usepackage[a4paper,landscape,margin=15mm,includefoot]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\tabcolsep}{4pt}
\raggedbottom
\begin{document}";

/// The letters beyond Latin-1 that LaTeX's default fonts can compose.
const COMPOSED: &str = "ĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž";

pub(super) fn document(document: &Document) -> String {
    let mut blocks = vec![PREAMBLE.to_owned(), opening(document)];
    for section in &document.sections {
        blocks.push(format!(r"\subsection*{{{}}}", escaped(&section.title)));
        for panel in section.table.panels(WIDTH) {
            blocks.extend(panel.rows.chunks(ROWS_A_PAGE).map(|rows| tabular(&panel, rows)));
        }
        blocks.extend(section.notes.iter().map(|text| format!(r"{{\footnotesize {}\par}}", escaped(text))));
    }
    blocks.push("\\end{document}\n".to_owned());
    blocks.join("\n\n")
}

/// The title, the summary and the warnings.
pub(super) fn opening(document: &Document) -> String {
    let mut blocks = vec![format!(r"\section*{{{}}}", escaped(&document.title))];
    blocks.extend(document.summary.iter().map(|text| escaped(text)));
    blocks.extend(document.warnings.iter().map(|text| format!(r"\textbf{{Warning:}} {}", escaped(text))));
    blocks.join("\n\n")
}

pub(super) fn tabular(table: &Table, rows: &[Row]) -> String {
    let line = |cells: Vec<String>| format!(r"{} \\", cells.join(" & "));
    let alignment = |group: &Range<usize>| {
        let columns = &table.columns[group.clone()];
        let opens_group = group.start > 0 && !columns[0].group.is_empty();
        let letters = columns.iter().map(|column| if column.is_text { 'l' } else { 'r' });
        opens_group.then_some('|').into_iter().chain(letters).collect::<String>()
    };
    let alignments: String = table.groups().iter().map(alignment).collect();
    let mut lines = vec![format!(r"{{\footnotesize\begin{{tabular}}{{{alignments}}}"), r"\hline".to_owned()];
    if table.has_groups() {
        let spanning = |group: &Range<usize>| match table.columns[group.start].group {
            "" => String::new(),
            heading => {
                let rule = if table.columns.get(group.end).is_some_and(|next| !next.group.is_empty()) {
                    "|"
                } else {
                    ""
                };
                format!(r"\multicolumn{{{}}}{{c{rule}}}{{{}}}", group.len(), escaped(heading))
            }
        };
        lines.push(line(table.groups().iter().map(spanning).collect()));
    }
    lines.push(line(table.columns.iter().map(|column| escaped(&column.heading)).collect()));
    lines.push(r"\hline".to_owned());
    for row in rows {
        lines.extend((row.kind == RowKind::Ruled).then(|| r"\hline".to_owned()));
        let shape = if row.kind == RowKind::Quoted { r"\itshape " } else { "" };
        lines.push(line(row.cells.iter().map(|cell| format!("{shape}{}", escaped(cell))).collect()));
    }
    lines.push(r"\hline\end{tabular}}".to_owned());
    lines.join("\n")
}

pub(super) fn escaped(text: &str) -> String {
    let escape = |letter| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{letter}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '<' => r"\textless{}".to_owned(),
        '>' => r"\textgreater{}".to_owned(),
        '|' => r"\textbar{}".to_owned(),
        '"' => r#"\texttt{"}"#.to_owned(),
        // After `\\` these would be its options, and the last makes ligatures.
        '[' | '*' | '`' => format!("{{{letter}}}"),
        ' '..='~' => letter.to_string(),
        'À'..='ÿ' if !"ÐðÞþ×÷".contains(letter) => letter.to_string(),
        _ if COMPOSED.contains(letter) => letter.to_string(),
        // pdfLaTeX stops at a character that its fonts lack.
        _ => format!("{{[}}U+{:04X}]", u32::from(letter)),
    };
    let text: String = visible(text).chars().map(escape).collect();
    text.replace("--", "-{}-{}")
}
