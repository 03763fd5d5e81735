//! What can go wrong with the database, or with what is asked of it.

use std::time::Duration;

use evenload_proto::with_certificate_remedy;
use sqlx::migrate::MigrateError;

/// Why the store could not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    /// The URL cannot be read or honoured. It is not quoted, since it may hold a password.
    #[error("the database URL cannot be used: {0}")]
    BadUrl(String),
    /// The URL turns TLS off for another machine.
    #[error(
        "the connection to Postgres at {0} would cross the network unencrypted; use sslmode=verify-full, or pass --allow-plaintext"
    )]
    Plaintext(String),
    /// A connection was refused.
    #[error("cannot connect to Postgres at {host}: {}", with_certificate_remedy(source.to_string()))]
    Connect {
        /// The host or the socket's folder.
        host: String,
        /// What the attempt gave.
        source: sqlx::Error,
    },
    /// A query failed, or its connection did.
    #[error("the database failed: {0}")]
    Database(#[source] sqlx::Error),
    /// The role lacks a right, which this names.
    #[error(
        "the database role lacks a right: {0}. To create or upgrade the schema it must own the database, or have \
         CREATE on it and on the schema public; \"A Postgres of your own\" in docs/reference/database.md has each GRANT"
    )]
    MissingRights(String),
    /// A pooler hands one session to several clients.
    #[error(
        "the database is behind a pooler in transaction mode, where prepared statements, settings and LISTEN do not \
         last; use session mode (in PgBouncer, pool_mode = session), or connect to Postgres itself"
    )]
    SharedSessions,
    /// A connection was accepted, and its first query not answered.
    #[error(
        "the database accepted a connection, but ran nothing on it for {} s. If it is behind a pooler, all the \
         pooler's sessions may be taken: raise default_pool_size in PgBouncer, or lower the coordinators' \
         --database-connections",
        .0.as_secs()
    )]
    NoSession(Duration),
    /// The database has this encoding, which lacks some characters.
    #[error(
        "the database has the encoding {0}, which cannot hold every name and log. Make one with `createdb \
         --encoding UTF8 --template template0`; pg_dump can move any campaigns there"
    )]
    Encoding(String),
    /// The database takes no writes.
    #[error("the database is read-only: it is a standby, or default_transaction_read_only is on")]
    ReadOnly,
    /// Postgres refuses the values themselves, and would do so again.
    #[error("the database will not store this: {0}")]
    Unstorable(String),
    /// A connection stopped answering in the middle of a query.
    #[error("the connection to the database went silent")]
    Silent,
    /// The database stayed silent.
    #[error("the database did not answer within {} s", .0.as_secs())]
    TimedOut(Duration),
    /// A later release has migrated this database.
    #[error(
        "the database has migration {version} ({name}), which evenload {} does not know; a newer release has opened it, so upgrade evenload",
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
    Migration(#[source] MigrateError),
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
    /// The set was there, and a deletion that was under way has taken it.
    #[error("the instance set {0:?} was deleted meanwhile; import it again, or give the same file again")]
    SetDeleted(String),
    /// Something else that was asked for is not there.
    #[error("{0}")]
    NotFound(String),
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
    /// Another campaign has this name.
    #[error("there is a campaign named {0:?} already")]
    NameTaken(String),
    /// The campaign was cancelled, which is final.
    #[error("campaign {0:?} was cancelled, and cannot go on")]
    Cancelled(String),
}

impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> Self {
        if matches!(error, sqlx::Error::ColumnDecode { .. } | sqlx::Error::Decode(_)) {
            return Self::damaged(error);
        }
        let refusal = error.as_database_error();
        match refusal.and_then(|refusal| Some((refusal.code()?.into_owned(), refusal.message()))) {
            Some((code, message)) if code == "42501" => Self::MissingRights(message.to_owned()),
            // A prepared statement that is missing, or that is another client's.
            Some((code, _)) if code == "26000" || code == "42P05" => Self::SharedSessions,
            // A value that does not fit its type, or that a constraint or a trigger refuses.
            Some((code, message)) if code.starts_with("22") || code.starts_with("23") || code == "P0001" => {
                Self::Unstorable(message.to_owned())
            }
            _ => Self::Database(error),
        }
    }
}

impl From<MigrateError> for StoreError {
    fn from(error: MigrateError) -> Self {
        match error {
            MigrateError::Execute(error) => error.into(),
            MigrateError::ExecuteMigration(error, version) => match error.into() {
                Self::Database(error) => Self::Migration(MigrateError::ExecuteMigration(error, version)),
                Self::Unstorable(cause) => Self::Damaged(format!("migration {version} fails: {cause}")),
                named => named,
            },
            other => Self::Migration(other),
        }
    }
}

impl StoreError {
    /// Whether the request is at fault, so that repeating it cannot help.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::BadUrl(_)
            | Self::Plaintext(_)
            | Self::Invalid(_)
            | Self::Unstorable(_)
            | Self::BadQuery(_)
            | Self::NoSuchCampaign(_)
            | Self::NoSuchSet(_)
            | Self::SetDeleted(_)
            | Self::NotFound(_)
            | Self::OtherSettings { .. }
            | Self::OtherInstance { .. }
            | Self::NameTaken(_)
            | Self::Cancelled(_) => true,
            Self::Connect { .. }
            | Self::Database(_)
            | Self::MissingRights(_)
            | Self::SharedSessions
            | Self::NoSession(_)
            | Self::Encoding(_)
            | Self::ReadOnly
            | Self::Silent
            | Self::TimedOut(_)
            | Self::NewerSchema { .. }
            | Self::Migration(_)
            | Self::Damaged(_) => false,
        }
    }

    /// Whether a connection was refused for a cause that may pass by itself, unlike a wrong password or name.
    pub(super) fn may_connect_later(&self) -> bool {
        let Self::Connect { source, .. } = self else { return false };
        let code = source.as_database_error().and_then(|refusal| refusal.code());
        !code.is_some_and(|code| code.starts_with("28") || code == "3D000")
    }

    pub(super) fn is_deadlock(&self) -> bool {
        matches!(self, Self::Database(sqlx::Error::Database(error)) if error.code().as_deref() == Some("40P01"))
    }

    /// Whether Postgres itself refused the connection, which says more than a failure to reach it.
    pub(super) fn is_servers_answer(&self) -> bool {
        matches!(self, Self::Connect { source: sqlx::Error::Database(_), .. })
    }

    pub(crate) fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string())
    }
}
