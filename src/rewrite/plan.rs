//! Which output each input gets.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use super::Originals;
use crate::corpus::read::{Compression, ReadInput};
use crate::{Error, InputFormat, Result, Source};

/// One input, and where it goes.
pub(super) struct Job<'a> {
    pub(super) input: &'a ReadInput,
    /// `None` for standard output.
    pub(super) output: Option<PathBuf>,
    pub(super) compression: Option<Compression>,
}

/// Outputs that differ from each other and from every input.
pub(crate) struct Plan<'a> {
    pub(super) originals: &'a Originals,
    pub(super) jobs: Vec<Job<'a>>,
    pub(super) is_folder: bool,
    /// What the user should be told.
    pub(crate) note: Option<String>,
}

impl<'a> Plan<'a> {
    /// Whether `output` stands for a folder; or advice if it cannot take `sources`. It reads nothing.
    pub(crate) fn wants_folder(sources: &[Source], output: Option<&Path>) -> Result<bool> {
        let is_folder = |source: &Source| matches!(source, Source::Path(path) if path.is_dir());
        let are_many = sources.len() > 1 || sources.iter().any(is_folder);
        let advice = "each input is written to a file of its own, so give -o a folder";
        let Some(output) = output else {
            return if are_many { Err(Error::invalid(advice)) } else { Ok(false) };
        };
        let is_named_as_file =
            compression_named(output).is_some() || format_named(output).is_some();
        if are_many && !output.is_dir() && (output.exists() || is_named_as_file) {
            return Err(Error::malformed(output.display(), advice));
        }
        Ok(are_many
            || output.is_dir()
            || output.to_string_lossy().ends_with(std::path::is_separator))
    }

    /// `output` is a file, a folder, or `None` for standard output.
    pub(crate) fn new(originals: &'a Originals, output: Option<&Path>) -> Result<Self> {
        let is_folder = Self::wants_folder(&originals.sources, output)?;
        let root = common_folder(&originals.sources);
        let job = |input: &'a ReadInput| {
            let inside = || match (&originals.sources[input.source], &input.path) {
                (Source::Path(named), Some(path)) => {
                    let path = plain(if named.is_dir() { path } else { named });
                    let below = path.strip_prefix(&root).unwrap_or(&path).components();
                    below.filter(|part| matches!(part, Component::Normal(_))).collect()
                }
                (Source::Stdin, _) => PathBuf::from("stdin"),
                _ => PathBuf::from(&input.name),
            };
            let output =
                output.map(|path| if is_folder { path.join(inside()) } else { path.into() });
            Job { input, output, compression: input.compressions.first().copied() }
        };
        let jobs = originals.report.inputs.iter().map(job).collect();
        let mut plan = Self { originals, jobs, is_folder, note: None };
        if let ([job], false) = (&mut plan.jobs[..], is_folder) {
            plan.note = job.follow_name()?;
        }
        plan.check_outputs().map(|()| plan)
    }

    fn check_outputs(&self) -> Result<()> {
        let inputs = self.jobs.iter().filter_map(|job| job.input.path.as_ref());
        let inputs = inputs.chain(&self.originals.report.left_out);
        let inputs: HashSet<PathBuf> = inputs.filter_map(|path| path.canonicalize().ok()).collect();
        let mut outputs = HashSet::new();
        for output in self.jobs.iter().filter_map(|job| job.output.as_ref()) {
            let cause = match output.canonicalize() {
                Ok(file) if inputs.contains(&file) => {
                    "this is one of the inputs, so it will not be overwritten; give -o another place"
                }
                _ if !outputs.insert(output) => "two inputs would be written here; name each once",
                _ => continue,
            };
            return Err(Error::malformed(output.display(), cause));
        }
        Ok(())
    }
}

impl Job<'_> {
    /// Makes the output what its name says, or fails if it cannot be. Returns a note.
    fn follow_name(&mut self) -> Result<Option<String>> {
        let Some(output) = &self.output else { return Ok(None) };
        let own = match self.input.format {
            InputFormat::Parquet => Some("Parquet"),
            InputFormat::Fasta => Some("FASTA"),
            InputFormat::Fastq => Some("FASTQ"),
            _ => format_named(self.input.name.as_ref()),
        };
        let named = format_named(output);
        let is_kept = named == format_named(self.input.name.as_ref());
        if named.is_some()
            && named != own
            && !is_kept
            && (own.is_some() || named == Some("Parquet"))
        {
            let own = own.map_or(String::new(), |own| format!(", {own}"));
            let cause = format!("the output has the input's format{own}; give -o a name that fits");
            return Err(Error::malformed(output.display(), cause));
        }
        let is_plain = named.is_some() || output.extension().is_some_and(|end| end == "txt");
        let wanted = match compression_named(output) {
            None if !is_plain => self.compression,
            // The input's name does not tell of its compression either.
            None if output.extension() == Path::new(&self.input.name).extension() => {
                self.compression
            }
            Some(Compression::Gzip) if self.compression == Some(Compression::Bgzf) => {
                self.compression
            }
            named => named,
        };
        let how = if wanted.is_some() { "compressed" } else { "not compressed," };
        let note = format!("{} is {how} as its name says, unlike the input", output.display());
        Ok((std::mem::replace(&mut self.compression, wanted) != wanted).then_some(note))
    }
}

fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

fn compression_named(path: &Path) -> Option<Compression> {
    Some(match &*extension(path)? {
        "gz" => Compression::Gzip,
        "bgz" => Compression::Bgzf,
        "zst" | "zstd" => Compression::Zstd,
        "xz" => Compression::Xz,
        "bz2" => Compression::Bzip2,
        _ => return None,
    })
}

fn format_named(path: &Path) -> Option<&'static str> {
    let unpacked =
        if compression_named(path).is_some() { path.file_stem()?.as_ref() } else { path };
    Some(match &*extension(unpacked)? {
        "json" | "jsonl" | "ndjson" => "JSON",
        "csv" => "CSV",
        "tsv" => "TSV",
        "parquet" => "Parquet",
        "fa" | "fasta" | "fna" | "faa" => "FASTA",
        "fq" | "fastq" => "FASTQ",
        _ => return None,
    })
}

/// `path` from the root, without `.` and `..`. Links stay, as the user named them.
fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        if part == Component::ParentDir { _ = plain.pop() } else { plain.push(part) }
    }
    plain
}

/// The deepest folder that is or holds each named path. The output folder mirrors it.
fn common_folder(sources: &[Source]) -> PathBuf {
    let folders = sources.iter().filter_map(|source| match source {
        Source::Path(path) if path.is_dir() => Some(plain(path)),
        Source::Path(path) => plain(path).parent().map(PathBuf::from),
        _ => None,
    });
    let shared = |one: PathBuf, other: PathBuf| {
        one.components()
            .zip(other.components())
            .take_while(|(a, b)| a == b)
            .map(|(a, _)| a)
            .collect()
    };
    folders.reduce(shared).unwrap_or_default()
}
