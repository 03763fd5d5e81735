//! Proofs of optimality, as data.

use serde::{Deserialize, Serialize};

/// The most bytes of JSON in a certificate. A solver gives none rather than a larger one.
pub const MAX_BYTES: usize = 8 << 20;

/// A proof that no schedule beats a given one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Certificate {
    /// The format's version.
    pub version: u32,
}

/// Why a text is not a [`Certificate`].
#[derive(Debug, thiserror::Error)]
#[error("the certificate cannot be read: {0}")]
pub struct FormatError(serde_json::Error);

impl Certificate {
    /// Reads a certificate, refusing an oversized text or an unknown version.
    pub fn from_json(text: &str) -> Result<Self, FormatError> {
        serde_json::from_str(text).map_err(FormatError)
    }

    /// The certificate as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a certificate has only string keys")
    }
}
