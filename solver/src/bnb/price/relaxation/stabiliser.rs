//! The box that holds the LP's prices near a guess, which steadies column generation.
//!
//! Each row has two artificial columns, whose costs are the walls of its price. They also keep the LP
//! feasible. There are two exceptions. A cap is an inequality, so its first column is a free slack. And the
//! machine price has no floor: whatever the other prices are, it can then fall until no pattern is too
//! cheap, so the LP is never unbounded.

use std::ops::Range;

use crate::bnb::lp::Simplex;

pub(crate) struct Stabiliser {
    centres: Vec<f64>,
    widths: Vec<f64>,
    /// The rows of the caps follow this one.
    machine_row: usize,
}

impl Stabiliser {
    /// Adds the artificial columns, which must be the first that `simplex` is given.
    pub(crate) fn new(
        centres: Vec<f64>,
        widths: Vec<f64>,
        machine_row: usize,
        simplex: &mut Simplex,
    ) -> Self {
        for row in 0..centres.len() as u32 {
            simplex.add_column([(row, 1.0)].into_iter(), 0.0);
            simplex.add_column([(row, -1.0)].into_iter().filter(|_| row as usize != machine_row), 0.0);
        }
        let stabiliser = Self { centres, widths, machine_row };
        stabiliser.set_costs(simplex);
        stabiliser
    }

    pub(crate) fn columns(&self) -> Range<usize> {
        self.centres.len()..3 * self.centres.len()
    }

    fn first_column_of(&self, row: usize) -> usize {
        self.centres.len() + 2 * row
    }

    /// The slacks of the caps that have no price.
    pub(crate) fn idle_slacks(&self) -> impl Iterator<Item = usize> + '_ {
        let caps = self.machine_row + 1..self.centres.len();
        caps.filter(|&row| self.centres[row] > -1e-9).map(|row| self.first_column_of(row))
    }

    fn set_costs(&self, simplex: &mut Simplex) {
        for (row, (centre, width)) in self.centres.iter().zip(&self.widths).enumerate() {
            let column = self.first_column_of(row);
            simplex.set_cost(column, if row > self.machine_row { 0.0 } else { centre + width });
            simplex.set_cost(column + 1, if row == self.machine_row { 1.0 } else { width - centre });
        }
    }

    /// The rows whose walls the solution leans on.
    pub(crate) fn leaning<'a>(&'a self, simplex: &'a Simplex) -> impl Iterator<Item = usize> + 'a {
        let used = simplex.basic().filter(|(column, value)| self.columns().contains(column) && *value > 1e-6);
        used.filter_map(|(column, _)| {
            let row = (column - self.centres.len()) / 2;
            (row <= self.machine_row || column != self.first_column_of(row)).then_some(row)
        })
    }

    /// Moves the walls out, most of all those that the solution leans on.
    pub(crate) fn widen(&mut self, simplex: &mut Simplex) {
        let leaning: Vec<_> = self.leaning(simplex).collect();
        self.widths.iter_mut().for_each(|width| *width *= 2.0);
        leaning.into_iter().for_each(|row| self.widths[row] *= 3.0);
        self.set_costs(simplex);
    }

    /// Moves the box to the present prices, and makes it wider.
    pub(crate) fn loosen(&mut self, simplex: &mut Simplex) {
        self.centres.copy_from_slice(simplex.prices());
        self.widen(simplex);
    }
}
