//! The two sides of one passage in a page, with their differences marked.

use crate::numbers::grouped;
use crate::query::passages::Stretch;
use crate::report::html;
use crate::{Corpus, Occurrence, Strand};

/// A row of prose ends at the first pause after this many bytes, which keeps the sides level.
const SHORT_ROW: usize = 160;

/// Text that has no pauses, or none that both sides share, is cut after this many.
const LONG_ROW: usize = 800;

const RESIDUES_IN_LINE: usize = 100;

/// Markup for about `most` bytes of each side, and whether that is all of the passage.
pub(super) fn side_by_side(corpus: &Corpus, stretches: &[Stretch], most: usize) -> (String, bool) {
    if corpus.is_sequences() {
        residues(corpus, stretches, most)
    } else {
        text(corpus, stretches, most)
    }
}

/// Two columns, in rows that start at the same point of both.
fn text(corpus: &Corpus, stretches: &[Stretch], mut most: usize) -> (String, bool) {
    let (mut markup, mut cells, mut size) = (String::new(), [String::new(), String::new()], 0);
    let (mut row_start, mut is_whole) = (0, true);
    for (number, stretch) in stretches.iter().enumerate() {
        let texts = [stretch.first, stretch.second].map(|place| corpus.excerpt(place));
        for (cell, text) in cells.iter_mut().zip(&texts) {
            let shown = crate::report::escape::first_characters(text, most);
            is_whole &= shown.len() == text.len();
            *cell += &match (stretch.is_same, html::text(shown)) {
                (true, shown) => shown,
                (false, shown) if shown.is_empty() => "<mark class=\"absent\"></mark>".to_owned(),
                (false, shown) => format!("<mark>{shown}</mark>"),
            };
        }
        let longer = texts[0].len().max(texts[1].len());
        (size, most) = (size + longer, most.saturating_sub(longer));
        let last_letter = texts[0].trim_ascii_end().last();
        let ends_line = texts.iter().all(|text| text.ends_with(b"\n"));
        let ends_sentence = last_letter.is_some_and(|letter| b".?!".contains(letter));
        let is_pause = ends_line || ends_sentence && size >= SHORT_ROW || size >= LONG_ROW;
        if stretch.is_same && is_pause || number + 1 == stretches.len() || !is_whole {
            let starts = [stretches[row_start].first, stretches[row_start].second];
            markup += "<tr>";
            for (place, cell) in starts.into_iter().zip(std::mem::take(&mut cells)) {
                let line = corpus.line_and_column(place.document, place.start);
                let line = line.map_or_else(String::new, |(line, _)| line.to_string());
                markup += &format!("<td>{line}</td><td>{}</td>", cell.trim_end());
            }
            markup += "</tr>\n";
            (row_start, size) = (number + 1, 0);
        }
        if !is_whole {
            break;
        }
    }
    (format!("<table class=\"sides\">{markup}</table>\n"), is_whole)
}

/// One side above the other, with `-` where a side has no residue.
fn residues(corpus: &Corpus, stretches: &[Stretch], most: usize) -> (String, bool) {
    let mut rows: [Vec<u8>; 2] = Default::default();
    for stretch in stretches {
        let (places, start) = ([stretch.first, stretch.second], rows[0].len());
        let columns = places.iter().map(|place| place.end - place.start).max().unwrap_or(0);
        for (row, place) in rows.iter_mut().zip(places) {
            row.extend(corpus.excerpt(place).iter().take(most + 1 - start));
            row.resize((start + columns).min(most + 1), b'-');
        }
        if rows[0].len() > most {
            break;
        }
    }
    let Some(head) = stretches.first() else { return (String::new(), true) };
    let (mut markup, mut passed, columns) = (String::new(), [0, 0], rows[0].len().min(most));
    for start in (0..columns).step_by(RESIDUES_IN_LINE) {
        let lines = rows.each_ref().map(|row| &row[start..columns.min(start + RESIDUES_IN_LINE)]);
        for (side, place) in [head.first, head.second].into_iter().enumerate() {
            markup += &format!("<span class=\"note\">{:>13}</span> ", number(place, passed[side]));
            let mut at = 0;
            let differs: Vec<bool> = lines[0].iter().zip(lines[1]).map(|(a, b)| a != b).collect();
            for same in differs.chunk_by(|one, other| one == other) {
                let letters = html::text(&lines[side][at..at + same.len()]);
                markup += &if same[0] { format!("<mark>{letters}</mark>") } else { letters };
                at += same.len();
            }
            passed[side] += lines[side].iter().filter(|&&letter| letter != b'-').count();
            markup += "\n";
        }
        markup += "\n";
    }
    (format!("<pre class=\"residues\">{}</pre>\n", markup.trim_end()), rows[0].len() <= most)
}

/// The number, from 1, of the residue that is read after `passed` others of a place.
fn number(place: Occurrence, passed: usize) -> String {
    grouped(match place.strand {
        Strand::Forward => place.start + passed + 1,
        Strand::Reverse => place.end.saturating_sub(passed),
    })
}
