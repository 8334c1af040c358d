//! The output formats, and the sink for each.

use std::path::Path;

use clap::ValueEnum;

use super::bed::Bed;
use super::delimited::{Csv, Tsv};
use super::dot::Dot;
use super::html::Html;
use super::json::{Framing, Json};
use super::table::Table;
use super::{Destination, RowSink};
use crate::{Error, Result};

/// A way to write an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Table,
    Csv,
    Tsv,
    Json,
    Jsonl,
    Bed,
    Html,
    Dot,
    Sarif,
    CpdXml,
    Gitlab,
    Markdown,
    Lines,
    Svg,
    Paf,
}

impl Format {
    /// The format that a file's extension stands for.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "json" => Self::Json,
            "jsonl" | "ndjson" => Self::Jsonl,
            "bed" => Self::Bed,
            "html" | "htm" => Self::Html,
            "dot" | "gv" => Self::Dot,
            "sarif" => Self::Sarif,
            "xml" => Self::CpdXml,
            "md" | "markdown" => Self::Markdown,
            "svg" => Self::Svg,
            "paf" => Self::Paf,
            _ => return None,
        })
    }

    /// Its name on the command line.
    pub(crate) fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// Whether a command that lacks it writes `tsv` to a file with its extension, as it would to
    /// any other name, and does not refuse.
    pub(crate) fn gives_way_to_tsv(self) -> bool {
        matches!(self, Self::Markdown | Self::Svg | Self::Paf)
    }

    /// Fails with advice unless this format can hold rows with these columns.
    pub(crate) fn check(self, columns: &[&str]) -> Result<()> {
        let has = |name| columns.contains(&name);
        let problem = match self {
            Self::Bed if !["document", "start", "end"].into_iter().all(has) => {
                "bed needs rows with a document, a start and an end, which find, longest, \
                 repeats, common and unique give"
            }
            Self::Dot if !has("suffix_link") => "dot is a format of `sufflex tree`",
            Self::Sarif => "sarif is a format of `sufflex dups`",
            Self::CpdXml => "cpd-xml is a format of `sufflex dups`",
            Self::Gitlab => "gitlab is a format of `sufflex dups`",
            Self::Markdown => "markdown is a format of `sufflex dups`",
            Self::Lines => "lines is a format of `sufflex dups`",
            Self::Svg => "svg is a format of `sufflex passages`",
            Self::Paf => "paf is a format of `sufflex passages`",
            _ => return Ok(()),
        };
        Err(Error::invalid(format!("{problem}; use --format tsv, csv, json or html here")))
    }
}

/// A format with its settings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub(crate) format: Format,
    /// Leaves a `csv` cell that looks like a formula as it is.
    pub(crate) verbatim: bool,
    /// Starts `csv` or `tsv` with a byte order mark.
    pub(crate) bom: bool,
}

impl Style {
    /// Whether it is meant for a spreadsheet, which would run a cell that looks like a formula.
    pub(crate) fn guards_formulas(self) -> bool {
        self.format == Format::Csv || self.bom
    }

    /// A sink that writes rows with these columns in this style.
    pub(crate) fn sink<'a>(
        self,
        columns: &[&str],
        destination: &'a mut Destination<'_>,
    ) -> Result<Box<dyn RowSink + 'a>> {
        self.format.check(columns)?;
        if self.bom && destination.is_at_start() {
            destination.put("\u{feff}")?;
        }
        Ok(match self.format {
            Format::Table => Box::new(Table::new(destination)),
            Format::Csv => Box::new(Csv::new(destination, self.verbatim)),
            Format::Json => Box::new(Json::new(destination, Framing::Array)),
            Format::Jsonl => Box::new(Json::new(destination, Framing::Lines)),
            Format::Bed => Box::new(Bed::new(destination)),
            Format::Html => Box::new(Html::new(destination)),
            Format::Dot => Box::new(Dot::new(destination)),
            _ => Box::new(Tsv::new(destination, self.bom && !self.verbatim)),
        })
    }
}
