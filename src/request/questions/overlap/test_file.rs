//! Reading TEST: with the flags of the corpus, as far as they fit it.

use std::collections::HashSet;
use std::path::PathBuf;

use super::OverlapFlags;
use crate::corpus::read::Stream;
use crate::corpus::read::rows::looks_like_rows;
use crate::request::InputFlags;
use crate::rewrite::Spool;
use crate::{Control, Corpus, Error, InputFormat, ReadOptions, ReadReport, Result, Source};

impl OverlapFlags {
    /// Fails unless every test document can be read.
    pub(super) fn read_test(
        &self,
        corpus: &InputFlags,
        control: &Control,
    ) -> Result<(Corpus, ReadReport)> {
        let (mut source, mut options) =
            (Source::from_argument(&self.test), corpus.read_options(control));
        let spool = Spool::of(&source)?;
        spool.iter().for_each(|spool| spool.stand_in(&mut source, &mut options));
        let path = spool.as_ref().map_or(&*self.test, Spool::path);
        let head = match path.is_file() {
            true => Stream::of_file(path)?
                .decompressed()
                .map_or(Vec::new(), |stream| stream.chunk().to_vec()),
            false => Vec::new(),
        };
        if path.is_file() && head.utf8_chunks().nth(1).is_none() && !head.contains(&0) {
            options.encoding = None;
        }

        use InputFormat::{Auto, Csv, Jsonl, Parquet, Tsv};
        let is_by_rows =
            options.field.is_some() || matches!(options.format, Jsonl | Csv | Tsv | Parquet);
        let has_rows = looks_like_rows(&self.test.to_string_lossy(), &head)
            && (is_by_rows || options.format == Auto);
        let must_have_rows = has_rows || self.test_field.is_some() || self.test_id_field.is_some();
        let read = |options: &ReadOptions| {
            let (test, mut report) = Corpus::read(std::slice::from_ref(&source), options)?;
            if report.unreadable.is_empty() {
                Ok((test, report))
            } else {
                Err(report.unreadable.swap_remove(0))
            }
        };
        if !is_by_rows && !must_have_rows {
            return read(&options);
        }

        let field = self.test_field.clone().or(options.field.take());
        let note = (field.is_none() && !is_by_rows).then(|| {
            format!(
                "{}: read as rows with the field \"text\"; --test-field names another",
                self.test.display()
            )
        });
        let plain = ReadOptions { format: Auto, field: None, id_field: None, ..options.clone() };
        let by_field = ReadOptions { field: field.or(Some("text".into())), ..plain.clone() };
        let id_field = self.test_id_field.clone().or(options.id_field);
        let mut outcome = read(&ReadOptions { id_field: id_field.clone(), ..by_field.clone() });
        let is_misread = |outcome: &Result<_>| {
            matches!(outcome, Err(Error::Malformed { .. } | Error::InvalidRequest(_)))
        };
        if is_misread(&outcome) && id_field.is_some() && self.test_id_field.is_none() {
            outcome = read(&by_field);
        }
        if is_misread(&outcome) && !must_have_rows {
            // A folder may hold rows that lack the field, and those are no plain text.
            let has_no_rows = |(test, _): &(Corpus, _)| {
                (0..test.document_count())
                    .all(|at| !looks_like_rows(test.document_name(at), test.document_text(at)))
            };
            outcome = read(&plain).ok().filter(has_no_rows).map_or(outcome, Ok);
        }
        let (test, mut report) = outcome.map_err(|error| match error {
            Error::Malformed { name, cause } => Error::malformed(
                name,
                cause.replace("--field", "--test-field").replace("--id-field", "--test-id-field"),
            ),
            error => error,
        })?;
        report.notes.extend(note);
        Ok((test, report))
    }
}

/// Tells of a test file that is in the corpus too, where it covers itself.
pub(super) fn note_on_shared(test: &[PathBuf], corpus: &[PathBuf]) -> Option<String> {
    let own: HashSet<PathBuf> = test.iter().filter_map(|file| file.canonicalize().ok()).collect();
    let shared =
        corpus.iter().find(|file| file.canonicalize().is_ok_and(|file| own.contains(&file)))?;
    Some(format!(
        "{} is in the corpus too, and so covers itself; --glob '!NAME' leaves it out of a folder",
        shared.display()
    ))
}
