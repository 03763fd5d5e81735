//! The pricing problem: which job sets are charged the least, at given prices?
//!
//! Prices and costs are integers held in doubles, and small enough that every sum is exact. So the
//! bound that prunes the search is the very one that the checker computes again.

use std::ops::RangeInclusive;

use evenload_problem::certificate::MAX_TABLE_CELLS;

use super::case::Case;
use crate::bnb::simd;

/// A larger table leaves the cache, and is worth that only if it is exact.
const MOST_COARSE_CELLS: u64 = 1 << 20;

/// Of an exact table this large, only some rows are kept.
const MOST_EXACT_CELLS: u64 = 1 << 25;

/// What one table leaves for the next.
#[derive(Default)]
pub(super) struct Spare {
    table: Vec<f64>,
    /// How many bits finer than its first guess a coarse table has had to become.
    finer: u8,
}

/// A kind with a job left.
pub(super) struct Item {
    pub(super) kind: u32,
    pub(super) size: u64,
    /// As many as there are and as fit on a machine.
    pub(super) count: u32,
    pub(super) price: f64,
    /// The items that may not share its machine.
    pub(super) avoids: Vec<usize>,
}

pub(super) struct Knapsack {
    /// Largest first.
    pub(super) items: Vec<Item>,
    pub(super) window: RangeInclusive<u64>,
    pub(super) grain: u8,
    width: usize,
    /// Only one row in 2 to this power is kept. It stands in for those before it.
    stride: u32,
    /// Row k, column c >> grain, is at most the charge of a machine with load c once it is completed
    /// from the last k items, the prices of its first jobs left out. It ignores `avoids`.
    table: Vec<f64>,
    /// The row being computed, and infinite charges after it.
    row: Vec<f64>,
    finer: u8,
    most_cells: u64,
}

/// About how many job sets of the usual size a machine could hold.
pub(super) fn usual_sets(case: &Case, machines: usize) -> f64 {
    let (kinds, jobs) = (case.live_kinds().count() as f64, case.jobs().div_ceil(machines).min(1000));
    let multisets: f64 = (1..=jobs).map(|job| (kinds + job as f64 - 1.0) / job as f64).product();
    multisets.min(case.kinds.iter().map(|kind| f64::from(kind.count) + 1.0).product())
}

/// A table may take a quarter of the memory.
fn most_cells(memory: usize) -> u64 {
    MAX_TABLE_CELLS.min((memory / 4 / size_of::<f64>()) as u64)
}

/// How many bits of a load the table leaves out. A coarse table lets through sets that must then be
/// listed, so the table is worth about as many cells as there are sets.
pub(super) fn grain_for(case: &Case, machines: usize, high: u64, memory: usize) -> u8 {
    let rows = case.live_kinds().count() as u64 + 1;
    let cells = |grain: u8| ((high >> grain) + 1).saturating_mul(rows);
    let worth = (usual_sets(case, machines) as u64).clamp(1 << 13, MAX_TABLE_CELLS);
    if cells(0) <= (8 * worth).min(MOST_EXACT_CELLS) && high < most_cells(memory) / 64 {
        return 0;
    }
    (1..63).find(|&grain| cells(grain) <= worth.min(MOST_COARSE_CELLS).min(most_cells(memory))).unwrap_or(63)
}

impl Knapsack {
    pub(super) fn new(
        case: &Case,
        machines: usize,
        window: RangeInclusive<u64>,
        memory: usize,
        spare: Spare,
    ) -> Self {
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
        let (grain, Spare { table, finer }) = (grain_for(case, machines, high, memory), spare);
        let most_cells = most_cells(memory);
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
    pub(super) fn refine(&mut self) -> bool {
        let cells = 2 * (self.cells() + self.width) as u64;
        let fits = self.grain > 0 && cells <= self.most_cells;
        if fits {
            (self.grain, self.finer) = (self.grain - 1, self.finer + 1);
            self.lay_out();
        }
        fits
    }

    pub(super) fn into_spare(self) -> Spare {
        Spare { table: self.table, finer: self.finer }
    }

    pub(super) fn cells(&self) -> usize {
        self.width * self.items.len()
    }

    fn kept_cells(&self, stride: u32) -> usize {
        self.width * (self.items.len().div_ceil(1 << stride) + 1)
    }

    /// Keeps more rows from the next fill on, if there are more and they fit. Returns whether it does.
    pub(super) fn sharpen(&mut self) -> bool {
        let fitting = (self.stride.saturating_sub(2)..self.stride)
            .find(|&stride| self.kept_cells(stride) as u64 <= self.most_cells);
        fitting.map(|stride| self.stride = stride).is_some()
    }

    /// The table's bound for a machine with `load` that may still take items `next` and later.
    pub(super) fn least(&self, next: usize, load: u64) -> f64 {
        let row = (self.items.len() - next + (1 << self.stride) - 1) >> self.stride;
        self.table[row * self.width + (load >> self.grain) as usize]
    }

    /// Fills the table at the items' prices. `least_cost(from, to)` is at most the cost of any load
    /// between the two. Returns the number of cells computed.
    pub(super) fn fill(&mut self, least_cost: impl Fn(u64, u64) -> f64) -> usize {
        let (width, grain, low, high) = (self.width, self.grain, *self.window.start(), *self.window.end());
        self.table.resize(self.table.len().max(self.kept_cells(self.stride)), 0.0);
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
