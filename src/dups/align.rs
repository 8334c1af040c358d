//! Two copies side by side, with their differences marked.

use std::ops::Range;

use similar::{Algorithm, DiffOp};

use super::tokens::Token;
use super::{CloneCopy, Findings, SourceFile};

/// One line of a copy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AlignedLine<'a> {
    /// 1-based.
    pub(crate) number: usize,
    /// The whole line, without its end.
    pub(crate) text: &'a [u8],
    /// The bytes of `text` that the other copy does not have, in order.
    pub(crate) differences: Vec<Range<usize>>,
}

impl<'a> AlignedLine<'a> {
    /// The whole text in pieces, each with whether it differs.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = (&'a [u8], bool)> {
        let inner = self.differences.iter().flat_map(|range| [range.start, range.end]);
        let starts = [0].into_iter().chain(inner.clone());
        let bounds = starts.zip(inner.chain([self.text.len()])).enumerate();
        let pieces = bounds.map(|(index, (start, end))| (&self.text[start..end], index % 2 == 1));
        pieces.filter(|(text, _)| !text.is_empty())
    }
}

/// A line of each copy, or of one only.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AlignedRow<'a> {
    pub(crate) left: Option<AlignedLine<'a>>,
    pub(crate) right: Option<AlignedLine<'a>>,
}

impl Findings {
    /// All lines of two copies, with those that correspond in the same row.
    ///
    /// Layout and comments are no differences. It takes O(tokens × differences).
    pub(crate) fn align(&self, left: &CloneCopy, right: &CloneCopy) -> Vec<AlignedRow<'_>> {
        let (mut left, mut right) = (Side::new(self, left), Side::new(self, right));
        let shapes =
            |side: &Side| side.tokens.iter().map(|token| token.shape()).collect::<Vec<_>>();
        let mut pairs = Vec::new();
        for step in similar::capture_diff_slices(Algorithm::Myers, &shapes(&left), &shapes(&right))
        {
            if let DiffOp::Equal { .. } = step {
                pairs.extend(step.old_range().zip(step.new_range()));
            }
        }
        let same =
            || pairs.iter().filter(|&&(a, b)| left.tokens[a].symbol == right.tokens[b].symbol);
        let (left_same, right_same): (Vec<usize>, Vec<usize>) = same().copied().unzip();
        left.mark_all_but(&left_same);
        right.mark_all_but(&right_same);

        // Lines stand side by side where their first tokens correspond.
        let anchors = pairs
            .iter()
            .filter_map(|&(a, b)| left.line_started_by(a).zip(right.line_started_by(b)));
        let anchors: Vec<_> = anchors.chain([(left.lines.len(), right.lines.len())]).collect();
        let (mut left_lines, mut right_lines) = (
            left.lines.into_iter().enumerate().peekable(),
            right.lines.into_iter().enumerate().peekable(),
        );
        let mut rows = Vec::new();
        for (left_anchor, right_anchor) in anchors {
            loop {
                let left =
                    left_lines.next_if(|(index, _)| *index < left_anchor).map(|(_, line)| line);
                let right =
                    right_lines.next_if(|(index, _)| *index < right_anchor).map(|(_, line)| line);
                if left.is_none() && right.is_none() {
                    break;
                }
                rows.push(AlignedRow { left, right });
            }
        }
        rows
    }
}

struct Side<'a> {
    file: &'a SourceFile,
    tokens: &'a [Token],
    lines: Vec<AlignedLine<'a>>,
}

impl<'a> Side<'a> {
    fn new(findings: &'a Findings, copy: &CloneCopy) -> Self {
        let file = findings.file(copy);
        let line =
            |number| AlignedLine { number, text: file.line(number), differences: Vec::new() };
        Self { file, tokens: findings.tokens(copy), lines: copy.lines().map(line).collect() }
    }

    /// The index in `lines` of the line that holds a byte.
    fn line_of(&self, offset: u32) -> usize {
        self.file.line_at(offset as usize) - self.lines[0].number
    }

    fn line_started_by(&self, token: usize) -> Option<usize> {
        let line = self.line_of(self.tokens[token].start);
        (token == 0 || self.line_of(self.tokens[token - 1].end - 1) < line).then_some(line)
    }

    /// Marks each token whose index is not in `same`, which is in order. Neighbours share a mark.
    fn mark_all_but(&mut self, same: &[usize]) {
        let differs = |index: usize| same.binary_search(&index).is_err();
        for (index, token) in self.tokens.iter().enumerate().filter(|&(index, _)| differs(index)) {
            for line in self.line_of(token.start)..=self.line_of(token.end - 1) {
                let line = &mut self.lines[line];
                let whole = self.file.line_range(line.number);
                let within =
                    |offset: u32| (offset as usize).clamp(whole.start, whole.end) - whole.start;
                match line.differences.last_mut() {
                    Some(last) if differs(index - 1) => last.end = within(token.end),
                    _ => line.differences.push(within(token.start)..within(token.end)),
                }
            }
        }
    }
}
