//! The columns of each question's rows. Scripts rely on their names and order.

use super::{KmerFlags, Question, RepeatFlags, RepeatKind, RepeatRows};

type Columns = &'static [&'static str];

#[rustfmt::skip]
impl Question {
    /// The columns of its rows. `for_reading` adds `text` to those that hold only places.
    pub(crate) fn columns(&self, for_reading: bool) -> Columns {
        match self {
            Self::Stats => &["key", "value"],
            Self::Suffixes(_) => &["rank", "document", "start", "lcp", "text"],
            Self::Count(_) => &["pattern", "count", "documents"],
            Self::Find(_) => {
                &["pattern", "document", "start", "end", "line", "column", "strand", "before", "text", "after"]
            }
            Self::Longest(flags) => flags.rows.columns(for_reading),
            Self::Repeats(RepeatFlags { kind: RepeatKind::Tandem, rows: RepeatRows::Groups, .. }) => {
                &["length", "period", "copies", "document", "start", "end", "line", "column", "text"]
            }
            Self::Repeats(flags) => flags.rows.columns(for_reading),
            Self::Kmers(KmerFlags { spectrum: true, .. }) => &["count", "kmers"],
            Self::Kmers(_) => &["kmer", "count", "documents", "rank"],
            Self::Common(_) => RepeatRows::Pairs.columns(for_reading),
            Self::Unique(_) => &["length", "document", "start", "end", "line", "column", "text"],
            Self::Tree(_) => &["id", "parent", "length", "count", "rank", "suffix_link", "text"],
        }
    }
}

#[rustfmt::skip]
impl RepeatRows {
    fn columns(self, for_reading: bool) -> Columns {
        let text_is_extra = |columns: Columns| &columns[..columns.len() - usize::from(!for_reading)];
        match self {
            Self::Groups => {
                &["id", "length", "count", "documents", "document", "start", "end", "line", "column", "text"]
            }
            Self::Occurrences => {
                &["id", "length", "count", "document", "start", "end", "line", "column", "strand", "text"]
            }
            Self::Pairs => text_is_extra(
                &["length", "document", "start", "end", "other_document", "other_start", "other_end", "strand", "text"],
            ),
            Self::Ranges => text_is_extra(&["document", "start", "end", "line", "column", "text"]),
        }
    }
}
