//! The k-mers of all shards, merged by their text.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::{ControlFlow, Range};

use super::spelling::Speller;
use super::{Shards, Sorter, Work, put_number, take_number};
use crate::{Index, KmerOptions, KmerOrder, Result, SpectrumBin};

/// As a [`Kmer`](crate::Kmer) of one index of the whole.
#[derive(Clone, Copy)]
pub(crate) struct MergedKmer<'a> {
    /// As it is written at its first place.
    pub(crate) text: &'a [u8],
    pub(crate) count: usize,
    pub(crate) documents: usize,
    pub(crate) rank: Option<usize>,
}

impl<'a> MergedKmer<'a> {
    fn write(self, value: &mut Vec<u8>) -> &[u8] {
        value.clear();
        for number in [self.count, self.documents, self.rank.map_or(0, |rank| rank + 1)] {
            put_number(value, number);
        }
        value.extend_from_slice(self.text);
        value
    }

    fn read(mut value: &'a [u8]) -> Self {
        let [count, documents, rank] = [(); 3].map(|()| take_number(&mut value));
        Self { text: value, count, documents, rank: rank.checked_sub(1) }
    }
}

type Visit<'a> = dyn FnMut(MergedKmer<'_>) -> Result<()> + 'a;

impl Shards {
    /// Visits the rows of [`Index::kmers`], and says how many there are whatever the limit.
    pub(crate) fn kmers(
        &self,
        k: usize,
        options: &KmerOptions,
        work: &Work,
        visit: &mut Visit,
    ) -> Result<usize> {
        let (mut total, mut value, limit) = (0, Vec::new(), options.limit.unwrap_or(usize::MAX));
        let (mut by_count, mut greatest) = (Sorter::new(work), BinaryHeap::new());
        self.merge_kmers(k, true, work, &mut |kmer| {
            if kmer.count < options.min_count {
                return Ok(());
            }
            total += 1;
            if options.order == KmerOrder::Text {
                return if total <= limit { visit(kmer) } else { Ok(()) };
            }
            if options.limit.is_some() {
                greatest.push(Reverse(kmer.count));
                if greatest.len() > limit && greatest.pop() == Some(Reverse(kmer.count)) {
                    return Ok(());
                }
            }
            by_count.push(&(!kmer.count).to_be_bytes(), kmer.write(&mut value))
        })?;
        let mut room = 0..limit;
        by_count.drain(&mut |_, value| match room.next() {
            Some(_) => visit(MergedKmer::read(value)).map(ControlFlow::Continue),
            None => Ok(ControlFlow::Break(())),
        })?;
        Ok(total)
    }

    /// As [`Index::kmer_spectrum`].
    pub(crate) fn kmer_spectrum(
        &self,
        k: usize,
        options: &KmerOptions,
        work: &Work,
    ) -> Result<Vec<SpectrumBin>> {
        let mut spectrum = BTreeMap::new();
        self.merge_kmers(k, false, work, &mut |kmer| {
            *spectrum.entry(kmer.count).or_default() += 1;
            Ok(())
        })?;
        let bins = spectrum.into_iter().map(|(count, kmers)| SpectrumBin { count, kmers });
        Ok(bins.filter(|bin| bin.count >= options.min_count).collect())
    }

    /// Visits every k-mer in order of text. Texts and ranks are right only if it is `for_rows`.
    fn merge_kmers(&self, k: usize, for_rows: bool, work: &Work, visit: &mut Visit) -> Result<()> {
        let has_ranks = for_rows && !self.model.text().reading().both_strands;
        let mut gathering = Gathering {
            sorter: Sorter::new(work),
            speller: Speller::default(),
            value: Vec::new(),
            k,
        };
        self.each("counting k-mers", &work.control, &mut |_, index| {
            gathering.add_shard(&index, for_rows, has_ranks)
        })?;
        work.control.report("merging k-mers", None)?;

        let (mut key, mut text, mut rank) = (Vec::new(), Vec::new(), 0);
        let (mut count, mut documents) = (0, 0);
        let mut end = |text: &[u8], count, documents| {
            let kmer = MergedKmer { text, count, documents, rank: has_ranks.then_some(rank) };
            rank += count;
            if documents > 0 { visit(kmer) } else { Ok(()) }
        };
        gathering.sorter.drain(&mut |next, value| {
            let part = MergedKmer::read(value);
            if next != key {
                end(&text, count, documents)?;
                next.clone_into(&mut key);
                if part.text.is_empty() { next } else { &part.text[1..] }.clone_into(&mut text);
                (count, documents) = (0, 0);
            }
            (count, documents) = (count + part.count, documents + part.documents);
            Ok(ControlFlow::Continue(()))
        })?;
        end(&text, count, documents)
    }
}

/// The k-mers of the shards so far. A record's text is empty if it is its key, and else follows a
/// 0. One with no documents is a suffix that is too short, and counts only towards the ranks.
struct Gathering {
    sorter: Sorter,
    speller: Speller,
    value: Vec<u8>,
    k: usize,
}

impl Gathering {
    fn add_shard(&mut self, index: &Index, has_texts: bool, has_ranks: bool) -> Result<()> {
        let mut next_rank = 0;
        for kmer in index.kmers(self.k, &KmerOptions::default().order(KmerOrder::Text))?.iter() {
            if let Some(rank) = kmer.rank.filter(|_| has_ranks) {
                self.add_short(index, next_rank..rank)?;
                next_rank = rank + kmer.count;
            }
            let text = index.corpus().excerpt(kmer.first);
            let key = match kmer.rank {
                Some(rank) => self.speller.key(index.text(), index.array().suffix(rank), self.k),
                None => &text,
            };
            let (count, documents) = (kmer.count, kmer.documents);
            MergedKmer { text: b"", count, documents, rank: None }.write(&mut self.value);
            if has_texts && key != &*text {
                self.value.push(0);
                self.value.extend_from_slice(&text);
            }
            self.sorter.push(key, &self.value)?;
        }
        if has_ranks { self.add_short(index, next_rank..index.array().len()) } else { Ok(()) }
    }

    /// Adds the suffixes at `ranks`, each as far as decides its place among the k-mers.
    fn add_short(&mut self, index: &Index, ranks: Range<usize>) -> Result<()> {
        let symbols = &index.array().symbols;
        MergedKmer { text: b"", count: 1, documents: 0, rank: None }.write(&mut self.value);
        for start in ranks.map(|rank| index.array().suffix(rank)) {
            let length = (start..).take_while(|&position| symbols.at(position).is_some()).count();
            let has_wildcard = symbols.raw(start + length).is_some_and(|symbol| symbol != 0);
            let key = self.speller.key(index.text(), start, length + usize::from(has_wildcard));
            self.sorter.push(key, &self.value)?;
        }
        Ok(())
    }
}
