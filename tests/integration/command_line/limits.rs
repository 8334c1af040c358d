//! Memory, threads and damaged files.
