//! Each format, on rows made by hand.
