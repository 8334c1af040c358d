//! What a word is, and `--within`.
