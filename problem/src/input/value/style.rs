//! Writes times and loads in the way that their input did.

use crate::Case;

/// How an input wrote its times, so that output can do the same.
///
/// Durations are in seconds, and sizes in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum TimeStyle {
    /// `225`
    #[default]
    Number,
    /// `3:45`
    Minutes,
    /// `1:05:15`
    Hours,
    /// `1-02:00:00`, as Slurm has it.
    Days,
    /// `1h 20m`
    Units,
    /// `1.5MB`, in powers of 1000.
    DecimalSize,
    /// `1.5M`, in powers of 1024, as `du -h` has it.
    BinarySize,
}

impl TimeStyle {
    pub(crate) fn is_of_sizes(self) -> bool {
        matches!(self, Self::DecimalSize | Self::BinarySize)
    }

    /// A time or a load of `case`, exactly. Only a size may be rounded, and it then starts with `~`.
    pub fn write(self, case: &Case, time: u64) -> String {
        let plain = case.unscaled(time);
        let (whole, fraction) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
        let whole: u64 = whole.parse().expect("it is no more than the time");
        let (days, hours, minutes, seconds) = (whole / 86_400, whole / 3600, whole / 60 % 60, whole % 60);
        match self {
            Self::Number => plain,
            Self::DecimalSize => size(case, time, 1000, ["B", "kB", "MB", "GB", "TB", "PB"]),
            Self::BinarySize => size(case, time, 1024, ["B", "K", "M", "G", "T", "P"]),
            Self::Minutes => format!("{}:{seconds:02}{fraction}", whole / 60),
            Self::Hours => format!("{hours}:{minutes:02}:{seconds:02}{fraction}"),
            Self::Days if days == 0 => format!("{hours:02}:{minutes:02}:{seconds:02}{fraction}"),
            Self::Days => format!("{days}-{:02}:{minutes:02}:{seconds:02}{fraction}", hours % 24),
            Self::Units => {
                let larger = [(days, 'd'), (hours % 24, 'h'), (minutes, 'm')]
                    .into_iter()
                    .filter(|&(count, _)| count > 0);
                let mut parts: Vec<_> = larger.map(|(count, unit)| format!("{count}{unit}")).collect();
                let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
                if parts.is_empty() || seconds > 0 || !fraction.is_empty() {
                    parts.push(format!("{seconds}{fraction}s"));
                }
                parts.join(" ")
            }
        }
    }
}

/// In the largest unit that is no more than it, to two decimals.
fn size(case: &Case, time: u64, base: u128, suffixes: [&str; 6]) -> String {
    let (time, byte) = (u128::from(time), 10u128.saturating_pow(case.decimals));
    let units = std::iter::successors(Some(byte), |unit| unit.checked_mul(base).filter(|&next| next <= time));
    let (unit, suffix) = units.zip(suffixes).last().unwrap_or((byte, "B"));
    let (hundredths, mark) = ((100 * time + unit / 2) / unit, if 100 * time % unit == 0 { "" } else { "~" });
    let number = format!("{}.{:02}", hundredths / 100, hundredths % 100);
    format!("{mark}{}{suffix}", number.trim_end_matches('0').trim_end_matches('.'))
}
