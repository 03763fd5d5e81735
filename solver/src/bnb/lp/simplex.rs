//! Minimises cost·x subject to Ax = b and x ≥ 0, from any guess at the basis.
//!
//! Column i, for each row i, is a unit column that stands in until a real column covers the row.
//! Its cost is the price that the row starts from. The caller must add columns that make every
//! right-hand side feasible.

use fastrand::Rng;

use super::inverse::Inverse;
use super::matrix::Matrix;
use crate::bnb::simd;

const FEASIBLE: f64 = 1e-7;
const OPTIMAL: f64 = 1e-8;
const SMALLEST_PIVOT: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::bnb) enum State {
    /// The basis is not feasible yet. The LP always is.
    Infeasible,
    Feasible,
    Optimal,
}

pub(in crate::bnb) struct Simplex {
    matrix: Matrix,
    rhs: Vec<f64>,
    costs: Vec<f64>,
    /// Zero for basic columns and for stand-ins, which never enter.
    reduced: Vec<f64>,
    may_enter: Vec<bool>,
    /// Devex weights.
    weights: Vec<f64>,
    basis: Vec<usize>,
    inverse: Inverse,
    values: Vec<f64>,
    prices: Vec<f64>,
    /// The entering column and the leaving row, in terms of the basis.
    direction: Vec<f64>,
    pivot_row: Vec<f64>,
    is_feasible: bool,
    pivots_since_inversion: usize,
    rng: Rng,
    work: usize,
}

impl Simplex {
    pub(in crate::bnb) fn new(rhs: Vec<f64>, starting_prices: &[f64], seed: u64) -> Self {
        let rows = rhs.len();
        let mut simplex = Self {
            matrix: Matrix::new(rows),
            rhs,
            costs: Vec::new(),
            reduced: Vec::new(),
            may_enter: Vec::new(),
            weights: Vec::new(),
            basis: Vec::new(),
            inverse: Inverse::new(rows),
            values: vec![0.0; rows],
            prices: vec![0.0; rows],
            direction: vec![0.0; rows],
            pivot_row: Vec::new(),
            is_feasible: false,
            pivots_since_inversion: 0,
            rng: Rng::with_seed(seed),
            work: 0,
        };
        for (row, &price) in starting_prices.iter().enumerate() {
            simplex.add_column([(row as u32, 1.0)].into_iter(), price);
        }
        simplex.may_enter.fill(false);
        simplex
    }

    pub(in crate::bnb) fn add_column(&mut self, entries: impl Iterator<Item = (u32, f32)>, cost: f64) {
        self.matrix.push(entries);
        self.costs.push(cost);
        self.reduced.push(0.0);
        self.may_enter.push(true);
        self.weights.push(1.0);
        self.work += 50;
    }

    pub(in crate::bnb) fn set_cost(&mut self, column: usize, cost: f64) {
        self.costs[column] = cost;
    }

    /// Starts from as many of `columns` as are independent, earlier ones first.
    pub(in crate::bnb) fn start_from(&mut self, columns: impl Iterator<Item = usize>) {
        let rows = self.rhs.len();
        self.may_enter[rows..].fill(true);
        self.basis = (0..rows).collect();
        self.inverse.set_to_identity();
        for column in columns.filter(|&column| column >= rows) {
            self.inverse.times(self.matrix.column(column), &mut self.direction);
            let uncovered =
                (0..rows).filter(|&row| self.basis[row] < rows && self.direction[row].abs() > 1e-4);
            if let Some(row) =
                uncovered.max_by(|&a, &b| self.direction[a].abs().total_cmp(&self.direction[b].abs()))
            {
                self.work += self.inverse.pivot(row, &self.direction);
                (self.basis[row], self.may_enter[column]) = (column, false);
            }
        }
        for (row, value) in self.values.iter_mut().enumerate() {
            *value = simd::dot(self.inverse.row(row), &self.rhs);
        }
        (self.is_feasible, self.pivots_since_inversion) = (false, 0);
    }

    /// Pivots until the basis is optimal or about `most_work` has been done: first by the dual
    /// method to a feasible basis, then by the primal one.
    pub(in crate::bnb) fn improve(&mut self, most_work: usize) -> State {
        if self.pivots_since_inversion > 1000 + 4 * self.rhs.len() {
            self.invert_again();
        }
        if self.pivots_since_inversion == 0 && !self.is_feasible {
            self.price_columns();
            // Costs are shifted to make the basis dual feasible, and perturbed against cycling.
            for (reduced, _) in self.reduced.iter_mut().zip(&self.may_enter).filter(|(_, may)| **may) {
                *reduced = reduced.max(0.0) + 1e-6 * (1.0 + self.rng.f64());
            }
        }
        let limit = self.work + most_work;
        while !self.is_feasible {
            match self.most_infeasible_row() {
                None => self.is_feasible = true,
                Some(_) if self.work > limit => return State::Infeasible,
                Some(row) if !self.dual_step(row) => return self.invert_again(),
                Some(_) => {}
            }
        }
        self.price_columns();
        self.weigh_columns();
        let limit = self.work + most_work;
        let state = loop {
            match self.steepest_column() {
                None => break State::Optimal,
                Some(_) if self.work > limit => break State::Feasible,
                Some(column) if !self.primal_step(column) => return self.invert_again(),
                Some(_) => {}
            }
        };
        self.price_rows();
        state
    }

    pub(in crate::bnb) fn prices(&self) -> &[f64] {
        &self.prices
    }

    pub(in crate::bnb) fn reduced_costs(&self) -> &[f64] {
        &self.reduced
    }

    /// The basic columns with their values.
    pub(in crate::bnb) fn basic(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.basis.iter().copied().zip(self.values.iter().copied())
    }

    pub(in crate::bnb) fn objective(&self) -> f64 {
        simd::dot(&self.prices, &self.rhs)
    }

    /// The work since the last call.
    pub(in crate::bnb) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) as u64
    }

    /// Keeps the columns marked in `keep`, which must include the basic ones, numbering them anew.
    pub(in crate::bnb) fn retain(&mut self, keep: &[bool]) {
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
        self.basis.iter_mut().for_each(|column| *column = kept.partition_point(|kept| kept < column));
        self.work += 20 * keep.len();
    }

    fn invert_again(&mut self) -> State {
        let basis = std::mem::take(&mut self.basis);
        self.start_from(basis.into_iter());
        State::Infeasible
    }

    fn price_rows(&mut self) {
        self.prices.fill(0.0);
        for (row, &column) in self.basis.iter().enumerate().filter(|&(_, &column)| self.costs[column] != 0.0)
        {
            simd::subtract_multiple(&mut self.prices, self.inverse.row(row), -self.costs[column]);
        }
        self.work += self.prices.len().pow(2) / 5;
    }

    fn price_columns(&mut self) {
        self.price_rows();
        self.work += self.matrix.columns_times(&self.prices, &mut self.reduced);
        for ((reduced, cost), &may_enter) in self.reduced.iter_mut().zip(&self.costs).zip(&self.may_enter) {
            *reduced = if may_enter { cost - *reduced } else { 0.0 };
        }
    }

    /// Starts the Devex weights of the attractive columns from their true edge lengths.
    fn weigh_columns(&mut self) {
        self.weights.fill(1.0);
        for column in (0..self.weights.len()).filter(|&column| self.reduced[column] < -OPTIMAL) {
            self.inverse.times(self.matrix.column(column), &mut self.direction);
            self.weights[column] += simd::dot(&self.direction, &self.direction);
            self.work += 4 * self.rhs.len();
        }
    }

    /// Stand-ins and negative values must leave; the steepest edge goes first.
    fn most_infeasible_row(&mut self) -> Option<usize> {
        let rows = self.rhs.len();
        let mut best = (0.0, None);
        for (row, &value) in self.values.iter().enumerate() {
            if value < -FEASIBLE || self.basis[row] < rows {
                let steepness =
                    (value * value + 1e-20) / simd::dot(self.inverse.row(row), self.inverse.row(row));
                self.work += rows / 5;
                if steepness > best.0 {
                    best = (steepness, Some(row));
                }
            }
        }
        best.1
    }

    fn dual_step(&mut self, row: usize) -> bool {
        self.work += self.matrix.columns_times(self.inverse.row(row), &mut self.pivot_row);
        let value = self.values[row];
        let sign = if value < 0.0 { -1.0 } else { 1.0 };
        // A stand-in that is already zero may leave in either direction.
        let entering = self
            .dual_ratio_test(sign)
            .or_else(|| self.dual_ratio_test(-sign).filter(|_| value.abs() <= FEASIBLE));
        let Some(column) = entering else { return false };
        self.reduced[column] = self.reduced[column].max(0.0);
        self.inverse.times(self.matrix.column(column), &mut self.direction);
        self.work += 4 * self.reduced.len();
        self.pivot(row, column)
    }

    /// Harris's two passes: of the columns that nearly tie, the largest pivot enters.
    fn dual_ratio_test(&self, sign: f64) -> Option<usize> {
        let candidates = || {
            let pivots = self.pivot_row.iter().map(|entry| sign * entry).enumerate();
            pivots.filter(|&(column, pivot)| pivot > SMALLEST_PIVOT && self.may_enter[column])
        };
        let mut reach = f64::INFINITY;
        for (column, pivot) in candidates() {
            if self.reduced[column] + OPTIMAL < reach * pivot {
                reach = (self.reduced[column].max(0.0) + OPTIMAL) / pivot;
            }
        }
        let ties = candidates().filter(|&(column, pivot)| self.reduced[column] <= reach * pivot);
        ties.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(column, _)| column)
    }

    fn steepest_column(&self) -> Option<usize> {
        let (mut best, mut best_slope) = (None, 0.0);
        for (column, (&reduced, &weight)) in self.reduced.iter().zip(&self.weights).enumerate() {
            if -reduced * reduced.abs() > best_slope * weight && reduced < -OPTIMAL {
                (best, best_slope) = (Some(column), reduced * reduced / weight);
            }
        }
        best
    }

    fn primal_step(&mut self, column: usize) -> bool {
        self.inverse.times(self.matrix.column(column), &mut self.direction);
        let candidates =
            || self.direction.iter().copied().enumerate().filter(|&(_, pivot)| pivot > SMALLEST_PIVOT);
        let ratios = candidates().map(|(row, pivot)| (self.values[row].max(0.0) + 1e-10) / pivot);
        let reach = ratios.fold(f64::INFINITY, f64::min);
        let ties = candidates().filter(|&(row, pivot)| self.values[row] <= reach * pivot);
        let Some((row, _)) = ties.max_by(|a, b| a.1.total_cmp(&b.1)) else { return false };
        // A small random step in place of a degenerate one keeps the method from cycling.
        self.values[row] =
            self.values[row].max(1e-10 * (1.0 + self.rng.f64()) * self.direction[row].min(1.0));

        self.work += self.matrix.columns_times(self.inverse.row(row), &mut self.pivot_row);
        let weight = (1.0 + simd::dot(&self.direction, &self.direction)) / self.direction[row].powi(2);
        simd::raise_to_squares(&mut self.weights, &self.pivot_row, weight);
        self.weights[self.basis[row]] = weight.max(1.0);
        self.work += self.reduced.len();
        self.pivot(row, column)
    }

    /// Fails if the pivot differs between its row and its column: the inverse has drifted.
    fn pivot(&mut self, row: usize, entering: usize) -> bool {
        let (pivot, leaving, rows) = (self.direction[row], self.basis[row], self.rhs.len());
        if (pivot - self.pivot_row[entering]).abs() > 1e-6 * pivot.abs() || pivot == 0.0 {
            return false;
        }
        let (step, price_step) = (self.values[row] / pivot, self.reduced[entering] / pivot);
        simd::subtract_multiple(&mut self.values, &self.direction, step);
        simd::subtract_multiple(&mut self.reduced[rows..], &self.pivot_row[rows..], price_step);
        (self.values[row], self.basis[row]) = (step, entering);
        self.basis.iter().for_each(|&column| self.reduced[column] = 0.0);
        (self.may_enter[entering], self.may_enter[leaving]) = (false, leaving >= rows);
        self.pivots_since_inversion += 1;
        self.work += self.inverse.pivot(row, &self.direction) + 8 * rows;
        true
    }
}
