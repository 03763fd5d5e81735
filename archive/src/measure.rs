//! Refuses JSON that would take many times its own size in memory, before it is parsed.

/// A certificate of the largest size has no longer list, and an instance has a million jobs at most.
const MAX_ENTRIES: usize = 1 << 22;
const MAX_TEXT_BYTES: usize = 16 << 20;
/// As for the parser.
const MAX_DEPTH: usize = 128;

/// It leaves all other faults to the parser.
pub(crate) fn check(json: &str) -> Result<(), String> {
    let (mut entries, mut bytes) = (Vec::new(), json.bytes().enumerate());
    while let Some((at, byte)) = bytes.next() {
        let too_large = |what: String| Err(format!("{what}, at column {}", at + 1));
        match byte {
            b'[' | b'{' if entries.len() == MAX_DEPTH => {
                return too_large("it is nested too deeply".to_owned());
            }
            b'[' | b'{' => entries.push(1),
            b']' | b'}' => drop(entries.pop()),
            b',' => match entries.last_mut() {
                Some(&mut MAX_ENTRIES) => return too_large(format!("a list has over {MAX_ENTRIES} entries")),
                Some(count) => *count += 1,
                None => {}
            },
            b'"' => {
                let mut is_escaped = false;
                let end = bytes.by_ref().take(MAX_TEXT_BYTES + 1).find(|&(_, byte)| {
                    let is_end = byte == b'"' && !is_escaped;
                    is_escaped = byte == b'\\' && !is_escaped;
                    is_end
                });
                if end.is_none() && json.len() - at > MAX_TEXT_BYTES {
                    return too_large(format!("a text is longer than {} MiB", MAX_TEXT_BYTES >> 20));
                }
            }
            _ => {}
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_limit_is_allowed_and_one_more_is_not() {
        for more in [0, 1] {
            let list = format!("[{}\"],\"]", "0,".repeat(MAX_ENTRIES + more - 1));
            let text = format!(r#"["\\", "\"{}"]"#, "a".repeat(MAX_TEXT_BYTES + more - 2));
            for json in [list, text, "[".repeat(MAX_DEPTH + more)] {
                assert_eq!(check(&json).is_ok(), more == 0, "{json:.20}");
            }
        }
    }
}
