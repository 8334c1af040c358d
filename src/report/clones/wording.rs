//! What the reports for people say of folders, parts and copies that are not listed.

use super::place;
use crate::dups::{CloneCopy, CloneGroup, CopiedFolder, Findings};
use crate::numbers::{counted, grouped};

/// How many copies of a folder are named.
const NAMED_FOLDERS: usize = 5;

/// Such as `ui_old is a copy of ui: 4 files, 44 removable lines`.
pub(crate) fn folder_description(folder: &CopiedFolder, groups: &[&CloneGroup]) -> String {
    let mostly = if folder.is_whole { "" } else { "mostly " };
    let copies = match &folder.copies[..] {
        [only] => format!("{only} is {mostly}a copy"),
        many if many.len() > NAMED_FOLDERS + 1 => {
            let more = grouped((many.len() - NAMED_FOLDERS) as u64);
            format!("{} and {more} more are {mostly}copies", many[..NAMED_FOLDERS].join(", "))
        }
        many => {
            let (last, others) = (&many[many.len() - 1], &many[..many.len() - 1]);
            format!("{} and {last} are {mostly}copies", others.join(", "))
        }
    };
    let lines: usize = groups.iter().map(|group| group.removable_lines()).sum();
    format!(
        "{copies} of {}: {}, {}",
        folder.original,
        folder
            .files
            .map_or(counted(groups.len() as u64, "clone"), |files| counted(files as u64, "file")),
        counted(lines as u64, "removable line")
    )
}

/// The copies of a copied folder's groups that lie in none of its folders.
pub(super) fn outside<'a>(
    findings: &Findings,
    folder: &CopiedFolder,
    groups: &[&'a CloneGroup],
) -> Vec<&'a CloneCopy> {
    let copies = groups.iter().flat_map(|group| &group.copies);
    copies.filter(|copy| !folder.holds(&findings.file(copy).name)).collect()
}

/// What follows a copy's place, with a space before it; often nothing.
pub(super) fn remark(findings: &Findings, copy: &CloneCopy) -> String {
    let extent = match &copy.original {
        Some(original) => format!(" (a part, like {})", place(findings, original)),
        None if findings.is_whole_file(copy) => " (whole file)".to_owned(),
        None => String::new(),
    };
    extent + if copy.is_changed { " (changed)" } else { "" }
}

pub(super) fn unlisted(group: &CloneGroup) -> Option<String> {
    let more = grouped(group.unlisted as u64);
    (group.unlisted > 0).then(|| format!("and {more} more inside other clones"))
}
