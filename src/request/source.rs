//! Where a corpus comes from, and how its indexes are built.

use std::path::PathBuf;

use clap::Args;

use super::choice;
use super::choices::byte_size;
use super::command_line::Words;
use crate::index::BuildOptions;
use crate::{Algorithm, Control, LcpAlgorithm};

/// The inputs, and how to read them.
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct Source {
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
    pub(crate) texts: Vec<String>,
    /// Read JSON Lines, and take this field of each row as a document
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    pub(crate) field: Option<String>,
    #[command(flatten)]
    pub(crate) walk: WalkFlags,
    #[command(flatten)]
    pub(crate) build: BuildFlags,
}

/// Which files of a folder are read, and in which encoding.
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Input")]
pub(crate) struct WalkFlags {
    /// The text encoding, such as utf-16le or windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    pub(crate) encoding: Option<String>,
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
    #[arg(long, value_name = "SIZE", value_parser = byte_size)]
    pub(crate) max_memory: Option<u64>,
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

impl Source {
    /// Adds the words that name these inputs.
    pub(super) fn describe(&self, words: &mut Words) {
        self.paths.iter().for_each(|path| words.operand(path));
        self.texts.iter().for_each(|text| words.text("--text", Some(text)));
        words.text("--field", self.field.as_ref());
        words.text("--encoding", self.walk.encoding.as_ref());
        self.walk.globs.iter().for_each(|glob| words.text("--glob", Some(glob)));
        words.switch("--hidden", self.walk.hidden);
        words.switch("--no-ignore", self.walk.no_ignore);
        words.switch("--follow", self.walk.follow);
        words.choice("--algorithm", self.build.algorithm);
        words.choice("--lcp-algorithm", self.build.lcp_algorithm);
    }
}
