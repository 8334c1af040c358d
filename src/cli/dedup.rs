//! `dedup`.

use clap::{ArgMatches, Args};

use super::Status;
use super::console::Console;
use crate::request::Examples;
use crate::{Error, Result};

pub(super) const EXAMPLES: Examples = &[];

/// Not built yet
#[derive(Args)]
#[command(hide = true)]
pub(super) struct DedupFlags {}

pub(super) fn run(_: DedupFlags, _: &ArgMatches, _: &Console) -> Result<Status> {
    Err(Error::invalid("dedup is not built yet"))
}
