//! Where the database is, and the rule that plaintext stays on this machine.

use std::path::Path;

use evenload_proto::is_loopback;
use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};

use super::StoreError;

/// How to connect to a Postgres database.
#[derive(Clone)]
pub struct DatabaseAddress(PgConnectOptions);

impl DatabaseAddress {
    /// Reads a `postgres://` URL; the `PG*` variables and `~/.pgpass` fill its gaps. Beyond loopback,
    /// TLS is required unless `allow_plaintext` is set.
    pub fn from_url(url: &str, allow_plaintext: bool) -> Result<Self, StoreError> {
        if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
            return Err(StoreError::BadUrl("it does not start with postgres://".into()));
        }
        let options: PgConnectOptions =
            url.parse().map_err(|error: sqlx::Error| StoreError::BadUrl(error.to_string()))?;
        let address = Self::new(options);
        let host = address.host();
        if allow_plaintext || host.starts_with('/') || is_loopback(&host) {
            return Ok(address);
        }
        match address.0.get_ssl_mode() {
            PgSslMode::Disable | PgSslMode::Allow => Err(StoreError::Plaintext(host)),
            PgSslMode::Prefer => Ok(Self(address.0.ssl_mode(PgSslMode::Require))),
            PgSslMode::Require | PgSslMode::VerifyCa | PgSslMode::VerifyFull => Ok(address),
        }
    }

    /// A server on a Unix socket, whatever the `PG*` variables say of other servers.
    pub fn from_socket(folder: &Path, port: u16, user: &str, database: &str) -> Self {
        let options = PgConnectOptions::new_without_pgpass().socket(folder).port(port);
        Self::new(options.username(user).database(database).ssl_mode(PgSslMode::Disable))
    }

    fn new(options: PgConnectOptions) -> Self {
        Self(options.application_name("evenload").disable_statement_logging())
    }

    pub(super) fn options(&self) -> &PgConnectOptions {
        &self.0
    }

    /// What a connection really goes to: a socket's folder, else `hostaddr`, else `host`.
    pub(super) fn host(&self) -> String {
        if let Some(folder) = self.0.get_socket() {
            return folder.display().to_string();
        }
        // sqlx shows `hostaddr` only in a URL, and panics on a host that it cannot put in one.
        let url = self.0.clone().host("host").username("user").to_url_lossy();
        let hostaddr = url.query_pairs().find(|(key, _)| key == "hostaddr");
        hostaddr.map_or_else(|| self.0.get_host().to_owned(), |(_, address)| address.into_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mode(url: &str, allow_plaintext: bool) -> Result<PgSslMode, StoreError> {
        DatabaseAddress::from_url(url, allow_plaintext).map(|address| address.0.get_ssl_mode())
    }

    #[test]
    fn tls_is_required_beyond_loopback_unless_plaintext_is_allowed() {
        let plain = "postgres://db.invalid/x?sslmode=disable";
        assert!(matches!(mode(plain, false), Err(StoreError::Plaintext(_))));
        assert!(matches!(mode(plain, true), Ok(PgSslMode::Disable)));
        assert!(matches!(mode("postgres://db.invalid/x?sslmode=prefer", false), Ok(PgSslMode::Require)));
        assert!(matches!(mode("postgres://localhost/x?sslmode=disable", false), Ok(PgSslMode::Disable)));
        assert!(matches!(mode("postgres:///x?host=/run/pg&sslmode=disable", false), Ok(PgSslMode::Disable)));
    }

    #[test]
    fn hostaddr_decides_where_a_connection_goes() {
        let url = "postgres://localhost/x?hostaddr=192.0.2.1&sslmode=disable";
        assert!(matches!(mode(url, false), Err(StoreError::Plaintext(host)) if host == "192.0.2.1"));
    }

    #[test]
    fn a_bad_url_is_not_quoted() {
        for url in ["mysql://me:secret@db.invalid", "postgres://me:secret@db.invalid:port"] {
            let error = mode(url, false).unwrap_err();
            assert!(matches!(error, StoreError::BadUrl(_)) && !error.to_string().contains("secret"));
        }
    }
}
