//! The password file, searched as libpq searches it. sqlx's own search gets a socket's folder, a default
//! database name and `PGPASSFILE` wrong.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// The password of the first line that matches `keys`: the host, the port, the database and the user.
pub(super) fn search(file: &Path, keys: [&str; 4]) -> Option<String> {
    let metadata = fs::metadata(file).ok()?;
    let text = if !metadata.is_file() {
        // `/dev/null` is the usual way to have no password file.
        return None;
    } else if metadata.permissions().mode() & 0o077 != 0 {
        Err("other users have access to it; run `chmod 600` on it".to_owned())
    } else {
        fs::read(file).map_err(|error| error.to_string())
    };
    let warn = |cause: &String| tracing::warn!("the password file {} is not used: {cause}", file.display());
    let text = text.inspect_err(warn).ok()?;
    String::from_utf8_lossy(&text).lines().find_map(|line| password_in(line, keys))
}

/// What the file calls `host`. The socket in libpq's default folder is `localhost`, and any other has its path.
pub(super) fn host_key(host: Option<&str>) -> &str {
    // The folder is chosen when libpq is built: the distributions choose the first, and Postgres the second.
    let default_folder =
        if Path::new("/var/run/postgresql").is_dir() { "/var/run/postgresql" } else { "/tmp" };
    host.filter(|&host| host != default_folder).unwrap_or("localhost")
}

fn password_in(line: &str, keys: [&str; 4]) -> Option<String> {
    let mut rest = Some(line.trim_end_matches('\r')).filter(|line| !line.starts_with('#'))?;
    for key in keys {
        rest = match rest.strip_prefix("*:") {
            Some(after) => after,
            // libpq takes a colon that the key has too as part of the field, so `::1` needs no escapes.
            None => key.chars().try_fold(rest, after_letter)?.strip_prefix(':')?,
        };
    }
    let (mut password, mut letters) = (String::new(), rest.chars());
    while let Some(letter) = letters.next().filter(|&letter| letter != ':') {
        password.push(if letter == '\\' { letters.next().unwrap_or(letter) } else { letter });
    }
    Some(password)
}

fn after_letter(text: &str, letter: char) -> Option<&str> {
    text.strip_prefix('\\').unwrap_or(text).strip_prefix(letter)
}
