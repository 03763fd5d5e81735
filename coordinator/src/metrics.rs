//! Prometheus metrics. Counters are this coordinator's own; gauges are the whole database's.

use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use tokio::time::timeout;

use crate::Store;

pub(crate) const CONTENT_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

/// Prometheus gives a scrape 10 s, and it must hear that the database is down.
const PING_LIMIT: Duration = Duration::from_secs(2);
const COUNT_LIMIT: Duration = Duration::from_secs(5);

pub(crate) struct Metrics {
    registry: Registry,
    pub(crate) tasks_leased: Counter,
    pub(crate) results_stored: Counter,
    pub(crate) results_certified: Counter,
    pub(crate) reports_stale: Counter,
    pub(crate) requests_denied: Counter,
    pub(crate) attempts_ended: Family<[(&'static str, String); 1], Counter>,
    pub(crate) report_seconds: Histogram,
    pub(crate) exchange_seconds: Histogram,
    database_up: Gauge,
    tasks_queued: Gauge,
    tasks_running: Gauge,
    workers: Gauge,
    slots: Gauge,
}

impl Metrics {
    pub(crate) fn new() -> Self {
        fn add<M: prometheus_client::registry::Metric + Clone>(
            to: &mut Registry,
            name: &str,
            help: &str,
            metric: M,
        ) -> M {
            to.register(name, help, metric.clone());
            metric
        }
        let mut registry = Registry::with_prefix("evenload");
        let mut counter = |name, help| add(&mut registry, name, help, Counter::default());
        let tasks_leased = counter("tasks_leased", "Tasks leased to workers");
        let results_stored = counter("results_stored", "Results checked and stored");
        let results_certified = counter("results_certified", "Stored results whose certificate was accepted");
        let reports_stale = counter("reports_stale", "Reports that came after their lease had ended");
        let requests_denied = counter("requests_denied", "Requests without a sufficient token");
        let mut gauge = |name, help| add(&mut registry, name, help, Gauge::default());
        let database_up = gauge("database_up", "Whether the database answered this scrape");
        let tasks_queued = gauge("tasks_queued", "Queued tasks of running campaigns");
        let tasks_running = gauge("tasks_running", "Tasks under lease");
        let workers = gauge("workers", "Active workers");
        let slots = gauge("slots", "Slots of active workers");
        let attempts_ended = add(
            &mut registry,
            "attempts_ended",
            "Leases that ended with no result, by outcome",
            Family::default(),
        );
        let mut times =
            |name, help| add(&mut registry, name, help, Histogram::new(exponential_buckets(0.001, 4.0, 8)));
        let report_seconds = times("report_seconds", "Time to check and store a batch");
        let exchange_seconds = times("exchange_seconds", "Time to answer a resumable solve's news");
        Self {
            registry,
            tasks_leased,
            results_stored,
            results_certified,
            reports_stale,
            requests_denied,
            attempts_ended,
            report_seconds,
            exchange_seconds,
            database_up,
            tasks_queued,
            tasks_running,
            workers,
            slots,
        }
    }

    pub(crate) async fn scrape(&self, store: &Store) -> String {
        let is_up = matches!(timeout(PING_LIMIT, store.ping()).await, Ok(Ok(())));
        self.database_up.set(is_up.into());
        if is_up && let Ok(Ok(activity)) = timeout(COUNT_LIMIT, store.activity()).await {
            self.tasks_queued.set(activity.tasks_queued);
            self.tasks_running.set(activity.tasks_running);
            self.workers.set(activity.workers);
            self.slots.set(activity.slots);
        }
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &self.registry)
            .expect("a String takes any text");
        text
    }
}
