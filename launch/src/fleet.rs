//! Runs launchers side by side, between them and the database.

use std::sync::Arc;
use std::time::Duration;

use evenload_coordinator::{Coordinator, PlaceState, RunId, Stop, Store, StoreError};
use evenload_supervisor::host::host_name;
use tokio::sync::watch;
use tokio::task::{JoinHandle, JoinSet};
use tokio::time::{sleep, timeout};

use crate::launcher::{News, Orders, Phase, Post};
use crate::{LaunchError, Launcher, Mission};

const REPORT_EVERY: Duration = Duration::from_secs(2);
const GATHER_EVERY: Duration = Duration::from_millis(200);
/// A database that is away must not keep a run from ending.
const LAST_REPORT_LIMIT: Duration = Duration::from_secs(10);

/// A run's launchers, if it has any, and its row in the database, by which others see it and ask it to stop.
pub struct Fleet {
    row: Row,
    status: watch::Receiver<FleetStatus>,
    reporting: JoinHandle<()>,
    gathering: JoinHandle<()>,
}

/// How a fleet stands.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FleetStatus {
    /// Someone has asked the run to stop, and it has no running task left to wait for.
    pub must_stop: bool,
    /// Every launcher has made its first try.
    pub has_begun: bool,
    /// Some launcher is still at work.
    pub has_launchers: bool,
    /// A worker may yet come that can take what the present ones cannot.
    pub expects_workers: bool,
    /// The hosts and allocations that have a worker.
    pub running_places: usize,
    /// Why launchers have given up.
    pub errors: Vec<LaunchError>,
}

impl FleetStatus {
    /// The error for which a run should end: a request that can never work, or else that of its last launcher.
    pub fn fatal_error(&self) -> Option<&LaunchError> {
        let refusal = self.errors.iter().find(|error| error.is_refusal());
        refusal.or(self.errors.last().filter(|_| !self.has_launchers))
    }
}

/// What is exchanged with the database.
#[derive(Clone)]
struct Row {
    store: Store,
    run: RunId,
    campaign: Option<String>,
    orders: watch::Sender<Orders>,
    news: Vec<watch::Receiver<News>>,
}

impl Fleet {
    /// Records a run of `campaign`, or of all campaigns, and starts its launchers if it has a mission for them.
    pub async fn start(
        coordinator: &Coordinator,
        campaign: Option<&str>,
        launch: Option<(Mission, Vec<Box<dyn Launcher>>)>,
    ) -> Result<Self, StoreError> {
        let store = coordinator.store();
        let mut row = Row {
            run: store.begin_run(campaign, &host_name(), std::process::id()).await?,
            store: store.clone(),
            campaign: campaign.map(str::to_owned),
            orders: watch::Sender::default(),
            news: Vec::new(),
        };
        let mut launched = JoinSet::new();
        if let Some((mission, launchers)) = launch {
            row.pass_on_demand().await?;
            let mission = Arc::new(mission);
            for launcher in launchers {
                let (news, receiver) = watch::channel(News::default());
                let (mission, coordinator, orders) =
                    (mission.clone(), coordinator.clone(), row.orders.subscribe());
                launched.spawn(launcher.keep_workers(Post { mission, coordinator, orders, news }));
                row.news.push(receiver);
            }
        }
        let has_launchers = !launched.is_empty();
        let (board, status) =
            watch::channel(FleetStatus { has_launchers, has_begun: !has_launchers, ..Default::default() });
        Ok(Self {
            reporting: tokio::spawn(row.clone().keep_reporting(board.clone())),
            gathering: tokio::spawn(gather(launched, row.news.clone(), board)),
            row,
            status,
        })
    }

    /// How it stands now.
    pub fn status(&mut self) -> FleetStatus {
        self.status.borrow_and_update().clone()
    }

    /// Waits until that has changed.
    pub async fn changed(&mut self) {
        let _ = self.status.changed().await;
    }

    /// Ends every worker that was launched, and then the run. The coordinator should still be serving, so that
    /// the workers can hand back their tasks.
    pub async fn end(self, error: Option<&str>) {
        self.row.enter(Phase::Stopping);
        let _ = self.gathering.await;
        self.reporting.abort();
        let record = async {
            if !self.row.news.is_empty() {
                self.row.report().await?;
            }
            self.row.store.end_run(self.row.run, error).await
        };
        if !matches!(timeout(LAST_REPORT_LIMIT, record).await, Ok(Ok(()))) {
            tracing::warn!("the database has not recorded the end of this run, and will show it as lost");
        }
    }
}

impl Row {
    /// While the database is away, the launchers go on with what they were last told.
    async fn keep_reporting(self, board: watch::Sender<FleetStatus>) {
        loop {
            sleep(REPORT_EVERY).await;
            if board.borrow().has_launchers {
                let _ = self.pass_on_demand().await;
            }
            if let Ok(Some(stop)) = self.report().await {
                self.enter(Phase::Draining);
                // The places would not do, as a scheduler's queue is read only now and then.
                if stop == Stop::Now || matches!(self.store.has_running_tasks(self.run).await, Ok(false)) {
                    board.send_modify(|status| status.must_stop = true);
                }
            }
        }
    }

    async fn report(&self) -> Result<Option<Stop>, StoreError> {
        let places: Vec<_> = self.news.iter().flat_map(|news| news.borrow().places.clone()).collect();
        self.store.report_run(self.run, &places).await
    }

    async fn pass_on_demand(&self) -> Result<(), StoreError> {
        let demand = self.store.demand(self.campaign.as_deref()).await?;
        self.orders.send_modify(|orders| orders.demand = demand);
        Ok(())
    }

    fn enter(&self, phase: Phase) {
        self.orders.send_modify(|orders| orders.phase = orders.phase.max(phase));
    }
}

/// Sums up what the launchers say, until all have ended.
async fn gather(
    mut launched: JoinSet<Result<(), LaunchError>>,
    news: Vec<watch::Receiver<News>>,
    board: watch::Sender<FleetStatus>,
) {
    while !launched.is_empty() {
        let ended = timeout(GATHER_EVERY, launched.join_next()).await.ok().flatten();
        let error = ended.and_then(|ended| {
            ended.unwrap_or_else(|panic| Err(LaunchError::Failed(panic.to_string()))).err()
        });
        let active: Vec<_> =
            news.iter().filter(|news| news.has_changed().is_ok()).map(|news| news.borrow()).collect();
        board.send_if_modified(|status| {
            let before = status.clone();
            status.errors.extend(error);
            status.has_launchers = !launched.is_empty();
            // A launcher that has just ended is heard out first.
            status.has_begun |= active.len() == launched.len() && active.iter().all(|news| news.has_begun);
            status.expects_workers = active.iter().any(|news| news.expects_workers || !news.has_begun);
            let places = active.iter().flat_map(|news| &news.places);
            status.running_places = places.filter(|place| place.state == PlaceState::Running).count();
            *status != before
        });
    }
}
