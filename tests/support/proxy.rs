//! A TCP proxy that can go silent, as a network does: with no error and no closed connection.

use std::sync::{Arc, Mutex};

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::task::{JoinHandle, JoinSet};

use super::block_on;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    Both,
    /// Requests arrive, and their answers are held back.
    RequestsOnly,
    Silent,
}

pub(crate) struct Proxy {
    pub(crate) url: String,
    flow: watch::Sender<Flow>,
    connections: Arc<Mutex<JoinSet<()>>>,
    accepting: JoinHandle<()>,
}

impl Proxy {
    pub(crate) fn to(address: &str) -> Self {
        let (flow, connections) = (watch::Sender::new(Flow::Both), Arc::new(Mutex::new(JoinSet::new())));
        let (address, watched, opened) = (address.to_owned(), flow.subscribe(), connections.clone());
        block_on(async {
            let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
            let url = format!("http://{}", listener.local_addr().unwrap());
            let accepting = tokio::spawn(async move {
                while let Ok((client, _)) = listener.accept().await {
                    opened.lock().unwrap().spawn(relay(client, address.clone(), watched.clone()));
                }
            });
            Self { url, flow, connections, accepting }
        })
    }

    /// What was held back arrives late, when the flow allows it again.
    pub(crate) fn set(&self, flow: Flow) {
        self.flow.send_replace(flow);
    }

    /// Closes every connection, which loses what was held back, and forwards new ones.
    pub(crate) fn cut_and_restore(&self) {
        let mut connections = std::mem::take(&mut *self.connections.lock().unwrap());
        block_on(connections.shutdown());
        self.set(Flow::Both);
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.accepting.abort();
    }
}

async fn relay(mut client: TcpStream, address: String, flow: watch::Receiver<Flow>) {
    let Ok(mut server) = TcpStream::connect(address).await else { return };
    let _ = (client.set_nodelay(true), server.set_nodelay(true));
    let ((from_client, to_client), (from_server, to_server)) = (client.split(), server.split());
    tokio::select! {
        _ = pump(from_client, to_server, flow.clone(), |flow| *flow != Flow::Silent) => {}
        _ = pump(from_server, to_client, flow, |flow| *flow == Flow::Both) => {}
    }
}

async fn pump(
    mut from: impl AsyncRead + Unpin,
    mut to: impl AsyncWrite + Unpin,
    mut flow: watch::Receiver<Flow>,
    is_open: fn(&Flow) -> bool,
) -> Option<()> {
    let mut buffer = vec![0; 64 << 10];
    loop {
        let count = from.read(&mut buffer).await.unwrap_or(0);
        flow.wait_for(is_open).await.ok()?;
        (count > 0).then_some(())?;
        to.write_all(&buffer[..count]).await.ok()?;
    }
}
