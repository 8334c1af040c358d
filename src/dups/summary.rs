//! How much of the code is duplicated. A line counts once, however many clones it is in.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::AddAssign;

use super::{CloneCopy, CloneGroup, SourceFile};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LineCounts {
    pub(crate) files: usize,
    pub(crate) lines: usize,
    /// Lines in any copy.
    pub(crate) duplicated: usize,
    /// Lines in any copy but the first of its group.
    pub(crate) removable: usize,
}

impl LineCounts {
    pub(crate) fn duplicated_percent(self) -> f64 {
        self.percent(self.duplicated)
    }

    pub(crate) fn removable_percent(self) -> f64 {
        self.percent(self.removable)
    }

    fn percent(self, part: usize) -> f64 {
        100.0 * part as f64 / self.lines.max(1) as f64
    }
}

impl AddAssign for LineCounts {
    fn add_assign(&mut self, other: Self) {
        self.files += other.files;
        self.lines += other.lines;
        self.duplicated += other.duplicated;
        self.removable += other.removable;
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    pub(crate) groups: usize,
    pub(crate) total: LineCounts,
    /// By language name, the most duplicated lines first.
    pub(crate) languages: Vec<(&'static str, LineCounts)>,
    /// The numbers of the files with duplicated lines, the most first.
    pub(crate) worst_files: Vec<(usize, LineCounts)>,
}

impl Summary {
    pub(super) fn new(files: &[SourceFile], groups: &[CloneGroup]) -> Self {
        let duplicated = covered_lines(files.len(), groups.iter().flat_map(|group| &group.copies));
        let removable =
            covered_lines(files.len(), groups.iter().flat_map(|group| &group.copies[1..]));
        let mut summary = Self { groups: groups.len(), ..Self::default() };
        let mut languages = BTreeMap::<_, LineCounts>::new();
        for (number, file) in files.iter().enumerate() {
            let (duplicated, removable) = (duplicated[number], removable[number]);
            let counts = LineCounts { files: 1, lines: file.line_count(), duplicated, removable };
            summary.total += counts;
            *languages.entry(file.language.name).or_default() += counts;
            if duplicated > 0 {
                summary.worst_files.push((number, counts));
            }
        }
        summary.languages.extend(languages);
        summary.languages.sort_by_key(|(_, counts)| Reverse(counts.duplicated));
        summary.worst_files.sort_by_key(|(_, counts)| Reverse(counts.duplicated));
        summary
    }
}

/// For each file, how many of its lines are in at least one of `copies`.
fn covered_lines<'a>(files: usize, copies: impl Iterator<Item = &'a CloneCopy>) -> Vec<usize> {
    let mut ranges = vec![Vec::new(); files];
    copies.for_each(|copy| ranges[copy.file].push((copy.start_line, copy.end_line)));
    let union = |mut ranges: Vec<(usize, usize)>| {
        ranges.sort_unstable();
        let (mut covered, mut reached) = (0, 0);
        for (start, end) in ranges {
            covered += end.saturating_sub(reached.max(start - 1));
            reached = reached.max(end);
        }
        covered
    };
    ranges.into_iter().map(union).collect()
}
