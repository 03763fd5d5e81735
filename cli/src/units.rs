//! Durations and sizes, as flags take them.

use std::time::Duration;

/// A positive duration such as `300s`, `1.5s`, `2m 30s`, or a bare number of seconds.
pub(crate) fn duration(text: &str) -> Result<Duration, String> {
    let parsed = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(text).ok(),
    };
    parsed
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a positive duration, such as 500ms, 10s or 2h".to_owned())
}
