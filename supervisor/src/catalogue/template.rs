//! A word of a command, with its placeholders.

use std::ffi::OsString;
use std::path::Path;

/// What the placeholders stand for in one solve.
pub(crate) struct Values<'a> {
    pub(crate) here: &'a Path,
    pub(crate) instance: &'a Path,
    pub(crate) seconds: f64,
    pub(crate) seed: u32,
}

/// Fills in each `{name}`, in one pass, so that no value is read as a placeholder. `{{name}}` is the text
/// `{name}`, and any other brace is itself.
pub(crate) fn expand(word: &str, values: &Values<'_>) -> Result<OsString, String> {
    let (mut expanded, mut rest) = (OsString::new(), word);
    while let Some((before, after)) = rest.split_once('{') {
        expanded.push(before);
        let escaped = after.strip_prefix('{').and_then(|inner| leading_name(inner, "}}"));
        rest = if let Some((name, rest)) = escaped {
            expanded.push(format!("{{{name}}}"));
            rest
        } else if let Some((name, rest)) = leading_name(after, "}") {
            match name {
                "here" => expanded.push(values.here),
                "instance" => expanded.push(values.instance),
                "seconds" => expanded.push(values.seconds.to_string()),
                "seed" => expanded.push(values.seed.to_string()),
                _ => {
                    return Err(format!(
                        "{{{name}}} is not a placeholder; those are {{here}}, {{instance}}, {{seconds}} and \
                         {{seed}}; write {{{{{name}}}}} for the text itself"
                    ));
                }
            }
            rest
        } else {
            expanded.push("{");
            after
        };
    }
    expanded.push(rest);
    Ok(expanded)
}

fn leading_name<'a>(text: &'a str, end: &str) -> Option<(&'a str, &'a str)> {
    let length = text.find(|letter: char| !letter.is_ascii_alphabetic() && letter != '_')?;
    Some((&text[..length], text[length..].strip_prefix(end)?)).filter(|_| length > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_placeholders_are_filled_in() {
        let values = Values { here: "/a {seed}".as_ref(), instance: "i".as_ref(), seconds: 10.0, seed: 3 };
        let expanded = |word| expand(word, &values).map(|word| word.into_string().unwrap());
        assert_eq!(expanded("{here}/x-{seconds}{seed}").unwrap(), "/a {seed}/x-103");
        assert_eq!(
            expanded(r#"{"a": {}, "b": {seed}} {{seed}} {"#).unwrap(),
            r#"{"a": {}, "b": 3} {seed} {"#
        );
        assert!(expanded("{second}").unwrap_err().ends_with("write {{second}} for the text itself"));
    }
}
