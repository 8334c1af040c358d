//! The tree of LCP intervals, which stands in for the suffix tree.
//!
//! Abouelhoda, Kurtz and Ohlebusch, "Replacing suffix trees with enhanced suffix arrays" (2004).

mod minima;
mod navigation;
mod walk;

pub use navigation::Interval;
pub(super) use navigation::TreeTables;
pub(crate) use walk::{IntervalFold, OpenInterval};
