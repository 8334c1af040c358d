//! A log's noise, its rare lines, and its recurring sequences, on an index of templates.

use std::cmp::Reverse;
use std::sync::LazyLock;

use regex::bytes::{Regex, RegexBuilder};

use super::{Finding, MOST_PLACES};
use crate::query::repeats::Listed;
use crate::{Control, Index, Interval, Kmer, KmerOptions, RepeatOptions, RepeatOrder, Result};

/// A longer sequence cannot be read at a glance.
pub(crate) const LONGEST_SEQUENCE: usize = 12;

static ALARM: LazyLock<Regex> = LazyLock::new(|| {
    let words = "error|fatal|critical|panic|fail|exception|warn|denied|refused|timed? ?out|abort|corrupt|killed";
    RegexBuilder::new(words).unicode(false).case_insensitive(true).build().expect("the words are valid")
});

/// The commonest kinds of line, and the rarest of the others. Among equally rare ones, those that
/// tell of trouble come first.
pub(crate) fn noise_and_rare(index: &Index, limit: usize, control: &Control) -> Result<[Vec<Finding>; 2]> {
    let kinds = index.kmers(1, &KmerOptions::default().control(control.clone()))?;
    let line = |kind: &Kmer| index.corpus().excerpt(kind.first);
    let mut kinds = kinds.iter().filter(|kind| !line(kind).trim_ascii().is_empty()).peekable();
    // In a short log, a line that comes once or twice is no noise.
    let noise: Vec<Kmer> = std::iter::from_fn(|| kinds.next_if(|kind| kind.count > 2)).take(limit).collect();
    let mut rare: Vec<Kmer> = kinds.collect();
    rare.sort_by_cached_key(|kind| (kind.count, Reverse(ALARM.is_match(&line(kind))), kind.first));
    rare.truncate(limit);
    let finding = |Kmer { count, documents, first, rank, .. }: Kmer| {
        let ranks = rank.map_or(0..0, |rank| rank..rank + count);
        let interval = Interval { length: 1, start: ranks.start, end: ranks.end };
        let places = index.sample_of_places(first, ranks, 1, MOST_PLACES);
        labelled(index, Finding { length: 1, count, documents, first, places, label: None, interval: Some(interval) })
    };
    Ok([noise, rare].map(|kinds| kinds.into_iter().map(finding).collect()))
}

/// The sequences of different events that fill the most lines. Of a loop, one round is listed.
pub(crate) fn sequences(index: &Index, limit: usize, control: &Control) -> Result<Vec<Finding>> {
    let options = RepeatOptions::default().min_length(2).max_length(LONGEST_SEQUENCE);
    let options = options.order(RepeatOrder::Coverage).limit(limit).control(control.clone());
    let is_wanted = |interval: Interval| {
        let start = index.array().suffix(interval.ranks().start);
        let is_blank = |position| index.text().template_of(position).is_none_or(|text| text.trim_ascii().is_empty());
        !index.is_run(interval) && !is_blank(start) && !is_blank(start + interval.length() - 1)
    };
    let found = index.repeats_besides(&mut Listed::new(index, 2), &options, &is_wanted)?;
    Ok(found.iter().map(|repeat| labelled(index, Finding::of(index, repeat))).collect())
}

fn labelled(index: &Index, finding: Finding) -> Finding {
    let place = finding.first;
    Finding { label: index.text().templates_at(place.document, place.start..place.end), ..finding }
}
