//! Chooses among a folder's files by their names.

use std::path::Path;
use std::str::FromStr;

use glob::{MatchOptions, Pattern};

/// A shell pattern such as `*.txt`. With a `/` it is for a path below the folder, and otherwise for a name.
#[derive(Clone, Debug)]
pub struct NamePattern(Pattern);

/// Why a text is not a [`NamePattern`].
#[derive(Debug, thiserror::Error)]
#[error("{} at character {}", .0.msg, .0.pos + 1)]
pub struct BadPattern(glob::PatternError);

impl FromStr for NamePattern {
    type Err = BadPattern;

    fn from_str(text: &str) -> Result<Self, BadPattern> {
        Pattern::new(text.trim_start_matches("./").trim_end_matches('/')).map(Self).map_err(BadPattern)
    }
}

impl NamePattern {
    pub(super) fn matches(&self, below_root: &Path) -> bool {
        let name = below_root.file_name().unwrap_or_default().as_ref();
        let subject: &Path = if self.0.as_str().contains('/') { below_root } else { name };
        let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
        self.0.matches_with(&subject.to_string_lossy(), options)
    }
}
