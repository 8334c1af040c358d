//! The suffix tree, read off the suffix array and the LCP array.

use std::ops::Range;

use serde::Serialize;

use super::Occurrence;
use crate::index::{IntervalFold, OpenInterval};
use crate::{Index, Interval, Strand};

/// The tree of LCP intervals, which has the shape of the suffix tree.
///
/// After Abouelhoda, Kurtz and Ohlebusch, "Replacing suffix trees with enhanced suffix arrays"
/// (2004). A step up or down takes O(log n) time, with a table of n/8 bytes. Long suffix links
/// and extensions also use the inverse suffix array. Each table is built on first use.
///
/// ```
/// # use sufflex::{Corpus, Index, IndexOptions};
/// let corpus = Corpus::from_texts(["banana"]);
/// let index = Index::build(&corpus, &IndexOptions::default())?;
/// let tree = index.tree();
/// let node = tree.locate("an").expect("it occurs twice");
/// assert_eq!(&*corpus.excerpt(tree.label(node)), b"ana");
/// assert_eq!(tree.suffix_link(node), tree.locate("na"));
/// assert_eq!(tree.children(tree.root()).count(), 3);
/// assert_eq!(tree.common_extension((0, 1), (0, 3)), 3);
/// # Ok::<(), sufflex::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct IntervalTree<'a> {
    index: &'a Index,
}

/// What hangs below an inner node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub enum Child {
    /// One suffix, by its rank.
    Leaf(usize),
    /// Another inner node.
    Inner(Interval),
}

/// An inner node, as [`IntervalTree::descend`] meets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TreeNode {
    /// The node.
    pub interval: Interval,
    /// The node above it; `None` for the root.
    pub parent: Option<Interval>,
    /// How many edges lie between it and the node where the descent began.
    pub depth: usize,
}

impl Index {
    /// The suffix tree. It does not look for damage in a saved index; [`check`](Self::check) does.
    pub fn tree(&self) -> IntervalTree<'_> {
        IntervalTree { index: self }
    }
}

impl<'a> IntervalTree<'a> {
    /// The node of the empty string.
    pub fn root(self) -> Interval {
        self.index.array().root()
    }

    /// The highest node whose label starts with `prefix`; `None` if that occurs less than twice.
    pub fn locate(self, prefix: impl AsRef<[u8]>) -> Option<Interval> {
        if prefix.as_ref().is_empty() {
            return Some(self.root());
        }
        let ranks = self.index.ranks(prefix);
        (ranks.len() > 1).then(|| self.index.array().interval_of(ranks))
    }

    /// The children of a node, in sorted order.
    pub fn children(self, node: Interval) -> impl Iterator<Item = Child> + 'a {
        self.index.array().children(node).map(move |ranks| self.child(ranks))
    }

    fn child(self, ranks: Range<usize>) -> Child {
        match ranks.len() {
            ..=1 => Child::Leaf(ranks.start),
            _ => Child::Inner(self.index.array().interval_of(ranks)),
        }
    }

    /// The node above; `None` for the root.
    pub fn parent(self, node: Interval) -> Option<Interval> {
        (node.length > 0).then(|| self.index.array().enclosing(node.ranks()))
    }

    /// The node that the suffix at `rank` hangs from.
    pub fn enclosing(self, rank: usize) -> Interval {
        let rank = rank.min(self.index.suffix_count());
        self.index.array().enclosing(rank..rank + 1)
    }

    /// The node whose label is this one's without its first unit; `None` for the root.
    pub fn suffix_link(self, node: Interval) -> Option<Interval> {
        self.index.array().suffix_link(node)
    }

    /// A number that no other node has: the rank where its second child starts, or 0 for the root.
    pub fn id(self, node: Interval) -> usize {
        if node.length == 0 { 0 } else { self.index.array().child_end(node, node.start) }
    }

    /// One occurrence of the string that the node's suffixes share.
    pub fn label(self, node: Interval) -> Occurrence {
        let nowhere = Occurrence { document: 0, start: 0, end: 0, strand: Strand::Forward };
        self.index.occurrence(node.start, node.length).unwrap_or(nowhere)
    }

    /// One occurrence of the text on the edge from a node to one of its children.
    pub fn edge(self, parent: Interval, child: Child) -> Occurrence {
        let (rank, length) = match child {
            Child::Leaf(rank) => (rank, usize::MAX),
            Child::Inner(node) => (node.start, node.length),
        };
        let position = self.index.array().suffix(rank);
        let length = length.min(self.index.text().remaining(position));
        let above = parent.length.min(length);
        self.index.locate(position + above, length - above)
    }

    /// `top` and the inner nodes below it, each before its children, down to `depth` edges.
    pub fn descend(
        self,
        top: Interval,
        depth: Option<usize>,
    ) -> impl Iterator<Item = TreeNode> + 'a {
        // Each node on the path to the current one, with the rank where its next child starts.
        let mut path = if depth == Some(0) { Vec::new() } else { vec![(top, top.start)] };
        let below = std::iter::from_fn(move || {
            loop {
                let (parent, next) = path.last_mut()?;
                if *next >= parent.end {
                    path.pop();
                    continue;
                }
                let ranks = *next..self.index.array().child_end(*parent, *next).max(*next + 1);
                *next = ranks.end;
                let Child::Inner(interval) = self.child(ranks) else { continue };
                let node = TreeNode { interval, parent: Some(*parent), depth: path.len() };
                if depth.is_none_or(|depth| node.depth < depth) {
                    path.push((interval, interval.start));
                }
                return Some(node);
            }
        });
        std::iter::once(TreeNode { interval: top, parent: self.parent(top), depth: 0 }).chain(below)
    }

    /// The nodes of `min_length` or more, each after its children. It takes O(n) time in all,
    /// and no table.
    pub fn bottom_up(self, min_length: usize) -> impl Iterator<Item = Interval> + 'a {
        let array = self.index.array();
        let inner = array.parts(min_length).into_iter().flat_map(move |part| {
            let mut closed = Closed(Vec::new());
            array.walk(part, min_length, &mut closed);
            closed.0
        });
        inner.chain((min_length == 0).then(|| self.root()))
    }

    /// How many units match from two places on, each given as a document and a byte in it.
    pub fn common_extension(self, first: (usize, usize), second: (usize, usize)) -> usize {
        let position = |(document, start)| self.index.position_in(document, start);
        let array = self.index.array();
        match (position(first), position(second)) {
            (Some(first), Some(second)) if first == second => {
                (first..).map_while(|position| array.symbols.at(position)).count()
            }
            (Some(first), Some(second)) => array.common_extension(first, second, usize::MAX),
            _ => 0,
        }
    }
}

/// Lists intervals as they close.
struct Closed(Vec<Interval>);

impl IntervalFold for Closed {
    type State = ();

    fn leaf(&mut self, _rank: usize, _open: &mut [OpenInterval<()>]) {}

    fn merge(&mut self, _parent: &mut (), _child: ()) {}

    fn close(&mut self, interval: Interval, _state: &mut ()) {
        self.0.push(interval);
    }
}
