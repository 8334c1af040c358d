//! The open part of the suffix tree, as rows.

use std::cmp::Reverse;
use std::ops::Range;

use crate::tui::hits::first_not;
use crate::{Index, Interval};

/// More leaves than this that stop at one node share a row: a genome's root has millions.
const LOOSE_LEAVES: usize = 4;

/// An outline that is made for a node starts at most this many levels above it.
const LEVELS_ABOVE: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Row {
    pub(super) level: usize,
    /// The length of the parent's label; `None` for the root.
    pub(super) above: Option<usize>,
    pub(super) ranks: Range<usize>,
    pub(super) shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Closed,
    Open,
    /// One suffix, or several that end or meet a wildcard at the parent.
    Leaves,
}

impl Row {
    pub(super) fn node(&self, index: &Index) -> Option<Interval> {
        match self.shape {
            Shape::Leaves => None,
            _ if self.above.is_none() => Some(index.tree().root()),
            _ => Some(index.array().interval_of(self.ranks.clone())),
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Outline {
    pub(super) rows: Vec<Row>,
    by_count: bool,
}

impl Outline {
    /// An outline that is open down to `node`, and the row of that.
    pub(super) fn revealing(index: &Index, node: Interval, by_count: bool) -> (Self, usize) {
        let tree = index.tree();
        let ancestors = std::iter::successors(Some(node), |&node| tree.parent(node));
        let mut path: Vec<Interval> = ancestors.take(LEVELS_ABOVE + 1).collect();
        let top = path.pop().unwrap_or(node);
        let above = tree.parent(top).map(Interval::length);
        let rows = vec![Row { level: 0, above, ranks: top.ranks(), shape: Shape::Closed }];
        let (mut outline, mut row) = (Self { rows, by_count }, 0);
        outline.open(index, 0);
        for node in path.into_iter().rev() {
            outline.open(index, row);
            let later = outline.rows[row + 1..].iter().position(|row| row.ranks == node.ranks());
            row += later.map_or(0, |later| later + 1);
        }
        (outline, row)
    }

    pub(super) fn open(&mut self, index: &Index, row: usize) {
        let parent = &mut self.rows[row];
        let Some(node) = parent.node(index).filter(|_| parent.shape == Shape::Closed) else {
            return;
        };
        parent.shape = Shape::Open;
        let mut children = children(index, node, parent.level + 1);
        if self.by_count {
            children.sort_by_key(|child| Reverse(child.ranks.len()));
        }
        self.rows.splice(row + 1..row + 1, children);
    }

    pub(super) fn close(&mut self, row: usize) {
        let level = self.rows[row].level;
        let below = self.rows[row + 1..].iter().take_while(|later| later.level > level).count();
        self.rows.drain(row + 1..row + 1 + below);
        self.rows[row].shape = Shape::Closed;
    }

    pub(super) fn parent(&self, row: usize) -> Option<usize> {
        self.rows[..row].iter().rposition(|earlier| earlier.level < self.rows[row].level)
    }
}

fn children(index: &Index, node: Interval, level: usize) -> Vec<Row> {
    let (array, mut rows, mut start) = (index.array(), Vec::new(), node.start);
    // Suffixes that stop at the same barrier are neighbours; the end of the text sorts as a 0.
    let barrier = |rank| {
        let position = array.suffix(rank) + node.length;
        array.symbols.at(position).is_none().then(|| array.symbols.raw(position).unwrap_or(0))
    };
    while start < node.end {
        let mut end = array.child_end(node, start).max(start + 1);
        let shape = if end == start + 1 { Shape::Leaves } else { Shape::Closed };
        if shape == Shape::Leaves
            && let stop @ Some(_) = barrier(start)
        {
            let alike = first_not(node.end - start, |later| barrier(start + later) == stop);
            end = if alike > LOOSE_LEAVES { start + alike } else { end };
        }
        rows.push(Row { level, above: Some(node.length), ranks: start..end, shape });
        start = end;
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Corpus, DocumentKind, IndexOptions};

    #[test]
    fn every_node_can_be_revealed_and_its_children_cover_it() {
        let mut random = fastrand::Rng::with_seed(4);
        for letters in ["A", "AC", "ACGTNNNR"] {
            let document =
                |_| (0..30).map(|_| random.choice(letters.bytes()).unwrap()).collect::<Vec<_>>();
            let corpus = Corpus::of_kind(DocumentKind::Nucleotides, (0..6).map(document));
            let index = Index::build(&corpus, &IndexOptions::default()).unwrap();
            for node in index.tree().bottom_up(0) {
                let (mut outline, row) = Outline::revealing(&index, node, false);
                assert_eq!(outline.rows[row].node(&index), Some(node));
                outline.open(&index, row);
                let below = (row + 1..outline.rows.len())
                    .filter(|&later| outline.parent(later) == Some(row));
                assert!(below.flat_map(|later| outline.rows[later].ranks.clone()).eq(node.ranks()));
            }
        }
    }
}
