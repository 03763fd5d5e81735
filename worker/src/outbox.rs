//! Reports on their way to a coordinator. Plain state, with no I/O.
//!
//! Small reports travel in batches. A large one, or one from a batch that would not go through, is a
//! *parcel*: it travels alone, on another connection, so that it holds up nothing else.

use std::collections::VecDeque;
use std::time::Instant;

use evenload_proto::v1;
use prost::Message;

/// Well under the megabyte that nginx allows, and a moment's work for a slow link.
const MAX_BATCH_BYTES: usize = 256 << 10;
/// With this many results unsent, the coordinator is the bottleneck, and more tasks would not help.
const MAX_UNSENT: usize = 4096;

#[derive(Default)]
pub(crate) struct Outbox {
    small: VecDeque<v1::Report>,
    parcels: VecDeque<Parcel>,
    batches_in_flight: Vec<Vec<v1::Lease>>,
    parcel_in_flight: Option<(v1::Lease, Option<Fault>)>,
    /// Why a report was given up. The worker then takes no more tasks, for good.
    given_up: Option<String>,
}

pub(crate) struct Parcel {
    pub(crate) report: v1::Report,
    pub(crate) fault: Option<Fault>,
}

/// Why a parcel does not arrive, though the coordinator can be reached.
#[derive(Clone)]
pub(crate) struct Fault {
    pub(crate) cause: String,
    pub(crate) since: Instant,
}

impl Outbox {
    pub(crate) fn push(&mut self, report: v1::Report) {
        if report.encoded_len() > MAX_BATCH_BYTES {
            self.parcels.push_back(Parcel { report, fault: None });
        } else {
            self.small.push_back(report);
        }
    }

    /// The next reports to send together. Their leases stay held until [`Outbox::end_batch`].
    pub(crate) fn take_batch(&mut self) -> Vec<v1::Report> {
        let mut bytes = 0;
        let fits = |report: &&v1::Report| {
            bytes += report.encoded_len();
            bytes <= MAX_BATCH_BYTES
        };
        let count = self.small.iter().take_while(fits).count();
        let batch: Vec<_> = self.small.drain(..count).collect();
        self.batches_in_flight.push(batch.iter().filter_map(|report| report.lease.clone()).collect());
        batch
    }

    /// The batch that began with the lease `first` is over. Its `deferred` reports go in a later one, and its
    /// `suspects` go alone.
    pub(crate) fn end_batch(
        &mut self,
        first: Option<&v1::Lease>,
        deferred: Vec<v1::Report>,
        suspects: Vec<v1::Report>,
    ) {
        self.batches_in_flight.retain(|leases| leases.first() != first);
        self.small.extend(deferred);
        self.parcels.extend(suspects.into_iter().map(|report| Parcel { report, fault: None }));
    }

    /// The next parcel, one with no fault if there is any. Its lease stays held until [`Outbox::end_parcel`].
    pub(crate) fn take_parcel(&mut self) -> Option<Parcel> {
        let sound = self.parcels.iter().position(|parcel| parcel.fault.is_none());
        let parcel = self.parcels.remove(sound.unwrap_or(0))?;
        self.parcel_in_flight = Some((parcel.report.lease.clone().unwrap_or_default(), parcel.fault.clone()));
        Some(parcel)
    }

    pub(crate) fn end_parcel(&mut self, undelivered: Option<Parcel>) {
        self.parcel_in_flight = None;
        self.parcels.extend(undelivered);
    }

    /// Hands the task back in place of its report, so that a worker with a better connection gets it.
    pub(crate) fn give_up(&mut self, report: v1::Report, cause: String) {
        if report.ending() != v1::Ending::Released {
            let (ending, detail) = (v1::Ending::Released.into(), cause.clone());
            self.push(v1::Report { lease: report.lease, ending, detail, ..v1::Report::default() });
        }
        self.given_up = Some(cause);
    }

    /// Whether waiting for more reports would save little.
    pub(crate) fn has_large_batch(&self) -> bool {
        self.small.len() >= MAX_UNSENT / 8
    }

    pub(crate) fn given_up(&self) -> Option<&str> {
        self.given_up.as_deref()
    }

    /// Why reports are not arriving, if that is not for an outage.
    pub(crate) fn trouble(&self) -> Option<&str> {
        let in_flight = self.parcel_in_flight.iter().map(|(_, fault)| fault);
        let fault = self.parcels.iter().map(|parcel| &parcel.fault).chain(in_flight).flatten().next();
        fault.map(|fault| fault.cause.as_str()).or(self.given_up())
    }

    /// Whether more results would only pile up.
    pub(crate) fn is_full(&self, slots: usize) -> bool {
        self.small.len() >= MAX_UNSENT || self.parcels.len() > slots || self.trouble().is_some()
    }

    pub(crate) fn leases(&self) -> impl Iterator<Item = &v1::Lease> {
        let waiting = self.small.iter().chain(self.parcels.iter().map(|parcel| &parcel.report));
        let in_flight = self
            .batches_in_flight
            .iter()
            .flatten()
            .chain(self.parcel_in_flight.iter().map(|(lease, _)| lease));
        waiting.filter_map(|report| report.lease.as_ref()).chain(in_flight)
    }

    pub(crate) fn has_batch(&self) -> bool {
        !self.small.is_empty()
    }

    pub(crate) fn parcels(&self) -> usize {
        self.parcels.len()
    }

    pub(crate) fn has_sound_parcel(&self) -> bool {
        self.parcels.iter().any(|parcel| parcel.fault.is_none())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report(task_id: i64, bytes: usize) -> v1::Report {
        let lease = Some(v1::Lease { task_id, token: Vec::new() });
        v1::Report { lease, certificate: " ".repeat(bytes), ..v1::Report::default() }
    }

    fn held(outbox: &Outbox) -> Vec<i64> {
        let mut tasks: Vec<_> = outbox.leases().map(|lease| lease.task_id).collect();
        tasks.sort_unstable();
        tasks
    }

    #[test]
    fn a_batch_stays_small_and_a_large_report_goes_alone() {
        let mut outbox = Outbox::default();
        (0..)
            .zip([100_000, 300_000, 100_000, 100_000])
            .for_each(|(id, bytes)| outbox.push(report(id, bytes)));
        assert_eq!(outbox.take_batch(), [report(0, 100_000), report(2, 100_000)]);
        assert_eq!(outbox.take_parcel().unwrap().report, report(1, 300_000));
        assert_eq!(held(&outbox), [0, 1, 2, 3]);
        outbox.end_batch(report(0, 0).lease.as_ref(), Vec::new(), Vec::new());
        outbox.end_parcel(None);
        assert_eq!(held(&outbox), [3]);
    }

    #[test]
    fn a_parcel_that_does_not_arrive_stops_new_work_and_lets_others_pass() {
        let mut outbox = Outbox::default();
        let fault = Some(Fault { cause: "too large".into(), since: Instant::now() });
        outbox.end_parcel(Some(Parcel { report: report(0, 9), fault }));
        outbox.end_batch(None, Vec::new(), vec![report(1, 9)]);
        assert_eq!(outbox.take_parcel().unwrap().report, report(1, 9));
        outbox.end_parcel(None);
        outbox.take_parcel();
        assert_eq!((outbox.is_full(8), outbox.trouble()), (true, Some("too large")));
        outbox.end_parcel(None);
        assert_eq!((outbox.is_full(8), outbox.trouble()), (false, None));
    }
}
