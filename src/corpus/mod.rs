//! Paths and bytes to documents and symbols, and a position back to document, line and column.

mod characters;
mod clean;
mod documents;
mod lines;
mod nucleotides;
mod symbols;
mod units;

pub(crate) use characters::fold_case;
pub use documents::{Corpus, DocumentKind};
pub(crate) use nucleotides::{complement, reverse_complement};
pub(crate) use symbols::{Barriers, SymbolArray, Symbols, with_symbols};
pub(crate) use units::{Reading, Span, UnitText};
pub use units::{Strand, Unit};
