//! Opening what the command line names, and telling the user how that went.

use std::io::{self, IsTerminal};
use std::time::Duration;

use clap::ArgMatches;

use super::Status;
use super::console::Console;
use crate::request::{InputFlags, Session};
use crate::{Error, Result};

/// Completes `source` as parsed from `matches`. With nothing named it reads standard input, unless
/// that is a terminal or is `taken_by` something else.
pub(super) fn settle(
    source: &mut InputFlags,
    matches: &ArgMatches,
    taken_by: Option<&str>,
) -> Result<()> {
    source.keep_order_of(matches);
    if source.paths.is_empty() && source.texts.is_empty() {
        if taken_by.is_some() || io::stdin().is_terminal() {
            return Err(Error::invalid("no input; name a file or a folder, or give --text STRING"));
        }
        source.paths.push("-".into());
    }
    match taken_by.filter(|_| source.reads_standard_input()) {
        Some(taker) => Err(Error::invalid(format!(
            "standard input cannot hold both {taker} and the text; put one of them in a file"
        ))),
        None => Ok(()),
    }
}

/// Reads `source` and reports on it. The status says whether every file could be read.
pub(super) fn open(source: &InputFlags, console: &Console) -> Result<(Session, Status)> {
    let session = Session::open(source, &console.control())?;
    let status = tell_of_reading(&session, console);
    Ok((session, status))
}

pub(super) fn tell_of_reading(session: &Session, console: &Console) -> Status {
    session.notes().iter().for_each(|note| console.note(note));
    session.failures().iter().for_each(|failure| console.error(failure));
    if session.failures().is_empty() { Status::Done } else { Status::Failed }
}

/// Reports the phases of the session's builds, and gives what is left of `total`.
pub(super) fn report_build(session: &Session, total: Duration, console: &Console) -> Duration {
    let times = session.times();
    let build = times.read + times.sort + times.lcp;
    console.timing("read", times.read);
    console.timing("sort", times.sort);
    console.timing("lcp", times.lcp);
    console.timing("build", build);
    total.saturating_sub(build)
}

/// Reports how `total` divides into building, finding answers, and the `print` time of their rows.
pub(super) fn report_times(session: &Session, total: Duration, print: Duration, console: &Console) {
    let query = report_build(session, total, console).saturating_sub(print);
    console.timing("query", query);
    console.timing("print", print);
    console.timing("answer", query + print);
}
