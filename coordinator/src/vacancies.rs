//! Which campaigns have queued tasks, and which workers are to stop. Idle workers wait on this, so that however
//! many there are, the database is asked once every few seconds. It is only a hint: the claim decides.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Mutex, Notify, watch};
use tokio::time::{Instant, sleep, timeout};
use uuid::Uuid;

use crate::store::{Backlog, Queue, StoppingWorker};
use crate::{Store, StoreError};

/// Covers announcements that were made while nobody listened.
const POLL: Duration = Duration::from_secs(2);
/// The least time between two looks, however many announcements come.
const REST: Duration = Duration::from_millis(10);
/// The oldest count of the queued tasks that a worker is told.
const STALE: Duration = Duration::from_secs(10);
const RECONNECT: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(crate) struct Vacancies {
    open: watch::Sender<Vec<Queue>>,
    /// In the order of their ids.
    stopping: watch::Sender<Vec<StoppingWorker>>,
    doubted: Notify,
    /// The last count, and until when it may be given again.
    counted: Mutex<Option<(Arc<Backlog>, Instant)>>,
}

impl Vacancies {
    /// The `wanted` queues of the first campaign that has any.
    pub(crate) fn first(&self, wanted: impl Fn(&Queue) -> bool) -> Vec<Queue> {
        let open = self.open.borrow();
        let campaign = open.iter().find(|queue| wanted(queue)).map(|queue| queue.campaign_id);
        open.iter().filter(|queue| Some(queue.campaign_id) == campaign && wanted(queue)).cloned().collect()
    }

    pub(crate) async fn wait_for(&self, wanted: impl Fn(&Queue) -> bool) {
        // The sender is ours, so the wait cannot fail.
        let _ = self.open.subscribe().wait_for(|open| open.iter().any(&wanted)).await;
    }

    pub(crate) fn request_to_stop(&self, worker: Uuid) -> Option<StoppingWorker> {
        let stopping = self.stopping.borrow();
        stopping.binary_search_by_key(&worker, |asked| asked.id).ok().map(|index| stopping[index].clone())
    }

    /// Ends when `worker` has been asked to stop, if it is one that knows the request.
    pub(crate) async fn wait_for_stop(&self, worker: Uuid) -> StoppingWorker {
        let mut changes = self.stopping.subscribe();
        loop {
            match self.request_to_stop(worker) {
                Some(asked) if asked.takes_stop => return asked,
                _ => _ = changes.changed().await,
            }
        }
    }

    /// A claim found nothing. Tasks may have been queued since, so the database is asked again too.
    pub(crate) fn close(&self, queue: &Queue) {
        self.open.send_modify(|open| open.retain(|other| other.id != queue.id));
        self.doubted.notify_one();
    }

    /// Counts all queued tasks. However many workers ask, that takes one connection for a tenth of the time.
    pub(crate) async fn backlog(&self, store: &Store) -> Result<Arc<Backlog>, StoreError> {
        let (asked_at, mut counted) = (Instant::now(), self.counted.lock().await);
        if let Some((backlog, _)) = counted.as_ref().filter(|(_, fresh_until)| asked_at <= *fresh_until) {
            return Ok(backlog.clone());
        }
        let began = Instant::now();
        let backlog = Arc::new(store.backlog().await?);
        *counted = Some((backlog.clone(), began + (10 * began.elapsed()).min(began.elapsed() + STALE)));
        Ok(backlog)
    }

    /// Keeps the list fresh, for ever.
    pub(crate) async fn follow(&self, store: &Store) {
        let listen = async {
            loop {
                if let Err(error) = store.listen_for_work(|| self.doubted.notify_one()).await {
                    tracing::debug!(%error, "cannot listen for new work");
                }
                sleep(RECONNECT).await;
            }
        };
        let look = async {
            loop {
                if let Err(error) = self.refresh(store).await {
                    tracing::debug!(%error, "cannot look for new work");
                }
                sleep(REST).await;
                let _ = timeout(POLL, self.doubted.notified()).await;
            }
        };
        tokio::join!(listen, look);
    }

    async fn refresh(&self, store: &Store) -> Result<(), StoreError> {
        publish(&self.open, store.queues_with_waiting_tasks().await?);
        publish(&self.stopping, store.active_workers_asked_to_stop().await?);
        Ok(())
    }
}

/// Wakes those who wait on `list` only if it has changed.
fn publish<T: PartialEq>(list: &watch::Sender<T>, fresh: T) {
    if fresh != *list.borrow() {
        list.send_replace(fresh);
    }
}
