//! The join file: all that a worker needs to reach its coordinator.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::{AddressError, Remote, Security, Token};

const VERSION: u32 = 1;
const MAX_BYTES: u64 = 1 << 20;

/// Where a coordinator listens, what to trust there, and the workers' token.
#[derive(Clone, Debug)]
pub struct Join {
    /// URLs of the same coordinator, to be tried in turn.
    pub addresses: Vec<String>,
    /// The certificate that it shows, as PEM, unless it serves plaintext.
    pub certificate: Option<String>,
    /// The token to send.
    pub token: Token,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    evenload_join: u32,
    addresses: Vec<String>,
    certificate: Option<String>,
    token: String,
}

/// Why a join file cannot be used. It never quotes the file, which holds a secret.
#[derive(Debug, thiserror::Error)]
#[error("cannot use the join file {}: {cause}", path.display())]
pub struct JoinError {
    path: PathBuf,
    cause: String,
}

impl Join {
    /// Reads the file at `path`, which other users must not be able to read.
    pub fn read(path: &Path) -> Result<Self, JoinError> {
        let fault = |cause| JoinError { path: path.to_owned(), cause };
        Self::parse(&read_secret(path).map_err(|error| fault(error.to_string()))?).map_err(fault)
    }

    /// Reads what [`Join::to_json`] has written.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim_start_matches('\u{feff}');
        let version = serde_json::from_str::<serde_json::Value>(text).ok();
        if let Some(newer) =
            version.and_then(|it| it["evenload_join"].as_u64()).filter(|&it| it > VERSION.into())
        {
            return Err(format!("it has version {newer}, which only a later evenload reads"));
        }
        let document: Document = serde_json::from_str(text).map_err(|error| {
            format!(
                "line {}: this is not what a coordinator writes; copy the file again",
                error.line().max(1)
            )
        })?;
        if document.addresses.is_empty() {
            return Err("it lists no address".to_owned());
        }
        let token = document.token.parse().map_err(|error| format!("{error}"))?;
        Ok(Self { addresses: document.addresses, certificate: document.certificate, token })
    }

    /// The file's text. It holds the token.
    pub fn to_json(&self) -> String {
        let document = Document {
            evenload_join: VERSION,
            addresses: self.addresses.clone(),
            certificate: self.certificate.clone(),
            token: self.token.expose().to_owned(),
        };
        serde_json::to_string_pretty(&document).expect("texts can be written as JSON") + "\n"
    }

    /// A way to the coordinator for each address.
    pub fn remotes(&self, allow_plaintext: bool) -> Result<Vec<Remote>, AddressError> {
        let remote = |address: &String| match &self.certificate {
            Some(certificate) => Remote::pinned(address, &self.token, certificate),
            None => Remote::new(address, &self.token, &Security { trusted_pem: None, allow_plaintext }),
        };
        self.addresses.iter().map(remote).collect()
    }
}

/// The text of a file that holds a token. Its group may read it, which is how Kubernetes gives a secret to a
/// user other than root.
pub fn read_secret(path: &Path) -> io::Result<String> {
    let (file, mut text) = (File::open(path)?, String::new());
    if file.metadata()?.mode() & 0o027 != 0 {
        return Err(io::Error::other("other users have access to it; run `chmod 600` on it"));
    }
    file.take(MAX_BYTES).read_to_string(&mut text)?;
    Ok(text)
}

/// The coordinators that a worker tries in turn.
#[derive(Clone, Debug, Default)]
pub struct Coordinators {
    remotes: Vec<Remote>,
    /// The join file that named them, and whether plaintext is allowed.
    source: Option<(PathBuf, bool)>,
    are_patient: bool,
}

impl From<Vec<Remote>> for Coordinators {
    fn from(remotes: Vec<Remote>) -> Self {
        Self { remotes, ..Self::default() }
    }
}

impl Coordinators {
    /// Those of the join file at `path`, now and whenever it changes.
    pub fn following(path: &Path, allow_plaintext: bool) -> Result<Self, JoinError> {
        let remotes = Join::read(path)?.remotes(allow_plaintext);
        let remotes =
            remotes.map_err(|cause| JoinError { path: path.to_owned(), cause: cause.to_string() })?;
        Ok(Self { remotes, source: Some((path.to_owned(), allow_plaintext)), are_patient: false })
    }

    /// Reads the join file again, since a coordinator that restarts may move. If the file has become
    /// unreadable, the old addresses are still the best guess.
    pub fn look_again(&mut self) {
        if let Some((path, allow_plaintext)) = &self.source
            && let Ok(fresh) = Self::following(path, *allow_plaintext)
        {
            *self = if self.are_patient { fresh.patient() } else { fresh };
        }
    }

    /// The same, for connections that send large messages.
    pub fn patient(&self) -> Self {
        Self {
            remotes: self.remotes.iter().map(Remote::patient).collect(),
            are_patient: true,
            ..self.clone()
        }
    }

    /// In the order in which to try them.
    pub fn remotes(&self) -> &[Remote] {
        &self.remotes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn join() -> Join {
        Join { addresses: vec!["http://127.0.0.1:1".into()], certificate: None, token: Token::generate() }
    }

    #[test]
    fn a_file_that_has_passed_through_windows_is_read() {
        let join = join();
        let read = Join::parse(&format!("\u{feff}{}", join.to_json().replace('\n', "\r\n"))).unwrap();
        assert_eq!(read.to_json(), join.to_json());
    }

    #[test]
    fn a_fault_is_named_and_the_token_is_never_quoted() {
        let (text, token) = (join().to_json(), join().token.expose().to_owned());
        for (text, fault) in [
            (String::new(), "line 1: this is not what a coordinator writes"),
            (format!("\"{token}\""), "line 1: this is not what a coordinator writes"),
            (text.replace("\"token\"", &format!("\"{token}\"")), "line 7: this is not"),
            (text[..text.len() / 2].to_owned(), "this is not what a coordinator writes"),
            (text.replace("\"http://127.0.0.1:1\"", ""), "it lists no address"),
            (text.replace(": 1,", ": 2, \"new\": 0,"), "it has version 2"),
        ] {
            let error = Join::parse(&text).unwrap_err();
            assert!(error.contains(fault) && !error.contains(&token), "{error}");
        }
    }
}
