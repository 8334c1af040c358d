//! The third step: the text that hashes of whole contexts could not settle.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::packets::{self, Kind, Outbox, Packet, Place, Windows, damaged};
use super::shard::REVERSE;
use super::units::{Speller, Units};
use super::{Job, Shard};
use crate::Result;

/// How many windows are remembered so that their copies need not be sent. They fit in a cache.
const REMEMBERED: usize = 50_000;

impl Job {
    /// Step 3, for a shard and all the packets for it. Its own go to partitions.
    pub fn send(&self, shard: &Shard, packets: &[&[u8]]) -> Result<Vec<Packet>> {
        let (mut asked, mut covered) = (Vec::new(), Vec::new());
        packets::read(packets, |record| {
            match record.kind {
                Kind::Covered => covered.push(record.windows),
                Kind::Wanted | Kind::Spread => asked.push((record.windows, record.kind)),
                _ => return false,
            }
            true
        })?;
        asked.sort_unstable();
        asked.dedup();

        let (mut outbox, mut speller, mut buffer) = (Outbox::default(), Speller::default(), vec![]);
        let mut seen = HashMap::<[u64; 2], Place>::default();
        let strand_of = |windows: Windows| (windows.place.order, windows.place.start >= REVERSE);
        for asked in asked.chunk_by(|one, next| strand_of(one.0) == strand_of(next.0)) {
            let (document, is_reverse) =
                (shard.document_at(asked[0].0.place)?, strand_of(asked[0].0).1);
            let units = speller.spell(document, self.settings, is_reverse);
            for &(windows, kind) in asked {
                let start = (windows.place.start % REVERSE) as usize;
                let end = start + windows.count as usize + self.settings.min_length - 1;
                if end > units.len() || windows.lead as usize > self.reach() {
                    return Err(damaged());
                }
                let (text, anchor) = (units.part(start..end), windows.lead as usize);
                if kind == Kind::Wanted {
                    let anchor = self.weak_hash(text.spelling(anchor..anchor + self.tuning.gram));
                    let payload = [&(anchor as u32).to_le_bytes(), text.spelling(0..text.len())];
                    outbox.to(self.partition_of(anchor)).put(Kind::Text, windows, &payload);
                    continue;
                }
                if seen.len() > REMEMBERED {
                    seen.clear();
                }
                self.hash_each(text, windows, &mut buffer, |place, hash| match seen.entry(hash) {
                    Entry::Occupied(first) => {
                        cover(&mut covered, place);
                        covered.extend(self.keeps_none().then(|| Windows::one(*first.get())));
                    }
                    Entry::Vacant(slot) => {
                        slot.insert(place);
                        let packet = outbox.to(self.partition_of(hash[0]));
                        packet.put(Kind::Window, Windows::one(place), &[&packets::bytes_of(hash)]);
                    }
                });
            }
        }
        packets::join(&mut covered);
        let own = self.partition_for(shard);
        covered.into_iter().for_each(|windows| outbox.to(own).put(Kind::Covered, windows, &[]));
        Ok(outbox.finish())
    }

    /// Visits a hash of each of `windows`, whose units are `text`, in order.
    ///
    /// Windows go in blocks by how far they start before the anchor. What all of a block hold is
    /// hashed once, and that hash stands in for it, so a long window costs no more than a short one.
    #[inline]
    fn hash_each(
        &self,
        text: Units,
        windows: Windows,
        buffer: &mut Vec<u8>,
        mut visit: impl FnMut(Place, [u64; 2]),
    ) {
        let (length, block) = (self.settings.min_length, self.tuning.block);
        let anchor = windows.lead as usize;
        for number in (windows.least_lead() as usize / block..=anchor / block).rev() {
            let (least, most) = (number * block, self.reach().min(number * block + block - 1));
            let starts =
                anchor - most.min(anchor)..(windows.count as usize).min(anchor - least + 1);
            let core = anchor - least..anchor + length - most;
            let core_hash = packets::bytes_of(self.strong_hash(text.spelling(core.clone())));
            buffer.clear();
            buffer.extend_from_slice(text.spelling(starts.start..core.start));
            buffer.extend_from_slice(&core_hash);
            let after_core = buffer.len();
            buffer.extend_from_slice(text.spelling(core.end..starts.end - 1 + length));
            for start in starts.clone() {
                let from = text.offset(start) - text.offset(starts.start);
                let to = after_core + text.offset(start + length) - text.offset(core.end);
                let place = Place { start: windows.place.start + start as u32, ..windows.place };
                visit(place, self.strong_hash(&buffer[from..to]));
            }
        }
    }
}

#[inline]
fn cover(covered: &mut Vec<Windows>, place: Place) {
    match covered.last_mut() {
        Some(last) if Place { start: last.place.start + last.count, ..last.place } == place => {
            last.count += 1;
        }
        _ => covered.push(Windows::one(place)),
    }
}
