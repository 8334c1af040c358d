//! The records that steps send each other, and their bytes.
//!
//! A record is a byte for its kind, some numbers of seven bits a byte, and a payload. It names its
//! shard only if that differs from the one before, and its document by the difference. The first
//! record of a packet always names its shard, so packets can be joined end to end.

use foldhash::HashMap;

use crate::{Error, Result};

/// Bytes on their way to the next step. Those for one receiver may come in any order, joined end
/// to end, or twice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packet {
    /// The number of a partition or of a shard.
    pub to: u32,
    /// What it holds.
    pub bytes: Vec<u8>,
}

/// Where a window starts, in units. Places compare in the order of the whole corpus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) order: u64,
    pub(super) start: u32,
    pub(super) shard: u32,
}

/// Some windows that follow each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Windows {
    pub(super) place: Place,
    pub(super) count: u32,
    /// How many units the first has before its anchor, where that matters.
    pub(super) lead: u32,
}

impl Windows {
    pub(super) fn one(place: Place) -> Self {
        Self { place, count: 1, lead: 0 }
    }

    /// The fewest units that one of them has before the anchor.
    pub(super) fn least_lead(self) -> u32 {
        self.lead + 1 - self.count
    }

    /// Those with from `least` to `most` units before the anchor, if there are any.
    #[inline]
    pub(super) fn with_leads(self, least: u32, most: u32) -> Option<Self> {
        let (least, lead) = (least.max(self.least_lead()), most.min(self.lead));
        let place = Place { start: self.place.start + (self.lead - lead), ..self.place };
        Some(Self { place, count: lead.checked_sub(least)? + 1, lead })
    }
}

/// What a record says. A payload starts with the record's key in its partition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// These windows belong to the result.
    Covered,
    /// Their shard is to send their text.
    Wanted,
    /// Their shard is to send a hash of each.
    Spread,
    /// They are a context, with the hashes of its anchor, its two flanks and its text.
    Context,
    /// This anchor is crowded.
    Crowded,
    /// They have this anchor and this text.
    Text,
    /// This one has this hash.
    Window,
}

impl Kind {
    const ALL: [Self; 7] = {
        use Kind::*;
        [Covered, Wanted, Spread, Context, Crowded, Text, Window]
    };

    fn has_lead(self) -> bool {
        matches!(self, Self::Wanted | Self::Spread | Self::Context | Self::Text)
    }

    fn has_count(self) -> bool {
        self.has_lead() || self == Self::Covered
    }

    /// `None` if each record gives its own.
    fn payload_size(self) -> Option<usize> {
        match self {
            Self::Covered | Self::Wanted | Self::Spread => Some(0),
            Self::Context => Some(28),
            Self::Crowded => Some(4),
            Self::Window => Some(16),
            Self::Text => None,
        }
    }
}

const NAMES_SHARD: u8 = 0x80;
const NAMES_DOCUMENT: u8 = 0x40;

#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub(super) kind: Kind,
    pub(super) windows: Windows,
    pub(super) payload: &'a [u8],
}

impl Record<'_> {
    /// The four bytes of the payload from `at`.
    #[inline]
    pub(super) fn word(&self, at: usize) -> u32 {
        self.payload[at..].first_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes))
    }

    /// The 128-bit hash that ends the payload.
    #[inline]
    pub(super) fn hash(&self) -> [u64; 2] {
        let hash = self.payload.last_chunk().map_or(0, |&bytes| u128::from_le_bytes(bytes));
        [hash as u64, (hash >> 64) as u64]
    }
}

#[inline]
pub(super) fn bytes_of(hash: [u64; 2]) -> [u8; 16] {
    (u128::from(hash[1]) << 64 | u128::from(hash[0])).to_le_bytes()
}

pub(super) fn damaged() -> Error {
    Error::invalid("a step was given data that is damaged, or meant for other documents")
}

/// One packet in the making.
#[derive(Default)]
pub(super) struct Writer {
    pub(super) bytes: Vec<u8>,
    last: Place,
}

impl Writer {
    #[inline]
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    #[inline]
    pub(super) fn put(&mut self, kind: Kind, windows: Windows, payload: &[&[u8]]) {
        let (place, head) = (windows.place, self.bytes.len());
        self.bytes.push(kind as u8);
        if head == 0 || place.shard != self.last.shard {
            self.bytes[head] |= NAMES_SHARD;
            self.number(place.shard.into());
            self.last.order = 0;
        }
        if place.order != self.last.order {
            self.bytes[head] |= NAMES_DOCUMENT;
            let step = place.order.wrapping_sub(self.last.order) as i64;
            self.number(((step << 1) ^ (step >> 63)) as u64);
        }
        self.last = place;
        self.number(place.start.into());
        if kind.has_count() {
            self.number(windows.count.into());
        }
        if kind.has_lead() {
            self.number(windows.lead.into());
        }
        if kind.payload_size().is_none() {
            self.number(payload.iter().map(|part| part.len() as u64).sum());
        }
        payload.iter().for_each(|part| self.bytes.extend_from_slice(part));
    }
}

/// The packets that one step sends.
#[derive(Default)]
pub(super) struct Outbox(HashMap<u32, Writer>);

impl Outbox {
    #[inline]
    pub(super) fn to(&mut self, receiver: u32) -> &mut Writer {
        self.0.entry(receiver).or_default()
    }

    /// Tells a shard something about its own windows.
    #[inline]
    pub(super) fn reply(&mut self, kind: Kind, windows: Windows) {
        self.to(windows.place.shard).put(kind, windows, &[]);
    }

    pub(super) fn finish(self) -> Vec<Packet> {
        let packets = self.0.into_iter().map(|(to, writer)| Packet { to, bytes: writer.bytes });
        let mut packets: Vec<_> = packets.collect();
        packets.sort_unstable_by_key(|packet| packet.to);
        packets
    }
}

struct Reader<'a> {
    rest: &'a [u8],
    last: Place,
}

impl<'a> Reader<'a> {
    #[inline]
    fn number(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let &byte = self.rest.split_off_first()?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    #[inline]
    fn small(&mut self) -> Option<u32> {
        self.number()?.try_into().ok()
    }

    #[inline]
    fn record(&mut self) -> Option<Record<'a>> {
        let &head = self.rest.split_off_first()?;
        let kind = *Kind::ALL.get(usize::from(head & !(NAMES_SHARD | NAMES_DOCUMENT)))?;
        if head & NAMES_SHARD != 0 {
            self.last = Place { shard: self.small()?, ..Place::default() };
        }
        if head & NAMES_DOCUMENT != 0 {
            let step = self.number()?;
            self.last.order = self.last.order.wrapping_add((step >> 1) ^ (step & 1).wrapping_neg());
        }
        let place = Place { start: self.small()?, ..self.last };
        let count = if kind.has_count() { self.small()? } else { 1 };
        let lead = if kind.has_lead() { self.small()? } else { 0 };
        place.start.checked_add(count)?.checked_add(lead)?;
        if count == 0 || (kind.has_lead() && count > lead + 1) {
            return None;
        }
        let size = kind.payload_size().or_else(|| self.small().map(|size| size as usize))?;
        let payload = self.rest.split_off(..size)?;
        Some(Record { kind, windows: Windows { place, count, lead }, payload })
    }
}

/// Visits each record of `packets`. `visit` says whether its step takes such a one.
#[inline]
pub(super) fn read<'a>(
    packets: &[&'a [u8]],
    mut visit: impl FnMut(Record<'a>) -> bool,
) -> Result<()> {
    for &rest in packets {
        let mut reader = Reader { rest, last: Place::default() };
        while !reader.rest.is_empty() {
            if !reader.record().is_some_and(&mut visit) {
                return Err(damaged());
            }
        }
    }
    Ok(())
}

/// Copies the records of `packets` whose keys fall into one `share` of so many.
pub(super) fn copy_share(packets: &[u8], share: u64, shares: u64, to: &mut Writer) -> Result<()> {
    read(&[packets], |record| {
        let key =
            if record.payload.is_empty() { record.windows.place.start } else { record.word(0) };
        if u64::from(key) % shares == share {
            to.put(record.kind, record.windows, &[record.payload]);
        }
        true
    })
}

/// Sorts `covered`, and joins those that overlap or follow each other.
pub(super) fn join(covered: &mut Vec<Windows>) {
    covered.sort_unstable_by_key(|windows| windows.place);
    covered.dedup_by(|next, last| {
        let joins = next.place.order == last.place.order
            && next.place.start <= last.place.start + last.count;
        if joins {
            last.count = last.count.max(next.place.start + next.count - last.place.start);
        }
        joins
    });
}
