//! The index itself as rows: `stats`, `suffixes`, `kmers`, `unique` and `tree`.

use std::ffi::OsString;

use super::rows::{Excerpt, Rows, place_cells};
use super::{Outcome, units};
use crate::query::{KmerOptions, Occurrence, UniqueOptions};
use crate::report::{Cell, Total};
use crate::request::{Choice, KmerFlags, SuffixFlags, TreeFlags, UniqueFlags};
use crate::{Index, Result};

/// How many nodes beyond a screenful are counted, to say how many there are.
const NODES_COUNTED: usize = 1_000_000;

fn prefix_bytes(prefix: &Option<OsString>) -> &[u8] {
    prefix.as_deref().unwrap_or_default().as_encoded_bytes()
}

pub(super) fn stats(index: &Index, mut rows: Rows<'_>) -> Result<Outcome> {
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

pub(super) fn suffixes(index: &Index, flags: &SuffixFlags, mut rows: Rows<'_>) -> Result<Outcome> {
    if flags.prefix.is_none() && rows.limit.is_none() {
        index.check_integrity()?;
    }
    let (corpus, suffixes) =
        (index.corpus(), index.suffixes(prefix_bytes(&flags.prefix), flags.sentinel));
    rows.heading.title = "Sorted suffixes".into();
    let wants_places = rows.wants_places();
    rows.each_at(
        corpus,
        suffixes.iter(),
        |suffix| suffix.occurrence,
        |rows, suffix| {
            let place = suffix.occurrence;
            let mut text = Excerpt::new(corpus, place, rows.text_width());
            if flags.sentinel {
                text.end_with_sentinel();
            }
            let document = corpus.document_name(place.document).into();
            let cells =
                [suffix.rank.into(), document, place.start.into(), suffix.lcp.into(), text.cell()];
            if !wants_places {
                return rows.push(&cells, &[]);
            }
            // What a suffix has to show is the part that it shares with the one before.
            let shared = Occurrence { end: place.start, ..place };
            let rank =
                suffix.rank.checked_sub(if flags.sentinel { corpus.document_count() } else { 0 });
            let shared = rank.and_then(|rank| index.occurrence(rank, suffix.lcp)).unwrap_or(shared);
            rows.push(&cells, &[shared])
        },
    )?;
    rows.finish(suffixes.len())
}

pub(super) fn kmers(index: &Index, flags: &KmerFlags, mut rows: Rows<'_>) -> Result<Outcome> {
    let options = KmerOptions {
        order: flags.sort.unwrap_or_default(),
        min_count: flags.min_count.unwrap_or(0),
        limit: rows.limit.filter(|_| !flags.spectrum),
        control: rows.control.clone(),
    };
    let kind = if flags.canonical { "canonical k-mers" } else { "k-mers" };
    let subject = format!("{kind} of {}", units(index, flags.k));
    if flags.spectrum {
        let bins = index.kmer_spectrum(flags.k, &options)?;
        rows.heading.title = format!("Spectrum of {subject}");
        rows.heading.bars = Some("kmers");
        rows.each(bins.iter(), |rows, bin| rows.push(&[bin.count.into(), bin.kmers.into()], &[]))?;
        return rows.finish(bins.len());
    }
    let kmers = index.kmers(flags.k, &options)?;
    rows.heading.title = format!("The {subject}");
    rows.each_at(
        index.corpus(),
        kmers.iter(),
        |kmer| kmer.first,
        |rows, kmer| {
            // A k-mer is its row's key, so it is cut only on request.
            let text = Excerpt::new(index.corpus(), kmer.first, rows.flags.text_width.unwrap_or(0));
            let cells = [text.cell(), kmer.count.into(), kmer.documents.into(), kmer.rank.into()];
            let ranks = kmer.rank.map_or(0..0, |rank| rank..rank + kmer.count);
            rows.push_group(&cells, kmer.first, (index, ranks, flags.k))
        },
    )?;
    rows.finish(kmers.total())
}

pub(super) fn unique(index: &Index, flags: &UniqueFlags, mut rows: Rows<'_>) -> Result<Outcome> {
    let found = index.unique_substrings(&UniqueOptions {
        min_length: flags.min_length,
        max_length: flags.max_length,
        order: flags.sort.unwrap_or_default(),
        limit: rows.limit,
        control: rows.control.clone(),
    })?;
    rows.heading.title = "Minimal unique substrings".into();
    rows.each(found.iter(), |rows, unique| {
        let [document, start, end, line, column] = place_cells(index.corpus(), unique.occurrence);
        let text = Excerpt::new(index.corpus(), unique.occurrence, rows.text_width());
        let cells = [unique.length.into(), document, start, end, line, column, text.cell()];
        rows.push(&cells, &[unique.occurrence])
    })?;
    rows.finish(found.total())
}

pub(super) fn tree(index: &Index, flags: &TreeFlags, mut rows: Rows<'_>) -> Result<Outcome> {
    index.check_integrity()?;
    rows.heading.title = "Inner nodes of the suffix tree".into();
    let tree = index.tree();
    let top = tree.locate(prefix_bytes(&flags.prefix)).filter(|_| index.suffix_count() > 0);
    let mut nodes = top.into_iter().flat_map(|top| tree.descend(top, flags.depth));
    rows.each(nodes.by_ref(), |rows, node| {
        let (interval, label) = (node.interval, tree.label(node.interval));
        let text = Excerpt::new(index.corpus(), label, rows.text_width());
        let cells = [
            tree.id(interval).into(),
            node.parent.map(|parent| tree.id(parent)).into(),
            interval.length().into(),
            interval.count().into(),
            interval.ranks().start.into(),
            tree.suffix_link(interval).map(|link| tree.id(link)).into(),
            text.cell(),
        ];
        rows.push_group(&cells, label, (index, interval.ranks(), interval.length()))
    })?;
    let most = if rows.flags.limit.is_some() { 0 } else { NODES_COUNTED };
    let known = (rows.written() + nodes.by_ref().take(most).count()) as u64;
    rows.finish_with(if nodes.next().is_some() {
        Total::MoreThan(known)
    } else {
        Total::Exactly(known)
    })
}
