//! Sums over cells.

use evenload_problem::Method;
use serde::Serialize;

use crate::{Cell, MethodRow, Report};

/// The cells of a dataset, or of all datasets, taken together.
#[derive(Serialize)]
pub(crate) struct Total {
    /// `None` for all datasets.
    pub(crate) dataset: Option<String>,
    pub(crate) instances: u64,
    pub(crate) all_models: u64,
    pub(crate) all_methods: u64,
    pub(crate) nsswd_proved: u64,
    pub(crate) unfinished_tasks: u64,
    pub(crate) methods: Vec<MethodRow>,
}

impl Report {
    pub(crate) fn datasets(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunk_by(|left, right| left.dataset == right.dataset)
    }

    /// A total for each dataset, then one for all.
    pub(crate) fn totals(&self) -> Vec<Total> {
        let total = |dataset: Option<&String>, cells| {
            let Cell { instances, all_models, all_methods, nsswd_proved, unfinished_tasks, methods, .. } =
                sum(cells);
            let dataset = dataset.cloned();
            Total { dataset, instances, all_models, all_methods, nsswd_proved, unfinished_tasks, methods }
        };
        self.datasets()
            .map(|cells| total(Some(&cells[0].dataset), cells))
            .chain([total(None, &self.cells)])
            .collect()
    }
}

/// One cell that holds all of `cells`. It has no dataset, machines or jobs.
pub(crate) fn sum(cells: &[Cell]) -> Cell {
    let count = |field: fn(&Cell) -> u64| cells.iter().map(field).sum();
    Cell {
        instances: count(|cell| cell.instances),
        all_models: count(|cell| cell.all_models),
        all_methods: count(|cell| cell.all_methods),
        nsswd_proved: count(|cell| cell.nsswd_proved),
        unfinished_tasks: count(|cell| cell.unfinished_tasks),
        methods: Method::ALL.into_iter().filter_map(|method| sum_method(cells, method)).collect(),
        ..Cell::default()
    }
}

fn sum_method(cells: &[Cell], method: Method) -> Option<MethodRow> {
    let rows = || cells.iter().filter_map(|cell| cell.method(method));
    rows().next()?;
    let done = rows().map(|row| row.done).sum();
    Some(MethodRow {
        method,
        done,
        failed: rows().map(|row| row.failed).sum(),
        optimal: rows().map(|row| row.optimal).sum(),
        certified: rows().map(|row| row.certified).sum(),
        disturbed: rows().map(|row| row.disturbed).sum(),
        killed: rows().map(|row| row.killed).sum(),
        max_seconds: rows().filter_map(|row| row.max_seconds).reduce(f64::max),
        min_seconds: rows().filter_map(|row| row.min_seconds).reduce(f64::min),
        avg_seconds: (done > 0).then(|| rows().map(MethodRow::total_seconds).sum::<f64>() / done as f64),
    })
}
