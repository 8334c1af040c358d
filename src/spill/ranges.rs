//! The last step: windows to ranges of bytes, and to cuts.

use std::ops::Range;

use super::packets::{self, Kind, Place, damaged};
use super::shard::REVERSE;
use super::{Job, Shard};
use crate::query::dedup::count::to_bytes;
use crate::query::dedup::cuts_of;
use crate::{DedupOptions, Occurrence, Result, Strand};

impl Job {
    /// Step 5, for a shard and all the packets for it: what
    /// [`repeated_ranges`](crate::Index::repeated_ranges) of the whole corpus has in this shard.
    pub fn ranges(&self, shard: &Shard, packets: &[&[u8]]) -> Result<Vec<Occurrence>> {
        let (mut all, mut ranges) = (Vec::new(), Vec::new());
        for covered in self.covered(packets)?.chunk_by(|one, next| one.0.order == next.0.order) {
            let document = shard.document_at(covered[0].0)?;
            ranges.extend(covered.iter().map(|(_, units)| units.clone()));
            if !to_bytes(document.text, self.settings.unit, &mut ranges) {
                return Err(damaged());
            }
            all.extend(ranges.drain(..).map(|Range { start, end }| Occurrence {
                document: document.number,
                start,
                end,
                strand: Strand::Forward,
            }));
        }
        all.sort_unstable();
        Ok(all)
    }

    /// Step 5 for [`dedup`](crate::dedup): each cut's document, and its bytes in that as it is
    /// stored. Of the `options`, only `snap` and `min_keep` count.
    pub fn cuts(
        &self,
        shard: &Shard,
        packets: &[&[u8]],
        options: &DedupOptions,
    ) -> Result<Vec<(usize, Range<usize>)>> {
        let ranges = self.ranges(shard, packets)?;
        cuts_of(shard.corpus, self.settings.unit, &mut ranges.into_iter(), options)
    }

    /// The units that covered windows hold, in order, and joined where they touch.
    pub(super) fn covered(&self, packets: &[&[u8]]) -> Result<Vec<(Place, Range<usize>)>> {
        let mut covered = Vec::new();
        packets::read(packets, |record| {
            let (place, count) = (record.windows.place, record.windows.count as usize);
            let start = place.start as usize;
            let end = (start + count - 1).saturating_add(self.settings.min_length);
            covered.extend((place.start < REVERSE).then_some((place, start..end)));
            record.kind == Kind::Covered
        })?;
        covered.sort_unstable_by_key(|&(place, _)| place);
        covered.dedup_by(|next, last| {
            let joins = next.0.order == last.0.order && next.1.start <= last.1.end;
            if joins {
                last.1.end = last.1.end.max(next.1.end);
            }
            joins
        });
        Ok(covered)
    }
}
