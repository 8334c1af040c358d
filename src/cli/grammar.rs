//! Every command and flag of `sufflex`. Help, completions and the man page all come from here.

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::{Args, Command, Subcommand};

use super::console::WorkFlags;
use super::examples;
use crate::request::{
    InputFlags, OutputFlags, ReadingFlags, RowFlags, question_commands, with_flags,
};
use crate::tui::Opening;

/// The commands that are not a [`Question`](crate::request::Question).
#[derive(Subcommand)]
pub(super) enum Task {
    /// Find duplicated code, and report each clone once with all its copies
    Dups(Box<super::dups::DupsFlags>),
    Dedup(Box<super::dedup::DedupFlags>),
    /// Build once, then run each line of a script
    ///
    /// A line is a command without its paths, such as `repeats --unit word -o phrases.csv`. The
    /// flags for symbols and output that are given here are the defaults of every line.
    Run(RunFlags),
    /// Build an index and save it, so that later commands answer at once
    Index(IndexFlags),
    /// Check every byte and every table of a saved index
    Verify {
        /// The saved index, or the folder of one in shards
        file: PathBuf,
    },
    /// Open the explorer, as `sufflex PATH...` does
    Explore(ExploreFlags),
    /// Print the completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page, or write one for each command
    Man {
        /// Write all the pages into this folder
        #[arg(short, long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath)]
        output: Option<PathBuf>,
    },
}

#[derive(Args)]
pub(super) struct RunFlags {
    /// One command a line, without its paths; - is standard input, answered as each line arrives
    pub(super) script: PathBuf,
    /// Write TEXT on a line after each command's answer, so that a program knows where it ends
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub(super) end_marker: Option<String>,
    #[command(flatten)]
    pub(super) source: InputFlags,
    #[command(flatten)]
    pub(super) reading: ReadingFlags,
    #[command(flatten)]
    pub(super) output: OutputFlags,
    #[command(flatten)]
    pub(super) rows: RowFlags,
}

#[derive(Args)]
pub(super) struct IndexFlags {
    /// The file to write, whole or not at all; by custom it ends in .sfx. For shards, their folder
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: PathBuf,
    /// Save the index as a folder of shards, each of whole documents and up to SIZE of text, such
    /// as 256M. Only one is in memory at a time, and a build that was cut short resumes
    #[arg(long, value_name = "SIZE", value_parser = crate::memory::parse_size)]
    pub(super) shard_size: Option<u64>,
    /// Add the inputs to the index in shards that -o names
    #[arg(long)]
    pub(super) append: bool,
    #[command(flatten)]
    pub(super) source: InputFlags,
    #[command(flatten)]
    pub(super) reading: ReadingFlags,
}

#[derive(Args)]
pub(super) struct ExploreFlags {
    /// In the explorer, leave the mouse to the terminal, so that it can select text
    #[arg(long)]
    pub(super) no_mouse: bool,
    #[command(flatten)]
    pub(super) opening: Opening,
}

fn root() -> Command {
    Command::new("sufflex")
        .version(env!("CARGO_PKG_VERSION"))
        .about("See what repeats in a text, with an enhanced suffix array")
        .override_usage("sufflex [OPTIONS] [PATH]...\n       sufflex <COMMAND> [OPTIONS] [PATH]...")
        .args_conflicts_with_subcommands(true)
        .max_term_width(100)
}

/// The whole command line.
pub(super) fn command() -> Command {
    let tasks = Task::augment_subcommands(Command::new("sufflex"));
    let commands = question_commands(|_| true, with_flags::<InputFlags>).into_iter();
    let commands = commands.chain(tasks.get_subcommands().cloned()).map(finished);
    let commands = commands.zip(0..).map(|(command, place)| command.display_order(place));
    finished(with_flags::<ExploreFlags>(root())).subcommands(commands)
}

/// As much of [`command`] as arguments that start with `first` need. To make all of it takes as
/// long as a question about a small file does.
pub(super) fn command_for(first: &OsStr) -> Command {
    match question_commands(|name| name == first, with_flags::<InputFlags>).pop() {
        Some(question) => root().subcommand(finished(question)),
        None => command(),
    }
}

/// Adds what all commands have: the flags for work, and examples.
fn finished(command: Command) -> Command {
    let examples = examples::help(command.get_name());
    let command = match command.get_name() {
        "completions" | "man" => command,
        _ => with_flags::<WorkFlags>(command),
    };
    command.args_override_self(true).after_help(examples)
}
