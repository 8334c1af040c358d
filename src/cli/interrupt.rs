//! Leaves no half-written file behind when the process is told to stop.

/// From now on, Ctrl-C and SIGTERM remove unfinished files before they end the process.
#[cfg(unix)]
pub(super) fn clean_up_on_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    // Catching SIGXFSZ turns a file size limit into an ordinary failed write.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else {
        return;
    };
    let _ = super::resources::small_thread().spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            crate::storage::atomic_file::remove_unfinished();
            // Dying by the signal lets a calling shell stop its loop too.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

/// From now on, Ctrl-C and Ctrl-Break remove unfinished files before they end the process.
#[cfg(windows)]
pub(super) fn clean_up_on_signals() {
    /// The status that Windows itself gives such a process.
    const CONTROL_C_EXIT: u32 = 0xC000_013A;
    let _ = ctrlc::set_handler(|| {
        crate::storage::atomic_file::remove_unfinished();
        std::process::exit(CONTROL_C_EXIT as i32);
    });
}

#[cfg(not(any(unix, windows)))]
pub(super) fn clean_up_on_signals() {}
