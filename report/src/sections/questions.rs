//! The tables that answer the paper's own questions.

use crate::document::{Column, Row, RowKind, Section, Table};
use crate::figures::{NONE, criterion_name, or_none, percentage};
use crate::study::Study;
use crate::study::questions::{Contest, Correlation, Crossing};

pub(super) fn sections(study: &Study) -> Vec<Section> {
    let all = [contests(&study.models), crossings(&study.crossings), correlations(&study.correlations)];
    all.into_iter().filter(|section| !section.table.rows.is_empty()).collect()
}

fn contests(cells: &[Contest]) -> Section {
    let models = cells.first().map_or(&[][..], |cell| &cell.models);
    let mut columns =
        vec![Column::text("Dataset"), Column::number("M"), Column::number("N"), Column::number("Instances")];
    for group in ["Proved", "Fastest"] {
        columns.extend(models.iter().map(|model| Column::within(group, model.method.name())));
    }
    columns.push(Column::text("Winner"));
    let row = |kind, keys: [String; 3], cells: &[Contest], winner: String| {
        let sum = |count: &dyn Fn(&Contest) -> u64| cells.iter().map(count).sum::<u64>().to_string();
        let proved = (0..models.len()).map(|place| sum(&|cell| cell.models[place].proved));
        let fastest = (0..models.len()).map(|place| sum(&|cell| cell.models[place].fastest));
        let counts = [sum(&|cell| cell.instances)].into_iter().chain(proved).chain(fastest);
        Row { kind, cells: keys.into_iter().chain(counts).chain([winner]).collect() }
    };
    let mut rows = Vec::from_iter(cells.iter().map(|cell| {
        let keys = [cell.dataset.clone(), cell.machines.to_string(), cell.jobs.to_string()];
        let winner = cell.winner.map_or(NONE.to_owned(), |method| method.to_string());
        row(RowKind::Plain, keys, std::slice::from_ref(cell), winner)
    }));
    rows.extend(
        (cells.len() > 1)
            .then(|| row(RowKind::Ruled, ["Total", "", ""].map(str::to_owned), cells, String::new())),
    );
    let wins = models.iter().map(|model| {
        format!("{} {}", model.method, cells.iter().filter(|cell| cell.winner == Some(model.method)).count())
    });
    let note = format!(
        "Fastest: the instances that a model proves before any other does. The winner of a cell proves the most, and among \
         equals is fastest most often. Cells won: {}. Each model proves its own objective, so these are not races to one answer.",
        Vec::from_iter(wins).join(", ")
    );
    Section { notes: vec![note], ..Section::new("Which model wins where", Table { columns, keys: 3, rows }) }
}

fn crossings(rows: &[Crossing]) -> Section {
    let [optimal_for, judged_by] = ["Optimal for", "Judged by"].map(Column::text);
    let [all, some] = ["all", "some"].map(|heading| Column::within("Optimal too", heading));
    let [best, worst, most] = ["best", "worst", "max"].map(|heading| Column::within("Excess (%)", heading));
    let rows = rows.iter().map(|row| {
        let [optimal_for, judged_by] =
            [row.optimal_for, row.judged_by].map(|it| criterion_name(it).to_owned());
        let [instances, all, some] =
            [row.instances, row.all_optimal, row.some_optimal].map(|count| count.to_string());
        let [best, worst, most] = [row.avg_least_excess.value(), row.avg_most_excess.value(), row.max_excess]
            .map(|it| or_none(it, percentage));
        [optimal_for, judged_by, instances, all, some, best, worst, most]
    });
    let table =
        Table::of([optimal_for, judged_by, Column::number("Instances"), all, some, best, worst, most], rows);
    let notes = [
        "A row takes the schedules that are proved optimal for one criterion, on the instances whose optimum for the other \
         is proved too. Optimal too: the instances on which all of those schedules, or some, have that other optimum. Excess: \
         how far an instance's best and worst such schedule are above it, as a mean share of it, and the most on any instance. \
         An excess over an optimum of 0 is left out.",
        "Every figure here depends on which optimal schedules were found: an instance may have many, and they differ under \
         the other criteria. Of all its optimal schedules, the best may be better than the best found, and the worst may be worse.",
    ];
    Section {
        notes: notes.map(str::to_owned).into(),
        ..Section::new("One criterion's optimum under another", Table { keys: 2, ..table })
    }
}

fn correlations(rows: &[Correlation]) -> Section {
    let [instances, pearson, spearman] = ["Instances", "Pearson", "Spearman"].map(Column::number);
    let rows = rows.iter().map(|row| {
        let criteria = row.criteria.map(criterion_name).join(" and ");
        [criteria, row.instances.to_string(), format!("{:.3}", row.pearson), format!("{:.3}", row.spearman)]
    });
    let note = "The correlation of two proved optima over the instances. Each is a share of the mean load, as NSSWD is, and \
        the makespan counts above that load. These figures do not depend on which optimal schedules were found.";
    let table = Table::of([Column::text("Criteria"), instances, pearson, spearman], rows);
    Section { notes: vec![note.to_owned()], ..Section::new("Correlation of the optima", table) }
}
