//! Flag values: the names of choices, and numbers with limits.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::names::Named;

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

macro_rules! by_their_names {
    ($($enum:ident),*) => {$(
        impl Choice for crate::$enum {
            const NAMES: &[(&str, Self)] = <Self as Named>::NAMES;
        }
    )*};
}
by_their_names!(
    Algorithm,
    LcpAlgorithm,
    Offsets,
    SearchMethod,
    Unit,
    Within,
    Keep,
    Snap,
    KmerOrder,
    RepeatOrder,
    TemplateOrder,
    UniqueOrder
);
