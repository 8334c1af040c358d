//! Large arrays: where they live, and how to reach them quickly.

mod array;
mod memory;
mod positions;
mod width;

pub(crate) use array::Array;
pub(crate) use memory::{collected, prefetch, try_with_capacity, with_capacity, zeroed};
pub(crate) use positions::{Positions, WidePosition};
pub(crate) use width::{Position, Symbol, pack_bits};
