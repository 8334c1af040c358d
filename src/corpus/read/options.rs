//! What to read, and how.

use std::path::{Path, PathBuf};

use super::WalkOptions;
use crate::corpus::Encoding;
use crate::{Control, Error, Result};

/// One input of a corpus.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// A file, a folder or a saved index.
    Path(PathBuf),
    /// Standard input.
    Stdin,
    /// These bytes: one text document, unless the options name another format.
    Text(Vec<u8>),
}

impl Source {
    /// A path as on a command line, where `-` is standard input.
    pub fn from_argument(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        if path == Path::new("-") { Self::Stdin } else { Self::Path(path.to_owned()) }
    }
}

/// How the bytes of an input become documents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InputFormat {
    /// By content, after decompression; rows only if a field is named.
    #[default]
    Auto,
    /// One document of UTF-8, with LF line ends and composed characters.
    Text,
    /// One document for each record's residues.
    Fasta,
    /// One document for each read's bases.
    Fastq,
    /// One document for each row, from one of its fields.
    Jsonl,
    /// One document of the exact bytes, not even decompressed.
    Raw,
    /// One document for each record's residues, of GenBank, EMBL or a relative such as UniProt.
    Genbank,
    /// One document for each row of comma-separated values, from one of its columns.
    Csv,
    /// One document for each row of tab-separated values, from one of its columns.
    Tsv,
    /// One document for each row of a Parquet file, from one of its columns.
    Parquet,
}

impl InputFormat {
    /// Whether its documents are the values of a field.
    pub(crate) fn has_rows(self) -> bool {
        matches!(self, Self::Jsonl | Self::Csv | Self::Tsv | Self::Parquet)
    }
}

/// What the letters of a sequence stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alphabet {
    /// The bases of DNA or RNA.
    Dna,
    /// Amino acids.
    Protein,
}

/// How [`Corpus::read`](crate::Corpus::read) reads its inputs.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) format: InputFormat,
    pub(crate) field: Option<String>,
    pub(crate) id_field: Option<String>,
    pub(crate) alphabet: Option<Alphabet>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) walk: WalkOptions,
    /// Whether notes name every file of a folder that they are about, however many.
    pub(crate) lists_skipped: bool,
    /// A file that holds what standard input gave, and is read in its place.
    pub(crate) stdin_copy: Option<PathBuf>,
    /// Files that hold what a named pipe gave, each with that pipe, whose name it goes by.
    pub(crate) pipe_copies: Vec<(PathBuf, PathBuf)>,
    pub(crate) max_memory: Option<u64>,
    pub(crate) control: Control,
}

impl ReadOptions {
    /// The format of every input.
    #[must_use]
    pub fn format(self, format: InputFormat) -> Self {
        Self { format, ..self }
    }

    /// Reads rows of JSON, CSV, TSV or Parquet, and takes this field of each.
    #[must_use]
    pub fn field(self, name: impl Into<String>) -> Self {
        Self { field: Some(name.into()), ..self }
    }

    /// Names each row's document by this field.
    #[must_use]
    pub fn id_field(self, name: impl Into<String>) -> Self {
        Self { id_field: Some(name.into()), ..self }
    }

    /// What all sequences are made of. The default is to tell from each file's letters.
    #[must_use]
    pub fn alphabet(self, alphabet: Alphabet) -> Self {
        Self { alphabet: Some(alphabet), ..self }
    }

    /// The encoding of text that has no byte-order mark. The default is to detect it.
    #[must_use]
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// In folders, reads only files that match one of the globs, and none that match a `!GLOB`.
    #[must_use]
    pub fn glob(mut self, glob: impl Into<String>) -> Self {
        self.walk.globs.push(glob.into());
        self
    }

    /// In folders, reads hidden files too.
    #[must_use]
    pub fn hidden(mut self, yes: bool) -> Self {
        self.walk.hidden = yes;
        self
    }

    /// In folders, pays no heed to `.gitignore` and `.ignore`.
    #[must_use]
    pub fn no_ignore(mut self, yes: bool) -> Self {
        self.walk.no_ignore = yes;
        self
    }

    /// In folders, follows symbolic links.
    #[must_use]
    pub fn follow(mut self, yes: bool) -> Self {
        self.walk.follow = yes;
        self
    }

    /// Stops reading before it takes more bytes than this. The default is what is available.
    #[must_use]
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Reports progress to `control`, and stops when it is cancelled.
    #[must_use]
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Whether documents are the values of a field.
    pub(crate) fn reads_rows(&self) -> bool {
        self.field.is_some() || self.format.has_rows()
    }

    /// Fails if the options contradict one another.
    pub(super) fn check(&self) -> Result<()> {
        let has_no_rows = self.format != InputFormat::Auto && !self.format.has_rows();
        let fault = if self.field.is_some() && has_no_rows {
            "--field is for JSON Lines, CSV, TSV and Parquet; leave out it or --input-format"
        } else if self.id_field.is_some() && !self.reads_rows() {
            "--id-field names rows; say with --field which field holds their text"
        } else if self.encoding.is_some() && self.format == InputFormat::Raw {
            "raw bytes have no encoding; leave out --encoding or --input-format"
        } else {
            return Ok(());
        };
        Err(Error::invalid(fault))
    }

    /// The flags that ask for these options, as far as they decide what is read.
    pub(super) fn flags(&self) -> Vec<String> {
        let WalkOptions { globs, hidden, no_ignore, follow } = &self.walk;
        let format = (self.format != InputFormat::Auto)
            .then(|| format!("--input-format {:?}", self.format).to_lowercase());
        let switches = [("--hidden", hidden), ("--no-ignore", no_ignore), ("--follow", follow)];
        (format.into_iter())
            .chain(self.field.iter().map(|field| format!("--field {field:?}")))
            .chain(self.id_field.iter().map(|field| format!("--id-field {field:?}")))
            .chain(self.alphabet.map(|letters| format!("--alphabet {letters:?}").to_lowercase()))
            .chain(self.encoding.map(|encoding| format!("--encoding {}", encoding.name())))
            .chain(globs.iter().map(|glob| format!("--glob {glob:?}")))
            .chain(switches.into_iter().filter(|(_, on)| **on).map(|(flag, _)| flag.to_owned()))
            .collect()
    }
}
