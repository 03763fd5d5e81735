//! Lays a [`Report`] out as a [`Document`].

mod cells;
mod criteria;
mod methods;
mod questions;
mod statistics;
mod totals;

use evenload_claims::ALLOWANCE_SECONDS;
use evenload_problem::Method;

use crate::document::{Column, Document, Section, Table};
use crate::figures::{NONE, plural};
use crate::{Campaign, Contradiction, Report, conditions, findings, links, noted, published};

pub(crate) fn document(report: &Report) -> Document {
    let Campaign { name, state, instance_set, time_limit_seconds, tasks, done, .. } = &report.campaign;
    let mut summary = vec![format!(
        "State: {state}, with {done} of {} done. Instances: {instance_set}. Time limit: {time_limit_seconds} s{}.",
        plural(*tasks, "task"),
        manner(report.campaign.cores_per_solve, report.campaign.resumable, report.campaign.spread)
    )];
    let follow_ups = report.campaign.follow_ups.iter().map(|later| ("the follow-up", later));
    let pooled = report.campaign.pooled.iter().map(|other| ("the campaign", other));
    summary.extend(pooled.chain(follow_ups).map(|(kind, later)| {
        format!(
            "From {kind} {}, with a time limit of {} s{}: {}.",
            later.name,
            later.time_limit_seconds,
            manner(later.cores_per_solve, later.resumable, later.spread),
            plural(later.results, "result")
        )
    }));
    summary
        .extend(report.campaign.selection.iter().map(|part| format!("The report has only a part: {part}.")));
    if report.with_settings {
        summary.extend(findings::of(report));
    }
    if report.campaign.resumable || report.campaign.others().any(|other| other.resumable) {
        summary.push(
            "A resumable solve's time is the sum of its parts, and is not that of one uninterrupted run."
                .to_owned(),
        );
    }
    if report.with_published {
        summary.push(match report.published_among(&report.cells).is_empty() {
            true => "The paper has no figures for any cell of this campaign.".to_owned(),
            false => published::CAVEAT.to_owned(),
        });
    }
    let mut sections: Vec<Section> = contradictions(report).into_iter().map(headline).collect();
    if !report.only_totals {
        sections.extend(report.datasets().map(|cells| cells::section(report, cells)));
    }
    sections.extend([totals::section(report)].into_iter().chain(methods::sections(report)).map(headline));
    if let Some(study) = &report.study {
        sections
            .extend(statistics::sections(study).into_iter().chain(questions::sections(study)).map(headline));
    }
    sections.extend(criteria::sections(report));
    sections.extend(report.with_settings.then(|| settings(&report.campaign)));
    sections.extend(
        (report.with_settings && !report.campaign.solvers.is_empty()).then(|| solvers(&report.campaign)),
    );
    sections.extend(parameters(&report.campaign).filter(|_| report.with_settings));
    sections.extend((report.with_settings && !report.hosts.is_empty()).then(|| hosts(report)));
    Document { title: format!("Campaign {name}"), summary, warnings: report.warnings(), sections }
}

/// How `bnb` runs, as the end of a sentence, unless that is in one piece on one core.
fn manner(cores: u64, is_resumable: bool, spread: Option<u32>) -> String {
    let ways = [
        (cores > 1).then(|| format!("on {cores} cores")),
        spread.map(|solvers| format!("spread over up to {solvers} solvers")),
        is_resumable.then(|| "resumable".to_owned()),
    ];
    let ways = Vec::from_iter(ways.into_iter().flatten());
    if ways.is_empty() { String::new() } else { format!(", with bnb {}", ways.join(" and ")) }
}

fn headline(section: Section) -> Section {
    Section { is_headline: true, ..section }
}

impl Report {
    /// What a reader must know before trusting the figures, a sentence or two each.
    pub fn warnings(&self) -> Vec<String> {
        let Campaign { tasks, done, failed, .. } = self.campaign;
        let mut warnings = Vec::new();
        if self.contradictions > 0 {
            warnings.push(format!(
                "{}: a stored schedule beats a claim of optimality or a bound. \
                 Do not publish these figures before looking at the view contradictions.",
                plural(self.contradictions, "contradiction")
            ));
        }
        if done < tasks {
            let (standing, marked) = match self.campaign.state.as_str() {
                "cancelled" => ("was cancelled", "are of the other tasks alone"),
                "failed" => ("is unfinished", "will rise only if the failed tasks are retried"),
                _ => ("is unfinished", "may still rise"),
            };
            let (left, tasks) = (tasks - done, plural(tasks, "task"));
            warnings.push(format!(
                "The campaign {standing}: no result for {left} of {tasks}. Counts marked * {marked}."
            ));
        }
        if failed > 0 {
            warnings.push(format!("{} failed; the view attempts has the causes.", plural(failed, "task")));
        }
        for later in self.campaign.follow_ups.iter().filter(|later| later.unfinished > 0) {
            warnings.push(format!(
                "The follow-up {} is unfinished: for {} the earlier result stands.",
                later.name,
                plural(later.unfinished, "task")
            ));
        }
        warnings.extend(self.campaign.caveats.clone());
        warnings.extend(conditions(&self.hosts, &self.campaign.retried()));
        warnings.extend(noted(&self.notes));
        warnings
    }

    pub(crate) fn has_models(&self) -> bool {
        self.campaign.methods.iter().any(|method| method.is_model())
    }

    /// The tables have their column of late results only if there are any.
    fn has_late_results(&self) -> bool {
        self.cells.iter().flat_map(|cell| &cell.methods).any(|row| row.late > 0)
    }

    /// Whether "All" with `bnb` says something that neither "All" nor `bnb` does.
    fn has_models_and_bnb(&self) -> bool {
        self.has_models() && self.campaign.methods.contains(&Method::Bnb.into())
    }
}

fn contradictions(report: &Report) -> Option<Section> {
    let columns = ["Instance", "Method", "Claim", "Beaten by", "In campaign"].map(Column::text);
    let rows = report.first_contradictions.iter().map(|row| {
        let (method, better) = (row.method.to_string(), row.better_method.to_string());
        [row.instance.clone(), method, row.claim.clone(), better, row.better_campaign.clone()]
    });
    let shown = report.first_contradictions.len() as u64;
    let title = match report.contradictions {
        all if all > shown => format!("Contradictions: the first {shown} of {all}"),
        _ => "Contradictions".to_owned(),
    };
    let link = |row: &Contradiction| Some(links::instance(&report.campaign.name, &row.instance));
    let links = report.first_contradictions.iter().map(link).collect();
    (shown > 0).then(|| Section { title, links, ..Section::new("Contradictions", Table::of(columns, rows)) })
}

fn settings(campaign: &Campaign) -> Section {
    let methods: Vec<&str> = campaign.methods.iter().map(|method| method.name()).collect();
    let rows = [
        ("Instance set", campaign.instance_set.clone()),
        (
            "Instances per cell",
            campaign.per_cell.map_or("all".to_owned(), |first| format!("the first {first}")),
        ),
        ("Methods", methods.join(", ")),
        ("Repeats", campaign.repeats.to_string()),
        ("Time limit", format!("{} s", campaign.time_limit_seconds)),
        ("Late after", format!("{ALLOWANCE_SECONDS} s more")),
        (
            "Memory limit",
            campaign.memory_limit_bytes.map_or("none".to_owned(), |bytes| format!("{} MiB", bytes >> 20)),
        ),
        ("Created", campaign.created_at.clone()),
        ("Last result", campaign.last_result_at.clone().unwrap_or(NONE.to_owned())),
    ];
    let rows = rows.map(|(setting, value)| [setting.to_owned(), value]);
    Section::new("Settings", Table::of(["Setting", "Value"].map(Column::text), rows))
}

fn solvers(campaign: &Campaign) -> Section {
    let rows = campaign.solvers.iter().cloned().map(|solver| {
        let digest = solver.digest.chars().take(12).collect();
        [solver.name, solver.version, solver.objective, solver.group.unwrap_or(NONE.to_owned()), digest]
    });
    Section::new(
        "Declared solvers",
        Table::of(["Method", "Version", "Objective", "Group", "Digest"].map(Column::text), rows),
    )
}

/// `None` if no solver has any.
fn parameters(campaign: &Campaign) -> Option<Section> {
    let rows = campaign.solvers.iter().filter_map(|solver| {
        let parameters = solver.defined("parameters");
        let pairs = parameters.as_object()?.iter().map(|(name, value)| format!("{name} = {value}"));
        Some([solver.name.clone(), Vec::from_iter(pairs).join(", ")])
    });
    let table = Table::of(["Method", "Parameters"].map(Column::text), rows);
    (!table.rows.is_empty()).then(|| Section::new("Parameters", table))
}

fn hosts(report: &Report) -> Section {
    let [host, processor, evenload, highs] = ["Host", "Processor", "evenload", "HiGHS"].map(Column::text);
    let [results, disturbed, killed] = ["Results", "Disturbed", "Killed"].map(Column::number);
    let rows = report.hosts.iter().cloned().map(|row| {
        let [results, disturbed, killed] =
            [row.results, row.disturbed, row.overrun + row.memory_limit].map(|count| count.to_string());
        [row.host, row.cpu_model, row.evenload_version, row.highs_version, results, disturbed, killed]
    });
    Section::new(
        "Hosts and versions",
        Table::of([host, processor, evenload, highs, results, disturbed, killed], rows),
    )
}
