//! HTML with everything inside it. `maud` escapes all that is not marked `PreEscaped`.

mod table;

use maud::{DOCTYPE, Markup, PreEscaped, html};

pub(crate) use table::table;

use super::visible;
use crate::document::{Document, Section};
use crate::links;

/// What stands under one heading, and has one entry in the contents.
pub(crate) struct Part {
    pub(crate) id: String,
    pub(crate) title: String,
    pub(crate) body: Markup,
}

impl Part {
    pub(crate) fn new(title: &str, body: Markup) -> Self {
        Self { id: links::anchor(title), title: title.to_owned(), body }
    }

    /// A section of a saved file, which has no other pages to link to.
    pub(crate) fn saved(section: &Section) -> Self {
        Self::of(section, &[])
    }

    /// A section of the live page, whose rows lead to other pages.
    pub(crate) fn linked(section: &Section) -> Self {
        Self::of(section, &section.links)
    }

    fn of(section: &Section, links: &[Option<String>]) -> Self {
        let body = html! {
            @if !section.table.rows.is_empty() { (table(&section.table, &section.id, &section.title, links)) }
            @for note in &section.notes { p.note data-key=(wording(note)) { (visible(note)) } }
        };
        Self { id: section.id.clone(), title: section.title.clone(), body }
    }
}

/// A saved file. The `highlights` stand between the document's headline sections and its others.
pub(crate) fn file(document: &Document, highlights: Vec<Part>) -> String {
    let sections = |is_headline| document.part(is_headline).map(Part::saved);
    let all: Vec<_> = sections(true).chain(highlights).chain(sections(false)).collect();
    frame(&document.title, html! {}, html! { main { (heading(document)) (parts(&all)) } })
}

pub(crate) fn frame(title: &str, head: Markup, body: Markup) -> String {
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
            body { (body) }
        }
    };
    page.into_string() + "\n"
}

pub(crate) fn heading(document: &Document) -> Markup {
    html! {
        header {
            h1 { (visible(&document.title)) }
            @for text in &document.summary { p { (visible(text)) } }
            @for text in &document.warnings {
                p.warning data-key=(wording(text)) { strong { "Warning: " } (visible(text)) }
            }
        }
    }
}

/// The parts, after a list of them if they are more than a glance takes in.
pub(crate) fn parts(parts: &[Part]) -> Markup {
    const MOST_WITHOUT_CONTENTS: usize = 3;
    html! {
        @if parts.len() > MOST_WITHOUT_CONTENTS {
            nav #contents aria-label="Contents" {
                strong { "Contents" }
                @for part in parts { a href={ "#" (part.id) } { (visible(&part.title)) } }
            }
            a #to-contents href="#contents" { "↑ Contents" }
        }
        @for part in parts {
            section id=(part.id) { h2 { (visible(&part.title)) } (part.body) }
        }
    }
}

/// A sentence's first letters, by which a refresh knows it again when its figures have changed.
fn wording(sentence: &str) -> String {
    sentence.chars().filter(|letter| letter.is_alphabetic()).take(8).collect()
}
