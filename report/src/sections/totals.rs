//! What each method proved, and all of them together, on each dataset and on the whole.

use evenload_problem::Method;

use crate::document::{Column, Row, RowKind, Section, Table};
use crate::figures::{NONE, count, or_none, percent, seconds};
use crate::{Cell, MethodName, Report, totals};

pub(super) fn section(report: &Report) -> Section {
    let has_published = !report.published_among(&report.cells).is_empty();
    let mut columns = vec![Column::text("Dataset"), Column::text("Method")];
    columns.extend(["Instances", "Done", "Optimal", "Share", "Certified"].map(Column::number));
    columns.extend(report.has_late_results().then(|| Column::number("Late")));
    columns.extend(["Avg", "Total"].map(|heading| Column::within("Time (s)", heading)));
    if has_published {
        columns.extend(["Optimal", "of", "Share"].map(|heading| Column::within("The paper", heading)));
    }

    let mut parts: Vec<(&str, &[Cell])> =
        report.datasets().map(|cells| (cells[0].dataset.as_str(), cells)).collect();
    if parts.len() > 1 {
        if report.only_totals {
            parts.clear();
        }
        parts.push(("(all)", &report.cells));
    }
    let mut rows = Vec::new();
    for (dataset, cells) in parts {
        let first = rows.len();
        let paper = has_published.then(|| totals::sum(&report.published_among(cells)));
        rows.extend(part(report, dataset, &totals::sum(cells), paper.as_ref()));
        if let Some(row) = rows.get_mut(first).filter(|_| first > 0) {
            row.kind = RowKind::Ruled;
        }
    }
    Section::new("Totals", Table { columns, keys: 2, rows })
}

fn part(report: &Report, dataset: &str, total: &Cell, paper: Option<&Cell>) -> Vec<Row> {
    let share = |part, whole| format!("{}%", percent(part, whole));
    let none = || NONE.to_owned();
    let has_late = report.has_late_results();
    let row = |name: &str,
               (instances, done): (u64, String),
               proved: u64,
               is_finished,
               [certified, late, average, sum]: [String; 4],
               in_paper: Option<u64>| {
        let mut cells = vec![dataset.to_owned(), name.to_owned(), instances.to_string(), done];
        cells.extend([count(proved, is_finished), share(proved, instances)]);
        cells.extend([certified].into_iter().chain(has_late.then_some(late)).chain([average, sum]));
        cells.extend(paper.into_iter().flat_map(|paper| match in_paper.filter(|_| paper.instances > 0) {
            Some(proved) => [proved.to_string(), paper.instances.to_string(), share(proved, paper.instances)],
            None => [none(), none(), none()],
        }));
        Row { kind: RowKind::Plain, cells }
    };

    let mut rows = Vec::new();
    for method in &total.methods {
        let certified = if method.method.is_model() { none() } else { method.certified.to_string() };
        let times = [method.avg_seconds.value(), method.avg_seconds.value().map(|_| method.avg_seconds.sum)];
        let [average, sum] = times.map(|time| or_none(time, seconds));
        let in_paper = paper.and_then(|paper| paper.method(method.method)).map(|paper| paper.optimal);
        let (name, done, is_finished) = (method.method.name(), method.done.to_string(), method.is_finished());
        let rest = [certified, method.late.to_string(), average, sum];
        rows.push(row(name, (method.instances, done), method.optimal, is_finished, rest, in_paper));
    }
    let proves_nsswd = |method: &MethodName| *method == Method::Miq1 || *method == Method::Bnb;
    let has_nsswd = report.has_models() && report.campaign.methods.iter().any(proves_nsswd);
    let unions = [
        (report.has_models(), "All (models)", total.all_models, paper.map(|paper| paper.all_models)),
        (report.has_models_and_bnb(), "All + bnb", total.all_methods, None),
        (has_nsswd, "NSSWD proved", total.nsswd_proved, paper.map(|paper| paper.nsswd_proved)),
    ];
    for (_, name, proved, in_paper) in unions.into_iter().filter(|&(is_shown, ..)| is_shown) {
        rows.push(row(
            name,
            (total.instances, none()),
            proved,
            total.unfinished_tasks == 0,
            [NONE; 4].map(str::to_owned),
            in_paper,
        ));
    }
    for (group, &proved) in &total.groups {
        rows.push(row(
            &format!("All ({group})"),
            (total.instances, none()),
            proved,
            total.unfinished_tasks == 0,
            [NONE; 4].map(str::to_owned),
            None,
        ));
    }
    rows
}
