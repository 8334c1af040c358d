//! Folders and edited files that are copies of each other, so that people hear of that once and not
//! for each of their clones.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use super::{CloneCopy, CloneGroup, Findings, Sources};

/// A folder with its copies; or a file, if edits have cut its copies into several clones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CopiedFolder {
    pub(crate) original: String,
    pub(crate) copies: Vec<String>,
    /// How many files the copies have that are like their namesakes in the original. None if
    /// it is a file.
    pub(crate) files: Option<usize>,
    /// Whether the copies have next to nothing else.
    pub(crate) is_whole: bool,
}

impl CopiedFolder {
    /// Whether a file of this name is in one of the folders.
    pub(crate) fn holds(&self, name: &str) -> bool {
        let mut folders = self.copies.iter().chain([&self.original]);
        folders.any(|folder| folder == "." || Path::new(name).starts_with(folder))
    }
}

/// What a report for people lists under one number.
pub(crate) enum Entry<'a> {
    Clone(&'a CloneGroup),
    Folder(&'a CopiedFolder, Vec<&'a CloneGroup>),
}

impl<'a> Entry<'a> {
    pub(crate) fn groups(&self) -> &[&'a CloneGroup] {
        match self {
            Self::Clone(group) => std::slice::from_ref(group),
            Self::Folder(_, groups) => groups,
        }
    }
}

impl Findings {
    /// The groups in their order, with those of a copied folder as one.
    pub(crate) fn entries(&self) -> Vec<Entry<'_>> {
        let mut in_folders = vec![Vec::new(); self.folders.len()];
        for group in &self.groups {
            group.folder.iter().for_each(|&folder| in_folders[folder].push(group));
        }
        let entries = self.groups.iter().filter_map(|group| match group.folder {
            None => Some(Entry::Clone(group)),
            Some(folder) => {
                let groups = std::mem::take(&mut in_folders[folder]);
                (!groups.is_empty()).then(|| Entry::Folder(&self.folders[folder], groups))
            }
        });
        entries.collect()
    }
}

/// Two files of one name, and how many tokens of the second are in clones of the first.
type Twins = ([usize; 2], usize);

/// Finds the copied folders, and sets [`CloneGroup::folder`].
pub(super) fn find_copied_folders(
    sources: &Sources,
    groups: &mut [CloneGroup],
) -> Vec<CopiedFolder> {
    let path = |file: usize| Path::new(&sources.files[file].name);
    let mut by_folders = BTreeMap::<[&Path; 2], Vec<Twins>>::new();
    for (files, tokens) in twins(sources, groups) {
        let [first, second] = files.map(path);
        for (first, second) in first.ancestors().zip(second.ancestors()) {
            match (first.parent(), second.parent()) {
                (Some(a), Some(b)) if first.file_name() == second.file_name() && a != b => {
                    by_folders.entry([a, b]).or_default().push((files, tokens));
                }
                _ => break,
            }
        }
    }
    let mut pairs: Vec<_> = by_folders.into_iter().filter(|(_, twins)| twins.len() >= 2).collect();
    // Of the folders that hold the same twins, the innermost.
    pairs.sort_by_key(|([first, _], twins)| Reverse((twins.len(), first.components().count())));

    let sizes = std::cell::LazyCell::new(|| folder_sizes(sources));
    let name = |folder: &Path| match folder.to_string_lossy() {
        name if name.is_empty() => ".".to_owned(),
        name => name.into_owned(),
    };
    let mut folders: Vec<CopiedFolder> = Vec::new();
    let mut numbers = HashMap::<&Path, usize>::new();
    let mut folder_of = HashMap::<usize, usize>::new();
    for (pair, twins) in pairs {
        let shared: usize = twins.iter().map(|(_, tokens)| tokens).sum();
        let size = |side: usize| sizes.get(pair[side]).copied().unwrap_or(0);
        let is_told = twins.iter().any(|([_, second], _)| folder_of.contains_key(second));
        let Some(copy) = [1, 0].into_iter().find(|&side| !is_told && shared * 3 >= size(side) * 2)
        else {
            continue;
        };
        let number = *numbers.entry(pair[1 - copy]).or_insert(folders.len());
        if number == folders.len() {
            folders.push(CopiedFolder {
                original: name(pair[1 - copy]),
                copies: Vec::new(),
                files: None,
                is_whole: true,
            });
        }
        let folder = &mut folders[number];
        folder.copies.push(name(pair[copy]));
        *folder.files.get_or_insert(0) += twins.len();
        folder.is_whole &= shared * 50 >= size(copy) * 49;
        folder_of.extend(twins.iter().flat_map(|(files, _)| files.map(|file| (file, number))));
    }

    for group in groups.iter_mut().filter(|_| !folders.is_empty()) {
        let copies = group.whole_copies();
        let in_folder = |pair: &[&CloneCopy; 2]| {
            folder_of
                .get(&pair[1].file)
                .filter(|&folder| folder_of.get(&pair[0].file) == Some(folder))
        };
        let pairs = namesakes(sources, copies);
        let numbers: Vec<usize> = pairs.iter().filter_map(in_folder).copied().collect();
        // A clone with most of its copies elsewhere is news of its own.
        group.folder = numbers.first().copied().filter(|_| numbers.len() * 4 >= copies.len());
    }
    add_copied_files(sources, groups, &mut folders);
    folders
}

/// Adds the sets of files that are mostly made of several clones among themselves.
fn add_copied_files(sources: &Sources, groups: &mut [CloneGroup], found: &mut Vec<CopiedFolder>) {
    let size = |file: usize| sources.token_range(file).len();
    let mut by_first_file = HashMap::<usize, Vec<usize>>::new();
    let mut largest_first = Vec::new();
    for (number, group) in groups.iter().enumerate().filter(|(_, group)| group.folder.is_none()) {
        let copies = group.whole_copies();
        if copies[0].file != copies[copies.len() - 1].file {
            by_first_file.entry(copies[0].file).or_default().push(number);
            if copies.iter().any(|copy| copy.tokens.len() * 8 >= size(copy.file)) {
                largest_first.push(number);
            }
        }
    }
    largest_first.sort_by_key(|&number| Reverse(groups[number].removable_lines()));
    for seed in largest_first {
        let files: BTreeSet<usize> =
            groups[seed].whole_copies().iter().map(|copy| copy.file).collect();
        let is_within = |&number: &usize| {
            let group = &groups[number];
            group.folder.is_none()
                && group.whole_copies().iter().all(|copy| files.contains(&copy.file))
        };
        let near = files.iter().filter_map(|file| by_first_file.get(file)).flatten();
        let within: Vec<usize> = near.copied().filter(is_within).collect();
        let mut shared = BTreeMap::<usize, usize>::new();
        for copy in within.iter().flat_map(|&number| &groups[number].copies) {
            *shared.entry(copy.file).or_default() += copy.tokens.len();
        }
        let is_copy =
            |file: &usize| shared.get(file).is_some_and(|shared| shared * 3 >= size(*file) * 2);
        let (mut copies, mut originals): (Vec<usize>, Vec<usize>) =
            files.iter().partition(|file| is_copy(file));
        // The clones of a short file are better shown with their code.
        let is_long = |file: &usize| size(*file) >= 5 * sources.options.min_tokens;
        if within.len() < 2 || originals.len() > 1 || !copies.iter().any(is_long) {
            continue;
        }
        let name = |file: usize| sources.files[file].name.clone();
        let original = name(originals.pop().unwrap_or_else(|| copies.remove(0)));
        within.iter().for_each(|&number| groups[number].folder = Some(found.len()));
        let copies = copies.into_iter().map(name).collect();
        found.push(CopiedFolder { original, copies, files: None, is_whole: false });
    }
}

/// Each copy that has an earlier one in another file of the same name, after the first such.
fn namesakes<'a>(sources: &Sources, copies: &'a [CloneCopy]) -> Vec<[&'a CloneCopy; 2]> {
    let name = |copy: &CloneCopy| Path::new(&sources.files[copy.file].name).file_name();
    let mut copies: Vec<_> = copies.iter().map(|copy| (name(copy), copy)).collect();
    copies.sort_by_key(|&(name, _)| name);
    let pairs = copies
        .chunk_by(|a, b| a.0 == b.0)
        .flat_map(|same| same.iter().map(|other| [same[0].1, other.1]));
    pairs.filter(|[first, other]| first.file != other.file).collect()
}

/// The files that are half made of clones of a namesake.
fn twins(sources: &Sources, groups: &[CloneGroup]) -> impl Iterator<Item = Twins> {
    let mut shared = BTreeMap::<[usize; 2], usize>::new();
    for [first, other] in groups.iter().flat_map(|group| namesakes(sources, group.whole_copies())) {
        *shared.entry([first.file, other.file]).or_default() += other.tokens.len();
    }
    shared
        .into_iter()
        .filter(|&([_, other], tokens)| tokens * 2 >= sources.token_range(other).len())
}

/// The tokens below each folder, but for those of files too short to be a clone.
fn folder_sizes(sources: &Sources) -> HashMap<&Path, usize> {
    let mut sizes = HashMap::new();
    for (number, file) in sources.files.iter().enumerate() {
        let tokens = sources.token_range(number).len();
        if tokens >= sources.options.min_tokens {
            let folders = Path::new(&file.name).ancestors().skip(1);
            folders.for_each(|folder| *sizes.entry(folder).or_default() += tokens);
        }
    }
    sizes
}
