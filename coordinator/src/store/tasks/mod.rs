//! `store.tasks`, from their queueing to the end of their leases.

pub(super) mod claims;
pub(super) mod leases;
pub(super) mod queueing;
pub(super) mod retry;
