//! Job sets as bits. A set with n jobs of a kind has the kind's first n bits, so equal jobs are never
//! told apart.

use std::cmp::Ordering;
use std::ops::{BitAnd, BitOr, Not};

use crate::bnb::reduce::Kind;
use crate::bnb::sums::members;

/// Up to 64·`WORDS` jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Jobs<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Jobs<WORDS> {
    pub(crate) const NONE: Self = Self([0; WORDS]);

    /// The `count` jobs from `first` on.
    pub(crate) fn run(first: usize, count: usize) -> Self {
        let mut jobs = Self::NONE;
        (first..first + count).for_each(|job| jobs.0[job / 64] |= 1 << (job % 64));
        jobs
    }

    /// The first 128, each as a bit.
    pub(super) fn bits(self) -> u128 {
        self.0.iter().take(2).rev().fold(0, |bits, &word| bits << 64 | u128::from(word))
    }

    pub(super) fn of_bits(bits: u128) -> Self {
        Self(std::array::from_fn(|word| bits.unbounded_shr(64 * word as u32) as u64))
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

/// Of two sets, the one with the first job that is in only one of them comes first, as in a certificate.
impl<const WORDS: usize> Ord for Jobs<WORDS> {
    fn cmp(&self, other: &Self) -> Ordering {
        let differing = self.0.iter().zip(other.0).find(|&(&own, other)| own != other);
        differing.map_or(Ordering::Equal, |(own, other)| other.reverse_bits().cmp(&own.reverse_bits()))
    }
}

impl<const WORDS: usize> PartialOrd for Jobs<WORDS> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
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

/// What one machine could hold. Sets are in the order of the step `rank`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Set<const WORDS: usize> {
    /// The charges of a schedule's sets add up to a budget at most.
    pub(crate) charge: i64,
    pub(crate) jobs: Jobs<WORDS>,
    pub(crate) load: u64,
}

/// Sets `counts` to the number of `sets` that hold each job.
pub(super) fn count_holders<const WORDS: usize>(sets: &[Set<WORDS>], counts: &mut [u32]) {
    counts.fill(0);
    for (word, counts) in counts.chunks_exact_mut(64).enumerate() {
        for sets in sets.chunks(u8::MAX.into()) {
            // Each byte counts one job, so that eight are counted at once and with no branch.
            let mut bytes = [0u64; 8];
            for set in sets {
                (0..8).for_each(|bit| bytes[bit] += set.jobs.0[word] >> bit & 0x0101_0101_0101_0101);
            }
            (0..64).for_each(|job| counts[job] += u32::from(bytes[job % 8].to_le_bytes()[job / 8]));
        }
    }
}

/// Which bits each kind has.
pub(crate) struct Layout<const WORDS: usize> {
    /// Each kind's first bit.
    pub(crate) firsts: Vec<usize>,
    pub(super) kinds: Vec<Kind>,
    /// For each bit, its kind.
    pub(super) kind_of: Vec<usize>,
    pub(super) all: Jobs<WORDS>,
    /// No job, or one whose sets are not listed, which halves one side of a listing. The last machine gets it with all
    /// else that is left. No family then has a set of every schedule, so the search must try all the sets.
    pub(super) spared: Jobs<WORDS>,
    /// The first bits, and the bits of the kinds that have more than one.
    pub(super) leading: Jobs<WORDS>,
    repeated: Jobs<WORDS>,
}

impl<const WORDS: usize> Layout<WORDS> {
    pub(crate) fn new(kinds: &[Kind]) -> Self {
        let (mut firsts, mut kind_of) = (Vec::with_capacity(kinds.len()), Vec::new());
        let (mut leading, mut repeated) = (Jobs::NONE, Jobs::NONE);
        for (number, kind) in kinds.iter().enumerate() {
            let (first, count) = (kind_of.len(), kind.count as usize);
            firsts.push(first);
            kind_of.resize(first + count, number);
            leading = leading | Jobs::run(first, count.min(1));
            repeated = repeated | Jobs::run(first, if count > 1 { count } else { 0 });
        }
        let (kinds, all) = (kinds.to_vec(), Jobs::run(0, kind_of.len()));
        Self { firsts, kinds, all, spared: Jobs::NONE, kind_of, leading, repeated }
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

    pub(super) fn load_of(&self, jobs: Jobs<WORDS>) -> u64 {
        let mut load = 0;
        jobs.for_each(|job| load += self.kinds[self.kind_of[job]].size);
        load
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
