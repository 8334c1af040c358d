//! Fits the process to its limits on memory and threads, before any work starts.

use super::last_resort;
use crate::memory::address_room;
use crate::{Error, Result, crew, storage};

/// The main thread's stack grows as it is used, and the process is killed if it then cannot.
const MAIN_STACK: usize = 768 << 10;
/// What reading the arguments and starting one worker take.
const LEAST_ADDRESSES: u64 = 5 << 20;
/// A worker's stack takes 2 MiB of addresses. This leaves seven eighths of them to the work.
const ADDRESSES_PER_WORKER: u64 = 16 << 20;

/// Under `ulimit -v` or `-d`, secures now what could not be refused cleanly later.
pub(super) fn fit_address_limit() {
    #[inline(never)]
    fn grow_stack() {
        std::hint::black_box(&mut [0u8; MAIN_STACK]);
    }
    let Some(room) = address_room() else { return };
    if room < LEAST_ADDRESSES {
        last_resort::end(last_resort::OUT_OF_MEMORY);
    }
    storage::keep_no_spare_memory();
    grow_stack();
}

pub(super) fn limit_memory(bytes: u64) {
    storage::keep_no_spare_memory();
    last_resort::enforce(bytes);
}

/// Starts the workers, unless rayon's default will do: that starts only when it is needed.
pub(super) fn start_threads(asked: Option<usize>) -> Result<()> {
    let affordable = address_room().map(|room| (room / ADDRESSES_PER_WORKER).max(1) as usize);
    let useful = asked.map(|asked| asked.min(crew::cores()));
    let count = match (useful, affordable) {
        (None, None) => return Ok(()),
        _ => useful.unwrap_or_else(crew::cores).min(affordable.unwrap_or(usize::MAX)),
    };
    rayon::ThreadPoolBuilder::new().num_threads(count).build_global().map_err(|error| {
        Error::invalid(format!("cannot start {count} threads: {error}; lower --threads"))
    })?;
    // A thread takes memory as it starts, which it should find before the work has used it up.
    if affordable.is_some() {
        rayon::broadcast(|_| ());
    }
    Ok(())
}

/// For a thread that only waits and watches.
pub(super) fn small_thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(128 << 10)
}
