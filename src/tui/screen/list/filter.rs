//! Which rows of a list are on show: those that pass what was typed, less the hidden ones.
//!
//! A *row* is numbered as in the whole answer, and a *position* counts only the rows on show.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use regex::bytes::RegexBuilder;
use xxhash_rust::xxh3::xxh3_64;

use crate::tui::system::task::{Answer, Task, Watch, Workers};
use crate::{Control, Error, Result};

/// The rows that are tested between two looks at the cancel flag.
const PIECE: usize = 4096;

type Shared = Arc<dyn Any + Send + Sync>;
type Narrowing = Arc<dyn Fn(&str) -> Range<usize> + Send + Sync>;

/// The rows of one answer as text, which any thread can make.
#[derive(Clone)]
pub(crate) struct RowTexts {
    /// Tells one answer from the next.
    answer: Shared,
    count: usize,
    text: Arc<dyn Fn(usize) -> Option<Vec<u8>> + Send + Sync>,
    narrowing: Option<Narrowing>,
}

impl RowTexts {
    /// A row for which `text` gives `None` is a heading, and is always on show.
    pub(crate) fn new<T: Send + Sync + 'static>(
        answer: &Arc<T>,
        count: usize,
        text: impl Fn(&T, usize) -> Option<Vec<u8>> + Send + Sync + 'static,
    ) -> Self {
        let rows = Arc::clone(answer);
        let text = Arc::new(move |row| text(&rows, row));
        Self { answer: answer.clone(), count, text, narrowing: None }
    }

    /// For sorted rows, which are too many to read: those that start with what was typed.
    pub(crate) fn narrowed_by(
        self,
        starting_with: impl Fn(&str) -> Range<usize> + Send + Sync + 'static,
    ) -> Self {
        Self { narrowing: Some(Arc::new(starting_with)), ..self }
    }

    /// How what is typed will be read, in a sentence.
    pub(crate) fn advice(&self) -> &'static str {
        match self.narrowing {
            Some(_) => "Keeps the suffixes that start with this text.",
            None => "Keeps the rows that hold this text; with ! before it, those that do not.",
        }
    }

    fn rows_where(
        &self,
        passes: &(dyn Fn(Option<&[u8]>) -> bool + Sync),
        control: &Control,
    ) -> Result<Vec<usize>> {
        let piece = |piece: usize| {
            control.report("filtering", None)?;
            let rows = piece * PIECE..self.count.min((piece + 1) * PIECE);
            Ok(rows.filter(|&row| passes((self.text)(row).as_deref())).collect())
        };
        // A short list should not queue behind a build that has all the threads.
        if self.count <= PIECE {
            return piece(0);
        }
        let pieces = (0..self.count.div_ceil(PIECE)).into_par_iter().map(piece);
        Ok(pieces.collect::<Result<Vec<Vec<usize>>>>()?.concat())
    }

    /// Case counts only if `typed` has a capital, and a space stands for any white space.
    fn matching(&self, typed: &str, control: &Control) -> Result<Kept> {
        if let Some(starting_with) = &self.narrowing {
            return Ok(Kept::Range(starting_with(typed)));
        }
        let (text, is_wanted) = typed.strip_prefix('!').map_or((typed, true), |rest| (rest, false));
        let regex = RegexBuilder::new(&regex::escape(text).replace(' ', r"\s+"))
            .case_insensitive(!text.contains(char::is_uppercase))
            .build()
            .map_err(|_| Error::invalid("the filter is too long"))?;
        let passes = |row: Option<&[u8]>| {
            row.is_none_or(|row| text.is_empty() || regex.is_match(row) == is_wanted)
        };
        self.rows_where(&passes, control).map(Kept::Rows)
    }
}

/// The rows that pass what was typed, in order.
enum Kept {
    Range(Range<usize>),
    Rows(Vec<usize>),
}

impl Kept {
    fn count_before(&self, row: usize) -> usize {
        match self {
            Self::Range(rows) => row.min(rows.end).saturating_sub(rows.start),
            Self::Rows(rows) => rows.partition_point(|&kept| kept < row),
        }
    }

    fn nth(&self, number: usize) -> Option<usize> {
        match self {
            Self::Range(rows) => rows.clone().nth(number),
            Self::Rows(rows) => rows.get(number).copied(),
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Filter {
    typed: String,
    /// The answer whose rows `kept` and `hidden` number.
    answer: Option<Shared>,
    kept: Answer<String, Kept>,
    /// In order.
    hidden: Vec<usize>,
    /// Hashes of the hidden rows' texts, by which they are known again in another answer.
    hidden_texts: Vec<u64>,
    finding_hidden: Option<Task<Vec<usize>>>,
}

impl Filter {
    pub(crate) fn typed(&self) -> &str {
        &self.typed
    }

    pub(crate) fn set_typed(&mut self, typed: &str) {
        typed.clone_into(&mut self.typed);
        if typed.is_empty() {
            self.kept = Answer::default();
        }
    }

    pub(crate) fn hidden_count(&self) -> usize {
        self.hidden.len()
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.typed.is_empty() && self.hidden_texts.is_empty()
    }

    /// Hides a row, unless it is a heading, and says whether it did.
    pub(crate) fn hide(&mut self, row: usize, texts: &RowTexts) -> bool {
        let Some(text) = (texts.text)(row) else { return false };
        if self.is_idle() {
            self.answer = Some(texts.answer.clone());
        }
        self.hidden_texts.push(xxh3_64(&text));
        self.add_hidden(&[row]);
        true
    }

    fn add_hidden(&mut self, rows: &[usize]) {
        self.hidden.extend(rows);
        self.hidden.sort_unstable();
        self.hidden.dedup();
    }

    /// Brings the hidden rows back, and says how many there were.
    pub(crate) fn unhide(&mut self) -> usize {
        (self.hidden_texts, self.finding_hidden) = Default::default();
        std::mem::take(&mut self.hidden).len()
    }

    /// The same wishes, with nothing kept of the answer that they were applied to.
    pub(super) fn carried_over(&self) -> Self {
        let Self { typed, hidden_texts, .. } = self;
        Self { typed: typed.clone(), hidden_texts: hidden_texts.clone(), ..Self::default() }
    }

    /// Applies itself to `texts`, and returns the work that is still to be waited for.
    pub(crate) fn refresh(&mut self, texts: RowTexts, workers: &Workers) -> Option<Arc<Watch>> {
        if self.is_idle() {
            self.answer = None;
            return None;
        }
        if !self.answer.as_ref().is_some_and(|answer| Arc::ptr_eq(answer, &texts.answer)) {
            *self = Self { answer: Some(texts.answer.clone()), ..self.carried_over() };
            let (texts, filter) = (texts.clone(), self.hidden_texts.clone());
            self.finding_hidden = (!filter.is_empty()).then(|| {
                workers.start(move |control| {
                    let is_hidden =
                        |row: Option<&[u8]>| row.is_some_and(|row| filter.contains(&xxh3_64(row)));
                    texts.rows_where(&is_hidden, control)
                })
            });
        }
        if let Some(task) = self.finding_hidden.take_if(|task| task.watch().is_none()) {
            self.add_hidden(task.value().map_or(&[], |rows| rows));
        }
        if !self.typed.is_empty() {
            self.kept
                .want(workers, &self.typed, move |typed, control| texts.matching(typed, control));
        }
        self.kept.watch().or_else(|| self.finding_hidden.as_ref()?.watch())
    }

    fn kept(&self) -> &Kept {
        const ALL: &Kept = &Kept::Range(0..usize::MAX);
        self.kept.shown().map_or(ALL, |kept| kept)
    }

    /// For each hidden row that is kept, how many kept rows come before it.
    fn gaps(&self) -> impl Iterator<Item = usize> {
        let kept = self.kept();
        let gap = |&row| Some(kept.count_before(row)).filter(|&at| kept.nth(at) == Some(row));
        self.hidden.iter().filter_map(gap)
    }

    /// How many of the rows before `row` are on show.
    pub(super) fn position(&self, row: usize) -> usize {
        let before = self.kept().count_before(row);
        before - self.gaps().take_while(|&gap| gap < before).count()
    }

    pub(super) fn row(&self, position: usize) -> Option<usize> {
        self.kept().nth(self.gaps().fold(position, |at, gap| at + usize::from(gap <= at)))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn the_rows_on_show_are_those_that_a_scan_keeps() {
        let (mut random, (wake, woken)) = (fastrand::Rng::with_seed(5), mpsc::channel());
        let workers = Workers::new(wake);
        for typed in ["", "1", "!1", "!", "77"].repeat(10) {
            let numbers = |random: &mut fastrand::Rng| {
                let mut numbers: Vec<usize> = (0..random.usize(1..40)).collect();
                random.shuffle(&mut numbers);
                let texts = RowTexts::new(&Arc::new(numbers.clone()), numbers.len(), |all, row| {
                    Some(all[row].to_string().into())
                });
                (numbers, texts)
            };
            let ((first, texts), mut filter) = (numbers(&mut random), Filter::default());
            let hidden: Vec<usize> = (0..6).map(|_| random.usize(..first.len())).collect();
            hidden.iter().for_each(|&row| assert!(filter.hide(row, &texts)));
            filter.set_typed(typed);
            // The hidden rows stay hidden in another answer.
            for (now, texts) in [(first.clone(), texts), numbers(&mut random)] {
                while filter.refresh(texts.clone(), &workers).is_some() {
                    woken.recv().unwrap();
                }
                filter.refresh(texts, &workers);
                let is_shown = |&row: &usize| {
                    let holds = |text| now[row].to_string().contains(text);
                    !hidden.iter().any(|&hidden| first[hidden] == now[row])
                        && typed
                            .strip_prefix('!')
                            .map_or(holds(typed), |rest| rest.is_empty() || !holds(rest))
                };
                let shown: Vec<usize> = (0..now.len()).filter(is_shown).collect();
                assert_eq!(filter.position(now.len()), shown.len());
                for (position, &row) in shown.iter().enumerate() {
                    assert_eq!((filter.row(position), filter.position(row)), (Some(row), position));
                }
            }
        }
    }
}
