//! The table of k-mers and their spectrum. A k-mer's suffixes are neighbours in the index.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Occurrence;
use super::best::{Best, PIECE, Tracker, row_bytes};
use super::documents::DocumentCounter;
use crate::storage::WidePosition;
use crate::storage::{Bits, NumberedBits};
use crate::{Control, Error, Index, Result, memory};

/// The order of k-mers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KmerOrder {
    /// Most frequent first, then by text.
    #[default]
    Count,
    /// By text.
    Text,
}

/// Which k-mers to list, and in what order.
#[derive(Clone, Debug, Default)]
pub struct KmerOptions {
    pub(crate) order: KmerOrder,
    pub(crate) min_count: usize,
    pub(crate) limit: Option<usize>,
    pub(crate) control: Control,
}

setters!(KmerOptions {
    /// The order of the rows.
    order: KmerOrder,
    /// Leaves out k-mers that occur less often.
    min_count: usize,
});

/// A string of k units, and how often it occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Kmer {
    /// How often it occurs; if it is canonical, it and its reverse complement together.
    pub count: usize,
    /// How many documents hold it.
    pub documents: usize,
    /// Its suffixes are ranks `rank..rank + count`. A canonical k-mer has `None`.
    pub rank: Option<usize>,
    /// Its first occurrence, on the forward strand if it has one there.
    pub first: Occurrence,
}

/// One bar of a k-mer spectrum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpectrumBin {
    /// A number of occurrences.
    pub count: usize,
    /// How many different k-mers occur exactly that often.
    pub kmers: usize,
}

#[derive(Clone, Copy, Debug)]
struct Frequent {
    rank: WidePosition,
    count: WidePosition,
}

/// The rows of [`Index::kmers`].
#[derive(Clone, Debug)]
pub struct Kmers {
    index: Index,
    k: usize,
    /// The rows that are ordered by count.
    frequent: Vec<Frequent>,
    /// The first ranks of the other rows, which follow in order of text, at a bit a suffix.
    rest: NumberedBits,
    len: usize,
    total: usize,
    documents: Arc<DocumentCounter>,
}

rows!(Kmers of Kmer);

impl Kmers {
    /// How many rows there are, within the limit.
    pub fn len(&self) -> usize {
        self.len
    }

    /// How many different k-mers pass `min_count`, whatever the limit.
    pub fn total(&self) -> usize {
        self.total
    }

    /// The k-mer in a row, or `None` past the last. It takes time in proportion to the count.
    pub fn get(&self, row: usize) -> Option<Kmer> {
        let rank = match self.frequent.get(row) {
            _ if row >= self.len => return None,
            Some(frequent) => frequent.rank.get(),
            None => self.rest.nth(row - self.frequent.len())?,
        };
        let (index, array) = (&self.index, self.index.array());
        let ranks = index.kmer_ranks(rank, self.k);
        let first = ranks.clone().map(|rank| array.suffix(rank)).min()?;
        Some(Kmer {
            count: index.kmer_count(ranks.clone(), self.k)?,
            documents: self.documents.count(index, &[ranks]),
            rank: (!index.text().reading().both_strands).then_some(rank),
            first: index.locate(first, self.k),
        })
    }
}

impl Index {
    /// The different strings of `k` units, with their counts, in O(n) time for any `k`.
    ///
    /// On an index of [both strands](crate::IndexOptions::both_strands) the k-mers are
    /// canonical: a k-mer and its reverse complement are one row, under the lesser of the two.
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions, KmerOptions};
    /// let corpus = Corpus::from_texts(["banana"]);
    /// let index = Index::build(&corpus, &IndexOptions::default())?;
    /// let kmers = index.kmers(2, &KmerOptions::default())?;
    /// let commonest = kmers.get(0).expect("there are three");
    /// assert_eq!((&*corpus.excerpt(commonest.first), commonest.count), (&b"an"[..], 2));
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn kmers(&self, k: usize, options: &KmerOptions) -> Result<Kmers> {
        let kept = if options.order == KmerOrder::Count { options.limit } else { Some(0) };
        // Two bit sets, and the table that numbers one of them.
        let marks = self.array().symbols.len() as u64 * 17 / 64;
        let rows =
            row_bytes::<Frequent>(self.suffix_count() / 2, kept, rayon::current_num_threads());
        let progress = self.start_kmers(k, options, marks + rows)?;
        let progress = progress.beside(if options.limit.is_none() { marks } else { 0 });
        let key = |kmer: &Frequent| (!kmer.count.get(), kmer.rank.get(), 0);
        let parts = self.array().parts(k);
        let lone = AtomicUsize::new(self.window_count(k));
        let frequent = Best::gather(&parts, &progress, kept, key, |part, best| {
            let clustered = self.for_each_repeated_kmer(part.clone(), k, |rank, count| {
                if count >= options.min_count.max(2) {
                    best.push(Frequent {
                        rank: WidePosition::new(rank),
                        count: WidePosition::new(count),
                    });
                }
            });
            lone.fetch_sub(clustered, Relaxed);
        })?
        .finish();
        let total = frequent.total + if options.min_count <= 1 { lone.into_inner() } else { 0 };
        let len = total.min(options.limit.unwrap_or(usize::MAX));
        let most = if options.order == KmerOrder::Count { 1 } else { usize::MAX };
        let rest = if len > frequent.rows.len() {
            memory::claim("listing k-mers", marks)?;
            self.mark_kmers(k, options.min_count..=most, &options.control)?
        } else {
            Bits::default()
        };
        let (frequent, rest) = (frequent.rows, NumberedBits::new(rest));
        let documents = Arc::new(DocumentCounter::default());
        // The commonest take long enough to be felt when a screen of them is first drawn.
        frequent.par_iter().take(256).for_each(|kmer| {
            documents.count(self, &[self.kmer_ranks(kmer.rank.get(), k)]);
        });
        Ok(Kmers { index: self.clone(), k, frequent, rest, len, total, documents })
    }

    /// How many k-mers occur how often, by ascending count. It reads only the LCP array, unless
    /// the k-mers are canonical.
    pub fn kmer_spectrum(&self, k: usize, options: &KmerOptions) -> Result<Vec<SpectrumBin>> {
        let progress = self.start_kmers(k, options, 0)?;
        let parts = self.array().parts(k);
        let count_part = |part: &Range<usize>| {
            let mut bins = hashbrown::HashMap::<usize, usize>::new();
            let tally = |_, count| *bins.entry(count).or_default() += 1;
            let clustered = self.for_each_repeated_kmer(part.clone(), k, tally);
            progress.advance(parts.len()).map(|()| (bins, clustered))
        };
        let (windows, counted) = rayon::join(
            || self.window_count(k),
            || parts.par_iter().map(count_part).collect::<Result<Vec<_>>>(),
        );
        let mut spectrum = BTreeMap::new();
        let mut lone = windows;
        for (bins, clustered) in counted? {
            bins.into_iter()
                .for_each(|(count, kmers)| *spectrum.entry(count).or_default() += kmers);
            lone = lone.saturating_sub(clustered);
        }
        spectrum.insert(1, lone);
        let bins = spectrum.into_iter().map(|(count, kmers)| SpectrumBin { count, kmers });
        Ok(bins.filter(|bin| bin.kmers > 0 && bin.count >= options.min_count).collect())
    }

    /// `later` is the most that the rows will take.
    fn start_kmers<'a>(
        &self,
        k: usize,
        options: &'a KmerOptions,
        later: u64,
    ) -> Result<Tracker<'a>> {
        if k == 0 {
            return Err(Error::invalid("a k-mer has at least one unit: give -k 1 or more"));
        }
        self.check_integrity()?;
        if self.text().reading().both_strands {
            self.array().prepare_extensions(k, "counting k-mers", later)?;
        }
        Tracker::start(&options.control, "counting k-mers")
    }

    /// The positions where a k-mer starts.
    fn windows(&self, k: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        self.stretches().map(move |stretch| stretch.start..stretch.end.saturating_sub(k - 1))
    }

    /// How many k-mers the forward strand has, copies included.
    fn window_count(&self, k: usize) -> usize {
        let forward = self.windows(k).take_while(|starts| starts.start < self.forward_length());
        forward.map(|starts| starts.len()).sum()
    }

    /// Visits the first rank and the count of each k-mer that repeats, and adds up those counts.
    fn for_each_repeated_kmer(
        &self,
        part: Range<usize>,
        k: usize,
        mut visit: impl FnMut(usize, usize),
    ) -> usize {
        let (array, mut sum) = (self.array(), 0);
        let clusters: Vec<Range<usize>> = array.clusters(part, k).collect();
        for (number, ranks) in clusters.iter().enumerate() {
            if let Some(later) = clusters.get(number + 16) {
                self.prefetch_strands(later.start, k);
            }
            if let Some(count) = self.kmer_count(ranks.clone(), k).filter(|&count| count > 1) {
                visit(ranks.start, count);
                sum += count;
            }
        }
        sum
    }

    /// The ranks of the k-mer whose first suffix is at `rank`.
    fn kmer_ranks(&self, rank: usize, k: usize) -> Range<usize> {
        rank..self.array().first_below(rank + 1..self.suffix_count(), k)
    }

    /// Starts loading the text that tells whether the k-mer at `rank` is canonical, if that matters.
    #[inline]
    fn prefetch_strands(&self, rank: usize, k: usize) {
        if self.text().reading().both_strands {
            let (array, position) = (self.array(), self.array().suffix(rank));
            array.symbols.prefetch(position);
            array.symbols.prefetch(self.mirror(position, k.min(array.len())));
        }
    }

    /// The count of the k-mer at `ranks`; `None` if its reverse complement stands for it.
    #[inline]
    fn kmer_count(&self, ranks: Range<usize>, k: usize) -> Option<usize> {
        if !self.text().reading().both_strands {
            return Some(ranks.len());
        }
        let array = self.array();
        let position = array.suffix(ranks.start);
        let mirror = self.mirror(position, k);
        let same = array.common_extension(position, mirror, k);
        let symbol_after = |start: usize| array.symbols.raw(start + same).filter(|_| same < k);
        match symbol_after(position).cmp(&symbol_after(mirror)) {
            Ordering::Less => Some(ranks.len()),
            // A k-mer that is its own reverse complement is indexed twice for each place.
            Ordering::Equal => Some(ranks.len() / 2),
            Ordering::Greater => None,
        }
    }

    /// The first rank of each k-mer whose count is among `counts`.
    fn mark_kmers(
        &self,
        k: usize,
        counts: RangeInclusive<usize>,
        control: &Control,
    ) -> Result<Bits> {
        let progress = Tracker::start(control, "listing k-mers")?;
        let array = self.array();
        let mut whole = Bits::new(array.symbols.len());
        self.windows(k).for_each(|starts| whole.insert_all(starts));
        let mut marks = Bits::new(array.len());
        marks.words.par_chunks_mut(PIECE / 64).enumerate().try_for_each(|(number, words)| {
            let ranks = number * PIECE..((number + 1) * PIECE).min(array.len());
            for (rank, (before, after)) in ranks.clone().zip(array.lcp_around(ranks)) {
                self.prefetch_strands(rank + 16, k);
                if before >= k || !whole.contains(array.suffix(rank)) {
                    continue;
                }
                let ranks = if after < k { rank..rank + 1 } else { self.kmer_ranks(rank, k) };
                if self.kmer_count(ranks, k).is_some_and(|count| counts.contains(&count)) {
                    words[rank % PIECE / 64] |= 1 << (rank % 64);
                }
            }
            progress.advance(array.len().div_ceil(PIECE))
        })?;
        Ok(marks)
    }
}
