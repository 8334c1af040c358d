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
    /// Lines of code that would go if one copy of each group stayed.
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
    /// How many of the groups lie wholly in tests.
    pub(crate) test_groups: usize,
    /// The part of `total` that is in tests.
    pub(crate) tests: LineCounts,
    /// How many files hold more than tests.
    production_files: usize,
    /// By language name, the most duplicated lines first.
    pub(crate) languages: Vec<(&'static str, LineCounts)>,
    /// The numbers of the files with duplicated lines, the most first.
    pub(crate) worst_files: Vec<(usize, LineCounts)>,
}

impl Summary {
    pub(super) fn new(files: &[SourceFile], groups: &[CloneGroup]) -> Self {
        let copies = || groups.iter().flat_map(|group| &group.copies);
        let in_tests = copies().filter(|copy| files[copy.file].is_test_line(copy.start_line));
        let (all, in_tests) =
            (count_lines(files.len(), copies()), count_lines(files.len(), in_tests));
        let mut summary = Self::default();
        summary.count_groups(groups);
        let mut languages = BTreeMap::<_, LineCounts>::new();
        for (number, file) in files.iter().enumerate() {
            let lines = file.test_line_count();
            summary.tests +=
                LineCounts { files: usize::from(lines > 0), lines, ..in_tests[number] };
            let counts = LineCounts { files: 1, lines: file.read_line_count(), ..all[number] };
            summary.production_files += usize::from(lines == 0 || lines < counts.lines);
            summary.total += counts;
            *languages.entry(file.language.name).or_default() += counts;
            if counts.duplicated > 0 {
                summary.worst_files.push((number, counts));
            }
        }
        summary.languages.extend(languages);
        summary.languages.sort_by_key(|(_, counts)| Reverse(counts.duplicated));
        summary.worst_files.sort_by_key(|(_, counts)| Reverse(counts.duplicated));
        summary
    }

    pub(super) fn count_groups(&mut self, groups: &[CloneGroup]) {
        self.groups = groups.len();
        self.test_groups = groups.iter().filter(|group| group.is_in_tests).count();
    }

    /// The totals of the product's code and of its tests, if there are tests.
    pub(crate) fn apart_from_tests(&self) -> Option<[(&'static str, LineCounts); 2]> {
        let Self { total, tests, .. } = *self;
        let production = LineCounts {
            files: self.production_files,
            lines: total.lines.saturating_sub(tests.lines),
            duplicated: total.duplicated - tests.duplicated,
            removable: total.removable - tests.removable,
        };
        (tests.lines > 0).then_some([("production", production), ("tests", tests)])
    }
}

/// For each file, the duplicated and removable lines of `copies`.
fn count_lines<'a>(files: usize, copies: impl Iterator<Item = &'a CloneCopy>) -> Vec<LineCounts> {
    let mut copies: Vec<&CloneCopy> = copies.collect();
    copies.sort_unstable_by_key(|copy| copy.tokens.start);
    let mut counts = vec![LineCounts::default(); files];
    for in_file in copies.chunk_by(|a, b| a.file == b.file) {
        let (counts, mut reached) = (&mut counts[in_file[0].file], 0);
        for copy in in_file {
            counts.duplicated += copy.end_line.saturating_sub(reached.max(copy.start_line - 1));
            counts.removable += copy.removable_lines;
            reached = reached.max(copy.end_line);
        }
    }
    counts
}
