//! `repeats`: what occurs more than once, of any kind and in any shape of row.

use std::sync::Arc;

use clap::Args;

use super::prelude::*;
use super::repeat_rows::{RepeatRows, groups_or_occurrences, pair_limit, pairs, ranges, tandem};
use crate::{Index, RepeatKind, RepeatOptions, RepeatOrder, Repeats};

/// List what repeats, longest first
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct RepeatFlags {
    /// maximal: cannot be extended without losing an occurrence; supermaximal: and is inside no
    /// other; all: cannot be extended to the right; tandem: adjacent copies
    #[arg(long, value_parser = choice::<KindFlag>(), default_value = "maximal")]
    pub(crate) kind: KindFlag,
    /// What a row stands for: a repeat, one place of it, two places of it, or a stretch of text
    /// that repeats
    #[arg(long, value_parser = choice::<RepeatRows>(), default_value = "groups")]
    pub(crate) rows: RepeatRows,
    /// At least N units long [default: 20 characters, 5 words or 2 lines, or the longest repeat's
    /// length if that is less]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) min_length: Option<usize>,
    /// At most N units long
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) max_length: Option<usize>,
    /// At least N occurrences, or N copies in a tandem run
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) min_count: Option<usize>,
    /// In at least N documents
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) min_documents: Option<usize>,
    /// Only repeats whose text holds a match of REGEX
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    pub(crate) matching: Option<String>,
    /// With --kind tandem, only runs whose motif has at least N units
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) min_period: Option<usize>,
    /// With --kind tandem, only runs whose motif has at most N units
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) max_period: Option<usize>,
    /// Leave out the rows that add little to those above: other cuts of the same text, or the same
    /// with other numbers
    #[arg(long)]
    pub(crate) distinct: bool,
    /// The order of the rows; coverage is length times count, and surprise puts first what occurs
    /// more often than its units would explain [default: length]
    #[arg(long, value_name = "ORDER", value_parser = choice::<RepeatOrder>())]
    pub(crate) sort: Option<RepeatOrder>,
    /// With --rows ranges, leave out the first copy of everything
    #[arg(long)]
    pub(crate) keep_first: bool,
}

/// The values of `--kind`: the library's kinds of repeat, and tandem runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum KindFlag {
    #[default]
    Maximal,
    Supermaximal,
    All,
    Tandem,
}

impl Choice for KindFlag {
    const NAMES: &[(&str, Self)] = &[
        ("maximal", Self::Maximal),
        ("supermaximal", Self::Supermaximal),
        ("all", Self::All),
        ("tandem", Self::Tandem),
    ];
}

impl Ask for RepeatFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("Different repeats, not many cuts of one", "sufflex repeats server.log --distinct"),
            ("Repeated phrases, most frequent first", "sufflex repeats prose.txt --unit word -i --sort count"),
            ("Repeated blocks of a log, as a web page", "sufflex repeats server.log --unit line -o blocks.html"),
            ("Tandem runs in a genome", "sufflex repeats lambda.fa --kind tandem --min-length 12"),
            ("What to cut so that one copy stays", "sufflex repeats prose.txt --min-length 50 --rows ranges --keep-first --offsets bytes"),
        ]
    }

    fn columns(&self, for_reading: bool) -> Columns {
        match (self.kind, self.rows) {
            (KindFlag::Tandem, RepeatRows::Groups) => &[
                "length", "period", "copies", "document", "start", "end", "line", "column", "text",
            ],
            (_, rows) => rows.columns(for_reading),
        }
    }

    fn bytes_per_symbol(&self, is_limited: bool) -> u64 {
        // Nearly every other place ends a short repeat, and a repeat takes 25 bytes.
        let rows = if self.min_length.is_some_and(|length| length < 20) { 16 } else { 4 };
        match (self.kind, self.rows) {
            (KindFlag::Tandem, _) | (_, RepeatRows::Ranges) => 5 + rows,
            (_, RepeatRows::Pairs) if is_limited => rows,
            (_, RepeatRows::Pairs) => 4 * rows,
            _ if is_limited => 0,
            _ => rows,
        }
    }

    fn describe(&self, words: &mut Words) {
        words.other_choice("--kind", self.kind);
        words.other_choice("--rows", self.rows);
        words.number("--min-length", self.min_length);
        words.number("--max-length", self.max_length);
        words.number("--min-count", self.min_count);
        words.number("--min-documents", self.min_documents);
        words.text("--matching", self.matching.as_ref());
        words.number("--min-period", self.min_period);
        words.number("--max-period", self.max_period);
        words.switch("--distinct", self.distinct);
        words.choice("--sort", self.sort);
        words.switch("--keep-first", self.keep_first);
    }

    fn check(&self, _: ReadingFlags) -> Result<()> {
        check_lengths(self.min_length, self.max_length)?;
        let (is_tandem, is_list) = (
            self.kind == KindFlag::Tandem,
            matches!(self.rows, RepeatRows::Groups | RepeatRows::Occurrences),
        );
        refuse(
            self.distinct && !is_list,
            "--distinct chooses among repeats, so it has no pairs or ranges; leave out --rows, or use --rows occurrences",
        )?;
        refuse(
            self.sort == Some(RepeatOrder::Surprise)
                && (is_tandem || self.rows == RepeatRows::Pairs),
            "pairs and tandem runs have no order by surprise; choose another --sort",
        )?;
        refuse(
            !is_tandem && self.min_period.or(self.max_period).is_some(),
            "only a tandem run has a period; add --kind tandem",
        )?;
        refuse(
            self.min_period.zip(self.max_period).is_some_and(|(least, most)| least > most),
            "--min-period is more than --max-period, so nothing could pass; swap them",
        )?;
        refuse(
            self.keep_first && self.rows != RepeatRows::Ranges,
            "--keep-first is about ranges; add --rows ranges",
        )?;
        refuse(
            self.rows == RepeatRows::Ranges
                && self.sort.is_some_and(|order| order != RepeatOrder::Position),
            "ranges are always in order of position; leave out --sort",
        )?;
        refuse(
            self.kind == KindFlag::Tandem && self.min_documents.is_some_and(|least| least > 1),
            "a tandem run lies in one document; leave out --min-documents, or choose another --kind",
        )?;
        refuse(
            self.kind == KindFlag::Tandem
                && matches!(self.rows, RepeatRows::Occurrences | RepeatRows::Pairs),
            "a tandem run has one place, so it has no occurrences or pairs; leave out --rows, or use --rows ranges",
        )
    }

    fn check_corpus(&self, session: &Session, reading: ReadingFlags) -> Result<()> {
        if let Some(regex) = &self.matching {
            session.corpus().check_regex(regex.as_bytes(), reading.ignore_case)?;
        }
        session.saved_for(reading).map(drop)
    }

    fn answer(&self, session: &Session, request: &Request, rows: Rows<'_>) -> Result<Outcome> {
        self.answer_from(&*session.serving(request.reading, rows.control)?, None, rows)
    }
}

impl RepeatFlags {
    pub(super) fn options(&self, rows: &Rows<'_>) -> RepeatOptions {
        RepeatOptions {
            kind: match self.kind {
                KindFlag::Maximal | KindFlag::Tandem => RepeatKind::Maximal,
                KindFlag::Supermaximal => RepeatKind::Supermaximal,
                KindFlag::All => RepeatKind::All,
            },
            min_length: self.min_length,
            max_length: self.max_length,
            min_count: self.min_count.unwrap_or(0),
            min_documents: self.min_documents.unwrap_or(0),
            matching: self.matching.clone(),
            min_period: self.min_period.unwrap_or(0),
            max_period: self.max_period,
            distinct: self.distinct,
            owners: None,
            order: self.sort.unwrap_or_default(),
            limit: rows.limit,
            control: rows.control.clone(),
        }
    }

    /// Answers from `index`. If its documents are pieces of others, `owners` says of which.
    pub(super) fn answer_from(
        &self,
        index: &Index,
        owners: Option<&Arc<[usize]>>,
        mut rows: Rows<'_>,
    ) -> Result<Outcome> {
        let options = RepeatOptions { owners: owners.cloned(), ..self.options(&rows) };
        let name = match self.kind {
            KindFlag::Maximal => "Maximal repeats",
            KindFlag::Supermaximal => "Supermaximal repeats",
            KindFlag::All => "Right-maximal repeats",
            KindFlag::Tandem => "Tandem runs",
        };
        let name =
            if self.distinct { format!("Distinct {}", name.to_lowercase()) } else { name.into() };
        let title = |least: Option<usize>| match least {
            Some(least) => format!("{name} of {} or more", units(index, least)),
            None => name.clone(),
        };
        rows.heading.title = title(self.min_length);
        rows.counts_all &= !self.distinct;
        let is_defaulted = self.min_length.is_none() && rows.limit != Some(0);
        let mut outcome = match (self.kind, self.rows) {
            (KindFlag::Tandem, RepeatRows::Ranges) => {
                ranges(index.corpus(), &index.tandem_ranges(&options, self.keep_first)?, rows)
            }
            (KindFlag::Tandem, _) => tandem(index, &options, rows),
            (_, RepeatRows::Ranges) => {
                ranges(index.corpus(), &index.repeated_ranges(&options, self.keep_first)?, rows)
            }
            (_, RepeatRows::Pairs) => {
                let options = RepeatOptions { limit: pair_limit(&rows), ..options.clone() };
                pairs(index.corpus(), &index.repeat_pairs(&options)?, rows)
            }
            (_, RepeatRows::Groups | RepeatRows::Occurrences) => {
                let found = index.repeats(&options)?;
                rows.heading.title = title(Some(found.min_length()));
                let could_be_distinct = !self.distinct && owners.is_none();
                if rows.is_on_screen() && could_be_distinct && self.rows == RepeatRows::Groups {
                    rows.notes.extend(advice_on_variants(&found));
                }
                groups_or_occurrences(index, &found, self.rows, rows)
            }
        }?;
        if is_defaulted && (outcome.rows == 0 || self.rows == RepeatRows::Ranges) {
            outcome.notes.extend(note_on_default(index, &options, outcome.rows)?);
        }
        Ok(outcome)
    }
}

/// Says that `--distinct` would help, if a third of the first rows are variants.
fn advice_on_variants(found: &Repeats) -> Option<String> {
    let rows = found.len().min(50);
    let variants = found.variants_among(rows);
    (variants >= 3 && variants * 3 >= rows).then(|| {
        format!(
            "{variants} of the first {rows} rows are variants of others; --distinct leaves them out"
        )
    })
}

/// What the default minimum length has done, if the rows cannot show it.
fn note_on_default(index: &Index, options: &RepeatOptions, rows: u64) -> Result<Option<String>> {
    let (least, usual) = (index.min_length_for(options)?, index.usual_min_length());
    let length = units(index, least);
    Ok(match rows {
        0 if least > 1 => {
            Some(format!("there are none of {length} or more; --min-length takes shorter ones"))
        }
        1.. if least < usual => Some(format!(
            "these ranges are of repeats of {length} or more, not the usual {usual}; --min-length sets that"
        )),
        _ => None,
    })
}

pub(super) fn check_lengths(least: Option<usize>, most: Option<usize>) -> Result<()> {
    refuse(
        least.zip(most).is_some_and(|(least, most)| least > most),
        "--min-length is more than --max-length, so nothing could pass; swap them",
    )
}
