//! `dot`: the rows of `tree` as a Graphviz graph.

use std::collections::HashMap;

use super::{Cell, Destination, Heading, Row, RowSink, Total, escape};
use crate::Result;

/// Longer labels make a drawing unreadable.
const LABEL_WIDTH: usize = 40;

const OPENING: &str = "digraph suffix_tree {\n  rankdir=LR;\n  \
    node [shape=box, style=rounded, fontname=\"monospace\"];\n";

pub(super) struct Dot<'a, 'w> {
    destination: &'a mut Destination<'w>,
    heading: Heading,
    /// The suffix link of each node drawn. A link is drawn only if its target is too.
    links: HashMap<u64, Option<u64>>,
}

impl<'a, 'w> Dot<'a, 'w> {
    pub(super) fn new(destination: &'a mut Destination<'w>) -> Self {
        Self { destination, heading: Heading::default(), links: HashMap::new() }
    }
}

impl RowSink for Dot<'_, '_> {
    fn begin(&mut self, heading: &Heading) -> Result<()> {
        self.heading = heading.clone();
        self.destination.put(OPENING)
    }

    fn row(&mut self, row: Row<'_>) -> Result<()> {
        let cell = |name| self.heading.column(name).map_or(Cell::Empty, |index| row.cells[index]);
        let integer = |name| match cell(name) {
            Cell::Integer(value) => Some(value),
            _ => None,
        };
        let text = match cell("text") {
            Cell::Text([]) => "(root)".to_owned(),
            Cell::Text(text) => Cell::cut(text, LABEL_WIDTH).escaped(),
            Cell::Cut(text) => Cell::Cut(escape::first_characters(text, LABEL_WIDTH)).escaped(),
            _ => String::new(),
        };
        // Graphviz reads both backslash escapes and HTML entities in a label.
        let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let (id, count) = (integer("id").unwrap_or(0), integer("count").unwrap_or(0));
        let mut lines = format!("  n{id} [label=\"{text}\\n×{count}\"];\n");
        if let Some(parent) = integer("parent").filter(|parent| self.links.contains_key(parent)) {
            lines += &format!("  n{parent} -> n{id};\n");
        }
        self.links.insert(id, integer("suffix_link"));
        self.destination.put(lines)
    }

    fn finish(&mut self, _total: Total) -> Result<()> {
        let drawn = |(&id, link): (&u64, &Option<u64>)| {
            link.filter(|target| self.links.contains_key(target)).map(|target| (id, target))
        };
        let mut links: Vec<_> = self.links.iter().filter_map(drawn).collect();
        links.sort_unstable();
        for (id, target) in links {
            let style = "style=dashed, color=gray50, constraint=false";
            self.destination.put(format!("  n{id} -> n{target} [{style}];\n"))?;
        }
        self.destination.put("}\n")?;
        self.destination.deliver()
    }
}
