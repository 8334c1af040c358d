//! Picking out the LCP intervals that are repeats of the wanted kind, in one bottom-up walk.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashMap;

use super::distinct::Candidate;
use super::matching::TextFilter;
use super::surprise::Surprise;
use super::{RepeatKind, RepeatOptions, RepeatOrder};
use crate::corpus::DocumentFinder;
use crate::index::{IntervalFold, OpenInterval};
use crate::query::best::{Best, Key, Ranked, Tracker};
use crate::storage::WidePosition;
use crate::{Index, Interval, Result};

/// A repeat in 25 bytes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Group {
    /// Where its first occurrence starts on the forward strand.
    pub(super) first: WidePosition,
    pub(super) length: WidePosition,
    pub(super) rank: WidePosition,
    pub(super) count: WidePosition,
    pub(super) documents: WidePosition,
}

impl Group {
    pub(super) fn interval(&self) -> Interval {
        let start = self.rank.get();
        Interval { length: self.length.get(), start, end: start + self.count.get() }
    }

    pub(super) fn candidate(&self) -> Candidate {
        let (first, length) = (self.first.get(), self.length.get());
        Candidate { first: first..first + length, typical: length, ranks: self.interval().ranks() }
    }

    #[inline]
    pub(super) fn key(&self, order: RepeatOrder) -> Key {
        order.key(self.first.get(), self.length.get(), self.count.get())
    }
}

/// What the groups are wanted for.
#[derive(Clone, Debug)]
pub(super) enum Purpose {
    /// To be listed: documents are counted, and of a repeat and its reverse complement only the
    /// one that occurs first is kept.
    Listing,
    /// For their occurrences on the forward strand.
    Places,
    /// For matches between the positions before `second` and those in it.
    Between { second: Range<usize>, unique: bool },
}

/// Which intervals to keep.
pub(super) struct Selection<'a> {
    pub(super) index: &'a Index,
    pub(super) options: &'a RepeatOptions,
    pub(super) min_length: usize,
    pub(super) purpose: Purpose,
}

impl Selection<'_> {
    /// The first `limit` groups, in the order of the options.
    pub(super) fn ranked(&self, limit: Option<usize>) -> Result<Ranked<Group>> {
        Ok(self.in_order(limit)?.0)
    }

    /// As [`ranked`](Self::ranked), and how many occurrences all groups have together.
    pub(super) fn in_order(&self, limit: Option<usize>) -> Result<(Ranked<Group>, usize)> {
        let order = self.options.order;
        let surprise = (order == RepeatOrder::Surprise).then(|| Surprise::new(self.index));
        let surprise = surprise.as_ref();
        self.gather(limit, move |group| match surprise {
            Some(surprise) => surprise.key(group),
            None => group.key(order),
        })
    }

    /// The first `limit` groups by `key`, and how many occurrences all groups have together.
    pub(super) fn gather(
        &self,
        limit: Option<usize>,
        key: impl Fn(&Group) -> Key + Copy + Send + Sync,
    ) -> Result<(Ranked<Group>, usize)> {
        let filter = TextFilter::new(self.index, self.options)?;
        let progress = Tracker::start(&self.options.control, "finding repeats")?
            .walking::<OpenGroup, Group>(self.index, self.min_length, limit)?;
        let parts = self.index.array().parts(self.min_length);
        let finder = self.counts_documents().then(|| DocumentFinder::new(self.index.text()));
        // Long groups whose text is still to be tested, and the occurrences of the others.
        let shared = Mutex::new((Vec::new(), 0));
        let mut best = Best::gather(&parts, &progress, limit, key, |part, best| {
            let (mut untested, mut occurrences) = (Vec::new(), 0);
            self.walk(part.clone(), finder.as_ref(), &mut |group| match filter
                .as_ref()
                .map_or(Some(true), |filter| filter.quick_test(&group))
            {
                Some(true) => {
                    occurrences += group.count.get();
                    best.push(group);
                }
                Some(false) => {}
                None => untested.push(group),
            });
            let mut shared = shared.lock().unwrap_or_else(PoisonError::into_inner);
            shared.0.append(&mut untested);
            shared.1 += occurrences;
        })?;
        let (untested, mut occurrences) =
            shared.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Some(filter) = filter {
            for group in filter.passing(untested, &self.options.control)? {
                occurrences += group.count.get();
                best.push(group);
            }
        }
        self.options.control.report("sorting repeats", None)?;
        Ok((best.finish(), occurrences))
    }

    fn counts_documents(&self) -> bool {
        self.index.corpus().document_count() > 1
            && (matches!(self.purpose, Purpose::Listing) || self.options.min_documents > 1)
    }

    /// Documents are counted if there is a `finder` of them.
    fn walk(
        &self,
        part: Range<usize>,
        finder: Option<&DocumentFinder>,
        keep: &mut dyn FnMut(Group),
    ) {
        let second = match &self.purpose {
            Purpose::Between { second, .. } => second.clone(),
            _ => 0..0,
        };
        let last_ranks = HashMap::new();
        let mut fold =
            Fold { selection: self, second, finder, last_ranks, lefts: Vec::new(), keep };
        self.index.array().walk(part, self.min_length, &mut fold);
    }
}

/// A level of the walk's stack.
pub(super) type OpenGroup = OpenInterval<Summary>;

/// What is known of the suffixes in an interval.
pub(super) struct Summary {
    lowest: usize,
    highest: usize,
    /// The symbol before every one of them, if they agree.
    left: Option<u32>,
    /// How many of them share a document with an earlier one.
    duplicates: usize,
    reaches_second: bool,
    has_inner: bool,
}

struct Fold<'a> {
    selection: &'a Selection<'a>,
    second: Range<usize>,
    finder: Option<&'a DocumentFinder<'a>>,
    /// The latest rank seen in each document, if documents are counted.
    last_ranks: HashMap<usize, usize>,
    lefts: Vec<u32>,
    keep: &'a mut dyn FnMut(Group),
}

impl IntervalFold for Fold<'_> {
    type State = Summary;

    #[inline]
    fn expect(&mut self, rank: usize) {
        let array = self.selection.index.array();
        array.symbols.prefetch(array.suffix(rank).wrapping_sub(1));
        if let Some(finder) = self.finder {
            finder.expect(array.suffix(rank));
        }
    }

    #[inline]
    fn leaf(&mut self, rank: usize, open: &mut [OpenInterval<Summary>]) -> Summary {
        let index = self.selection.index;
        let position = index.array().suffix(rank);
        // Hui (1992): two suffixes of a document that follow each other are one duplicate, in the
        // smallest interval that holds both and so in all above it.
        if let Some(previous) = self.previous_in_document(rank, position, open.is_empty())
            && let Some(holder) = open.partition_point(|open| open.start <= previous).checked_sub(1)
        {
            open[holder].state.duplicates += 1;
        }
        Summary {
            lowest: position,
            highest: position,
            left: index.array().symbols.before(position),
            duplicates: 0,
            reaches_second: self.second.contains(&position),
            has_inner: false,
        }
    }

    #[inline]
    fn merge(&mut self, parent: &mut Summary, child: Summary) {
        parent.lowest = parent.lowest.min(child.lowest);
        parent.highest = parent.highest.max(child.highest);
        parent.left = parent.left.filter(|_| parent.left == child.left);
        parent.duplicates += child.duplicates;
        parent.reaches_second |= child.reaches_second;
        parent.has_inner |= child.has_inner;
    }

    #[inline]
    fn close(&mut self, interval: Interval, summary: &mut Summary) {
        let has_inner = std::mem::replace(&mut summary.has_inner, true);
        let is_of_kind = match self.selection.options.kind {
            RepeatKind::All => true,
            RepeatKind::Maximal => summary.left.is_none(),
            RepeatKind::Supermaximal => {
                summary.left.is_none() && !has_inner && self.has_distinct_lefts(interval)
            }
        };
        if is_of_kind && let Some(group) = self.group(interval, summary) {
            (self.keep)(group);
        }
    }
}

impl Fold<'_> {
    /// The last rank before `rank` that counts as in the same document, if documents are counted.
    /// With no interval open, earlier ranks no longer matter.
    #[inline]
    fn previous_in_document(
        &mut self,
        rank: usize,
        position: usize,
        none_open: bool,
    ) -> Option<usize> {
        const IN_CACHE: usize = 400;
        let document = self.finder?.document_at(position);
        if none_open && self.last_ranks.len() > IN_CACHE {
            self.last_ranks.clear();
            self.last_ranks.shrink_to(4 * IN_CACHE);
        }
        let owners = self.selection.options.owners.as_ref();
        self.last_ranks.insert(owners.map_or(document, |owners| owners[document]), rank)
    }

    /// The interval as a group, if it passes the filters.
    fn group(&self, interval: Interval, summary: &Summary) -> Option<Group> {
        let Selection { index, options, purpose, .. } = self.selection;
        let (length, count) = (interval.length, interval.count());
        // The highest position on the reverse strand is the earliest place there.
        let first = index.place(summary.lowest, length).min(index.place(summary.highest, length));
        let documents = if self.finder.is_some() { count - summary.duplicates } else { 1 };
        let serves = match purpose {
            Purpose::Listing => first == summary.lowest,
            Purpose::Places => summary.lowest < index.forward_length(),
            Purpose::Between { second, unique } => {
                summary.lowest < second.start && summary.reaches_second && (!unique || count == 2)
            }
        };
        let passes = options.max_length.is_none_or(|most| length <= most)
            && count >= options.min_count
            && documents >= options.min_documents;
        (serves && passes).then(|| Group {
            first: WidePosition::new(first),
            length: WidePosition::new(length),
            rank: WidePosition::new(interval.start),
            count: WidePosition::new(count),
            documents: WidePosition::new(documents),
        })
    }

    /// Whether no two suffixes of the interval follow the same symbol.
    fn has_distinct_lefts(&mut self, interval: Interval) -> bool {
        let array = self.selection.index.array();
        self.lefts.clear();
        self.lefts
            .extend(interval.ranks().filter_map(|rank| array.symbols.before(array.suffix(rank))));
        self.lefts.sort_unstable();
        self.lefts.windows(2).all(|pair| pair[0] != pair[1])
    }
}
