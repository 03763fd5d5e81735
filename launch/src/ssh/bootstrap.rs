//! From a bare `sh` on a host to a running agent.

use std::io;

use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::time::timeout;

use super::AGENT_SUBCOMMAND;
use super::tunnel::{SILENCE_LIMIT, send_all};
use crate::cargo::Cargo;

const SCRIPT: &str = include_str!("bootstrap.sh");
const WANTS_PROGRAM: &[u8] = b"evenload-wants-program\n";
/// The agent's first line.
pub(super) const GREETING: &[u8] = b"evenload-agent\n";
/// How much a user's login scripts may print before it.
const MAX_CHATTER: u64 = 1 << 20;

/// Returns once the agent has greeted. `on_copy` is called if the host lacks the program.
pub(super) async fn start_agent(
    shell: &mut (impl AsyncBufRead + AsyncWrite + Unpin),
    program: &Cargo,
    on_copy: impl Fn(),
) -> io::Result<()> {
    let (digest, size, machine) = (&program.digest, program.bytes.len(), std::env::consts::ARCH);
    let values =
        format!("system='Linux {machine}' digest={digest} size={size} subcommand={AGENT_SUBCOMMAND}");
    // The braces make the shell read the whole script before it runs any, and so before the program follows.
    shell.write_all(format!("{{\n{values}\n{SCRIPT}}}\n").as_bytes()).await?;
    shell.flush().await?;
    let mut output = shell.take(MAX_CHATTER);
    loop {
        let mut line = Vec::new();
        match timeout(3 * SILENCE_LIMIT, output.read_until(b'\n', &mut line)).await?? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            _ if line.ends_with(GREETING) => return Ok(()),
            _ if line == WANTS_PROGRAM => {
                on_copy();
                send_all(output.get_mut(), &program.bytes).await?;
            }
            _ => {}
        }
    }
}
