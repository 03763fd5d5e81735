//! Goes through an archive's hosts, instances and tasks, and gathers the records that its report is made from.

use std::collections::{HashMap, HashSet};

use evenload_claims::Scrutiny;
use evenload_problem::Instance;
use evenload_problem::input::check_tags;
use evenload_report::admission::{check_labels, check_name};
use evenload_report::records::{InstanceRecord, Records, Sighting, TaskRecord, TaskState};
use evenload_report::{Campaign, Host, MethodName};
use sha2::{Digest, Sha256};
use uuid::Uuid;

use crate::format::{self, HOSTS, INSTANCES, MAX_TASKS, TASKS};
use crate::reader::{Archive, ArchiveError, Lines};
use crate::task::{Context, Counts, check_texts, check_times, require};

/// More than a coordinator stores of a worker's host, processor or version. They are kept for the report.
const MAX_LABEL_BYTES: usize = 1000;

pub(crate) struct Walk<'a> {
    pub(crate) records: Records,
    pub(crate) counts: Counts,
    /// The late results of an archive of version 1, whose report counts them as if they had been in time.
    pub(crate) late_in_full: u64,
    version: u32,
    /// How many each method has.
    seeds: HashMap<MethodName, u64>,
    /// Each worker's place among the hosts.
    workers: HashMap<String, usize>,
    scrutiny: Scrutiny<'a>,
}

impl<'a> Walk<'a> {
    /// A follow-up has only some of each instance's tasks.
    pub(crate) fn through(
        archive: &Archive<'_>,
        campaign: Campaign,
        is_follow_up: bool,
        scrutiny: Scrutiny<'a>,
    ) -> Result<Self, ArchiveError> {
        let seeds =
            HashMap::from_iter(campaign.methods.iter().map(|&method| (method, campaign.seeds_of(method))));
        let least_tasks = if is_follow_up { 1 } else { seeds.values().sum::<u64>() as usize };
        let (records, version) = (Records { campaign, ..Records::default() }, archive.manifest.version);
        let mut walk = Self {
            records,
            counts: Counts::default(),
            late_in_full: 0,
            version,
            seeds,
            workers: HashMap::new(),
            scrutiny,
        };
        let (mut one, mut other) = (archive.clone(), archive.clone());
        let mut hosts = one.lines(HOSTS)?;
        while hosts.advance()? {
            walk.add_host(hosts.parse()?).map_err(|cause| hosts.fault(cause))?;
        }
        drop(hosts);
        walk.add_instances(one.lines(INSTANCES)?, other.lines(TASKS)?, least_tasks)?;
        Ok(walk)
    }

    fn add_host(&mut self, line: format::Host) -> Result<(), String> {
        let format::Host { worker_id, host, cpu_model, evenload_version, highs_version, .. } = line;
        let (labels, place) =
            ([&host, &cpu_model, &evenload_version, &highs_version], self.records.hosts.len());
        require(labels.iter().all(|label| label.len() <= MAX_LABEL_BYTES), "a text is too long")?;
        let is_id = Uuid::try_parse(&worker_id).is_ok_and(|id| id.to_string() == worker_id);
        let is_new = is_id && place < MAX_TASKS && self.workers.insert(worker_id, place).is_none();
        require(is_new, "`worker_id` is not a UUID, or is there twice")?;
        check_times([&line.started_at, &line.seen_at])?;
        check_texts(labels)?;
        self.records.hosts.push(Host { host, cpu_model, evenload_version, highs_version, ..Host::default() });
        Ok(())
    }

    /// The tasks follow the order of the instances, so only one of each is held at a time.
    fn add_instances(
        &mut self,
        mut instances: Lines<'_>,
        mut tasks: Lines<'_>,
        least_tasks: usize,
    ) -> Result<(), ArchiveError> {
        let (mut names, mut has_task) = (HashSet::new(), tasks.advance()?);
        while instances.advance()? {
            let line: format::Instance = instances.parse()?;
            let name = line.name.clone();
            let instance = self.add_instance(line).map_err(|cause| instances.fault(cause))?;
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
            if seen.len() < least_tasks {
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

    fn add_instance(&mut self, mut line: format::Instance) -> Result<Instance, String> {
        let instance = line.take_instance().map_err(|error| error.to_string())?;
        let format::Instance { name, dataset, machines, decimals, job_names, time_style, tags, .. } = line;
        check_name("instance", &name)?;
        let (job_names, style) = (job_names.unwrap_or_default(), time_style.unwrap_or_default());
        check_labels(&dataset, instance.jobs(), &job_names, decimals, &style)
            .and_then(|()| check_tags(&tags))
            .map_err(|cause| format!("instance {name:?}: {cause}"))?;
        let outline =
            Instance::new(instance.machines(), vec![instance.total()]).map_err(|error| error.to_string())?;
        let (times, rules) = instance.identity();
        let digest = Sha256::new_with_prefix(format!("{machines} {rules}\0"));
        let problem = times
            .iter()
            .fold(digest, |digest, time| digest.chain_update(time.to_le_bytes()))
            .finalize()
            .into();
        let jobs = instance.jobs() as u64;
        self.records.instances.push(InstanceRecord {
            name,
            dataset,
            jobs,
            outline,
            decimals,
            problem,
            tags: Default::default(),
        });
        Ok(instance)
    }

    fn add_task(
        &mut self,
        task: format::Task<'_>,
        instance: &Instance,
        seen: &mut HashSet<(MethodName, u32)>,
    ) -> Result<(), String> {
        let (campaign, method, seed) =
            (&self.records.campaign, task.method.parse::<MethodName>()?, task.seed);
        let is_due = method.name() == task.method && self.seeds.get(&method) > Some(&seed.into());
        require(is_due, "the campaign has no such method or seed")?;
        require(seen.insert((method, seed)), "the task is there twice")?;
        require(
            self.records.tasks.len() + self.records.sightings.len() < MAX_TASKS,
            "there are more tasks and attempts than an archive allows",
        )?;
        let context = Context { campaign, workers: &self.workers, instance, method, scrutiny: self.scrutiny };
        let (id, place) = (self.records.tasks.len() as i64, self.records.instances.len() - 1);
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
            ("done", Some(line)) => {
                let finished_at = humantime::parse_rfc3339(&line.finished_at).ok();
                let mut result = context.check_result(line, &mut self.counts)?;
                if self.version < 2 {
                    self.late_in_full += u64::from(result.lateness(instance).is_late());
                    result.due_seconds = f64::INFINITY;
                }
                // Times that are written in this way sort as text.
                let finished_at = finished_at.map(|time| humantime::format_rfc3339_seconds(time).to_string());
                let last = &mut self.records.campaign.last_result_at;
                *last = last.take().max(finished_at);
                TaskState::Done(Box::new(result))
            }
            _ => return Err("it must be queued or failed with no result, or done with one".to_owned()),
        };
        self.records.tasks.push(TaskRecord { id, instance: place, method, seed, state });
        Ok(())
    }
}
