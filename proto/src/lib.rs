//! The gRPC contract between coordinators, workers and the command line, and clients for it.
//!
//! The `.proto` files are the stable interface. This crate is internal to the `evenload` binary.

#![doc(hidden)]

mod client;
mod convert;
mod failure;
mod join;
mod pin;
mod token;

pub use client::{AddressError, Authorized, Remote, Security, is_loopback};
pub use convert::BadInstance;
pub use failure::{describe, with_certificate_remedy};
pub use join::{Coordinators, Join, JoinError, read_secret};
pub use token::{InvalidToken, Token};

/// The messages and services of `evenload.v1`, documented in the `.proto` files.
#[expect(missing_docs, clippy::allow_attributes_without_reason, reason = "generated code")]
pub mod v1 {
    tonic::include_proto!("evenload.v1");
}

/// The encoded descriptors of [`v1`], for server reflection.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");

/// The largest message either side accepts. An instance at the size limit is 8 MB without job names.
pub const MAX_MESSAGE_BYTES: usize = 256 << 20;
