//! `passages`.
