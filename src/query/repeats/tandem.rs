//! Runs: whole copies of a string, side by side.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::distinct::{Candidate, Listed};
use super::matching::TextFilter;
use super::roots::Roots;
use super::{RepeatOptions, RepeatOrder};
use crate::query::best::{Best, Key, PIECE, Ranked, Tracker, pieces, row_bytes};
use crate::query::{Matches, Occurrence};
use crate::storage::WidePosition;
use crate::{Error, Index, Result};

/// Two or more whole adjacent copies of a string, extended as far as they go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TandemRepeat {
    /// The length of the whole run in units, a last partial copy included.
    pub length: usize,
    /// Its smallest period.
    pub period: usize,
    /// How many whole copies it has.
    pub copies: usize,
    /// The whole run.
    pub run: Occurrence,
    /// Its first copy.
    pub motif: Occurrence,
}

#[derive(Clone, Copy, Debug)]
struct Run {
    start: WidePosition,
    length: WidePosition,
    period: WidePosition,
}

impl Run {
    /// Two copies and a little more hold every rotation of the motif.
    fn candidate(&self) -> Candidate {
        let (start, length) = (self.start.get(), self.length.get());
        let typical = length.min(2 * self.period.get() + 20);
        Candidate { first: start..start + length, typical, ranks: 0..0 }
    }

    fn key(&self, order: RepeatOrder) -> Key {
        let (start, length) = (self.start.get(), self.length.get());
        match order {
            RepeatOrder::Count => order.key(start, length, length / self.period.get()),
            _ => order.key(start, length, 1),
        }
    }
}

/// The rows of [`Index::tandem_repeats`].
#[derive(Clone, Debug)]
pub struct TandemRepeats {
    index: Index,
    runs: Ranked<Run>,
}

rows!(TandemRepeats of TandemRepeat, in runs);

impl TandemRepeats {
    /// The run in a row, or `None` past the last.
    pub fn get(&self, row: usize) -> Option<TandemRepeat> {
        let run = self.runs.rows.get(row)?;
        let (start, length, period) = (run.start.get(), run.length.get(), run.period.get());
        let (run, motif) = (self.index.locate(start, length), self.index.locate(start, period));
        Some(TandemRepeat { length, period, copies: length / period, run, motif })
    }
}

impl Index {
    /// The tandem repeats, in O(n log n) time at worst, with the inverse suffix array.
    ///
    /// Of the options, the lengths are those of the whole run, the count is of whole copies, and
    /// `matching` tests one copy; `kind` does not apply. After Bannai et al., "The 'runs' theorem"
    /// (2017).
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions, RepeatOptions};
    /// let corpus = Corpus::from_texts(["banana"]);
    /// let index = Index::build(&corpus, &IndexOptions::default())?;
    /// let run = index.tandem_repeats(&RepeatOptions::default())?.get(0).expect("there is one");
    /// assert_eq!((&*corpus.excerpt(run.run), run.period, run.copies), (&b"anana"[..], 2, 2));
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn tandem_repeats(&self, options: &RepeatOptions) -> Result<TandemRepeats> {
        RepeatOptions { distinct: false, ..options.clone() }.check_plain("tandem runs")?;
        let fetch = |limit| self.runs(options, options.order, limit);
        let runs = if options.distinct {
            let mut listed = Listed::new(self, self.min_length_for(options)?);
            listed.select(options, &fetch, Run::candidate, &|_| true)?
        } else {
            fetch(options.limit)?
        };
        Ok(TandemRepeats { index: self.clone(), runs })
    }

    /// The stretches that tandem repeats cover; with `keep_first`, all but their first copies.
    pub fn tandem_ranges(&self, options: &RepeatOptions, keep_first: bool) -> Result<Matches> {
        options.check_plain("ranges")?;
        let runs = self.runs(options, RepeatOrder::Position, None)?;
        let stretch = |run: &Run| {
            let start = run.start.get();
            start + if keep_first { run.period.get() } else { 0 }..start + run.length.get()
        };
        let mut stretches: Vec<Range<usize>> = runs.rows.iter().map(stretch).collect();
        stretches.sort_unstable_by_key(|stretch| stretch.start);
        Ok(self.union(stretches.into_iter(), options.limit))
    }

    /// Under one of the two orders of the alphabet, a run has a period that is a Lyndon word and
    /// is followed by a smaller suffix. So the only periods worth trying at a position are the
    /// distances to the next smaller suffix and to the next greater one.
    fn runs(
        &self,
        options: &RepeatOptions,
        order: RepeatOrder,
        limit: Option<usize>,
    ) -> Result<Ranked<Run>> {
        if options.min_documents > 1 {
            return Err(Error::invalid(
                "a tandem repeat lies in one document: leave out --min-documents, or choose another --kind",
            ));
        }
        let min_length = self.min_length_for(options)?;
        let filter = TextFilter::new(self, options)?;
        const PHASE: &str = "finding tandem repeats";
        let progress = Tracker::start(&options.control, PHASE)?;
        // Real text has a run at about every fourth place, and far fewer long ones.
        let rows = row_bytes::<Run>(self.forward_length() / min_length.max(3), limit, 2);
        self.array().prepare_extensions(usize::MAX, PHASE, rows)?;
        let inverse = self.array().inverse();
        let periods = options.min_period..=options.max_period.unwrap_or(usize::MAX);
        let steps = 2 * self.forward_length().div_ceil(PIECE) + 2;
        let key = |run: &Run| run.key(order);
        let bytes = self.array().symbols.as_bytes();
        let width = (bytes.len() / self.array().symbols.len().max(1)).max(1);
        // Whatever its period, half of a run matches across it, and half of that on one side.
        let side = min_length.div_ceil(2).saturating_mul(width).div_ceil(2).min(8);
        let may_run = move |root: usize, period: usize| {
            may_match(bytes, root * width, (root + period) * width, side)
        };
        let consider = |root: usize, period: usize, best: &mut Best<Run, _>| {
            if periods.contains(&period)
                && let Some(run) = self.run_from(root, period, min_length)
                && options.max_length.is_none_or(|most| run.len() <= most)
                && run.len() / period >= options.min_count
                && filter.as_ref().is_none_or(|filter| filter.test(run.start, period))
            {
                let [start, length, period] = [run.start, run.len(), period].map(WidePosition::new);
                best.push(Run { start, length, period });
            }
        };
        // Flipping the bits of every rank turns the order round.
        let found = Best::gather(&[0, (1 << 40) - 1], &progress, limit, key, |&flip, best| {
            let (mut roots, mut done) = (Roots::new(), 0);
            for stretch in self.stretches().take_while(|own| own.start < self.forward_length()) {
                roots.pass_barrier();
                for piece in pieces(stretch) {
                    if std::mem::replace(&mut done, piece.end / PIECE) < done
                        && progress.advance(steps).is_err()
                    {
                        return;
                    }
                    let rank = |position| inverse.get(position) as u64 ^ flip;
                    roots.for_each(piece, rank, may_run, &mut |root, period| {
                        consider(root, period, best)
                    });
                }
            }
        })?;
        Ok(found.finish())
    }

    /// The run of this period and `min_length` or more, if `root` lies in its first copy.
    #[inline]
    fn run_from(&self, root: usize, period: usize, min_length: usize) -> Option<Range<usize>> {
        let array = self.array();
        let matches_before = |back: usize| {
            let symbol = array.symbols.at(root.wrapping_sub(back));
            symbol.is_some() && symbol == array.symbols.raw(root + period - back)
        };
        // A whole period that matches on the left makes this a later copy of the same run.
        let matches_on_left = |length: usize| {
            length == 0
                || matches_before(length)
                    && array.common_extension(root - length, root + period - length, length)
                        == length
        };
        let right = array.common_extension(root, root + period, usize::MAX);
        let needed = min_length.max(2 * period).saturating_sub(period + right);
        if needed >= period || !matches_on_left(needed) || matches_on_left(period) {
            return None;
        }
        let left = (needed + 1..period).take_while(|&back| matches_before(back)).count() + needed;
        Some(root - left..root + period + right)
    }
}

/// False only if neither the `side` bytes before two places match, nor those from them on. That is
/// from 1 to 8 bytes.
#[inline(always)]
fn may_match(bytes: &[u8], first: usize, second: usize, side: usize) -> bool {
    let around = |place: usize| {
        let words = bytes.get(place.checked_sub(8)?..place + 8)?.as_chunks().0;
        Some((u64::from_le_bytes(words[0]), u64::from_le_bytes(words[1])))
    };
    let (Some(one), Some(other)) = (around(first), around(second)) else { return true };
    let unused = 64 - 8 * side;
    ((one.0 ^ other.0) & u64::MAX << unused == 0) | ((one.1 ^ other.1) & u64::MAX >> unused == 0)
}
