//! Which columns a table shows, how wide they are, and how a line is set in them.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::Entry;
use crate::report::{Heading, Screen};

const GAP: usize = 2;
/// Text columns are cut no narrower than this, even if lines must then wrap.
const NARROWEST: usize = 8;
/// Minor columns give way rather than cut a text narrower than this.
const COMFORTABLE: usize = 40;
const LONGEST_BAR: usize = 60;

pub(in crate::report) const BOLD: &str = "1";
pub(in crate::report) const FAINT: &str = "2";
const MATCH: &str = "1;31";
const BAR: &str = "36";

struct Column {
    /// Its place in a row.
    index: usize,
    name: &'static str,
    width: usize,
    holds_numbers: bool,
}

impl Column {
    /// Whether the end of its text matters most: the end of a path, or what touches a match.
    fn keeps_end(&self) -> bool {
        matches!(self.name, "before" | "document" | "other_document" | "where")
    }

    fn aligns_right(&self) -> bool {
        self.holds_numbers || self.name == "before"
    }

    fn width_under(&self, cap: usize) -> usize {
        // Where a finding is matters less than what it is.
        let cap = if self.name == "where" { (cap / 2).max(14) } else { cap };
        if self.holds_numbers { self.width } else { self.width.min(cap.max(self.name.len())) }
    }
}

/// A column drawn as bars, to the right of the others.
struct Bars {
    index: usize,
    largest: f64,
}

pub(super) struct Layout {
    columns: Vec<Column>,
    /// `name: value` for each column left out because all its rows are alike.
    constants: Vec<String>,
    /// The columns left out for want of room.
    hidden: Vec<&'static str>,
    bars: Option<Bars>,
    screen: Option<Screen>,
}

impl Layout {
    /// A layout for `rows`, which are all there will be if `is_whole`.
    pub(super) fn new(
        heading: &Heading,
        rows: &[Vec<Entry>],
        is_whole: bool,
        screen: Option<Screen>,
    ) -> Self {
        let measure = |(index, &name): (usize, &&'static str)| {
            let entries = || rows.iter().map(|row| &row[index]);
            let width = entries().map(|entry| width_of(&entry.text)).fold(name.len(), usize::max);
            let holds_numbers = entries().any(|entry| entry.is_number)
                && entries().all(|entry| entry.is_number || entry.text.is_empty());
            Column { index, name, width, holds_numbers }
        };
        let columns = heading.columns.iter().enumerate().map(measure).collect();
        let mut layout =
            Self { columns, constants: Vec::new(), hidden: Vec::new(), bars: None, screen };
        let Some(screen) = screen else { return layout };
        if is_whole && !rows.is_empty() {
            layout.leave_out_columns(rows, screen.width);
        }
        let cap = layout.widest_cap(screen.width);
        for column in &mut layout.columns {
            column.width = column.width_under(cap);
        }
        layout.bars = heading.bars.and_then(|name| heading.column(name)).map(|index| Bars {
            index,
            largest: rows.iter().map(|row| bar_value(&row[index])).fold(1.0, f64::max),
        });
        layout
    }

    fn width_under(&self, cap: usize) -> usize {
        self.columns.iter().map(|column| column.width_under(cap) + GAP).sum::<usize>() - GAP
    }

    /// The greatest width for text columns with which a line fits.
    fn widest_cap(&self, width: usize) -> usize {
        (NARROWEST..=width).rev().find(|&cap| self.width_under(cap) <= width).unwrap_or(NARROWEST)
    }

    /// Leaves out empty columns. While room is short, it also leaves out those that say the same in
    /// every row, and then offsets that a reader can do without.
    fn leave_out_columns(&mut self, rows: &[Vec<Entry>], width: usize) {
        let constant = |column: &Column| {
            let first = &rows[0][column.index].text;
            rows.iter().all(|row| row[column.index].text == *first).then_some(first)
        };
        self.columns.retain(|column| {
            column.index == 0 || constant(column).is_none_or(|text| !text.is_empty())
        });
        for name in ["strand", "pattern", "document", "other_document", "documents"] {
            if self.width_under(COMFORTABLE) > width
                && let Some(place) = self.place_of(name)
                && let Some(text) = constant(&self.columns[place])
            {
                self.constants.push(format!("{name}: {text}"));
                self.columns.remove(place);
            }
        }
        if self.width_under(usize::MAX) > width
            && let Some(place) = self.place_of("example")
        {
            self.hidden.push("example");
            self.columns.remove(place);
        }
        let start = self.place_of("line").map(|_| "start");
        for name in ["other_end", "end"].into_iter().chain(start) {
            if self.width_under(COMFORTABLE) > width
                && let Some(place) = self.place_of(name)
            {
                self.hidden.insert(0, name);
                self.columns.remove(place);
            }
        }
    }

    fn place_of(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name)
    }

    /// Whether colour marks each match, so that the text on either side can touch it.
    fn is_concordance(&self) -> bool {
        self.screen.is_some_and(|screen| screen.styled) && self.place_of("before").is_some()
    }

    fn painted(&self, text: &str, style: &str) -> String {
        painted(self.screen, text, style)
    }

    /// The names of the columns; on a terminal, below the title.
    pub(super) fn header(&self, title: &str) -> String {
        let title = self
            .screen
            .filter(|_| !title.is_empty())
            .map(|screen| self.painted(&fitted(title, screen.width, false), FAINT) + "\n");
        let name = |column: &Column| match column.name {
            "before" | "text" if self.is_concordance() => (format!("{} ", column.name), None),
            name => (name.to_owned(), None),
        };
        title.unwrap_or_default() + &self.painted(&self.set(name), BOLD) + "\n"
    }

    pub(super) fn line(&mut self, entries: &[Entry]) -> String {
        // A row that came after the widths were chosen may need more room. Digits are never cut.
        for column in &mut self.columns {
            if column.holds_numbers || self.screen.is_none() {
                column.width = column.width.max(width_of(&entries[column.index].text));
            }
        }
        let is_concordance = self.is_concordance();
        let mut line = self.set(|column| {
            let style = (is_concordance && column.name == "text").then_some(MATCH);
            (fitted(&entries[column.index].text, column.width, column.keeps_end()), style)
        });
        if let (Some(bars), Some(screen)) = (&self.bars, self.screen) {
            let room = screen.width.saturating_sub(self.width_under(usize::MAX) + GAP);
            let share = bar_value(&entries[bars.index]) / bars.largest;
            line += &" ".repeat(GAP);
            line += &self.painted(&bar(share, room.min(LONGEST_BAR)), BAR);
        }
        line + "\n"
    }

    /// Sets each column's text, in its style if it has one. No padding follows the last text.
    fn set(&self, content: impl Fn(&Column) -> (String, Option<&'static str>)) -> String {
        let (mut line, mut spaces) = (String::new(), 0);
        for column in &self.columns {
            let (text, style) = content(column);
            let padding = column.width.saturating_sub(width_of(&text));
            let before = if column.aligns_right() { padding } else { 0 };
            spaces += before;
            if !text.is_empty() {
                line.extend(std::iter::repeat_n(' ', std::mem::take(&mut spaces)));
                line += &style.map(|style| self.painted(&text, style)).unwrap_or(text);
            }
            if !(matches!(column.name, "before" | "text") && self.is_concordance()) {
                spaces += padding - before + GAP;
            }
        }
        line
    }

    pub(super) fn footer(&self, summary: Option<String>) -> String {
        let width = self.screen.map_or(usize::MAX, |screen| screen.width);
        let hidden =
            (!self.hidden.is_empty()).then(|| format!("no room for {}", self.hidden.join(", ")));
        let left_out = [self.constants.as_slice(), hidden.as_slice()].concat().join("; ");
        let left_out = (!left_out.is_empty()).then(|| fitted(&left_out, width, false));
        left_out.iter().chain(&summary).map(|text| self.painted(text, FAINT) + "\n").collect()
    }
}

/// `text` in a style, if the screen has styles.
pub(in crate::report) fn painted(screen: Option<Screen>, text: &str, style: &str) -> String {
    match screen {
        Some(Screen { styled: true, .. }) if !text.is_empty() => {
            format!("\x1b[{style}m{text}\x1b[0m")
        }
        _ => text.to_owned(),
    }
}

/// Counts in a spectrum span many powers of ten, so bars are drawn to a logarithmic scale.
fn bar_value(entry: &Entry) -> f64 {
    entry.text.parse().map_or(0.0, f64::ln_1p)
}

/// A bar that fills `share` of `room` cells, to an eighth of a cell.
fn bar(share: f64, room: usize) -> String {
    let eighths = (share.min(1.0) * room as f64 * 8.0).ceil() as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

/// How many cells escaped text takes.
fn width_of(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// `text` in at most `width` cells, with `…` for what is left out at its start or its end.
fn fitted(text: &str, width: usize, keep_end: bool) -> String {
    if width_of(text) <= width {
        return text.to_owned();
    }
    let mut used = 1;
    let fits = |cluster: &&str| {
        used += cluster.width();
        used <= width
    };
    if keep_end {
        let kept: usize = text.graphemes(true).rev().take_while(fits).map(str::len).sum();
        format!("…{}", &text[text.len() - kept..])
    } else {
        text.graphemes(true).take_while(fits).chain(["…"]).collect()
    }
}
