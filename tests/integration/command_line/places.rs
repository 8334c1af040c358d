//! Offsets that fit the input as it is stored.
