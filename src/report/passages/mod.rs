//! Passages as a page, as a dot plot, and as PAF.

mod paf;
mod page;
mod plot;
mod side_by_side;

pub(crate) use paf::write_paf;
pub(crate) use page::write_page;
pub(crate) use plot::plot;
