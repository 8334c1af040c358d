//! Figures about the sorted suffixes, for a reader who browses them.
