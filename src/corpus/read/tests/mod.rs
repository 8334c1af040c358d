//! Inputs as people have them, through [`Corpus::read`].

mod batches;
mod folders;
mod formats;
mod streams;

use std::fs;

use super::{ReadOptions, ReadReport, Source};
use crate::{Corpus, Result};

/// Each document as `name=text`, with `folder` taken out of the name.
fn listed(corpus: &Corpus, folder: &tempfile::TempDir) -> Vec<String> {
    let prefix = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
    let entry = |document| {
        let name = corpus.document_name(document).replace(&prefix, "");
        format!("{name}={}", String::from_utf8_lossy(corpus.document_text(document)))
    };
    (0..corpus.document_count()).map(entry).collect()
}

/// What a file named `in` gives.
#[derive(Debug)]
struct Outcome {
    corpus: Corpus,
    documents: Vec<String>,
    report: ReadReport,
}

fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Outcome> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in"), bytes).unwrap();
    let (corpus, report) = Corpus::read(&[Source::Path(folder.path().join("in"))], options)?;
    Ok(Outcome { documents: listed(&corpus, &folder), corpus, report })
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Outcome {
    read_with(bytes, &ReadOptions::default()).unwrap()
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, options: &ReadOptions, words: &str) {
    let message = read_with(bytes, options).unwrap_err().to_string();
    assert!(message.contains("in: ") && message.contains(words), "{message}");
}
