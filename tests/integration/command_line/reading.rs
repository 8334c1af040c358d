//! Formats that are recognised, and what is said about the rest.
