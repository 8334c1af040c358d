//! Typed rows to each output format.
