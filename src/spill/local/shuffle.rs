//! The packets between two steps, in one temporary file.
//!
//! Each receiver's packets gather in memory, and are written as a chunk when all of them together
//! fill their share. A chunk starts with the place of that receiver's chunk before it, so that no
//! table grows with the file.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::scratch::Scratch;
use crate::Result;
use crate::spill::Packet;

/// Where a chunk starts, and its length, which is 0 if there is none.
type Link = [u64; 2];
const LINK: usize = size_of::<Link>();

#[derive(Default)]
struct Inbox {
    /// The next chunk, with its link.
    waiting: Vec<u8>,
    last: Link,
    bytes: u64,
}

/// Takes packets from any thread.
pub(super) struct Shuffle {
    scratch: Scratch,
    share: usize,
    /// With the memory that they hold.
    inboxes: Mutex<(Vec<Inbox>, usize)>,
}

impl Shuffle {
    /// It holds about `share` bytes of memory.
    pub(super) fn new(folder: &Path, share: usize) -> Self {
        Self { scratch: Scratch::new(folder), share, inboxes: Mutex::default() }
    }

    pub(super) fn post(&self, packets: Vec<Packet>) -> Result<()> {
        let (inboxes, held) = &mut *self.inboxes.lock().unwrap_or_else(PoisonError::into_inner);
        for Packet { to, bytes } in packets {
            inboxes.resize_with(inboxes.len().max(to as usize + 1), Inbox::default);
            let inbox = &mut inboxes[to as usize];
            *held -= inbox.waiting.capacity();
            if inbox.waiting.is_empty() {
                inbox.waiting.extend_from_slice(bytemuck::bytes_of(&inbox.last));
            }
            inbox.waiting.extend_from_slice(&bytes);
            inbox.bytes += bytes.len() as u64;
            *held += inbox.waiting.capacity();
            if *held > self.share {
                for inbox in inboxes.iter_mut().filter(|inbox| !inbox.waiting.is_empty()) {
                    let chunk = std::mem::take(&mut inbox.waiting);
                    *held -= chunk.capacity();
                    inbox.last = [self.scratch.append(&chunk)?, chunk.len() as u64];
                }
            }
        }
        Ok(())
    }

    pub(super) fn close(self) -> Delivered {
        let (inboxes, _) = self.inboxes.into_inner().unwrap_or_else(PoisonError::into_inner);
        Delivered { scratch: self.scratch, inboxes }
    }
}

/// All the packets that a step has sent.
pub(super) struct Delivered {
    scratch: Scratch,
    inboxes: Vec<Inbox>,
}

impl Delivered {
    pub(super) fn bytes(&self) -> u64 {
        self.inboxes.iter().map(|inbox| inbox.bytes).sum()
    }

    pub(super) fn bytes_for(&self, receiver: u32) -> u64 {
        self.inboxes.get(receiver as usize).map_or(0, |inbox| inbox.bytes)
    }

    /// Visits the packets for `receiver`, some at a time.
    pub(super) fn for_each(
        &self,
        receiver: u32,
        visit: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let Some(inbox) = self.inboxes.get(receiver as usize) else { return Ok(()) };
        visit(inbox.waiting.get(LINK..).unwrap_or_default())?;
        let (mut link, mut chunk) = (inbox.last, Vec::new());
        while let [start, length] = link
            && length > 0
        {
            chunk.resize(length as usize, 0);
            self.scratch.read(start, &mut chunk)?;
            visit(&chunk[LINK..])?;
            link = bytemuck::pod_read_unaligned(&chunk[..LINK]);
        }
        Ok(())
    }

    /// The packets for `receiver`, end to end.
    pub(super) fn all_for(&self, receiver: u32) -> Result<Vec<u8>> {
        let mut all = Vec::with_capacity(self.bytes_for(receiver) as usize);
        self.for_each(receiver, &mut |packets| {
            all.extend_from_slice(packets);
            Ok(())
        })?;
        Ok(all)
    }
}
