//! Which campaigns have queued tasks. Idle workers wait on this, so that however many there are, the
//! database gets one query every few seconds. It is only a hint: the claim decides.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Mutex, Notify, watch};
use tokio::time::{Instant, sleep, timeout};

use crate::store::{Backlog, Vacancy};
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
    open: watch::Sender<Vec<Vacancy>>,
    doubted: Notify,
    /// The last count, and until when it may be given again.
    counted: Mutex<Option<(Arc<Backlog>, Instant)>>,
}

impl Vacancies {
    /// The `wanted` lanes of the first campaign that has any.
    pub(crate) fn first(&self, wanted: impl Fn(&Vacancy) -> bool) -> Vec<Vacancy> {
        let open = self.open.borrow();
        let campaign = open.iter().find(|vacancy| wanted(vacancy)).map(|vacancy| vacancy.id);
        open.iter().filter(|vacancy| Some(vacancy.id) == campaign && wanted(vacancy)).cloned().collect()
    }

    pub(crate) async fn wait_for(&self, wanted: impl Fn(&Vacancy) -> bool) {
        // The sender is ours, so the wait cannot fail.
        let _ = self.open.subscribe().wait_for(|open| open.iter().any(&wanted)).await;
    }

    /// A claim found nothing. Tasks may have been queued since, so the database is asked again too.
    pub(crate) fn close(&self, campaign: &Vacancy) {
        self.open
            .send_modify(|open| open.retain(|other| (other.id, other.lane) != (campaign.id, campaign.lane)));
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
                match store.vacancies().await {
                    Ok(open) if open != *self.open.borrow() => drop(self.open.send_replace(open)),
                    Ok(_) => {}
                    Err(error) => tracing::debug!(%error, "cannot look for new work"),
                }
                sleep(REST).await;
                let _ = timeout(POLL, self.doubted.notified()).await;
            }
        };
        tokio::join!(listen, look);
    }
}
