//! Two copies side by side, with their differences marked.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::tokens::{Mark, Token};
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
    /// Layout and comments are no differences. It takes O(lines × lines that differ).
    pub(crate) fn align(&self, left: &CloneCopy, right: &CloneCopy) -> Vec<AlignedRow<'_>> {
        let (mut left, mut right) = (Side::new(self, left), Side::new(self, right));
        let pairs = corresponding_tokens(left.tokens, right.tokens);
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

/// The indexes of the tokens that stand for each other, in order. Lines of the same shape are
/// paired first, so that a new line is not pieced together from its neighbours.
fn corresponding_tokens(left: &[Token], right: &[Token]) -> Vec<(usize, usize)> {
    let shapes =
        [left, right].map(|tokens| tokens.iter().map(|token| token.shape()).collect::<Vec<_>>());
    if shapes[0] == shapes[1] {
        return (0..left.len()).zip(0..).collect();
    }
    let bounds = [left, right].map(|tokens| {
        let starts = (0..tokens.len()).filter(|&at| at == 0 || tokens[at].is(Mark::StartsLine));
        starts.chain([tokens.len()]).collect::<Vec<_>>()
    });
    let lines = [0, 1].map(|side| {
        bounds[side].windows(2).map(|line| &shapes[side][line[0]..line[1]]).collect::<Vec<_>>()
    });
    let mut pairs = Vec::new();
    for hunk in capture_diff_slices(Algorithm::Myers, &lines[0], &lines[1]) {
        let tokens =
            |side: usize, lines: Range<usize>| bounds[side][lines.start]..bounds[side][lines.end];
        let (old, new) = (tokens(0, hunk.old_range()), tokens(1, hunk.new_range()));
        let steps = similar::capture_diff(Algorithm::Myers, &shapes[0], old, &shapes[1], new);
        let equal = steps.iter().filter(|step| step.tag() == DiffTag::Equal);
        pairs.extend(equal.flat_map(|step| step.old_range().zip(step.new_range())));
    }
    pairs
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
        Self {
            file,
            tokens: findings.sources.tokens_of(copy),
            lines: copy.lines().map(line).collect(),
        }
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
