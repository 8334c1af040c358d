//! `tree`: the inner nodes of the suffix tree.

use std::ffi::OsString;

use clap::Args;

use super::prelude::*;
use super::suffixes::prefix_bytes;

/// How many nodes beyond a screenful are counted, to say how many there are.
const NODES_COUNTED: usize = 1_000_000;

/// List the inner nodes of the suffix tree
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct TreeFlags {
    /// Start at the node that this text leads to, not at the root
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub(crate) prefix: Option<OsString>,
    /// Go at most N edges down from there [default: all the way]
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) depth: Option<usize>,
}

impl Ask for TreeFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("For Graphviz", "sufflex tree --text mississippi -o tree.dot"),
            ("How a phrase goes on", "sufflex tree prose.txt --prefix 'the tide' --depth 2"),
        ]
    }

    fn columns(&self, _: bool) -> Columns {
        &["id", "parent", "length", "count", "rank", "suffix_link", "text"]
    }

    fn bytes_per_symbol(&self, _: bool) -> u64 {
        5
    }

    fn describe(&self, words: &mut Words) {
        words.text("--prefix", self.prefix.as_ref());
        words.number("--depth", self.depth);
    }

    fn answer(&self, session: &Session, request: &Request, mut rows: Rows<'_>) -> Result<Outcome> {
        let index = &*session.serving(request.reading, rows.control)?;
        index.check_integrity()?;
        rows.heading.title = "Inner nodes of the suffix tree".into();
        let tree = index.tree();
        let top = tree.locate(prefix_bytes(&self.prefix)).filter(|_| index.suffix_count() > 0);
        let mut nodes = top.into_iter().flat_map(|top| tree.descend(top, self.depth));
        rows.each(nodes.by_ref(), |rows, node| {
            let (interval, label) = (node.interval, tree.label(node.interval));
            index.array().prepare_extensions(interval.length(), "following suffix links", 0)?;
            let text = Excerpt::new(index.corpus(), label, rows.text_width());
            let cells = [
                tree.id(interval).into(),
                node.parent.map(|parent| tree.id(parent)).into(),
                interval.length().into(),
                interval.count().into(),
                interval.ranks().start.into(),
                tree.suffix_link(interval).map(|link| tree.id(link)).into(),
                text.cell(),
            ];
            rows.push_group(&cells, label, (index, interval.ranks(), interval.length()))
        })?;
        let most = if rows.flags.limit.is_some() { 0 } else { NODES_COUNTED };
        let known = (rows.written() + nodes.by_ref().take(most).count()) as u64;
        rows.finish_with(if nodes.next().is_some() {
            Total::MoreThan(known)
        } else {
            Total::Exactly(known)
        })
    }
}
