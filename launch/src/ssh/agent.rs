//! What runs on a host of `--ssh`: a worker, whose coordinator is at the other end of standard input and output.

use std::fs::File;
use std::io;
use std::net::Ipv4Addr;
use std::os::fd::AsFd;
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixListener, UnixStream};
use std::time::Duration;

use evenload_proto::{Join, Remote};
use nix::unistd::{Uid, dup2_stdin, dup2_stdout};
use tokio::io::{AsyncRead, AsyncWrite, BufReader};
use tokio::net::TcpListener;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

use super::tunnel::send_all;
use super::{bootstrap, briefing, tunnel};

/// The argument with which this program, run on another host, must call [`be_agent`].
pub const AGENT_SUBCOMMAND: &str = "worker-over-ssh";
/// How long a worker that can deliver nothing has to end its solvers.
const WIND_UP: Duration = Duration::from_secs(2);

/// What the agent's worker is to be.
pub struct Assignment {
    /// The coordinator, through the tunnel.
    pub coordinators: Vec<Remote>,
    /// The flags of `evenload worker`.
    pub worker_flags: Vec<String>,
    /// How the run names this host.
    pub place: String,
    /// Cancelled when the worker must end.
    pub stop: CancellationToken,
}

/// Why an agent has ended its worker.
#[derive(Debug, thiserror::Error)]
pub enum AgentError {
    /// The launcher is gone, or something failed on the way to it.
    #[error("the connection to the run is lost")]
    Lost(#[from] io::Error),
    /// The run has started another worker here.
    #[error("the run has started another worker on this host; does --ssh name it twice?")]
    Replaced,
}

/// Takes the launcher's briefing, and runs `work` for as long as the launcher is there.
pub async fn be_agent<T>(work: impl AsyncFnOnce(Assignment) -> T) -> Result<T, AgentError> {
    let mut pipes = BufReader::new(take_standard_streams()?);
    send_all(&mut pipes, bootstrap::GREETING).await?;
    let briefing =
        briefing::take(&mut pipes, std::env::current_exe()?.parent().unwrap_or("/".as_ref())).await?;
    let seat = take_seat(&briefing.tag).await;

    let entrance = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
    let mut join = Join::parse(&briefing.join).map_err(io::Error::other)?;
    let scheme = if join.certificate.is_some() { "https" } else { "http" };
    join.addresses = vec![format!("{scheme}://{}", entrance.local_addr()?)];
    let (coordinators, stop) = (join.remotes(false).map_err(io::Error::other)?, CancellationToken::new());
    let (worker_flags, place) = (briefing.worker_flags, briefing.place);

    let mut worker =
        std::pin::pin!(work(Assignment { coordinators, worker_flags, place, stop: stop.clone() }));
    let cause = tokio::select! {
        ended = &mut worker => return Ok(ended),
        Err(error) = tunnel::carry(pipes, entrance, &stop) => AgentError::Lost(error),
        () = until_replaced(seat.as_ref()) => AgentError::Replaced,
    };
    stop.cancel();
    let _ = timeout(WIND_UP, worker).await;
    Err(cause)
}

/// Moves them to other descriptors, so that nothing that prints can write into the tunnel.
fn take_standard_streams() -> io::Result<impl AsyncRead + AsyncWrite + Unpin> {
    let [input, output] =
        [io::stdin().as_fd().try_clone_to_owned()?, io::stdout().as_fd().try_clone_to_owned()?]
            .map(|stream| tokio::fs::File::from_std(stream.into()));
    let nothing = File::options().read(true).write(true).open("/dev/null")?;
    dup2_stdin(&nothing).and(dup2_stdout(&nothing))?;
    Ok(tokio::io::join(input, output))
}

/// After a drop, the run's last worker here may not have noticed yet, and two would spoil each other's times. So
/// each holds a socket that is named after the run, and makes way for whoever calls it.
async fn take_seat(tag: &str) -> Option<tokio::net::UnixListener> {
    let name = SocketAddr::from_abstract_name(format!("{tag}-{}", Uid::current())).ok()?;
    for _ in 0..100 {
        match UnixListener::bind_addr(&name) {
            Ok(seat) => return seat.set_nonblocking(true).and_then(|()| seat.try_into()).ok(),
            Err(_) => _ = UnixStream::connect_addr(&name),
        }
        sleep(WIND_UP / 20).await;
    }
    tracing::warn!("an earlier worker of this run may still be running on this host");
    None
}

async fn until_replaced(seat: Option<&tokio::net::UnixListener>) {
    while let Some(seat) = seat
        && let Ok((caller, _)) = seat.accept().await
    {
        if caller.peer_cred().is_ok_and(|caller| caller.uid() == Uid::current().as_raw()) {
            return;
        }
    }
    std::future::pending().await
}
