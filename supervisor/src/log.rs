//! What a solver writes, kept within a bound: how it began, and how it ended.

use std::fmt::Write;

const HEAD_BYTES: usize = 16 << 10;
const TAIL_BYTES: usize = 48 << 10;
const LAST_WORDS_BYTES: usize = 1500;

#[derive(Default)]
pub(crate) struct Log {
    head: Vec<u8>,
    tail: Vec<u8>,
    /// Everything that was pushed, kept or not.
    pub(crate) bytes: u64,
}

impl Log {
    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.bytes += bytes.len() as u64;
        let (head, rest) = bytes.split_at(bytes.len().min(HEAD_BYTES - self.head.len()));
        self.head.extend_from_slice(head);
        self.tail.extend_from_slice(last(rest, TAIL_BYTES));
        // Trimming seldom keeps many small pushes cheap.
        if self.tail.len() > 2 * TAIL_BYTES {
            self.tail.drain(..self.tail.len() - TAIL_BYTES);
        }
    }

    pub(crate) fn text(&self) -> String {
        let tail = last(&self.tail, TAIL_BYTES);
        let left_out = self.bytes - (self.head.len() + tail.len()) as u64;
        let mut gap = String::new();
        if left_out > 0 {
            let _ = write!(gap, "\n[{left_out} bytes are left out]\n");
        }
        String::from_utf8_lossy(&[&self.head, gap.as_bytes(), tail].concat()).into_owned()
    }

    /// `cause`, and the end of the log on the same line.
    pub(crate) fn with_last_words(&self, cause: &str) -> String {
        let text = self.text();
        let end = String::from_utf8_lossy(last(text.as_bytes(), LAST_WORDS_BYTES));
        match end.split_whitespace().collect::<Vec<_>>().join(" ") {
            words if words.is_empty() => cause.to_owned(),
            words => format!("{cause}. Its last words: {words}"),
        }
    }
}

fn last(bytes: &[u8], most: usize) -> &[u8] {
    &bytes[bytes.len().saturating_sub(most)..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_log_keeps_both_ends_and_counts_the_rest() {
        let mut log = Log::default();
        (0..100_000).for_each(|line| log.push(format!("{line:07}\n").as_bytes()));
        let text = log.text();
        assert!(text.starts_with("0000000\n0000001\n") && text.ends_with("0099998\n0099999\n"));
        assert!(text.contains(&format!("0002047\n\n[{} bytes are left out]\n0093856\n", 800_000 - 65_536)));
    }
}
