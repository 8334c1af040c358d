//! The explorer's dealings with the operating system: the terminal, signals and threads.

pub(super) mod events;
pub(super) mod task;
pub(super) mod terminal;
