//! Sizes, times and counts, as people write them.

use std::time::Duration;

use bytesize::ByteSize;

/// The program and DuckDB need about this much before any data.
const LEAST_MEMORY: u64 = 16 << 20;

/// `500MB`, `2G`, `1.5 GiB`, or bytes. As in DuckDB, a `GB` is 1000³ and a `GiB` is 1024³.
pub(super) fn size(text: &str) -> Result<u64, String> {
    let size = text.trim().trim_start_matches('+');
    // A fraction of a byte is dropped.
    let bytes = size.parse().or_else(|_| format!("{size}B").parse());
    let ByteSize(bytes) = bytes.map_err(|_: String| "write a size such as 500MB or 2GiB")?;
    match bytes {
        ..LEAST_MEMORY => Err("that is too little to start in; write a size such as 500MB".into()),
        bytes => Ok(bytes),
    }
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().trim_end_matches('s').parse().ok().filter(|&seconds| seconds > 0.0);
    (seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
        .ok_or_else(|| "write a number of seconds above 0, such as 60 or 0.5".into())
}

/// "1 solution", "2 solutions".
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_in_both_kinds_of_unit() {
        assert_eq!(size("500MB"), Ok(500_000_000));
        assert_eq!(size("2g"), Ok(2_000_000_000));
        assert_eq!(size("1.5 GiB"), Ok(3 << 29));
        assert_eq!(size("100000000"), Ok(100_000_000));
        for bad in ["", "lots", "-1GB", "512", "1XB", "nan"] {
            assert!(size(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn a_time_is_positive_and_finite() {
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        for bad in ["0", "-1", "inf", "nan", "soon"] {
            assert!(seconds(bad).is_err(), "{bad}");
        }
    }
}
