//! What can go wrong with the database, or with what is asked of it.

use std::time::Duration;

use sqlx::migrate::MigrateError;

/// Why the store could not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    /// The URL cannot be read. It is not quoted, since it may hold a password.
    #[error("the database URL is not like postgres://user@host/database: {0}")]
    BadUrl(String),
    /// The URL turns TLS off for another machine.
    #[error(
        "the connection to Postgres at {0} is plaintext beyond loopback; use sslmode=verify-full, or pass --allow-plaintext"
    )]
    Plaintext(String),
    /// The first connection failed.
    #[error("cannot connect to Postgres at {host}: {source}")]
    Connect {
        /// The host or the socket's folder.
        host: String,
        /// What the attempt gave.
        source: sqlx::Error,
    },
    /// A query failed, or its connection did.
    #[error("the database failed: {0}")]
    Database(#[from] sqlx::Error),
    /// The database stayed silent.
    #[error("the database did not answer within {} s", .0.as_secs())]
    TimedOut(Duration),
    /// A later release has migrated this database.
    #[error(
        "the database has migration {version} ({name}), which evenload {} does not know; upgrade evenload",
        env!("CARGO_PKG_VERSION")
    )]
    NewerSchema {
        /// The migration's number.
        version: i64,
        /// The migration's name.
        name: String,
    },
    /// The schema could not be brought up to date.
    #[error("cannot set up the database's schema: {0}")]
    Migration(#[from] MigrateError),
    /// A row holds what evenload would never have stored.
    #[error("the database holds a damaged row: {0}")]
    Damaged(String),
    /// A name, a setting or an instance is not acceptable.
    #[error("{0}")]
    Invalid(String),
    /// Postgres refused a user's query.
    #[error("the query failed: {0}")]
    BadQuery(String),
    /// No campaign has this name.
    #[error("there is no campaign named {0:?}; `evenload campaign list` shows them")]
    NoSuchCampaign(String),
    /// No instance set has this name.
    #[error("there is no file, folder or instance set named {0:?}")]
    NoSuchSet(String),
    /// The campaign exists with other settings.
    #[error("campaign {name:?} exists with other settings: {}", differences.join("; "))]
    OtherSettings {
        /// The campaign's name.
        name: String,
        /// Each setting that differs, in words.
        differences: Vec<String>,
    },
    /// The set has, or is being given, another instance of the same name.
    #[error("set {set:?} would have two different instances named {instance:?}; nothing was imported")]
    OtherInstance {
        /// The set's name.
        set: String,
        /// The instance's name.
        instance: String,
    },
    /// The campaign was cancelled, which is final.
    #[error("campaign {0:?} was cancelled, and cannot go on")]
    Cancelled(String),
}

impl StoreError {
    /// Whether the request is at fault, so that repeating it cannot help.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::BadUrl(_)
            | Self::Plaintext(_)
            | Self::Invalid(_)
            | Self::BadQuery(_)
            | Self::NoSuchCampaign(_)
            | Self::NoSuchSet(_)
            | Self::OtherSettings { .. }
            | Self::OtherInstance { .. }
            | Self::Cancelled(_) => true,
            Self::Connect { .. }
            | Self::Database(_)
            | Self::TimedOut(_)
            | Self::NewerSchema { .. }
            | Self::Migration(_)
            | Self::Damaged(_) => false,
        }
    }

    pub(crate) fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string())
    }
}
