//! Shell completions and man pages, made from the grammar.

use std::io::{self, Write};
use std::path::Path;

use clap::{Arg, Command};
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Status, examples, grammar, print};
use crate::request::{OutputFlags, RowFlags, with_flags};
use crate::storage::atomic_file::AtomicFile;
use crate::{Error, Result};

const EXIT_STATUS: &str = ".SH \"EXIT STATUS\"\n.TP\n0\nDone.\n.TP\n1\n\
    \\fBcount\\fR or \\fBfind\\fR found nothing, or a gate of \\fBdups\\fR failed.\n.TP\n2\nAn error.\n";

pub(super) fn completions(shell: Shell) -> Result<Status> {
    // The generator panics on a failed write, so it does not get standard output itself.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut grammar::command(), "sufflex", &mut script);
    print(script)
}

/// Prints one page with every command, or writes a page for each into `folder`.
pub(super) fn man(folder: Option<&Path>) -> Result<Status> {
    let mut root = grammar::command().disable_help_subcommand(true);
    root.build();
    let Some(folder) = folder else {
        return print(whole_page(&root).map_err(|error| Error::io("standard output", error))?);
    };
    std::fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))?;
    for command in root.get_subcommands().chain([&root]) {
        let path = folder.join(man_of(command).get_filename());
        let mut file = AtomicFile::create(&path)?;
        let written = page(command).and_then(|page| file.write_all(&page));
        written.map_err(|error| Error::io(&path, error))?;
        file.commit()?;
    }
    Ok(Status::Done)
}

fn man_of(command: &Command) -> Man {
    Man::new(command.clone()).source(concat!("sufflex ", env!("CARGO_PKG_VERSION")))
}

fn page(command: &Command) -> io::Result<Vec<u8>> {
    let mut page = Vec::new();
    man_of(&command.clone().after_help(None)).render(&mut page)?;
    write!(page, ".SH EXAMPLES\n{}{EXIT_STATUS}", example_paragraphs(command))?;
    Ok(page)
}

/// The page of `root`, the flags for output, and then for each command what it adds to those.
fn whole_page(root: &Command) -> io::Result<Vec<u8>> {
    let mut page = page(root)?;
    let output = Command::new("output").about("Every command that writes rows also takes these.");
    let mut output =
        with_flags::<RowFlags>(with_flags::<OutputFlags>(output)).disable_help_flag(true);
    output.build();
    write_section(&mut page, "OUTPUT", &output, &[])?;
    for command in root.get_subcommands() {
        let title = format!("SUFFLEX {}", command.get_name().to_uppercase());
        write_section(&mut page, &title, command, &[root, &output])?;
        page.extend(example_paragraphs(command).bytes());
    }
    Ok(page)
}

/// Describes `command` and its flags, save those that a command `above` has too.
fn write_section(
    page: &mut Vec<u8>,
    title: &str,
    command: &Command,
    above: &[&Command],
) -> io::Result<()> {
    let is_above = |flag: &Arg| {
        let mut others = above.iter().flat_map(|command| command.get_arguments());
        others.any(|other| other.get_id() == flag.get_id() && other.get_help() == flag.get_help())
    };
    let own = command.clone().mut_args(|flag| {
        if !flag.is_positional() && is_above(&flag) {
            flag.hide(true)
        } else {
            flag.help_heading(None)
        }
    });
    let mut sections = Vec::new();
    man_of(&own).render_description_section(&mut sections)?;
    man_of(&own).render_options_section(&mut sections)?;
    writeln!(page, ".SH \"{title}\"")?;
    let sections = String::from_utf8_lossy(&sections);
    sections
        .lines()
        .filter(|line| !line.starts_with(".SH"))
        .try_for_each(|line| writeln!(page, "{line}"))
}

fn example_paragraphs(command: &Command) -> String {
    let roff = |text: &str| text.replace('\\', r"\e").replace('-', r"\-").replace('\'', r"\(aq");
    let paragraph =
        |(purpose, line)| format!(".PP\n{}:\n.RS\n.nf\n{}\n.fi\n.RE\n", roff(purpose), roff(line));
    examples::of(command.get_name()).map(paragraph).collect()
}
