//! What the user is told of how the files were read, and of those that were not.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::Console;
use crate::dups::{Language, SkipReason, Sources};
use crate::numbers::{counted, grouped};

/// How many kinds of file, or places, a note names.
const NAMED: usize = 3;

pub(super) fn tell_of_reading(sources: &Sources, list_skipped: bool, console: &Console) {
    sources.unreadable.iter().for_each(|error| console.error(error));
    let own = [strays(sources, list_skipped), components(sources), skipped(sources, list_skipped)];
    sources.notes.iter().chain(own.iter().flatten()).for_each(|note| console.note(note));
    for skipped in sources.skipped.iter().filter(|_| list_skipped) {
        console.error(format!("skipped {}: {}", skipped.name, skipped.reason.description()));
    }
}

/// Says which of the files of `--changed` cannot be among those compared.
pub(super) fn tell_of_changed(changed: &[PathBuf], paths: &[PathBuf], console: &Console) {
    let roots: Vec<PathBuf> = paths.iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
    for path in changed {
        let problem = match fs::canonicalize(path) {
            Ok(real)
                if roots.iter().any(|root| real.starts_with(root) || root.starts_with(&real)) =>
            {
                continue;
            }
            Ok(_) => "this lies outside the paths that are compared",
            Err(_) => "there is no such file, so it is taken as deleted",
        };
        console.note(format!("--changed {}: {problem}", path.display()));
    }
}

fn strays(sources: &Sources, names_all: bool) -> Option<String> {
    let mut places =
        sources.files.iter().filter_map(|file| Some(file.place(*file.stray_lines.first()?)));
    let named: Vec<String> =
        places.by_ref().take(if names_all { usize::MAX } else { NAMED }).collect();
    let more = match places.count() {
        0 => String::new(),
        files => format!(" and {} (--list-skipped names them)", counted(files as u64, "more file")),
    };
    (!named.is_empty()).then(|| {
        format!(
            "{}{more}: a string, comment or tag does not end where it should, so its opener is taken as a plain sign",
            named.join(", ")
        )
    })
}

fn components(sources: &Sources) -> Option<String> {
    let partly_read = sources.files.iter().filter(|file| {
        file.read_line_count() < file.line_count()
            && !file.language.is_on_request
            && Language::of_path_on_request(file.name.as_ref()).is_some()
    });
    let count = Some(partly_read.count() as u64).filter(|&count| count > 0)?;
    let components = counted(count, "component");
    Some(format!(
        "read only the scripts of {components}; --language code reads templates and styles too"
    ))
}

fn skipped(sources: &Sources, list_skipped: bool) -> Option<String> {
    let mut reasons: Vec<_> = sources.skipped.iter().map(|skipped| skipped.reason).collect();
    reasons.sort();
    let counts = reasons
        .chunk_by(PartialEq::eq)
        .map(|same| format!("{} {}", grouped(same.len() as u64), same[0].description()));
    let total = counted(reasons.len() as u64, "file");
    let hint = if list_skipped { "" } else { " (--list-skipped names them)" };
    let counts = counts.collect::<Vec<_>>().join(", ");
    let others = other_kinds(sources).unwrap_or_default();
    (!reasons.is_empty()).then(|| format!("skipped {total}: {counts}{hint}{others}"))
}

/// The commonest kinds of file in no chosen language, and the way to have them read.
fn other_kinds(sources: &Sources) -> Option<String> {
    let others =
        sources.skipped.iter().filter(|skipped| skipped.reason == SkipReason::OtherLanguage);
    let (mut kinds, mut known) = (BTreeMap::<String, u64>::new(), 0);
    for path in others.map(|skipped| Path::new(&skipped.name)) {
        let kind = match path.extension() {
            Some(extension) => format!(".{}", extension.display()),
            None => path.file_name().unwrap_or_default().display().to_string(),
        };
        *kinds.entry(kind).or_default() += 1;
        known +=
            u64::from(Language::of_path(path).or(Language::of_path_on_request(path)).is_some());
    }
    let mut kinds = Vec::from_iter(kinds);
    kinds.sort_by_key(|&(_, count)| Reverse(count));
    let named = kinds.iter().take(NAMED).map(|(kind, count)| format!("{} {kind}", grouped(*count)));
    let advice = match known {
        0 => "--extensions gives a kind its language".into(),
        known => format!("--language code reads {}", counted(known, "more file")),
    };
    (!kinds.is_empty())
        .then(|| format!("; commonest: {}; {advice}", Vec::from_iter(named).join(", ")))
}
