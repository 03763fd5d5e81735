//! Real evenload processes on a real Postgres, for the system tests and the throughput benchmark.

pub(crate) mod instances;
pub(crate) mod process;
mod programs;
mod proxy;
mod puppet;
mod site;
mod sshd;

use std::io::{self, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

pub(crate) use process::{Coordinator, Process, first_cpu, send, status_field};
pub(crate) use programs::{CHECKOUT, python, succeed, venv_program};
pub(crate) use proxy::{Flow, Proxy};
pub(crate) use puppet::{Puppet, honest_report};
pub(crate) use site::{Site, evenload};
pub(crate) use sshd::Ssh;

/// Only a test that has failed waits this long. A shared solve can take minutes on a slow, busy machine.
const PATIENCE: Duration = Duration::from_secs(600);

/// Polls until `probe` gives a value.
#[track_caller]
pub(crate) fn wait_for<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(value) = probe() {
            return value;
        }
        assert!(began.elapsed() < PATIENCE, "gave up waiting for: {what}");
        thread::sleep((began.elapsed() / 10).clamp(Duration::from_millis(10), Duration::from_millis(100)));
    }
}

#[track_caller]
pub(crate) fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    wait_for(what, || holds().then_some(()));
}

/// The whole answer to an HTTP GET, from its status line on.
pub(crate) fn http_get(address: &str, path: &str, authorization: &str) -> String {
    let mut stream = TcpStream::connect(address).unwrap();
    let headers = format!("host: {address}\r\nauthorization: {authorization}\r\nconnection: close");
    stream.write_all(format!("GET {path} HTTP/1.1\r\n{headers}\r\n\r\n").as_bytes()).unwrap();
    io::read_to_string(stream).unwrap()
}

/// A port for a server that cannot choose its own. It is below those that the kernel hands out, so that
/// no connection takes it meanwhile.
pub(crate) fn free_port() -> u16 {
    wait_for("a free port", || {
        Some(fastrand::u16(10_000..30_000)).filter(|&port| TcpListener::bind(("127.0.0.1", port)).is_ok())
    })
}

pub(crate) fn block_on<T>(future: impl Future<Output = T>) -> T {
    static RUNTIME: LazyLock<tokio::runtime::Runtime> =
        LazyLock::new(|| tokio::runtime::Runtime::new().unwrap());
    RUNTIME.block_on(future)
}
