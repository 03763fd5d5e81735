//! CSV and JSON, for programs: unrounded, and with no totals among the CSV's rows.

use evenload_problem::Objective;
use serde::Serialize;

use super::spreadsheet_text;
use crate::totals::Total;
use crate::{Cell, MethodRow, Report, conditions, published};

pub(crate) fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("every key is a string") + "\n"
}

pub(crate) fn csv(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.into_iter().for_each(|row| writer.write_record(row).expect("the rows are of one length"));
    String::from_utf8(writer.into_inner().expect("memory takes any write")).expect("the cells are UTF-8")
}

pub(crate) fn report_json(report: &Report) -> String {
    json(&report.json())
}

impl Report {
    /// What the format JSON holds, for a caller that writes it piece by piece.
    pub fn json(&self) -> impl Serialize + '_ {
        #[derive(Serialize)]
        struct Published {
            caveat: &'static str,
            cells: Vec<Cell>,
        }
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten)]
            report: &'a Report,
            totals: Vec<Total>,
            warnings: Vec<String>,
            #[serde(skip_serializing_if = "Option::is_none")]
            published: Option<Published>,
        }
        let published = Published { caveat: published::CAVEAT, cells: self.published_among(&self.cells) };
        let published = self.with_published.then_some(published);
        Whole { report: self, totals: self.totals(), warnings: self.warnings(), published }
    }
}

pub(crate) fn report_csv(report: &Report) -> String {
    let rows =
        report.cells.iter().flat_map(|cell| cell.methods.iter().map(move |row| fields(report, cell, row)));
    let mut rows = rows.peekable();
    let header = rows.peek().map(|first| first.iter().map(|(name, _)| name.clone()).collect());
    csv(header.into_iter().chain(rows.map(|row| row.into_iter().map(|(_, value)| value).collect())))
}

fn fields(report: &Report, cell: &Cell, row: &MethodRow) -> Vec<(String, String)> {
    fn shown(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    let mut fields = Vec::new();
    let mut add = |name: &str, value: String| fields.push((name.to_owned(), value));
    add("campaign", spreadsheet_text(&report.campaign.name).into());
    add("dataset", spreadsheet_text(&cell.dataset).into());
    add("machines", cell.machines.to_string());
    add("jobs", cell.jobs.to_string());
    add("method", row.method.to_string());
    add("instances", cell.instances.to_string());
    add("done", row.done.to_string());
    add("failed", row.failed.to_string());
    add("optimal", row.optimal.to_string());
    add("certified", row.certified.to_string());
    add("max_seconds", shown(row.max_seconds));
    add("min_seconds", shown(row.min_seconds));
    add("avg_seconds", shown(row.avg_seconds.value()));
    add("all_models", cell.all_models.to_string());
    add("all_methods", cell.all_methods.to_string());
    add("nsswd_proved", cell.nsswd_proved.to_string());
    add("finished", (cell.unfinished_tasks == 0).to_string());
    add("campaign_contradictions", report.contradictions.to_string());

    let criteria = report.criteria_of(cell);
    let judged_by =
        |criterion| criteria.iter().find(|found| (found.method, found.criterion) == (row.method, criterion));
    for criterion in Objective::ALL {
        let found = judged_by(criterion);
        add(&format!("{criterion}_compared"), shown(found.map(|found| found.compared)));
        add(&format!("{criterion}_optimal"), shown(found.map(|found| found.optimal)));
        add(&format!("{criterion}_avg_excess"), shown(found.and_then(|found| found.avg_excess)));
    }
    add(
        "avg_bounds_position",
        shown(judged_by(Objective::Nsswd).and_then(|found| found.avg_bounds_position)),
    );

    if report.with_published {
        let paper = report.published(cell);
        let model = paper.and_then(|paper| paper.method(row.method));
        add("published_instances", shown(paper.map(|paper| paper.instances)));
        add("published_optimal", shown(model.map(|model| model.optimal)));
        add("published_max_seconds", shown(model.and_then(|model| model.max_seconds)));
        add("published_min_seconds", shown(model.and_then(|model| model.min_seconds)));
        add("published_avg_seconds", shown(model.and_then(|model| model.avg_seconds.value())));
        add("published_all_models", shown(paper.map(|paper| paper.all_models)));
        add(
            "published_caveat",
            shown(paper.map(|_| "instances regenerated; solver, hardware and time limit differ")),
        );
    }
    add("disturbed", row.disturbed.to_string());
    add("killed", row.killed.to_string());
    add("campaign_cpu_models", conditions::tally(&report.hosts, conditions::cpu_model).len().to_string());
    add("campaign_versions", conditions::tally(&report.hosts, conditions::versions).len().to_string());
    add("confirmed", row.confirmed.to_string());
    add("unconfirmed", row.unconfirmed.to_string());
    add("wrong", row.wrong.to_string());
    add("faults", row.faults.values().sum::<u64>().to_string());
    let group = report.campaign.group_of(row.method);
    add("group", shown(group));
    add("group_optimal", shown(group.and_then(|group| cell.groups.get(group))));
    add("results", row.avg_seconds.count.to_string());
    add("optimal_in_every_repeat", row.optimal_in_every_repeat.to_string());
    add("avg_seconds_deviation", shown(row.avg_seconds_deviation.value()));
    add("avg_objective_spread", shown(row.avg_objective_spread.value()));
    add("avg_gap", shown(row.avg_gap.value()));
    add("avg_seconds_to_optimum", shown(row.avg_seconds_to_optimum.value()));
    add("avg_primal_integral", shown(row.avg_primal_integral.value()));
    add("max_time_limit_seconds", shown(row.max_time_limit_seconds));
    add("late", row.late.to_string());
    add("avg_relative_gap", shown(row.avg_relative_gap.value()));
    fields
}
