//! Flags that are repeated, idle or at odds with a file name.
