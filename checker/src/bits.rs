//! A set of small numbers.

use std::cmp::Ordering;

/// Numbers below 64·`WORDS`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Bits<const WORDS: usize>([u64; WORDS]);

/// Of two sets, the one with the least number that is in only one of them comes first.
impl<const WORDS: usize> Ord for Bits<WORDS> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.map(u64::reverse_bits).cmp(&self.0.map(u64::reverse_bits))
    }
}

impl<const WORDS: usize> PartialOrd for Bits<WORDS> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const WORDS: usize> FromIterator<usize> for Bits<WORDS> {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut words = [0; WORDS];
        members.into_iter().for_each(|member| words[member / 64] |= 1 << (member % 64));
        Self(words)
    }
}

impl<const WORDS: usize> Bits<WORDS> {
    pub(crate) fn is_empty(self) -> bool {
        self.0 == [0; WORDS]
    }

    pub(crate) fn has(self, member: usize) -> bool {
        self.0[member / 64] >> (member % 64) & 1 == 1
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    /// Itself, less the largest member that it shares with `other`.
    pub(crate) fn without_last_of(mut self, other: Self) -> Self {
        let shared = self.and(other).0;
        let word = shared.iter().rposition(|&word| word != 0).expect("they share a member");
        self.0[word] ^= 1 << shared[word].ilog2();
        self
    }

    pub(crate) fn members(self) -> impl Iterator<Item = usize> {
        let mut word = 0;
        let mut words = self.0;
        std::iter::from_fn(move || {
            while *words.get(word)? == 0 {
                word = word.strict_add(1);
            }
            let bit = words[word].trailing_zeros();
            words[word] ^= 1 << bit;
            Some(word << 6 | bit as usize)
        })
    }
}
