//! `report` and `repeats --distinct`.
