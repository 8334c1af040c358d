//! Typed rows to each output format.
//!
//! A question describes its answer with a [`Heading`] and hands [`Row`]s to a [`RowSink`], one at
//! a time. Rows borrow their text, and no streamed format allocates for one.

mod bed;
pub(crate) mod clones;
mod delimited;
mod destination;
mod dot;
pub(crate) mod escape;
pub(crate) mod findings;
mod format;
pub(crate) mod html;
mod json;
mod numbers;
pub(crate) mod overlap;
pub(crate) mod passages;
mod rows;
mod table;

pub(crate) use destination::{Destination, Screen};
pub(crate) use format::{Format, Style};
pub(crate) use rows::{Cell, CollectedRows, Heading, Row, RowSink, Total};

#[cfg(test)]
mod tests;
