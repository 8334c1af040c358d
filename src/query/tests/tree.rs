//! The interval tree against the set of strings that branch to the right.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::model::{Sample, Text};
use super::{for_samples, maybe};
use crate::{Child, Interval, TreeNode};

/// Every inner node by its label, which is also the order of a descent.
fn nodes(sample: &Sample) -> BTreeMap<Text<'_>, Interval> {
    let suffixes: Vec<_> = sample.suffixes().into_iter().map(|place| sample.text(place)).collect();
    let mut nodes =
        BTreeMap::from([(Vec::new(), Interval { length: 0, start: 0, end: suffixes.len() })]);
    for (text, places) in sample.substrings() {
        if places.len() > 1 && !sample.extends_right(&places) {
            let (length, start) = (text.len(), suffixes.partition_point(|suffix| *suffix < text));
            nodes.insert(text, Interval { length, start, end: start + places.len() });
        }
    }
    nodes
}

#[test]
fn nodes_are_linked_as_their_labels_say() {
    for_samples(600, |sample, random| {
        let (tree, nodes) = (sample.index.tree(), nodes(sample));
        let above = |text: &[&[u8]]| -> Vec<Interval> {
            (0..text.len()).filter_map(|length| nodes.get(&text[..length]).copied()).collect()
        };
        let depth = maybe(random, 0..4);
        let mut descent = Vec::new();
        for (text, &node) in &nodes {
            let (above, case) = (above(text), (sample, node));
            assert_eq!(tree.parent(node), above.last().copied(), "{case:?}");
            assert_eq!(tree.suffix_link(node), text.get(1..).map(|rest| nodes[rest]), "{case:?}");
            if depth.is_none_or(|depth| above.len() <= depth) {
                descent.push(TreeNode {
                    interval: node,
                    parent: above.last().copied(),
                    depth: above.len(),
                });
            }
            let mut next = node.start;
            for child in tree.children(node) {
                let (ranks, parent) = match child {
                    Child::Leaf(rank) => (rank..rank + 1, Some(tree.enclosing(rank))),
                    Child::Inner(inner) => (inner.ranks(), tree.parent(inner)),
                };
                assert_eq!((ranks.start, parent), (next, Some(node)), "{case:?}");
                next = ranks.end;
            }
            assert_eq!(next, node.end, "{case:?}");
        }
        assert_eq!(tree.descend(tree.root(), depth).collect::<Vec<_>>(), descent, "{sample:?}");
        assert_eq!(
            nodes.values().map(|&node| tree.id(node)).collect::<BTreeSet<_>>().len(),
            nodes.len()
        );

        let min_length = random.usize(..4);
        let mut rising: Vec<_> =
            nodes.into_values().filter(|node| node.length >= min_length).collect();
        rising.sort_by_key(|node| (node.end, Reverse(node.length)));
        assert_eq!(tree.bottom_up(min_length).collect::<Vec<_>>(), rising, "{sample:?}");
    });
}

#[test]
fn common_extensions() {
    for_samples(400, |sample, random| {
        let mut places = sample.suffixes();
        places.retain(|&place| sample.is_forward(place));
        for &one in &places {
            let other = places[random.usize(..places.len())];
            let [first, second] =
                [one, other].map(|place| (place.line, sample.occurrence(place).start));
            let found = sample.index.tree().common_extension(first, second);
            assert_eq!(found, sample.shared(one, other), "{sample:?} {first:?} {second:?}");
        }
    });
}
