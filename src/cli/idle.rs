//! Notes on flags that were given, but have nothing to act on.

use std::path::PathBuf;

use clap::parser::ValueSource;
use clap::{ArgMatches, Command};

use crate::request::{no_effect, overridden_flags};

pub(super) fn notes(root: &Command, matches: &ArgMatches) -> Vec<String> {
    let (name, flags) = matches.subcommand().unwrap_or(("", matches));
    let words: Vec<_> = std::env::args_os().skip(usize::from(!name.is_empty())).collect();
    // A command that has parsed can no longer be changed, so this takes a fresh one.
    let fresh = super::grammar::command_for(name.as_ref());
    let mut notes = overridden_flags(fresh.find_subcommand(name).unwrap_or(&fresh), &words);

    let command = root.find_subcommand(name).unwrap_or(root);
    let is_given = |id: &str| {
        flags.ids().any(|known| known == id)
            && flags.value_source(id) == Some(ValueSource::CommandLine)
    };
    let paths = || flags.try_get_many::<PathBuf>("paths").ok().flatten().into_iter().flatten();
    // With no path, `dups` reads the working folder; with `-f`, a path may stand as the pattern.
    let may_walk = paths().any(|path| !path.is_file() && path.as_os_str() != "-")
        || name == "dups" && paths().next().is_none()
        || is_given("file") && is_given("pattern")
        || name == "overlap";
    let is_saved = || paths().any(|path| crate::Index::is_saved(path));
    for flag in command.get_arguments().filter(|flag| is_given(flag.get_id().as_str())) {
        let reason = match flag.get_id().as_str() {
            "globs" | "hidden" | "no_ignore" | "follow" if !may_walk && !is_saved() => {
                "no input is a folder"
            }
            "encoding" if is_given("texts") && paths().next().is_none() && !is_given("file") => {
                "--text is UTF-8 already"
            }
            "text_width" | "search" | "offsets" if name == "dups" => "dups reports lines of code",
            _ => continue,
        };
        notes.push(no_effect(&format!("--{}", flag.get_long().unwrap_or_default()), reason));
    }
    notes
}
