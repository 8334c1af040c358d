//! How much of a test set occurs in a corpus.
