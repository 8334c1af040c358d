//! Paths to source files: each once, and in an order that does not depend on the arguments'.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Read;
use std::mem::take;
use std::path::{Component, Path, PathBuf};

use ignore::gitignore::Gitignore;
use rayon::prelude::*;

use super::changes::{Staged, real_path};
use super::language::is_compressed;
use super::sources::{Loaded, MAX_FILE_SIZE};
use super::{Changes, CloneOptions, Language, Origin, PLAIN_TEXT, SkipReason, Sources};
use crate::corpus::{
    ReadOptions, ReadReport, Source, decode_text, is_binary, name_of_path, read_text, walk,
};
use crate::{Control, Corpus, Error, Index, InputFormat, Result};

/// A file that a path leads to.
struct Candidate {
    path: PathBuf,
    /// Where its content is: at `path`, or in a copy of what is staged.
    content: PathBuf,
    /// Whether it was named, rather than found in a folder.
    is_named: bool,
    size: u64,
    /// What two paths have in common only if they lead to the same file.
    identity: Option<u128>,
}

impl Candidate {
    fn new(path: &Path, content: &Path, is_named: bool) -> Self {
        let about = fs::metadata(content).ok();
        #[cfg(unix)]
        let identity = about.as_ref().map(|about| {
            use std::os::unix::fs::MetadataExt;
            u128::from(about.dev()) << 64 | u128::from(about.ino())
        });
        #[cfg(not(unix))]
        let identity = fs::canonicalize(content)
            .ok()
            .map(|path| xxhash_rust::xxh3::xxh3_128(path.as_os_str().as_encoded_bytes()));
        Self {
            path: without_dots(path),
            content: without_dots(content),
            is_named,
            size: about.map_or(0, |about| about.len()),
            identity,
        }
    }
}

impl Sources {
    /// The documents of `corpus` whose names or `#!` lines show a wanted language, in their order.
    pub(crate) fn from_corpus(
        corpus: &Corpus,
        excluded: &Gitignore,
        options: &CloneOptions,
        control: &Control,
    ) -> Result<Self> {
        let load = |document| match corpus.document_name(document) {
            name if is_matched(Path::new(name), excluded) => {
                Loaded::skipped(name.to_owned(), SkipReason::Excluded)
            }
            _ => Loaded::document(corpus, document, None, options),
        };
        let mut sources = Self::load(corpus.document_count(), &load, options, control)?;
        sources.place_in_projects(&[]);
        Ok(sources)
    }

    /// Reads files and folders one file at a time, and any other input as a corpus.
    ///
    /// `excluded` holds patterns as in `.gitignore`, below an absolute folder.
    /// If `changes` are those that are staged, the files are read as they are staged.
    pub(crate) fn read(
        changes: Option<&Changes>,
        inputs: &[Source],
        excluded: &Gitignore,
        reading: &ReadOptions,
        options: &CloneOptions,
    ) -> Result<Self> {
        let (paths, others) = sort_inputs(inputs, reading)?;
        let (corpus, mut report) = match others.is_empty() {
            true => (Corpus::from_texts([""; 0]), ReadReport::default()),
            false => Corpus::read(&others, reading)?,
        };
        let mut candidates = Vec::new();
        for path in &paths {
            let is_named = !fs::metadata(path).map_err(|error| Error::io(path, error))?.is_dir();
            let found = walk(path, &reading.walk, &reading.control)?;
            match changes.and_then(|changes| changes.staged.as_ref()) {
                Some(staged) => {
                    candidates.extend(staged_candidates(staged, path, &found.files, reading))
                }
                None => candidates.par_extend(
                    found.files.par_iter().map(|path| Candidate::new(path, path, is_named)),
                ),
            }
            report.unreadable.extend(found.unreadable);
            report.notes.extend(found.notes);
        }
        let candidates = each_once(candidates);

        // What is named but shows no language is in the one that was asked for, or is plain text.
        let fallback = if let [only] = options.languages[..] { only } else { &PLAIN_TEXT };
        let stored =
            others.iter().zip(&report.source_documents).filter(|(input, _)| is_saved(input));
        let stored: Vec<_> = stored.map(|(_, documents)| documents).collect();
        let load = |number: usize| match candidates.get(number) {
            Some(candidate) if is_matched(&candidate.path, excluded) => {
                Loaded::skipped(name_of_path(&candidate.path), SkipReason::Excluded)
            }
            Some(candidate) => {
                load_file(candidate, fallback, reading, options).unwrap_or_else(Loaded::Unreadable)
            }
            None => {
                let document = number - candidates.len();
                let is_named = !stored.iter().any(|documents| documents.contains(&document));
                Loaded::document(&corpus, document, is_named.then_some(fallback), options)
            }
        };
        let count = candidates.len() + corpus.document_count();
        let mut sources = Self::load(count, &load, options, &reading.control)?;
        sources.place_in_projects(&paths);
        sources.unreadable.splice(..0, report.unreadable);
        sources.notes.splice(..0, report.notes);
        Ok(sources)
    }
}

fn is_saved(input: &Source) -> bool {
    matches!(input, Source::Path(path) if Index::is_saved(path))
}

/// The paths of source files and folders, and the other inputs; each once, and in a fixed order.
fn sort_inputs(inputs: &[Source], reading: &ReadOptions) -> Result<(Vec<PathBuf>, Vec<Source>)> {
    let has_rows = reading.reads_rows();
    if !has_rows && !matches!(reading.format, InputFormat::Auto | InputFormat::Text) {
        return Err(Error::invalid("dups reads text or rows; leave out --input-format"));
    }
    let (mut paths, mut others) = (BTreeSet::new(), Vec::new());
    for input in inputs {
        match input {
            Source::Path(path) => drop(paths.insert(without_dots(path))),
            other => others.push(other.clone()),
        }
    }
    let (stored, paths): (Vec<_>, _) =
        paths.into_iter().partition(|path| has_rows || Index::is_saved(path));
    others.sort_by_key(|input| *input != Source::Stdin);
    Ok((paths, stored.into_iter().map(Source::Path).chain(others).collect()))
}

fn without_dots(path: &Path) -> PathBuf {
    let plain: PathBuf = path.components().filter(|&part| part != Component::CurDir).collect();
    if plain.as_os_str().is_empty() { path.to_owned() } else { plain }
}

/// Whether `patterns`, which are as in `.gitignore` and below a real folder, take in a file.
pub(super) fn is_matched(path: &Path, patterns: &Gitignore) -> bool {
    !patterns.is_empty()
        && real_path(path)
            .strip_prefix(patterns.path())
            .is_ok_and(|below| patterns.matched_path_or_any_parents(below, false).is_ignore())
}

/// Of the files `found` in `folder`, those that are staged; and those that only the index has.
fn staged_candidates(
    staged: &Staged,
    folder: &Path,
    found: &[PathBuf],
    reading: &ReadOptions,
) -> Vec<Candidate> {
    let real = real_path(folder);
    let is_seen = |name: &&Path| {
        reading.walk.hidden || !name.iter().any(|part| part.as_encoded_bytes().starts_with(b"."))
    };
    let missing: Vec<PathBuf> =
        staged.missing_below(&real).filter(is_seen).map(|name| folder.join(name)).collect();
    let is_named = !folder.is_dir();
    let candidate =
        |path: &PathBuf| Some(Candidate::new(path, staged.content(&real_path(path))?, is_named));
    found.par_iter().chain(&missing).filter_map(candidate).collect()
}

/// Of the paths that lead to one file, keeps the most direct.
fn each_once(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.sort_by_key(|candidate| candidate.identity);
    let mut kept = Vec::new();
    for same in candidates.chunk_by_mut(|a, b| a.identity.is_some() && a.identity == b.identity) {
        same.sort_by_cached_key(|Candidate { path, .. }| {
            let is_direct = fs::canonicalize(path).ok() == std::path::absolute(path).ok();
            (Language::of_path(path).is_none(), !is_direct, path.is_absolute(), path.clone())
        });
        let is_named = same.iter().any(|candidate| candidate.is_named);
        let (path, content) = (take(&mut same[0].path), take(&mut same[0].content));
        kept.push(Candidate { path, content, is_named, size: same[0].size, identity: None });
    }
    kept.sort_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
    kept
}

fn load_file(
    candidate: &Candidate,
    fallback: &'static Language,
    reading: &ReadOptions,
    options: &CloneOptions,
) -> Result<Loaded> {
    let path = &candidate.path;
    let skipped = |reason| Ok(Loaded::skipped(name_of_path(path), reason));
    let shown = options.language_of(path);
    let may_be_script = shown.is_none() && path.extension().is_none();
    let takes_any = candidate.is_named || options.wants(&PLAIN_TEXT);
    if !shown.map_or(may_be_script || takes_any, |language| options.wants_file(path, language)) {
        return skipped(SkipReason::OtherLanguage);
    }

    let unreadable = |error| Error::io(path, error);
    let mut file = File::open(&candidate.content).map_err(unreadable)?;
    let mut bytes = Vec::new();
    let mut language = shown;
    if language.is_none() {
        const FIRST_LINE: u64 = 256;
        file.by_ref().take(FIRST_LINE).read_to_end(&mut bytes).map_err(unreadable)?;
        language = Language::of_shebang(&decode_text(bytes.clone(), reading.encoding).text);
    }
    let language = match language {
        Some(language) if options.wants_file(path, language) => language,
        None if candidate.is_named => fallback,
        None if takes_any => &PLAIN_TEXT,
        _ => return skipped(SkipReason::OtherLanguage),
    };
    if candidate.size > MAX_FILE_SIZE {
        return skipped(SkipReason::TooLarge);
    }
    let decoded = if shown.is_some() && is_compressed(path) {
        read_text(&Source::Path(candidate.content.clone()), reading)?
    } else {
        bytes.reserve_exact(candidate.size as usize);
        file.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if reading.encoding.is_none() && is_binary(&bytes) {
            return skipped(SkipReason::Binary);
        }
        let mut decoded = decode_text(bytes, reading.encoding);
        decoded.note = decoded.note.map(|note| format!("{}: {note}", path.display()));
        decoded
    };
    if decoded.text.len() as u64 > MAX_FILE_SIZE {
        return skipped(SkipReason::TooLarge);
    }
    let mut loaded = Loaded::code(
        name_of_path(path),
        Origin::File(path.clone()),
        language,
        decoded.text,
        options,
    );
    if let Loaded::Code { notes, .. } = &mut loaded {
        notes.extend(decoded.note);
    }
    Ok(loaded)
}
