//! A row a method, over all instances: its claims, its gaps, its spread over repeats, and its faults.

use std::collections::BTreeSet;

use evenload_problem::Method;

use crate::document::{Column, Section, Table};
use crate::figures::{self, NONE, criterion_name, or_none, seconds};
use crate::{Campaign, Mean, MethodRow, Report, totals};

/// Each is left out where it would say nothing. A report of totals has the first two only for declared solvers.
pub(super) fn sections(report: &Report) -> Vec<Section> {
    let rows = totals::sum(&report.cells).methods;
    let in_full = report.with_settings || !report.campaign.solvers.is_empty();
    let shown = [
        (in_full && rows.iter().any(|row| row.confirmed + row.unconfirmed + row.wrong > 0))
            .then(|| claims(&rows)),
        (in_full && rows.iter().any(|row| row.avg_gap.count > 0)).then(|| gaps(&rows, &report.campaign)),
        (report.campaign.repeats > 1).then(|| repeats(&rows, report.campaign.repeats)),
        rows.iter().any(|row| !row.faults.is_empty()).then(|| faults(&rows)),
    ];
    shown.into_iter().flatten().collect()
}

fn with_note(title: &str, table: Table, note: &str) -> Section {
    Section { notes: vec![note.to_owned()], ..Section::new(title, table) }
}

fn time(mean: Mean) -> String {
    or_none(mean.value(), seconds)
}

fn percentage(mean: Mean) -> String {
    or_none(mean.value(), figures::percentage)
}

fn claims(rows: &[MethodRow]) -> Section {
    let [certified, confirmed, unconfirmed, wrong] =
        ["Certified", "Confirmed", "Unconfirmed", "Wrong"].map(Column::number);
    let rows = rows.iter().map(|row| {
        let [certified, confirmed, unconfirmed, wrong] =
            [row.certified, row.confirmed, row.unconfirmed, row.wrong].map(|count| count.to_string());
        [row.method.to_string(), certified, confirmed, unconfirmed, wrong]
    });
    let note = "Certified: the result's own certificate was checked. Confirmed: another result's \
        certificate proves the same value, or the loads differ by at most 1. Wrong: a stored schedule is \
        better; a declared solver's wrong claims are not counted as optimal.";
    with_note(
        "Claims of optimality",
        Table::of([Column::text("Method"), certified, confirmed, unconfirmed, wrong], rows),
        note,
    )
}

fn gaps(rows: &[MethodRow], campaign: &Campaign) -> Section {
    let [method, criterion] = ["Method", "Criterion"].map(Column::text);
    let [compared, reached] = ["Compared", "Reached"].map(Column::number);
    let [gap, relative, to_optimum, integral] =
        ["Gap (%)", "Relative gap (%)", "To reach (s)", "Primal integral (s)"]
            .map(|heading| Column::within("Mean", heading));
    let criterion_of = |row: &MethodRow| campaign.judged_as(row.method).criterion();
    let (with_optima, others): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.avg_gap.count > 0);
    let rows = with_optima.into_iter().map(|row| {
        let [compared, reached] =
            [row.avg_gap, row.avg_seconds_to_optimum].map(|mean| mean.count.to_string());
        [
            row.method.to_string(),
            criterion_of(row).map_or(NONE, criterion_name).to_owned(),
            compared,
            reached,
            percentage(row.avg_gap),
            percentage(row.avg_relative_gap),
            time(row.avg_seconds_to_optimum),
            time(row.avg_primal_integral),
        ]
    });
    let table = Table::of([method, criterion, compared, reached, gap, relative, to_optimum, integral], rows);
    let note = "This table covers the instances whose optimum is certified. Reached: the results that have \
        the optimal value. Gap: (value - optimum) / value, and 100% with no schedule. Relative gap: (value - optimum) / \
        optimum, where that is defined. Primal integral: the gap integrated up to the time limit.";
    let mut section = with_note("Against the certified optima", table, note);
    let lacking = others.into_iter().filter(|row| row.done > 0).filter_map(criterion_of).map(Method::bnb);
    section.notes.extend(BTreeSet::from_iter(lacking).into_iter().map(|prover| {
        format!("Some methods are left out, as no optimum of their criterion is certified. A campaign of {prover} on the same instances would add them.")
    }));
    section
}

fn repeats(rows: &[MethodRow], repeats: u64) -> Section {
    let [some, every] = ["some", "every"].map(|heading| Column::within("Optimal in", heading));
    let [mean, deviation] = ["mean", "deviation"].map(|heading| Column::within("Time (s)", heading));
    let rows = rows.iter().map(|row| {
        let [some, every] = [row.optimal, row.optimal_in_every_repeat].map(|count| count.to_string());
        [
            row.method.to_string(),
            some,
            every,
            time(row.avg_seconds),
            time(row.avg_seconds_deviation),
            percentage(row.avg_objective_spread),
        ]
    });
    let table =
        Table::of([Column::text("Method"), some, every, mean, deviation, Column::number("Spread (%)")], rows);
    let note = "Deviation: the standard deviation of an instance's times. Spread: (worst - best) / worst of its \
                objectives. Both are means over the instances.";
    with_note(&format!("Over the {repeats} repeats"), table, note)
}

fn faults(rows: &[MethodRow]) -> Section {
    let rows = rows.iter().flat_map(|row| {
        row.faults.iter().map(|(fault, count)| [row.method.to_string(), fault.clone(), count.to_string()])
    });
    Section::new(
        "Faults",
        Table::of([Column::text("Method"), Column::text("Fault"), Column::number("Results")], rows),
    )
}
