//! The page for any command's rows: a summary, a map, a sortable table, and the rows in context.

use super::map::Map;
use super::{Page, context, figures, line};
use crate::Result;
use crate::numbers::{counted, grouped};
use crate::report::{Cell, Destination, Heading, Row, RowSink, Total};

/// How many rows are also shown in context.
const CARDS: u64 = 1000;
/// Browsers are slow to open a page with more rows than this.
const COMFORTABLE_ROWS: u64 = 100_000;
/// Columns whose greatest value goes into the summary.
const RECORDS: [(&str, &str); 3] =
    [("length", "greatest length"), ("count", "greatest count"), ("copies", "most copies")];

pub(in crate::report) struct Html<'a, 'w> {
    destination: &'a mut Destination<'w>,
    heading: Heading,
    rows: u64,
    /// The greatest integer of each column.
    greatest: Vec<u64>,
    /// `Some` if the first row has a place; all rows then have.
    map: Option<Map>,
    cards: String,
}

impl<'a, 'w> Html<'a, 'w> {
    pub(in crate::report) fn new(destination: &'a mut Destination<'w>) -> Self {
        let (heading, greatest, cards) = Default::default();
        Self { destination, heading, rows: 0, greatest, map: None, cards }
    }

    /// Whether the table needs a column to lead to the cards. The id of a repeat serves as one.
    fn adds_row_numbers(&self) -> bool {
        self.map.is_some()
            && !self.heading.columns.starts_with(&["id", "length", "count", "documents"])
    }

    /// Opens the table. It waits for the first row, whose `cells` tell which columns are numbers.
    fn open_table(&mut self, cells: &[Cell<'_>]) -> Result<()> {
        let mut markup = String::from("<section><div class=\"rows\"><table>\n<thead><tr>");
        if self.adds_row_numbers() {
            markup += "<th class=\"number\">row</th>";
        }
        for (index, &name) in self.heading.columns.iter().enumerate() {
            let is_number = cells.get(index).is_some_and(|cell| cell.is_number());
            let class = if is_number && name != "value" { "number" } else { name };
            markup += &format!("<th class=\"{}\">{name}</th>", class.replace("text", "words"));
        }
        if self.heading.bars.is_some() {
            markup += "<th class=\"note\">logarithmic scale</th>";
        } else if cells.last().is_some_and(|cell| cell.is_number()) {
            markup += "<td></td>";
        }
        self.destination.put(markup + "</tr></thead>\n<tbody>\n")
    }

    fn integer(&self, row: Row<'_>, name: &str) -> Option<u64> {
        match row.cells[self.heading.column(name)?] {
            Cell::Integer(value) => Some(value),
            _ => None,
        }
    }

    fn table_row(&self, row: Row<'_>) -> String {
        let mut markup = String::from("<tr>");
        let number = self.rows;
        if self.map.is_some() && number <= CARDS {
            markup += &format!("<td class=\"number\"><a href=\"#row{number}\">{number}</a></td>");
        } else if self.map.is_some() {
            markup += &format!("<td class=\"number\">{number}</td>");
        }
        let is_concordance = self.heading.column("before").is_some();
        let replaced = usize::from(self.map.is_some() && !self.adds_row_numbers());
        for (&name, cell) in self.heading.columns.iter().zip(row.cells).skip(replaced) {
            let text = line(&cell.escaped());
            markup += &match name {
                "value" => format!("<td>{text}</td>"),
                _ if cell.is_number() => format!("<td class=\"number\">{text}</td>"),
                "text" if is_concordance => format!("<td class=\"text\"><mark>{text}</mark></td>"),
                "before" | "after" => format!("<td class=\"text {name}\">{text}</td>"),
                "text" | "kmer" | "pattern" => format!("<td class=\"text\">{text}</td>"),
                _ => format!("<td>{text}</td>"),
            };
        }
        if let Some(value) = self.heading.bars.and_then(|name| self.integer(row, name)) {
            let value = (value as f64).ln_1p();
            markup += &format!("<td class=\"bar\"><div style=\"--value:{value:.3}\"></div></td>");
        } else if row.cells.last().is_some_and(|cell| cell.is_number()) {
            // The last cell takes the spare width, which would push a number far from its row.
            markup += "<td></td>";
        }
        markup + "</tr>\n"
    }

    fn add_places(&mut self, row: Row<'_>) {
        // A row with a `strand` or an `other_start` is one occurrence or pair, whatever its count.
        let count = self.integer(row, "count").filter(|_| self.heading.column("strand").is_none());
        let count = count.unwrap_or(row.places.len() as u64);
        let facts = ["length", "count", "period", "copies"].into_iter().filter_map(|name| {
            self.integer(row, name).map(|value| format!("{name} {}", grouped(value)))
        });
        let facts = facts.collect::<Vec<_>>().join(" · ");
        let (Some(map), Some(corpus)) = (&mut self.map, &self.heading.corpus) else { return };
        row.places.iter().for_each(|&place| map.add(corpus, place));
        map.is_sample |= count > row.places.len() as u64;
        if self.rows <= CARDS {
            self.cards += &context::card(corpus, self.rows, &facts, row.places, count);
        }
    }

    fn summary(&self, total: Total) -> String {
        let mut all = vec![(if self.rows == 1 { "row" } else { "rows" }, grouped(self.rows))];
        for (name, label) in RECORDS.into_iter().filter(|_| self.rows > 0) {
            all.extend(self.heading.column(name).map(|at| (label, grouped(self.greatest[at]))));
        }
        if let Some(corpus) = &self.heading.corpus {
            let documents = corpus.document_count();
            let bytes = corpus.joined().len() - documents.saturating_sub(1);
            let label = if documents == 1 { "document" } else { "documents" };
            all.extend([
                (label, grouped(documents as u64)),
                (
                    if corpus.is_nucleotides() { "bases" } else { "bytes of text" },
                    grouped(bytes as u64),
                ),
            ]);
        }
        let shortfall = total.shortfall(self.rows);
        let note = shortfall.map(|part| format!("<p class=\"note\">This page holds {part}.</p>"));
        format!(
            "<section class=\"summary\">{}{}</section>\n",
            figures(&all),
            note.unwrap_or_default()
        )
    }
}

impl RowSink for Html<'_, '_> {
    fn places_wanted(&self) -> usize {
        if self.rows < CARDS { 2000 } else { 50 }
    }

    fn is_for_reading(&self) -> bool {
        true
    }

    fn begin(&mut self, heading: &Heading) -> Result<()> {
        self.heading = heading.clone();
        self.greatest = vec![0; heading.columns.len()];
        let style = include_str!("answer.css");
        self.destination
            .put(Page { title: &heading.title, command: &heading.command, style }.opening())
    }

    fn row(&mut self, row: Row<'_>) -> Result<()> {
        self.rows += 1;
        if self.rows == 1 {
            self.map =
                self.heading.corpus.as_ref().filter(|_| !row.places.is_empty()).map(Map::new);
            self.open_table(row.cells)?;
        }
        for (greatest, cell) in self.greatest.iter_mut().zip(row.cells) {
            if let &Cell::Integer(value) = cell {
                *greatest = value.max(*greatest);
            }
        }
        self.add_places(row);
        self.destination.put(self.table_row(row))
    }

    fn finish(&mut self, total: Total) -> Result<()> {
        if self.rows == 0 {
            self.open_table(&[])?;
        }
        let mut markup =
            String::from("</tbody>\n</table></div></section>\n") + &self.summary(total);
        if let Some(column) = self.heading.bars.and_then(|name| self.heading.column(name)) {
            let largest = (self.greatest[column] as f64).ln_1p();
            markup += &format!("<style>.bar {{ --largest: {largest:.3}; }}</style>\n");
        }
        if let (Some(map), Some(corpus)) = (&self.map, &self.heading.corpus) {
            markup += &map.section(corpus);
            markup += "<section class=\"context\"><h2>In context</h2>\n";
            markup += &self.cards;
            if self.rows > CARDS {
                let shown = counted(CARDS, "row");
                markup += &format!("<p class=\"note\">The first {shown} are shown in context.</p>");
            }
            markup += "</section>\n";
        }
        if self.rows > COMFORTABLE_ROWS {
            let rows = grouped(self.rows);
            let note = format!("a page of {rows} rows is slow to open; --limit makes it smaller");
            self.destination.notes.push(note);
        }
        self.destination.put(markup + &Page::closing())?;
        self.destination.deliver()
    }
}
