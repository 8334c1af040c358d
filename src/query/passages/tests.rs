//! Passages against what was planted, and against the texts themselves.
