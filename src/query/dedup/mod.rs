//! What to cut so that one copy stays.
