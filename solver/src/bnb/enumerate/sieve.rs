//! Weeds out the subsets of a slab that can have no partner, so that few are left to sort.
//!
//! Each left subset marks the right keys that would complete it, on a coarse scale. The right subsets that meet
//! a mark pass, and mark the left ones in turn.

use std::ops::Range;

use super::side::Pair;

/// There are this many marks to a left subset, so about as few of the subsets pass by chance.
const MARKS: usize = 64;

pub(super) struct Sieve {
    lefts: Vec<Pair>,
    /// The first `passed` have met a mark.
    rights: Vec<Pair>,
    passed: usize,
    kept: Vec<Pair>,
    left_marks: Vec<u64>,
    right_marks: Vec<u64>,
    /// The least left load, the most load of a set, and how much less the least is.
    from: u64,
    high: u64,
    slack: u64,
    /// How many right keys can have a partner. A mark stands for 2^`shift` of them.
    span: u64,
    shift: u32,
}

impl Sieve {
    /// For about `slab` left subsets, which is a power of two, and twice as many at most.
    pub(super) fn new(slab: usize) -> Self {
        let (lefts, rights) = (Vec::with_capacity(2 * slab), vec![Pair::default(); 2 * slab]);
        let (left_marks, right_marks) = (vec![0; slab * MARKS / 64], vec![0; slab * MARKS / 64]);
        let kept = rights.clone();
        Self {
            lefts,
            rights,
            passed: 0,
            kept,
            left_marks,
            right_marks,
            from: 0,
            high: 0,
            slack: 0,
            span: 0,
            shift: 0,
        }
    }

    pub(super) fn start(&mut self, loads: &Range<u64>, (low, high): (u64, u64)) {
        let bits = |value: u64| u64::BITS - value.leading_zeros();
        self.clear();
        (self.from, self.high, self.slack) = (loads.start, high, high - low);
        self.span = loads.end - loads.start + self.slack;
        // A subset's partners lie under two marks at most.
        self.shift =
            bits(self.span - 1).saturating_sub((64 * self.left_marks.len()).ilog2()).max(bits(self.slack));
    }

    pub(super) fn clear(&mut self) {
        if !self.lefts.is_empty() {
            self.lefts.clear();
            self.left_marks.fill(0);
        }
    }

    pub(super) fn lefts(&self) -> usize {
        self.lefts.len()
    }

    /// The keys of the right subsets that can have a partner, if the empty one has `empty`.
    pub(super) fn right_keys(&self, empty: u64) -> Range<u64> {
        let first = self.from + empty - self.high;
        first..first + self.span
    }

    #[inline(always)]
    fn marks_of(&self, left: Pair) -> [usize; 2] {
        [0, self.slack].map(|more| ((left.key - self.from + more) >> self.shift) as usize)
    }

    /// Returns whether there is room for more.
    #[inline(always)]
    pub(super) fn add_left(&mut self, pair: Pair) -> bool {
        let [first, last] = self.marks_of(pair);
        set(&mut self.left_marks, first);
        if last != first {
            set(&mut self.left_marks, last);
        }
        self.lefts.push(pair);
        self.lefts.len() < self.rights.len()
    }

    /// Returns whether there is room for more.
    #[inline(always)]
    pub(super) fn add_right(&mut self, pair: Pair, first_key: u64) -> bool {
        self.rights[self.passed] = pair;
        self.passed += get(&self.left_marks, ((pair.key - first_key) >> self.shift) as usize);
        self.passed < self.rights.len()
    }

    /// The left and the right subsets that have passed, each by key. The right ones are then forgotten.
    pub(super) fn take_passed(&mut self, first_key: u64) -> (&[Pair], &[Pair]) {
        let (passed, shift, mut kept) = (std::mem::take(&mut self.passed), self.shift, 0);
        let mark = |right: &Pair| ((right.key - first_key) >> shift) as usize;
        self.rights[..passed].iter().for_each(|right| set(&mut self.right_marks, mark(right)));
        for &left in &self.lefts {
            let [first, last] = self.marks_of(left);
            self.kept[kept] = left;
            kept += get(&self.right_marks, first) | get(&self.right_marks, last);
        }
        self.rights[..passed].iter().for_each(|right| self.right_marks[mark(right) / 64] = 0);
        let (lefts, rights) = (&mut self.kept[..kept], &mut self.rights[..passed]);
        lefts.sort_unstable_by_key(|pair| pair.key);
        rights.sort_unstable_by_key(|pair| pair.key);
        (lefts, rights)
    }
}

#[inline(always)]
fn set(marks: &mut [u64], mark: usize) {
    marks[mark / 64] |= 1 << (mark % 64);
}

#[inline(always)]
fn get(marks: &[u64], mark: usize) -> usize {
    (marks[mark / 64] >> (mark % 64) & 1) as usize
}
