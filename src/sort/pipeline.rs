//! Blocks prepared by any thread, a little ahead, and consumed in order by one.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use crate::Result;

/// About the time that a block takes. A thread that has waited this long is not needed, or waits
/// for one that has no core, and so it sleeps.
const PATIENCE: Duration = Duration::from_micros(40);

/// Fills the front of a list for a block, and returns how much of the list that is.
type Prepare<'a, T> = &'a (dyn Fn(usize, &mut Vec<T>) -> usize + Sync);

/// Calls `prepare` for each of `blocks` on one of `threads`, and `consume` for each in turn on
/// this thread. It finishes even if no other thread of the pool is ever free.
pub(super) fn run<T: Send>(
    blocks: usize,
    threads: usize,
    prepare: Prepare<T>,
    consume: &mut dyn FnMut(usize, &[T]) -> Result<()>,
) -> Result<()> {
    let slots = if threads == 1 { 1 } else { 2 * threads };
    let pipeline = Pipeline {
        prepare,
        blocks,
        slots: (0..slots)
            .map(|_| Slot { ready: AtomicUsize::new(usize::MAX), list: Mutex::default() })
            .collect(),
        claimed: AtomicUsize::new(0),
        consumed: AtomicUsize::new(0),
        stopped: AtomicBool::new(false),
    };
    if threads == 1 {
        return pipeline.lead(consume);
    }
    rayon::in_place_scope(|scope| {
        (1..threads).for_each(|_| scope.spawn(|_| pipeline.help()));
        pipeline.lead(consume)
    })
}

struct Pipeline<'a, T> {
    prepare: Prepare<'a, T>,
    blocks: usize,
    /// A ring: block `b` uses slot `b % slots.len()`.
    slots: Vec<Slot<T>>,
    claimed: AtomicUsize,
    consumed: AtomicUsize,
    stopped: AtomicBool,
}

/// Aligned so that waiting on one slot does not disturb the cache line of another.
#[repr(align(128))]
struct Slot<T> {
    /// The last block that was prepared here.
    ready: AtomicUsize,
    list: Mutex<(Vec<T>, usize)>,
}

impl<T> Slot<T> {
    fn lock(&self) -> MutexGuard<'_, (Vec<T>, usize)> {
        self.list.lock().expect("a thread panicked while it prepared a block")
    }
}

/// Lets the helpers go however the lead ends.
struct StopOnDrop<'a>(&'a AtomicBool);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

impl<T> Pipeline<'_, T> {
    fn lead(&self, consume: &mut dyn FnMut(usize, &[T]) -> Result<()>) -> Result<()> {
        let _stop = StopOnDrop(&self.stopped);
        for block in 0..self.blocks {
            let slot = &self.slots[block % self.slots.len()];
            self.prepare_until(|| slot.ready.load(Acquire) == block || slot.list.is_poisoned());
            let guard = slot.lock();
            consume(block, &guard.0[..guard.1])?;
            drop(guard);
            self.consumed.store(block + 1, Release);
        }
        Ok(())
    }

    fn help(&self) {
        self.prepare_until(|| {
            self.stopped.load(Relaxed) || self.claimed.load(Relaxed) == self.blocks
        });
    }

    fn prepare_until(&self, done: impl Fn() -> bool) {
        let mut idle_since = None;
        while !done() {
            if self.prepare_next() {
                idle_since = None;
            } else if idle_since.get_or_insert_with(Instant::now).elapsed() < PATIENCE {
                (0..8).for_each(|_| std::hint::spin_loop());
            } else {
                // Waking a sleeper would cost the one thread that all wait for, so none is woken.
                std::thread::sleep(PATIENCE);
            }
        }
    }

    /// Prepares the next block, if there is one and its slot is free.
    fn prepare_next(&self) -> bool {
        let block = self.claimed.load(Relaxed);
        let window_end = self.blocks.min(self.consumed.load(Acquire) + self.slots.len());
        if block >= window_end
            || self.claimed.compare_exchange(block, block + 1, Relaxed, Relaxed).is_err()
        {
            return false;
        }
        let slot = &self.slots[block % self.slots.len()];
        let mut guard = slot.lock();
        guard.1 = (self.prepare)(block, &mut guard.0);
        drop(guard);
        slot.ready.store(block, Release);
        true
    }
}
