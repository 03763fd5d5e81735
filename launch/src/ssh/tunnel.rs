//! Many TCP connections over one pair of pipes. Each is a stream of HTTP/2, which gives it flow control of its own.
//!
//! The agent opens the streams. Its first is the *pulse*: both ends send a byte on it every two seconds, and give
//! up when none comes, since a cut cable closes nothing. On it the launcher also asks the agent to stop.

use std::future::poll_fn;
use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use bytes::Bytes;
use h2::{RecvStream, SendStream};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

pub(super) const SILENCE_LIMIT: Duration = Duration::from_secs(20);
const BEAT_EVERY: Duration = Duration::from_secs(2);
const BEAT: &[u8] = b".";
const STOP: &[u8] = b"!";
/// The most that one connection may have under way, and so in front of the pulse on a slow link.
const STREAM_WINDOW: u32 = 256 << 10;
const WHOLE_WINDOW: u32 = 16 << 20;
const PART: usize = 64 << 10;

type Stream = (SendStream<Bytes>, RecvStream);

/// The launcher's end: joins each stream to `port`, until the pipes close or fall silent. Cancelling `stop` asks
/// the agent to stop.
pub(super) async fn serve(
    pipes: impl AsyncRead + AsyncWrite + Unpin,
    port: SocketAddr,
    stop: CancellationToken,
    on_open: impl Fn(),
) -> io::Result<()> {
    let mut settings = h2::server::Builder::new();
    settings.initial_window_size(STREAM_WINDOW).initial_connection_window_size(WHOLE_WINDOW);
    let mut tunnel =
        timeout(3 * SILENCE_LIMIT, settings.handshake(pipes)).await?.map_err(io::Error::other)?;
    let mut accept = async || -> io::Result<Stream> {
        let (request, mut answer) =
            tunnel.accept().await.ok_or(io::ErrorKind::UnexpectedEof)?.map_err(io::Error::other)?;
        Ok((
            answer.send_response(http::Response::new(()), false).map_err(io::Error::other)?,
            request.into_body(),
        ))
    };
    let pulse = timeout(SILENCE_LIMIT, accept()).await??;
    on_open();
    let mut connections = JoinSet::new();
    let forward = async {
        loop {
            let stream = accept().await?;
            connections.spawn(async move { splice(TcpStream::connect(port).await?, stream).await });
            while connections.try_join_next().is_some() {}
        }
    };
    tokio::select! {
        ended = forward => ended,
        ended = keep_pulse(pulse, &stop) => ended,
    }
}

/// The agent's end: carries each connection to `entrance`, until the pipes close or fall silent. It cancels `stop`
/// when the launcher asks for that.
pub(super) async fn carry(
    pipes: impl AsyncRead + AsyncWrite + Unpin,
    entrance: TcpListener,
    stop: &CancellationToken,
) -> io::Result<()> {
    let mut settings = h2::client::Builder::new();
    settings.initial_window_size(STREAM_WINDOW).initial_connection_window_size(WHOLE_WINDOW);
    let (streams, tunnel) = settings.handshake(pipes).await.map_err(io::Error::other)?;
    let open = || {
        let streams = streams.clone();
        async move {
            let request = http::Request::post("http://tunnel/").body(()).expect("the address is valid");
            let (answer, sender) = streams.ready().await?.send_request(request, false)?;
            Ok::<Stream, h2::Error>((sender, answer.await?.into_body()))
        }
    };
    let mut connections = JoinSet::new();
    let work = async {
        let pulse = timeout(SILENCE_LIMIT, open()).await?.map_err(io::Error::other)?;
        let forward = async {
            loop {
                let (connection, stream) = (entrance.accept().await?.0, open());
                connections
                    .spawn(async { splice(connection, stream.await.map_err(io::Error::other)?).await });
                while connections.try_join_next().is_some() {}
            }
        };
        tokio::select! {
            ended = forward => ended,
            ended = keep_pulse(pulse, stop) => ended,
        }
    };
    tokio::select! {
        ended = work => ended,
        _ = tunnel => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}

/// Keeps `stop` the same at both ends, until the other end is gone.
async fn keep_pulse((mut sender, mut receiver): Stream, stop: &CancellationToken) -> io::Result<()> {
    let beat = async {
        loop {
            let is_stopping = stop.is_cancelled();
            sender
                .send_data(Bytes::from_static(if is_stopping { STOP } else { BEAT }), false)
                .map_err(io::Error::other)?;
            tokio::select! {
                () = sleep(BEAT_EVERY) => {}
                () = stop.cancelled(), if !is_stopping => {}
            }
        }
    };
    let listen = async {
        while let Some(Ok(beats)) = timeout(SILENCE_LIMIT, receiver.data()).await? {
            let _ = receiver.flow_control().release_capacity(beats.len());
            if beats.ends_with(STOP) {
                stop.cancel();
            }
        }
        Err(io::ErrorKind::UnexpectedEof.into())
    };
    tokio::select! {
        ended = beat => ended,
        ended = listen => ended,
    }
}

async fn splice(mut connection: TcpStream, (mut sender, mut receiver): Stream) -> io::Result<()> {
    connection.set_nodelay(true)?;
    let (mut reader, mut writer) = connection.split();
    let outwards = async {
        let mut buffer = vec![0; PART];
        loop {
            let count = reader.read(&mut buffer).await?;
            let mut data = Bytes::copy_from_slice(&buffer[..count]);
            while !data.is_empty() {
                sender.reserve_capacity(data.len());
                while sender.capacity() == 0 {
                    let grown = poll_fn(|context| sender.poll_capacity(context)).await;
                    grown.ok_or(io::ErrorKind::BrokenPipe)?.map_err(io::Error::other)?;
                }
                let part = data.split_to(sender.capacity().min(data.len()));
                sender.send_data(part, false).map_err(io::Error::other)?;
            }
            if count == 0 {
                return sender.send_data(data, true).map_err(io::Error::other);
            }
        }
    };
    let inwards = async {
        while let Some(data) = receiver.data().await.transpose().map_err(io::Error::other)? {
            writer.write_all(&data).await?;
            receiver.flow_control().release_capacity(data.len()).map_err(io::Error::other)?;
        }
        writer.shutdown().await
    };
    tokio::try_join!(outwards, inwards).map(drop)
}

/// Writes `bytes`, however slowly, but not to a peer that has stopped taking them. ssh takes 2 MB ahead of its
/// peer, and then waits for much of that to arrive, so the limit is generous.
pub(super) async fn send_all(peer: &mut (impl AsyncWrite + Unpin), bytes: &[u8]) -> io::Result<()> {
    for part in bytes.chunks(PART) {
        timeout(3 * SILENCE_LIMIT, peer.write_all(part)).await??;
    }
    peer.flush().await
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn listener() -> (TcpListener, SocketAddr) {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        (listener, address)
    }

    #[tokio::test]
    async fn a_connection_that_is_not_read_holds_up_neither_another_nor_the_stop() {
        let ((server, port), (entrance, address)) = (listener().await, listener().await);
        let (near, far) = tokio::io::duplex(1000);
        let (asked, heard) = (CancellationToken::new(), CancellationToken::new());
        let test = async {
            let mut stalled = TcpStream::connect(address).await.unwrap();
            let _never_read = server.accept().await.unwrap();
            tokio::spawn(async move { stalled.write_all(&vec![0; 4 * WHOLE_WINDOW as usize]).await });

            let sent: Vec<u8> = (0..3_000_000u32).map(|index| (index % 251) as u8).collect();
            let (mut client, mut received) = (TcpStream::connect(address).await.unwrap(), Vec::new());
            let (mut reader, mut writer) = client.split();
            let echo = async {
                let (mut reader, mut writer) = server.accept().await?.0.into_split();
                tokio::io::copy(&mut reader, &mut writer).await
            };
            let send = async { writer.write_all(&sent).await.and(writer.shutdown().await) };
            tokio::try_join!(echo, send, reader.read_to_end(&mut received)).unwrap();
            assert!(received == sent);

            asked.cancel();
            heard.cancelled().await;
        };
        tokio::select! {
            ended = serve(near, port, asked.clone(), || ()) => panic!("{ended:?}"),
            ended = carry(far, entrance, &heard) => panic!("{ended:?}"),
            () = test => {}
        }
    }
}
