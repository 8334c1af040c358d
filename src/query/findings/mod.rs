//! What is worth knowing about an input.
