//! The second step: the contexts of each anchor, compared by their hashes.

use super::Job;
use super::packets::{self, Kind, Outbox, Packet, Windows};
use super::scan::NO_FLANK;
use crate::Result;

/// Contexts sort by anchor, then by text, and the first copy first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Context {
    key: u32,
    hash: [u64; 2],
    windows: Windows,
    flanks: [u32; 2],
}

impl Job {
    /// Step 2, for all the packets of one or more partitions. Its own go to shards.
    pub fn group(&self, packets: &[&[u8]]) -> Result<Vec<Packet>> {
        let (mut outbox, mut contexts, mut crowded) = (Outbox::default(), Vec::new(), Vec::new());
        packets::read(packets, |record| {
            let (windows, key) = (record.windows, record.word(0));
            match record.kind {
                Kind::Context => {
                    let flanks = [record.word(4), record.word(8)];
                    contexts.push(Context { key, hash: record.hash(), windows, flanks });
                }
                Kind::Crowded => crowded.push(key),
                Kind::Covered | Kind::Spread => outbox.reply(record.kind, windows),
                Kind::Wanted | Kind::Text | Kind::Window => return false,
            }
            true
        })?;
        crowded.sort_unstable();
        contexts.sort_unstable();
        contexts.dedup();

        let (mut firsts, mut flanks) = (Vec::new(), [Vec::new(), Vec::new()]);
        for group in contexts.chunk_by(|one, next| one.key == next.key) {
            firsts.clear();
            for copies in group.chunk_by(|one, next| one.hash == next.hash) {
                firsts.push(copies[0]);
                let spared = usize::from(copies.len() == 1 || !self.keeps_none());
                copies[spared..].iter().for_each(|copy| outbox.reply(Kind::Covered, copy.windows));
            }
            if crowded.binary_search(&group[0].key).is_ok() {
                firsts.iter().for_each(|first| outbox.reply(Kind::Spread, first.windows));
            } else if firsts.len() > 1 {
                self.keep_doubtful(&mut firsts, &mut flanks);
                let is_crowded = firsts.len() > self.tuning.most_sent / self.settings.min_length;
                let kind = if is_crowded { Kind::Spread } else { Kind::Wanted };
                firsts.iter().for_each(|first| outbox.reply(kind, first.windows));
            }
        }
        Ok(outbox.finish())
    }

    /// Of different `contexts` with one anchor, keeps the windows whose flank another has too.
    fn keep_doubtful(&self, contexts: &mut Vec<Context>, flanks: &mut [Vec<u32>; 2]) {
        for (side, flanks) in flanks.iter_mut().enumerate() {
            flanks.clear();
            flanks.extend(contexts.iter().map(|context| context.flanks[side]));
            flanks.sort_unstable();
        }
        let half = (self.reach() / 2) as u32;
        contexts.retain_mut(|context| {
            let is_shared = |side: usize| {
                let (all, own) = (&flanks[side], context.flanks[side]);
                own != NO_FLANK && all.get(all.partition_point(|&at| at < own) + 1) == Some(&own)
            };
            let doubtful = match (is_shared(0), is_shared(1)) {
                (true, true) => Some(context.windows),
                (true, false) => context.windows.with_leads(half, u32::MAX),
                (false, true) => context.windows.with_leads(0, half.saturating_sub(1)),
                (false, false) => None,
            };
            doubtful.map(|windows| context.windows = windows).is_some()
        });
    }
}
