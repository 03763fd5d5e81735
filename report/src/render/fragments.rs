//! Each table and each plot as a captioned float in a file of its own, for a paper to `\input`.

use std::collections::HashSet;

use super::latex::{escaped, opening, tabular};
use crate::document::{Document, Section};

/// The characters that fit across an upright page at the tables' size, and the rows that fit down it with the notes.
const WIDTH: usize = 105;
const ROWS_A_FLOAT: usize = 54;
/// LaTeX holds only so many floats that it has not yet placed.
const WAITING_FLOATS: usize = 12;
const MAX_NAME_BYTES: usize = 60;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[utf8]{inputenc}
\usepackage[a4paper,margin=18mm,includefoot]{geometry}
\usepackage{graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\renewcommand{\topfraction}{1}
\renewcommand{\bottomfraction}{1}
\renewcommand{\textfraction}{0}
\renewcommand{\floatpagefraction}{0.8}
\setcounter{topnumber}{9}
\setcounter{totalnumber}{9}
\begin{document}";

/// Each file's name and text. A figure is given by its name and its caption, and expects `NAME.pdf` beside it.
pub(crate) fn files(document: &Document, figures: &[(&str, &str)]) -> Vec<(String, String)> {
    let (mut files, mut taken) = (Vec::new(), HashSet::new());
    let sections = document.part(true).chain(document.part(false));
    for section in sections.filter(|section| !section.table.rows.is_empty()) {
        let stem = stem(&section.title);
        let mut names = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
        let name = names.find(|name| taken.insert(name.clone())).unwrap_or_default();
        files.push((format!("table-{name}.tex"), table(section, &name)));
    }
    let first_figure = document.part(true).count().min(files.len());
    files.splice(
        first_figure..first_figure,
        figures.iter().map(|(name, caption)| (format!("figure-{name}.tex"), figure(name, caption))),
    );

    let (mut lines, mut waiting) = (vec![PREAMBLE.to_owned(), opening(document), String::new()], 0);
    for (name, text) in &files {
        lines.push(format!(r"\input{{{name}}}"));
        waiting += text.matches(r"\caption").count();
        if waiting >= WAITING_FLOATS {
            lines.push(r"\clearpage".to_owned());
            waiting = 0;
        }
    }
    files.push(("report.tex".to_owned(), lines.join("\n") + "\n\\end{document}\n"));
    files
}

/// A title, which may have users' text, in small letters, digits and hyphens.
fn stem(title: &str) -> String {
    let words = title.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut stem = Vec::from_iter(words).join("-").to_lowercase();
    stem.truncate(MAX_NAME_BYTES);
    stem
}

/// A table that is too wide or too long goes on in further floats. The last has the notes.
fn table(section: &Section, name: &str) -> String {
    let panels = section.table.panels(WIDTH);
    let bodies = Vec::from_iter(
        panels.iter().flat_map(|panel| panel.rows.chunks(ROWS_A_FLOAT).map(|rows| tabular(panel, rows))),
    );
    let mut lines = Vec::new();
    for (body, number) in bodies.iter().zip(1..) {
        lines.push(r"\begin{table}[htbp]\centering\setlength{\tabcolsep}{3pt}".to_owned());
        lines.push(match number {
            1 => format!(r"\caption{{{}}}\label{{tab:{name}}}\smallskip", escaped(&section.title)),
            _ => format!(r"\caption{{{}, continued}}\smallskip", escaped(&section.title)),
        });
        lines.push(body.clone());
        if number == bodies.len() && !section.notes.is_empty() {
            lines.push(format!(
                r"\par\smallskip\parbox{{0.9\linewidth}}{{\footnotesize {}}}",
                escaped(&section.notes.join(" "))
            ));
        }
        lines.push(
            if number % WAITING_FLOATS == 0 { r"\end{table}\clearpage" } else { r"\end{table}" }.to_owned(),
        );
    }
    lines.join("\n") + "\n"
}

fn figure(name: &str, caption: &str) -> String {
    let width = if name == "grid" { "" } else { "0.5" };
    let lines = [
        r"\begin{figure}[htbp]\centering".to_owned(),
        format!(
            r"\includegraphics[width={width}\linewidth,height=0.85\textheight,keepaspectratio]{{{name}.pdf}}"
        ),
        format!(r"\caption{{{}}}\label{{fig:{name}}}", escaped(caption)),
        r"\end{figure}".to_owned(),
    ];
    lines.join("\n") + "\n"
}
