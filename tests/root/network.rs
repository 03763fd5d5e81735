//! Hosts on one machine: each is a network namespace, with a cable to a bridge in another.

use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};

use nix::sys::signal::Signal;

use crate::named;
use crate::support::{send, succeed};

/// No link leads out of the namespaces.
pub(crate) struct Network {
    name: String,
    hosts: &'static [&'static str],
}

#[track_caller]
fn ip(line: &str) -> String {
    succeed(Command::new("ip").args(line.split(' ')))
}

impl Network {
    pub(crate) fn new(hosts: &'static [&'static str]) -> Self {
        static MADE: AtomicU32 = AtomicU32::new(0);
        let name = format!("evenload-{}-{}", std::process::id(), MADE.fetch_add(1, Ordering::Relaxed));
        let network = Self { name, hosts };
        let switch = network.namespace("switch");
        ip(&format!("netns add {switch}"));
        ip(&format!("-n {switch} link add lan up type bridge"));
        for host in hosts {
            let inside = network.namespace(host);
            ip(&format!("netns add {inside}"));
            ip(&format!("-n {switch} link add to-{host} up type veth peer name eth0 netns {inside}"));
            ip(&format!("-n {inside} address add {}/24 dev eth0", network.address(host)));
            ip(&format!("-n {inside} link set eth0 up"));
            ip(&format!("-n {inside} link set lo up"));
            network.connect(host);
        }
        network
    }

    fn namespace(&self, host: &str) -> String {
        format!("{}-{host}", self.name)
    }

    pub(crate) fn address(&self, host: &str) -> String {
        format!("10.77.0.{}", 1 + self.hosts.iter().position(|&known| known == host).unwrap())
    }

    pub(crate) fn connect(&self, host: &str) {
        ip(&format!("-n {} link set to-{host} master lan", self.namespace("switch")));
    }

    /// The host's link stays up, and its packets vanish.
    pub(crate) fn cut_off(&self, host: &str) {
        ip(&format!("-n {} link set to-{host} nomaster", self.namespace("switch")));
    }

    /// The start of a command line that runs the rest on `host`, under that name and with mounts of its own.
    pub(crate) fn on(&self, host: &str) -> Vec<String> {
        ["ip", "netns", "exec", &self.namespace(host)]
            .iter()
            .chain(&named(host))
            .map(|&word| word.into())
            .collect()
    }

    /// Every process on `host`.
    pub(crate) fn processes(&self, host: &str) -> Vec<u32> {
        ip(&format!("netns pids {}", self.namespace(host))).lines().map(|pid| pid.parse().unwrap()).collect()
    }
}

impl Drop for Network {
    fn drop(&mut self) {
        for host in self.hosts.iter().chain(&["switch"]) {
            let run = |action| Command::new("ip").args(["netns", action, &self.namespace(host)]).output();
            let left = run("pids").map(|output| String::from_utf8_lossy(&output.stdout).into_owned());
            left.unwrap_or_default().lines().flat_map(str::parse).for_each(|pid| send(pid, Signal::SIGKILL));
            let _ = run("delete");
        }
    }
}
