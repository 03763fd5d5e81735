//! Reads every instance in a folder, and names every file that holds none.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::error::{Cause, Fault};
use super::formats::junit;
use super::{Input, InputError, NamePattern, Note, Options, Source, Table, case_name, file};

const DOCUMENT_NAMES: &[&str] = &["readme", "license", "licence", "copying", "changelog", "makefile"];
const OTHER_EXTENSIONS: &[&str] = &[
    "md",
    "rst",
    "html",
    "tex",
    "bib",
    "pdf",
    "png",
    "jpg",
    "svg",
    "py",
    "sh",
    "r",
    "log",
    "lp",
    "toml",
    "yml",
    "yaml",
    "ini",
    "bak",
    "js",
    "css",
    "gif",
    "dump",
    "dumpstream",
];

/// Shows `input` to `after_cases` each time that a file has added instances to it.
pub(super) fn read(
    root: &Path,
    options: &Options,
    input: &mut Input,
    after_cases: &mut dyn FnMut(&mut Input) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, InputError> {
    let mut walk = Walk {
        root,
        options,
        input,
        after_cases,
        flow: None,
        filtered: 0,
        visited: HashSet::new(),
        tests: Table::default(),
    };
    walk.folder(root)?;
    if walk.tests.rows() > 0 && walk.flow == Some(ControlFlow::Continue(())) {
        // `.` has a name only once resolved.
        let resolved = root.canonicalize().unwrap_or_default();
        let name =
            root.file_name().or(resolved.file_name()).unwrap_or_default().to_string_lossy().into_owned();
        Source::new(root.display().to_string(), name, options, walk.input).run(|source| {
            source.notes.add(
                None,
                format!("the {} tests of its JUnit reports were read as one instance", walk.tests.rows()),
            );
            junit::add(std::mem::take(&mut walk.tests), source)
        })?;
    }
    if walk.filtered > 0 {
        walk.skip(root, &format!("{} of its files and folders, by --include and --exclude", walk.filtered));
    }
    walk.flow.ok_or_else(|| {
        let strays: String = walk.input.notes.iter().take(20).map(|note| format!("\n  {note}")).collect();
        Fault::from(Cause::NoCasesInFolder(strays)).in_file(&root.display().to_string())
    })
}

struct Walk<'a> {
    root: &'a Path,
    options: &'a Options,
    input: &'a mut Input,
    after_cases: &'a mut dyn FnMut(&mut Input) -> ControlFlow<()>,
    /// The last answer of `after_cases`.
    flow: Option<ControlFlow<()>>,
    /// How many files and folders the user's patterns have left out.
    filtered: usize,
    /// Links may lead in a circle.
    visited: HashSet<PathBuf>,
    /// Those of all the JUnit reports so far.
    tests: Table<'static>,
}

impl Walk<'_> {
    fn folder(&mut self, folder: &Path) -> Result<(), InputError> {
        let failed = |error: io::Error| Fault::from(error).in_file(&folder.display().to_string());
        if !self.visited.insert(folder.canonicalize().map_err(failed)?) {
            self.skip(folder, "it was already read under another name");
            return Ok(());
        }
        let entries =
            fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = entries.map_err(failed)?;
        paths.sort();
        for path in paths {
            match reason_to_skip(&path) {
                _ if self.flow == Some(ControlFlow::Break(())) => break,
                _ if !self.is_chosen(&path) => self.filtered += 1,
                Some(reason) => self.skip(&path, reason),
                None if path.is_dir() => self.folder(&path)?,
                None => self.file(&path)?,
            }
        }
        Ok(())
    }

    fn is_chosen(&self, path: &Path) -> bool {
        let Options { include, exclude, .. } = self.options;
        let matches = |pattern: &NamePattern| pattern.matches(path.strip_prefix(self.root).unwrap_or(path));
        !exclude.iter().any(matches) && (include.is_empty() || path.is_dir() || include.iter().any(matches))
    }

    /// A file with no instance in it is a stray. One with a broken instance fails the whole folder.
    fn file(&mut self, path: &Path) -> Result<(), InputError> {
        let name = case_name(path.strip_prefix(self.root).unwrap_or(path));
        let mut source = Source::new(path.display().to_string(), name, self.options, self.input);
        source.folder_tests = Some(&mut self.tests);
        let Err(error) = source.run(|source| file::open(path, source)) else {
            self.flow = Some((self.after_cases)(self.input));
            return Ok(());
        };
        let reason = match &error.cause {
            Cause::Binary(_)
            | Cause::Foreign(_)
            | Cause::OnlyOnRequest(..)
            | Cause::NoTimes
            | Cause::NoLayout(_)
            | Cause::JsonWithoutTimes { is_first: true } => error.cause.to_string(),
            // No table can be read without a machine count, so this one is about something else.
            Cause::UnclearColumn { .. }
            | Cause::OnlyRowNumbers(_)
            | Cause::UnreadableColumn { .. }
            | Cause::JobsInOneRow
                if !self.options.settles_machines() =>
            {
                "it has no column of times".to_owned()
            }
            _ => return Err(error),
        };
        self.skip(path, &reason);
        Ok(())
    }

    fn skip(&mut self, path: &Path, reason: &str) {
        self.input.notes.push(Note::new(&path.display().to_string(), None, format!("skipped: {reason}")));
    }
}

fn reason_to_skip(path: &Path) -> Option<&'static str> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let stem = name.split('.').next().unwrap_or_default();
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    if name.starts_with('.') || name.starts_with("~$") || name.ends_with('~') || name == "__macosx" {
        Some("it is hidden or a backup")
    } else if path.is_dir() {
        None
    } else if DOCUMENT_NAMES.contains(&stem) || OTHER_EXTENSIONS.contains(&extension) {
        Some("its name shows that it is not an instance")
    } else if is_beside_its_report(path) {
        Some("it is the text of a JUnit report beside it")
    } else if path.exists() && !path.is_file() {
        Some("it is not a regular file")
    } else {
        None
    }
}

/// Maven writes `Class.txt` and `Class-output.txt` beside `TEST-Class.xml`.
fn is_beside_its_report(path: &Path) -> bool {
    let stem = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".txt"));
    stem.is_some_and(|stem| {
        path.with_file_name(format!("TEST-{}.xml", stem.trim_end_matches("-output"))).is_file()
    })
}
