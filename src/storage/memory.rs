//! Hints to the allocator and the memory system. None of them changes a result.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bytemuck::Zeroable;

/// Whether every large block is taken fresh from the system, and goes back when it is freed.
static KEEPS_NO_SPARE: AtomicBool = AtomicBool::new(false);

thread_local! {
    static EXPECTS_FAILURE: Cell<bool> = const { Cell::new(false) };
}

/// Zeros on huge pages where the system has them: random access is then far kinder to the TLB.
pub(crate) fn zeroed<T: Zeroable>(length: usize) -> Vec<T> {
    let mut elements = bytemuck::zeroed_vec(room_for::<T>(length));
    elements.truncate(length);
    advise_huge_pages(&mut elements);
    elements
}

/// An empty vector whose spare room is on huge pages where the system has them.
pub(crate) fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut elements = Vec::with_capacity(room_for::<T>(capacity));
    advise_huge_pages(&mut elements);
    elements
}

/// As [`with_capacity`], or `None` if the system has no such room.
pub(crate) fn try_with_capacity<T>(capacity: usize) -> Option<Vec<T>> {
    let mut elements = Vec::new();
    let room = room_for::<T>(capacity);
    EXPECTS_FAILURE.set(true);
    let reserved = elements.try_reserve_exact(room);
    EXPECTS_FAILURE.set(false);
    reserved.ok()?;
    advise_huge_pages(&mut elements);
    Some(elements)
}

/// Whether this thread is asking for memory that it can do without.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) fn expects_failure() -> bool {
    EXPECTS_FAILURE.get()
}

/// For a process under a limit: the allocator holds on to little that is not in use.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) fn keep_no_spare_memory() {
    KEEPS_NO_SPARE.store(true, Relaxed);
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` takes plain numbers.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 128 << 10);
        // Threads get an arena each, which keeps freed blocks and takes 64 MiB of addresses.
        let arenas = if crate::memory::address_room().is_some() { 1 } else { 4 };
        libc::mallopt(libc::M_ARENA_MAX, arenas);
    }
}

/// Gives the system back the pages that hold only freed blocks.
pub(crate) fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it touches no block that is in use.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// `items` in a vector from [`with_capacity`].
pub(crate) fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut elements = with_capacity(items.len());
    elements.extend(items);
    elements
}

const HUGE_PAGE: usize = 2 << 20;

/// Below 32 MiB, glibc hands out memory that it has used before, and that is on small pages for
/// good. So a large array asks for more than that. Room that is never touched costs nothing,
/// unless addresses are limited.
fn room_for<T>(length: usize) -> usize {
    let size = size_of::<T>().max(1);
    let is_padded = cfg!(all(target_os = "linux", target_env = "gnu"))
        && length >= HUGE_PAGE / size
        && !KEEPS_NO_SPARE.load(Relaxed)
        && crate::memory::address_room().is_none();
    if is_padded { length.max(17 * HUGE_PAGE / size) } else { length }
}

#[cfg(target_os = "linux")]
fn advise_huge_pages<T>(elements: &mut Vec<T>) {
    let address = elements.as_mut_ptr() as usize;
    let start = address.next_multiple_of(HUGE_PAGE);
    let end = (address + elements.capacity() * size_of::<T>()) / HUGE_PAGE * HUGE_PAGE;
    if start < end {
        // SAFETY: the range lies inside the allocation, and this advice leaves its contents alone.
        unsafe { libc::madvise(start as *mut libc::c_void, end - start, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise_huge_pages<T>(_elements: &mut Vec<T>) {}

/// How many turns of a short loop it takes to hide the wait for main memory.
pub(crate) const FAR_AHEAD: usize = 64;

/// Starts loading `elements[index]` into the cache. Any index is allowed.
#[inline(always)]
pub(crate) fn prefetch<T>(elements: &[T], index: usize) {
    prefetch_to::<true>(elements.as_ptr().wrapping_add(index).cast());
}

/// As [`prefetch`], for a long stream of loads. It stops at the second cache, which can wait for
/// over twice as many lines at once as the first. But a line that is wanted soon comes later.
#[inline(always)]
pub(crate) fn prefetch_far<T>(elements: &[T], index: usize) {
    prefetch_to::<false>(elements.as_ptr().wrapping_add(index).cast());
}

/// Replaces each of `items` by its `update`, some turns after it was given to `fetch`. The loop is
/// short, so that many loads are under way at once.
#[inline(always)]
pub(crate) fn update_fetched<T: Copy>(items: &mut [T], fetch: impl Fn(T), update: impl Fn(T) -> T) {
    items.iter().take(FAR_AHEAD).for_each(|&early| fetch(early));
    let items = Cell::from_mut(items).as_slice_of_cells();
    let (most, last) = items.split_at(items.len().saturating_sub(FAR_AHEAD));
    for (item, ahead) in most.iter().zip(&items[last.len()..]) {
        fetch(ahead.get());
        item.set(update(item.get()));
    }
    last.iter().for_each(|item| item.set(update(item.get())));
}

#[inline(always)]
fn prefetch_to<const FIRST_CACHE: bool>(address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing that the program can see, and never faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        match FIRST_CACHE {
            true => _mm_prefetch::<_MM_HINT_T0>(address),
            false => _mm_prefetch::<_MM_HINT_T1>(address),
        }
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: as above.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{0}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}
