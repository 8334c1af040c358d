//! `html`: one page that loads nothing from outside, and in which text stays text.

mod context;
mod map;
mod page;
mod sink;

pub(super) use context::places;
pub(super) use map::strip;
pub(crate) use page::{Page, figures, line, text};
pub(super) use sink::Html;
