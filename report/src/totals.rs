//! Sums over cells.

use std::collections::BTreeMap;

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
    pub(crate) groups: BTreeMap<String, u64>,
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
            let Cell {
                instances,
                all_models,
                all_methods,
                nsswd_proved,
                groups,
                unfinished_tasks,
                methods,
                ..
            } = sum(cells);
            let dataset = dataset.cloned();
            Total {
                dataset,
                instances,
                all_models,
                all_methods,
                nsswd_proved,
                groups,
                unfinished_tasks,
                methods,
            }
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
    let (mut methods, mut groups) = (BTreeMap::new(), BTreeMap::new());
    for cell in cells {
        cell.methods.iter().for_each(|row| {
            methods.entry(row.method).or_insert_with(|| MethodRow::new(row.method)).merge(row)
        });
        cell.groups.iter().for_each(|(group, proved)| *groups.entry(group.clone()).or_default() += proved);
    }
    Cell {
        groups,
        instances: count(|cell| cell.instances),
        all_models: count(|cell| cell.all_models),
        all_methods: count(|cell| cell.all_methods),
        nsswd_proved: count(|cell| cell.nsswd_proved),
        unfinished_tasks: count(|cell| cell.unfinished_tasks),
        methods: methods.into_values().collect(),
        ..Cell::default()
    }
}
