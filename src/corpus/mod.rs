//! Paths and bytes to documents and symbols, and a position back to document, line and column.

mod builder;
mod characters;
mod clean;
mod documents;
mod encoding;
mod in_memory;
mod lines;
mod nucleotides;
mod offsets;
mod origins;
pub(crate) mod packing;
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
pub(crate) mod read;
pub(crate) mod shard_list;
mod stored;
mod symbols;
pub(crate) mod templates;
pub(crate) mod units;
pub(crate) mod words;

pub(crate) use characters::{character_start, fold_case, fold_into};
pub use documents::{Corpus, DocumentKind};
pub use encoding::Encoding;
pub(crate) use encoding::{decode_text, is_binary};
pub use in_memory::{decode_tokens, encode_tokens};
pub(crate) use nucleotides::{complement, reverse_complement};
pub use offsets::Offsets;
pub(crate) use origins::note_on_changes;
pub use read::{Alphabet, InputFormat, ReadOptions, ReadReport, Source};
#[cfg_attr(not(feature = "cli"), allow(unused_imports))]
pub(crate) use read::{Patterns, WalkOptions, name_of_path, read_patterns, read_text, walk};
pub(crate) use symbols::{Barriers, SymbolArray, Symbols, with_symbols};
#[cfg(test)]
pub(crate) use units::tests::random_corpus;
pub(crate) use units::{DocumentFinder, Forecast, Reading, Span, UnitText, first_where};
pub use units::{Strand, Unit, Within};
