//! The dot plot: one side along each axis, and a line for each passage.

use std::ops::Range;

use crate::numbers::grouped;
use crate::query::passages::{Passage, Passages};
use crate::report::{Cell, html};
use crate::{Corpus, Occurrence, Strand};

/// The side of the square, and the margins around it, in pixels.
const SIZE: f64 = 640.0;
const LEFT: f64 = 104.0;
const TOP: f64 = 34.0;
const RIGHT: f64 = 40.0;
const BOTTOM: f64 = 60.0;

/// Marks on an axis that are nearer than this get no label, or no rule.
const LABEL_ROOM: f64 = 56.0;
const RULE_ROOM: f64 = 4.0;

/// A page's colours are used if there is a page. Forward and reverse differ to every eye.
const STYLE: &str = "\
.plot{max-width:100%;height:auto;font:12px system-ui,sans-serif;fill:var(--faint,#656d76)}\
.plot .paper{fill:var(--card,#fff)}\
.plot .title{font-size:14px;font-weight:600;fill:var(--ink,#1d2125)}\
.plot .rule{fill:none;stroke:var(--rule,#e0e1dc)}\
.plot .frame{fill:none;stroke:var(--faint,#656d76)}\
.plot .forward,.plot .reverse{stroke:var(--accent,#0b6e75);stroke-width:3;stroke-linecap:round}\
.plot .reverse{stroke:#d9640a}\
.plot .reach{stroke:transparent;stroke-width:12;stroke-linecap:round}\
.plot a:hover .reach,.plot a:focus .reach{stroke:var(--mark,#ffe9a8)}";

/// The documents of one side, end to end.
struct Axis<'a> {
    corpus: &'a Corpus,
    documents: Range<usize>,
    bytes: Range<usize>,
}

impl<'a> Axis<'a> {
    fn new(corpus: &'a Corpus, documents: Range<usize>) -> Self {
        let bytes = documents.clone().next_back().map_or(0..0, |last| {
            corpus.document_range(documents.start).start..corpus.document_range(last).end
        });
        Self { corpus, documents, bytes }
    }

    /// How many pixels from the origin a byte of a document lies.
    fn at(&self, document: usize, offset: usize) -> f64 {
        let offset = self.corpus.document_range(document).start + offset;
        SIZE * offset.saturating_sub(self.bytes.start) as f64 / self.bytes.len().max(1) as f64
    }

    fn ends(&self, place: Occurrence) -> [f64; 2] {
        let [start, end] = [place.start, place.end].map(|offset| self.at(place.document, offset));
        if place.strand == Strand::Forward { [start, end] } else { [end, start] }
    }

    fn title(&self) -> String {
        let name = side_name(self.corpus, self.documents.clone());
        match self.documents.len() {
            1 if self.line_count().is_some() => name + " (lines)",
            1 if self.corpus.is_nucleotides() => name + " (bases)",
            1 if self.corpus.is_sequences() => name + " (residues)",
            1 => name + " (bytes)",
            _ => name,
        }
    }

    /// The lines of the first document, if it has enough to measure it by.
    fn line_count(&self) -> Option<usize> {
        let document = self.documents.start;
        let end = self.corpus.document_text(document).len();
        self.corpus.line_and_column(document, end).map(|(line, _)| line).filter(|&lines| lines > 3)
    }

    /// Where each document starts, or else round numbers of lines or bytes; and their labels.
    fn marks(&self) -> Vec<(f64, String)> {
        let (corpus, first) = (self.corpus, self.documents.start);
        if self.documents.len() != 1 {
            let mut marks: Vec<(f64, String)> = Vec::new();
            for document in self.documents.clone() {
                let at = self.at(document, 0);
                let room = self.at(document, corpus.document_text(document).len()) - at;
                if room >= RULE_ROOM {
                    let name = corpus.document_name(document);
                    let name = name.rsplit('/').next().filter(|_| room >= LABEL_ROOM);
                    marks.push((at, Cell::cut(name.unwrap_or_default().as_bytes(), 9).escaped()));
                }
            }
            return marks;
        }
        let lines = self.line_count();
        let offset = |number: usize| match lines {
            Some(_) => corpus.line_range(first, number - 1).start,
            None => number,
        };
        let most = lines.unwrap_or(self.bytes.len());
        let step = round_step(most);
        let numbers = (step..most).step_by(step);
        let mut marks: Vec<_> =
            numbers.map(|number| (self.at(first, offset(number)), grouped(number))).collect();
        marks.dedup_by(|next, mark| next.0 - mark.0 < LABEL_ROOM);
        marks
    }
}

/// The least of 1, 2, 5, 10, 20, … that cuts `length` into eight parts at most.
fn round_step(length: usize) -> usize {
    let steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    steps.take(45).find(|step| step * 8 >= length).unwrap_or(length)
}

/// What to call some documents.
pub(super) fn side_name(corpus: &Corpus, documents: Range<usize>) -> String {
    let name = Cell::cut(corpus.document_name(documents.start).as_bytes(), 60).escaped();
    match documents.len() {
        0 => "nothing".to_owned(),
        1 => name,
        count => format!("{name} and {} more", grouped(count - 1)),
    }
}

/// The plot as an `svg` element, which is also a whole file. The lines of the first `links`
/// passages lead to `#passage-1`, `#passage-2` and so on.
pub(crate) fn plot(passages: &Passages, links: usize) -> String {
    let corpus = passages.corpus();
    let [across, up] = passages.documents().map(|documents| Axis::new(corpus, documents));
    let (width, height, floor) = (LEFT + SIZE + RIGHT, TOP + SIZE + BOTTOM, TOP + SIZE);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"plot\" width=\"{width}\" \
         height=\"{height}\" viewBox=\"0 0 {width} {height}\" aria-label=\"Dot plot\">\n\
         <style>{STYLE}</style>\n<rect class=\"paper\" width=\"{width}\" height=\"{height}\"/>\n"
    );
    svg += &axes(&across, &up);
    if across.documents == up.documents {
        svg += &format!("<path class=\"rule\" d=\"M{LEFT} {floor}l{SIZE} -{SIZE}\"/>\n");
    }
    if passages.iter().any(|passage| passage.second.strand == Strand::Reverse) {
        for (left, strand) in [(LEFT, "forward"), (LEFT + 100.0, "reverse")] {
            svg += &format!(
                "<path class=\"{strand}\" d=\"M{left} 18h20\"/><text x=\"{}\" y=\"22\">{strand}</text>\n",
                left + 28.0
            );
        }
    }
    // The best are drawn last, and so lie on top.
    for (row, passage) in
        (0..passages.len()).rev().filter_map(|row| Some((row, passages.get(row)?)))
    {
        let [left, right] = across.ends(passage.first).map(|at| LEFT + at);
        let [low, high] = up.ends(passage.second).map(|at| floor - at);
        let path = format!("M{left:.1} {low:.1}L{right:.1} {high:.1}");
        let class = if passage.second.strand == Strand::Forward { "forward" } else { "reverse" };
        let title = format!("<title>{}</title>", summary(row, passage));
        svg += &match row < links {
            true => format!(
                "<a href=\"#passage-{}\">{title}<path class=\"reach\" d=\"{path}\"/>\
                 <path class=\"{class}\" d=\"{path}\"/></a>\n",
                row + 1
            ),
            false => format!("<path class=\"{class}\" d=\"{path}\">{title}</path>\n"),
        };
    }
    svg + "</svg>\n"
}

fn summary(row: usize, passage: Passage) -> String {
    let (matched, identity) = (grouped(passage.matched), percent(passage.identity));
    format!("Passage {}: {matched} matched, {identity} identical", row + 1)
}

/// A share as a percentage, which is 100% only if it is whole.
pub(super) fn percent(share: f64) -> String {
    format!("{:.1}%", (share * 1000.0 + 1e-9).floor() / 10.0)
}

fn axes(across: &Axis<'_>, up: &Axis<'_>) -> String {
    let floor = TOP + SIZE;
    let mut svg = String::new();
    for (at, label) in across.marks() {
        let anchor = if across.documents.len() == 1 { "middle" } else { "start" };
        svg += &format!(
            "<path class=\"rule\" d=\"M{x:.1} {TOP}v{SIZE}\"/>\
             <text x=\"{x:.1}\" y=\"{}\" text-anchor=\"{anchor}\">{}</text>\n",
            floor + 18.0,
            html::line(&label),
            x = LEFT + at,
        );
    }
    for (at, label) in up.marks() {
        svg += &format!(
            "<path class=\"rule\" d=\"M{LEFT} {y:.1}h{SIZE}\"/>\
             <text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{}</text>\n",
            LEFT - 6.0,
            floor - at + if up.documents.len() == 1 { 4.0 } else { -4.0 },
            html::line(&label),
            y = floor - at,
        );
    }
    svg + &format!(
        "<rect class=\"frame\" x=\"{LEFT}\" y=\"{TOP}\" width=\"{SIZE}\" height=\"{SIZE}\"/>\n\
         <text class=\"title\" x=\"{}\" y=\"{}\" text-anchor=\"middle\">{}</text>\n\
         <text class=\"title\" transform=\"translate(18 {}) rotate(-90)\" text-anchor=\"middle\">{}</text>\n",
        LEFT + SIZE / 2.0,
        floor + 44.0,
        html::line(&across.title()),
        TOP + SIZE / 2.0,
        html::line(&up.title()),
    )
}
