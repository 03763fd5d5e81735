//! A run at work: its own worker, its fleet, and the watch that decides when they end.

use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail, ensure};
use evenload_coordinator::Store;
use evenload_launch::{Fleet, FleetStatus};
use evenload_proto::Remote;
use evenload_proto::v1::{self, CampaignState};
use evenload_supervisor::host;
use evenload_worker::Options;
use tokio_util::sync::CancellationToken;

use crate::exit::{self, Interrupted, bad_input};
use crate::herald::Herald;
use crate::launch_args::launch_error;
use crate::progress::Progress;
use crate::remote::Client;

const RESUMES: &str = "the results so far are stored; the same command resumes";
/// How long no task must be running before the run asks whether any ever will.
const STANDSTILL: Duration = Duration::from_secs(1);

pub(super) fn require_slots(cores: u32, options: &Options) -> Result<()> {
    let slots = options.slots.get();
    ensure!(
        cores as usize <= slots,
        bad_input(anyhow!("a solve on {cores} cores needs {cores} slots, and this run has {slots}"))
    );
    Ok(())
}

/// Keeps the workers at it until the campaign ends. They are always left to hand back their leases.
pub(super) async fn work_off(
    campaign: v1::Campaign,
    own_worker: Option<Options>,
    mut fleet: Fleet,
    remote: &Remote,
    store: &Store,
    stop: &CancellationToken,
) -> Result<v1::Campaign> {
    let ended = work(campaign, own_worker, &mut fleet, remote, store, stop).await;
    // Whoever shows the record gives the advice on resuming.
    let record = |error: &anyhow::Error| {
        if error.is::<Interrupted>() { Interrupted.to_string() } else { exit::message(error) }
    };
    fleet.end(ended.as_ref().err().map(record).as_deref()).await;
    ended
}

async fn work(
    campaign: v1::Campaign,
    mut own_worker: Option<Options>,
    fleet: &mut Fleet,
    remote: &Remote,
    store: &Store,
    stop: &CancellationToken,
) -> Result<v1::Campaign> {
    // A follow-up has cores and solvers that no flag names.
    let settings = campaign.settings.clone().unwrap_or_default();
    let (mut own_solvers, mut at_a_time) = (Vec::new(), None);
    if let Some(options) = &mut own_worker {
        if !fleet.status().has_launchers {
            require_slots(settings.cores_per_solve.unwrap_or(1), options)?;
            at_a_time = Some(options.slots.get() / settings.cores_per_solve.unwrap_or(1) as usize);
        }
        options.coordinators = vec![remote.clone()].into();
        options.required_solvers = settings.solvers.iter().map(|solver| solver.name.clone()).collect();
        let required = options.required_solvers.iter().map(|name| options.solvers.require(name));
        own_solvers = required.collect::<Result<_, _>>().map_err(|error| {
            let name = &campaign.name;
            bad_input(anyhow!(
                "campaign {name:?} is stored, but needs a solver that this run cannot offer: {error}"
            ))
        })?;
    }
    let (enough, own_worker_gone) = (stop.child_token(), CancellationToken::new());
    let solve = async {
        let _tells_the_watch = own_worker_gone.drop_guard_ref();
        let Some(options) = own_worker else { return Ok(()) };
        evenload_worker::run(options, enough.cancelled()).await.inspect_err(|_| enough.cancel())
    };
    let mut watch = Watch {
        client: remote.campaign_client(),
        progress: Progress::start(&campaign, at_a_time),
        own_worker_gone: &own_worker_gone,
        herald: Herald::default(),
        store,
        fleet,
        own_solvers,
    };
    let watch = async {
        let _ends_the_worker = enough.drop_guard_ref();
        enough.run_until_cancelled(watch.until_the_end(&campaign)).await
    };
    let (solved, ended) = tokio::join!(solve, watch);
    solved?;
    ended.ok_or_else(|| anyhow!(Interrupted).context(RESUMES))?
}

struct Watch<'a> {
    client: Client,
    store: &'a Store,
    fleet: &'a mut Fleet,
    own_solvers: Vec<v1::Solver>,
    /// Cancelled once this process has no worker of its own.
    own_worker_gone: &'a CancellationToken,
    progress: Progress,
    herald: Herald,
}

impl Watch<'_> {
    /// Shows progress until nothing is left to run. A database that is away is waited for, as the workers do.
    async fn until_the_end(&mut self, v1::Campaign { name, id, .. }: &v1::Campaign) -> Result<v1::Campaign> {
        let (began, mut moved_at) = (Instant::now(), Instant::now());
        loop {
            let asked = Instant::now();
            let request = v1::GetCampaignRequest { name: name.clone(), without_warnings: true };
            let answer = self.client.get_campaign(request).await;
            match answer.map(|answer| answer.into_inner().campaign.unwrap_or_default()) {
                Ok(campaign) if campaign.id == *id => {
                    if !matches!(campaign.state(), CampaignState::Running | CampaignState::Paused) {
                        return Ok(campaign);
                    }
                    let fleet = self.fleet.status();
                    self.heed(&fleet, &campaign)?;
                    if campaign.running > 0 {
                        moved_at = asked;
                    } else if moved_at.elapsed() > STANDSTILL && !fleet.expects_workers {
                        self.require_a_taker(&fleet, &campaign).await?;
                        moved_at = Instant::now();
                    }
                    self.progress.show(&campaign);
                }
                Err(status) if status.code() != tonic::Code::NotFound => {}
                _ => bail!("campaign {name:?} was renamed or deleted"),
            }
            // A run ends within a fiftieth of its length, and counting a huge campaign gets a tenth of the time.
            let rest = (10 * asked.elapsed()).clamp(Duration::from_secs(1), Duration::from_secs(10));
            let rest = (began.elapsed() / 50).clamp(Duration::from_millis(50), rest);
            let _ = tokio::time::timeout(rest, self.fleet.changed()).await;
        }
    }

    /// Fails if the run has been asked to stop, or has no way left to get a worker.
    fn heed(&mut self, fleet: &FleetStatus, campaign: &v1::Campaign) -> Result<()> {
        if fleet.must_stop {
            return Err(anyhow!(Interrupted).context(format!("this run was asked to stop; {RESUMES}")));
        }
        // Workers that were started by hand may still be at it.
        let is_alone = self.own_worker_gone.is_cancelled()
            && (campaign.running == 0 || !self.herald.has_told_beginning());
        if let Some(error) = fleet.fatal_error().filter(|error| is_alone || error.is_refusal()) {
            return Err(launch_error(error.clone()));
        }
        self.herald.tell(fleet);
        Ok(())
    }

    /// Fails if neither our workers nor any other can take one of the queued tasks, as after an extension by a
    /// solver that this run was not given.
    async fn require_a_taker(&mut self, fleet: &FleetStatus, campaign: &v1::Campaign) -> Result<()> {
        let has_own_worker = !self.own_worker_gone.is_cancelled();
        if !has_own_worker && !fleet.has_launchers {
            return Err(anyhow!(Interrupted).context(format!("this run's workers were stopped; {RESUMES}")));
        }
        let Ok(answer) = self.client.list_workers(v1::ListWorkersRequest::default()).await else {
            return Ok(());
        };
        let workers = answer.into_inner().workers;
        let is_ours =
            |worker: &&v1::WorkerStatus| worker.pid == std::process::id() && worker.host == host::host_name();
        let mut pinned = campaign.settings.iter().flat_map(|settings| &settings.solvers);
        let lacks_a_solver =
            pinned.any(|solver| self.own_solvers.iter().all(|own| own.digest != solver.digest));
        // Tasks only seem stranded until our workers have joined, and while our own waits for a solver to recover.
        let own_is_stuck =
            |own: &v1::WorkerStatus| lacks_a_solver || !own.set_aside.is_empty() || fleet.has_launchers;
        if has_own_worker && !workers.iter().find(is_ours).is_some_and(own_is_stuck)
            || workers.iter().filter(|worker| !worker.place.is_empty()).count() < fleet.running_places
        {
            return Ok(());
        }
        let outlook = self.store.outlook(&campaign.name).await.unwrap_or_default();
        let remedy = match fleet.has_launchers {
            true => "the hosts' logs in the run's folder say what their workers lack",
            false => {
                "run it again with the campaign's present --methods and their --solvers, or start a worker that offers them"
            }
        };
        ensure!(
            outlook.prospect.stranded_tasks < campaign.queued,
            "this run cannot take the tasks that are left. {} The results so far are stored; {remedy}",
            outlook.reasons.join(" ")
        );
        Ok(())
    }
}
