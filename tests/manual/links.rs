//! Links between pages, and the pages that the source names.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use crate::pages::{Page, checkout, files};

/// The anchors that GitHub gives the page's headings. A repeated one gets a number.
fn anchors(page: &Page) -> HashSet<String> {
    let mut anchors = HashSet::new();
    for line in page.prose.lines().filter(|line| line.starts_with('#')) {
        let heading = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        let anchor = heading.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "");
        let mut candidates = [anchor.clone()].into_iter().chain((1..).map(|n| format!("{anchor}-{n}")));
        anchors.insert(candidates.find(|candidate| !anchors.contains(candidate)).unwrap());
    }
    anchors
}

fn relative_links(page: &Page) -> impl Iterator<Item = &str> {
    let targets = page.prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
    targets.filter(|target| !target.contains("://"))
}

/// Whether `target`, as written in the file `from`, is a file, a folder or a heading.
fn leads_somewhere(from: &Path, target: &str) -> bool {
    let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
    let path = checkout().join(if file.is_empty() { from.to_owned() } else { from.with_file_name(file) });
    path.exists() && (anchor.is_empty() || anchors(&Page::read(&path)).contains(anchor))
}

#[test]
fn every_relative_link_leads_to_a_file_and_its_heading() {
    let pages = Page::all();
    let links = || pages.iter().flat_map(|page| relative_links(page).map(|target| (&page.path, target)));
    assert!(links().count() > 100);
    let broken: Vec<_> = links().filter(|(from, target)| !leads_somewhere(from, target)).collect();
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn a_link_to_a_missing_file_or_heading_is_found() {
    let readme = Path::new("README.md");
    assert!(leads_somewhere(readme, "#evenload") && leads_somewhere(readme, "README.md#evenload"));
    assert!(!leads_somewhere(readme, "#no-such-heading") && !leads_somewhere(readme, "no-such-page.md"));
}

#[test]
fn every_page_that_the_source_names_is_there() {
    let is_in_path = |letter: char| letter.is_ascii_alphanumeric() || "/.-_#".contains(letter);
    let mut named = Vec::new();
    // What a release stored names the pages of its own day, and can never be changed.
    let is_frozen = |file: &Path| ["migrations", "tests/released"].iter().any(|at| file.starts_with(at));
    for file in files(checkout()) {
        let from = file.strip_prefix(checkout()).unwrap();
        let Some(text) = fs::read_to_string(&file).ok().filter(|_| !is_frozen(from)) else { continue };
        for word in text.split(|letter| !is_in_path(letter)).map(|word| word.trim_matches(['.', '/'])) {
            if word.starts_with("docs/") && word.contains(".md") {
                named.push((from.to_owned(), word.to_owned()));
            }
        }
    }
    assert!(named.len() > 10);
    named.retain(|(_, page)| !leads_somewhere(Path::new("README.md"), page));
    assert!(named.is_empty(), "{named:#?}");
}

#[test]
fn the_index_lists_every_page() {
    let index = Page::read(&checkout().join("docs/README.md"));
    let listed: Vec<_> = relative_links(&index).map(|target| Path::new("docs").join(target)).collect();
    let mut unlisted: Vec<_> = Page::all().into_iter().map(|page| page.path).collect();
    unlisted.retain(|path| path.starts_with("docs") && *path != index.path && !listed.contains(path));
    assert!(unlisted.is_empty(), "docs/README.md lacks {unlisted:?}");
}
