//! Holds a stream of JSON against the text that it should equal, without building either as a tree.

use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

/// Keys that are not simply compared. Each is named by its path without the indices, as in `cells/methods/late`.
pub(crate) struct Exceptions<'a> {
    /// Those that the stream does not have.
    pub(crate) absent: &'a [&'a str],
    /// Those whose values are handed back, for the caller to judge.
    pub(crate) set_apart: &'a [&'a str],
}

/// Requires the same keys, in any order, and the same values, but for the last digits of a fraction. Returns the
/// values that are set apart.
pub(crate) fn compare(
    stated: impl Read,
    found: &RawValue,
    exceptions: Exceptions<'_>,
) -> serde_json::Result<BTreeMap<String, Box<RawValue>>> {
    let mut walk = Walk { exceptions, path: String::new(), keys: String::new(), set_apart: BTreeMap::new() };
    let mut stated = serde_json::Deserializer::from_reader(stated);
    Expected { found, walk: &mut walk }.deserialize(&mut stated)?;
    stated.end()?;
    Ok(walk.set_apart)
}

struct Walk<'a> {
    exceptions: Exceptions<'a>,
    /// The way to the current value, with and without the indices. Each step ends with a slash.
    path: String,
    keys: String,
    set_apart: BTreeMap<String, Box<RawValue>>,
}

impl Walk<'_> {
    fn is_among(&self, key: &str, paths: &[&str]) -> bool {
        paths.iter().any(|path| path.strip_suffix(key) == Some(&self.keys))
    }

    fn fault<E: Error>(&self, cause: fmt::Arguments<'_>) -> E {
        E::custom(format_args!("{} {cause}", self.path.strip_suffix('/').unwrap_or("it")))
    }
}

struct Expected<'w, 'a> {
    found: &'w RawValue,
    walk: &'w mut Walk<'a>,
}

impl Expected<'_, '_> {
    fn unlike<E: Error>(&self, stated: &dyn fmt::Display) -> E {
        let found = self.found.get();
        self.walk.fault(format_args!("is {:.100}, but the other files give {found:.100}", stated.to_string()))
    }

    fn scalar<E: Error>(self, stated: Value) -> Result<(), E> {
        let is_scalar = !self.found.get().starts_with(['[', '{']);
        let found = is_scalar.then(|| serde_json::from_str::<Value>(self.found.get()).ok()).flatten();
        let is_close = |found: &Value| match (stated.as_f64(), found.as_f64()) {
            (Some(stated), Some(fraction)) if found.is_f64() => {
                (stated - fraction).abs() <= 1e-9 * fraction.abs() + 1e-15
            }
            _ => false,
        };
        if found.is_some_and(|found| stated == found || is_close(&found)) {
            Ok(())
        } else {
            Err(self.unlike(&stated))
        }
    }
}

impl<'de> DeserializeSeed<'de> for Expected<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, stated: D) -> Result<(), D::Error> {
        stated.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Expected<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        self.scalar(Value::Null)
    }

    fn visit_bool<E: Error>(self, stated: bool) -> Result<(), E> {
        self.scalar(stated.into())
    }

    fn visit_u64<E: Error>(self, stated: u64) -> Result<(), E> {
        self.scalar(stated.into())
    }

    fn visit_i64<E: Error>(self, stated: i64) -> Result<(), E> {
        self.scalar(stated.into())
    }

    fn visit_f64<E: Error>(self, stated: f64) -> Result<(), E> {
        self.scalar(stated.into())
    }

    fn visit_str<E: Error>(self, stated: &str) -> Result<(), E> {
        // One that is longer than the expected JSON is not equal to it, and need not be copied whole.
        let start = &stated[..stated.floor_char_boundary(self.found.get().len() + 100)];
        self.scalar(start.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut stated: A) -> Result<(), A::Error> {
        let entries: Vec<&RawValue> =
            serde_json::from_str(self.found.get()).map_err(|_| self.unlike(&"a list"))?;
        let (walk, count) = (self.walk, entries.len());
        for (index, found) in entries.into_iter().enumerate() {
            let length = walk.path.len();
            walk.path += &format!("{index}/");
            let entry = stated.next_element_seed(Expected { found, walk })?;
            walk.path.truncate(length);
            entry.ok_or_else(|| {
                walk.fault(format_args!("has {index} entries, but the other files give {count}"))
            })?;
        }
        match stated.next_element::<serde::de::IgnoredAny>()? {
            Some(_) => {
                Err(walk.fault(format_args!("has more entries than the {count} that the other files give")))
            }
            None => Ok(()),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut stated: A) -> Result<(), A::Error> {
        let mut members: BTreeMap<String, &RawValue> =
            serde_json::from_str(self.found.get()).map_err(|_| self.unlike(&"an object"))?;
        let walk = self.walk;
        members.retain(|key, _| !walk.is_among(key, walk.exceptions.absent));
        while let Some(key) = stated.next_key::<String>()? {
            let Some(found) = members.remove(&key) else {
                return Err(walk.fault(format_args!("has \"{key:.100}\" twice, or should not have it")));
            };
            if walk.is_among(&key, walk.exceptions.set_apart) {
                walk.set_apart.insert(format!("{}{key}", walk.keys), stated.next_value()?);
                continue;
            }
            let lengths = (walk.path.len(), walk.keys.len());
            walk.path.extend([&key, "/"]);
            walk.keys.extend([&key, "/"]);
            stated.next_value_seed(Expected { found, walk })?;
            walk.path.truncate(lengths.0);
            walk.keys.truncate(lengths.1);
        }
        members.keys().next().map_or(Ok(()), |key| Err(walk.fault(format_args!("lacks {key:?}"))))
    }
}
