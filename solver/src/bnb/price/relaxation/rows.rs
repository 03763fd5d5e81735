//! The LP's rows for jobs.
//!
//! As a rule each kind has a row. An *outline* has two for a whole band of neighbouring sizes: one counts the
//! band's jobs, and one adds up their sizes. Its prices are then linear within each band. That LP is small,
//! and any prices give a valid bound, but its solution is no schedule.

use std::ops::Range;

use super::case::Case;
use super::patterns::Lot;

const NONE: u32 = u32::MAX;

pub(crate) struct Rows {
    /// For each kind, the row that counts it, and what it adds to the row after that.
    of_kind: Vec<(u32, f32)>,
    /// The kinds of each row.
    kinds: Vec<Range<usize>>,
}

impl Rows {
    pub(crate) fn for_each_kind(case: &Case) -> Self {
        let mut rows = Self { of_kind: vec![(NONE, 0.0); case.kinds.len()], kinds: Vec::new() };
        case.live_kinds().for_each(|kind| rows.add_band(case, kind as usize..kind as usize + 1));
        rows
    }

    /// For the root. Bands are shortest among the largest and the smallest jobs, which have the fewest
    /// partners and so the least regular prices.
    pub(crate) fn outline(case: &Case) -> Self {
        let count = case.kinds.len();
        let (mut rows, mut start) = (Self { of_kind: vec![(NONE, 0.0); count], kinds: Vec::new() }, 0);
        while start < count {
            let length =
                (start.min(count - start) / (count / 64).clamp(3, 6)).min(count / (count / 16).clamp(16, 24));
            let end = start + if length > 2 { length } else { 1 };
            rows.add_band(case, start..end);
            start = end;
        }
        rows
    }

    fn add_band(&mut self, case: &Case, band: Range<usize>) {
        let (largest, smallest) = (case.kinds[band.start].size, case.kinds[band.end - 1].size);
        // A power of two keeps the entries exact.
        let (middle, scale) = (smallest.midpoint(largest), ((largest - smallest) / 2).next_power_of_two());
        for kind in band.clone() {
            let offset = (case.kinds[kind].size as f64 - middle as f64) / scale as f64;
            self.of_kind[kind] = (self.kinds.len() as u32, offset as f32);
        }
        self.kinds.extend(std::iter::repeat_n(band.clone(), band.len().min(2)));
    }

    pub(crate) fn len(&self) -> usize {
        self.kinds.len()
    }

    /// The row that counts `kind`.
    pub(crate) fn of(&self, kind: u32) -> usize {
        self.of_kind[kind as usize].0 as usize
    }

    /// The largest kind in each row.
    pub(crate) fn first_kinds(&self) -> impl Iterator<Item = usize> + '_ {
        self.kinds.iter().map(|band| band.start)
    }

    /// What all the jobs add to each row.
    pub(crate) fn totals(&self, case: &Case) -> Vec<f64> {
        let mut totals = vec![0.0; self.len()];
        for kind in case.live_kinds() {
            let count = f64::from(case.kinds[kind as usize].count);
            self.entries(kind).for_each(|(row, entry)| totals[row as usize] += count * f64::from(entry));
        }
        totals
    }

    fn entries(&self, kind: u32) -> impl Iterator<Item = (u32, f32)> {
        let (row, offset) = self.of_kind[kind as usize];
        [(row, 1.0), (row.wrapping_add(1), offset)]
            .into_iter()
            .filter(move |entry| row != NONE && entry.1 != 0.0)
    }

    /// Sets `column` to the entries of a pattern.
    pub(crate) fn column(&self, lots: &[Lot], column: &mut Vec<(u32, f32)>) {
        column.clear();
        for lot in lots {
            for (row, entry) in self.entries(lot.kind) {
                match column.iter_mut().find(|known| known.0 == row) {
                    Some(known) => known.1 += entry * lot.count as f32,
                    None => column.push((row, entry * lot.count as f32)),
                }
            }
        }
    }

    pub(crate) fn kind_prices(&self, row_price: impl Fn(usize) -> f64) -> Vec<f64> {
        let price =
            |kind| self.entries(kind).map(|(row, entry)| row_price(row as usize) * f64::from(entry)).sum();
        (0..self.of_kind.len() as u32).map(price).collect()
    }

    /// The prices of the rows that give the ends of each band these prices.
    pub(crate) fn row_prices(&self, kind_price: impl Fn(usize) -> f64) -> Vec<f64> {
        let price = |(row, band): (usize, &Range<usize>)| {
            let (first, last) = (band.start, band.end - 1);
            let offset = |kind: usize| f64::from(self.of_kind[kind].1);
            let slope = if first < last {
                (kind_price(first) - kind_price(last)) / (offset(first) - offset(last))
            } else {
                0.0
            };
            if row == self.of(first as u32) { kind_price(first) - slope * offset(first) } else { slope }
        };
        self.kinds.iter().enumerate().map(price).collect()
    }
}
