//! Flag values: the names of choices, and numbers with limits.
//!
//! The library's public enums get their names here, so that clap is no part of its API.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::{Algorithm, LcpAlgorithm, SearchMethod, Unit};

/// A value that a flag picks by name.
pub(crate) trait Choice: Copy + PartialEq + Send + Sync + 'static {
    const NAMES: &[(&str, Self)];

    /// Its name on the command line.
    fn flag_value(self) -> &'static str {
        Self::NAMES.iter().find(|(_, value)| *value == self).map_or("", |(name, _)| name)
    }
}

/// The parser for a flag whose value is a `T`.
pub(crate) fn choice<T: Choice>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::NAMES.iter().map(|(name, _)| name)).try_map(|given| {
        T::NAMES.iter().find(|(name, _)| *name == given).map(|(_, value)| *value).ok_or("unknown")
    })
}

/// The parser for a number that is at least 1.
pub(crate) fn positive(given: &str) -> Result<usize, &'static str> {
    given.parse().ok().filter(|&number| number > 0).ok_or("give a whole number, 1 or more")
}

/// The parser for a number of bytes, such as `512M` or `1.5GiB`.
pub(super) fn byte_size(given: &str) -> Result<u64, &'static str> {
    let advice = "give a size such as 512M or 8G";
    let (number, unit) = given.split_at(given.find(char::is_alphabetic).unwrap_or(given.len()));
    let shift = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        "t" | "tb" | "tib" => 40,
        _ => return Err(advice),
    };
    let bytes = number.trim().parse::<f64>().map_err(|_| advice)? * (1u64 << shift) as f64;
    if bytes >= 1.0 { Ok(bytes as u64) } else { Err(advice) }
}

impl Choice for Unit {
    const NAMES: &[(&str, Self)] =
        &[("char", Self::Char), ("byte", Self::Byte), ("word", Self::Word), ("line", Self::Line)];
}

impl Choice for Algorithm {
    const NAMES: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("sais", Self::Sais),
        ("divsufsort", Self::DivSufSort),
        ("doubling", Self::Doubling),
        ("dc3", Self::Dc3),
        ("multikey", Self::Multikey),
    ];
}

impl Choice for LcpAlgorithm {
    const NAMES: &[(&str, Self)] = &[("auto", Self::Auto), ("kasai", Self::Kasai)];
}

impl Choice for SearchMethod {
    const NAMES: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("plain", Self::Plain),
        ("simple", Self::Simple),
        ("super", Self::Super),
        ("lookup", Self::Lookup),
    ];
}
