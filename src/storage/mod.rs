//! Large arrays: where they live, how to reach them quickly, and the files that keep them.

mod array;
pub(crate) mod atomic_file;
mod bits;
mod memory;
mod positions;
mod rising;
pub(crate) mod section_file;
mod select;
mod width;

pub(crate) use array::Array;
pub(crate) use bits::{Bits, NumberedBits, SharedBits, running_sums};
pub(crate) use memory::return_freed_memory;
pub(crate) use memory::{
    FAR_AHEAD, collected, prefetch, prefetch_far, try_with_capacity, update_fetched, with_capacity,
    zeroed,
};
#[cfg(feature = "cli")]
pub(crate) use memory::{expects_failure, keep_no_spare_memory};
pub(crate) use positions::{Positions, WidePosition};
pub(crate) use rising::RisingStack;
pub(crate) use select::select;
pub(crate) use width::{Position, Symbol, pack_bits};
