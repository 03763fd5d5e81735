//! Job sets as bits. A set with n jobs of a kind has the kind's first n bits, so equal jobs are never
//! told apart.

use std::ops::{BitAnd, BitOr, Not};

use crate::bnb::reduce::Kind;
use crate::bnb::sums::members;

/// Up to 64·`WORDS` jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::bnb) struct Jobs<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Jobs<WORDS> {
    pub(in crate::bnb) const NONE: Self = Self([0; WORDS]);

    /// The `count` jobs from `first` on.
    pub(in crate::bnb) fn run(first: usize, count: usize) -> Self {
        let mut jobs = Self::NONE;
        (first..first + count).for_each(|job| jobs.0[job / 64] |= 1 << (job % 64));
        jobs
    }

    pub(super) fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    pub(super) fn has(self, job: usize) -> bool {
        self.0[job / 64] >> (job % 64) & 1 == 1
    }

    pub(super) fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    #[inline]
    pub(super) fn for_each(self, mut visit: impl FnMut(usize)) {
        for (index, &word) in self.0.iter().enumerate() {
            members(word).for_each(|bit| visit(64 * index + bit));
        }
    }
}

impl<const WORDS: usize> BitAnd for Jobs<WORDS> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl<const WORDS: usize> BitOr for Jobs<WORDS> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl<const WORDS: usize> Not for Jobs<WORDS> {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

/// What one machine could hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::bnb) struct Set<const WORDS: usize> {
    /// The charges of a schedule's sets add up to a budget at most.
    pub(in crate::bnb) charge: i64,
    pub(in crate::bnb) load: u64,
    pub(in crate::bnb) jobs: Jobs<WORDS>,
}

/// Which bits each kind has.
pub(in crate::bnb) struct Layout<const WORDS: usize> {
    /// Each kind's first bit.
    pub(in crate::bnb) firsts: Vec<usize>,
    pub(super) kinds: Vec<Kind>,
    /// For each bit, its kind.
    kind_of: Vec<usize>,
    pub(super) all: Jobs<WORDS>,
    /// The first bits, and the bits of the kinds that have more than one.
    pub(super) leading: Jobs<WORDS>,
    repeated: Jobs<WORDS>,
}

impl<const WORDS: usize> Layout<WORDS> {
    pub(in crate::bnb) fn new(kinds: &[Kind]) -> Self {
        let (mut firsts, mut kind_of) = (Vec::with_capacity(kinds.len()), Vec::new());
        let (mut leading, mut repeated) = (Jobs::NONE, Jobs::NONE);
        for (number, kind) in kinds.iter().enumerate() {
            let (first, count) = (kind_of.len(), kind.count as usize);
            firsts.push(first);
            kind_of.resize(first + count, number);
            leading = leading | Jobs::run(first, count.min(1));
            repeated = repeated | Jobs::run(first, if count > 1 { count } else { 0 });
        }
        Self { firsts, kinds: kinds.to_vec(), all: Jobs::run(0, kind_of.len()), kind_of, leading, repeated }
    }

    /// What is left of `left` once a machine has taken `taken`: each job removes the last bit of its kind.
    pub(super) fn without(&self, left: Jobs<WORDS>, taken: Jobs<WORDS>) -> Jobs<WORDS> {
        let mut left = left & !(taken & !self.repeated);
        (taken & self.repeated).for_each(|job| {
            let (first, count) = (self.firsts[self.kind_of[job]], self.kinds[self.kind_of[job]].count);
            let last = (first..first + count as usize).rfind(|&job| left.has(job));
            left = left & !Jobs::run(last.expect("a set is taken from the jobs that are left"), 1);
        });
        left
    }

    /// The kind of each of `jobs`.
    pub(super) fn kinds_of(&self, jobs: Jobs<WORDS>) -> Vec<usize> {
        let mut kinds = Vec::with_capacity(jobs.len() as usize);
        jobs.for_each(|job| kinds.push(self.kind_of[job]));
        kinds
    }

    /// The kinds of `jobs` as it has them, each with its first bit.
    pub(super) fn parts(&self, jobs: Jobs<WORDS>) -> Vec<(Kind, usize)> {
        let kinds = self.kinds_of(jobs);
        let part =
            |run: &[usize]| (Kind { count: run.len() as u32, ..self.kinds[run[0]] }, self.firsts[run[0]]);
        kinds.chunk_by(usize::eq).map(part).collect()
    }
}
