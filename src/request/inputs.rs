//! Where a corpus comes from, and how its indexes are built.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args};

use super::command_line::Words;
use super::{Choice, choice};
use crate::corpus::{self, Alphabet, Encoding, InputFormat, ReadOptions, WalkOptions};
use crate::index::BuildOptions;
use crate::shards::Shards;
use crate::{Algorithm, Control, Index, LcpAlgorithm};

/// The inputs, and how to read them.
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct InputFlags {
    /// Files, folders or a saved index; - is standard input, which is also read if nothing is named
    #[arg(value_name = "PATH", value_hint = clap::ValueHint::AnyPath)]
    pub(crate) paths: Vec<PathBuf>,
    /// Take STRING as a document; may be repeated
    #[arg(
        long = "text",
        value_name = "STRING",
        allow_hyphen_values = true,
        help_heading = "Input"
    )]
    pub(crate) texts: Vec<OsString>,
    /// For each text, how many of the last paths come after it on the command line.
    #[arg(skip)]
    pub(crate) paths_after_text: Vec<usize>,
    /// How inputs are read; auto goes by content
    #[arg(long, value_name = "FORMAT", value_parser = choice::<InputFormat>(), default_value = "auto", help_heading = "Input")]
    pub(crate) input_format: InputFormat,
    /// Read rows of JSON, CSV, TSV or Parquet, and take this field of each as a document, such as
    /// text, meta.body or messages[].content
    #[arg(long, value_name = "PATH", help_heading = "Input")]
    pub(crate) field: Option<String>,
    /// Name each row's document by this field
    #[arg(long, value_name = "PATH", help_heading = "Input")]
    pub(crate) id_field: Option<String>,
    /// What sequences are made of [default: told from each file's letters]
    #[arg(long, value_name = "NAME", value_parser = choice::<Alphabet>(), help_heading = "Input")]
    pub(crate) alphabet: Option<Alphabet>,
    /// Name each file that is left out, on standard error
    #[arg(long, help_heading = "Input")]
    pub(crate) list_skipped: bool,
    #[command(flatten)]
    pub(crate) walk: WalkFlags,
    #[command(flatten)]
    pub(crate) build: BuildFlags,
    /// Where work that exceeds --max-memory is kept [default: the system's temporary folder]
    #[arg(long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath, help_heading = "Work")]
    pub(crate) temp_dir: Option<PathBuf>,
}

/// Which files of a folder are read, and in which encoding.
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Input")]
pub(crate) struct WalkFlags {
    /// The text encoding, such as utf-16le or windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    pub(crate) encoding: Option<Encoding>,
    /// In folders, read only files that match GLOB, or leave out those that match !GLOB; may be
    /// repeated
    #[arg(short, long = "glob", value_name = "GLOB")]
    pub(crate) globs: Vec<String>,
    /// In folders, read hidden files too
    #[arg(long)]
    pub(crate) hidden: bool,
    /// In folders, pay no heed to .gitignore and .ignore
    #[arg(long)]
    pub(crate) no_ignore: bool,
    /// In folders, follow symbolic links
    #[arg(long)]
    pub(crate) follow: bool,
}

/// How indexes are built. None of it changes an answer.
#[derive(Args, Clone, Copy, Debug, Default, PartialEq)]
#[command(next_help_heading = "Work")]
pub(crate) struct BuildFlags {
    /// The suffix sorter; all give the same output [default: auto]
    #[arg(long, value_name = "NAME", value_parser = choice::<Algorithm>())]
    pub(crate) algorithm: Option<Algorithm>,
    /// How LCP values are computed [default: auto]
    #[arg(long, value_name = "NAME", value_parser = choice::<LcpAlgorithm>())]
    pub(crate) lcp_algorithm: Option<LcpAlgorithm>,
    /// Refuse work that needs more memory than SIZE, such as 8G [default: what is available]
    #[arg(long, value_name = "SIZE", value_parser = crate::memory::parse_size)]
    pub(crate) max_memory: Option<u64>,
}

impl Choice for InputFormat {
    const NAMES: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("text", Self::Text),
        ("fasta", Self::Fasta),
        ("fastq", Self::Fastq),
        ("genbank", Self::Genbank),
        ("jsonl", Self::Jsonl),
        ("csv", Self::Csv),
        ("tsv", Self::Tsv),
        ("parquet", Self::Parquet),
        ("raw", Self::Raw),
    ];
}

impl Choice for Alphabet {
    const NAMES: &[(&str, Self)] = &[("dna", Self::Dna), ("protein", Self::Protein)];
}

impl BuildFlags {
    pub(crate) fn options(&self, control: &Control) -> BuildOptions {
        BuildOptions {
            algorithm: self.algorithm.unwrap_or_default(),
            lcp_algorithm: self.lcp_algorithm.unwrap_or_default(),
            max_memory: self.max_memory,
            control: control.clone(),
            ..BuildOptions::default()
        }
    }
}

impl WalkFlags {
    pub(crate) fn options(&self) -> WalkOptions {
        let Self { hidden, no_ignore, follow, .. } = *self;
        WalkOptions { globs: self.globs.clone(), hidden, no_ignore, follow }
    }
}

impl InputFlags {
    /// Learns from `matches` how paths and texts were mixed, which clap's fields do not keep.
    pub(crate) fn keep_order_of(&mut self, matches: &ArgMatches) {
        let places = |name| matches.indices_of(name).into_iter().flatten();
        let later_paths = |text: usize| places("paths").filter(|&path| path > text).count();
        self.paths_after_text = places("texts").map(later_paths).collect();
    }

    /// The paths and texts, in the order in which they were given.
    pub(crate) fn inputs(&self) -> Vec<corpus::Source> {
        let mut inputs: Vec<_> = self.paths.iter().map(corpus::Source::from_argument).collect();
        for (number, text) in self.texts.iter().enumerate() {
            let later = self.paths_after_text.get(number).copied().unwrap_or(0);
            inputs
                .insert(inputs.len() - later, corpus::Source::Text(text.as_encoded_bytes().into()));
        }
        inputs
    }

    pub(crate) fn reads_standard_input(&self) -> bool {
        self.paths.iter().any(|path| path == Path::new("-"))
    }

    /// The saved index, if that is the only input.
    pub(super) fn saved_index(&self) -> Option<&Path> {
        let [path] = self.paths.as_slice() else { return None };
        (self.texts.is_empty() && Index::is_saved(path)).then_some(path)
    }

    /// The folder of an index in shards, if that is the only input.
    pub(crate) fn shards(&self) -> Option<&Path> {
        let [path] = self.paths.as_slice() else { return None };
        (self.texts.is_empty() && Shards::is_at(path)).then_some(path)
    }

    /// One of the given flags that say how files are read, if there is any.
    pub(super) fn reading_flag(&self) -> Option<&'static str> {
        let flags = [
            ("--input-format", self.input_format != InputFormat::Auto),
            ("--field", self.field.is_some()),
            ("--id-field", self.id_field.is_some()),
            ("--alphabet", self.alphabet.is_some()),
            ("--encoding", self.walk.encoding.is_some()),
            ("--glob", !self.walk.globs.is_empty()),
            ("--hidden", self.walk.hidden),
            ("--no-ignore", self.walk.no_ignore),
            ("--follow", self.walk.follow),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }

    pub(crate) fn read_options(&self, control: &Control) -> ReadOptions {
        ReadOptions {
            format: self.input_format,
            field: self.field.clone(),
            id_field: self.id_field.clone(),
            alphabet: self.alphabet,
            encoding: self.walk.encoding,
            walk: self.walk.options(),
            lists_skipped: self.list_skipped,
            stdin_copy: None,
            pipe_copies: Vec::new(),
            max_memory: self.build.max_memory,
            control: control.clone(),
        }
    }

    /// Adds the words that name these inputs.
    pub(crate) fn describe(&self, words: &mut Words) {
        let mut texts = self.texts.iter();
        for input in self.inputs() {
            match input {
                corpus::Source::Path(path) => words.operand(path),
                corpus::Source::Stdin => words.operand("-"),
                corpus::Source::Text(_) => words.among_operands("--text", texts.next()),
            }
        }
        words.other_choice("--input-format", self.input_format);
        words.text("--field", self.field.as_ref());
        words.text("--id-field", self.id_field.as_ref());
        words.choice("--alphabet", self.alphabet);
        words.text("--encoding", self.walk.encoding.map(|encoding| encoding.name()));
        self.walk.globs.iter().for_each(|glob| words.text("--glob", Some(glob)));
        words.switch("--hidden", self.walk.hidden);
        words.switch("--no-ignore", self.walk.no_ignore);
        words.switch("--follow", self.walk.follow);
        words.choice("--algorithm", self.build.algorithm);
        words.choice("--lcp-algorithm", self.build.lcp_algorithm);
    }
}
