//! Work that goes through partitions on disk.
