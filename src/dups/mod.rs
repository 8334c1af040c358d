//! Source code to tokens, and their repeats to clone groups.
