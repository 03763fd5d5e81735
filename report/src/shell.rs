//! Commands that a message advises, ready to be pasted into a shell.

use crate::text::visible;

/// `text` as one word.
pub fn word(text: &str) -> String {
    shlex::try_quote(&visible(text)).expect("a NUL has been spelt out").into_owned()
}

/// The `evenload` command `action` on users' `names`, with `flags`, between backquotes.
pub fn command(action: &str, names: &[&str], flags: &str) -> String {
    let words = names.iter().map(|name| word(name)).collect::<Vec<_>>().join(" ");
    // A name that looks like a flag can only come last, after `--`.
    let parts: &[&str] = match names.iter().any(|name| name.starts_with('-')) {
        true => &[action, flags, "--", &words],
        false => &[action, &words, flags],
    };
    let parts: Vec<_> = parts.iter().copied().filter(|part| !part.is_empty()).collect();
    format!("`evenload {}`", parts.join(" "))
}
