//! The findings as the lines of one list: each section's heading, and then its rows.

use std::borrow::Cow;
use std::sync::Arc;

use bstr::ByteSlice;
use ratatui::layout::Rect;

use crate::Corpus;
use crate::query::findings::Finding;
use crate::report::findings::{Findings, Section, gist};
use crate::tui::screen::canvas::Canvas;
use crate::tui::screen::list::List;
use crate::tui::screen::passage::{PlaceColumn, ROW_BYTES, text_of};
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::figure;

/// No section is folded to fewer rows.
const FEWEST_ROWS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Line {
    pub(super) section: usize,
    /// `None` for the heading.
    pub(super) row: Option<usize>,
}

pub(super) struct Page {
    pub(super) findings: Arc<Findings>,
    pub(super) lines: Vec<Line>,
}

/// The start of what stands for a finding.
pub(super) fn start_of<'a>(corpus: &'a Corpus, finding: &'a Finding) -> Cow<'a, [u8]> {
    match &finding.label {
        Some(label) => label[..label.len().min(ROW_BYTES)].into(),
        None => text_of(corpus, finding.first, ROW_BYTES),
    }
}

impl Page {
    /// Sections are cut short so that each shows in `height` rows, but for those that are unfolded.
    pub(super) fn new(findings: Arc<Findings>, height: usize, unfolded: &[usize]) -> Self {
        let sections = &findings.sections;
        let mut counts: Vec<usize> = sections.iter().map(|section| section.rows.len()).collect();
        while counts.iter().sum::<usize>() + sections.len() > height
            && let Some(most) =
                counts.iter_mut().max_by_key(|count| **count).filter(|most| **most > FEWEST_ROWS)
        {
            *most -= 1;
        }
        let lines = counts.into_iter().enumerate().flat_map(|(section, count)| {
            let count =
                if unfolded.contains(&section) { sections[section].rows.len() } else { count };
            [None].into_iter().chain((0..count).map(Some)).map(move |row| Line { section, row })
        });
        Self { lines: lines.collect(), findings }
    }

    pub(super) fn get(&self, line: Line) -> (&Section, Option<&Finding>) {
        let section = &self.findings.sections[line.section];
        (section, line.row.map(|row| &section.rows[row]))
    }

    /// How many rows of a section are on the page.
    pub(super) fn rows_of(&self, section: usize) -> usize {
        self.lines.iter().filter(|line| line.section == section && line.row.is_some()).count()
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, area: Rect, corpus: &Corpus, list: &mut List) {
        let (theme, places) = (canvas.theme, PlaceColumn::new(corpus, area));
        let sections = || self.findings.sections.iter();
        let widest = |value: fn(&Finding) -> usize| {
            figure(sections().flat_map(|section| &section.rows).map(value).max().unwrap_or(0)).len()
        };
        let unit = |section: &Section| match section.unit {
            "word" | "line" | "base" => format!("{}s", section.unit),
            _ => "length".into(),
        };
        let count_width = widest(|row| row.count).max("count".len());
        let length_width = sections()
            .map(|section| unit(section).len())
            .fold(widest(|row| row.length), usize::max)
            + 1;
        list.draw(canvas, area, &mut |pen, line| {
            let line = self.lines[line];
            match self.get(line) {
                (_, Some(finding)) => {
                    pen.right(figure(finding.count), count_width, PLAIN);
                    pen.right(figure(finding.length), length_width, PLAIN).gap(1);
                    places.draw(pen, finding.first);
                    // Any other text may be megabytes without a space.
                    let text = match finding.events.is_empty() {
                        true => bstr::join(" ", start_of(corpus, finding).fields()),
                        false => gist(corpus, finding, pen.room()),
                    };
                    pen.gap(1).cut(text, PLAIN);
                }
                (section, None) => {
                    let note = match (self.rows_of(line.section), section.rows.len()) {
                        (_, 0) => ": none".into(),
                        (shown, all) if shown < all => format!(" · {shown} of {all}"),
                        _ => String::new(),
                    };
                    pen.right("count", count_width, theme.muted);
                    pen.right(unit(section), length_width, theme.muted).gap(1);
                    places.heading(pen);
                    let room = pen.room().saturating_sub(note.chars().count() + 1);
                    pen.gap(1)
                        .column(room.min(section.title.len()))
                        .cut(section.title, theme.accent);
                    pen.put(note, theme.muted).gap(1).repeat("─", usize::MAX, theme.muted);
                }
            }
        });
    }
}
