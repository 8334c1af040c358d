//! Arguments to a request, and its outcome to an exit status.

mod ask;
mod console;
mod dedup;
mod dups;
mod examples;
mod explore;
mod grammar;
mod idle;
mod inputs;
mod interrupt;
mod last_resort;
mod manual;
mod overlap;
mod ranges;
mod resources;
mod run;
mod saved;

use std::io::{self, Write};
use std::panic::{self, PanicHookInfo};
use std::path::Path;
use std::process::ExitCode;

use clap::{ArgMatches, FromArgMatches, Subcommand};

use self::console::{Console, WorkFlags};
use self::grammar::{ExploreFlags, Task};
pub use self::last_resort::Allocator;
use crate::request::one_line;
use crate::{Error, Result};

/// How a command ended. A worse status is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    /// `count` or `find` found nothing, or a gate of `dups` failed.
    Negative = 1,
    /// Something went wrong, and the user has been told.
    Failed = 2,
}

/// Runs the `sufflex` command with this process's arguments.
pub fn main() -> ExitCode {
    panic::set_hook(Box::new(report_panic));
    crate::error::keep_flags();
    resources::fit_address_limit();
    last_resort::catch_bus_errors();
    ExitCode::from(panic::catch_unwind(parse_and_run).unwrap_or(Status::Failed) as u8)
}

/// Nothing that a user does should lead here, but for leaving the system no room for a thread.
fn report_panic(panic: &PanicHookInfo<'_>) {
    let payload = panic.payload();
    let cause =
        payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
    let thread_failures = ["failed to spawn thread", "alternative stack", "global thread pool"];
    if cause.is_some_and(|cause| thread_failures.iter().any(|words| cause.contains(words))) {
        last_resort::end(
            "sufflex: the system has no room for another thread; \
             raise `ulimit -v`, `-d` or `-u` if one is set, or lower --threads\n",
        );
    }
    let place = panic.location().map(|place| format!(" at {place}")).unwrap_or_default();
    Console::new(WorkFlags::default()).error(format!(
        "internal error{place}: {}; this is a bug in sufflex, please report it",
        cause.unwrap_or("no message")
    ));
}

fn parse_and_run() -> Status {
    let mut command = grammar::command_for(&std::env::args_os().nth(1).unwrap_or_default());
    let parsed = command.try_get_matches_from_mut(std::env::args_os());
    let work = parsed.as_ref().map(|matches| WorkFlags::of(flags_of(matches))).unwrap_or_default();
    let console = Console::new(work);
    let ended = match parsed {
        Ok(matches) => {
            idle::notes(&command, &matches).iter().for_each(|note| console.note(note));
            if let Ok(Some(&bytes)) = flags_of(&matches).try_get_one("max_memory") {
                resources::limit_memory(bytes);
            }
            resources::start_threads(work.threads).and_then(|()| dispatch(&matches, &console))
        }
        Err(error) if error.use_stderr() => Err(usage(error)),
        Err(help) => {
            help.print().map(|()| Status::Done).map_err(|error| Error::io("standard output", error))
        }
    };
    ended.unwrap_or_else(|error| {
        if is_closed_pipe(&error) {
            return Status::Done;
        }
        console.error(error);
        Status::Failed
    })
}

fn dispatch(matches: &ArgMatches, console: &Console) -> Result<Status> {
    let flags = flags_of(matches);
    let task = match matches.subcommand_name() {
        None => Task::Explore(ExploreFlags::from_arg_matches(matches).map_err(usage)?),
        Some(name) if Task::has_subcommand(name) => {
            Task::from_arg_matches(matches).map_err(usage)?
        }
        Some(name) => {
            interrupt::clean_up_on_signals();
            let run = if name == "overlap" { overlap::run } else { ask::run };
            return run(matches, console);
        }
    };
    // The explorer has a terminal to restore, and so handles signals itself.
    if !matches!(task, Task::Explore(_)) {
        interrupt::clean_up_on_signals();
    }
    match task {
        Task::Dups(dups) => dups::run(*dups, flags, console),
        Task::Dedup(dedup) => dedup::run(*dedup, flags, console),
        Task::Run(mut run) => {
            let taken_by = (run.script == Path::new("-")).then_some("the script");
            inputs::settle(&mut run.source, flags, taken_by)?;
            run::run(&run, console)
        }
        Task::Index(mut index) => {
            inputs::settle(&mut index.source, flags, None)?;
            saved::index(&index, console)
        }
        Task::Verify { file } => saved::verify(&file, console),
        Task::Explore(explore) => explore::run(explore, flags, console),
        Task::Completions { shell } => manual::completions(shell),
        Task::Man { output } => manual::man(output.as_deref()),
    }
}

/// The flags of the command, or of `sufflex` itself if there is none.
fn flags_of(matches: &ArgMatches) -> &ArgMatches {
    matches.subcommand().map_or(matches, |(_, flags)| flags)
}

/// A mistake on the command line, as one line that points to the right help.
fn usage(error: clap::Error) -> Error {
    let first = std::env::args_os().nth(1).unwrap_or_default();
    let help = match grammar::command().find_subcommand(&first) {
        Some(command) => format!("sufflex {} --help", command.get_name()),
        None => "sufflex --help".to_owned(),
    };
    Error::invalid(one_line(&error, &help))
}

/// Whether the reader of the output has gone away, as `head` does when it has enough.
fn is_closed_pipe(error: &Error) -> bool {
    matches!(error, Error::Io { source, .. } if source.kind() == io::ErrorKind::BrokenPipe)
}

/// Ends a command by writing `text` to standard output.
fn print(text: impl AsRef<[u8]>) -> Result<Status> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(text.as_ref()).and_then(|()| stdout.flush());
    written.map(|()| Status::Done).map_err(|error| Error::io("standard output", error))
}
