//! The figures of an index that shards can give exactly.

use std::ops::ControlFlow;

use super::spelling::Speller;
use super::{Shards, Sorter, Work, put_number, take_number};
use crate::{Algorithm, Result};

/// As the fields of the same names in [`Statistics`](crate::Statistics).
#[derive(Default)]
pub(crate) struct ShardStatistics {
    pub(crate) suffixes: usize,
    pub(crate) alphabet_size: usize,
    pub(crate) effective_alphabet_size: f64,
    /// `None` if the shards differ in it.
    pub(crate) algorithm: Option<Algorithm>,
    /// Of all shards together.
    pub(crate) index_bytes: usize,
}

impl Shards {
    pub(crate) fn statistics(&self, work: &Work) -> Result<ShardStatistics> {
        let algorithm = Some(self.model.array().facts.algorithm);
        let mut all = ShardStatistics { algorithm, ..ShardStatistics::default() };
        let (mut units, mut speller, mut value) =
            (Sorter::new(work), Speller::default(), Vec::new());
        self.each("counting units", &work.control, &mut |_, index| {
            index.check_integrity()?;
            let array = index.array();
            all.suffixes += array.len();
            all.index_bytes += array.suffixes.as_bytes().len() + array.lcp.size_in_bytes();
            all.algorithm.take_if(|usual| *usual != array.facts.algorithm && array.len() > 0);
            let (mut start, symbol_at) = (0, |rank| array.symbols.raw(array.suffix(rank)));
            while start < array.len() {
                let (mut end, mut beyond) = (start + 1, array.len());
                while end < beyond {
                    let middle = end.midpoint(beyond);
                    if symbol_at(middle) == symbol_at(start) {
                        end = middle + 1
                    } else {
                        beyond = middle
                    }
                }
                value.clear();
                put_number(&mut value, end - start);
                units.push(speller.key(index.text(), array.suffix(start), 1), &value)?;
                start = end;
            }
            Ok(())
        })?;

        let (mut unit, mut count, mut entropy) = (Vec::new(), 0, 0.0);
        let term = |count: usize| {
            let share = count as f64 / all.suffixes as f64;
            if count == 0 { 0.0 } else { -share * share.log2() }
        };
        units.drain(&mut |next, mut value| {
            if next != unit {
                entropy += term(std::mem::take(&mut count));
                all.alphabet_size += 1;
                next.clone_into(&mut unit);
            }
            count += take_number(&mut value);
            Ok(ControlFlow::Continue(()))
        })?;
        if all.suffixes > 0 {
            all.effective_alphabet_size = f64::exp2(entropy + term(count));
        }
        Ok(all)
    }
}
