//! HTML with everything inside it. `maud` escapes all that is not marked `PreEscaped`.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::visible;
use crate::Plot;
use crate::document::{Document, RowKind, Section, Table};

pub(crate) fn file(document: &Document, plots: &[Plot]) -> String {
    let part = |is_headline| sections(document.part(is_headline), false);
    page(&document.title, html! {}, html! { (heading(document)) (part(true)) (figures(plots)) (part(false)) })
}

pub(crate) fn page(title: &str, head: Markup, main: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (visible(title)) " · evenload" }
                // Without an icon of its own, a browser asks the network for one.
                link rel="icon" href="data:,";
                style { (PreEscaped(include_str!("style.css"))) }
                (head)
            }
            body { main { (main) } }
        }
    };
    page.into_string() + "\n"
}

pub(crate) fn heading(document: &Document) -> Markup {
    html! {
        h1 { (visible(&document.title)) }
        @for text in &document.summary { p { (visible(text)) } }
        @for text in &document.warnings { p.warning role="alert" { strong { "Warning: " } (visible(text)) } }
    }
}

pub(crate) fn figures(plots: &[Plot]) -> Markup {
    html! {
        div.plots {
            @for plot in plots {
                figure id=(plot.name) .wide[plot.is_wide] {
                    div role="img" aria-label=(plot.caption) { (PreEscaped(&plot.svg)) }
                    figcaption { (plot.caption) }
                }
            }
        }
    }
}

pub(crate) fn sections<'a>(sections: impl IntoIterator<Item = &'a Section>, with_links: bool) -> Markup {
    html! {
        @for section in sections {
            section {
                h2 { (visible(&section.title)) }
                @if !section.table.rows.is_empty() { div.scroll { (table(&section.table, if with_links { &section.links } else { &[] })) } }
                @for note in &section.notes { p.note { (visible(note)) } }
            }
        }
    }
}

fn table(table: &Table, links: &[Option<String>]) -> Markup {
    let groups = table.groups();
    let opens_group = |index: usize| {
        table.has_groups() && index >= table.keys && groups.iter().any(|group| group.start == index)
    };
    html! {
        table {
            thead {
                @if table.has_groups() {
                    tr {
                        @for group in &groups {
                            th.group.opens[opens_group(group.start)] colspan=(group.len()) { (table.columns[group.start].group) }
                        }
                    }
                }
                tr {
                    @for (index, column) in table.columns.iter().enumerate() {
                        th.text[column.is_text].opens[opens_group(index)] scope="col" { (visible(&column.heading)) }
                    }
                }
            }
            tbody {
                @for (place, row) in table.rows.iter().enumerate() {
                    tr.quoted[row.kind == RowKind::Quoted].ruled[row.kind == RowKind::Ruled] {
                        @for (index, (cell, column)) in row.cells.iter().zip(&table.columns).enumerate() {
                            td.text[column.is_text].opens[opens_group(index)] {
                                @match links.get(place).and_then(Option::as_ref).filter(|_| index < table.keys) {
                                    Some(link) => a href=(link) { (visible(cell)) },
                                    None => (visible(cell)),
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}
