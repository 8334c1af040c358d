//! What a word is.
