//! A TCP proxy that can be slow, or go silent as a network does: with no error and no closed connection.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream, UnixStream};
use tokio::sync::watch;
use tokio::task::{JoinHandle, JoinSet};

use super::block_on;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    Both,
    /// Both, at this many bytes a second each.
    Slow(u32),
    /// Requests arrive, and their answers are held back.
    RequestsOnly,
    Silent,
}

pub(crate) struct Proxy {
    pub(crate) url: String,
    pub(crate) port: u16,
    state: Arc<Mutex<State>>,
    accepting: JoinHandle<()>,
}

struct State {
    flow: watch::Sender<Flow>,
    forgotten: Vec<watch::Sender<Flow>>,
    connections: JoinSet<()>,
}

impl Proxy {
    /// `address` is a host and a port, or the path of a Unix socket.
    pub(crate) fn to(address: &str) -> Self {
        let state = State {
            flow: watch::Sender::new(Flow::Both),
            forgotten: Vec::new(),
            connections: JoinSet::new(),
        };
        let state = Arc::new(Mutex::new(state));
        let (address, shared) = (address.to_owned(), state.clone());
        block_on(async {
            let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
            let port = listener.local_addr().unwrap().port();
            let accepting = tokio::spawn(async move {
                while let Ok((client, _)) = listener.accept().await {
                    let mut state = shared.lock().unwrap();
                    let flow = state.flow.subscribe();
                    state.connections.spawn(relay(client, address.clone(), flow));
                }
            });
            Self { url: format!("http://127.0.0.1:{port}"), port, state, accepting }
        })
    }

    /// The URL of the database behind it.
    pub(crate) fn database_url(&self) -> String {
        format!("postgres://evenload@127.0.0.1:{}/postgres", self.port)
    }

    /// What was held back arrives late, when the flow allows it again.
    pub(crate) fn set(&self, flow: Flow) {
        self.state.lock().unwrap().flow.send_replace(flow);
    }

    /// Closes every connection, which loses what was held back, and forwards new ones.
    pub(crate) fn cut_and_restore(&self) {
        let mut connections = std::mem::take(&mut self.state.lock().unwrap().connections);
        block_on(connections.shutdown());
        self.set(Flow::Both);
    }

    /// Closes the connections that were forgotten, as the server's keepalive does at last.
    pub(crate) fn cut_forgotten(&self) {
        self.state.lock().unwrap().forgotten.clear();
    }

    /// Leaves every connection silent for good, and forwards new ones, as a firewall that has restarted.
    pub(crate) fn forget_connections(&self) {
        let mut state = self.state.lock().unwrap();
        let old = std::mem::replace(&mut state.flow, watch::Sender::new(Flow::Both));
        old.send_replace(Flow::Silent);
        state.forgotten.push(old);
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.accepting.abort();
    }
}

async fn relay(client: TcpStream, address: String, flow: watch::Receiver<Flow>) {
    let _ = client.set_nodelay(true);
    if let Ok(server) = UnixStream::connect(&address).await {
        join(client, server, flow).await;
    } else if !address.starts_with('/')
        && let Ok(server) = TcpStream::connect(address).await
    {
        let _ = server.set_nodelay(true);
        join(client, server, flow).await;
    }
}

async fn join(mut client: TcpStream, server: impl AsyncRead + AsyncWrite, flow: watch::Receiver<Flow>) {
    let ((from_client, to_client), (from_server, to_server)) = (client.split(), tokio::io::split(server));
    tokio::select! {
        _ = pump(from_client, to_server, flow.clone(), |flow| *flow != Flow::Silent) => {}
        _ = pump(from_server, to_client, flow, |flow| matches!(flow, Flow::Both | Flow::Slow(_))) => {}
    }
}

async fn pump(
    mut from: impl AsyncRead + Unpin,
    mut to: impl AsyncWrite + Unpin,
    mut flow: watch::Receiver<Flow>,
    is_open: fn(&Flow) -> bool,
) -> Option<()> {
    let mut buffer = vec![0; 16 << 10];
    loop {
        let count = from.read(&mut buffer).await.unwrap_or(0);
        let now = *flow.wait_for(is_open).await.ok()?;
        (count > 0).then_some(())?;
        if let Flow::Slow(rate) = now {
            tokio::time::sleep(Duration::from_secs(count as u64) / rate).await;
        }
        to.write_all(&buffer[..count]).await.ok()?;
    }
}
