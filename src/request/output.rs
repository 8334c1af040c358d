//! Where an answer goes, and in which format.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use ::same_file::Handle;
use clap::Args;

use crate::report::{Destination, Format, Screen, Style};
use crate::storage::atomic_file::{AtomicFile, same_file};
use crate::{Error, Result};

/// The file and format that the user asked for.
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputFlags {
    /// table, csv, tsv, json, jsonl, bed or html; dot for tree; svg or paf for passages; sarif,
    /// cpd-xml, gitlab, markdown or lines for dups [default: by the extension of -o, else table on a terminal and tsv elsewhere]
    #[arg(long, hide_possible_values = true)]
    pub(crate) format: Option<Format>,
    /// Write to FILE, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// In csv, or tsv with --bom, do not put ' before text that a spreadsheet would take for a formula
    #[arg(long)]
    pub(crate) verbatim: bool,
    /// Start csv or tsv with a byte order mark, which tells Excel that it is UTF-8
    #[arg(long)]
    pub(crate) bom: bool,
}

impl OutputFlags {
    /// The file to write, or `None` for standard output.
    pub(crate) fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != Path::new("-"))
    }

    /// The format and its settings, or advice if the flags do not go together.
    pub(crate) fn style(&self) -> Result<Style> {
        let extension = self.file().and_then(Path::extension).and_then(|name| name.to_str());
        let refusal = match extension.map(str::to_ascii_lowercase).as_deref() {
            _ if self.format.is_some() => None,
            Some("gz" | "zst" | "xz" | "bz2") => {
                Some("output is not compressed; leave out -o and pipe it through a compressor")
            }
            Some("xlsx" | "xls" | "ods") => Some("for a spreadsheet, write a .csv file with --bom"),
            Some("sfx") => Some("this is the name of a saved index, which `sufflex index` writes"),
            _ => None,
        };
        if let (Some(path), Some(refusal)) = (self.file(), refusal) {
            return Err(Error::invalid(format!("{}: {refusal}", path.display())));
        }
        let is_shown = self.file().is_none() && io::stdout().is_terminal();
        let default = if is_shown { Format::Table } else { Format::Tsv };
        let format = self.format.or(self.file().and_then(Format::of_path)).unwrap_or(default);
        if self.bom && !matches!(format, Format::Csv | Format::Tsv) {
            return Err(Error::invalid(
                "--bom is for csv and tsv; add --format csv, or leave it out",
            ));
        }
        Ok(Style { format, verbatim: self.verbatim, bom: self.bom })
    }

    /// Checks that the output can be written and is none of `inputs`. Call it before long work.
    pub(crate) fn open(&self, inputs: &[PathBuf]) -> Result<Target> {
        let style = self.style()?;
        let create = |path: &Path| {
            check_not_input(path, inputs)?;
            Ok::<_, Error>((path.to_owned(), AtomicFile::create(path)?))
        };
        Ok(Target { style, file: self.file().map(create).transpose()? })
    }
}

/// Fails if writing `output` would replace one of `inputs`, among which `-` is standard input.
pub(crate) fn check_not_input(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    let is_same = |input: &PathBuf| match input == Path::new("-") {
        true => Handle::stdin().is_ok_and(|stdin| Handle::from_path(output).ok() == Some(stdin)),
        false => same_file(output, input),
    };
    if output.is_file() && inputs.iter().any(is_same) {
        let advice =
            "this is one of the inputs, so it will not be overwritten; give -o another place";
        return Err(Error::invalid(format!("{}: {advice}", output.display())));
    }
    Ok(())
}

/// Fails if `output` could not be written later, and leaves it as it is.
pub(crate) fn check_writable(output: &Path) -> Result<()> {
    // To open a named pipe and close it would end its reader's input.
    let is_special = output.exists() && !output.is_file() && !output.is_dir();
    if is_special { Ok(()) } else { AtomicFile::create(output).map(drop) }
}

/// An output that is ready to be written once. Dropping it leaves no trace.
pub(crate) struct Target {
    pub(crate) style: Style,
    file: Option<(PathBuf, AtomicFile)>,
}

impl Target {
    /// Lets `write` fill the output, and puts a file in place only if it succeeds. The result is
    /// that of `write`, and the notes that the format left for the user.
    pub(crate) fn write<T>(
        self,
        write: impl FnOnce(&mut Destination<'_>) -> Result<T>,
    ) -> Result<(T, Vec<String>)> {
        let fill = |mut destination: Destination<'_>| {
            let result = write(&mut destination)?;
            destination.deliver()?;
            Ok((result, destination.notes))
        };
        let Some((path, mut file)) = self.file else {
            let mut stdout = io::stdout().lock();
            let mut destination = Destination::new("standard output", &mut stdout);
            destination.screen = screen();
            return fill(destination);
        };
        let mut destination = Destination::new(&path, &mut file);
        destination.notes.extend(note_on_name(&path, self.style.format));
        let filled = fill(destination)?;
        file.commit()?;
        Ok(filled)
    }
}

/// Says so if a file's name promises another format than it gets.
fn note_on_name(path: &Path, format: Format) -> Option<String> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    let is_at_odds = match (Format::of_path(path), format) {
        (Some(Format::Json), Format::Sarif | Format::Gitlab) => false,
        // The command has said that it lacks the format.
        (Some(named), Format::Tsv) if named.gives_way_to_tsv() => false,
        (Some(named), _) => named != format,
        (None, _) => {
            let says_nothing =
                ["txt", "text", "out", "log", "dat", "tmp"].contains(&extension.as_str());
            !says_nothing
                && extension.len() <= 7
                && extension.bytes().all(|byte| byte.is_ascii_lowercase())
                && extension != format.name()
        }
    };
    is_at_odds.then(|| {
        format!("{} holds {}, though its name says otherwise", path.display(), format.name())
    })
}

/// The terminal on standard output, if there is one.
fn screen() -> Option<Screen> {
    if !io::stdout().is_terminal() {
        return None;
    }
    let size = crossterm::terminal::size().ok().filter(|&(width, height)| width > 0 && height > 0);
    let (width, height) = size.unwrap_or((80, 24));
    let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    Some(Screen { width: width.into(), height: height.into(), styled: !is_plain })
}
