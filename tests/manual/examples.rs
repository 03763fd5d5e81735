//! Runs each page's `console` blocks, as a reader would who began in an empty folder.

use std::path::Path;
use std::process::Stdio;
use std::{env, fs, thread};

use crate::output::agrees;
use crate::pages::{Block, Page, checkout};
use crate::support::{Site, evenload};

fn is_run(block: &Block) -> bool {
    block.language() == "console" && !block.label.contains(" needs ")
}

/// Stops at the first command that goes otherwise than shown, since the later ones build on it.
fn follow(page: &Page) -> Result<(), String> {
    let site = Site::new();
    let (home, data_dir) = (site.path("home"), site.data_dir());
    fs::create_dir(&home).unwrap();
    std::os::unix::fs::symlink(checkout().join("solvers"), home.join("solvers")).unwrap();
    let programs = Path::new(env!("CARGO_BIN_EXE_evenload")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());
    for block in page.blocks.iter().filter(|block| is_run(block)) {
        for example in block.examples() {
            let script = format!("set -o pipefail; exec 2>&1\n{}", example.command);
            let mut shell = evenload(Some(Path::new("bash")), &data_dir, &["-c", &script]);
            shell.current_dir(&home).env("HOME", &home).env("PATH", &path).stdin(Stdio::null());
            let output = shell.output().unwrap();
            let printed = String::from_utf8_lossy(&output.stdout)
                .replace(data_dir.to_str().unwrap(), "/home/me/.local/share/evenload")
                .replace(home.to_str().unwrap(), "/home/me");
            let shows_failure = example.output.lines().any(|line| line.starts_with("error:"));
            if output.status.success() == shows_failure
                || !agrees(&example.output, &printed, block.label.contains(" timings"))
            {
                let (name, command, shown) = (page.path.display(), example.command, example.output);
                let status = output.status;
                return Err(format!("{name} shows\n$ {command}\n{shown}\nbut got {status} and\n{printed}"));
            }
        }
    }
    Ok(())
}

#[test]
fn every_example_prints_what_its_page_shows() {
    let mut pages = Page::all();
    pages.retain(|page| page.blocks.iter().any(is_run));
    assert!(pages.len() > 4);
    let faults: Vec<_> = thread::scope(|scope| {
        let readers: Vec<_> = pages.iter().map(|page| scope.spawn(|| follow(page))).collect();
        readers.into_iter().filter_map(|reader| reader.join().unwrap().err()).collect()
    });
    assert!(faults.is_empty(), "\n{}", faults.join("\n\n"));
}
