//! `stats`: the corpus and its index in figures.

use clap::Args;

use super::prelude::*;

/// Describe the corpus and its index
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct StatsFlags {}

impl Ask for StatsFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("Size, alphabet and LCP figures", "sufflex stats lambda.fa"),
            ("How many words, and how many different ones", "sufflex stats prose.txt --unit word -i"),
        ]
    }

    fn columns(&self, _: bool) -> Columns {
        &["key", "value"]
    }

    fn describe(&self, _: &mut Words) {}

    fn answer(&self, session: &Session, request: &Request, rows: Rows<'_>) -> Result<Outcome> {
        let index = &*session.serving(request.reading, rows.control)?;
        let statistics = index.statistics()?;
        let values = [
            statistics.documents.into(),
            statistics.bytes.into(),
            index.text().reading().unit.flag_value().into(),
            statistics.length.into(),
            statistics.suffixes.into(),
            statistics.alphabet_size.into(),
            statistics.effective_alphabet_size.into(),
            statistics.algorithm.name().into(),
            statistics.algorithm_reason.as_str().into(),
            statistics.max_lcp.into(),
            statistics.mean_lcp.into(),
            Cell::Huge(&statistics.distinct_substrings),
            statistics.index_bytes.into(),
        ];
        write(values, rows)
    }
}

const KEYS: [&str; 13] = [
    "documents",
    "bytes",
    "unit",
    "length",
    "suffixes",
    "alphabet_size",
    "effective_alphabet_size",
    "algorithm",
    "algorithm_reason",
    "max_lcp",
    "mean_lcp",
    "distinct_substrings",
    "index_bytes",
];

/// Writes a row for each of [`KEYS`].
pub(super) fn write(values: [Cell<'_>; KEYS.len()], mut rows: Rows<'_>) -> Result<Outcome> {
    rows.heading.title = "The corpus and its index".into();
    // These few rows are one whole, even on a low screen.
    rows.limit = rows.flags.limit;
    let all = KEYS.into_iter().zip(values);
    rows.each(all, |rows, (key, value)| rows.push(&[key.into(), value], &[]))?;
    rows.finish(KEYS.len())
}
