//! From a file's bytes to its text, and from that to lines and words.

pub(crate) mod decode;
pub(crate) mod scan;
pub(crate) mod wrapping;
