//! Solves with the basis matrix: its sparse LU factors, and one vector for each pivot since they were made.

use super::dense::Dense;
use super::markowitz::{Elimination, NOISE, Operation};
use super::matrix::Matrix;
use crate::bnb::simd;

#[derive(Default)]
pub(super) struct Basis {
    /// The basic column of each row.
    pub(super) columns: Vec<usize>,
    sparse: Elimination,
    dense: Dense,
    /// One over each sparse pivot, and 1 in the other rows.
    scales: Vec<f64>,
    /// The row and one over the pivot of each update, and their directions end to end, without the pivots.
    updates: Vec<(usize, f64)>,
    directions: Vec<f64>,
    /// What factoring took, and what the updates have added to the solves since.
    factor_work: usize,
    update_work: usize,
    pub(super) work: usize,
}

impl Basis {
    /// Makes a basis of independent `candidates`, and of column i for each row i that they leave.
    pub(super) fn factor(&mut self, matrix: &Matrix, candidates: &[usize]) {
        let rows = matrix.rows();
        let count = self.sparse.run(rows, candidates.iter().map(|&column| matrix.column(column)));
        self.factor_work = self.sparse.work + self.dense.factor(rows, &self.sparse.columns[..count]);
        self.scales.clear();
        self.scales.resize(rows, 1.0);
        self.sparse.pivots.iter().for_each(|&(row, _, pivot)| self.scales[row as usize] = 1.0 / pivot);

        self.columns.clear();
        self.columns.extend(0..rows);
        let mut row_of = vec![u32::MAX; count];
        let dense = self.dense.rows.iter().copied().zip(self.dense.columns.iter().copied());
        for (row, column) in self.sparse.pivots.iter().map(|&(row, column, _)| (row, column)).chain(dense) {
            (row_of[column as usize], self.columns[row as usize]) = (row, candidates[column as usize]);
        }
        self.sparse.upper.retain_mut(|operation| {
            operation.from = row_of[operation.from as usize];
            operation.from != u32::MAX
        });
        self.updates.clear();
        self.directions.clear();
        self.update_work = 0;
        self.work += self.factor_work;
    }

    /// Whether new factors would pay for themselves.
    pub(super) fn is_stale(&self) -> bool {
        self.update_work > self.factor_work
    }

    /// Puts `column`, whose solve gave `direction`, in place of the basic column of `row`.
    pub(super) fn replace(&mut self, row: usize, column: usize, direction: &[f64]) {
        let start = self.directions.len();
        self.directions.extend_from_slice(direction);
        self.directions[start + row] = 0.0;
        self.updates.push((row, 1.0 / direction[row]));
        self.columns[row] = column;
    }

    /// Sets `out` to the inverse times a sparse column.
    pub(super) fn solve_column(&mut self, column: &[(u32, f32)], out: &mut [f64]) {
        out.fill(0.0);
        column.iter().for_each(|&(row, value)| out[row as usize] = value.into());
        self.solve(out);
    }

    /// Sets `out` to a row of the inverse.
    pub(super) fn solve_row(&mut self, row: usize, out: &mut [f64]) {
        out.fill(0.0);
        out[row] = 1.0;
        self.solve_transposed(out);
    }

    /// Multiplies `x` by the inverse.
    pub(super) fn solve(&mut self, x: &mut [f64]) {
        apply(self.sparse.lower.iter().copied(), x);
        x.iter_mut().zip(&self.scales).for_each(|(x, scale)| *x *= scale);
        self.dense.solve(x);
        apply(self.sparse.upper.iter().rev().copied(), x);
        for (&(row, scale), direction) in self.updates.iter().zip(self.directions.chunks_exact(x.len())) {
            let factor = x[row] * scale;
            x[row] = factor;
            if factor.abs() > NOISE {
                simd::subtract_multiple(x, direction, factor);
            }
        }
        self.finish(x);
    }

    /// Multiplies `y` by the inverse's transpose.
    pub(super) fn solve_transposed(&mut self, y: &mut [f64]) {
        for (&(row, scale), direction) in self.updates.iter().zip(self.directions.chunks_exact(y.len())).rev()
        {
            y[row] = (y[row] - simd::dot(direction, y)) * scale;
        }
        let transposed = |&Operation { to, from, factor }| Operation { to: from, from: to, factor };
        apply(self.sparse.upper.iter().map(transposed), y);
        self.dense.solve_transposed(y);
        y.iter_mut().zip(&self.scales).for_each(|(y, scale)| *y *= scale);
        apply(self.sparse.lower.iter().rev().map(transposed), y);
        self.finish(y);
    }

    fn finish(&mut self, solved: &mut [f64]) {
        solved.iter_mut().for_each(|value| *value = if value.abs() < NOISE { 0.0 } else { *value });
        let updates = self.updates.len() * (solved.len() / 8 + 8);
        self.update_work += updates;
        self.work +=
            updates + self.sparse.lower.len() + self.sparse.upper.len() + self.dense.work() + solved.len();
    }
}

fn apply(operations: impl Iterator<Item = Operation>, x: &mut [f64]) {
    operations.for_each(|Operation { to, from, factor }| x[to as usize] -= factor * x[from as usize]);
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::{Basis, Matrix, simd};

    /// Unit columns, and then `count` columns of up to `length` small entries.
    fn random_matrix(rows: usize, count: usize, length: usize, rng: &mut Rng) -> Matrix {
        let mut matrix = Matrix::default();
        matrix.reset(rows);
        (0..rows as u32).for_each(|row| matrix.push([(row, 1.0)].into_iter()));
        for _ in 0..count {
            let chosen = rng.choose_multiple(0..rows as u32, length);
            matrix.push(chosen.into_iter().map(|row| (row, f32::from(rng.u8(1..3)))));
        }
        matrix
    }

    #[track_caller]
    fn assert_solves(basis: &mut Basis, matrix: &Matrix, rng: &mut Rng) {
        let given: Vec<f64> = (0..matrix.rows()).map(|_| rng.f64()).collect();
        let (mut x, mut y, mut rest) = (given.clone(), given.clone(), given.clone());
        basis.solve(&mut x);
        basis.solve_transposed(&mut y);
        let tolerance = 1e-8 * (1.0 + simd::dot(&x, &x) + simd::dot(&y, &y)).sqrt();
        for (row, &column) in basis.columns.iter().enumerate() {
            let entries = || matrix.column(column).iter().map(|&(at, entry)| (at as usize, f64::from(entry)));
            entries().for_each(|(at, entry)| rest[at] -= entry * x[row]);
            assert!((entries().map(|(at, entry)| entry * y[at]).sum::<f64>() - given[row]).abs() < tolerance);
        }
        assert!(rest.iter().all(|rest| rest.abs() < tolerance));
    }

    #[test]
    fn solves_hold_for_too_few_or_too_many_columns_and_after_updates() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..300 {
            let rows = rng.usize(1..70);
            let (count, length) = (rng.usize(1..2 * rows + 1), rng.usize(1..7));
            let (matrix, mut basis) = (random_matrix(rows, count, length, &mut rng), Basis::default());
            basis.factor(&matrix, &(rows..rows + count).collect::<Vec<_>>());
            assert!(basis.columns.iter().any(|&column| column >= rows));
            let mut direction = vec![0.0; rows];
            for _ in 0..5 {
                assert_solves(&mut basis, &matrix, &mut rng);
                let column = rng.usize(..rows + count);
                basis.solve_column(matrix.column(column), &mut direction);
                let row =
                    (0..rows).max_by(|&a, &b| direction[a].abs().total_cmp(&direction[b].abs())).unwrap();
                basis.replace(row, column, &direction);
            }
        }
    }
}
