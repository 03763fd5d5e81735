//! What can be a tag of an instance.

use crate::Tags;

const MAX_TAGS: usize = 50;
const MAX_KEY_BYTES: usize = 100;
const MAX_VALUE_BYTES: usize = 1000;

fn is_sound(key: &str, value: &str) -> bool {
    (1..=MAX_KEY_BYTES).contains(&key.len())
        && value.len() <= MAX_VALUE_BYTES
        && !key.contains('\0')
        && !value.contains('\0')
}

/// Whether it could be added: it is within the limits, and `tags` has no other of its key.
pub(super) fn add(tags: &mut Tags, key: &str, value: String) -> bool {
    let fits = tags.len() < MAX_TAGS && is_sound(key, &value) && !tags.contains_key(key);
    tags.extend(fits.then(|| (key.to_owned(), value)));
    fits
}

/// Refuses tags that no file could have given.
pub fn check(tags: &Tags) -> Result<(), String> {
    if tags.len() <= MAX_TAGS && tags.iter().all(|(key, value)| is_sound(key, value)) {
        return Ok(());
    }
    Err(format!(
        "an instance has at most {MAX_TAGS} tags, with keys of 1 to {MAX_KEY_BYTES} bytes, values of up to \
         {MAX_VALUE_BYTES}, and no NUL"
    ))
}
