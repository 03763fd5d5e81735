//! A solve's wall time, and whether it was suspended.

use std::time::Duration;

use nix::sys::wait::{Id, WaitPidFlag, WaitStatus, waitid};
use nix::time::ClockId;
use nix::unistd::Pid;

/// A longer gap between two looks means that the worker itself was stopped, frozen or asleep.
const LONGEST_GAP: Duration = Duration::from_millis(500);

/// Unlike `Instant`, this clock goes on while the machine sleeps, as HiGHS's does.
pub(crate) fn now() -> Duration {
    ClockId::CLOCK_BOOTTIME.now().map(Duration::from).unwrap_or_default()
}

/// Whether child `pid` has been stopped or continued since this was last asked.
pub(crate) fn was_signalled(pid: u32) -> bool {
    let news = WaitPidFlag::WSTOPPED | WaitPidFlag::WCONTINUED | WaitPidFlag::WNOHANG;
    matches!(
        waitid(Id::Pid(Pid::from_raw(pid as i32)), news),
        Ok(WaitStatus::Stopped(..) | WaitStatus::Continued(_))
    )
}

pub(crate) struct Stopwatch {
    started: Duration,
    looked_at: Duration,
    /// The time that counts towards an overrun, which leaves out the gaps.
    pub(crate) watched: Duration,
    pub(crate) was_suspended: bool,
}

impl Stopwatch {
    pub(crate) fn start() -> Self {
        let started = now();
        Self { started, looked_at: started, watched: Duration::ZERO, was_suspended: false }
    }

    pub(crate) fn since_last_look(&self) -> Duration {
        now() - self.looked_at
    }

    pub(crate) fn look(&mut self) {
        let gap = self.since_last_look();
        self.looked_at += gap;
        self.watched += gap.min(LONGEST_GAP);
        self.was_suspended |= gap > LONGEST_GAP;
    }

    pub(crate) fn elapsed(&self) -> Duration {
        now() - self.started
    }
}
