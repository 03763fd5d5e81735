//! The pricing problem: which job sets are charged the least, at given prices?
//!
//! Prices and costs are integers held in doubles, and small enough that every sum is exact. So the
//! bound that prunes the search is the very one that the checker computes again.

use std::ops::RangeInclusive;

use super::case::Case;
use crate::bnb::shape::grain_for;
use crate::bnb::simd;
use crate::bnb::target::Target;
use crate::bnb::tuning::Tuning;

/// A kind with a job left.
pub(crate) struct Item {
    pub(crate) kind: u32,
    pub(crate) size: u64,
    /// As many as there are and as fit on a machine.
    pub(crate) count: u32,
    pub(crate) price: f64,
    /// The items that may not share its machine.
    pub(crate) avoids: Vec<usize>,
}

pub(crate) struct Knapsack {
    /// Largest first.
    pub(crate) items: Vec<Item>,
    pub(crate) window: RangeInclusive<u64>,
    pub(crate) grain: u8,
    width: usize,
    /// Only one row in 2 to this power is kept. It stands in for those before it.
    stride: u32,
    /// Row k, column c >> grain, is at most the charge of a machine with load c once it is completed
    /// from the last k items, the prices of its first jobs left out. It ignores `avoids`.
    table: Vec<f64>,
    /// The row being computed, and infinite charges after it.
    row: Vec<f64>,
    /// How many bits finer than its first guess a coarse table has had to become.
    finer: u8,
    most_cells: u64,
}

impl Knapsack {
    /// A table of `most_cells` at most, in the room of an earlier `table`, and as much `finer` as that was.
    pub(crate) fn new(
        case: &Case,
        target: Target,
        most_cells: u64,
        (table, finer): (Vec<f64>, u8),
        tuning: &Tuning,
    ) -> Self {
        let window = target.job_window();
        let high = *window.end();
        let item = |kind: u32| {
            let jobs = case.kinds[kind as usize];
            let count = u64::from(jobs.count).min(high / jobs.size) as u32;
            Item { kind, size: jobs.size, count, price: 0.0, avoids: Vec::new() }
        };
        let mut items: Vec<Item> = case.live_kinds().map(item).collect();
        items.sort_by_key(|item| std::cmp::Reverse(item.size));
        let mut positions = vec![None; case.kinds.len()];
        items.iter().enumerate().for_each(|(position, item)| positions[item.kind as usize] = Some(position));
        for &(a, b) in &case.apart {
            match (positions[a as usize], positions[b as usize]) {
                (Some(a), Some(b)) if a == b => items[a].count = items[a].count.min(1),
                // A set is built from its largest item down, so only the earlier one need know.
                (Some(a), Some(b)) => items[a.min(b)].avoids.push(a.max(b)),
                _ => {}
            }
        }
        let grain = grain_for(&case.kinds, target.machines, high, most_cells, tuning);
        let mut knapsack =
            Self { items, window, grain, width: 0, stride: 0, table, row: Vec::new(), finer: 0, most_cells };
        knapsack.lay_out();
        while knapsack.finer < finer && knapsack.refine() {}
        knapsack.finer = finer;
        knapsack
    }

    fn lay_out(&mut self) {
        self.width = (self.window.end() >> self.grain) as usize + 1;
        let excess = self.cells() >> if self.grain == 0 { 16 } else { 21 };
        self.stride = excess.min(self.items.len() / 32).max(1).ilog2();
        self.row.resize(self.width + simd::OVERRUN + 1, 0.0);
    }

    /// Halves the grain from the next fill on, unless that takes too many cells. Returns whether it does.
    pub(crate) fn refine(&mut self) -> bool {
        let cells = 2 * (self.cells() + self.width) as u64;
        let fits = self.grain > 0 && cells <= self.most_cells;
        if fits {
            (self.grain, self.finer) = (self.grain - 1, self.finer + 1);
            self.lay_out();
        }
        fits
    }

    pub(crate) fn into_spare(self) -> (Vec<f64>, u8) {
        (self.table, self.finer)
    }

    pub(crate) fn cells(&self) -> usize {
        self.width * self.items.len()
    }

    fn kept_cells(&self, stride: u32) -> usize {
        self.width * (self.items.len().div_ceil(1 << stride) + 1)
    }

    /// Keeps more rows from the next fill on, if there are more and they fit. Returns whether it does.
    pub(crate) fn sharpen(&mut self) -> bool {
        let fitting = (self.stride.saturating_sub(2)..self.stride)
            .find(|&stride| self.kept_cells(stride) as u64 <= self.most_cells);
        fitting.map(|stride| self.stride = stride).is_some()
    }

    /// The table's bound for a machine with `load` that may still take items `next` and later.
    pub(crate) fn least(&self, next: usize, load: u64) -> f64 {
        let row = (self.items.len() - next + (1 << self.stride) - 1) >> self.stride;
        self.table[row * self.width + (load >> self.grain) as usize]
    }

    /// Fills the table at the items' prices. `least_cost(from, to)` is at most the cost of any load
    /// between the two. Returns the number of cells computed.
    pub(crate) fn fill(&mut self, least_cost: impl Fn(u64, u64) -> f64) -> usize {
        let (width, grain, low, high) = (self.width, self.grain, *self.window.start(), *self.window.end());
        if self.table.len() < self.kept_cells(self.stride) {
            self.table = Vec::new();
            self.table = vec![0.0; self.kept_cells(self.stride)];
        }
        let row = &mut self.row;
        row.fill(f64::INFINITY);
        for column in low >> grain..=high >> grain {
            row[column as usize] =
                least_cost(low.max(column << grain), high.min(((column + 1) << grain) - 1));
        }
        self.table[..width].copy_from_slice(&row[..width]);
        let (mut cells, mut first_kept) = (8 * width, width);
        for (done, item) in (1usize..).zip(self.items.iter().rev()) {
            // Jobs join a machine largest first, so before this one it is empty or has at least this much.
            let first = ((item.size >> grain) as usize).min(width);
            first_kept = first_kept.min(first);
            // Lots of 1, 2, 4, ... jobs and a remainder add up to every count.
            let (mut left, mut lot) = (item.count, 1);
            while left > 0 {
                let (size, price) = (u64::from(lot) * item.size, f64::from(lot) * item.price);
                // A size that is not a whole number of columns may carry into the next one.
                let (near, far) = ((size >> grain) as usize, size.div_ceil(1 << grain) as usize);
                if first > 0 {
                    row[0] = row[0].min(row[near].min(row[far]) - price);
                }
                let count = (width - near).saturating_sub(first);
                simd::keep_cheaper(&mut row[first..], count, near, far, price);
                (left, cells) = (left - lot, cells + count);
                lot = left.min(2 * lot);
            }
            if done.is_multiple_of(1 << self.stride) || done == self.items.len() {
                let kept = &mut self.table[done.div_ceil(1 << self.stride) * width..][..width];
                kept[0] = row[0];
                kept[first_kept..].copy_from_slice(&row[first_kept..width]);
                (cells, first_kept) = (cells + width - first_kept, width);
            }
        }
        cells
    }
}
