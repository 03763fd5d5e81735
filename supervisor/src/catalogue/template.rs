//! A word of a command, with its placeholders.

use std::ffi::OsString;
use std::path::Path;

use super::program::is_path;
use super::sweep::Parameters;

pub(super) const PLACEHOLDERS: [&str; 4] = ["here", "instance", "seconds", "seed"];

/// What the placeholders stand for in one solve.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    pub(super) here: &'a Path,
    pub(super) parameters: &'a Parameters,
    pub(super) instance: &'a Path,
    pub(super) seconds: f64,
    pub(super) seed: u32,
}

impl Values<'_> {
    /// What `fill` gives, which must be the same for every solve. `what` is its name in an error.
    pub(super) fn fixed<T: PartialEq>(
        &self,
        what: &str,
        fill: impl Fn(&Self) -> Result<T, String>,
    ) -> Result<T, String> {
        let other =
            Self { instance: "another".as_ref(), seconds: self.seconds + 1.0, seed: self.seed + 1, ..*self };
        let filled = fill(self)?;
        if filled == fill(&other)? {
            Ok(filled)
        } else {
            Err(format!("{what} can have no placeholder but {{here}} and parameters"))
        }
    }

    /// The name at the start of `text` that `end` follows, and what comes after that. Only a parameter's has digits.
    fn leading_name<'t>(&self, text: &'t str, end: &str) -> Option<(&'t str, &'t str)> {
        let (name, rest) =
            text.split_at(text.find(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')?);
        let is_name = !name.is_empty() && !name.contains(|letter: char| letter.is_ascii_digit());
        Some((name, rest.strip_prefix(end)?)).filter(|_| is_name || self.parameters.contains_key(name))
    }
}

/// Fills in each `{name}`, in one pass, so that no value is read as a placeholder. `{{name}}` is the text
/// `{name}`, and any other brace is itself.
pub(super) fn expand(word: &str, values: &Values<'_>) -> Result<OsString, String> {
    let (mut expanded, mut rest) = (OsString::new(), word);
    while let Some((before, after)) = rest.split_once('{') {
        expanded.push(before);
        let escaped = after.strip_prefix('{').and_then(|inner| values.leading_name(inner, "}}"));
        rest = if let Some((name, rest)) = escaped {
            expanded.push(format!("{{{name}}}"));
            rest
        } else if let Some((name, rest)) = values.leading_name(after, "}") {
            match name {
                "here" => expanded.push(values.here),
                "instance" => expanded.push(values.instance),
                "seconds" => expanded.push(values.seconds.to_string()),
                "seed" => expanded.push(values.seed.to_string()),
                _ => expanded.push(values.parameters.get(name).ok_or_else(|| {
                    format!(
                        "{{{name}}} is not a placeholder; those are {{here}}, {{instance}}, {{seconds}}, {{seed}} \
                         and the solver's `parameters`; write {{{{{name}}}}} for the text itself"
                    )
                })?),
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

pub(super) fn filled_in(
    what: &str,
    command: &[String],
    values: &Values<'_>,
) -> Result<Vec<OsString>, String> {
    let mut words = command.iter().map(|word| expand(word, values)).collect::<Result<Vec<_>, _>>()?;
    if command.first().is_none_or(String::is_empty) || command.iter().any(|word| word.contains('\0')) {
        return Err(format!("the {what} must be a program and then its arguments, with no NUL"));
    }
    // It runs in a scratch folder, where a relative path means nothing.
    if is_path(&words[0]) {
        words[0] = values.here.join(&words[0]).into();
    }
    Ok(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_placeholders_are_filled_in() {
        let parameters = &Parameters::from([("x1".to_owned(), "{seed}".to_owned())]);
        let values =
            Values { here: "/a {seed}".as_ref(), parameters, instance: "i".as_ref(), seconds: 10.0, seed: 3 };
        let expanded = |word| expand(word, &values).map(|word| word.into_string().unwrap());
        assert_eq!(expanded("{here}/x-{seconds}{seed}").unwrap(), "/a {seed}/x-103");
        assert_eq!(
            expanded(r#"{"a": {}, "b": {seed}} {{seed}} {"#).unwrap(),
            r#"{"a": {}, "b": 3} {seed} {"#
        );
        assert_eq!(expanded("{x1} {{x1}} {x2} {{x2}}").unwrap(), "{seed} {x1} {x2} {{x2}}");
        assert!(expanded("{second}").unwrap_err().ends_with("write {{second}} for the text itself"));
    }
}
