//! Flag values: the names of choices, and numbers with limits.
//!
//! The library's public enums get their names here, so that clap is no part of its API.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::{Algorithm, LcpAlgorithm, Offsets, SearchMethod, Unit, Within};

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

/// The parser for a number that may be 0.
pub(crate) fn whole(given: &str) -> Result<usize, &'static str> {
    given.parse().map_err(|_| "give a whole number, 0 or more")
}

impl Choice for Unit {
    const NAMES: &[(&str, Self)] = &[
        ("char", Self::Char),
        ("byte", Self::Byte),
        ("word", Self::Word),
        ("line", Self::Line),
        ("template", Self::Template),
    ];
}

impl Choice for Offsets {
    const NAMES: &[(&str, Self)] =
        &[("clean", Self::Clean), ("bytes", Self::Bytes), ("chars", Self::Chars)];
}

impl Choice for Within {
    const NAMES: &[(&str, Self)] =
        &[("line", Self::Line), ("sentence", Self::Sentence), ("paragraph", Self::Paragraph)];
}

impl Choice for Algorithm {
    const NAMES: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("sais", Self::Sais),
        ("divsufsort", Self::DivSufSort),
        ("doubling", Self::Doubling),
        ("dc3", Self::Dc3),
        ("multikey", Self::Multikey),
        ("textbook-sais", Self::TextbookSais),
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
