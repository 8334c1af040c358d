//! One module a question.
//!
//! A result knows how many rows it has, keeps a few bytes for each, and makes a row when asked.

/// Defines a chainable setter for each field of an options struct, and for the two that all have.
macro_rules! setters {
    ($options:ident { $($fields:tt)* }) => {
        setters!(@each $options {
            $($fields)*
            /// Keeps only the first rows. Counts and spectra are always whole.
            limit: usize,
            /// Reports progress to `control`, and stops when it is cancelled.
            control: Control,
        });
    };
    (@each $options:ident { $($(#[$doc:meta])* $field:ident: $type:ty,)* }) => {
        impl $options {
            $(
                $(#[$doc])*
                #[must_use]
                pub fn $field(mut self, $field: $type) -> Self {
                    self.$field = $field.into();
                    self
                }
            )*
        }
    };
}

/// Defines what follows from a result's `len` and `get`.
macro_rules! rows {
    // A result that keeps its rows in a `Ranked` field needs only `get`.
    ($result:ident of $row:ty, in $ranked:ident) => {
        impl $result {
            /// How many rows there are, within the limit.
            pub fn len(&self) -> usize {
                self.$ranked.rows.len()
            }

            /// How many there are, whatever the limit.
            pub fn total(&self) -> usize {
                self.$ranked.total
            }
        }
        rows!($result of $row);
    };
    ($result:ident of $row:ty) => {
        impl $result {
            /// Whether there are no rows.
            pub fn is_empty(&self) -> bool {
                self.len() == 0
            }

            /// The rows, in order.
            pub fn iter(&self) -> crate::Iter<&Self> {
                crate::Iter::new(self.len(), self)
            }
        }

        impl crate::query::Rows for $result {
            type Row = $row;

            fn row(&self, number: usize) -> Option<$row> {
                self.get(number)
            }
        }

        impl IntoIterator for $result {
            type Item = $row;
            type IntoIter = crate::Iter<Self>;

            fn into_iter(self) -> Self::IntoIter {
                crate::Iter::new(self.len(), self)
            }
        }

        impl IntoIterator for &$result {
            type Item = $row;
            type IntoIter = crate::Iter<Self>;

            fn into_iter(self) -> Self::IntoIter {
                self.iter()
            }
        }

        impl serde::Serialize for $result {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_seq(self)
            }
        }
    };
}

mod best;
#[cfg(feature = "cli")]
mod coverage;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) mod dedup;
mod documents;
#[cfg(feature = "cli")]
pub(crate) mod findings;
mod following;
mod iter;
mod kmers;
mod matches;
mod occurrence;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) mod overlap;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) mod passages;
mod repeats;
mod search;
#[cfg(feature = "cli")]
pub(crate) mod short_kmers;
mod statistics;
mod suffixes;
#[cfg(feature = "cli")]
pub(crate) mod survey;
#[cfg(test)]
mod tests;
mod tree;
mod unique;

#[cfg(feature = "cli")]
pub(crate) use coverage::Coverage;
pub use following::{Follower, FollowingOptions};
pub use iter::Iter;
pub(crate) use iter::Rows;
pub use kmers::{Kmer, KmerOptions, KmerOrder, Kmers, SpectrumBin};
#[cfg(feature = "cli")]
pub(crate) use matches::Continuation;
pub use matches::Matches;
pub use occurrence::Occurrence;
pub use repeats::{
    CommonOptions, Pair, Pairs, Repeat, RepeatKind, RepeatOptions, RepeatOrder, Repeats,
    TandemRepeat, TandemRepeats,
};
pub use search::{Count, SearchOptions};
pub use statistics::Statistics;
pub use suffixes::{Suffix, Suffixes};
pub use tree::{Child, IntervalTree, TreeNode};
pub use unique::{UniqueOptions, UniqueOrder, UniqueSubstring, UniqueSubstrings};
