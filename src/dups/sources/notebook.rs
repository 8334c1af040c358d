//! The code cells of a Jupyter notebook, as one text.

/// Where a line of that text comes from. All are 1-based.
#[derive(Clone, Copy, Debug)]
pub(super) struct CellLine {
    /// Among all cells, those of prose included.
    pub(super) cell: u32,
    pub(super) line: u32,
    /// The line of the JSON that holds it.
    pub(super) stored: u32,
}
