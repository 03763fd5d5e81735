//! A host as `ssh` takes it, and the command that reaches it.

use std::fmt;
use std::process::Stdio;
use std::str::FromStr;

use nix::sys::prctl::set_pdeathsig;
use nix::sys::signal::Signal;
use tokio::process::Command;

/// A destination such as `lab1`, `me@lab3` or `ssh://lab4:2222`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Host(String);

impl FromStr for Host {
    type Err = String;

    /// A `ProxyCommand` in the user's configuration puts the name into a shell's command line, unquoted. So only
    /// what means nothing to a shell is let through.
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let is_plain = |letter: char| letter.is_alphanumeric() || "._-@:/%+[]".contains(letter);
        let starts_like_a_flag = text.split(['@', '/']).any(|part| part.starts_with('-'));
        match text.chars().find(|&letter| !is_plain(letter)) {
            Some(letter) => {
                Err(format!("a host's name cannot hold {letter:?}; give the host an alias in ~/.ssh/config"))
            }
            None if text.is_empty() || starts_like_a_flag => {
                Err("expected a host such as lab1, me@lab1 or ssh://lab1:2222".to_owned())
            }
            None => Ok(Self(text.to_owned())),
        }
    }
}

impl fmt::Display for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Host {
    pub(super) fn log_name(&self) -> String {
        format!("ssh-{}.log", self.0.replace('/', "_"))
    }

    /// Runs `sh` there. The user's login shell, whichever it is, reads only that one word. No option touches how
    /// the host or the user is authenticated.
    #[expect(unsafe_code, reason = "a session and a death signal can only be set between fork and exec")]
    pub(super) fn shell(&self) -> Command {
        let mut ssh = Command::new("ssh");
        ssh.args([
            "-T",
            "-x",
            "-o",
            "BatchMode=yes",
            "-o",
            "RemoteCommand=none",
            "-o",
            "ClearAllForwardings=yes",
        ]);
        ssh.args(["--", &self.0, "sh"]).env_clear().envs(evenload_supervisor::environment_without_secrets());
        // BatchMode does not reach a jump host's ssh, which must not ask for a password either.
        ssh.env("SSH_ASKPASS_REQUIRE", "never");
        ssh.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).kill_on_drop(true);
        // In a session of its own it has no terminal to ask on, and outlasts a Ctrl-C until its worker has
        // handed back its tasks.
        // SAFETY: both are single system calls, which take no lock and allocate nothing.
        unsafe { ssh.pre_exec(|| Ok(nix::unistd::setsid().and(set_pdeathsig(Signal::SIGTERM))?)) };
        ssh
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_ssh_or_a_shell_could_act_on_is_refused() {
        for name in
            ["lab1", " me@lab-3.example.org", "ssh://me@lab:2222", "fe80::1%eth0", "ssh://[::1]:22", "büro"]
        {
            assert_eq!(name.parse::<Host>().unwrap().to_string(), name.trim());
        }
        for name in
            ["", "-oProxyCommand=x", "me@-x", "ssh://-x", "a b", "a;b", "$(a)", "`a`", "a\nb", "a'b", "a|b"]
        {
            assert!(name.parse::<Host>().is_err(), "{name}");
        }
    }
}
