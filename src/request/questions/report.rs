//! `report`.

use clap::Args;

use super::prelude::*;

/// Not built yet
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(hide = true)]
pub(crate) struct ReportFlags {}

impl Ask for ReportFlags {
    fn examples() -> Examples {
        &[]
    }
    fn columns(&self, _: bool) -> Columns {
        &[]
    }
    fn describe(&self, _: &mut Words) {}
    fn answer(&self, _: &Session, _: &Request, _: Rows<'_>) -> Result<Outcome> {
        Err(crate::Error::invalid("report is not built yet"))
    }
}
