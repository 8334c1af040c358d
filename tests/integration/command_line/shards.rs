//! An index in shards.
