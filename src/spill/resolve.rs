//! The fourth step: which windows the contexts of each anchor share.
//!
//! Equal windows lie alike around the anchor. So two contexts share just the windows that fit in
//! what they have in common before it and after it, and no suffix array is needed.

use std::ops::RangeInclusive;

use super::Job;
use super::packets::{self, Kind, Outbox, Packet, Place, Windows, damaged};
use super::units::{Units, add_bounds};
use crate::Result;

/// Some windows of a context, and its text.
#[derive(Clone, Copy)]
struct Piece<'a> {
    windows: Windows,
    text: Units<'a>,
    anchor: usize,
}

impl Job {
    /// Step 4, for all the packets of one or more partitions. Its own go to shards.
    pub fn resolve(&self, packets: &[&[u8]]) -> Result<Vec<Packet>> {
        let (mut outbox, mut texts, mut singles) = (Outbox::default(), Vec::new(), Vec::new());
        packets::read(packets, |record| {
            match (record.kind, record.payload.get(4..)) {
                (Kind::Text, Some(text)) => texts.push((record.word(0), record.windows, text)),
                (Kind::Window, _) => singles.push((record.hash(), record.windows.place)),
                (Kind::Covered, _) => outbox.reply(Kind::Covered, record.windows),
                _ => return false,
            }
            true
        })?;
        self.resolve_singles(singles, &mut outbox);

        texts.sort_unstable_by_key(|&(key, windows, _)| (key, windows.place));
        texts.dedup_by_key(|&mut (key, windows, _)| (key, windows.place));
        let (mut bounds, mut parts, mut covered) = (Vec::new(), Vec::new(), Vec::new());
        for group in texts.chunk_by(|one, next| one.0 == next.0) {
            bounds.clear();
            for (_, _, text) in group {
                let start = bounds.len();
                add_bounds(text, self.settings.unit, &mut bounds);
                parts.push(start..bounds.len());
            }
            let pieces = group.iter().zip(parts.drain(..)).map(|(&(_, windows, text), part)| {
                let (text, anchor) = (Units::new(text, &bounds[part]), windows.lead as usize);
                let is_whole = text.len() + 1 == windows.count as usize + self.settings.min_length;
                (is_whole && anchor <= self.reach()).then_some(Piece { windows, text, anchor })
            });
            let pieces = pieces.collect::<Option<Vec<_>>>().ok_or_else(damaged)?;
            self.compare(&pieces, 0..=self.reach(), &mut covered);
            packets::join(&mut covered);
            covered.drain(..).for_each(|windows| outbox.reply(Kind::Covered, windows));
        }
        Ok(outbox.finish())
    }

    fn resolve_singles(&self, mut singles: Vec<([u64; 2], Place)>, outbox: &mut Outbox) {
        singles.sort_unstable();
        singles.dedup();
        for copies in singles.chunk_by(|one, next| one.0 == next.0).filter(|all| all.len() > 1) {
            for &(_, place) in &copies[usize::from(!self.keeps_none())..] {
                outbox.reply(Kind::Covered, Windows::one(place));
            }
        }
    }

    /// Finds the windows that repeat among `pieces`, which are in order, and whose windows all
    /// start one of `leads` units before the anchor.
    ///
    /// Many pieces are parted by what each half of those windows holds, until few are left.
    fn compare(&self, pieces: &[Piece], leads: RangeInclusive<usize>, covered: &mut Vec<Windows>) {
        let (least, most) = leads.into_inner();
        if pieces.len() <= self.tuning.few || least == most {
            return self.compare_pairs(pieces, covered);
        }
        let (length, middle) = (self.settings.min_length, least.midpoint(most));
        for (least, most) in [(least, middle), (middle + 1, most)] {
            let keyed = pieces.iter().filter_map(|piece| {
                let windows = piece.windows.with_leads(least as u32, most as u32)?;
                let Piece { text, anchor, .. } = *piece;
                let core = text.spelling(anchor - least..anchor + length - most);
                let all =
                    anchor - windows.lead as usize..anchor + length - windows.least_lead() as usize;
                let key =
                    (self.strong_hash(core)[0], self.strong_hash(text.spelling(all)), windows.lead);
                Some((key, Piece { windows, ..*piece }))
            });
            let mut keyed: Vec<_> = keyed.collect();
            keyed.sort_unstable_by_key(|(key, piece)| (*key, piece.windows.place));
            keyed.dedup_by(|copy, first| {
                if copy.0 == first.0 {
                    covered.push(copy.1.windows);
                    covered.extend(self.keeps_none().then_some(first.1.windows));
                }
                copy.0 == first.0
            });
            for alike in keyed.chunk_by(|one, next| one.0.0 == next.0.0).filter(|all| all.len() > 1)
            {
                let mut alike: Vec<_> = alike.iter().map(|&(_, piece)| piece).collect();
                alike.sort_unstable_by_key(|piece| piece.windows.place);
                self.compare(&alike, least..=most, covered);
            }
        }
    }

    fn compare_pairs(&self, pieces: &[Piece], covered: &mut Vec<Windows>) {
        for (number, later) in pieces.iter().enumerate() {
            for earlier in &pieces[..number] {
                let Some(shared) = self.shared(earlier, later) else { continue };
                covered.push(shared);
                if self.keeps_none() {
                    covered.extend(earlier.windows.with_leads(shared.least_lead(), shared.lead));
                }
            }
        }
    }

    /// The windows of `later` that `earlier` has too.
    #[inline]
    fn shared<'a>(&self, earlier: &Piece<'a>, later: &Piece<'a>) -> Option<Windows> {
        let both = later.windows.with_leads(earlier.windows.least_lead(), earlier.windows.lead)?;
        let before = |piece: &Piece<'a>| piece.text.part(0..piece.anchor);
        let after = |piece: &Piece<'a>| piece.text.part(piece.anchor..piece.text.len());
        let least =
            self.settings.min_length.saturating_sub(after(earlier).common_start(after(later)));
        both.with_leads(least as u32, before(earlier).common_end(before(later)) as u32)
    }
}
