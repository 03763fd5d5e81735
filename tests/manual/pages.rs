//! The project's Markdown files, split into prose and code blocks.

use std::fs;
use std::path::{Path, PathBuf};

pub(crate) fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The project's own files in and below `folder`, in name order.
pub(crate) fn files(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<_> = fs::read_dir(folder).unwrap().map(Result::unwrap).collect();
    entries.sort_by_key(fs::DirEntry::path);
    let mut found = Vec::new();
    for entry in entries {
        let (path, name) = (entry.path(), entry.file_name());
        let is_foreign =
            [".git", "target"].iter().any(|&other| name == other) || path.join("pyvenv.cfg").exists();
        match entry.file_type().unwrap() {
            _ if is_foreign => {}
            kind if kind.is_dir() => found.extend(files(&path)),
            _ => found.push(path),
        }
    }
    found
}

pub(crate) struct Page {
    /// From the top of the checkout.
    pub(crate) path: PathBuf,
    /// All that is outside the code blocks.
    pub(crate) prose: String,
    pub(crate) blocks: Vec<Block>,
}

pub(crate) struct Block {
    /// What follows the opening fence, such as `console needs Slurm`.
    pub(crate) label: String,
    lines: Vec<String>,
}

/// A shell command, with the output that the page shows for it.
pub(crate) struct Example {
    pub(crate) command: String,
    pub(crate) output: String,
}

impl Page {
    pub(crate) fn all() -> Vec<Self> {
        let is_markdown = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "md");
        files(checkout()).into_iter().filter(is_markdown).map(|path| Self::read(&path)).collect()
    }

    pub(crate) fn read(path: &Path) -> Self {
        let text = fs::read_to_string(path).unwrap();
        let (mut prose, mut blocks, mut lines) = (String::new(), Vec::new(), text.lines());
        while let Some(line) = lines.next() {
            let unindented = line.trim_start();
            let label = unindented.trim_start_matches('`');
            let fence = &unindented[..unindented.len() - label.len()];
            if fence.len() < 3 {
                prose.extend([line, "\n"]);
                continue;
            }
            let indent = &line[..line.len() - unindented.len()];
            let body = lines.by_ref().take_while(|line| line.trim() != fence);
            let body = body.map(|line| line.strip_prefix(indent).unwrap_or(line).to_owned());
            blocks.push(Block { label: label.to_owned(), lines: body.collect() });
        }
        Self { path: path.strip_prefix(checkout()).unwrap().to_owned(), prose, blocks }
    }
}

impl Block {
    pub(crate) fn language(&self) -> &str {
        self.label.split(' ').next().unwrap_or_default()
    }

    /// In an `sh` block each line is a command, and in a `console` block each line after a prompt.
    pub(crate) fn examples(&self) -> Vec<Example> {
        let (mut examples, mut lines) = (Vec::<Example>::new(), self.lines.iter());
        while let Some(line) = lines.next() {
            let command = match self.language() {
                "sh" => Some(line.as_str()),
                "console" => after_prompt(line),
                _ => return Vec::new(),
            };
            let Some(mut command) = command.map(str::to_owned) else {
                let example = examples.last_mut().unwrap_or_else(|| panic!("no command before {line:?}"));
                example.output.extend([line, "\n"]);
                continue;
            };
            let has_document = command.contains("<<'EOF'");
            while if has_document { !command.ends_with("\nEOF") } else { command.ends_with('\\') } {
                let next = lines.next().unwrap_or_else(|| panic!("the command {line:?} does not end"));
                command.extend(["\n", next]);
            }
            examples.push(Example { command, output: String::new() });
        }
        examples
    }
}

/// A prompt is `$ `, with or without a host's name before it.
fn after_prompt(line: &str) -> Option<&str> {
    let (host, command) = line.split_once("$ ")?;
    host.chars().all(|letter| letter.is_ascii_alphanumeric()).then_some(command)
}
