//! How the database is reached, found fit, and brought up to date.

pub(super) mod address;
pub(super) mod pool;
pub(super) mod preflight;
pub(super) mod schema;
