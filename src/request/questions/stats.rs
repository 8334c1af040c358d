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

    fn answer(&self, session: &Session, request: &Request, mut rows: Rows<'_>) -> Result<Outcome> {
        let index = &*session.serving(request.reading, rows.control)?;
        let statistics = index.statistics()?;
        let all: [(&str, Cell<'_>); _] = [
            ("documents", statistics.documents.into()),
            ("bytes", statistics.bytes.into()),
            ("unit", index.text().reading().unit.flag_value().into()),
            ("length", statistics.length.into()),
            ("suffixes", statistics.suffixes.into()),
            ("alphabet_size", statistics.alphabet_size.into()),
            ("effective_alphabet_size", statistics.effective_alphabet_size.into()),
            ("algorithm", statistics.algorithm.name().into()),
            ("algorithm_reason", statistics.algorithm_reason.as_str().into()),
            ("max_lcp", statistics.max_lcp.into()),
            ("mean_lcp", statistics.mean_lcp.into()),
            ("distinct_substrings", Cell::Huge(&statistics.distinct_substrings)),
            ("index_bytes", statistics.index_bytes.into()),
        ];
        rows.heading.title = "The corpus and its index".into();
        // These few rows are one whole, even on a low screen.
        rows.limit = rows.flags.limit;
        rows.each(all.into_iter(), |rows, (key, value)| rows.push(&[key.into(), value], &[]))?;
        rows.finish(all.len())
    }
}
