//! Runs a command's asynchronous part, and tells it of SIGINT and SIGTERM.

use anyhow::Result;
use tokio::signal::unix::{SignalKind, signal};
use tokio_util::sync::CancellationToken;

use crate::exit::Interrupted;

/// Runs `work`, which winds up by itself when its token is cancelled. A second Ctrl-C does not wait for that.
pub(crate) fn until_stopped<T>(work: impl AsyncFnOnce(CancellationToken) -> Result<T>) -> Result<T> {
    let runtime = tokio::runtime::Runtime::new()?;
    let result = runtime.block_on(async {
        let (mut interrupt, mut terminate) =
            (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
        let stop = CancellationToken::new();
        let stopper = stop.clone();
        tokio::spawn(async move {
            tokio::select! {
                _ = interrupt.recv() => {}
                _ = terminate.recv() => {}
            }
            stopper.cancel();
            interrupt.recv().await;
            std::process::exit(130);
        });
        work(stop).await
    });
    // A thread that is reading standard input would never end.
    runtime.shutdown_background();
    result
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
