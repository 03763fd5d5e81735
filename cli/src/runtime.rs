//! Runs a command's asynchronous part, and tells it of SIGINT, SIGTERM and SIGHUP.

use std::fs;

use anyhow::Result;
use nix::sys::signal::Signal::{self, SIGHUP, SIGINT, SIGTERM};
use tokio::signal::unix::{self, SignalKind};
use tokio_util::sync::CancellationToken;

use crate::exit::Interrupted;

/// The signals that ask a program to end.
pub(crate) struct Signals {
    interrupt: unix::Signal,
    terminate: unix::Signal,
    /// None under `nohup`.
    hangup: Option<unix::Signal>,
}

impl Signals {
    fn listen() -> Result<Self> {
        let hangup = (!is_ignored(SIGHUP)).then(|| unix::signal(SignalKind::hangup())).transpose()?;
        let (interrupt, terminate) =
            (unix::signal(SignalKind::interrupt())?, unix::signal(SignalKind::terminate())?);
        Ok(Self { interrupt, terminate, hangup })
    }

    /// Calls `stop` at the first signal, and exits at a later Ctrl-C. `timeout` sends its SIGTERM twice.
    async fn stop_with(mut self, stop: impl FnOnce()) {
        self.next().await;
        stop();
        while self.next().await != SIGINT {}
        std::process::exit(130);
    }

    /// A hangup counts as SIGTERM.
    pub(crate) async fn next(&mut self) -> Signal {
        tokio::select! {
            _ = self.interrupt.recv() => SIGINT,
            _ = self.terminate.recv() => SIGTERM,
            Some(()) = async { self.hangup.as_mut()?.recv().await } => SIGTERM,
        }
    }
}

fn is_ignored(signal: Signal) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal as i32 - 1) & 1 == 1)
}

/// Runs `work`, which sees to the signals itself.
pub(crate) fn with_signals<T>(work: impl AsyncFnOnce(Signals) -> Result<T>) -> Result<T> {
    let runtime = tokio::runtime::Runtime::new()?;
    let result = runtime.block_on(async { work(Signals::listen()?).await });
    // A thread that is reading standard input would never end.
    runtime.shutdown_background();
    result
}

/// Runs `work`, which winds up by itself when its token is cancelled. A second Ctrl-C does not wait for that.
pub(crate) fn until_stopped<T>(work: impl AsyncFnOnce(CancellationToken) -> Result<T>) -> Result<T> {
    with_signals(async |signals| {
        let stop = CancellationToken::new();
        let stopper = stop.clone();
        tokio::spawn(signals.stop_with(move || stopper.cancel()));
        work(stop).await
    })
}

/// Runs `work`, and drops it at a signal, so that what it holds is let go in good order.
pub(crate) fn interruptible<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    until_stopped(async |stop| unless_stopped(&stop, work).await)
}

pub(crate) async fn unless_stopped<T>(
    stop: &CancellationToken,
    work: impl Future<Output = Result<T>>,
) -> Result<T> {
    stop.run_until_cancelled(work).await.unwrap_or_else(|| Err(Interrupted.into()))
}

/// For a command with no runtime: calls `stop` at the first signal. A second Ctrl-C does not wait for that to work.
pub(crate) fn on_stop_signal(stop: impl FnOnce() + Send + 'static) -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let signals = runtime.block_on(async { Signals::listen() })?;
    std::thread::Builder::new().spawn(move || runtime.block_on(signals.stop_with(stop)))?;
    Ok(())
}
