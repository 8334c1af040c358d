//! A log's kinds of line.
