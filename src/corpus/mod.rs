//! Paths and bytes to documents and symbols, and a position back to document, line and column.

mod documents;
mod symbols;
mod units;

pub use documents::{Corpus, DocumentKind};
pub(crate) use symbols::{Barriers, SymbolArray, Symbols, with_symbols};
pub(crate) use units::{Reading, Span, UnitText};
pub use units::{Strand, Unit};
