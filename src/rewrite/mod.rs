//! An input written again, in its own format, without some of its text.
