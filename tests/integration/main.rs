//! The `sufflex` binary, run as users run it.
#![cfg(feature = "cli")]

mod command_line;
mod explorer;
mod library;
mod queries;
