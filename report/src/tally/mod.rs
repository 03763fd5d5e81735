//! From a campaign's rows to its report, in one pass. The SQL views give the same figures, more slowly, and a
//! test holds the two together.

mod criteria;
pub(crate) mod evidence;
pub(crate) mod gaps;
pub(crate) mod repeats;

use std::collections::BTreeMap;

use evenload_problem::Method;

use crate::records::{InstanceRecord, Kill, Records, ResultRecord, TaskRecord, TaskState};
use crate::{
    Campaign, Cell, Contradiction, CriterionRow, Host, MethodName, MethodRow, Note, ProofTimes, Report,
};
use criteria::Excesses;
use evidence::{Dossier, Known, Verdict};
use gaps::Curve;
use repeats::Repeats;

const CONTRADICTIONS_SHOWN: usize = 20;

struct Tally<'a> {
    records: &'a Records,
    dossier: Dossier<'a>,
    /// By the method's place in the campaign's list.
    curves: Vec<Curve>,
    criteria: Vec<CriterionRow>,
    proof_times: Vec<ProofTimes>,
}

impl Records {
    /// The whole report.
    pub fn report(&self) -> Report {
        let campaign = self.counted_campaign();
        let curves =
            campaign.methods.iter().map(|&method| Curve::new(method, campaign.longest_limit())).collect();
        let mut tally = Tally {
            records: self,
            dossier: Dossier::of(self),
            curves,
            criteria: Vec::new(),
            proof_times: Vec::new(),
        };
        let mut cells: BTreeMap<_, Vec<&TaskRecord>> = BTreeMap::new();
        for task in &self.tasks {
            let InstanceRecord { dataset, jobs, outline, .. } = &self.instances[task.instance];
            cells.entry((dataset, outline.machines(), jobs)).or_default().push(task);
        }
        let cells = cells.into_values().map(|tasks| tally.cell(tasks)).collect();
        let (contradictions, first_contradictions) = tally.contradictions();
        Report {
            campaign,
            cells,
            criteria: tally.criteria,
            contradictions,
            first_contradictions,
            hosts: self.counted_hosts(),
            notes: self.counted_notes(),
            lists: self.lists(&tally.dossier),
            proof_times: tally.proof_times,
            gap_curves: tally.curves.into_iter().filter_map(Curve::finish).collect(),
            study: None,
            baseline: None,
            only_totals: false,
            with_settings: true,
            with_published: false,
        }
    }

    /// [`Report::contradictions`], without the rest of the report.
    pub fn contradictions(&self) -> u64 {
        self.refuted(&Dossier::of(self)).count() as u64
    }

    /// Each result whose claim a stored schedule beats, with its task and that schedule.
    fn refuted<'a>(
        &'a self,
        dossier: &'a Dossier<'a>,
    ) -> impl Iterator<Item = (&'a TaskRecord, &'a ResultRecord, &'a Known<'a>)> {
        self.tasks.iter().filter_map(|task| {
            let (outline, result) = (&self.instances[task.instance].outline, task.result()?);
            Some((task, result, dossier.on(task.instance).refutation(result.bound, outline)?))
        })
    }

    pub(crate) fn counted_campaign(&self) -> Campaign {
        let count =
            |is: fn(&TaskState) -> bool| self.tasks.iter().filter(|task| is(&task.state)).count() as u64;
        let (tasks, running) = (self.tasks.len() as u64, count(|state| matches!(state, TaskState::Running)));
        let (done, failed) = (
            count(|state| matches!(state, TaskState::Done(_))),
            count(|state| matches!(state, TaskState::Failed)),
        );
        let state = match (done + failed < tasks, failed > 0) {
            (true, _) => &self.campaign.state,
            (false, true) => "failed",
            (false, false) => "finished",
        };
        Campaign { state: state.to_owned(), tasks, running, done, failed, ..self.campaign.clone() }
    }

    fn counted_notes(&self) -> Vec<Note> {
        let mut counts = BTreeMap::new();
        for task in &self.tasks {
            for text in task
                .result()
                .and_then(|result| result.notes.as_ref())
                .into_iter()
                .flat_map(|notes| notes.lines())
            {
                counts.entry((task.method.name(), text)).or_insert((task.method, 0)).1 += 1;
            }
        }
        let note =
            |((_, text), (method, results)): ((_, &str), _)| Note { method, text: text.to_owned(), results };
        counts.into_iter().map(note).collect()
    }

    /// A row for each machine and software that has a result.
    pub(crate) fn counted_hosts(&self) -> Vec<Host> {
        let mut hosts = self.hosts.clone();
        let key = |host: &Host| {
            [&host.host, &host.cpu_model, &host.evenload_version, &host.highs_version].map(String::clone)
        };
        let mut firsts = BTreeMap::new();
        let first_like: Vec<usize> =
            hosts.iter().enumerate().map(|(place, host)| *firsts.entry(key(host)).or_insert(place)).collect();
        for (task, result) in self.tasks.iter().filter_map(|task| Some((task, task.result()?))) {
            let Some(host) = result.host.map(|place| &mut hosts[first_like[place]]) else { continue };
            host.results += 1;
            host.disturbed += u64::from(result.disturbed);
            host.overrun += u64::from(result.kill == Some(Kill::Overrun));
            host.memory_limit += u64::from(matches!(result.kill, Some(Kill::Memory | Kill::WorkerMemory)));
            host.killed_by_worker_limit += u64::from(result.kill == Some(Kill::WorkerMemory));
            host.faults += u64::from(result.fault.is_some());
            host.late += u64::from(result.lateness(&self.instances[task.instance].outline).is_late());
        }
        firsts.into_values().map(|place| hosts[place].clone()).filter(|host| host.results > 0).collect()
    }
}

impl Tally<'_> {
    fn cell(&mut self, mut tasks: Vec<&TaskRecord>) -> Cell {
        tasks.sort_unstable_by(|left, right| {
            left.instance
                .cmp(&right.instance)
                .then_with(|| (left.method, left.seed).cmp(&(right.method, right.seed)))
        });
        let (campaign, first) = (&self.records.campaign, &self.records.instances[tasks[0].instance]);
        let mut cell = Cell {
            dataset: first.dataset.clone(),
            machines: first.outline.machines() as u64,
            jobs: first.jobs,
            methods: campaign.methods.iter().map(|&method| MethodRow::new(method)).collect(),
            groups: campaign.groups().into_iter().map(|group| (group.to_owned(), 0)).collect(),
            ..Cell::default()
        };
        let mut excesses: Vec<_> = campaign.methods.iter().map(|_| Excesses::default()).collect();
        for of_instance in tasks.chunk_by(|left, right| left.instance == right.instance) {
            self.add_instance(of_instance, &mut cell, &mut excesses);
        }
        let mut rows: Vec<_> = campaign
            .methods
            .iter()
            .zip(&excesses)
            .flat_map(|(&method, excess)| excess.rows(&cell, method))
            .collect();
        rows.sort_by(|left, right| {
            (left.method.name(), left.criterion.name()).cmp(&(right.method.name(), right.criterion.name()))
        });
        self.criteria.extend(rows);
        cell.methods.retain(|row| row.instances > 0);
        cell
    }

    fn add_instance(&mut self, tasks: &[&TaskRecord], cell: &mut Cell, excesses: &mut [Excesses]) {
        let (campaign, instance) = (&self.records.campaign, &self.records.instances[tasks[0].instance]);
        let (outline, evidence) = (&instance.outline, self.dossier.on(tasks[0].instance));
        let mut times = ProofTimes::default();
        for of_method in tasks.chunk_by(|left, right| left.method == right.method) {
            let method = of_method[0].method;
            let Ok(place) = campaign.methods.binary_search(&method) else { continue };
            let (row, judged_as) = (&mut cell.methods[place], campaign.judged_as(method));
            let repeats = Repeats::new(of_method, outline, evidence);
            row.instances += 1;
            repeats.add_to(row, judged_as, outline);
            for result in repeats.results() {
                self.curves[place].add(row, result, judged_as, outline, evidence);
                let is_late = result.improvements.last().is_some_and(|last| last.0 > result.due_seconds);
                if let Some(criteria) = result.criteria.filter(|_| !is_late) {
                    excesses[place].add(&criteria, instance, evidence);
                }
            }
            times.0.extend(repeats.results().next().map(|_| (method, repeats.proof_seconds())));
        }
        let proved_by = |is_part: &dyn Fn(MethodName) -> bool| {
            u64::from(times.0.iter().any(|&(method, seconds)| seconds.is_some() && is_part(method)))
        };
        cell.instances += 1;
        cell.all_models += proved_by(&MethodName::is_model);
        cell.all_methods += proved_by(&|method| method.is_model() || method == Method::Bnb);
        cell.nsswd_proved += proved_by(&|method| method == Method::Miq1 || method == Method::Bnb);
        for (group, proved) in &mut cell.groups {
            *proved += proved_by(&|method| campaign.group_of(method) == Some(group));
        }
        cell.unfinished_tasks += tasks.iter().filter(|task| task.result().is_none()).count() as u64;
        if !times.0.is_empty() {
            self.proof_times.push(times);
        }
    }

    /// Their number, and the first of them.
    fn contradictions(&self) -> (u64, Vec<Contradiction>) {
        let mut refuted: Vec<_> = self.records.refuted(&self.dossier).collect();
        refuted.sort_by_key(|(task, ..)| task.id);
        let first = refuted.iter().take(CONTRADICTIONS_SHOWN).map(|&(task, result, better)| {
            let instance = &self.records.instances[task.instance];
            let verdict = self.dossier.on(task.instance).verdict(result, &instance.outline);
            Contradiction {
                instance: instance.name.clone(),
                method: task.method,
                claim: if verdict == Some(Verdict::Wrong) { "optimal" } else { "bound" }.to_owned(),
                better_campaign: better.campaign.to_owned(),
                better_method: better.method,
            }
        });
        (refuted.len() as u64, first.collect())
    }
}
