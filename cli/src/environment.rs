//! Keeps libraries from reading the environment behind our back.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::{env, fs};

use anyhow::{Result, ensure};

/// Takes the `PG*` variables out, and returns the environment as it was. sqlx would apply some of them
/// to every connection, the embedded database's too, and overlook the rest.
pub(crate) fn take_postgres_variables() -> Result<HashMap<String, String>> {
    let text = |text: &OsStr| text.to_string_lossy().into_owned();
    let before: HashMap<_, _> = env::vars_os().map(|(name, value)| (text(&name), text(&value))).collect();
    for name in before.keys().filter(|name| name.starts_with("PG")) {
        change(name, None)?;
    }
    Ok(before)
}

/// Makes the authorities in `file` the only ones that rustls finds on this system.
pub(crate) fn trust_only(file: &OsStr) -> Result<()> {
    change("SSL_CERT_FILE", Some(file))?;
    change("SSL_CERT_DIR", None)
}

#[expect(unsafe_code, reason = "a process's environment can only be changed so")]
fn change(name: &str, value: Option<&OsStr>) -> Result<()> {
    ensure!(fs::read_dir("/proc/self/task")?.count() == 1, "{name} must be set before any thread starts");
    // SAFETY: there is no other thread that could be reading the environment.
    unsafe {
        match value {
            Some(value) => env::set_var(name, value),
            None => env::remove_var(name),
        }
    }
    Ok(())
}
