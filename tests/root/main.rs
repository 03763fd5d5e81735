//! The tests that need root: `make test-slurm` and `make test-hosts`.

#[path = "../support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "these tests need only part of the system tests' support")]
mod support;

mod hosts;
mod network;
mod shared_folder;
mod slurm;
mod ssh;

/// The start of a command line that runs the rest under a host name of its own.
fn named(host: &str) -> [&str; 6] {
    assert!(nix::unistd::Uid::effective().is_root(), "this test needs root");
    ["unshare", "--uts", "sh", "-c", r#"hostname "$0" && exec "$@""#, host]
}
