//! Drawing: safe text, panes, lists and charts. It knows nothing of the views.

pub(super) mod canvas;
pub(super) mod charts;
pub(super) mod field;
mod footer;
pub(super) mod glyphs;
pub(super) mod history;
pub(super) mod list;
pub(super) mod passage;
pub(super) mod settings;
pub(super) mod sides;
pub(super) mod theme;
pub(super) mod words;
pub(super) mod wrap;
