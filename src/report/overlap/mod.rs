//! A test set as a page, with its covered text marked.
