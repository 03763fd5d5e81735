//! Users' text, made harmless.

use std::borrow::Cow;

/// Spells out the characters that would steer a terminal, break a line or reorder what follows.
pub fn visible(text: &str) -> Cow<'_, str> {
    let is_hidden = |letter: char| {
        letter.is_control()
            || matches!(letter, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
    };
    if !text.contains(is_hidden) {
        return text.into();
    }
    let spell =
        |letter: char| if is_hidden(letter) { letter.escape_default().collect() } else { letter.to_string() };
    text.chars().map(spell).collect::<String>().into()
}

/// Puts an apostrophe before a CSV cell that a spreadsheet would run as a formula.
pub fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}").into() } else { text.into() }
}
