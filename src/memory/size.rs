//! Sizes as people write and read them.

use crate::{Error, Result};

const PREFIXES: [&str; 5] = ["", "K", "M", "G", "T"];

/// Reads `512M`, `1.5 GiB` or `8gb`, all in powers of 1024; a bare number is bytes.
pub(crate) fn parse_size(text: &str) -> Result<u64> {
    let text = text.to_ascii_uppercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[number.len()..];
    let prefix = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = PREFIXES.iter().position(|&known| known == prefix);
    let bytes = power.zip(number.trim().parse::<f64>().ok());
    let bytes = bytes.map(|(power, number)| (number * 1024f64.powi(power as i32)) as u64);
    bytes.filter(|&bytes| bytes > 0).ok_or_else(|| Error::invalid("give a size such as 512M or 8G"))
}

/// A size for a person to read, such as `1.5 GiB`.
pub(crate) fn format_size(bytes: u64) -> String {
    match (bytes.max(1).ilog2() as usize / 10).min(PREFIXES.len() - 1) {
        0 => format!("{bytes} B"),
        power => format!("{:.1} {}iB", bytes as f64 / 1024f64.powi(power as i32), PREFIXES[power]),
    }
}

/// As [`format_size`], but rounded up, so that it is enough when it is given back as a limit.
pub(crate) fn format_need(bytes: u64) -> String {
    let power = (bytes.max(1).ilog2() / 10).min(PREFIXES.len() as u32 - 1);
    let tenth = 1024f64.powi(power as i32) / 10.0;
    format_size(((bytes as f64 / tenth).ceil() * tenth).round() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_and_written() {
        for (text, bytes) in [("100", 100), ("2k", 2048), ("1.5 GiB", 3 << 29), ("8GB", 8 << 30)] {
            assert_eq!(parse_size(text).unwrap(), bytes);
            assert_eq!(parse_size(&format_size(bytes)).unwrap(), bytes);
        }
        for bad in ["", "G", "0", "-1G", "8X", "nan", "inf", "1,5G", "8é"] {
            assert!(parse_size(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn a_need_is_never_written_smaller_than_it_is() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let bytes = (random.u64(..) >> random.u32(20..64)).max(1);
            let written = parse_size(&format_need(bytes)).unwrap();
            assert!((bytes..=bytes + bytes / 10 + 1).contains(&written), "{bytes}");
        }
    }
}
