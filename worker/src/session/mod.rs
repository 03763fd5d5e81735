//! A worker's life: a few loops around the ledger, and an orderly end.

mod leasing;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use evenload_proto::v1;
use evenload_supervisor::{Supervisor, host};
use tokio::sync::watch;
use tokio::task::{JoinSet, spawn_blocking};
use tokio::time::{sleep, timeout};
use uuid::Uuid;

use crate::ledger::{HORIZON, Ledger};
use crate::link::Link;
use crate::office::SlotOffice;
use crate::slot::{self, Desk, Machine};
use crate::{Options, WorkerError, delivery};

/// The longest time between the heartbeats of a busy worker, which is how soon a pause reaches it.
const BUSY_HEARTBEAT: Duration = Duration::from_secs(2);
/// How long the first heartbeat may take, with its TLS handshake, when a whole job array joins at once.
const JOIN_LIMIT: Duration = Duration::from_secs(10);
/// The longest rest between two tries to join, as a multiple of the time that the last one took.
const MOST_JOIN_REST: u32 = 4;
/// How long a stopping worker tries to deliver its reports, and then to say goodbye.
const FLUSH_LIMIT: Duration = Duration::from_secs(10);
const LEAVE_LIMIT: Duration = Duration::from_secs(3);
/// The wall time kept for delivering a last result.
const WALL_TIME_MARGIN: Duration = Duration::from_secs(2);
/// How long a solver without which the worker has no purpose may fail its checks.
const LONGEST_OUTAGE: Duration = Duration::from_secs(30);

struct Session {
    options: Options,
    identity: v1::Worker,
    link: Link,
    /// For large reports and for exchanges, behind which heartbeats must not wait.
    parcel_link: Arc<Link>,
    desk: Arc<Desk>,
    /// The length of a lease, known from the first heartbeat on.
    lease: watch::Sender<Option<Duration>>,
    /// When the request for tasks that is under way was made, and how long it may wait for some.
    awaited: watch::Sender<Option<(Instant, Duration)>>,
    /// Why the coordinator gives this worker no tasks, or empty.
    set_aside: watch::Sender<String>,
    /// How the coordinator has asked this worker to stop.
    asked_to_stop: watch::Sender<v1::Stop>,
    /// Since when every heartbeat has failed, and why the last one did.
    outage: watch::Sender<Option<(Instant, String)>>,
}

/// Works until `stop` completes, or the coordinator or the options say to end, then hands back every lease.
pub async fn run(options: Options, stop: impl Future<Output = ()>) -> Result<(), WorkerError> {
    let (solvers, mut stop) = (options.solvers.clone(), std::pin::pin!(stop));
    // A sole worker needs only its required solvers, which have been examined.
    if !options.is_sole {
        tokio::select! {
            () = &mut stop => return Ok(()),
            _ = spawn_blocking(move || _ = solvers.examine()) => {}
        }
    }
    let session = Session::new(options)?;
    let mut slots = session.start_slots()?;
    let work = async {
        let ended = tokio::select! {
            () = stop => Ok(()),
            () = session.obey_stop() => Ok(()),
            () = session.wall_time_over() => Ok(()),
            ended = session.lease_until_idle() => ended,
            error = session.given_up() => Err(error),
            error = session.abandoned() => Err(error),
            Err(error) = session.watch_solvers() => Err(error),
            Some(ended) = slots.join_next() => ended.unwrap_or_else(|panic| Err(WorkerError::Slot(panic.to_string()))),
        };
        session.desk.update(Ledger::stop);
        if timeout(FLUSH_LIMIT, session.desk.until(Ledger::is_empty)).await.is_err() {
            tracing::warn!("stopping with reports undelivered; their tasks will be run again");
        }
        ended
    };
    let ended = tokio::select! {
        ended = work => ended,
        Err(error) = session.send_heartbeats() => Err(error),
        Err(error) = delivery::send_batches(&session.desk, &session.link) => Err(error),
        Err(error) = delivery::send_parcels(&session.desk, &session.parcel_link) => Err(error),
        never = session.shed_stalled_tasks() => match never {},
    };
    session.desk.update(Ledger::stop);
    while slots.join_next().await.is_some() {}
    session.leave().await;
    ended
}

impl Session {
    fn new(options: Options) -> Result<Self, WorkerError> {
        let identity = v1::Worker {
            id: Uuid::new_v4().into(),
            host: host::host_name(),
            pid: std::process::id(),
            slots: options.slots.get() as u32,
            cpu_model: host::cpu_model(),
            evenload_version: env!("CARGO_PKG_VERSION").to_owned(),
            highs_version: evenload_solver::highs_version(),
            takes_seeds: true,
            takes_cores: true,
            takes_stop: true,
            takes_resumable: true,
            takes_rules: true,
            place: options.place.clone(),
            ..v1::Worker::default()
        };
        let lease = watch::Sender::new(None);
        Ok(Self {
            link: Link::new(options.coordinators.clone(), lease.subscribe())?,
            parcel_link: Arc::new(Link::new(options.coordinators.patient(), lease.subscribe())?),
            desk: Arc::new(Desk::new(options.slots.get())),
            awaited: watch::Sender::new(None),
            set_aside: watch::Sender::default(),
            asked_to_stop: watch::Sender::default(),
            outage: watch::Sender::default(),
            options,
            identity,
            lease,
        })
    }

    fn start_slots(&self) -> Result<JoinSet<Result<(), WorkerError>>, WorkerError> {
        let slots = self.options.slots.get();
        let cores = if self.options.pin_cores { host::allowed_cores() } else { Vec::new() };
        if self.options.pin_cores && cores.len() < slots {
            return Err(WorkerError::TooFewCores { slots, cores: cores.len() });
        }
        let mut threads = JoinSet::new();
        for slot in 0..slots {
            let (desk, link) = (self.desk.clone(), self.parcel_link.clone());
            let solver =
                Supervisor::new(self.options.limits, self.options.solvers.clone(), cores.get(slot).copied())
                    .with_office(SlotOffice { slot, desk: desk.clone(), link });
            let machine = Machine { cores: cores.clone(), has_coordinator: self.options.is_sole };
            threads.spawn_blocking(move || slot::run(&desk, slot, &machine, solver));
        }
        Ok(threads)
    }

    /// The longest time limit that still fits in the wall time.
    fn max_time_limit_seconds(&self) -> Option<f64> {
        let left = self.options.deadline?.saturating_duration_since(Instant::now());
        Some(left.saturating_sub(self.options.limits.grace + WALL_TIME_MARGIN).as_secs_f64())
    }

    fn heartbeat_request(&self) -> v1::HeartbeatRequest {
        let limits = v1::WorkerLimits {
            memory_limit_bytes: self.options.limits.memory.or(self.options.limits.memory_per_core),
            campaign: self.options.campaign.clone(),
            max_time_limit_seconds: self.max_time_limit_seconds(),
            is_sole: self.options.is_sole,
        };
        let age = self.awaited.borrow().map(|(asked_at, wait)| (asked_at.elapsed(), wait));
        // With a short lease, the tasks could run out before the wait does.
        let overdue = age.filter(|&(age, wait)| age > wait.min(self.link.lease() / 2)).map(|(age, _)| age);
        let trouble = self.desk.read(|ledger| ledger.outbox.trouble().unwrap_or_default().to_owned());
        v1::HeartbeatRequest {
            worker: Some(v1::Worker {
                limits: Some(limits),
                trouble,
                solvers: self.options.solvers.offers().cloned().collect(),
                ..self.identity.clone()
            }),
            leases: self.desk.read(Ledger::held),
            standings: self.desk.read(Ledger::standings),
            awaited_seconds: overdue.map(|age| age.as_secs_f64()),
        }
    }

    async fn send_heartbeats(&self) -> Result<Infallible, WorkerError> {
        let mut failed_joins = 0;
        loop {
            let sent_at = Instant::now();
            let request = self.heartbeat_request();
            let lease = *self.lease.borrow();
            let call = self.link.call(lease.map_or(JOIN_LIMIT, |lease| lease / 3), |mut client| async move {
                client.heartbeat(request).await
            });
            let answer = match call.await? {
                Ok(answer) => answer,
                Err(cause) => {
                    self.outage.send_modify(|outage| {
                        *outage = Some((outage.take().map_or(sent_at, |it| it.0), cause))
                    });
                    if lease.is_none() {
                        sleep(self.rest_before_joining(failed_joins, sent_at.elapsed())).await;
                        failed_joins += 1;
                    }
                    self.link.back_off().await;
                    continue;
                }
            };
            self.outage.send_replace(None);
            self.note_stop(answer.stop());
            self.desk.update(|ledger| ledger.revoke(&answer.revoked));
            if self.lease.send_replace(Duration::try_from_secs_f64(answer.lease_seconds).ok()).is_none() {
                tracing::info!(slots = self.identity.slots, "ready for tasks");
            }
            match (
                self.set_aside.send_replace(answer.set_aside.clone()).is_empty(),
                answer.set_aside.is_empty(),
            ) {
                (true, false) => tracing::error!("this worker is set aside: {}", answer.set_aside),
                (false, true) => tracing::info!("this worker is no longer set aside"),
                _ => {}
            }
            let interval = self.link.lease() / 4;
            sleep(interval.min(BUSY_HEARTBEAT).saturating_sub(sent_at.elapsed())).await;
            let _ = timeout(
                interval.saturating_sub(sent_at.elapsed()),
                self.desk.until(|ledger| !ledger.is_empty()),
            )
            .await;
        }
    }

    /// A coordinator that fails slowly may be swamped by others that are joining. If all tried again at once, each with
    /// a new handshake, none would ever get through. So the rest is random, and grows. A refusal is quick, and costs none.
    fn rest_before_joining(&self, failed_before: u32, took: Duration) -> Duration {
        let random_share = f64::from(self.identity.id[failed_before as usize % 16]) / 255.0;
        (took * failed_before.min(MOST_JOIN_REST)).mul_f64(random_share)
    }

    /// Says when a solver is no longer offered, or is again. Ends if a required one is gone for good, or for long.
    async fn watch_solvers(&self) -> Result<Infallible, WorkerError> {
        let Options { solvers, required_solvers, limits, is_sole, .. } = &self.options;
        let mut told = Vec::new();
        loop {
            let (supervisor, mut hindered) = (Supervisor::new(*limits, solvers.clone(), None), Vec::new());
            spawn_blocking(move || supervisor.check_outages())
                .await
                .map_err(|panic| WorkerError::Slot(panic.to_string()))?;
            for (name, hindrance) in solvers.hindrances() {
                let is_required = required_solvers.iter().any(|required| required == name);
                if is_required && solvers.outage(name).is_none_or(|lasted| lasted > LONGEST_OUTAGE) {
                    return Err(hindrance.into());
                } else if !told.contains(&name) && (is_required || !is_sole) {
                    tracing::warn!("{hindrance}; this worker does not offer it");
                }
                hindered.push(name);
            }
            for name in told.iter().filter(|name| !hindered.contains(name)) {
                tracing::info!("this worker offers the solver {name} again");
            }
            told = hindered;
            sleep(BUSY_HEARTBEAT).await;
        }
    }

    /// A worker that has given up a report ends once it has seen to the rest.
    async fn given_up(&self) -> WorkerError {
        self.desk.until(|ledger| ledger.outbox.given_up().is_some() && ledger.is_empty()).await;
        WorkerError::Undeliverable(
            self.desk.read(|ledger| ledger.outbox.given_up().unwrap_or_default().to_owned()),
        )
    }

    async fn shed_stalled_tasks(&self) -> Infallible {
        loop {
            self.desk.until(Ledger::has_waiting).await;
            sleep(HORIZON / 4).await;
            self.desk.update(|ledger| ledger.shed_if_stalled(Instant::now()));
        }
    }

    fn note_stop(&self, stop: v1::Stop) {
        if stop != v1::Stop::Unspecified && *self.asked_to_stop.borrow() != v1::Stop::Now {
            self.desk.update(Ledger::drain);
            if self.asked_to_stop.send_replace(stop) != stop {
                let when = if stop == v1::Stop::Now { "at once" } else { "after its tasks" };
                tracing::info!("this worker has been asked to stop {when}");
            }
        }
    }

    /// Ends when the worker has been asked to stop, and has nothing left that it may finish.
    async fn obey_stop(&self) {
        let mut asked = self.asked_to_stop.subscribe();
        tokio::select! {
            _ = asked.wait_for(|&stop| stop == v1::Stop::Now) => {}
            () = self.desk.until(Ledger::is_drained) => {}
        }
    }

    async fn wall_time_over(&self) {
        let Some(deadline) = self.options.deadline else { return std::future::pending().await };
        tokio::time::sleep_until(deadline.into()).await;
        tracing::info!("the wall time is over");
    }

    /// Frees any lease that was on its way here. If no coordinator hears it, such a lease runs out instead.
    async fn leave(&self) {
        if self.lease.borrow().is_none() {
            return;
        }
        for _ in self.options.coordinators.remotes() {
            let request = v1::LeaveRequest { worker_id: self.identity.id.clone() };
            let call = self.link.call(LEAVE_LIMIT, |mut client| async move { client.leave(request).await });
            if !matches!(call.await, Ok(Err(_))) {
                return;
            }
        }
    }
}
