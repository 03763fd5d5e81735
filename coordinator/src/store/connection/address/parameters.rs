//! A connection's parameters as libpq, and so psql, reads them from a URL and the `PG*` variables.

use std::collections::BTreeMap;

use percent_encoding::percent_decode_str;

/// What evenload does with a parameter.
enum Support {
    Full,
    /// Only these values, which ask for nothing that evenload does not do anyway.
    Only(&'static [&'static str]),
}
use Support::{Full, Only};

/// Each parameter of libpq, with its variable. evenload's own time limits stand in for the keepalives.
const KNOWN: &[(&str, &str, Support)] = &[
    ("host", "PGHOST", Full),
    ("hostaddr", "PGHOSTADDR", Full),
    ("port", "PGPORT", Full),
    ("dbname", "PGDATABASE", Full),
    ("user", "PGUSER", Full),
    ("password", "PGPASSWORD", Full),
    ("passfile", "PGPASSFILE", Full),
    ("options", "PGOPTIONS", Full),
    ("application_name", "PGAPPNAME", Full),
    ("fallback_application_name", "", Full),
    ("connect_timeout", "PGCONNECT_TIMEOUT", Full),
    ("sslmode", "PGSSLMODE", Only(&["disable", "allow", "prefer", "require", "verify-ca", "verify-full"])),
    ("sslrootcert", "PGSSLROOTCERT", Full),
    ("sslcert", "PGSSLCERT", Full),
    ("sslkey", "PGSSLKEY", Full),
    ("keepalives", "", Full),
    ("keepalives_idle", "", Full),
    ("keepalives_interval", "", Full),
    ("keepalives_count", "", Full),
    ("tcp_user_timeout", "", Full),
    ("client_encoding", "", Only(&["auto", "UTF8", "utf8", "UTF-8", "utf-8"])),
    ("channel_binding", "PGCHANNELBINDING", Only(&["disable", "prefer"])),
    ("gssencmode", "PGGSSENCMODE", Only(&["disable", "prefer"])),
    ("target_session_attrs", "PGTARGETSESSIONATTRS", Only(&["any", "prefer-standby"])),
    ("load_balance_hosts", "PGLOADBALANCEHOSTS", Only(&["disable"])),
    ("requiressl", "PGREQUIRESSL", Only(&["0"])),
    ("sslcertmode", "PGSSLCERTMODE", Only(&["allow"])),
    ("sslcompression", "PGSSLCOMPRESSION", Only(&["0"])),
    ("sslnegotiation", "PGSSLNEGOTIATION", Only(&["postgres"])),
    ("sslsni", "PGSSLSNI", Only(&["1"])),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION", Only(&["TLSv1", "TLSv1.1", "TLSv1.2"])),
    ("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION", Only(&["TLSv1.3"])),
    ("service", "PGSERVICE", Only(&[])),
    ("sslcrl", "PGSSLCRL", Only(&[])),
    ("sslcrldir", "PGSSLCRLDIR", Only(&[])),
    ("requirepeer", "PGREQUIREPEER", Only(&[])),
    ("require_auth", "PGREQUIREAUTH", Only(&[])),
    ("sslpassword", "", Only(&[])),
    ("krbsrvname", "", Only(&[])),
    ("gsslib", "", Only(&[])),
    ("gssdelegation", "", Only(&["0"])),
    ("replication", "", Only(&[])),
];

/// Spellings that psql lacks, and that evenload has always taken.
const ALIASES: [(&str, &str); 5] = [
    ("ssl-mode", "sslmode"),
    ("ssl-root-cert", "sslrootcert"),
    ("ssl-ca", "sslrootcert"),
    ("ssl-cert", "sslcert"),
    ("ssl-key", "sslkey"),
];

/// The parameters that have a value. An error never quotes a value that could be a password.
pub(super) fn read(
    url: &str,
    variable: &dyn Fn(&str) -> Option<String>,
) -> Result<BTreeMap<&'static str, String>, String> {
    let mut given = in_url(url)?;
    let mut parameters = BTreeMap::new();
    for (name, variable_name, support) in KNOWN {
        let (value, source) = match given.remove(*name) {
            Some(value) => (value, name),
            None if variable_name.is_empty() => continue,
            None => (variable(variable_name).unwrap_or_default(), variable_name),
        };
        match support {
            _ if value.is_empty() => {}
            Only([]) => return Err(format!("evenload does not support {source}")),
            Only(values) if !values.contains(&value.as_str()) => {
                return Err(format!(
                    "evenload does not support {source}={value}; it takes {}",
                    values.join(", ")
                ));
            }
            _ => drop(parameters.insert(*name, value)),
        }
    }
    if ["host", "hostaddr", "port"]
        .iter()
        .any(|name| parameters.get(name).is_some_and(|list| list.contains(',')))
    {
        return Err("evenload takes one host, not a list".into());
    }
    match given.into_keys().next() {
        Some(name) => Err(format!("psql has no parameter {name:?}")),
        None => Ok(parameters),
    }
}

/// `postgres://[user[:password]@][host][:port][/dbname][?name=value[&...]]`
fn in_url(url: &str) -> Result<BTreeMap<String, String>, String> {
    let rest = url.strip_prefix("postgres://").or(url.strip_prefix("postgresql://"));
    let rest = rest.ok_or("it is not like postgres://user@host/database")?;
    let at = rest.split('/').next().and_then(|authority| authority.find('@'));
    let (login, rest) = at.map_or(("", rest), |at| (&rest[..at], &rest[at + 1..]));
    let (rest, query) = split(rest, '?');
    let ((user, password), (server, dbname)) = (split(login, ':'), split(rest, '/'));
    let (host, port) = match server.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        Some((address, rest)) => (address, rest.trim_start_matches(':')),
        None => split(server, ':'),
    };
    if host.contains('@') {
        return Err("write an @ in the password as %40".into());
    }

    let mut given = BTreeMap::new();
    for (name, value) in
        [("user", user), ("password", password), ("host", host), ("port", port), ("dbname", dbname)]
    {
        if !value.is_empty() {
            given.insert(name.to_owned(), decoded(value)?);
        }
    }
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        let (name, value) = pair.split_once('=').ok_or("one of its parameters has no =")?;
        let (name, value) = (decoded(name)?, decoded(value)?);
        if let Some(setting) = name.strip_prefix("options[").and_then(|rest| rest.strip_suffix(']')) {
            let escaped = value.replace('\\', r"\\").replace(' ', r"\ ");
            *given.entry("options".into()).or_default() += &format!(" -c {setting}={escaped}");
        } else if matches!((name.as_str(), value.as_str()), ("ssl", "true") | ("requiressl", "1")) {
            given.insert("sslmode".into(), "require".into());
        } else if name != "statement-cache-capacity" {
            let alias = ALIASES.iter().find(|(alias, _)| *alias == name);
            given.insert(alias.map_or(name, |(_, name)| (*name).to_owned()), value);
        }
    }
    Ok(given)
}

fn split(text: &str, mark: char) -> (&str, &str) {
    text.split_once(mark).unwrap_or((text, ""))
}

/// A `+` is itself, and not a space as in a web form.
fn decoded(text: &str) -> Result<String, String> {
    let is_escape =
        |rest: &str| rest.get(..2).is_some_and(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()));
    let decoded =
        percent_decode_str(text).decode_utf8().ok().filter(|_| text.split('%').skip(1).all(is_escape));
    decoded
        .map(Into::into)
        .ok_or_else(|| "it has a % that starts no character; write a % itself as %25".into())
}
