//! A declared solver's own figures: the fields of its reports that evenload stores without reading them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

const MAX_FIGURES: usize = 50;
const MAX_TEXT_BYTES: usize = 200;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "BTreeMap<String, Value>")]
pub struct OwnFigures(BTreeMap<String, Value>);

impl OwnFigures {
    /// Takes the place of an earlier value. False if it is no number, truth value or short text, or is one too many.
    pub fn set(&mut self, name: &str, value: Value) -> bool {
        let is_short = |text: &str| text.len() <= MAX_TEXT_BYTES && !text.contains('\0');
        let is_kept = is_short(name)
            && (value.is_number() || value.is_boolean() || value.as_str().is_some_and(is_short))
            && (self.0.len() < MAX_FIGURES || self.0.contains_key(name));
        self.0.extend(is_kept.then(|| (name.to_owned(), value)));
        is_kept
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A JSON object, unless there are none.
    pub fn to_json(&self) -> Option<String> {
        (!self.is_empty()).then(|| serde_json::to_string(self).expect("every key is a string"))
    }

    /// Reads such an object, or an empty text.
    pub fn from_json(text: &str) -> Result<Self, String> {
        if text.is_empty() {
            Ok(Self::default())
        } else {
            serde_json::from_str(text).map_err(|error| error.to_string())
        }
    }
}

impl TryFrom<BTreeMap<String, Value>> for OwnFigures {
    type Error = String;

    fn try_from(all: BTreeMap<String, Value>) -> Result<Self, String> {
        let mut figures = Self::default();
        if all.into_iter().all(|(name, value)| figures.set(&name, value)) {
            return Ok(figures);
        }
        Err(format!(
            "a solver's figures are at most {MAX_FIGURES} numbers, truth values and texts of up to {MAX_TEXT_BYTES} bytes"
        ))
    }
}
