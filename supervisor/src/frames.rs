//! Messages over a socket, each after its length. A call that times out can be made again.

use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use prost::Message;

const HEADER: usize = size_of::<u32>();
const CHUNK: usize = 64 << 10;

pub(crate) struct Frames {
    socket: UnixStream,
    outgoing: Vec<u8>,
    sent: usize,
    incoming: Vec<u8>,
    chunk: Box<[u8]>,
}

impl Frames {
    pub(crate) fn new(socket: UnixStream) -> Self {
        Self { socket, outgoing: Vec::new(), sent: 0, incoming: Vec::new(), chunk: vec![0; CHUNK].into() }
    }

    /// Adds a message to what [`Frames::flush`] sends.
    pub(crate) fn push(&mut self, message: &impl Message) {
        let start = self.outgoing.len();
        self.outgoing.extend([0; HEADER]);
        message.encode(&mut self.outgoing).expect("a Vec grows to fit");
        let length = (self.outgoing.len() - start - HEADER) as u32;
        self.outgoing[start..start + HEADER].copy_from_slice(&length.to_le_bytes());
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        while self.sent < self.outgoing.len() {
            self.sent += self.socket.write(&self.outgoing[self.sent..])?;
        }
        self.outgoing.clear();
        self.outgoing.shrink_to(CHUNK);
        self.sent = 0;
        Ok(())
    }

    /// Shows the other side the end of the stream. It can still answer.
    pub(crate) fn hang_up(&self) {
        let _ = self.socket.shutdown(Shutdown::Write);
    }

    /// Whether a message has begun to arrive, or the stream has ended.
    pub(crate) fn has_input(&self) -> bool {
        let is_readable =
            || poll(&mut [PollFd::new(self.socket.as_fd(), PollFlags::POLLIN)], PollTimeout::ZERO);
        !self.incoming.is_empty() || is_readable().is_ok_and(|ready| ready > 0)
    }

    /// The next message. The end of the stream is [`ErrorKind::UnexpectedEof`].
    pub(crate) fn receive<M: Message + Default>(&mut self) -> io::Result<M> {
        loop {
            if let Some((header, rest)) = self.incoming.split_first_chunk::<HEADER>()
                && let Some(body) = rest.get(..u32::from_le_bytes(*header) as usize)
            {
                let (message, length) = (M::decode(body), body.len());
                self.incoming.drain(..HEADER + length);
                self.incoming.shrink_to(CHUNK);
                return message.map_err(io::Error::other);
            }
            match self.socket.read(&mut self.chunk)? {
                0 => return Err(ErrorKind::UnexpectedEof.into()),
                count => self.incoming.extend(&self.chunk[..count]),
            }
        }
    }
}

/// Whether the call only timed out or was interrupted.
pub(crate) fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)
}
