//! Arguments to a request, and its outcome to an exit status.

mod console;
mod examples;
mod grammar;

use std::io;
use std::process::ExitCode;

use clap::{ArgMatches, FromArgMatches, Subcommand};

use self::console::{Console, WorkFlags};
use self::grammar::Task;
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
    let matches = match grammar::command().try_get_matches() {
        Ok(matches) => matches,
        Err(error) if !error.use_stderr() => error.exit(),
        Err(error) => {
            Console::new(WorkFlags::default()).error(one_line(&error, "sufflex --help"));
            return ExitCode::from(Status::Failed as u8);
        }
    };
    let flags = matches.subcommand().map_or(&matches, |(_, flags)| flags);
    let console = Console::new(WorkFlags::from_arg_matches(flags).unwrap_or_default());
    let status = match dispatch(&matches, &console) {
        Ok(status) => status,
        Err(Error::Io { source, .. }) if source.kind() == io::ErrorKind::BrokenPipe => Status::Done,
        Err(error) => {
            console.error(error);
            Status::Failed
        }
    };
    ExitCode::from(status as u8)
}

fn dispatch(matches: &ArgMatches, _console: &Console) -> Result<Status> {
    if !matches.subcommand_name().is_some_and(Task::has_subcommand) {
        return Err(Error::invalid("no question is wired to its query yet"));
    }
    match Task::from_arg_matches(matches).map_err(|error| Error::invalid(error.to_string()))? {
        _ => Err(Error::invalid("this command is not wired yet")),
    }
}
