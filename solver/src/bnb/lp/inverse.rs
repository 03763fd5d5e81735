//! The basis inverse, held dense. With some hundreds of rows its vectorised updates are cheaper
//! than the bookkeeping of a sparse factorisation.

use crate::bnb::simd;

/// Smaller entries are rounding noise, and are treated as the zeros that they should be.
const NOISE: f64 = 1e-11;

pub(super) struct Inverse {
    size: usize,
    cells: Vec<f64>,
    pivot_row: Vec<f64>,
    pivot_support: Vec<u32>,
}

impl Inverse {
    pub(super) fn new(size: usize) -> Self {
        Self { size, cells: vec![0.0; size * size], pivot_row: vec![0.0; size], pivot_support: Vec::new() }
    }

    pub(super) fn set_to_identity(&mut self) {
        self.cells.fill(0.0);
        self.cells.iter_mut().step_by(self.size + 1).for_each(|cell| *cell = 1.0);
    }

    pub(super) fn row(&self, row: usize) -> &[f64] {
        &self.cells[row * self.size..][..self.size]
    }

    /// Sets `out` to the inverse times a sparse column.
    pub(super) fn times(&self, column: &[(u32, f32)], out: &mut [f64]) {
        for (out, row) in out.iter_mut().zip(self.cells.chunks_exact(self.size)) {
            let sum: f64 =
                column.iter().map(|&(at, coefficient)| row[at as usize] * f64::from(coefficient)).sum();
            *out = if sum.abs() < NOISE { 0.0 } else { sum };
        }
    }

    /// Replaces the basis column of `row` by the one whose product with the inverse is `direction`.
    /// Returns the work done.
    pub(super) fn pivot(&mut self, row: usize, direction: &[f64]) -> usize {
        let scale = 1.0 / direction[row];
        self.pivot_support.clear();
        for (at, (cell, kept)) in
            self.cells[row * self.size..].iter_mut().zip(&mut self.pivot_row).enumerate()
        {
            *cell = if cell.abs() < NOISE { 0.0 } else { *cell * scale };
            *kept = *cell;
            if *cell != 0.0 {
                self.pivot_support.push(at as u32);
            }
        }
        let is_sparse = 5 * self.pivot_support.len() < self.size;
        let row_work = if is_sparse { self.pivot_support.len() } else { self.size / 5 } + 4;
        let mut work = 6 * self.size;
        for (other, (cells, &factor)) in self.cells.chunks_exact_mut(self.size).zip(direction).enumerate() {
            if factor == 0.0 || other == row {
                continue;
            }
            if is_sparse {
                self.pivot_support
                    .iter()
                    .for_each(|&at| cells[at as usize] -= factor * self.pivot_row[at as usize]);
            } else {
                simd::subtract_multiple(cells, &self.pivot_row, factor);
            }
            work += row_work;
        }
        work
    }
}
