//! Symbols to a suffix array.

/// A way to sort suffixes. All give the same array.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// SA-IS or DivSufSort, by effective alphabet size.
    #[default]
    Auto,
    /// Induced sorting (Nong, Zhang and Chan, 2009): O(n).
    Sais,
    /// Two-stage sorting of B* suffixes (Mori): O(n log n).
    DivSufSort,
    /// Prefix doubling with radix sort (Manber and Myers, 1993): O(n log n). For study.
    Doubling,
    /// The skew algorithm (Kärkkäinen and Sanders, 2003): O(n). For study.
    Dc3,
    /// Multikey quicksort (Bentley and Sedgewick, 1997). For study; it refuses repetitive text.
    Multikey,
}

impl Algorithm {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Sais => "sais",
            Self::DivSufSort => "divsufsort",
            Self::Doubling => "doubling",
            Self::Dc3 => "dc3",
            Self::Multikey => "multikey",
        }
    }
}
