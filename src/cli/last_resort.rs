//! Ends the process with one line and status 2 where it could only crash: an allocation has
//! failed, the memory limit is about to be passed, or a mapped file has been cut short.
//!
//! Nothing can be returned from such a place, and the thread may hold any lock.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::Status;
use super::resources::small_thread;
use crate::memory::{self, Resident, format_size};
use crate::storage::{self, atomic_file};

pub(super) const OUT_OF_MEMORY: &str = "sufflex: the system has no more memory to give; \
     free some, raise `ulimit -v` or `ulimit -d` if one is set, or take less input at a time\n";

/// How far the peak may pass the limit before the process is ended. The manual promises 24 MB,
/// and the rest of that is for what is filled between two looks.
const TOLERANCE: u64 = 20_000_000;
/// Mapped pages count up to this much, which covers the program's own. The others are an index's.
const PROGRAM_SIZE: u64 = 12_000_000;
/// Threads fill no more bytes than this in a millisecond.
const FILLED_PER_MILLISECOND: u64 = 16 << 20;
/// A block of zeros this large can be filled between two looks, so it is looked at beforehand.
const LARGE_BLOCK: usize = 2 << 20;

static BEFORE_ENDING: OnceLock<fn()> = OnceLock::new();
/// The line for a limit that has been passed. It is made while there is still memory for it.
static OVER_LIMIT: OnceLock<String> = OnceLock::new();

/// Has `hook` called before the last line is written, on any thread and perhaps in a signal
/// handler. It should neither allocate nor wait for a lock.
pub(super) fn before_ending(hook: fn()) {
    BEFORE_ENDING.get_or_init(|| hook);
}

/// Writes `line`, removes unfinished files, and exits.
pub(super) fn end(line: &str) -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    thread_local! {
        static IS_ENDING_HERE: Cell<bool> = const { Cell::new(false) };
    }
    // If a step of the ending itself runs out of memory, this thread comes here again.
    if !IS_ENDING_HERE.replace(true) {
        while IS_ENDING.swap(true, Ordering::SeqCst) {
            std::thread::sleep(Duration::from_secs(1));
        }
        BEFORE_ENDING.get().inspect(|hook| hook());
        atomic_file::remove_unfinished();
    }
    // SAFETY: `line` is that many readable bytes, and the other calls take plain numbers.
    unsafe {
        // A progress bar may be on the line.
        let erase = if cfg!(unix) && libc::isatty(2) == 1 { "\r\x1b[K" } else { "" };
        for text in [erase, line] {
            libc::write(2, text.as_ptr().cast(), text.len() as _);
        }
        libc::_exit(Status::Failed as i32)
    }
}

/// The system's allocator, but for a clean end in the place of an abort.
pub struct Allocator;

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() && !storage::expects_failure() { end(OUT_OF_MEMORY) } else { block }
}

// SAFETY: every call goes to `System` as it is, and either returns its result or never returns.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` asks for.
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if layout.size() >= LARGE_BLOCK {
            room_after(layout.size() as u64);
        }
        // SAFETY: as for `alloc`.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as for `alloc`.
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as for `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Holds the whole process to `limit`. Work should claim its memory, and so be refused with a
/// figure; this stops whatever takes more than it has claimed.
pub(super) fn enforce(limit: u64) {
    memory::limit_process(limit);
    OVER_LIMIT.get_or_init(|| {
        format!(
            "sufflex: this needs more memory than the {} of --max-memory; \
             raise it, ask for fewer rows, or take less input at a time\n",
            format_size(limit)
        )
    });
    let watch = || {
        loop {
            let wait = room_after(0).saturating_mul(1000) / FILLED_PER_MILLISECOND;
            std::thread::sleep(Duration::from_micros(wait.clamp(500, 100_000)));
        }
    };
    if cfg!(target_os = "linux") && small_thread().spawn(watch).is_err() {
        end(OUT_OF_MEMORY);
    }
}

/// The room that is left once `more` bytes are filled. The process ends if there is none.
fn room_after(more: u64) -> u64 {
    let (Some(limit), Some(line)) = (memory::process_limit(), OVER_LIMIT.get()) else {
        return u64::MAX;
    };
    let Resident { own, mapped } = Resident::now();
    let peak = (own + mapped.min(PROGRAM_SIZE)).saturating_add(more);
    limit.saturating_add(TOLERANCE).checked_sub(peak).unwrap_or_else(|| end(line))
}

/// Reading a page that a mapped file no longer has raises SIGBUS.
#[cfg(unix)]
pub(super) fn catch_bus_errors() {
    extern "C" fn report(_: libc::c_int, about: *mut libc::siginfo_t, _: *mut libc::c_void) {
        // SAFETY: a handler with `SA_SIGINFO` is given a valid one, which for SIGBUS has an address.
        let address = unsafe { (*about).si_addr() } as usize;
        // The allocator never reads a mapped file, so this thread is outside it and may allocate.
        let name = file_mapped_at(address).unwrap_or_else(|| "the saved index".to_owned());
        end(&format!(
            "sufflex: {}: the file was cut short or became unreadable while it was open; \
             to replace an index that is in use, rename another over it\n",
            crate::report::escape::message(&name)
        ));
    }
    // SAFETY: all zeros is a valid `sigaction`, and `report` has the form that `SA_SIGINFO` calls.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = report as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO;
        libc::sigaction(libc::SIGBUS, &action, std::ptr::null_mut());
    }
}

/// Windows lets nobody shorten a mapped file.
#[cfg(not(unix))]
pub(super) fn catch_bus_errors() {}

#[cfg(unix)]
fn file_mapped_at(address: usize) -> Option<String> {
    let maps = std::fs::read("/proc/self/maps").ok()?;
    String::from_utf8_lossy(&maps).lines().find_map(|line| {
        let (start, end) = line.split_once(' ')?.0.split_once('-')?;
        let [start, end] = [start, end].map(|bound| usize::from_str_radix(bound, 16).unwrap_or(0));
        let path = &line[line.find('/')?..];
        (start..end).contains(&address).then(|| path.to_owned())
    })
}
