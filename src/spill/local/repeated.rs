//! Ranges that have been found, and the way from their units to the bytes of each batch.

use super::scratch::Tape;
use super::{Batches, Readings};
use crate::corpus::read::Batch;
use crate::query::dedup::Covered;
use crate::query::dedup::count::{count_units, to_bytes};
use crate::spill::packets::damaged;
use crate::{Control, Result, Unit};

/// The repeated ranges of a corpus that comes in batches.
pub(crate) struct Repeated {
    /// Each one's document, and its bounds in units.
    pub(super) ranges: Tape,
    pub(super) unit: Unit,
    pub(super) readings: Readings,
    pub(super) batch_bytes: usize,
    /// The bytes that each of the four steps sent.
    pub(crate) traffic: [u64; 4],
    pub(super) control: Control,
}

impl Repeated {
    /// How many ranges there are.
    pub(crate) fn count(&self) -> usize {
        self.ranges.len()
    }

    /// Visits every batch, with what it has of the ranges, in order.
    pub(crate) fn visit(
        &self,
        batches: &mut Batches,
        visit: &mut dyn FnMut(&Batch, &[Covered]) -> Result<()>,
    ) -> Result<()> {
        self.visit_as("placing ranges", batches, visit)
    }

    /// As [`visit`](Self::visit), with a name for its progress.
    pub(crate) fn visit_as(
        &self,
        phase: &'static str,
        batches: &mut Batches,
        visit: &mut dyn FnMut(&Batch, &[Covered]) -> Result<()>,
    ) -> Result<()> {
        let (mut ranges, mut next, mut done) = (self.ranges.reader(), 0, 0);
        let (mut covered, mut bounds, mut units_before) = (Vec::new(), Vec::new(), 0);
        self.readings.clone().read(batches, self.batch_bytes, &mut |batch| {
            self.control.report(phase, Some(done as f64 / self.readings.bytes as f64))?;
            done += batch.corpus.joined().len();
            covered.clear();
            let count = batch.corpus.document_count();
            for document in 0..count {
                let (text, first) = (batch.corpus.document_text(document), covered.len());
                let goes_on = batch.is_unfinished && document + 1 == count;
                let from = if document == 0 && batch.start > 0 { units_before } else { 0 };
                units_before =
                    if goes_on { from + count_units(text, self.unit) } else { usize::MAX };
                while let Some([own, start, end]) = ranges.get(next)?
                    && own == batch.first_document + document
                    && start < units_before
                {
                    let (begins, ends) = (start >= from, end <= units_before);
                    covered.push(Covered { document, bytes: 0..text.len(), begins, ends });
                    // A part may have no units at all.
                    let units = start.max(from) - from..end.min(units_before) - from;
                    bounds.extend((!units.is_empty()).then_some(units));
                    if !ends {
                        break;
                    }
                    next += 1;
                }
                if !bounds.is_empty() && !to_bytes(text, self.unit, &mut bounds) {
                    return Err(damaged());
                }
                for (range, bytes) in covered[first..].iter_mut().zip(bounds.drain(..)) {
                    let start = if range.begins { bytes.start } else { 0 };
                    range.bytes = start..if range.ends { bytes.end } else { text.len() };
                }
            }
            visit(&batch, &covered)
        })
    }
}
