//! Passages as a page, a dot plot or PAF.
