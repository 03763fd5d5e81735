//! Weeds out the subsets of a slab that can have no partner, so that few are left to sort.
//!
//! The subsets of one side mark the keys that would complete them, on a coarse scale. Those of the other side pass
//! if they meet a mark. The sides then change roles, on a finer scale.

use std::ops::RangeInclusive;

use crate::bnb::sums::members;

/// There are at least this many marks to a subset, and it sets two.
const MARKS: usize = 64;
/// What a sieve takes for each subset that a slab has room for.
pub(super) const BYTES_A_SUBSET: usize = 2 * MARKS / 8 + 2 * size_of::<u32>();

#[derive(Default)]
pub(super) struct Sieve {
    marks: Marks,
    /// The places of the left and of the right subsets that have passed.
    pub(super) passed: [Vec<u32>; 2],
}

impl Sieve {
    /// A right key is above the left key of its partner by one of `gaps`. Each side's keys are within `span`.
    pub(super) fn sift(&mut self, keys: [&[u64]; 2], gaps: RangeInclusive<u64>, span: u64) {
        let bits = |value: u64| u64::BITS - value.leading_zeros();
        let (few, [lefts, rights]) = (usize::from(keys[1].len() < keys[0].len()), &mut self.passed);
        let (of_few, of_many) = if few == 0 { (lefts, rights) } else { (rights, lefts) };
        let (many, below) = (1 - few, [gaps.start().wrapping_neg(), *gaps.end()]);
        let coarse = bits(span).saturating_sub(bits((MARKS * keys[few].len()) as u64));
        let [coarse, fine] =
            [coarse, coarse.saturating_sub(10)].map(|it| it.max(bits(gaps.end() - gaps.start())));
        let key_of = |side: usize| move |&place: &u32| keys[side][place as usize];
        self.marks.set(keys[few].iter().copied(), below[few], coarse);
        self.marks.pass(keys[many], of_many);
        self.marks.set(of_many.iter().map(key_of(many)), below[many], fine);
        self.marks.pass(keys[few], of_few);
        if 2 * of_few.len() < of_many.len() {
            self.marks.set(of_few.iter().map(key_of(few)), below[few], fine);
            of_many.retain(|place| self.marks.has(key_of(many)(place)) == 1);
        }
    }
}

/// A bit for each stretch of 2^`shift` keys. The stretches wrap around in the words, which are a power of two.
#[derive(Default)]
struct Marks {
    words: Vec<u64>,
    shift: u32,
}

impl Marks {
    /// Marks only the two stretches from `below` each of `keys` on.
    #[inline(never)]
    fn set(&mut self, keys: impl ExactSizeIterator<Item = u64>, below: u64, shift: u32) {
        let mask = (MARKS / 64 * keys.len()).max(4096.min(16 * keys.len())).next_power_of_two() - 1;
        self.words.clear();
        self.words.resize(mask + 1, 0);
        self.shift = shift;
        let words = &mut self.words[..=mask];
        for mark in keys.map(|key| (key.wrapping_sub(below) as i64 >> shift) as usize) {
            words[(mark / 64) & mask] |= 3 << (mark % 64);
            if mark % 64 == 63 {
                words[(mark / 64 + 1) & mask] |= 1;
            }
        }
    }

    #[inline(always)]
    fn has(&self, key: u64) -> u64 {
        let mark = (key >> self.shift) as usize;
        self.words[(mark / 64) & (self.words.len() - 1)] >> (mark % 64) & 1
    }

    /// Keys are looked up 64 at a time. A store between two would make the second wait for the first.
    #[inline(never)]
    fn pass(&self, keys: &[u64], passed: &mut Vec<u32>) {
        assert!(!self.words.is_empty());
        passed.clear();
        for (keys, first) in keys.chunks(64).zip((0..).step_by(64)) {
            let met = keys.iter().rev().fold(0, |met, &key| 2 * met + self.has(key));
            passed.extend(members(met).map(|place| first + place as u32));
        }
    }
}
