//! Workers that a run starts on other machines, the join file, and runs in the background.

mod detached;
mod joining;
mod pbs;
mod ssh;

use std::fs;
use std::path::Path;

use crate::support::Site;

/// A name that every shell and scheduler on the way could take for something else.
const ODD_NAME: &str = "it's $(touch pwned) %j; `a` \"b\" \\c";

/// The arguments of a run of `bnb` on `instances`.
fn run_args<'a>(site: &Site, name: &'a str, instances: &str, more: &[&'a str]) -> Vec<&'a str> {
    site.write("instances.jsonl", instances);
    [&["run", "--name", name, "--instances", "instances.jsonl", "--methods", "bnb", "--totals"], more]
        .concat()
}

/// Every file below `folder` whose name or text has `word`.
fn files_with(folder: &Path, word: &str) -> Vec<String> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        if path.is_dir() {
            found.extend(files_with(&path, word));
        } else if name == word || fs::read_to_string(&path).is_ok_and(|text| text.contains(word)) {
            found.push(name);
        }
    }
    found.sort();
    found
}
