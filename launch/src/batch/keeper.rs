//! The loop that looks at the scheduler's queue and carries out the plan.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use evenload_coordinator::{Demand, Place, PlaceState};
use evenload_proto::describe;

use super::history::{History, MOST_SETBACKS, Output};
use super::plan::plan;
use super::scheduler::{Job, JobState, Trouble, TroubleKind};
use super::{Batch, script};
use crate::LaunchError;
use crate::launcher::{News, Phase, Post, back_off};

/// The queue is looked at twenty times in an allocation's life, within these bounds.
const LOOKS: u32 = 20;
const SHORTEST_INTERVAL: Duration = Duration::from_secs(2);
const LONGEST_INTERVAL: Duration = Duration::from_secs(30);
const BETWEEN_SUBMISSIONS: Duration = Duration::from_millis(200);
/// On a cluster with room, new jobs are running by then.
const AFTER_SUBMISSIONS: Duration = Duration::from_secs(5);
/// The longest pause after a trouble, in intervals.
const LONGEST_PAUSE: u32 = 10;
/// How long cancelled jobs are waited for. Slurm kills a job 30 s after it has asked it to end.
const CANCEL_LIMIT: Duration = Duration::from_secs(40);

pub(super) struct Keeper {
    batch: Batch,
    post: Post,
    job_name: String,
    script: Vec<u8>,
    interval: Duration,
    history: History,
    /// A job has seemed stuck at one look, and the next will tell.
    is_in_doubt: bool,
    /// By place. It is read only when something depends on it.
    outputs: HashMap<String, Output>,
    /// The troubles in a row, and the end of the pause in submitting that the last has earned.
    troubles: u32,
    paused_until: Instant,
    /// Why fewer allocations are submitted than the tasks could use.
    remark: Option<String>,
    /// The last remark that was logged. A limit on jobs is met again and again.
    logged: String,
    /// The last setback, and what its job's log says.
    last_setback: (String, String),
}

impl Keeper {
    pub(super) fn new(batch: Batch, post: Post) -> Result<Self, LaunchError> {
        Ok(Self {
            job_name: post.mission.tag(),
            script: script::prepare(batch.scheduler, &post.mission, batch.request.time)?,
            interval: (batch.request.time / LOOKS).clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL),
            history: History::default(),
            is_in_doubt: false,
            outputs: HashMap::new(),
            troubles: 0,
            paused_until: Instant::now(),
            remark: None,
            logged: String::new(),
            last_setback: Default::default(),
            batch,
            post,
        })
    }

    /// Until the run stops, or no allocation can work.
    pub(super) async fn keep(&mut self) -> Result<(), LaunchError> {
        while self.post.phase() != Phase::Stopping {
            let rest = match self.look().await {
                Ok(()) => self.act().await?,
                Err(trouble) => self.pause(format!("the queue cannot be read: {}", trouble.words)),
            };
            // The next look may yet show that the first job can never start.
            self.publish(!rest.is_zero() && !self.is_in_doubt);
            self.post.rest(rest).await;
            if self.history.live.is_empty() && self.remark.is_none() {
                let is_needed = |demand: &[Demand]| demand.iter().any(|tasks| tasks.queued > 0);
                self.post.until(|orders| orders.phase == Phase::Stopping || is_needed(&orders.demand)).await;
            }
        }
        Ok(())
    }

    /// Reads the queue, and learns from the allocations that have ended.
    async fn look(&mut self) -> Result<(), Trouble> {
        let listing = self.batch.scheduler.list(&self.job_name).await?;
        if self.history.setbacks > 0 || !self.history.newly_ended(&listing).is_empty() {
            self.read_outputs().await?;
        }
        // A job that the scheduler gives no size has a CPU at least.
        let cpus = listing.iter().filter(|job| !job.state.is_over()).map(|job| job.cpus.unwrap_or(1)).max();
        self.batch.cpus = self.batch.cpus.max(cpus);
        let (offer, demand) = (self.batch.offer(), self.demand());
        let tasks_wait =
            demand.iter().any(|it| it.queued > 0 && offer.misfit(it.time_limit, it.cores).is_none());
        let (scheduler, outputs) = (self.batch.scheduler, &self.outputs);
        if let Some(job) =
            self.history.update(listing, |job| output(outputs, scheduler.name(), job), tasks_wait)
        {
            let how = if job.reason.is_empty() { String::new() } else { format!(" as {}", job.reason) };
            let death = format!("job {} ended{how} with no result", job.id);
            self.last_setback = (death.clone(), script::last_words(scheduler, &self.post.mission, &job.id));
            self.troubles = self.history.setbacks - 1;
            self.pause(format!(
                "{death}; see {}",
                script::log(scheduler, &self.post.mission, &job.id).display()
            ));
        }
        Ok(())
    }

    /// Cancels and submits what the plan says. Returns the time until the next look.
    async fn act(&mut self) -> Result<Duration, LaunchError> {
        let stuck: Vec<_> =
            self.history.live.iter().filter(|job| job.state == JobState::Stuck).cloned().collect();
        // Slurm gives a new job a rough reason, and the true one once its scheduler has looked at it.
        self.is_in_doubt = !stuck.is_empty() && !self.is_in_doubt;
        if self.is_in_doubt {
            return Ok(AFTER_SUBMISSIONS);
        }
        let mut plan = plan(self.batch.request.most, self.batch.offer(), &self.demand(), &self.history.live);
        plan.cancel.extend(stuck.iter().map(|job| job.id.clone()));
        self.cancel(&plan.cancel).await;
        if let Some(job) = stuck.first() {
            self.note_refusal(format!("job {} would wait for ever: {}", job.id, job.reason))?;
        }
        if self.history.is_hopeless() {
            let (name, (setback, log)) = (self.batch.scheduler.name(), &self.last_setback);
            return Err(LaunchError::Failed(format!(
                "--{name} gives up, since {MOST_SETBACKS} tries in a row have come to nothing. The last: {setback}. {log}"
            )));
        }
        if Instant::now() < self.paused_until {
            return Ok(self.interval);
        }
        match plan.misfit {
            Some(misfit) if self.post.mission.campaign.is_some() => return Err(LaunchError::Refused(misfit)),
            misfit => self.set_remark(misfit),
        }
        let room = self.history.room(|job| output(&self.outputs, self.batch.scheduler.name(), job));
        if room < plan.submit {
            self.remark = Some(format!("one allocation at a time is tried, since {}", self.last_setback.0));
        }
        let before = self.history.live.len();
        self.submit(plan.submit.min(if before == 0 { 1 } else { room })).await?;
        Ok(match before {
            _ if self.history.live.len() == before => self.interval,
            // The others follow as soon as the first is seen in the queue.
            0 => Duration::ZERO,
            _ => self.interval.min(AFTER_SUBMISSIONS),
        })
    }

    async fn submit(&mut self, count: usize) -> Result<(), LaunchError> {
        for _ in 0..count {
            let job = self.batch.submission(&self.job_name, &self.script, &self.history.bad_nodes);
            match self.batch.scheduler.submit(&job).await {
                Ok(id) => {
                    tracing::info!("submitted {} job {id}", self.batch.scheduler.name());
                    self.history.note_submitted(id);
                    self.troubles = 0;
                }
                Err(trouble) => return self.note_trouble(trouble),
            }
            self.publish(self.history.live.len() > 1);
            self.post.rest(BETWEEN_SUBMISSIONS).await;
            if self.post.phase() != Phase::Working {
                break;
            }
        }
        Ok(())
    }

    fn note_trouble(&mut self, Trouble { kind, words }: Trouble) -> Result<(), LaunchError> {
        match kind {
            TroubleKind::Ceiling => _ = self.pause(format!("the site allows no more jobs for now: {words}")),
            TroubleKind::Passing => {
                _ = self.pause(format!("a submission has failed, and will be repeated: {words}"))
            }
            // The nodes that we avoid may be the only ones.
            TroubleKind::Refusal if !self.history.bad_nodes.is_empty() => self.history.bad_nodes.clear(),
            TroubleKind::Refusal => self.note_refusal(words)?,
        }
        Ok(())
    }

    /// A request that has never worked is wrong. One that has may only have met a partition that is closed for now.
    fn note_refusal(&mut self, words: String) -> Result<(), LaunchError> {
        let is_accepted = |job: &Job| job.state != JobState::Stuck;
        if !self.history.has_run
            && self.history.ended.is_empty()
            && !self.history.live.iter().any(is_accepted)
        {
            return Err(self.batch.refused(&words));
        }
        self.history.setbacks += 1;
        self.last_setback = (format!("a job was refused: {words}"), String::new());
        self.pause(self.last_setback.0.clone());
        Ok(())
    }

    /// Submits nothing for a while, which grows with each trouble in a row, and returns how long.
    fn pause(&mut self, cause: String) -> Duration {
        self.troubles += 1;
        let pause = back_off(self.troubles, self.interval, LONGEST_PAUSE * self.interval);
        self.paused_until = Instant::now() + pause;
        self.set_remark(Some(cause));
        pause
    }

    fn set_remark(&mut self, remark: Option<String>) {
        if let Some(new) = remark.as_ref().filter(|&new| *new != self.logged) {
            self.logged.clone_from(new);
            tracing::warn!("{}: {new}", self.batch.scheduler.name());
        }
        self.remark = remark;
    }

    /// A failure shows in the next listing, and the job is then cancelled again.
    async fn cancel(&mut self, ids: &[String]) {
        self.history.note_cancelled(ids);
        if !ids.is_empty()
            && let Err(trouble) = self.batch.scheduler.cancel(ids).await
        {
            tracing::info!("some jobs were not cancelled: {}", trouble.words);
        }
    }

    /// Cancels every job of ours, and waits until the queue shows none.
    pub(super) async fn cancel_all(&mut self) {
        let (began, mut looks) = (Instant::now(), 0);
        while began.elapsed() < CANCEL_LIMIT {
            if let Ok(listing) = self.batch.scheduler.list(&self.job_name).await {
                self.history.update(listing, |_| Output::default(), false);
                self.remark = None;
                self.publish(true);
                if self.history.live.is_empty() {
                    return script::clear(self.batch.scheduler, &self.post.mission);
                }
            }
            let live = self.history.live.iter().filter(|job| job.state != JobState::Ending);
            self.cancel(&live.map(|job| job.id.clone()).collect::<Vec<_>>()).await;
            looks += 1;
            tokio::time::sleep(back_off(looks, SHORTEST_INTERVAL / 4, 4 * SHORTEST_INTERVAL)).await;
        }
        tracing::warn!(
            "{} may still have jobs named {}. Cancel them, or they end a minute after they start",
            self.batch.scheduler.name(),
            self.job_name
        );
    }

    async fn read_outputs(&mut self) -> Result<(), Trouble> {
        let workers = self.post.coordinator.all_workers().await;
        let workers =
            workers.map_err(|status| Trouble { kind: TroubleKind::Passing, words: describe(&status) })?;
        self.outputs.clear();
        for worker in workers {
            let output = self.outputs.entry(worker.place).or_default();
            output.results += worker.done;
            output.running_tasks += worker.running;
        }
        Ok(())
    }

    /// A run that is stopping has no use for more workers.
    fn demand(&self) -> Vec<Demand> {
        let demand = self.post.orders.borrow().demand.clone();
        if self.post.phase() == Phase::Working { demand } else { Vec::new() }
    }

    fn publish(&self, has_begun: bool) {
        let place = |name: &str, state, detail: String| Place {
            launcher: self.batch.scheduler.name().to_owned(),
            name: name.to_owned(),
            state,
            detail,
        };
        let detail = |job: &Job| match (job.node.as_str(), job.reason.as_str()) {
            ("", reason) => reason.to_owned(),
            (node, "") => format!("on {node}"),
            (node, reason) => format!("{reason}, on {node}"),
        };
        let remark = self.remark.iter().map(|remark| place("", PlaceState::Waiting, remark.clone()));
        let live = self.history.live.iter().map(|job| match job.state {
            JobState::Running | JobState::Ending => place(&job.id, PlaceState::Running, detail(job)),
            _ => place(&job.id, PlaceState::Waiting, detail(job)),
        });
        let ended = self.history.ended.iter().map(|(job, has_died)| match has_died {
            true => place(&job.id, PlaceState::Failed, format!("it gave no result. {}", detail(job))),
            false => place(&job.id, PlaceState::Ended, detail(job)),
        });
        let places = remark.chain(live).chain(ended).collect();
        self.post.news.send_modify(|news| {
            *news = News { places, has_begun: news.has_begun || has_begun, expects_workers: true };
        });
    }
}

fn output(outputs: &HashMap<String, Output>, scheduler: &str, job: &Job) -> Output {
    outputs.get(&format!("{scheduler} {}", job.id)).copied().unwrap_or_default()
}
