//! `overlap`.
