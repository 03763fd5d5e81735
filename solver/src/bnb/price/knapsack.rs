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
    /// Row k, column c >> grain, is at most the charge of a machine with load c once it is completed
    /// from items k and later, the prices of its first jobs left out. It ignores `avoids`.
    table: Vec<f64>,
    spare_rows: Vec<f64>,
}

/// About how many job sets of the usual size a machine could hold.
pub(super) fn usual_sets(case: &Case, machines: usize) -> f64 {
    let (kinds, jobs) = (case.live_kinds().count() as f64, case.jobs().div_ceil(machines).min(1000));
    let multisets: f64 = (1..=jobs).map(|job| (kinds + job as f64 - 1.0) / job as f64).product();
    multisets.min(case.kinds.iter().map(|kind| f64::from(kind.count) + 1.0).product())
}

/// How many bits of a load the table leaves out. A coarse table lets through sets that must then be
/// listed, so the table is worth about as many cells as there are sets.
pub(super) fn grain_for(case: &Case, machines: usize, high: u64) -> u8 {
    let rows = case.live_kinds().count() as u64 + 1;
    let cells = |grain: u8| ((high >> grain) + 1).saturating_mul(rows);
    let worth = (usual_sets(case, machines) as u64).clamp(1 << 13, MAX_TABLE_CELLS);
    if cells(0) <= (8 * worth).min(MAX_TABLE_CELLS) {
        return 0;
    }
    (1..63).find(|&grain| cells(grain) <= worth.min(MOST_COARSE_CELLS)).unwrap_or(63)
}

impl Knapsack {
    /// `table` is only a buffer to use again.
    pub(super) fn new(
        case: &Case,
        machines: usize,
        window: RangeInclusive<u64>,
        mut table: Vec<f64>,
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
        let grain = grain_for(case, machines, high);
        let width = (high >> grain) as usize + 1;
        table.resize(table.len().max(width * (items.len() + 1)), 0.0);
        Self { items, window, grain, width, table, spare_rows: vec![0.0; 2 * width] }
    }

    pub(super) fn into_table(self) -> Vec<f64> {
        self.table
    }

    pub(super) fn cells(&self) -> usize {
        self.width * self.items.len()
    }

    /// The most jobs that fit on one machine.
    pub(super) fn most_jobs(&self) -> u64 {
        let mut room = *self.window.end();
        let fitting = self.items.iter().rev().map_while(|item| {
            let count = u64::from(item.count).min(room / item.size);
            room -= count * item.size;
            (count > 0).then_some(count)
        });
        fitting.sum()
    }

    /// The table's bound for a machine with `load` that may still take items `next` and later.
    pub(super) fn least(&self, next: usize, load: u64) -> f64 {
        self.table[next * self.width + (load >> self.grain) as usize]
    }

    /// Fills the table at the items' prices. `least_cost(from, to)` is at most the cost of any load
    /// between the two. Returns the number of cells computed.
    pub(super) fn fill(&mut self, least_cost: impl Fn(u64, u64) -> f64) -> usize {
        let (width, grain, low, high) = (self.width, self.grain, *self.window.start(), *self.window.end());
        let last_row = &mut self.table[self.items.len() * width..][..width];
        last_row.fill(f64::INFINITY);
        for column in low >> grain..=high >> grain {
            last_row[column as usize] =
                least_cost(low.max(column << grain), high.min(((column + 1) << grain) - 1));
        }
        let mut cells = 8 * width;
        for (index, item) in self.items.iter().enumerate().rev() {
            let (row, after) = self.table[index * width..][..2 * width].split_at_mut(width);
            let (before, partial) = self.spare_rows.split_at_mut(width);
            if item.count == 0 {
                row.copy_from_slice(after);
            }
            // Lots of 1, 2, 4, ... jobs and a remainder add up to every count.
            let (mut left, mut lot) = (item.count, 1);
            while left > 0 {
                let source: &[f64] = if left == item.count { after } else { before };
                let (size, price) = (u64::from(lot) * item.size, f64::from(lot) * item.price);
                let step = (size >> grain) as usize;
                if size.trailing_zeros() >= u32::from(grain) {
                    pass(row, source, source, step, price);
                } else {
                    // The size is not a whole number of columns, so it may carry into the next.
                    pass(partial, source, source, step, price);
                    pass(row, partial, source, step + 1, price);
                }
                (left, cells) = (left - lot, cells + width);
                lot = left.min(2 * lot);
                if left > 0 {
                    before.copy_from_slice(row);
                }
            }
        }
        cells
    }
}

fn pass(out: &mut [f64], skip: &[f64], take: &[f64], step: usize, price: f64) {
    let fits = out.len() - step;
    simd::keep_cheaper(&mut out[..fits], skip, &take[step..], price);
    out[fits..].copy_from_slice(&skip[fits..]);
}
