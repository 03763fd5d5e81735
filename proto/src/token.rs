//! The shared secrets that admit a caller.

use std::fmt;
use std::str::FromStr;

use subtle::ConstantTimeEq;

const MIN_LENGTH: usize = 16;

/// A secret. It has no `Display`, and its `Debug` hides it, so it cannot slip into a log.
#[derive(Clone)]
pub struct Token(String);

/// A text that is too short to be a secret, or that cannot travel in a header.
#[derive(Debug, thiserror::Error)]
#[error("a token is one word of at least {MIN_LENGTH} printable ASCII characters")]
pub struct InvalidToken;

impl Token {
    /// 256 bits from the operating system, in hexadecimal.
    ///
    /// # Panics
    /// If the operating system has no random numbers to give.
    pub fn generate() -> Self {
        let mut bytes = [0u8; 32];
        getrandom::fill(&mut bytes).expect("the operating system gives random numbers");
        Self(hex::encode(bytes))
    }

    /// The secret itself.
    pub fn expose(&self) -> &str {
        &self.0
    }

    /// Compares in a time that does not depend on where the two differ.
    pub fn matches(&self, presented: &[u8]) -> bool {
        self.0.as_bytes().ct_eq(presented).into()
    }
}

impl FromStr for Token {
    type Err = InvalidToken;

    fn from_str(text: &str) -> Result<Self, InvalidToken> {
        let text = text.trim();
        let is_valid = text.len() >= MIN_LENGTH && text.bytes().all(|byte| byte.is_ascii_graphic());
        is_valid.then(|| Self(text.to_owned())).ok_or(InvalidToken)
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(hidden)")
    }
}
