//! Stretches that are alike but for small changes.
