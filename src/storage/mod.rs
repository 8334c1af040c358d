//! Large arrays: where they live, and how to reach them quickly.

mod array;
mod memory;
mod positions;

pub(crate) use array::Array;
pub(crate) use memory::{prefetch, with_capacity, zeroed};
pub(crate) use positions::{Positions, WidePosition};
