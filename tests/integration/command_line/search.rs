//! Patterns with differences, and the notes on patterns.
