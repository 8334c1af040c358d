//! Standard error: errors, notes, progress and timings.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use clap::{ArgMatches, Args, FromArgMatches};
use indicatif::{ProgressBar, ProgressStyle};

use crate::report::escape;
use crate::request::{WRITING, positive};
use crate::{Control, Progress};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(250);
const BAR_STEPS: u64 = 1000;

/// Flags that every command which does work has.
#[derive(Args, Clone, Copy, Debug, Default)]
#[command(next_help_heading = "Work")]
pub(super) struct WorkFlags {
    /// How many threads to use; the output is the same [default: one for each core]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    pub(super) threads: Option<usize>,
    /// Report the seconds that each phase took, on standard error
    #[arg(long)]
    pub(super) timings: bool,
    /// Show no notes and no progress; errors are still shown
    #[arg(short, long)]
    pub(super) quiet: bool,
}

impl WorkFlags {
    /// The flags of a command, or the defaults if it does no work.
    pub(super) fn of(flags: &ArgMatches) -> Self {
        let has_them = flags.ids().any(|id| id == "timings");
        has_them.then(|| Self::from_arg_matches(flags).ok()).flatten().unwrap_or_default()
    }
}

fn thread_count(given: &str) -> Result<usize, &'static str> {
    positive(given).ok().filter(|&count| count <= 1024).ok_or("give a number from 1 to 1024")
}

/// Everything that is said to the user besides the answer.
pub(super) struct Console {
    flags: WorkFlags,
    /// `None` unless standard error is a terminal.
    meter: Option<Arc<Meter>>,
}

impl Console {
    pub(super) fn new(flags: WorkFlags) -> Self {
        let shows_progress = !flags.quiet && io::stderr().is_terminal();
        Self { flags, meter: shows_progress.then(Arc::default) }
    }

    /// A control whose progress is shown as a bar, until [`clear`](Self::clear) or any message.
    pub(super) fn control(&self) -> Control {
        match self.meter.clone() {
            Some(meter) => Control::with_progress(move |progress| meter.show(progress)),
            None => Control::default(),
        }
    }

    /// As [`control`](Self::control), but the bar gives way to the rows on standard output. Even
    /// through a pipe they often end up on the same terminal.
    pub(super) fn control_until_rows(&self) -> Control {
        let Some(meter) = self.meter.clone() else { return Control::default() };
        Control::with_progress(move |progress| {
            if progress.phase == WRITING { meter.clear() } else { meter.show(progress) }
        })
    }

    /// Takes the progress bar off the terminal. Call it before writing to standard output.
    pub(super) fn clear(&self) {
        self.meter.iter().for_each(|meter| meter.clear());
    }

    pub(super) fn error(&self, message: impl ToString) {
        self.say(&format!("sufflex: {}", message.to_string()));
    }

    /// Says `message`, unless `--quiet` was given.
    pub(super) fn note(&self, message: impl ToString) {
        if !self.flags.quiet {
            self.say(&format!("sufflex: note: {}", message.to_string()));
        }
    }

    /// Reports how long a phase took, if `--timings` was given.
    pub(super) fn timing(&self, phase: &str, time: Duration) {
        if self.flags.timings {
            self.say(&format!("{phase:<6} {:.6} s", time.as_secs_f64()));
        }
    }

    fn say(&self, line: &str) {
        self.clear();
        // With standard error closed there is nowhere left to complain.
        let _ = io::stderr().write_all((escape::message(line) + "\n").as_bytes());
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.clear();
    }
}

/// A progress bar that stays hidden while work is short.
#[derive(Default)]
struct Meter(Mutex<Option<Shown>>);

struct Shown {
    bar: ProgressBar,
    is_measured: Option<bool>,
}

impl Meter {
    fn show(&self, progress: Progress) {
        let mut shown = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let shown = shown.get_or_insert_with(|| {
            let bar = ProgressBar::hidden();
            bar.set_length(BAR_STEPS);
            // A phase may go a long time without a report, so a timer reveals the bar.
            let waiting = bar.clone();
            std::thread::spawn(move || {
                std::thread::sleep(PATIENCE);
                if !waiting.is_finished() {
                    waiting.set_draw_target(indicatif::ProgressDrawTarget::stderr());
                    waiting.enable_steady_tick(Duration::from_millis(100));
                }
            });
            Shown { bar, is_measured: None }
        });
        let is_measured = progress.fraction.is_some();
        if shown.is_measured.replace(is_measured) != Some(is_measured) {
            let template = match is_measured {
                true => "{spinner} {elapsed:>3} {msg} {bar:24.cyan/dim} {percent}%",
                false => "{spinner} {elapsed:>3} {msg}",
            };
            let style = ProgressStyle::with_template(template);
            shown.bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        }
        shown.bar.set_message(progress.phase);
        shown.bar.set_position((progress.fraction.unwrap_or(0.0) * BAR_STEPS as f64) as u64);
    }

    fn clear(&self) {
        if let Some(shown) = self.0.lock().unwrap_or_else(PoisonError::into_inner).take() {
            shown.bar.finish_and_clear();
        }
    }
}
