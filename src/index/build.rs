//! Building the tables, and the options for it.

use std::time::{Duration, Instant};

use super::SuffixArray;
use super::needs::Needs;
use crate::corpus::{Symbols, Unit, Within, with_symbols};
use crate::crew::{self, Crew};
use crate::lcp::{self, LcpAlgorithm, TooManyLong};
use crate::memory::{self, Budget};
use crate::sort::{self, Algorithm, Job, Sorted};
use crate::storage::{Position, Positions};
use crate::{Control, Error, Result};

/// How to build an [`Index`](super::Index).
#[derive(Clone, Debug, Default)]
pub struct IndexOptions {
    pub(crate) unit: Option<Unit>,
    pub(crate) ignore_case: bool,
    pub(crate) both_strands: bool,
    pub(crate) within: Option<Within>,
    pub(crate) build: BuildOptions,
}

/// The options that do not depend on what the symbols stand for.
#[derive(Clone, Debug, Default)]
pub(crate) struct BuildOptions {
    pub(crate) algorithm: Algorithm,
    pub(crate) lcp_algorithm: LcpAlgorithm,
    /// `None` uses as many as the current rayon pool has.
    pub(crate) threads: Option<usize>,
    /// `None` uses what the machine has available.
    pub(crate) max_memory: Option<u64>,
    /// The bytes for each symbol that the question after the build will claim. They count only in
    /// a refusal's figure, which is then enough for both.
    pub(crate) question_per_symbol: u64,
    /// Uses wide positions however short the text is, so that tests can reach them.
    pub(crate) force_wide: bool,
    pub(crate) control: Control,
}

impl IndexOptions {
    /// The unit of text. The default is a character for text, and a byte otherwise.
    #[must_use]
    pub fn unit(mut self, unit: Unit) -> Self {
        self.unit = Some(unit);
        self
    }

    /// Folds case. Results still show the original text.
    #[must_use]
    pub fn ignore_case(mut self, yes: bool) -> Self {
        self.ignore_case = yes;
        self
    }

    /// Indexes the reverse complement of DNA too.
    #[must_use]
    pub fn both_strands(mut self, yes: bool) -> Self {
        self.both_strands = yes;
        self
    }

    /// Keeps repeats and k-mers inside a line, a sentence or a paragraph.
    #[must_use]
    pub fn within(mut self, within: Within) -> Self {
        self.within = Some(within);
        self
    }

    /// The suffix sorter.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.build.algorithm = algorithm;
        self
    }

    /// The way to compute LCP values.
    #[must_use]
    pub fn lcp_algorithm(mut self, algorithm: LcpAlgorithm) -> Self {
        self.build.lcp_algorithm = algorithm;
        self
    }

    /// How many threads build the index, up to one for each core. The default is as many as
    /// the current rayon pool has.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.build.threads = Some(threads);
        self
    }

    /// Keeps the build within this many bytes, the corpus included, or refuses it with a figure
    /// that is enough. The default is what is available.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.build.max_memory = Some(bytes);
        self
    }

    /// Reports progress to `control`, and stops when it is cancelled.
    #[must_use]
    pub fn control(mut self, control: Control) -> Self {
        self.build.control = control;
        self
    }
}

/// What was learnt while building.
#[derive(Clone, Debug)]
pub(crate) struct BuildFacts {
    /// The sorter that ran; never `Auto`.
    pub(crate) algorithm: Algorithm,
    /// Why it was that one, in words for a person.
    pub(crate) algorithm_reason: String,
    /// How many different symbols occur, separators aside.
    pub(crate) alphabet_size: usize,
    /// 2 to the power of the symbols' entropy.
    pub(crate) effective_alphabet_size: f64,
    pub(crate) sort_time: Duration,
    pub(crate) lcp_time: Duration,
}

/// Five bytes hold the positions of a text shorter than this.
const LENGTH_LIMIT: u64 = 1 << 40;

impl BuildOptions {
    /// The two greatest 32-bit values are kept for the sorters' own use.
    pub(super) fn is_wide(&self, length: usize) -> bool {
        self.force_wide || length >= u32::MAX as usize - 1
    }

    /// Runs `work` on `length` symbols in the right pool, and tells it how many threads to use.
    pub(super) fn on_threads<R: Send>(
        &self,
        length: usize,
        work: &(dyn Fn(usize) -> Result<R> + Sync),
    ) -> Result<R> {
        let threads = match self.threads {
            Some(0) => return Err(Error::invalid("the number of threads must be 1 or more")),
            // A short text is done before the system has said how many cores there are.
            _ if length <= Crew::GRAIN => 1,
            Some(threads) => threads.min(crew::cores()),
            None => rayon::current_num_threads(),
        };
        let threads = threads.min(length.div_ceil(Crew::GRAIN)).max(1);
        if threads == 1 {
            return work(threads);
        }
        // The work is led from inside a pool, from where the other threads are far quicker to
        // reach. A leader that waits takes up any other job there, however long, so the pool is
        // its own, unless it is the caller's or there may be no room for more threads.
        let is_limited = || memory::process_limit().or_else(memory::address_room).is_some();
        let can_share = threads <= rayon::current_num_threads();
        let shared = || rayon::scope(|_| work(threads));
        if can_share && (rayon::current_thread_index().is_some() || is_limited()) {
            return shared();
        }
        match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
            Ok(pool) => pool.install(|| work(threads)),
            Err(_) if can_share => shared(),
            Err(error) => Err(Error::invalid(format!("cannot start {threads} threads: {error}"))),
        }
    }
}

impl SuffixArray {
    /// Indexes `symbols`, in which `separators` zeros stand between documents.
    pub(crate) fn build(
        symbols: Symbols,
        separators: usize,
        options: &BuildOptions,
    ) -> Result<Self> {
        Self::build_holding(symbols.as_bytes().len() as u64, symbols, separators, options)
    }

    /// As [`build`](Self::build), for a caller that holds `held` bytes, the symbols among them.
    pub(super) fn build_holding(
        held: u64,
        symbols: Symbols,
        separators: usize,
        options: &BuildOptions,
    ) -> Result<Self> {
        if symbols.len() as u64 >= LENGTH_LIMIT {
            return Err(Error::TooLarge(format!(
                "{} symbols are more than an index can hold (2^40); split the corpus",
                symbols.len()
            )));
        }
        let needs = Needs { length: symbols.len(), limit: symbols.limit, options };
        let build = match options.is_wide(symbols.len()) {
            true => Self::build_as::<u64>,
            false => Self::build_as::<u32>,
        };
        options.on_threads(symbols.len(), &|threads| {
            let budget = Budget::new(options.max_memory, held, needs.most());
            if needs.peak(0) <= budget.room() {
                return build(symbols.clone(), separators > 0, threads, needs, budget);
            }
            let crew =
                Crew::new("", threads, &options.control).with_room(needs.room_to_look(budget));
            let long = with_symbols!(symbols, text => lcp::most_long_values(text, crew));
            Err(needs.refusal(budget, 0, long))
        })
    }

    fn build_as<P: Position>(
        symbols: Symbols,
        separated: bool,
        threads: usize,
        needs: Needs,
        budget: Budget,
    ) -> Result<Self> {
        let (options, started) = (needs.options, Instant::now());
        let crew = Crew::new("sorting suffixes", threads, &options.control)
            .with_room(needs.room_to_sort(budget));
        let Sorted { suffixes, skipped, alphabet, algorithm, reason } = with_symbols!(symbols, text => {
            let job = Job { symbols: text, limit: symbols.limit, separated, algorithm: options.algorithm, top_bit_free: true };
            sort::sort::<_, P>(job, crew)?
        });
        let sort_time = started.elapsed();
        // What the sorter has freed would otherwise add to the peak.
        if symbols.len() > 1 << 22 || budget.room() < 2 * needs.most() {
            crate::storage::return_freed_memory();
        }

        let crew = Crew::new("comparing neighbours", threads, &options.control)
            .with_room(needs.room_for_long(budget));
        let lcp = with_symbols!(symbols, text => {
            lcp::build(text, symbols.barriers, &suffixes[skipped..], options.lcp_algorithm, crew)?
        });
        let lcp = lcp.map_err(|TooManyLong(long)| needs.refusal(budget, 0, long))?;
        let facts = BuildFacts {
            algorithm,
            algorithm_reason: reason,
            alphabet_size: alphabet.size,
            effective_alphabet_size: alphabet.effective_size,
            sort_time,
            lcp_time: started.elapsed() - sort_time,
        };
        Ok(Self::from_parts(symbols, Positions::new(suffixes, skipped), lcp, facts))
    }
}
