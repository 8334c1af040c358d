//! A book's longest repeated passages, and its pet phrases.

use std::cmp::Reverse;

use bstr::ByteSlice;

use super::near::near_copies;
use super::{Finding, Matter, spread};
use crate::query::passages::{Passage, Passages};
use crate::query::repeats::Listed;
use crate::{Control, Corpus, Index, Interval, Occurrence, RepeatOptions, RepeatOrder, Result};

/// A word that makes up this share of a text is a part of its grammar.
const COMMON_WORD: usize = 1000;
/// Words with one of these between them are a table, a path or a heading, and no phrase.
const LAYOUT: &str = "|/\\=<>()[]{}（）《》\t\u{1b}";
/// In a shorter text, counts do not tell which words are common.
const ENOUGH_WORDS: usize = 5000;

/// The longest passages that the work itself repeats, exactly or as one of the `near` copies.
pub(crate) fn repeated_passages(
    index: &Index,
    near: Option<&Passages>,
    matter: &Matter,
    limit: usize,
    control: &Control,
) -> Result<Vec<Finding>> {
    let enough = limit.saturating_mul(4);
    let options = RepeatOptions::default().limit(enough).control(control.clone());
    let mut listed = Listed::new(index, index.min_length_for(&options)?);
    let is_wanted =
        |passage: &Passage| !matter.holds(passage.first) && !matter.holds(passage.second);
    let mut findings = near
        .map(|near| near_copies(index, near, &mut listed, enough, is_wanted))
        .unwrap_or_default();
    let is_wanted = |interval| is_of_work(index, matter, interval) && !index.is_run(interval);
    let exact = index.repeats_besides(&mut listed, &options, &is_wanted)?;
    findings.extend(exact.iter().map(|repeat| in_work(matter, Finding::of(index, repeat))));
    findings.sort_by_key(|finding| Reverse(finding.length));
    Ok(spread(index.corpus(), findings, limit, |finding| finding.first))
}

/// Whether half of the places, and two at least, lie outside the matter.
fn is_of_work(index: &Index, matter: &Matter, interval: Interval) -> bool {
    let places =
        index.sample_of_starts(interval, 16).map(|start| index.locate(start, interval.length()));
    let (all, outside) = places.fold((0, 0), |(all, outside), place| {
        (all + 1, outside + usize::from(!matter.holds(place)))
    });
    outside >= 2 && outside * 2 >= all
}

/// The finding, shown at its first place in the work itself.
fn in_work(matter: &Matter, finding: Finding) -> Finding {
    let first = finding.places.iter().copied().find(|&place| !matter.holds(place));
    Finding { first: first.unwrap_or(finding.first), ..finding }
}

/// The fewest words of a phrase. In a script without spaces, two letters are just a word.
pub(crate) fn phrase_length(corpus: &Corpus) -> usize {
    let text = corpus.joined();
    let stretches = (0..text.len()).step_by(text.len() / 64 + 256);
    let sample = stretches.flat_map(|start| text[start..].chars().take(64));
    let letters: Vec<char> = sample.filter(|letter| letter.is_alphabetic()).collect();
    let is_unspaced =
        |letter: &&char| matches!(letter, '\u{e00}'..='\u{eff}' | '\u{3040}'..='\u{9fff}');
    if letters.iter().filter(is_unspaced).count() * 5 > letters.len() { 3 } else { 2 }
}

/// The phrases that occur far more often than their words would explain.
pub(crate) fn phrases(
    index: &Index,
    matter: &Matter,
    limit: usize,
    control: &Control,
) -> Result<Vec<Finding>> {
    let (corpus, symbols) = (index.corpus(), &index.array().symbols);
    let least = phrase_length(corpus);
    let options = RepeatOptions::default().min_length(least).max_length(6 * least).min_count(3);
    let options = options.order(RepeatOrder::Surprise).limit(limit).control(control.clone());
    let counts = index.symbol_counts();
    let is_wanted = |interval: Interval| {
        let (start, length) = (index.array().suffix(interval.ranks().start), interval.length());
        let mut words = (start..start + length).filter_map(|position| symbols.at(position));
        let is_common = |word: u32| counts[word as usize] * COMMON_WORD >= symbols.len();
        // "Had been" is grammar, and "mast-head" is one word.
        let is_grammar = length < 3
            && symbols.len() >= ENOUGH_WORDS
            && words.all(is_common)
            && !is_name(index, interval);
        let has_space =
            |start| corpus.excerpt(index.locate(start, length)).iter().any(u8::is_ascii_whitespace);
        let is_compound = least == 2
            && index.sample_of_starts(interval, 8).filter(|&start| has_space(start)).count() * 2
                < interval.count().min(8);
        let is_chant = length > 3 && index.is_run(interval);
        let is_layout =
            corpus.excerpt(index.locate(start, length)).chars().any(|sign| LAYOUT.contains(sign));
        !is_grammar
            && !is_compound
            && !is_chant
            && !is_layout
            && is_of_work(index, matter, interval)
    };
    let found = index.repeats_besides(&mut Listed::new(index, least), &options, &is_wanted)?;
    Ok(found
        .iter()
        .map(|repeat| as_usually_written(corpus, matter, Finding::of(index, repeat)))
        .collect())
}

/// The finding, shown at the first place in the work that has its commonest spelling.
fn as_usually_written(corpus: &Corpus, matter: &Matter, finding: Finding) -> Finding {
    let places = || finding.places.iter().copied().filter(|&place| !matter.holds(place));
    let uses = |place: Occurrence| {
        places().filter(|&other| corpus.excerpt(other) == corpus.excerpt(place)).count()
    };
    let first = places().min_by_key(|&place| Reverse(uses(place)));
    Finding { first: first.unwrap_or(finding.first), ..finding }
}

/// Whether a phrase's last word often has a capital.
fn is_name(index: &Index, interval: Interval) -> bool {
    let has_capital = |start: &usize| {
        let word = index.corpus().excerpt(index.locate(start + interval.length() - 1, 1));
        word.len() > 1 && word.chars().next().is_some_and(char::is_uppercase)
    };
    index.sample_of_starts(interval, 16).filter(has_capital).count() * 3 >= interval.count().min(16)
}
