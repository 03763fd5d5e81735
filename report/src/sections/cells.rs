//! The paper's Tables 2 and 3: a row a cell, then the dataset's total.

use evenload_problem::Method;

use crate::document::{Column, Row, RowKind, Section, Table};
use crate::figures::{NONE, count, or_none, seconds};
use crate::{Cell, MethodName, MethodRow, Report, links, totals};

type Time = fn(&MethodRow) -> Option<f64>;
/// Each with its heading in seconds and in milliseconds.
const TIMES: [([&str; 2], Time); 3] = [
    (["Max time (s)", "Max time (ms)"], |row| row.max_seconds),
    (["Min time (s)", "Min time (ms)"], |row| row.min_seconds),
    (["Avg time (s)", "Avg time (ms)"], |row| row.avg_seconds.value()),
];

pub(super) fn section(report: &Report, cells: &[Cell]) -> Section {
    let (published, total) = (report.published_among(cells), totals::sum(cells));
    let of_paper = published.iter().flat_map(|paper| &paper.methods).map(|row| row.method);
    let mut methods: Vec<_> = report.campaign.methods.iter().copied().chain(of_paper).collect();
    methods.sort();
    methods.dedup();
    let layout = Layout {
        report,
        methods,
        has_published: !published.is_empty(),
        in_milliseconds: published.is_empty()
            && !report.has_models()
            && total.methods.iter().all(|row| row.max_seconds < Some(1.0)),
        has_late: total.methods.iter().any(|row| row.late > 0),
        has_unfinished: cells.iter().any(|cell| cell.unfinished_tasks > 0),
    };

    let (mut rows, mut links) = (Vec::new(), Vec::new());
    for cell in cells {
        links.resize(rows.len(), None);
        links.push(Some(links::cell(&report.campaign.name, &cell.dataset, cell.machines, cell.jobs, 0)));
        let keys = [cell.machines.to_string(), cell.jobs.to_string()];
        rows.push(layout.row(RowKind::Plain, keys.clone(), cell));
        rows.extend(report.published(cell).map(|paper| layout.row(RowKind::Quoted, keys, paper)));
    }
    let keys = [String::new(), "Total".to_owned()];
    rows.push(layout.row(RowKind::Ruled, keys.clone(), &total));
    if layout.has_published {
        rows.push(layout.row(RowKind::Quoted, keys, &totals::sum(&published)));
    }

    let title = match cells[0].dataset.as_str() {
        "dm" => "Dataset dm (the paper's Table 2)".to_owned(),
        "hgj" => "Dataset hgj (the paper's Table 3)".to_owned(),
        dataset => format!("Dataset {dataset}"),
    };
    let table = Table { columns: layout.columns(), keys: 2 + usize::from(layout.has_published), rows };
    Section { notes: layout.notes(), links, ..Section::new(title, table) }
}

/// Which columns a dataset's table has.
struct Layout<'a> {
    report: &'a Report,
    methods: Vec<MethodName>,
    has_published: bool,
    has_unfinished: bool,
    has_late: bool,
    /// In seconds, most times of `bnb` alone would show as zero.
    in_milliseconds: bool,
}

impl Layout<'_> {
    fn has_all(&self) -> bool {
        self.methods.iter().any(|method| method.is_model())
    }

    fn columns(&self) -> Vec<Column> {
        let each_method = |group| self.methods.iter().map(move |method| Column::within(group, method.name()));
        let mut columns = vec![Column::number("M"), Column::number("N")];
        columns.extend(self.has_published.then(|| Column::text("Source")));
        columns.extend(
            TIMES.iter().flat_map(|(groups, _)| each_method(groups[usize::from(self.in_milliseconds)])),
        );
        columns.extend(each_method("Optimal"));
        columns.extend(self.has_all().then(|| Column::within("Optimal", "All")));
        columns.extend(self.report.has_models_and_bnb().then(|| Column::within("Optimal", "+bnb")));
        columns.extend(
            self.report
                .campaign
                .groups()
                .iter()
                .map(|group| Column::within("Optimal", &format!("All {group}"))),
        );
        columns.push(Column::within("Optimal", "of"));
        columns.extend(self.has_unfinished.then(|| Column::within("Optimal", "left")));
        columns.extend(each_method("Late").filter(|_| self.has_late));
        columns
    }

    fn row(&self, kind: RowKind, keys: [String; 2], cell: &Cell) -> Row {
        let is_paper = kind == RowKind::Quoted;
        let union = |proved, is_known: bool, is_part: &dyn Fn(MethodName) -> bool| match is_known {
            true => count(
                proved,
                cell.methods.iter().filter(|row| is_part(row.method)).all(MethodRow::is_finished),
            ),
            false => NONE.to_owned(),
        };
        let rows = || self.methods.iter().map(|&method| cell.method(method));

        let mut cells = Vec::from(keys);
        cells.extend(self.has_published.then(|| if is_paper { "paper" } else { "ours" }.to_owned()));
        // The paper gives its times to a tenth of a second.
        let show: fn(f64) -> String = match (is_paper, self.in_milliseconds) {
            (true, _) => |time| format!("{time:.1}"),
            (false, true) => |time| seconds(time * 1000.0),
            (false, false) => seconds,
        };
        cells.extend(
            TIMES.iter().flat_map(|&(_, time)| rows().map(move |row| or_none(row.and_then(time), show))),
        );
        cells.extend(
            rows().map(|row| row.map_or(NONE.to_owned(), |row| count(row.optimal, row.is_finished()))),
        );
        if self.has_all() {
            cells.push(union(cell.all_models, is_paper || self.report.has_models(), &MethodName::is_model));
        }
        if self.report.has_models_and_bnb() {
            cells.push(union(cell.all_methods, !is_paper, &|method| {
                method.is_model() || method == Method::Bnb
            }));
        }
        for (group, proved) in
            self.report.campaign.groups().into_iter().map(|group| (group, cell.groups.get(group)))
        {
            let is_part = |method| self.report.campaign.group_of(method).is_some_and(|own| own == group);
            cells.push(union(proved.copied().unwrap_or(0), proved.is_some(), &is_part));
        }
        cells.push(cell.instances.to_string());
        if self.has_unfinished {
            cells.push(if cell.unfinished_tasks > 0 {
                cell.unfinished_tasks.to_string()
            } else {
                String::new()
            });
        }
        let late = |row: Option<&MethodRow>| {
            row.filter(|_| !is_paper).map_or(NONE.to_owned(), |row| row.late.to_string())
        };
        cells.extend(rows().filter(|_| self.has_late).map(late));
        Row { kind, cells }
    }

    fn notes(&self) -> Vec<String> {
        let sentences = [
            (true, "Optimal: proved optimal for the method's own objective."),
            (self.has_all(), "All: proved by at least one of milp, miq1 and miq2."),
            (self.report.has_models_and_bnb(), "+bnb: by one of those or by bnb."),
            (!self.report.campaign.groups().is_empty(), "All GROUP: by at least one solver of that group."),
            (self.report.campaign.repeats > 1, "One repeat's proof is enough."),
            (self.has_late, "Late: the results whose schedule or proof came after the time limit."),
            (self.has_unfinished, "*: unfinished; left: the tasks with no result."),
        ];
        let shown: Vec<&str> =
            sentences.into_iter().filter_map(|(is_shown, text)| is_shown.then_some(text)).collect();
        vec![shown.join(" ")]
    }
}
