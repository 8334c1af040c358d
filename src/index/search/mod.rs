//! The ranks of the suffixes that start with a pattern.

mod classic;
mod direct_table;
mod finish;
mod kmer_table;
mod pattern;
mod prefix_tree;
mod sweep;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::SuffixArray;
use crate::corpus::{Barriers, with_symbols};
use crate::storage::Symbol;
use crate::{Result, memory};
use classic::{Accelerant, Classic, MidpointLcps};
use finish::Bracket;
use kmer_table::KmerTable;
use pattern::{Pattern, Sorted};
use prefix_tree::PrefixTree;

/// A way to find a pattern's suffixes. All give the same answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SearchMethod {
    /// The fastest; it builds a table only when the queries repay it.
    #[default]
    Auto,
    /// Binary search: O(m log n).
    Plain,
    /// Gusfield's simple accelerant, which skips what both ends of the range are known to match.
    Simple,
    /// The super accelerant (Manber and Myers, 1993): O(m + log n), with two more tables.
    Super,
    /// A table of k-mers narrows the first range.
    Lookup,
}

/// How many patterns are looked up at once, each waiting on memory while the others go on.
const AT_ONCE: usize = 256;
/// Fewer patterns have nothing to gain from each other.
const LEAST_SWEPT: usize = 16;
/// Fewer queries than this take a millisecond with no table at all.
const LEAST_QUERIES: usize = 1000;
/// The prefix tree costs about 1 ns a rank and saves 500 ns a query. The k-mer table costs
/// about 10 ns a rank and saves up to 200 ns more.
const RANKS_PER_QUERY_FOR_PREFIXES: usize = 500;
const RANKS_PER_QUERY_FOR_KMERS: usize = 10;

/// Tables that only speed up searching. Each is built when it is first wanted.
#[derive(Debug, Default)]
pub(super) struct SearchTables {
    midpoints: OnceLock<MidpointLcps>,
    kmers: Optional<KmerTable>,
    prefixes: Optional<PrefixTree>,
    /// How many queries `Auto` has had or been told to expect, while it lacked a table.
    demand: AtomicUsize,
}

/// A table that searches can do without. One thread builds it, and the others go on meanwhile.
#[derive(Debug)]
struct Optional<T> {
    table: OnceLock<T>,
    is_tried: AtomicBool,
}

impl<T> Default for Optional<T> {
    fn default() -> Self {
        Self { table: OnceLock::new(), is_tried: AtomicBool::new(false) }
    }
}

impl<T> Optional<T> {
    fn get(&self) -> Option<&T> {
        self.table.get()
    }

    /// The table, if it is there or this is the first call. `build` may decline, for good.
    fn get_or_try(&self, build: impl FnOnce() -> Option<T>) -> Option<&T> {
        if !self.is_tried.load(Relaxed) && !self.is_tried.swap(true, Relaxed) {
            let _ = self.table.set(build()?);
        }
        self.get()
    }
}

/// What narrows the range of ranks before it is searched.
#[derive(Clone, Copy)]
enum Narrowing<'a> {
    Nothing,
    Prefixes(&'a PrefixTree),
    Kmers(&'a KmerTable, &'a PrefixTree),
}

#[derive(Clone, Copy)]
enum Plan<'a> {
    Classic(Accelerant<'a>),
    Narrowed(Narrowing<'a>),
}

impl SuffixArray {
    /// The ranks of the suffixes that start with `pattern`; `0..0` if there are none.
    /// It takes `u8`, `u16` or `u32` symbols, and is fastest with the type that the index has.
    pub(crate) fn search<T: Symbol>(&self, pattern: &[T], method: SearchMethod) -> Range<usize> {
        let plan = self.plan(method, 1);
        with_symbols!(self.symbols, symbols => {
            self.with_pattern(pattern, |pattern| search_one(self.sorted(symbols), pattern, plan)).unwrap_or(0..0)
        })
    }

    /// Calls `found` with the number and the ranks of each pattern that occurs, in no set order.
    /// It takes fewer than 2^32 patterns, and has many under way at once on this thread if their
    /// symbols have the index's own type.
    pub(crate) fn search_batch<S: Symbol>(
        &self,
        patterns: &[impl AsRef<[S]>],
        method: SearchMethod,
        mut found: impl FnMut(usize, Range<usize>),
    ) {
        let is_auto = method == SearchMethod::Auto;
        let looks_up =
            method == SearchMethod::Lookup || is_auto && self.search_tables.kmers.get().is_some();
        let narrowing = if looks_up { self.best_narrowing() } else { Narrowing::Nothing };
        match (self.symbols_as().map(|symbols| self.sorted(symbols)), narrowing) {
            (Some(sorted), Narrowing::Kmers(table, tree)) => {
                self.look_up(sorted, (table, tree), patterns, found)
            }
            (Some(sorted), _) if is_auto && patterns.len() >= LEAST_SWEPT => {
                sweep::search(sorted, patterns, |pattern| self.can_match::<S, S>(pattern), found)
            }
            _ => {
                let all = patterns.iter().map(|pattern| self.search(pattern.as_ref(), method));
                let occurring = all.enumerate().filter(|(_, ranks)| !ranks.is_empty());
                occurring.for_each(|(number, ranks)| found(number, ranks));
            }
        }
    }

    /// Refuses a method that was asked for by name, if there is no room for its tables.
    pub(crate) fn claim_search(&self, method: SearchMethod) -> Result<()> {
        let tables = &self.search_tables;
        let bytes = match method {
            SearchMethod::Super if tables.midpoints.get().is_none() => {
                MidpointLcps::bytes(self.len())
            }
            SearchMethod::Lookup if !tables.kmers.is_tried.load(Relaxed) => {
                PrefixTree::bytes(self.len()) + self.kmer_table_bytes()
            }
            _ => 0,
        };
        memory::claim("building this method's search tables", bytes)
    }

    /// Builds now whatever table `method` would want for this many queries, one at a time.
    pub(crate) fn prepare_search(&self, method: SearchMethod, queries: usize) {
        self.plan(method, queries);
        // The queries are counted again as they come.
        let uncount = |demand: usize| Some(demand.saturating_sub(queries));
        let _ = self.search_tables.demand.fetch_update(Relaxed, Relaxed, uncount);
    }

    /// How many pairs of symbols one of the three binary searches compares to find `pattern`.
    pub(crate) fn comparisons<T: Symbol>(
        &self,
        pattern: &[T],
        method: SearchMethod,
    ) -> Option<u64> {
        let is_binary = !matches!(method, SearchMethod::Auto | SearchMethod::Lookup);
        let Some(Plan::Classic(accelerant)) = is_binary.then(|| self.plan(method, 0)) else {
            return None;
        };
        let mut count = 0;
        with_symbols!(self.symbols, symbols => self.with_pattern(pattern, |pattern| {
            Classic { sorted: self.sorted(symbols), pattern, accelerant }.ranks(&mut |compared| count += compared as u64)
        }));
        Some(count)
    }

    fn plan(&self, method: SearchMethod, queries: usize) -> Plan<'_> {
        let midpoints =
            || self.search_tables.midpoints.get_or_init(|| MidpointLcps::new(&self.lcp));
        match method {
            SearchMethod::Plain => Plan::Classic(Accelerant::None),
            SearchMethod::Simple => Plan::Classic(Accelerant::Simple),
            SearchMethod::Super => Plan::Classic(Accelerant::Super(midpoints())),
            SearchMethod::Lookup => Plan::Narrowed(self.best_narrowing()),
            SearchMethod::Auto => Plan::Narrowed(self.repaid_narrowing(queries)),
        }
    }

    /// A table is built once the queries so far would have saved as much time as it takes.
    fn repaid_narrowing(&self, queries: usize) -> Narrowing<'_> {
        let tables = &self.search_tables;
        let demand = || {
            tables
                .demand
                .fetch_add(queries, Relaxed)
                .saturating_add(queries)
                .saturating_sub(LEAST_QUERIES)
        };
        match tables.kmers.get().map_or_else(demand, |_| usize::MAX) {
            demand if demand > self.len() / RANKS_PER_QUERY_FOR_KMERS => self.best_narrowing(),
            demand if demand > self.len() / RANKS_PER_QUERY_FOR_PREFIXES => {
                self.prefix_tree().map_or(Narrowing::Nothing, Narrowing::Prefixes)
            }
            _ => tables.prefixes.get().map_or(Narrowing::Nothing, Narrowing::Prefixes),
        }
    }

    /// Both tables, but for any that another thread is building or that there is no room for.
    fn best_narrowing(&self) -> Narrowing<'_> {
        let Some(tree) = self.prefix_tree() else { return Narrowing::Nothing };
        let table = self.search_tables.kmers.get_or_try(|| {
            // Counting the entries takes a while, so the most that there can be is tried first.
            let fits = memory::has_room(KmerTable::most_bytes(self.len(), self.symbols.limit))
                || memory::has_room(self.kmer_table_bytes());
            fits.then(|| with_symbols!(self.symbols, text => KmerTable::new(self.sorted(text))))
        });
        table.map_or(Narrowing::Prefixes(tree), |table| Narrowing::Kmers(table, tree))
    }

    fn prefix_tree(&self) -> Option<&PrefixTree> {
        self.search_tables.prefixes.get_or_try(|| {
            memory::has_room(PrefixTree::bytes(self.len()))
                .then(|| with_symbols!(self.symbols, text => PrefixTree::new(self.sorted(text))))
        })
    }

    fn kmer_table_bytes(&self) -> u64 {
        KmerTable::bytes(&self.lcp.short, self.symbols.limit)
    }

    fn sorted<'a, S>(&'a self, symbols: &'a [S]) -> Sorted<'a, S> {
        Sorted {
            symbols,
            suffixes: &self.suffixes,
            lcp: &self.lcp,
            separated: self.symbols.barriers != Barriers::None,
        }
    }

    /// Calls `search` with `pattern` in the index's own symbols, unless it can match nothing.
    fn with_pattern<T: Symbol, S: Symbol, R>(
        &self,
        pattern: &[T],
        search: impl FnOnce(Pattern<S>) -> R,
    ) -> Option<R> {
        self.can_match::<T, S>(pattern).then(|| search(Pattern::new(&converted(pattern))))
    }

    fn can_match<T: Symbol, S: Symbol>(&self, pattern: &[T]) -> bool {
        let all =
            |test: fn(T) -> bool| pattern.iter().fold(true, |all, &symbol| all & test(symbol));
        let fits = size_of::<T>() <= size_of::<S>() || all(|symbol| symbol.get() <= S::MAX.get());
        fits && match self.symbols.barriers {
            Barriers::None => true,
            Barriers::Zero => all(|symbol| symbol != T::ZERO),
            Barriers::NonNucleotides => all(|symbol| {
                b"ACGT".iter().fold(false, |any, &base| any | (symbol == T::new(base.into())))
            }),
        }
    }

    fn symbols_as<S: Symbol>(&self) -> Option<&[S]> {
        fn cast<Own: Symbol, S: Symbol>(symbols: &[Own]) -> Option<&[S]> {
            (size_of::<Own>() == size_of::<S>()).then(|| bytemuck::cast_slice(symbols))
        }
        with_symbols!(self.symbols, symbols => cast(symbols))
    }

    fn look_up<S: Symbol>(
        &self,
        sorted: Sorted<S>,
        (table, tree): (&KmerTable, &PrefixTree),
        patterns: &[impl AsRef<[S]>],
        mut found: impl FnMut(usize, Range<usize>),
    ) {
        for (group, first) in patterns.chunks(AT_ONCE).zip((0..).step_by(AT_ONCE)) {
            let group: Vec<_> =
                group.iter().map(|symbols| Pattern::new(symbols.as_ref())).collect();
            for (slot, ranks) in table.search_many(sorted, tree, &group).into_iter().enumerate() {
                if !ranks.is_empty() && self.can_match::<S, S>(group[slot].symbols) {
                    found(first + slot, ranks);
                }
            }
        }
    }
}

fn search_one<S: Symbol>(sorted: Sorted<S>, pattern: Pattern<S>, plan: Plan) -> Range<usize> {
    let ranks = match plan {
        Plan::Classic(accelerant) => Classic { sorted, pattern, accelerant }.ranks(&mut |_| ()),
        Plan::Narrowed(Narrowing::Nothing) => {
            finish::one(sorted, pattern, Bracket::within(0..sorted.len()))
        }
        Plan::Narrowed(Narrowing::Prefixes(tree)) => {
            finish::one(sorted, pattern, tree.narrow(sorted, pattern, 0..sorted.len()))
        }
        Plan::Narrowed(Narrowing::Kmers(table, tree)) => table.search(sorted, tree, pattern),
    };
    if ranks.is_empty() { 0..0 } else { ranks }
}

fn converted<T: Symbol, S: Symbol>(pattern: &[T]) -> Cow<'_, [S]> {
    match size_of::<T>() == size_of::<S>() {
        true => Cow::Borrowed(bytemuck::cast_slice(pattern)),
        false => pattern.iter().map(|symbol| S::new(symbol.get())).collect(),
    }
}
