//! What a solver process writes, kept within a bound.

use std::io::{self, PipeReader, PipeWriter, Read};

use nix::fcntl::{FcntlArg, OFlag, fcntl};

const KEPT_BYTES: usize = 1500;

pub(super) struct Output {
    pipe: PipeReader,
    tail: Vec<u8>,
}

impl Output {
    /// With the end that the process writes to.
    pub(super) fn new() -> io::Result<(Self, PipeWriter)> {
        let (pipe, writer) = io::pipe()?;
        fcntl(&pipe, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        Ok((Self { pipe, tail: Vec::new() }, writer))
    }

    /// Takes what is in the pipe, so that the process never waits to write.
    pub(super) fn drain(&mut self) {
        // It ends with an error when the pipe is empty, and keeps what it has read.
        let _ = (&self.pipe).take(1 << 20).read_to_end(&mut self.tail);
        self.tail.drain(..self.tail.len().saturating_sub(KEPT_BYTES));
    }

    pub(super) fn last_words(&mut self) -> String {
        self.drain();
        String::from_utf8_lossy(&self.tail).split_whitespace().collect::<Vec<_>>().join(" ")
    }
}
