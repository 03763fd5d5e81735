//! Splits numbers into two sides with sums as equal as possible.

use std::collections::BinaryHeap;

use crate::bnb::limits::Limits;
use crate::bnb::simd;
use crate::bnb::sums::merge_shifted;

/// Up to this many numbers, every split is simply listed.
pub(super) const LISTED: usize = 11;

/// A bitset takes 16 bytes for each unit of work.
const MOST_BITSET_WORK: u64 = 4_000_000;

/// Buffers kept between splits, so that only one that needs differencing allocates.
#[derive(Default)]
pub(super) struct Partitioner {
    /// The side of each number after a split.
    pub(super) sides: Vec<bool>,
    words: Vec<u64>,
    halves: [Vec<(u64, u32)>; 2],
    merged: Vec<(u64, u32)>,
    heap: BinaryHeap<(u64, usize)>,
    opposed: Vec<(usize, usize)>,
}

/// The work of the cheaper exact method on `count` numbers that add up to `total`.
pub(super) fn exact_work(count: usize, total: u64, limits: &Limits) -> u64 {
    bitset_work(count, total, limits).min(halves_work(count, limits))
}

/// Each method may take a quarter of the free memory. Beyond that its work counts as endless.
fn bitset_work(count: usize, total: u64, limits: &Limits) -> u64 {
    let work = count as u64 * (total / 256 + 12);
    if work > MOST_BITSET_WORK.min(limits.memory.free() as u64 / 4 / 16) { u64::MAX } else { work }
}

fn halves_work(count: usize, limits: &Limits) -> u64 {
    let fits =
        count <= 60 && (count <= 2 * LISTED || 48 << count.div_ceil(2) <= limits.memory.free() as u64 / 4);
    if fits { 20 << (count / 2) } else { u64::MAX }
}

impl Partitioner {
    /// The best split of at most [`LISTED`] numbers but for the one after the first `first_side`,
    /// with ties broken by `salt`. Returns its difference.
    pub(super) fn best_other(&mut self, numbers: &[u64], first_side: usize, salt: u64) -> u64 {
        let (total, free) = (numbers.iter().sum::<u64>(), numbers.len() - 1);
        let twice = &mut self.words;
        twice.resize(twice.len().max(1 << free), 0);
        let present = if first_side > free { 0 } else { (1 << first_side) - 1 };
        let best = simd::evenest(&mut twice[..1 << free], &numbers[..free], total, present, salt as usize);
        self.sides.clear();
        self.sides.extend((0..=free).map(|index| best >> index & 1 == 1));
        twice[best].abs_diff(total)
    }

    /// A good split, and the best one if that takes no more than `effort`. Returns its difference and
    /// the work done.
    ///
    /// As in Karmarkar–Karp, the two largest numbers go on opposite sides and their difference takes
    /// their place, until the rest can be split exactly.
    pub(super) fn split(&mut self, numbers: &[u64], effort: u64, limits: &Limits) -> (u64, u64) {
        let mut total = numbers.iter().sum();
        let is_affordable = |count, total| count <= LISTED + 1 || exact_work(count, total, limits) <= effort;
        if is_affordable(numbers.len(), total) {
            return (self.exact(numbers, total, limits), exact_work(numbers.len(), total, limits));
        }
        self.heap.clear();
        self.heap.extend(numbers.iter().copied().zip(0..));
        self.opposed.clear();
        while !is_affordable(self.heap.len(), total) {
            let (Some(first), Some(second)) = (self.heap.pop(), self.heap.pop()) else { break };
            self.opposed.push((first.1, second.1));
            self.heap.push((first.0 - second.0, first.1));
            total -= 2 * second.0;
        }
        let (kept, indices): (Vec<u64>, Vec<usize>) = self.heap.drain().unzip();
        let difference = self.exact(&kept, total, limits);
        let kept_sides = std::mem::replace(&mut self.sides, vec![false; numbers.len()]);
        indices.into_iter().zip(kept_sides).for_each(|(index, side)| self.sides[index] = side);
        for &(larger, smaller) in self.opposed.iter().rev() {
            self.sides[smaller] = !self.sides[larger];
        }
        (difference, exact_work(kept.len(), total, limits) + 70 * self.opposed.len() as u64)
    }

    fn exact(&mut self, numbers: &[u64], total: u64, limits: &Limits) -> u64 {
        self.sides.clear();
        self.sides.resize(numbers.len(), false);
        let lighter = if bitset_work(numbers.len(), total, limits) <= halves_work(numbers.len(), limits) {
            self.by_bitset(numbers, total / 2)
        } else {
            self.by_halves(numbers, total / 2, limits)
        };
        total - 2 * lighter
    }

    /// Marks a subset with the largest sum up to `limit`, 64 sums to a word.
    fn by_bitset(&mut self, numbers: &[u64], limit: u64) -> u64 {
        let width = limit as usize / 64 + 1;
        self.words.reserve_exact((width * (numbers.len() + 1)).saturating_sub(self.words.len()));
        self.words.resize(self.words.len().max(width * (numbers.len() + 1)), 0);
        self.words[..width].fill(0);
        self.words[0] = 1;
        for (row, &number) in numbers.iter().enumerate() {
            let (sums, out) = self.words[row * width..][..2 * width].split_at_mut(width);
            simd::add_to_sums(out, sums, number as usize);
        }
        let row = |row: usize| &self.words[row * width..][..width];
        let last = row(numbers.len()).iter().enumerate().rev();
        let mut within = last.map(|(at, &word)| {
            (at, if at + 1 == width { word & u64::MAX >> (63 - limit % 64) } else { word })
        });
        let best = within
            .find(|&(_, word)| word != 0)
            .map_or(0, |(at, word)| 64 * at as u64 + u64::from(word.ilog2()));
        let mut sum = best;
        for (index, &number) in numbers.iter().enumerate().rev() {
            if row(index)[sum as usize / 64] >> (sum % 64) & 1 == 0 {
                (self.sides[index], sum) = (true, sum - number);
            }
        }
        best
    }

    /// Marks a subset with the largest sum up to `limit`, by meeting in the middle. Once time is up, any subset will do.
    fn by_halves(&mut self, numbers: &[u64], limit: u64, limits: &Limits) -> u64 {
        let middle = numbers.len() / 2;
        for (half, numbers) in self.halves.iter_mut().zip([&numbers[..middle], &numbers[middle..]]) {
            half.clear();
            half.push((0, 0));
            for (index, &number) in numbers.iter().enumerate() {
                if half.len() > 1 << 16 && limits.is_late() {
                    break;
                }
                merge_shifted(half, &mut self.merged, limit, number, 1 << index);
                std::mem::swap(half, &mut self.merged);
            }
        }
        let [left, right] = &self.halves;
        let (mut best, mut end) = ((0, 0), right.len() - 1);
        for &(sum, set) in left {
            while sum + right[end].0 > limit {
                end -= 1;
            }
            best = best.max((sum + right[end].0, u64::from(set) | u64::from(right[end].1) << middle));
        }
        self.sides.iter_mut().enumerate().for_each(|(index, side)| *side = best.1 >> index & 1 == 1);
        best.0
    }
}
