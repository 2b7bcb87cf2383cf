//! The time and the memory that the user allows.

use serde::{Deserialize, Serialize};
use std::time::Duration;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Budget {
    /// For each statement.
    pub timeout: Option<Duration>,
    /// In bytes.
    pub memory: Option<u64>,
}

const TIME_UNITS: [(&str, f64); 6] = [
    ("", 1.0),
    ("ms", 1e-3),
    ("s", 1.0),
    ("m", 60.0),
    ("min", 60.0),
    ("h", 3600.0),
];

/// Each unit with the power of two that it stands for.
const SIZE_UNITS: [(&str, i32); 5] = [("", 20), ("K", 10), ("M", 20), ("G", 30), ("T", 40)];

/// A positive number times the factor of the unit that follows it.
fn quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let (_, factor) = units
        .iter()
        .find(|(unit, _)| unit.eq_ignore_ascii_case(&text[number.len()..]))?;
    Some(number.trim().parse::<f64>().ok()? * factor).filter(|amount| *amount > 0.0)
}

pub fn parse_time(text: &str) -> Result<Duration, String> {
    quantity(text, &TIME_UNITS)
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a positive time: seconds, or a number with s, m or h".into())
}

pub fn parse_size(text: &str) -> Result<u64, String> {
    let units = SIZE_UNITS.map(|(unit, bits)| (unit, 2_f64.powi(bits)));
    let short = text.trim_end_matches(['B', 'b']).trim_end_matches('i');
    let counts_bytes = short != text && !short.ends_with(char::is_alphabetic);
    quantity(short, &units)
        .filter(|&bytes| !counts_bytes && bytes >= f64::from(1 << 20))
        .map(|bytes| bytes as u64)
        .ok_or_else(|| {
            "expected a size of at least 1M: megabytes, or a number with M, G or T".into()
        })
}

pub fn time_text(time: Duration) -> String {
    format!("{} s", time.as_secs_f64())
}

pub fn size_text(bytes: u64) -> String {
    format!("{} MB", bytes >> 20)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_are_read_with_their_units() {
        assert_eq!(parse_time("1.5m"), Ok(Duration::from_secs(90)));
        assert_eq!(parse_size("2GiB"), Ok(2 << 30));
        assert_eq!(parse_size(&size_text(5 << 20)), Ok(5 << 20));
        for bad in ["", "0", "-1", "nan", "inf", "5x", "1e400 s", "500B"] {
            assert!(
                parse_time(bad).is_err() && parse_size(bad).is_err(),
                "{bad}"
            );
        }
    }
}
