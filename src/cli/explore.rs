//! `explore`, and `sufflex` with no command.

use std::io::{self, IsTerminal};
use std::path::Path;

use clap::ArgMatches;

use super::console::Console;
use super::grammar::{self, ExploreFlags};
use super::{Status, inputs, last_resort, print};
use crate::request::Session;
use crate::tui::{self, Parting};
use crate::{Error, Result};

const WELCOME: &str = "\
sufflex shows what repeats in a text, a log, a genome or a tree of source code.

  sufflex FILE...             explore it; press ? there for the keys
  sufflex --text mississippi  see a small suffix array at work
  sufflex repeats FILE        list its repeats; add -o report.html or -o report.csv to save them
  sufflex find WORD FILE      list each place where a pattern occurs
  sufflex dups FOLDER         find duplicated code

`sufflex --help` lists every command.
";

const NO_TERMINAL: &str = "the explorer needs a terminal; in a script or a pipe use a command, such as \
    `sufflex repeats PATH`, or stats, count, find, longest, kmers, dups or run (see `sufflex --help`)";

pub(super) fn run(
    mut flags: ExploreFlags,
    matches: &ArgMatches,
    console: &Console,
) -> Result<Status> {
    let source = &mut flags.opening.source;
    source.paths.iter().try_for_each(|path| check_not_a_command(path))?;
    if !io::stdout().is_terminal() {
        return Err(Error::invalid(NO_TERMINAL));
    }
    if source.paths.is_empty() && source.texts.is_empty() && io::stdin().is_terminal() {
        return print(WELCOME);
    }
    inputs::settle(source, matches, None)?;
    last_resort::before_ending(tui::restore_terminal_at_once);
    let Parting { session, note } = tui::run(flags.opening, !flags.no_mouse)?;
    note.iter().for_each(|note| console.note(note));
    let failures = session.as_deref().map_or(&[][..], Session::failures);
    failures.iter().for_each(|failure| console.error(failure));
    Ok(if failures.is_empty() { Status::Done } else { Status::Failed })
}

/// Fails if `path` does not exist and looks like a command that is misspelt or out of place.
fn check_not_a_command(path: &Path) -> Result<()> {
    let Some(word) = path.to_str().filter(|_| !path.exists()) else { return Ok(()) };
    let root = grammar::command();
    let names = root.get_subcommands().map(clap::Command::get_name);
    let closest = names.map(|name| (strsim::osa_distance(word, name), name)).min();
    match closest {
        Some((0, name)) => {
            Err(Error::invalid(format!("put the command first: `sufflex {name} [OPTIONS] ...`")))
        }
        Some((distance, name)) if distance * 3 <= word.len() => Err(Error::invalid(format!(
            "{word}: no such file or command; did you mean `sufflex {name}`?"
        ))),
        _ => Ok(()),
    }
}
