//! The pattern LP of one case, over the patterns found so far.
//!
//! It has a row for each kind, one for the machines and one for each cap. Two artificial columns a
//! row keep it feasible, and hold each price in a box around the warm start's. That stabilises
//! column generation; the box moves and grows only when it binds at the optimum.

use std::ops::RangeInclusive;

use super::case::Case;
use super::patterns::Patterns;
use super::solution::Solution;
use crate::bnb::lp::Simplex;
use crate::bnb::target::Target;

pub(super) struct Master<'a> {
    case: &'a Case,
    target: Target,
    pub(super) simplex: Simplex,
    pub(super) patterns: Patterns,
    /// How many of the patterns are columns yet.
    columns: usize,
    row_of_kind: Vec<u32>,
    machine_row: usize,
    /// The cost that the LP sees as one, so that its tolerances suit any size of job.
    pub(super) unit: f64,
    box_widths: Vec<f64>,
}

impl<'a> Master<'a> {
    pub(super) fn new(
        case: &'a Case,
        target: Target,
        window: &RangeInclusive<u64>,
        warm: &Solution,
        seed: u64,
    ) -> Self {
        let has_costs = target.squares.is_some();
        let unit = (target.budget() as f64 / 1024.0).max(1.0);
        let mean = target.total as f64 / target.machines as f64;
        let spread = (target.budget() as f64 / target.machines as f64).sqrt();
        // A price is about a size times a load's distance from the mean. The factor is measured.
        let width = if has_costs { 0.3 * (1.0 + spread) * (spread + mean.sqrt()) / unit } else { 1.0 };
        let centre = |price: Option<&f64>| price.filter(|_| has_costs).map_or(0.0, |price| price / unit);

        let (mut rhs, mut centres, mut box_widths) = (Vec::new(), Vec::new(), Vec::new());
        let mut row_of_kind = vec![u32::MAX; case.kinds.len()];
        for kind in case.live_kinds().map(|kind| kind as usize) {
            row_of_kind[kind] = rhs.len() as u32;
            rhs.push(f64::from(case.kinds[kind].count));
            centres.push(centre(warm.kind_prices.get(kind)));
            box_widths.push(if has_costs { width } else { case.kinds[kind].size as f64 / mean });
        }
        let machine_row = rhs.len();
        rhs.push(target.machines as f64);
        centres.push(centre(Some(&warm.machine_price)));
        for (index, rule) in case.rules.iter().enumerate() {
            rhs.push(rule.cap.at_most as f64);
            centres.push(centre(warm.cap_prices.get(index)).min(0.0));
        }
        box_widths.resize(rhs.len(), 4.0 * width);

        let mut simplex = Simplex::new(rhs, &centres, seed);
        for row in 0..centres.len() as u32 {
            simplex.add_column([(row, 1.0)].into_iter(), 0.0);
            // The machine price has no floor. Whatever the other prices are, it can then fall until
            // no pattern is too cheap, so the LP is never unbounded.
            simplex.add_column([(row, -1.0)].into_iter().filter(|_| row as usize != machine_row), 0.0);
        }
        let patterns = Patterns::default();
        let mut master =
            Self { case, target, simplex, patterns, columns: 0, row_of_kind, machine_row, unit, box_widths };
        master.centre_box(&centres);
        let mut basic = 0;
        for (index, (parts, load)) in warm.patterns.iter().enumerate() {
            if window.contains(&load) && case.has_jobs_for(parts) {
                master.patterns.push(parts.iter().copied(), load);
                basic += usize::from(index < warm.values.len());
            }
        }
        master.add_new_columns();
        let (first, rows) = (master.first_pattern(), centres.len());
        let slack_caps =
            (machine_row + 1..rows).filter(|&row| centres[row] > -1e-9).map(|row| rows + 2 * row);
        master.simplex.start_from(slack_caps.chain(first..first + basic));
        master
    }

    pub(super) fn rows(&self) -> usize {
        self.box_widths.len()
    }

    fn first_pattern(&self) -> usize {
        3 * self.rows()
    }

    /// A cap is an inequality, so its first artificial column is a free slack.
    fn is_slack(&self, column: usize) -> bool {
        let offset = column - self.rows();
        offset.is_multiple_of(2) && offset / 2 > self.machine_row
    }

    fn centre_box(&mut self, centres: &[f64]) {
        for (row, &centre) in centres.iter().enumerate() {
            let (column, width) = (self.rows() + 2 * row, self.box_widths[row]);
            self.simplex.set_cost(column, if self.is_slack(column) { 0.0 } else { centre + width });
            self.simplex.set_cost(column + 1, if row == self.machine_row { 1.0 } else { width - centre });
        }
    }

    /// Moves the box to the present prices, and makes it wider.
    pub(super) fn loosen_box(&mut self) {
        self.box_widths.iter_mut().for_each(|width| *width *= 4.0);
        let prices = self.simplex.prices().to_vec();
        self.centre_box(&prices);
    }

    /// How much the solution leans on artificial columns.
    pub(super) fn violation(&self) -> f64 {
        let artificial =
            |column: usize| (self.rows()..self.first_pattern()).contains(&column) && !self.is_slack(column);
        self.simplex
            .basic()
            .filter(|&(column, _)| artificial(column))
            .map(|(_, value)| value)
            .fold(0.0, f64::max)
    }

    /// Makes columns of the patterns added since the last call, and returns whether there were any.
    pub(super) fn add_new_columns(&mut self) -> bool {
        for (parts, load) in (self.columns..self.patterns.len()).map(|index| self.patterns.get(index)) {
            let jobs = parts.iter().map(|part| (self.row_of_kind[part.kind as usize], part.count as f32));
            let counted =
                std::iter::once(true).chain(self.case.rules.iter().map(|rule| rule.counts(parts, load)));
            let machines = (self.machine_row as u32..).zip(counted).filter(|&(_, counts)| counts);
            let cost = self.target.cost(load) as f64 / self.unit;
            self.simplex.add_column(jobs.chain(machines.map(|(row, _)| (row, 1.0))), cost);
        }
        std::mem::replace(&mut self.columns, self.patterns.len()) < self.columns
    }

    /// The patterns outside the basis, cheapest first, `most` at most.
    fn runners_up(&self, most: usize) -> Vec<usize> {
        let reduced = &self.simplex.reduced_costs()[self.first_pattern()..];
        let mut is_basic = vec![false; reduced.len()];
        self.basic_patterns().for_each(|(index, _)| is_basic[index] = true);
        let mut others: Vec<usize> = (0..reduced.len()).filter(|&index| !is_basic[index]).collect();
        if others.len() > most {
            others.select_nth_unstable_by(most, |&a, &b| reduced[a].total_cmp(&reduced[b]).then(b.cmp(&a)));
            others.truncate(most);
            others.sort_unstable();
        }
        others
    }

    fn basic_patterns(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.simplex
            .basic()
            .filter_map(|(column, value)| Some((column.checked_sub(self.first_pattern())?, value)))
    }

    fn pool_size(&self) -> usize {
        2 * self.rows() + 50
    }

    /// Every pivot reads all the columns, so the dearest go when there are too many.
    pub(super) fn prune_columns(&mut self) {
        if self.columns > 2 * self.pool_size() + self.rows() {
            let first = self.first_pattern();
            let mut keep = vec![true; first];
            keep.resize(first + self.columns, false);
            let basic = self.basic_patterns().map(|(index, _)| index);
            basic.chain(self.runners_up(self.pool_size())).for_each(|index| keep[first + index] = true);
            self.simplex.retain(&keep);
            self.patterns = self.patterns.select((0..self.columns).filter(|index| keep[first + index]));
            self.columns = self.patterns.len();
        }
    }

    /// The price of each kind, of a machine and of each cap, in units of cost.
    pub(super) fn prices(&self) -> (Vec<f64>, f64, Vec<f64>) {
        let price = |row: usize| self.simplex.prices().get(row).map_or(0.0, |price| price * self.unit);
        let kinds = self.row_of_kind.iter().map(|&row| price(row as usize)).collect();
        (kinds, price(self.machine_row), (self.machine_row + 1..self.rows()).map(price).collect())
    }

    pub(super) fn cost(&self) -> f64 {
        self.simplex.objective() * self.unit
    }

    pub(super) fn solution(&self, least_cost: f64) -> Solution {
        let (basic, values): (Vec<usize>, _) = self.basic_patterns().unzip();
        let patterns = self.patterns.select(basic.into_iter().chain(self.runners_up(2 * self.pool_size())));
        let (kind_prices, machine_price, cap_prices) = self.prices();
        Solution { patterns, values, kind_prices, machine_price, cap_prices, cost: self.cost(), least_cost }
    }
}
