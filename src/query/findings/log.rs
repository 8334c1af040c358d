//! A log's noise, its rare lines, and its recurring sequences, on an index of templates.

use std::sync::LazyLock;

use bstr::ByteSlice;
use hashbrown::HashSet;
use regex::bytes::{Regex, RegexBuilder};

use super::{Finding, spread};
use crate::query::repeats::Listed;
use crate::{
    Control, Index, Interval, Kmer, KmerOptions, Repeat, RepeatOptions, RepeatOrder, Result,
};

/// A longer sequence cannot be read at a glance.
pub(crate) const LONGEST_SEQUENCE: usize = 12;

const OPENING: usize = 40;

static ALARM: LazyLock<Regex> = LazyLock::new(|| {
    let words = "error|fatal|critical|panic|fail|exception|warn|denied|refused|timed? ?out|abort|corrupt|killed";
    RegexBuilder::new(words)
        .unicode(false)
        .case_insensitive(true)
        .build()
        .expect("the words are valid")
});

/// A log's findings.
pub(crate) struct Log<'a> {
    index: &'a Index,
    control: &'a Control,
    /// Commonest first, and without the blank line.
    kinds: Vec<Kmer>,
    /// The words that most templates start with, such as the name of the machine.
    header: Vec<&'a [u8]>,
}

impl<'a> Log<'a> {
    pub(crate) fn new(index: &'a Index, control: &'a Control) -> Result<Self> {
        let kinds = index.kmers(1, &KmerOptions::default().control(control.clone()))?;
        let is_written = |kind: &Kmer| !index.corpus().excerpt(kind.first).trim_ascii().is_empty();
        let kinds: Vec<Kmer> = kinds.iter().filter(is_written).collect();
        let template = |kind: &Kmer| index.text().template_of(index.array().suffix(kind.rank?));
        let templates: Vec<&[u8]> = kinds.iter().take(100).filter_map(template).collect();
        let usual_word = |place: usize| {
            let mut words: Vec<&[u8]> =
                templates.iter().filter_map(|text| text.fields().nth(place)).collect();
            words.sort_unstable();
            let commonest =
                words.chunk_by(|one, other| one == other).max_by_key(|same| same.len())?;
            (commonest.len() > 2 && commonest.len() * 3 >= templates.len() * 2)
                .then_some(commonest[0])
        };
        Ok(Self { index, control, header: (0..).map_while(usual_word).collect(), kinds })
    }

    /// The commonest kinds of line, and the rarest of the others. Among equally rare ones, those
    /// that tell of trouble come first.
    pub(crate) fn noise_and_rare(&self, limit: usize) -> [Vec<Finding>; 2] {
        let corpus = self.index.corpus();
        // In a short log, a line that comes once or twice is no noise.
        let noisy = self.kinds.iter().take(limit).take_while(|kind| kind.count > 2).count();
        let (noise, others) = self.kinds.split_at(noisy);
        let most = others.get(others.len().saturating_sub(limit)).map_or(0, |kind| kind.count);
        let mut rare = others[others.partition_point(|kind| kind.count > most)..].to_vec();
        rare.sort_by_cached_key(|kind| {
            (kind.count, !ALARM.is_match(&corpus.excerpt(kind.first)), kind.first)
        });
        let mut tied = rare.split_off(rare.partition_point(|kind| kind.count < most));
        // Rows that open alike would look like one finding, so the first of each opening leads.
        let mut openings = HashSet::new();
        let mut is_echo = |kind: &Kmer| {
            let start = self.index.array().suffix(kind.rank.unwrap_or_default());
            let mut event = self.event(self.index.text().template_of(start).unwrap_or_default());
            event.truncate(OPENING);
            !openings.insert(event)
        };
        let leaders = tied.len().min(limit.saturating_mul(100));
        let (echoes, firsts): (Vec<Kmer>, Vec<Kmer>) =
            tied[..leaders].iter().partition(|kind| is_echo(kind));
        tied.splice(..leaders, firsts.into_iter().chain(echoes));
        rare.extend(spread(corpus, tied, limit - rare.len(), |kind| kind.first));
        let finding = |&Kmer { count, documents, first, rank, .. }: &Kmer| {
            let start = rank.unwrap_or_default();
            let interval = Interval { length: 1, start, end: start + count };
            self.finding(Repeat { length: 1, count, documents, first, interval })
        };
        [noise, &rare].map(|kinds| kinds.iter().map(finding).collect())
    }

    /// The sequences of events that fill the most lines, if they come about twice as often as
    /// chance would have them, or more. Of a loop, one round is listed.
    pub(crate) fn sequences(&self, limit: usize) -> Result<Vec<Finding>> {
        let (index, counts) = (self.index, self.index.symbol_counts());
        let lines = index.text().unit_count() as f64;
        let is_blank = |position| {
            index.text().template_of(position).is_none_or(|text| text.trim_ascii().is_empty())
        };
        let is_wanted = |interval: Interval| {
            let (start, length) = (index.array().suffix(interval.ranks().start), interval.length());
            let events: Vec<u32> =
                (start..start + length).filter_map(|at| index.array().symbols.at(at)).collect();
            let by_chance = lines
                * events
                    .iter()
                    .map(|&event| counts[event as usize] as f64 / lines)
                    .product::<f64>();
            let comes_round = (1..length).any(|shift| events.starts_with(&events[shift..]));
            interval.count() as f64 >= 1.8 * by_chance
                && !comes_round
                && events[0] != events[1]
                && !is_blank(start)
                && !is_blank(start + length - 1)
        };
        let options =
            RepeatOptions::default().min_length(2).max_length(LONGEST_SEQUENCE).limit(limit);
        let options = options.order(RepeatOrder::Coverage).control(self.control.clone());
        let found = index.repeats_besides(&mut Listed::new(index, 2), &options, &is_wanted)?;
        Ok(found.iter().map(|repeat| self.finding(repeat)).collect())
    }

    fn finding(&self, repeat: Repeat) -> Finding {
        let start = self.index.array().suffix(repeat.interval.ranks().start);
        let templates: Vec<&[u8]> = (start..start + repeat.length)
            .filter_map(|at| self.index.text().template_of(at))
            .collect();
        let events = templates
            .chunk_by(|one, other| one == other)
            .map(|same| (self.event(same[0]), same.len()));
        Finding {
            label: Some(templates.join(&b'\n')),
            events: events.collect(),
            ..Finding::of(self.index, repeat)
        }
    }

    /// A template without the header.
    fn event(&self, template: &[u8]) -> Vec<u8> {
        let words: Vec<&[u8]> = template.fields().collect();
        let is_header = |(place, word): &(usize, &&[u8])| {
            self.header.get(*place) == Some(*word)
                || !word.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
        };
        let skipped = words.iter().enumerate().take_while(is_header).count();
        words[if skipped < words.len() { skipped } else { 0 }..].join(&b' ')
    }
}
