//! The methods that a declaration's parameters make: one for each combination of their values.

use std::collections::BTreeMap;

use serde_json::Value;

use super::pinned::digest_of;
use super::template::PLACEHOLDERS;

const MAX_METHODS: usize = 500;
const MAX_NAME_BYTES: usize = 40;
const DIGEST_BYTES: usize = 6;

/// The values of one method's parameters, as a command gets them.
pub(crate) type Parameters = BTreeMap<String, String>;

#[derive(Clone, Default)]
pub(super) struct Combination {
    pub(super) name: String,
    /// Numbers and truth values stay so, for the definition.
    pub(super) values: BTreeMap<String, Value>,
}

impl Combination {
    pub(super) fn parameters(&self) -> Parameters {
        self.values.iter().map(|(key, value)| (key.clone(), as_text(value))).collect()
    }
}

fn as_text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// A method is named after the solver and its value of each parameter that is given as a list.
pub(super) fn combinations(
    solver: &str,
    parameters: &BTreeMap<String, Value>,
) -> Result<Vec<Combination>, String> {
    let mut all = vec![Combination { name: solver.to_owned(), ..Combination::default() }];
    for (key, given) in parameters {
        let is_word = key.starts_with(|first: char| first.is_ascii_alphabetic())
            && key.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        if !is_word || PLACEHOLDERS.contains(&&**key) {
            return Err(format!(
                "a parameter cannot be named {key:?}; use letters, digits and _, and none of {}",
                PLACEHOLDERS.join(", ")
            ));
        }
        let values = given.as_array().map_or(std::slice::from_ref(given), |values| values);
        let is_plain = |value: &Value| value.is_number() || value.is_boolean() || value.is_string();
        if values.is_empty() || !values.iter().all(|value| is_plain(value) && !as_text(value).contains('\0'))
        {
            return Err(format!(
                "the parameter {key} must be a number, true, false, a text with no NUL, or a list of those"
            ));
        } else if all.len() * values.len() > MAX_METHODS {
            return Err(format!("its parameters make more than {MAX_METHODS} methods"));
        }
        let with = |mut combination: Combination, value: &Value| {
            match value {
                _ if !given.is_array() => {}
                Value::Bool(is_on) => combination.name.extend([if *is_on { "-" } else { "-no-" }, key]),
                _ => combination.name.extend(["-", &as_text(value)]),
            }
            combination.values.insert(key.clone(), value.clone());
            combination
        };
        all = all.iter().flat_map(|so_far| values.iter().map(|value| with(so_far.clone(), value))).collect();
    }
    if parameters.values().any(Value::is_array) {
        all.iter_mut().for_each(|combination| combination.name = plain(&combination.name));
    }
    Ok(all)
}

/// `name`, if a method can have it. Otherwise its start, and a digest that tells it from the others.
fn plain(name: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || ".+-_".contains(letter);
    if name.len() <= MAX_NAME_BYTES && name.chars().all(is_plain) {
        return name.to_owned();
    }
    let letters = name.chars().map(|letter| if is_plain(letter) { letter } else { '_' });
    let digest = digest_of(name.as_bytes()).expect("a text can be read");
    format!(
        "{}-{}",
        String::from_iter(letters.take(MAX_NAME_BYTES - DIGEST_BYTES - 1)),
        &digest[..DIGEST_BYTES]
    )
}
