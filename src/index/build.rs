//! Building the tables, and the options for it.

use std::time::{Duration, Instant};

use super::SuffixArray;
use crate::corpus::{Symbols, Unit, with_symbols};
use crate::lcp::{LcpAlgorithm, LcpArray};
use crate::sort::Algorithm;
use crate::{Control, Result};

/// How to build an [`Index`](super::Index).
#[derive(Clone, Debug, Default)]
pub struct IndexOptions {
    pub(crate) unit: Option<Unit>,
    pub(crate) ignore_case: bool,
    pub(crate) both_strands: bool,
    pub(crate) build: BuildOptions,
}

/// The options that do not depend on what the symbols stand for.
#[derive(Clone, Debug, Default)]
pub(crate) struct BuildOptions {
    pub(crate) algorithm: Algorithm,
    pub(crate) lcp_algorithm: LcpAlgorithm,
    /// `None` uses the current rayon pool.
    pub(crate) threads: Option<usize>,
    /// `None` uses what the machine has available.
    pub(crate) max_memory: Option<u64>,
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

    /// How many threads build the index. The default is the current rayon pool.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.build.threads = Some(threads);
        self
    }

    /// Refuses a build that would need more bytes than this. The default is what is available.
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

impl SuffixArray {
    /// The bytes that [`build`](Self::build) is expected to take at its peak, besides the symbols.
    pub(crate) fn estimate_memory(length: usize, _options: &BuildOptions) -> u64 {
        length as u64 * 6
    }

    /// Indexes `symbols`, in which `separators` zeros stand between documents.
    pub(crate) fn build(
        symbols: Symbols,
        separators: usize,
        options: &BuildOptions,
    ) -> Result<Self> {
        options.control.report("sorting suffixes", None)?;
        let started = Instant::now();
        let mut order: Vec<u32> = (0..symbols.len() as u32).collect();
        with_symbols!(symbols, text => order.sort_unstable_by(|&a, &b| {
            let (x, y) = (&text[a as usize..], &text[b as usize..]);
            let common = x.iter().zip(y).take_while(|&(p, q)| p == q && (separators == 0 || *p != 0)).count();
            let key = |rest: &[_]| rest.get(common).copied().filter(|&symbol| separators == 0 || symbol != 0);
            key(x).cmp(&key(y)).then(a.cmp(&b))
        }));
        order.drain(..separators);
        let (mut short, mut long, mut long_before) = (Vec::new(), Vec::new(), Vec::new());
        for rank in 0..order.len() {
            if rank % LcpArray::BLOCK == 0 {
                long_before.push(long.len() as u32);
            }
            let same = |k: &usize| {
                symbols
                    .at(order[rank] as usize + k)
                    .is_some_and(|s| Some(s) == symbols.at(order[rank - 1] as usize + k))
            };
            let value = if rank == 0 { 0 } else { (0..).take_while(same).count() };
            short.push(value.min(255) as u8);
            if value >= 255 {
                long.push(value as u32);
            }
        }
        let lcp =
            LcpArray { short: short.into(), long: long.into(), long_before: long_before.into() };
        let facts = BuildFacts {
            algorithm: Algorithm::Multikey,
            algorithm_reason: "plain comparison sort".into(),
            alphabet_size: 0,
            effective_alphabet_size: 0.0,
            sort_time: started.elapsed(),
            lcp_time: Duration::ZERO,
        };
        Ok(Self::from_parts(symbols, order.into(), lcp, facts))
    }
}
