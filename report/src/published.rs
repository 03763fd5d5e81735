//! The figures that the paper printed.

use std::collections::HashMap;
use std::sync::LazyLock;

use evenload_problem::Method;

use crate::{Cell, Mean, MethodRow, Report};

pub(crate) const CAVEAT: &str = "\
    The paper's figures are from Ouazene, Nguyen and Yalaoui (2021), doi:10.3390/app11083677. \
    They are not like for like: our instances are regenerated, since the authors' files are not available, \
    and the solver, the hardware and the time limit differ. \
    The paper ran CPLEX 12.5 on a Xeon Gold 5120 with a limit of 300 s.";

static CELLS: LazyLock<Vec<Cell>> = LazyLock::new(|| {
    let mut reader = csv::Reader::from_reader(&include_bytes!("../../data/published-results.csv")[..]);
    reader.deserialize().map(|row| cell(&row.expect("the table is well formed"))).collect()
});

fn cell(row: &HashMap<String, String>) -> Cell {
    let seconds = |column: String| row[&column].parse().ok();
    let count = |column: &str| row[column].parse().expect("the counts are whole numbers");
    let model = |method: Method| MethodRow {
        instances: count("instances"),
        done: count("instances"),
        optimal: count(&format!("opt_{method}")),
        max_seconds: seconds(format!("max_time_{method}")),
        min_seconds: seconds(format!("min_time_{method}")),
        avg_seconds: seconds(format!("avg_time_{method}")).map_or_else(Mean::default, |mean: f64| Mean {
            sum: mean * count("instances") as f64,
            count: count("instances"),
        }),
        ..MethodRow::new(method.into())
    };
    Cell {
        dataset: row["dataset"].to_lowercase(),
        machines: count("machines"),
        jobs: count("jobs"),
        instances: count("instances"),
        all_models: count("opt_all"),
        all_methods: count("opt_all"),
        nsswd_proved: count("opt_miq1"),
        methods: Method::ALL.into_iter().filter(|method| method.is_model()).map(model).collect(),
        ..Cell::default()
    }
}

impl Report {
    /// The paper's row for `cell`, if the report shows those and the paper has one.
    pub(crate) fn published(&self, cell: &Cell) -> Option<&'static Cell> {
        let is_same = |paper: &&Cell| {
            paper.dataset.eq_ignore_ascii_case(&cell.dataset)
                && (paper.machines, paper.jobs) == (cell.machines, cell.jobs)
        };
        self.with_published.then(|| CELLS.iter().find(is_same))?
    }

    /// The paper's rows for those of `cells` that it has.
    pub(crate) fn published_among(&self, cells: &[Cell]) -> Vec<Cell> {
        cells.iter().filter_map(|cell| self.published(cell)).cloned().collect()
    }
}
