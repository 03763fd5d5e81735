//! The LU factors of what sparse elimination leaves.

use super::markowitz::SMALLEST_PIVOT;
use crate::bnb::simd;

#[derive(Default)]
pub(super) struct Dense {
    /// The row and the column of each pivot. Rows that found none follow.
    pub(super) rows: Vec<u32>,
    pub(super) columns: Vec<u32>,
    /// Row after row: L below the diagonal, and U from it on.
    cells: Vec<f64>,
    width: usize,
    part: Vec<f64>,
}

impl Dense {
    /// Factors the entries of `columns`, and returns the work done.
    pub(super) fn factor(&mut self, rows: usize, columns: &[Vec<(u32, f64)>]) -> usize {
        self.rows.clear();
        self.columns.clear();
        self.columns.extend((0..).zip(columns).filter(|(_, entries)| !entries.is_empty()).map(|(at, _)| at));
        self.width = self.columns.len();
        self.cells.clear();
        let mut places = vec![usize::MAX; if self.width > 0 { rows } else { 0 }];
        for (at, &column) in self.columns.iter().enumerate() {
            for &(row, value) in &columns[column as usize] {
                if places[row as usize] == usize::MAX {
                    places[row as usize] = self.rows.len();
                    self.rows.push(row);
                    self.cells.resize(self.rows.len() * self.width, 0.0);
                }
                self.cells[places[row as usize] * self.width + at] = value;
            }
        }
        let mut done = 0;
        while done < self.columns.len() {
            done += usize::from(self.eliminate(done));
        }
        self.cells.len() * (self.width / 12 + 4)
    }

    /// Pivots in column `at`, or drops it if it depends on those before.
    fn eliminate(&mut self, at: usize) -> bool {
        let (width, last) = (self.width, self.columns.len() - 1);
        let size = |row: usize| self.cells[row * width + at].abs();
        let best = (at..self.rows.len()).max_by(|&a, &b| size(a).total_cmp(&size(b)));
        let Some(best) = best.filter(|&row| size(row) >= SMALLEST_PIVOT) else {
            self.cells.chunks_exact_mut(width).for_each(|row| row[at] = row[last]);
            self.columns.swap_remove(at);
            return false;
        };
        let (pivot_row, below) = self.cells[at * width..].split_at_mut(width);
        if best > at {
            pivot_row.swap_with_slice(&mut below[(best - at - 1) * width..][..width]);
            self.rows.swap(at, best);
        }
        for row in below.chunks_exact_mut(width).filter(|row| row[at] != 0.0) {
            row[at] /= pivot_row[at];
            let factor = row[at];
            simd::subtract_multiple(&mut row[at + 1..], &pivot_row[at + 1..], factor);
        }
        true
    }

    /// The work of a solve.
    pub(super) fn work(&self) -> usize {
        self.rows.len() * (self.width / 6 + 20)
    }

    pub(super) fn solve(&mut self, x: &mut [f64]) {
        let (rank, part) = (self.columns.len(), &mut self.part);
        part.clear();
        for (at, &row) in self.rows.iter().enumerate() {
            let known = at.min(rank);
            part.push(x[row as usize] - simd::dot(&self.cells[at * self.width..][..known], &part[..known]));
        }
        for at in (0..rank).rev() {
            let cells = &self.cells[at * self.width..][..rank];
            part[at] = (part[at] - simd::dot(&cells[at + 1..], &part[at + 1..rank])) / cells[at];
        }
        self.rows.iter().zip(part).for_each(|(&row, value)| x[row as usize] = *value);
    }

    pub(super) fn solve_transposed(&mut self, y: &mut [f64]) {
        let (rank, part) = (self.columns.len(), &mut self.part);
        part.clear();
        part.extend(self.rows.iter().map(|&row| y[row as usize]));
        for at in 0..rank {
            let cells = &self.cells[at * self.width..][..rank];
            part[at] /= cells[at];
            let factor = part[at];
            simd::subtract_multiple(&mut part[at + 1..rank], &cells[at + 1..], factor);
        }
        for at in (0..part.len()).rev() {
            let (known, factor) = (at.min(rank), part[at]);
            simd::subtract_multiple(&mut part[..known], &self.cells[at * self.width..][..known], factor);
        }
        self.rows.iter().zip(part).for_each(|(&row, value)| y[row as usize] = *value);
    }
}
