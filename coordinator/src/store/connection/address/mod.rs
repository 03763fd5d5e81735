//! Where the database is and how it is trusted, as psql would have it; and the rule that plaintext stays
//! on this machine.

mod parameters;
mod password_file;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::Duration;

use evenload_proto::is_loopback;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use sqlx::{ConnectOptions, Connection, PgConnection};

use crate::store::StoreError;

const CONNECT_LIMIT: Duration = Duration::from_secs(5);
/// Two coordinators and a command then fit in the 20 sessions that PgBouncer allows by default.
const CONNECTIONS: usize = 9;
const EMBEDDED_CONNECTIONS: usize = 17;

/// How to connect to a Postgres database.
///
/// sqlx reads the `PG*` variables by itself, so the program must take them out of its environment first.
#[derive(Clone)]
pub struct DatabaseAddress {
    options: PgConnectOptions,
    /// The second try of `sslmode=prefer` and `allow`.
    fallback: Option<PgSslMode>,
    /// What a connection really goes to: a socket's folder, else `hostaddr`, else `host`.
    host: String,
    connect_limit: Duration,
    connections: usize,
    trusted_file: Option<PathBuf>,
    is_embedded: bool,
}

impl DatabaseAddress {
    /// Reads a `postgres://` URL. `variable` gives the environment, which fills its gaps as do
    /// `~/.pgpass` and `~/.postgresql`. Beyond loopback, TLS is required unless `allow_plaintext` is set.
    pub fn from_url(
        url: &str,
        variable: &dyn Fn(&str) -> Option<String>,
        allow_plaintext: bool,
    ) -> Result<Self, StoreError> {
        let parameters = parameters::read(url, variable).map_err(StoreError::BadUrl)?;
        let get = |name: &str| parameters.get(name).map(String::as_str);
        // Only by way of a URL does sqlx take `options` as they are. An empty password keeps it out of the password file.
        let plain = ["host", "hostaddr", "port", "dbname", "user", "options"].iter().filter_map(|name| {
            Some(format!("&{name}={}", utf8_percent_encode(get(name)?, NON_ALPHANUMERIC)))
        });
        let options: PgConnectOptions = format!("postgres://?password={}", plain.collect::<String>())
            .parse()
            .map_err(|_| StoreError::BadUrl("its port or its hostaddr is not a valid one".into()))?;
        let options = match (get("host"), get("hostaddr")) {
            (None, Some(address)) => options.host(address),
            _ => options,
        };
        let home = variable("HOME").map(PathBuf::from).or_else(std::env::home_dir).unwrap_or("/".into());
        let password = get("password").map(str::to_owned).or_else(|| {
            let file = get("passfile").map_or_else(|| home.join(".pgpass"), PathBuf::from);
            let (host, user) =
                (password_file::host_key(get("host").or(get("hostaddr"))), options.get_username());
            password_file::search(
                &file,
                [host, get("port").unwrap_or("5432"), get("dbname").unwrap_or(user), user],
            )
        });
        let options = options.password(&password.unwrap_or_default());
        let socket = options.get_socket().map(|folder| folder.display().to_string());
        let host = socket.unwrap_or_else(|| get("hostaddr").unwrap_or(options.get_host()).to_owned());
        let name = get("application_name").or(get("fallback_application_name")).unwrap_or("evenload");
        let mut address = Self::new(options.application_name(name), host);
        if let Some(seconds) = get("connect_timeout") {
            let seconds: i32 = seconds
                .parse()
                .map_err(|_| StoreError::BadUrl("connect_timeout is not a whole number".into()))?;
            address.connect_limit =
                Duration::from_secs(if seconds > 0 { seconds.max(2) } else { i32::MAX } as u64);
        }
        if address.host.starts_with('/') {
            return Ok(address);
        }
        let may_be_plain = allow_plaintext || is_loopback(&address.host);
        address.secured(&get, &home.join(".postgresql"), may_be_plain)
    }

    fn secured<'a>(
        mut self,
        get: &dyn Fn(&str) -> Option<&'a str>,
        own_folder: &Path,
        may_be_plain: bool,
    ) -> Result<Self, StoreError> {
        use PgSslMode::{Disable, Require, VerifyCa, VerifyFull};
        let refuse = |cause: &str| Err(StoreError::BadUrl(cause.to_owned()));
        let file = |name: &str, default: &str| match get(name) {
            Some(path) if Path::new(path).is_file() => Ok(Some(PathBuf::from(path))),
            Some(path) => Err(StoreError::BadUrl(format!("its {name}, {path}, is not a file"))),
            None => Ok(Some(own_folder.join(default)).filter(|path| path.is_file())),
        };
        let trusts_system = get("sslrootcert") == Some("system");
        let mode = get("sslmode").unwrap_or(if trusts_system { "verify-full" } else { "prefer" });
        match mode {
            "disable" | "allow" if !may_be_plain => return Err(StoreError::Plaintext(self.host)),
            "disable" => return Ok(self),
            _ if trusts_system && mode != "verify-full" => {
                return refuse("sslrootcert=system needs sslmode=verify-full");
            }
            _ => {}
        }

        self.trusted_file = if trusts_system { None } else { file("sslrootcert", "root.crt")? };
        if self.trusted_file.is_some() && own_folder.join("root.crl").exists() {
            return refuse("evenload cannot check the revocations in ~/.postgresql/root.crl");
        }
        // Where there is a root certificate, libpq checks the server against it in every mode.
        let tls = if self.trusted_file.is_some() { VerifyCa } else { Require };
        let (first, fallback) = match mode {
            "verify-full" => (VerifyFull, None),
            "verify-ca" if self.trusted_file.is_none() => {
                return refuse("sslmode=verify-ca needs sslrootcert");
            }
            "allow" => (Disable, Some(tls)),
            "prefer" if may_be_plain => (tls, Some(Disable)),
            _ => (tls, None),
        };
        self.fallback = fallback;
        self.options = self.options.ssl_mode(first);
        if let Some(root) = &self.trusted_file {
            self.options = self.options.ssl_root_cert(root);
        }
        if let Some(certificate) = file("sslcert", "postgresql.crt")? {
            let Some(key) = file("sslkey", "postgresql.key")? else { return refuse("sslcert needs sslkey") };
            self.options = self.options.ssl_client_cert(certificate).ssl_client_key(key);
        }
        Ok(self)
    }

    /// The embedded server, on its Unix socket.
    pub fn from_socket(folder: &Path, port: u16, user: &str, database: &str) -> Self {
        let options = PgConnectOptions::new_without_pgpass().socket(folder).port(port);
        let options = options.username(user).database(database).application_name("evenload");
        // There is no network to go silent, so a slow answer is only a busy machine.
        let connect_limit = 4 * CONNECT_LIMIT;
        Self {
            is_embedded: true,
            connect_limit,
            connections: EMBEDDED_CONNECTIONS,
            ..Self::new(options, folder.display().to_string())
        }
    }

    fn new(options: PgConnectOptions, host: String) -> Self {
        // PgBouncer refuses a connection that starts with extra_float_digits.
        let options =
            options.ssl_mode(PgSslMode::Disable).extra_float_digits(None).disable_statement_logging();
        Self {
            options,
            fallback: None,
            host,
            connect_limit: CONNECT_LIMIT,
            connections: CONNECTIONS,
            trusted_file: None,
            is_embedded: false,
        }
    }

    /// The file of the only authorities to trust, if one was chosen. sqlx trusts the system's as well,
    /// so the program must make that file the system's, with `SSL_CERT_FILE`.
    pub fn trusted_file(&self) -> Option<&Path> {
        self.trusted_file.as_deref()
    }

    /// Lets a store keep this `most` connections open, if given. It needs four.
    pub fn with_connections(self, most: Option<usize>) -> Self {
        Self { connections: most.unwrap_or(self.connections).max(4), ..self }
    }

    pub(crate) fn connections(&self) -> usize {
        self.connections
    }

    pub(crate) fn options(&self) -> &PgConnectOptions {
        &self.options
    }

    pub(crate) fn connect_limit(&self) -> Duration {
        self.connect_limit
    }

    pub(crate) fn is_embedded(&self) -> bool {
        self.is_embedded
    }

    pub(crate) async fn connect(&self) -> Result<PgConnection, StoreError> {
        let attempt =
            tokio::time::timeout(self.connect_limit, PgConnection::connect_with(&self.options)).await;
        let attempt = attempt.map_err(|_| StoreError::TimedOut(self.connect_limit))?;
        attempt.map_err(|source| StoreError::Connect { host: self.host.clone(), source })
    }

    /// The first connection, and the address with which it succeeded.
    pub(crate) async fn settle(&self) -> Result<(Self, PgConnection), StoreError> {
        let settled = Self { fallback: None, ..self.clone() };
        let (error, mode) = match (self.connect().await, self.fallback) {
            (Err(error @ StoreError::Connect { .. }), Some(mode)) => (error, mode),
            (first, _) => return Ok((settled, first?)),
        };
        let second = Self { options: settled.options.clone().ssl_mode(mode), ..settled };
        match second.connect().await {
            Ok(db) => Ok((second, db)),
            Err(other) => {
                Err(if error.is_servers_answer() || !other.is_servers_answer() { error } else { other })
            }
        }
    }
}
