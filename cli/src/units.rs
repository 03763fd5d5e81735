//! Durations and sizes, as flags take them.

use std::time::Duration;

use evenload_problem::input::slurm_time;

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

/// A [`duration`], or a time as Slurm writes it: `MM:SS`, `HH:MM:SS`, `D-HH:MM` or `D-HH:MM:SS`.
pub(crate) fn wall_time(text: &str) -> Result<Duration, String> {
    if !text.contains(':') {
        return duration(text);
    }
    slurm_time(text).ok_or_else(|| "expected a time such as 2h, 59:30 or 1-12:00:00".to_owned())
}

/// A size such as `512M`, `1.5GB` or `2GiB`, or a bare number of bytes. The units are powers of 1024,
/// as they are for Slurm.
pub(crate) fn bytes(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "ki" | "kib" => Some(10),
        "m" | "mb" | "mi" | "mib" => Some(20),
        "g" | "gb" | "gi" | "gib" => Some(30),
        "t" | "tb" | "ti" | "tib" => Some(40),
        _ => None,
    };
    let size = number.trim().parse::<f64>().ok().zip(shift).map(|(count, shift)| count * 2f64.powi(shift));
    // No process fits in less, so such a size is a forgotten unit.
    size.filter(|&size| size >= 2f64.powi(20))
        .map(|size| size as u64)
        .ok_or_else(|| "expected a size of at least 1M, such as 512M or 4G".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_are_positive_with_or_without_a_unit() {
        for (text, millis) in [("2", 2000), ("0.5", 500), ("1.5s", 1500), ("250ms", 250), ("2m 1s", 121_000)]
        {
            assert_eq!(duration(text), Ok(Duration::from_millis(millis)), "{text}");
        }
        for text in ["", "0", "0s", "-1", "inf", "NaN", "soon"] {
            assert!(duration(text).is_err(), "{text}");
        }
    }

    #[test]
    fn wall_times_are_read_as_squeue_writes_them() {
        for (text, seconds) in [("1:30", 90), ("2:00:01", 7201), ("1-00:00:05", 86_405), ("3m", 180)] {
            assert_eq!(wall_time(text), Ok(Duration::from_secs(seconds)), "{text}");
        }
        for (text, seconds) in [("1-00:05", 86_700), ("1:90", 150), ("1:2:3", 3723), ("0:00", 0)] {
            assert_eq!(wall_time(text), Ok(Duration::from_secs(seconds)), "{text}");
        }
        for text in ["1:2:3:4", "1:2-3:4", "-1:00", "a:30", ":"] {
            assert!(wall_time(text).is_err(), "{text}");
        }
    }

    #[test]
    fn sizes_are_in_powers_of_1024() {
        for (text, size) in
            [("512M", 512 << 20), ("1.5 GB", 3 << 29), ("2GiB", 2 << 30), ("1048576", 1 << 20)]
        {
            assert_eq!(bytes(text), Ok(size), "{text}");
        }
        for text in ["", "512", "-1G", "G", "4 parsecs"] {
            assert!(bytes(text).is_err(), "{text}");
        }
    }
}
