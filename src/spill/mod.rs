//! Exact repeats of a corpus that does not fit in memory.
