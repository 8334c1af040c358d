//! `kmers`: the substrings of one length, and their spectrum.

use clap::Args;

use super::prelude::*;
use crate::query::short_kmers;
use crate::{KmerOptions, KmerOrder, SpectrumBin, numbers};

/// Count the substrings of one length (k-mers, n-grams)
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct KmerFlags {
    /// How many units each has
    #[arg(short, value_parser = positive)]
    pub(crate) k: usize,
    /// The order of the rows: most frequent first, or by text [default: count]
    #[arg(long, value_name = "ORDER", value_parser = choice::<KmerOrder>())]
    pub(crate) sort: Option<KmerOrder>,
    /// Only those that occur at least N times
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) min_count: Option<usize>,
    /// Count a DNA k-mer and its reverse complement as one
    #[arg(long)]
    pub(crate) canonical: bool,
    /// Show how many k-mers occur once, twice, and so on
    #[arg(long)]
    pub(crate) spectrum: bool,
}

impl Ask for KmerFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("The commonest three-word phrases", "sufflex kmers -k 3 prose.txt --unit word -i --limit 10"),
            ("The spectrum of canonical 9-mers", "sufflex kmers -k 9 lambda.fa --canonical --spectrum"),
        ]
    }

    fn columns(&self, _: bool) -> Columns {
        if self.spectrum { &["count", "kmers"] } else { &["kmer", "count", "documents", "rank"] }
    }

    fn bytes_per_symbol(&self, is_limited: bool) -> u64 {
        let inverse = if self.canonical && self.k > 256 { 5 } else { 0 };
        inverse + if is_limited || self.spectrum { 1 } else { 6 }
    }

    fn describe(&self, words: &mut Words) {
        words.number("-k", Some(self.k));
        words.choice("--sort", self.sort);
        words.number("--min-count", self.min_count);
        words.switch("--canonical", self.canonical);
        words.switch("--spectrum", self.spectrum);
    }

    fn check(&self, reading: ReadingFlags) -> Result<()> {
        refuse(
            reading.both_strands && !self.canonical,
            "to count k-mers on both strands, use --canonical instead of --both-strands",
        )?;
        refuse(
            self.spectrum && self.sort.is_some(),
            "a spectrum is always in order of count; leave out --sort",
        )
    }

    fn check_corpus(&self, session: &Session, reading: ReadingFlags) -> Result<()> {
        let reading = ReadingFlags { both_strands: self.canonical, ..reading };
        let (corpus, saved_strands) = (session.corpus(), session.saved_strands(reading));
        refuse(
            !self.canonical && saved_strands == Some(true),
            "the saved index holds both strands; add --canonical, or give the original file",
        )?;
        refuse(
            self.canonical && !corpus.is_nucleotides() && !corpus.is_blank(),
            "--canonical is for DNA or RNA; leave it out, or read bare bases with --input-format fasta",
        )?;
        refuse(
            self.canonical && saved_strands == Some(false),
            "--canonical needs an index of both strands; save one with `sufflex index --both-strands`, or give the original file",
        )?;
        session.saved_for(reading).map(drop)
    }

    fn answer(&self, session: &Session, request: &Request, mut rows: Rows<'_>) -> Result<Outcome> {
        let reading = ReadingFlags { both_strands: self.canonical, ..request.reading };
        let options = self.options(&rows);
        if self.needs_no_index(session, reading)? {
            self.name_rows(&numbers::counted(self.k, "base"), &mut rows);
            let bases = session.corpus().joined();
            let bins = short_kmers::spectrum(bases, self.k, self.canonical, &options)?;
            return Self::write_spectrum(&bins, rows);
        }
        let index = &*session.serving(reading, rows.control)?;
        self.name_rows(&units(index, self.k), &mut rows);
        if self.spectrum {
            return Self::write_spectrum(&index.kmer_spectrum(self.k, &options)?, rows);
        }
        let kmers = index.kmers(self.k, &options)?;
        rows.each_at(
            index.corpus(),
            kmers.iter(),
            |kmer| kmer.first,
            |rows, kmer| {
                // A k-mer is its row's key, so it is cut only on request.
                let text =
                    Excerpt::new(index.corpus(), kmer.first, rows.flags.text_width.unwrap_or(0));
                let cells =
                    [text.cell(), kmer.count.into(), kmer.documents.into(), kmer.rank.into()];
                let ranks = kmer.rank.map_or(0..0, |rank| rank..rank + kmer.count);
                rows.push_group(&cells, kmer.first, (index, ranks, self.k))
            },
        )?;
        rows.finish(kmers.total())
    }
}

impl KmerFlags {
    pub(super) fn options(&self, rows: &Rows<'_>) -> KmerOptions {
        KmerOptions {
            order: self.sort.unwrap_or_default(),
            min_count: self.min_count.unwrap_or(0),
            limit: rows.limit.filter(|_| !self.spectrum),
            control: rows.control.clone(),
        }
    }

    fn needs_no_index(&self, session: &Session, reading: ReadingFlags) -> Result<bool> {
        Ok(self.spectrum
            && (1..=short_kmers::LONGEST).contains(&self.k)
            && session.corpus().is_nucleotides()
            && !session.prefers_index()
            && !session.reading(reading)?.unit.is_token()
            && reading.within.is_none())
    }

    pub(super) fn name_rows(&self, length: &str, rows: &mut Rows<'_>) {
        let start = if self.spectrum { "Spectrum of" } else { "The" };
        let kind = if self.canonical { "canonical k-mers" } else { "k-mers" };
        rows.heading.title = format!("{start} {kind} of {length}");
    }

    pub(super) fn write_spectrum(bins: &[SpectrumBin], mut rows: Rows<'_>) -> Result<Outcome> {
        rows.heading.bars = Some("kmers");
        rows.each(bins.iter(), |rows, bin| rows.push(&[bin.count.into(), bin.kmers.into()], &[]))?;
        rows.finish(bins.len())
    }
}
