//! Where in the corpus the rows lie, as inline SVG.

use std::ops::Range;

use super::page;
use crate::Corpus;
use crate::numbers::{counted, grouped};
use crate::query::Occurrence;

/// A track is cut into this many stretches at most.
const BINS: usize = 500;
/// Up to this many documents get a track each. More share one.
const SEPARATE_TRACKS: usize = 12;
/// Beyond this many, lines between documents would fill the track.
const MARKED_BOUNDARIES: usize = 100;

/// A stretch of the corpus's offsets, and how many places touch each part of it.
struct Track {
    offsets: Range<usize>,
    /// How the count differs from the bin before, so that a place of any length takes O(1).
    steps: Vec<i64>,
}

impl Track {
    fn new(offsets: Range<usize>) -> Self {
        Self { steps: vec![0; offsets.len().clamp(1, BINS) + 1], offsets }
    }

    /// Its bytes, without those that separate documents.
    fn size(&self, corpus: &Corpus) -> usize {
        let is_whole = self.offsets.len() == corpus.joined().len();
        let separators = if is_whole { corpus.document_count().saturating_sub(1) } else { 0 };
        self.offsets.len() - separators
    }

    fn bins(&self) -> usize {
        self.steps.len() - 1
    }

    fn bin(&self, offset: usize) -> usize {
        let scaled = offset.saturating_sub(self.offsets.start) as u64 * self.bins() as u64;
        ((scaled / self.offsets.len().max(1) as u64) as usize).min(self.bins() - 1)
    }

    fn add(&mut self, corpus: &Corpus, place: Occurrence) {
        let base = corpus.document_range(place.document).start;
        let first = self.bin(base + place.start);
        let last = self.bin(base + place.end.saturating_sub(1).max(place.start));
        self.steps[first] += 1;
        self.steps[last + 1] -= 1;
    }

    /// The count of each bin.
    fn counts(&self) -> impl Iterator<Item = i64> {
        self.steps[..self.bins()].iter().scan(0, |count, step| {
            *count += step;
            Some(*count)
        })
    }

    /// A bar chart in which `peak` is the full height, `share` as wide as the page.
    fn draw(&self, corpus: &Corpus, peak: i64, share: f64) -> String {
        let bar = |(bin, count): (usize, i64)| {
            let height = (count * 100 / peak.max(1)).clamp(8, 100);
            format!("M{bin} 100v-{height}h1v{height}z")
        };
        let bars: String = self.counts().enumerate().filter(|bin| bin.1 > 0).map(bar).collect();
        let documents = corpus.document_count();
        let boundaries: String = (1..if documents > MARKED_BOUNDARIES { 0 } else { documents })
            .map(|document| corpus.document_range(document).start)
            .filter(|&start| self.offsets.start < start && start < self.offsets.end)
            .map(|start| format!("M{} 0v100", self.bin(start)))
            .collect();
        format!(
            "<svg viewBox=\"0 0 {} 100\" preserveAspectRatio=\"none\" width=\"{:.1}%\" role=\"img\" \
             aria-label=\"Places along the text\"><path d=\"{bars}\"/>\
             <path class=\"boundary\" d=\"{boundaries}\"/></svg>",
            self.bins(),
            share.max(0.1) * 100.0,
        )
    }
}

/// What a reader calls one byte of `corpus`.
pub(super) fn byte_noun(corpus: &Corpus) -> &'static str {
    if corpus.is_nucleotides() { "base" } else { "byte" }
}

/// A thin strip of the whole corpus with `places` marked.
pub(in crate::report) fn strip(corpus: &Corpus, places: &[Occurrence]) -> String {
    let mut track = Track::new(0..corpus.joined().len());
    places.iter().for_each(|&place| track.add(corpus, place));
    track.draw(corpus, 1, 1.0)
}

/// The places of all rows.
pub(super) struct Map {
    tracks: Vec<Track>,
    /// Whether some row had more places than were added.
    pub(super) is_sample: bool,
}

impl Map {
    pub(super) fn new(corpus: &Corpus) -> Self {
        let tracks = match corpus.document_count() {
            count @ 1..=SEPARATE_TRACKS => {
                (0..count).map(|document| Track::new(corpus.document_range(document))).collect()
            }
            _ => vec![Track::new(0..corpus.joined().len())],
        };
        Self { tracks, is_sample: false }
    }

    pub(super) fn add(&mut self, corpus: &Corpus, place: Occurrence) {
        let track = place.document.min(self.tracks.len() - 1);
        self.tracks[track].add(corpus, place);
    }

    pub(super) fn section(&self, corpus: &Corpus) -> String {
        let peak = self.tracks.iter().flat_map(Track::counts).max().unwrap_or(0);
        let longest = self.tracks.iter().map(|track| track.offsets.len()).fold(1, usize::max);
        let draw = |(document, track): (usize, &Track)| {
            let name = match corpus.document_count() {
                count if count == self.tracks.len() => page::line(corpus.document_name(document)),
                count => format!("{}, end to end", counted(count as u64, "document")),
            };
            format!(
                "<div class=\"track\"><p class=\"note\"><span>{name}</span><span>{}</span></p>{}</div>\n",
                counted(track.size(corpus) as u64, byte_noun(corpus)),
                track.draw(corpus, peak, track.offsets.len() as f64 / longest as f64),
            )
        };
        format!(
            "<section class=\"map\"><h2>Where they lie</h2><div class=\"card\">\n{}</div>\
             <p class=\"note\">A bar counts the places that touch its stretch of text; the tallest \
             stands for {}.{}</p></section>\n",
            self.tracks.iter().enumerate().map(draw).collect::<String>(),
            grouped(peak as u64),
            if self.is_sample { " Of a very frequent row, only a sample is drawn." } else { "" },
        )
    }
}
