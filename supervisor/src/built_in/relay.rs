//! The worker's side of a resumable solve: passes its exchanges on to the coordinator, and the answers back.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use evenload_proto::v1;

/// How long the coordinator has for a solve's last news. Without them, the solve goes on from the ones before.
const LAST_CALL: Duration = Duration::from_secs(6);

/// What a worker does for a solve that is under way.
pub trait Office {
    /// Notes how the solve stands.
    fn show(&self, standing: v1::Standing);

    /// Sends `request` until it is answered, or its lease is given up.
    fn exchange(&self, request: v1::ExchangeRequest) -> Receiver<v1::ExchangeResponse>;
}

pub(super) struct Relay<'a> {
    office: &'a dyn Office,
    lease: Option<v1::Lease>,
    /// The coordinator gets the requests one at a time.
    waiting: VecDeque<v1::ExchangeRequest>,
    awaited: Option<Receiver<v1::ExchangeResponse>>,
}

impl<'a> Relay<'a> {
    pub(super) fn new(office: &'a dyn Office, task: &v1::Task) -> Self {
        Self { office, lease: task.lease.clone(), waiting: VecDeque::new(), awaited: None }
    }

    pub(super) fn show(&self, standing: v1::Standing) {
        self.office.show(v1::Standing { lease: self.lease.clone(), ..standing });
    }

    pub(super) fn send(&mut self, request: v1::ExchangeRequest) {
        self.waiting.push_back(v1::ExchangeRequest { lease: self.lease.clone(), ..request });
    }

    /// The next answer, if one is due and comes within `patience`.
    pub(super) fn answer(&mut self, patience: Duration) -> Option<v1::ExchangeResponse> {
        let awaited =
            self.awaited.take().or_else(|| Some(self.office.exchange(self.waiting.pop_front()?)))?;
        match awaited.recv_timeout(patience) {
            Ok(answer) => Some(answer),
            Err(RecvTimeoutError::Disconnected) => Some(v1::ExchangeResponse::default()),
            Err(RecvTimeoutError::Timeout) => {
                self.awaited = Some(awaited);
                None
            }
        }
    }

    pub(super) fn is_waiting(&self) -> bool {
        self.awaited.is_some() || !self.waiting.is_empty()
    }

    /// Waits for what has been sent to arrive.
    pub(super) fn finish(mut self) {
        let began = Instant::now();
        while self.answer(LAST_CALL.saturating_sub(began.elapsed())).is_some() {}
    }
}
