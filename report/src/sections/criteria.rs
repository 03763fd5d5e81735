//! The paper's question: how good is each method's schedule under the other criteria?

use evenload_problem::Objective;

use crate::document::{Column, Row, RowKind, Section, Table};
use crate::figures::{NONE, or_none, significant};
use crate::{CriterionRow, MethodName, Report};

const GROUPS: [(&str, Objective); 3] =
    [("NSSWD", Objective::Nsswd), ("Range", Objective::Range), ("Makespan", Objective::Makespan)];

const NOTES: [&str; 2] = [
    "Optimal: how many of the method's schedules are optimal for that criterion, out of the instances whose \
     optimum for it is proved. Run bnb, bnb-range and bnb-makespan to prove all three. Excess: how far the \
     other schedules are above the optimum, on average. %: the same as a share of the optimum, where that \
     is not 0.",
    "Position: where NSSWD / range lies between the bounds of the paper's Proposition 4, from 0 at the \
     lower to 1 at the upper.",
];

pub(super) fn sections(report: &Report) -> Vec<Section> {
    let mut columns = vec![Column::number("M"), Column::number("N"), Column::text("Method")];
    for (group, _) in GROUPS {
        columns.extend(["optimal", "excess", "%"].map(|heading| Column::within(group, heading)));
    }
    columns.extend(["min", "avg", "max"].map(|heading| Column::within("Position", heading)));

    let section = |dataset: &[CriterionRow]| {
        let mut rows = Vec::new();
        for cell in dataset.chunk_by(|left, right| (left.machines, left.jobs) == (right.machines, right.jobs))
        {
            let keys = [cell[0].machines.to_string(), cell[0].jobs.to_string()];
            rows.extend(report.campaign.methods.iter().filter_map(|&method| row(&keys, method, cell, true)));
        }
        let keys = [String::new(), "Total".to_owned()];
        let first_total = rows.len();
        rows.extend(report.campaign.methods.iter().filter_map(|&method| row(&keys, method, dataset, false)));
        rows[first_total].kind = RowKind::Ruled;
        Section {
            notes: NOTES.map(str::to_owned).into(),
            ..Section::new(
                format!("Each method's schedules under each criterion: {}", dataset[0].dataset),
                Table { columns: columns.clone(), keys: 3, rows },
            )
        }
    };
    report.criteria.chunk_by(|left, right| left.dataset == right.dataset).map(section).collect()
}

/// One method over one cell, or over several, whose means of shares and positions cannot be merged.
fn row(keys: &[String; 2], method: MethodName, among: &[CriterionRow], is_one_cell: bool) -> Option<Row> {
    let own = || among.iter().filter(|row| row.method == method);
    let first = own().next()?;
    let of_one_cell = |mean| if is_one_cell { mean } else { String::new() };
    let mut cells = vec![keys[0].clone(), keys[1].clone(), method.to_string()];
    for (_, criterion) in GROUPS {
        let rows = || own().filter(|row| row.criterion == criterion);
        let (optimal, compared) =
            rows().fold((0, 0), |sums, row| (sums.0 + row.optimal, sums.1 + row.compared));
        let excess: f64 =
            rows().map(|row| row.avg_excess.unwrap_or(0.0) * (row.compared - row.optimal) as f64).sum();
        let share = rows().find_map(|row| row.avg_relative_excess);
        cells.extend([
            if compared == 0 { NONE.to_owned() } else { format!("{optimal}/{compared}") },
            or_none((optimal < compared).then(|| excess / (compared - optimal) as f64), significant),
            of_one_cell(or_none(share, |share| significant(100.0 * share))),
        ]);
    }
    let shown = |position| or_none(position, |position| format!("{position:.2}"));
    cells.extend([
        shown(own().filter_map(|row| row.min_bounds_position).reduce(f64::min)),
        of_one_cell(shown(first.avg_bounds_position)),
        shown(own().filter_map(|row| row.max_bounds_position).reduce(f64::max)),
    ]);
    Some(Row { kind: RowKind::Plain, cells })
}
