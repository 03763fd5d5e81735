//! Checks a whole archive: every schedule and proof, that nothing is missing, and that the report follows.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io;
use std::time::SystemTime;

use evenload_claims::Scrutiny;
use evenload_problem::Instance;
use evenload_report::records::{InstanceRecord, Records, Sighting, TaskRecord, TaskState};
use evenload_report::{Campaign, Host, MethodName};
use uuid::Uuid;

use super::format::{self, CAMPAIGN, HOSTS, INSTANCES, MAX_TASKS, PAGE, TASKS};
use super::reader::{Archive, ArchiveError, Lines};
use super::report;
use super::task::{Context, Proofs, check_texts, check_times, require};
use crate::settings::Settings;
use crate::store::{InstanceRow, check_name};

/// More than a coordinator stores of a worker's host, processor or version. They are kept for the report.
const MAX_LABEL_BYTES: usize = 1000;

/// What a sound archive holds.
#[derive(Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The campaign's name.
    pub campaign: String,
    /// The SHA-256 of the manifest, which stands for the whole archive.
    pub digest: String,
    /// The results.
    pub results: u64,
    /// Those that claim an optimum.
    pub optimal: u64,
    /// What the certificates prove.
    pub proofs: Proofs,
    /// The claims that a schedule beats: one in the archive or, as its writer states, one in another campaign.
    pub contradictions: u64,
    /// Those of the report.
    pub warnings: Vec<String>,
}

/// Checks the archive in `file`.
pub fn verify_archive(file: &File, scrutiny: Scrutiny<'_>) -> Result<Findings, ArchiveError> {
    verify(file, scrutiny).map(|(findings, _)| findings)
}

/// With the campaign's settings.
pub(crate) fn verify(
    file: &File,
    scrutiny: Scrutiny<'_>,
) -> Result<(Findings, format::Campaign), ArchiveError> {
    let mut archive = Archive::open(file)?;
    let head: format::Campaign = archive.parse(CAMPAIGN)?;
    let in_head = |cause: String| ArchiveError::at(CAMPAIGN, cause);
    let campaign = campaign(&head).map_err(in_head)?;
    let (hosts, workers) = hosts(archive.lines(HOSTS)?)?;
    let records = Records {
        campaign,
        instances: Vec::new(),
        tasks: Vec::new(),
        hosts,
        sightings: Vec::new(),
        causes: Default::default(),
    };
    let mut walk = Walk {
        records,
        workers,
        is_follow_up: head.follows.is_some(),
        optimal: 0,
        last_result_at: None,
        proofs: Proofs::default(),
        scrutiny,
    };
    walk.instances_and_tasks(archive.clone().lines(INSTANCES)?, archive.clone().lines(TASKS)?)?;

    let Walk { mut records, optimal, proofs, last_result_at, .. } = walk;
    records.campaign.last_result_at =
        last_result_at.map(|time| humantime::format_rfc3339_seconds(time).to_string());
    let late_in_full =
        if archive.manifest.version < 2 { count_late_answers_in_full(&mut records) } else { 0 };
    let report = records.report();
    let states = match report.campaign.done + report.campaign.failed < report.campaign.tasks {
        true => &["running", "paused", "cancelled"][..],
        false => &[&*report.campaign.state],
    };
    if !states.contains(&&*head.state) {
        return Err(in_head(format!(
            "the state is {:?}, but its tasks make it {}",
            head.state,
            states.join(" or ")
        )));
    }
    report::check(&mut archive, &report, &records)?;
    io::copy(&mut archive.file(PAGE)?, &mut io::sink()).map_err(|error| ArchiveError::at(PAGE, error))?;

    let mut warnings = report.warnings();
    warnings.extend((head.refuted_elsewhere > 0).then(|| {
        format!(
            "Schedules of other campaigns, which are not in the archive, beat {} of its claims.",
            head.refuted_elsewhere
        )
    }));
    warnings.extend((late_in_full > 0).then(|| {
        format!("Its report counts {late_in_full} late result(s) in full, as version 1 did. Import it for a report that does not.")
    }));
    let (results, contradictions) =
        (report.campaign.done, report.contradictions.saturating_add(head.refuted_elsewhere));
    let findings = Findings {
        campaign: head.name.clone(),
        digest: archive.digest,
        results,
        optimal,
        proofs,
        contradictions,
        warnings,
    };
    Ok((findings, head))
}

/// Returns how many there are.
fn count_late_answers_in_full(records: &mut Records) -> usize {
    let is_late = |task: &&TaskRecord| {
        task.result()
            .is_some_and(|result| result.lateness(&records.instances[task.instance].outline).is_late())
    };
    let late = records.tasks.iter().filter(is_late).count();
    records.count_late_answers_in_full();
    late
}

fn campaign(head: &format::Campaign) -> Result<Campaign, String> {
    let mut names = [&head.name, &head.instance_set].into_iter().chain(&head.follows);
    names.try_for_each(|name| check_name("campaign or set", name)).map_err(|error| error.to_string())?;
    check_times([&head.created_at])?;
    let settings = Settings::try_from(head.settings()).map_err(|error| error.to_string())?;
    require(settings.undescribed().is_empty(), "a method is neither built in nor among the solvers")?;
    Ok(Campaign {
        name: head.name.clone(),
        state: head.state.clone(),
        instance_set: head.instance_set.clone(),
        methods: settings.methods.iter().map(|name| name.parse()).collect::<Result<_, _>>()?,
        time_limit_seconds: head.time_limit_seconds,
        per_cell: head.per_cell.map(u64::from),
        memory_limit_bytes: head.memory_limit_bytes,
        repeats: head.repeats.into(),
        cores_per_solve: settings.cores_per_solve as u64,
        solvers: settings.solvers.0,
        follow_ups: Vec::new(),
        tasks: 0,
        running: 0,
        done: 0,
        failed: 0,
        created_at: head.created_at.clone(),
        last_result_at: None,
    })
}

fn hosts(mut lines: Lines<'_>) -> Result<(Vec<Host>, HashMap<String, usize>), ArchiveError> {
    let (mut hosts, mut workers) = (Vec::new(), HashMap::new());
    while lines.advance()? {
        let format::Host {
            worker_id,
            host,
            cpu_model,
            evenload_version,
            highs_version,
            started_at,
            seen_at,
            ..
        } = lines.parse()?;
        let is_id = Uuid::try_parse(&worker_id).is_ok_and(|id| id.to_string() == worker_id);
        let is_new = is_id && hosts.len() < MAX_TASKS && workers.insert(worker_id, hosts.len()).is_none();
        let labels = [&host, &cpu_model, &evenload_version, &highs_version];
        let checks = [
            require(labels.iter().all(|label| label.len() <= MAX_LABEL_BYTES), "a text is too long"),
            require(is_new, "`worker_id` is no UUID, or is there twice"),
            check_times([&started_at, &seen_at]),
            check_texts(labels),
        ];
        checks.into_iter().try_for_each(|check| check.map_err(|cause| lines.fault(cause)))?;
        hosts.push(Host { host, cpu_model, evenload_version, highs_version, ..Host::default() });
    }
    Ok((hosts, workers))
}

struct Walk<'a> {
    records: Records,
    workers: HashMap<String, usize>,
    /// A follow-up has only some of each instance's tasks.
    is_follow_up: bool,
    optimal: u64,
    last_result_at: Option<SystemTime>,
    proofs: Proofs,
    scrutiny: Scrutiny<'a>,
}

impl Walk<'_> {
    /// The tasks follow the order of the instances, so only one of each is held at a time.
    fn instances_and_tasks(
        &mut self,
        mut instances: Lines<'_>,
        mut tasks: Lines<'_>,
    ) -> Result<(), ArchiveError> {
        let (mut names, mut has_task) = (HashSet::new(), tasks.advance()?);
        while instances.advance()? {
            let stated: format::Instance = instances.parse()?;
            let (name, instance) = self.add_instance(stated).map_err(|cause| instances.fault(cause))?;
            let mut seen = HashSet::new();
            while has_task {
                let task: format::Task<'_> = tasks.parse()?;
                if task.instance != name {
                    break;
                }
                let place = format!("{} on {name:?}", task.method);
                self.add_task(task, &instance, &mut seen)
                    .map_err(|cause| tasks.fault(format!("{place}: {cause}")))?;
                has_task = tasks.advance()?;
            }
            let due = self.records.campaign.methods.len() * self.records.campaign.repeats as usize;
            if seen.is_empty() || !self.is_follow_up && seen.len() < due {
                return Err(tasks.fault(format!("a task of the instance {name:?} is missing")));
            } else if !names.insert(name) {
                return Err(instances.fault("its name is there twice"));
            }
        }
        if has_task || names.is_empty() {
            return Err(tasks.fault(format!("its instance is not in {INSTANCES}, or is out of order")));
        }
        Ok(())
    }

    fn add_instance(&mut self, stated: format::Instance) -> Result<(String, Instance), String> {
        let (name, dataset, decimals) = (stated.name.clone(), stated.dataset.clone(), stated.decimals);
        let instance = Instance::new(stated.machines as usize, stated.processing_times.clone())
            .map_err(|error| error.to_string())?;
        let row = InstanceRow::new("", stated.into()).map_err(|error| error.to_string())?;
        let outline =
            Instance::new(instance.machines(), vec![instance.total()]).map_err(|error| error.to_string())?;
        let problem = row.problem_digest.try_into().unwrap_or_default();
        self.records.instances.push(InstanceRecord {
            name: name.clone(),
            dataset,
            jobs: instance.jobs() as u64,
            outline,
            decimals,
            problem,
        });
        Ok((name, instance))
    }

    fn add_task(
        &mut self,
        task: format::Task<'_>,
        instance: &Instance,
        seen: &mut HashSet<(MethodName, u32)>,
    ) -> Result<(), String> {
        let (campaign, method, seed) =
            (&self.records.campaign, task.method.parse::<MethodName>()?, task.seed);
        let is_due = campaign.methods.contains(&method)
            && method.name() == task.method
            && u64::from(seed) < campaign.repeats;
        require(is_due, "the campaign has no such method or seed")?;
        require(seen.insert((method, seed)), "the task is there twice")?;
        require(
            self.records.tasks.len() + self.records.sightings.len() < MAX_TASKS,
            "there are more tasks and attempts than an archive allows",
        )?;
        let (context, id, place) = (
            Context { campaign, workers: &self.workers, instance, scrutiny: self.scrutiny },
            self.records.tasks.len() as i64,
            self.records.instances.len() - 1,
        );
        for attempt in task.attempts {
            let Some(criteria) = context.check_attempt(attempt)? else { continue };
            let (problem, campaign) = (self.records.instances[place].problem, campaign.name.clone());
            self.records.sightings.push(Sighting {
                problem,
                task: id,
                campaign,
                method,
                criteria,
                bound: None,
                certified: false,
            });
        }
        let state = match (task.state.as_str(), task.result) {
            ("queued", None) => TaskState::Queued,
            ("failed", None) => TaskState::Failed,
            ("done", Some(result)) => {
                self.optimal += u64::from(result.status == "optimal");
                self.last_result_at =
                    self.last_result_at.max(humantime::parse_rfc3339(&result.finished_at).ok());
                TaskState::Done(Box::new(context.check_result(
                    result,
                    campaign.judged_as(method),
                    matches!(method, MethodName::Declared(_)),
                    &mut self.proofs,
                )?))
            }
            _ => return Err("it must be queued or failed with no result, or done with one".to_owned()),
        };
        self.records.tasks.push(TaskRecord { id, instance: place, method, seed, state });
        Ok(())
    }
}
