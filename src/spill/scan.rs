//! The first step: a shard's contexts, without those that it has seen before.

use std::collections::hash_map::Entry;
use std::ops::Range;

use foldhash::{HashMap, HashMapExt};

use super::anchors::Run;
use super::packets::{self, Kind, Outbox, Packet, Windows};
use super::shard::REVERSE;
use super::units::{Speller, Units, digests};
use super::{Job, Shard};
use crate::DocumentKind;

/// Stands for a flank that no window of a context relies on.
pub(super) const NO_FLANK: u32 = 0;

struct Context {
    windows: Windows,
    anchor: u64,
    flanks: [u32; 2],
    hash: [u64; 2],
}

impl Job {
    /// Step 1. The packets go to partitions.
    pub fn scan(&self, shard: &Shard) -> Vec<Packet> {
        self.scan_counting(shard).0
    }

    /// As [`scan`](Self::scan), and how many units the last document has.
    pub(super) fn scan_counting(&self, shard: &Shard) -> (Vec<Packet>, usize) {
        let (mut speller, mut buffer, mut ranks) = (Speller::default(), Vec::new(), Vec::new());
        let (mut contexts, mut covered) = (Vec::<Context>::new(), Vec::new());
        let (mut seen, mut last_units) = (HashMap::<[u64; 2], usize>::new(), 0);
        for document in &shard.documents {
            let is_dna = document.kind == DocumentKind::Nucleotides;
            let has_reverse = is_dna && self.settings.both_strands;
            for strand in [0, REVERSE].into_iter().take(1 + usize::from(has_reverse)) {
                let units = speller.spell(document, self.settings, strand == REVERSE);
                let digests = digests(units, &mut buffer);
                last_units = units.len();
                for stretch in stretches(digests, is_dna) {
                    let at = |starts: &Range<usize>, anchor: usize| Windows {
                        place: shard
                            .place(document, strand + (stretch.start + starts.start) as u32),
                        count: starts.len() as u32,
                        lead: (anchor - starts.start) as u32,
                    };
                    let (units, digests) = (units.part(stretch.clone()), &digests[stretch.clone()]);
                    self.for_each_run(units, digests, &mut ranks, |run| match run {
                        Run::Periodic { windows, period } => {
                            covered.push(at(&windows, windows.start));
                            let earlier = windows.start - period..windows.end - period;
                            covered.extend(self.keeps_none().then(|| at(&earlier, earlier.start)));
                        }
                        Run::Context { windows, anchor } => {
                            let end = windows.end + self.settings.min_length - 1;
                            let hash = self.strong_hash(units.spelling(windows.start..end));
                            let (text, windows) = (windows.start..end, at(&windows, anchor));
                            match seen.entry(hash) {
                                Entry::Occupied(first) => {
                                    covered.push(windows);
                                    let first = || contexts[*first.get()].windows;
                                    covered.extend(self.keeps_none().then(first));
                                }
                                Entry::Vacant(slot) => {
                                    slot.insert(contexts.len());
                                    contexts.push(self.context(units.part(text), windows, hash));
                                }
                            }
                        }
                    });
                }
            }
        }
        drop(seen);
        (self.address(shard, &contexts, covered), last_units)
    }

    /// Each window holds its anchor with half its reach before it, or else after it.
    #[inline]
    fn context(&self, text: Units, windows: Windows, hash: [u64; 2]) -> Context {
        let (anchor, half) = (windows.lead as usize, self.reach() / 2);
        let end = anchor + self.tuning.gram;
        let flank = |units| self.weak_hash(text.spelling(units)) as u32 | 1;
        let needs_right = (windows.least_lead() as usize) < half;
        let flanks = [
            if anchor >= half { flank(anchor - half..end) } else { NO_FLANK },
            if needs_right { flank(anchor..end + half) } else { NO_FLANK },
        ];
        Context { windows, anchor: self.weak_hash(text.spelling(anchor..end)), flanks, hash }
    }

    fn address(
        &self,
        shard: &Shard,
        contexts: &[Context],
        mut covered: Vec<Windows>,
    ) -> Vec<Packet> {
        let mut counts = HashMap::<u64, usize>::with_capacity(contexts.len());
        contexts.iter().for_each(|context| *counts.entry(context.anchor).or_default() += 1);
        counts.retain(|_, count| *count > self.tuning.crowd);
        counts.shrink_to_fit();
        let (mut outbox, own) = (Outbox::default(), self.partition_for(shard));
        for &Context { windows, anchor, flanks, hash } in contexts {
            let (partition, key) = (self.partition_of(anchor), (anchor as u32).to_le_bytes());
            let Some(untold) = counts.get_mut(&anchor) else {
                let [left, right] = flanks.map(u32::to_le_bytes);
                let payload = [&key[..], &left, &right, &packets::bytes_of(hash)];
                outbox.to(partition).put(Kind::Context, windows, &payload);
                continue;
            };
            if std::mem::take(untold) > 0 {
                outbox.to(partition).put(Kind::Crowded, windows, &[&key]);
            }
            outbox.to(own).put(Kind::Spread, windows, &[]);
        }
        packets::join(&mut covered);
        covered.into_iter().for_each(|windows| outbox.to(own).put(Kind::Covered, windows, &[]));
        outbox.finish()
    }
}

/// The runs of units that can match. In DNA, those are only the four bases.
fn stretches(digests: &[u8], is_dna: bool) -> impl Iterator<Item = Range<usize>> {
    let is_wildcard = move |base: &u8| is_dna && !matches!(base | 0x20, b'a' | b'c' | b'g' | b't');
    let mut start = 0;
    digests.split(is_wildcard).map(move |stretch| {
        let positions = start..start + stretch.len();
        start = positions.end + 1;
        positions
    })
}
