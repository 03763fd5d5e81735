//! Takes back the tasks of workers that have gone silent.

use std::sync::Arc;

use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;

use crate::StoreError;
use crate::service::Shared;
use crate::store::{EndedAttempt, ExpiredLease, Setback};

/// Reaps for ever. Each round also tells the health service whether the database answers.
///
/// Workers renew four times a lease, so an outage of under a third of one loses none, and a longer one
/// shows as a gap between two rounds.
pub(crate) async fn run(shared: Arc<Shared>, health: HealthReporter) {
    let mut was_serving = true;
    loop {
        let round = reap(&shared).await;
        match (&round, was_serving) {
            (Err(error), true) => tracing::error!(%error, "lost the database; waiting for it"),
            (Ok(()), false) => tracing::info!("the database is back"),
            _ => {}
        }
        if round.is_ok() != was_serving {
            was_serving = round.is_ok();
            let status = if was_serving { ServingStatus::Serving } else { ServingStatus::NotServing };
            health.set_service_status("", status).await;
        }
        tokio::time::sleep(shared.lease / 8).await;
    }
}

async fn reap(shared: &Shared) -> Result<(), StoreError> {
    let extended = shared.store.mark_serving(shared.lease / 3, shared.lease).await?;
    if extended > 0 {
        tracing::info!(
            leases = extended,
            "renewed every lease, since no worker could do so during the outage"
        );
    }
    let expire = |ExpiredLease { lease, never_received }| {
        if never_received {
            EndedAttempt::new(lease, Setback::NotStarted, "the lease never reached its worker")
        } else {
            EndedAttempt::new(lease, Setback::Expired, "the worker did not renew its lease")
        }
    };
    let expired: Vec<_> = shared.store.expired_leases(shared.lease).await?.into_iter().map(expire).collect();
    shared.end_attempts(&expired).await?;
    shared.review_workers(&[]).await
}
