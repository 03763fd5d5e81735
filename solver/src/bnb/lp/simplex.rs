//! Minimises cost·x subject to Ax = b and x ≥ 0, from any guess at the basis.
//!
//! Column i, for each row i, is a unit column that stands in until a real column covers the row.
//! Its cost is the price that the row starts from. The caller must add columns that make every
//! right-hand side feasible.

use fastrand::Rng;

use super::basis::Basis;
use super::matrix::Matrix;
use crate::bnb::simd;

const FEASIBLE: f64 = 1e-7;
const OPTIMAL: f64 = 1e-8;
const SMALLEST_PIVOT: f64 = 1e-6;
/// How many random projections estimate the lengths of all edges at once.
const PROJECTIONS: usize = 4;
/// Where a call may take more work, a pivot takes far longer than a look at the clock.
const LONG_WORK: usize = 5_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// The basis is not feasible yet. The LP always is.
    Infeasible,
    Feasible,
    Optimal,
}

#[derive(Default)]
pub(crate) struct Simplex {
    matrix: Matrix,
    rhs: Vec<f64>,
    costs: Vec<f64>,
    /// Zero for basic columns and for stand-ins, which never enter.
    reduced: Vec<f64>,
    may_enter: Vec<bool>,
    /// About the squared length of each column's edge, and of each row's.
    weights: Vec<f64>,
    row_weights: Vec<f64>,
    basis: Basis,
    values: Vec<f64>,
    prices: Vec<f64>,
    /// The entering column and the leaving row, in terms of the basis.
    direction: Vec<f64>,
    pivot_row: Vec<f64>,
    inverse_row: Vec<f64>,
    /// The entries of the leaving row that the dual method may pivot on.
    pivots: Vec<f64>,
    is_feasible: bool,
    /// Whether the dual method has yet to begin on this basis.
    is_new: bool,
    rng: Rng,
    work: usize,
}

impl Simplex {
    /// Starts on a new LP in the room of the last. Most are so small that new room would cost as much as the pivots.
    pub(crate) fn reset(&mut self, rhs: Vec<f64>, starting_prices: &[f64], seed: u64) {
        let rows = rhs.len();
        (self.rhs, self.rng, self.work, self.basis.work) = (rhs, Rng::with_seed(seed), 0, 0);
        self.matrix.reset(rows);
        [&mut self.costs, &mut self.reduced, &mut self.weights].into_iter().for_each(Vec::clear);
        self.may_enter.clear();
        for by_row in [&mut self.values, &mut self.prices, &mut self.direction, &mut self.inverse_row] {
            by_row.clear();
            by_row.resize(rows, 0.0);
        }
        self.row_weights = vec![1.0; rows];
        for (row, &price) in starting_prices.iter().enumerate() {
            self.add_column([(row as u32, 1.0)].into_iter(), price);
        }
        self.may_enter.fill(false);
    }

    pub(crate) fn add_column(&mut self, entries: impl Iterator<Item = (u32, f32)>, cost: f64) {
        self.matrix.push(entries);
        self.costs.push(cost);
        self.reduced.push(0.0);
        self.may_enter.push(true);
        self.weights.push(1.0);
        self.work += 50;
    }

    pub(crate) fn set_cost(&mut self, column: usize, cost: f64) {
        self.costs[column] = cost;
    }

    /// Starts from as many of `columns` as are independent.
    pub(crate) fn start_from(&mut self, columns: impl Iterator<Item = usize>) {
        let rows = self.rhs.len();
        self.basis.factor(&self.matrix, &columns.filter(|&column| column >= rows).collect::<Vec<_>>());
        self.may_enter[rows..].fill(true);
        self.basis.columns.iter().for_each(|&column| self.may_enter[column] = false);
        self.values.copy_from_slice(&self.rhs);
        self.basis.solve(&mut self.values);
        (self.is_feasible, self.is_new) = (false, true);
    }

    /// Pivots until the basis is optimal or about `most_work` has been done: first by the dual
    /// method to a feasible basis, then by the primal one. A large LP also ends once it `is_late`.
    pub(crate) fn improve(&mut self, most_work: usize, is_late: impl Fn() -> bool) -> State {
        if std::mem::take(&mut self.is_new) && self.most_infeasible_row().is_some() {
            self.price_columns();
            self.weigh_rows();
            // Costs are shifted to make the basis dual feasible, and perturbed against cycling.
            for (reduced, _) in self.reduced.iter_mut().zip(&self.may_enter).filter(|(_, may)| **may) {
                *reduced = reduced.max(0.0) + 1e-6 * (1.0 + self.rng.f64());
            }
        }
        let (limit, is_late) = (self.work() + most_work, || most_work > LONG_WORK && is_late());
        while !self.is_feasible {
            match self.most_infeasible_row() {
                None => self.is_feasible = true,
                Some(_) if self.work() > limit || is_late() => return State::Infeasible,
                Some(row) if !self.dual_step(row) => return self.start_again(),
                Some(_) => {}
            }
        }
        self.price_columns();
        if self.steepest_column().is_none() {
            return State::Optimal;
        }
        self.weigh_columns();
        let limit = self.work() + most_work;
        let state = loop {
            match self.steepest_column() {
                None => break State::Optimal,
                Some(_) if self.work() > limit || is_late() => break State::Feasible,
                Some(column) if !self.primal_step(column) => return self.start_again(),
                Some(_) => {}
            }
        };
        self.price_rows();
        state
    }

    pub(crate) fn prices(&self) -> &[f64] {
        &self.prices
    }

    pub(crate) fn reduced_costs(&self) -> &[f64] {
        &self.reduced
    }

    /// The basic columns with their values.
    pub(crate) fn basic(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.basis.columns.iter().copied().zip(self.values.iter().copied())
    }

    pub(crate) fn objective(&self) -> f64 {
        simd::dot(&self.prices, &self.rhs)
    }

    /// The work since the last call.
    pub(crate) fn take_work(&mut self) -> u64 {
        (std::mem::take(&mut self.work) + std::mem::take(&mut self.basis.work)) as u64
    }

    /// Keeps the columns marked in `keep`, which must include the basic ones, numbering them anew.
    pub(crate) fn retain(&mut self, keep: &[bool]) {
        fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
            let mut keep = keep.iter();
            items.retain(|_| keep.next() == Some(&true));
        }
        self.matrix.retain(keep);
        retain(&mut self.costs, keep);
        retain(&mut self.reduced, keep);
        retain(&mut self.may_enter, keep);
        retain(&mut self.weights, keep);
        let kept: Vec<usize> = (0..keep.len()).filter(|&column| keep[column]).collect();
        self.basis.columns.iter_mut().for_each(|column| *column = kept.partition_point(|kept| kept < column));
        self.work += 20 * keep.len();
    }

    fn work(&self) -> usize {
        self.work + self.basis.work
    }

    fn start_again(&mut self) -> State {
        self.start_from(self.basis.columns.clone().into_iter());
        State::Infeasible
    }

    /// Factors the same basis again, which puts its columns in other rows. Fails if it has become singular.
    fn refactor(&mut self) -> bool {
        let before = self.basis.columns.clone();
        self.basis.factor(&self.matrix, &before);
        if self
            .basis
            .columns
            .iter()
            .any(|&column| self.may_enter[column] || column < self.rhs.len() && !before.contains(&column))
        {
            return false;
        }
        // `pivot_row` is free between pivots.
        for by_row in [&mut self.values, &mut self.row_weights] {
            before.iter().zip(&*by_row).for_each(|(&column, &value)| self.pivot_row[column] = value);
            self.basis
                .columns
                .iter()
                .zip(by_row)
                .for_each(|(&column, value)| *value = self.pivot_row[column]);
        }
        true
    }

    fn price_rows(&mut self) {
        self.prices
            .iter_mut()
            .zip(&self.basis.columns)
            .for_each(|(price, &column)| *price = self.costs[column]);
        self.basis.solve_transposed(&mut self.prices);
    }

    fn price_columns(&mut self) {
        self.price_rows();
        self.work += self.matrix.columns_times(&self.prices, &mut self.reduced);
        for ((reduced, cost), &may_enter) in self.reduced.iter_mut().zip(&self.costs).zip(&self.may_enter) {
            *reduced = if may_enter { cost - *reduced } else { 0.0 };
        }
    }

    /// The square of a vector's product with random signs is, on average, its squared length.
    fn weigh_columns(&mut self) {
        self.weights.fill(1.0);
        for _ in 0..PROJECTIONS {
            self.inverse_row.fill_with(|| if self.rng.bool() { 1.0 } else { -1.0 });
            self.basis.solve_transposed(&mut self.inverse_row);
            self.work += self.matrix.columns_times(&self.inverse_row, &mut self.pivot_row);
            add_mean_square(&mut self.weights, &self.pivot_row);
        }
    }

    fn weigh_rows(&mut self) {
        self.row_weights.fill(0.5);
        for _ in 0..PROJECTIONS {
            self.direction.fill_with(|| if self.rng.bool() { 1.0 } else { -1.0 });
            self.basis.solve(&mut self.direction);
            add_mean_square(&mut self.row_weights, &self.direction);
        }
    }

    /// Stand-ins and negative values must leave; the steepest edge goes first.
    fn most_infeasible_row(&self) -> Option<usize> {
        let mut best = (0.0, None);
        for (row, &value) in self.values.iter().enumerate() {
            if value < -FEASIBLE || self.basis.columns[row] < self.rhs.len() {
                let steepness = (value * value + 1e-20) / self.row_weights[row];
                if steepness >= best.0 {
                    best = (steepness, Some(row));
                }
            }
        }
        best.1
    }

    fn find_pivot_row(&mut self, row: usize) {
        self.basis.solve_row(row, &mut self.inverse_row);
        self.work += self.matrix.columns_times(&self.inverse_row, &mut self.pivot_row);
    }

    fn dual_step(&mut self, row: usize) -> bool {
        self.find_pivot_row(row);
        let value = self.values[row];
        // A stand-in that is already zero may leave in either direction.
        let entering = self
            .dual_ratio_test(value.signum())
            .or_else(|| (value.abs() <= FEASIBLE).then(|| self.dual_ratio_test(-value.signum()))?);
        let Some(column) = entering else { return false };
        self.reduced[column] = self.reduced[column].max(0.0);
        self.basis.solve_column(self.matrix.column(column), &mut self.direction);
        self.update_row_weights(row);
        self.work += self.reduced.len();
        self.pivot(row, column)
    }

    /// Forrest and Goldfarb's exact update.
    fn update_row_weights(&mut self, row: usize) {
        let (weight, scale) = (simd::dot(&self.inverse_row, &self.inverse_row), 1.0 / self.direction[row]);
        self.basis.solve(&mut self.inverse_row);
        for ((old, &entry), &overlap) in
            self.row_weights.iter_mut().zip(&self.direction).zip(&self.inverse_row)
        {
            let ratio = entry * scale;
            *old = (*old + ratio * (ratio * weight - 2.0 * overlap)).max(0.1 * ratio * ratio * weight + 0.01);
        }
        self.row_weights[row] = weight * scale * scale;
    }

    /// Harris's two passes: of the columns that nearly tie, the largest pivot enters.
    fn dual_ratio_test(&mut self, sign: f64) -> Option<usize> {
        let pivots = self.pivot_row.iter().zip(&self.may_enter);
        self.pivots.clear();
        self.pivots.extend(pivots.map(|(entry, &may_enter)| entry * if may_enter { sign } else { 0.0 }));
        let reach = simd::least_ratio(&self.reduced, &self.pivots, OPTIMAL, SMALLEST_PIVOT);
        simd::largest_within(&self.reduced, &self.pivots, reach, SMALLEST_PIVOT)
    }

    fn steepest_column(&self) -> Option<usize> {
        simd::steepest(&self.reduced, &self.weights, -OPTIMAL)
    }

    fn primal_step(&mut self, column: usize) -> bool {
        self.basis.solve_column(self.matrix.column(column), &mut self.direction);
        let reach = simd::least_ratio(&self.values, &self.direction, 1e-10, SMALLEST_PIVOT);
        let Some(row) = simd::largest_within(&self.values, &self.direction, reach, SMALLEST_PIVOT) else {
            return false;
        };
        // A small random step in place of a degenerate one keeps the method from cycling.
        self.values[row] =
            self.values[row].max(1e-10 * (1.0 + self.rng.f64()) * self.direction[row].min(1.0));

        self.find_pivot_row(row);
        let weight = (1.0 + simd::dot(&self.direction, &self.direction)) / self.direction[row].powi(2);
        simd::raise_to_squares(&mut self.weights, &self.pivot_row, weight);
        self.weights[self.basis.columns[row]] = weight.max(1.0);
        self.work += self.reduced.len();
        self.pivot(row, column)
    }

    /// Fails if the pivot differs between its row and its column: the factors have drifted.
    fn pivot(&mut self, row: usize, entering: usize) -> bool {
        let (pivot, leaving, rows) = (self.direction[row], self.basis.columns[row], self.rhs.len());
        if (pivot - self.pivot_row[entering]).abs() > 1e-6 * pivot.abs() || pivot == 0.0 {
            return false;
        }
        let (step, price_step) = (self.values[row] / pivot, self.reduced[entering] / pivot);
        simd::subtract_multiple(&mut self.values, &self.direction, step);
        simd::subtract_multiple(&mut self.reduced[rows..], &self.pivot_row[rows..], price_step);
        self.values[row] = step;
        self.basis.replace(row, entering, &self.direction);
        self.basis.columns.iter().for_each(|&column| self.reduced[column] = 0.0);
        (self.may_enter[entering], self.may_enter[leaving]) = (false, leaving >= rows);
        self.work += 8 * rows;
        !self.basis.is_stale() || self.refactor()
    }
}

fn add_mean_square(sums: &mut [f64], values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * value / PROJECTIONS as f64);
}
