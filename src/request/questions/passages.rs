//! `passages`.

use clap::Args;

use super::prelude::*;

/// Not built yet
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(hide = true)]
pub(crate) struct PassageFlags {}

impl Ask for PassageFlags {
    fn examples() -> Examples {
        &[]
    }
    fn columns(&self, _: bool) -> Columns {
        &[]
    }
    fn describe(&self, _: &mut Words) {}
    fn answer(&self, _: &Session, _: &Request, _: Rows<'_>) -> Result<Outcome> {
        Err(crate::Error::invalid("passages is not built yet"))
    }
}
