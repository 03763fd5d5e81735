//! An sshd of the test's own, and an `ssh` that knows only the test's configuration.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use nix::unistd::Uid;

use super::succeed;

/// The keys and configurations, in a folder.
pub(crate) struct Ssh {
    folder: PathBuf,
}

impl Ssh {
    pub(crate) fn new(folder: &Path) -> Self {
        fs::create_dir_all(folder.join("bin")).unwrap();
        for key in ["host-key", "user-key", "other-key"] {
            succeed(
                Command::new("ssh-keygen")
                    .args(["-q", "-t", "ed25519", "-N", "", "-f"])
                    .arg(folder.join(key)),
            );
        }
        let ssh = Self { folder: folder.to_owned() };
        fs::write(folder.join("known-hosts"), format!("test-host {}", ssh.read("host-key.pub"))).unwrap();
        // ssh finds ~/.ssh through the user database and not through HOME, so only -F keeps the real one out.
        let wrapper = format!("#!/bin/sh\nexec /usr/bin/ssh -F {} \"$@\"\n", folder.join("config").display());
        fs::write(folder.join("bin/ssh"), wrapper).unwrap();
        fs::set_permissions(folder.join("bin/ssh"), Permissions::from_mode(0o755)).unwrap();
        ssh
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.join(name)).unwrap()
    }

    /// Writes the user's configuration: `hosts`, and then what holds for all.
    pub(crate) fn configure(&self, hosts: &str) {
        let folder = self.folder.display();
        let common = format!(
            "Host *\n  HostKeyAlias test-host\n  UserKnownHostsFile {folder}/known-hosts\n  GlobalKnownHostsFile /dev/null
  IdentityFile {folder}/user-key\n  IdentitiesOnly yes\n  IdentityAgent none\n"
        );
        fs::write(self.folder.join("config"), format!("{hosts}\n{common}")).unwrap();
    }

    /// A `PATH` on which `ssh` is ours.
    pub(crate) fn search_path(&self) -> String {
        format!("{}/bin:/usr/bin:/bin", self.folder.display())
    }

    /// The command line of a server at `address` that lets in the key `accepted` and forwards no port. Its sessions
    /// get `variables`.
    pub(crate) fn server(&self, address: &str, accepted: &str, variables: &[(&str, &str)]) -> Vec<String> {
        if Uid::effective().is_root() {
            fs::create_dir_all("/run/sshd").unwrap();
        }
        let folder = self.folder.display();
        let variables: Vec<_> = variables.iter().map(|(name, value)| format!("\"{name}={value}\"")).collect();
        let settings = format!(
            "ListenAddress {address}\nHostKey {folder}/host-key\nAuthorizedKeysFile {folder}/{accepted}.pub\nPidFile none
StrictModes no\nUsePAM no\nPasswordAuthentication yes\nDisableForwarding yes\nPermitUserRC no\nSetEnv {}\n",
            variables.join(" ")
        );
        let file = self.folder.join(format!("sshd-{address}.conf"));
        fs::write(&file, settings).unwrap();
        ["/usr/sbin/sshd", "-D", "-e", "-f", file.to_str().unwrap()].map(str::to_owned).into()
    }
}
